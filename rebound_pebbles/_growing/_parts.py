"""The arguments of `grow` as one object, from which a part of the population can be cut and sent to a worker."""

import contextlib
import dataclasses
import hashlib
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from .._base import _units
from .._gas import Disk
from .._gas._parameters import parameters, with_parameters
from .._gas._values import numbers_of
from .._model._effect import Frozen
from .._sweep.systems import Portable
from ._population import Population

#: Gets an array's name, such as "disk.rate", and the array or quantity.
Change = Callable[[str, Any], Any]


def _is_array(value: Any) -> bool:
    return isinstance(numbers_of(value), np.ndarray) and np.ndim(numbers_of(value)) > 0


def _changed(owner: Any, label: str, change: Change) -> Any:
    """An effect or a supply, with `change` applied to its arrays."""
    values = {}
    for field in dataclasses.fields(owner):
        value = getattr(owner, field.name)
        if _is_array(value):
            values[field.name] = change(f"{label}.{field.name}", value)
        elif isinstance(value, Frozen):
            values[field.name] = _changed(value, label if field.name[0] == "_" else field.name, change)
    return dataclasses.replace(owner, **values) if values else owner


def _spelt_out(value: Any) -> Iterator[bytes]:
    """Unlike a hash or a pickle, this is the same in every run, and when a later version adds an option."""
    if dataclasses.is_dataclass(value):
        yield type(value).__name__.encode()
        given = ((field, getattr(value, field.name)) for field in dataclasses.fields(value))
        value = {
            field.name: item for field, item in given if type(item) is not type(field.default) or item != field.default
        }
    if isinstance(value, dict):
        value = sorted(value.items())
    if isinstance(value, tuple | list):
        yield f"({len(value)}".encode()
        yield from (part for item in value for part in _spelt_out(item))
    elif isinstance(value, np.ndarray | float):
        # Rounded to twelve digits, as machines differ in the last bits of what they draw.
        fraction, exponent = np.frexp(np.asarray(value, float))
        yield f"{getattr(value, 'unit', '')}{np.shape(value)}".encode()
        yield np.ldexp(np.round(fraction * 2**40), exponent - 40).astype("<f8").tobytes()
    elif callable(value):
        yield (portable := Portable(value)).fingerprint.encode()
        # The pickle holds the variables that the function uses.
        with contextlib.suppress(Exception):
            yield portable.pickled()
    else:
        yield repr(value).encode()


class Inputs(NamedTuple):
    """`given` holds the embryos' numbers, in au, years and solar masses."""

    disk: Disk
    effects: list[Any]
    given: dict[str, np.ndarray]
    times: np.ndarray
    shared: bool
    first_id: int = 0

    def population(self) -> Population:
        population = Population(self.disk, self.effects, self.given, self.times, shared=self.shared)
        population.first_id = self.first_id
        return population

    def changed(self, change: Change) -> "Inputs":
        given = {name: change(name, value) if value.ndim else value for name, value in self.given.items()}
        arrays = {
            name: change(f"disk.{name}", value) for name, value in parameters(self.disk).items() if _is_array(value)
        }
        effects = [_changed(effect, type(effect).__name__, change) for effect in self.effects]
        return self._replace(disk=with_parameters(self.disk, arrays), effects=effects, given=given)

    def part(self, embryos: slice, shape: tuple[int, ...]) -> "Inputs":
        """For some whole systems of a population with this shape."""

        def cut(name: str, value: Any) -> Any:
            numbers = numbers_of(value)
            part = np.broadcast_to(np.asarray(numbers), shape).flat[embryos]
            if self.shared:
                part = part.reshape(-1, shape[-1])[:, : numbers.shape[-1]]
            return _units.InSI(part) if isinstance(value, _units.InSI) else part * (getattr(value, "unit", None) or 1)

        return self.changed(cut)._replace(first_id=embryos.start)

    def arrays(self) -> dict[str, np.ndarray]:
        """All that differs between embryos. A quantity's unit goes into its name."""
        found = {}

        def note(name: str, value: Any) -> Any:
            found[f"{name} [{value.unit}]" if getattr(value, "unit", None) else name] = np.asarray(
                numbers_of(value), float
            )
            return value

        self.changed(note)
        return found

    def key(self) -> str:
        """Equal for parts that must give the same results."""
        return f"k{hashlib.sha256(b' '.join(_spelt_out(self))).hexdigest()[:12]}"
