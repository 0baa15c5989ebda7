"""What all effects share. Their checks, needs and references come from their descriptors in C."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np

from .._base import _units
from .._gas import CompiledDisk
from .._gas._values import key_of, read_only
from .._native import _library
from ._descriptors import Descriptor, descriptors, holds


class Frozen:
    """Equality, hashing and a short repr for a frozen dataclass whose fields may be arrays or quantities."""

    def _key(self) -> tuple[Any, ...]:
        raise NotImplementedError

    def _own_values(self) -> None:
        """Replaces each list or array by a copy, so that nobody else can change it."""
        for field in dataclasses.fields(self):  # type: ignore[arg-type]
            value = getattr(self, field.name)
            if isinstance(value, list | tuple | np.ndarray) or hasattr(value, "__array__"):
                value = _units.parsed(field.name, value)
                copy = value.copy() if hasattr(value, "unit") else read_only(value) if np.ndim(value) else value.item()
                object.__setattr__(self, field.name, copy)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Frozen) and type(other) is type(self) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        parts = []
        for field in dataclasses.fields(self):  # type: ignore[arg-type]
            value = getattr(self, field.name)
            if field.repr and not (type(value) is type(field.default) and value == field.default):
                parts.append(f"{field.name}={value!r}" if field.kw_only else repr(value))
        return f"{type(self).__name__}({', '.join(parts)})"


def key_of_any(value: Any) -> Any:
    return key_of(value) if isinstance(value, np.ndarray | _units.InSI) else value


class CompiledEffect(NamedTuple):
    """An effect in one disk's units. `values` are numbers, or arrays with one for each body."""

    descriptor: Descriptor
    values: dict[str, Any]
    references: list[dict[str, Any]]

    def records(self, shape: tuple[int, ...]) -> np.ndarray:
        """As struct rp_attached."""
        records = np.zeros(shape, _library.dtype_of("rp_attached"))
        records["kind"] = self.descriptor.kind
        for name, value in self.values.items():
            records["values"][..., self.descriptor.parameters[name].slot] = value
        return records


class Effect(Frozen):
    """A subclass is a frozen dataclass with the name and the parameters of a descriptor."""

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):  # type: ignore[arg-type]
            if getattr(self, field.name) is None and field.default is not None:
                raise TypeError(f"{field.name} cannot be None")
        self._checked(self._inputs())
        self._own_values()

    @classmethod
    def _descriptor(cls) -> Descriptor:
        return next(descriptors()[each.__name__] for each in cls.__mro__ if each.__name__ in descriptors())

    def _inputs(self) -> dict[str, Any]:
        """The value of each of the descriptor's parameters."""
        return {name: getattr(self, name) for name in self._descriptor().parameters}

    def _inputs_for(self, disk: CompiledDisk) -> dict[str, Any]:
        """The same, with the defaults that depend on the disk."""
        return self._inputs()

    def _lacking(self, masses: np.ndarray, radii: np.ndarray) -> list[tuple[np.ndarray, str]]:
        """Which bodies cannot take the effect, and why."""
        return []

    def _checked(self, inputs: dict[str, Any]) -> dict[str, Any]:
        return {name: self._descriptor().parameters[name].checked(value) for name, value in inputs.items()}

    def _key(self) -> tuple[Any, ...]:
        return tuple(map(key_of_any, self._checked(self._inputs()).values()))

    def _compiled(self, disk: CompiledDisk) -> CompiledEffect:
        """Raises if the disk lacks something."""
        descriptor, inputs = self._descriptor(), self._checked(self._inputs_for(disk))
        for need in descriptor.needs:
            if (reason := holds(need["when"], inputs)) is not None:
                purpose, fields = f"{descriptor.name}({reason})" if reason else descriptor.name, need["fields"].split()
                disk.require(purpose, *(name for name in fields if name != "units"))
                if "units" in fields:
                    disk.units.scale(purpose, _units.LENGTH)
        values = {name: descriptor.parameters[name].encoded(value, disk.units) for name, value in inputs.items()}
        cited = [each for each in descriptor.references if holds(each["when"], inputs) is not None]
        return CompiledEffect(descriptor, values, cited)


def inputs_of(record: np.void) -> tuple[str, dict[str, Any]]:
    """The name and the parameters of a struct rp_attached."""
    descriptor = list(descriptors().values())[record["kind"]]
    values = record["values"].tolist()
    return descriptor.name, {name: each.decoded(values[each.slot]) for name, each in descriptor.parameters.items()}
