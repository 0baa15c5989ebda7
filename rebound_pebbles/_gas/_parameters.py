"""The numbers that describe a disk. Each is one value or, for a population of disks, an array."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base import _checks, _units
from .._base._units import InSI
from .._native import _library
from ._disk_table import check_axis
from ._values import checked, key_of, numbers_of

if TYPE_CHECKING:
    from ._disk import Disk

HEATINGS = _library.enumeration("heating")
#: The fields of `Disk`: each one's dimension, if it has one, and its range.
NUMBERS = {
    "eta": (None, _checks.SIGNED_FRACTION),
    "surface_density": (_units.SURFACE_DENSITY, _checks.POSITIVE),
    "surface_density_slope": (None, _checks.Range(-20, 20, "between -20 and 20")),
    "aspect_ratio": (None, _checks.POSITIVE_FRACTION),
    "flaring": (None, _checks.Range(-2, 2, "between -2 and 2")),
    "reference_radius": (_units.LENGTH, _checks.POSITIVE),
    "alpha": (None, _checks.FRACTION),
    "lifetime": (_units.TIME, _checks.POSITIVE),
    "gas_velocity": (_units.SPEED, _checks.FINITE),
    "alpha_radial": (None, _checks.FRACTION),
    "accretion_alpha": (None, _checks.Range(1e-30, _checks.FRACTION.high, "above 0 and below 1")),
    "dispersal": (_units.TIME, _checks.FINITE._replace(high=np.inf, words="a time, or infinite for never")),
    "star_mass": (_units.MASS, _checks.POSITIVE),
}
#: The further numbers of each `Model`.
MODEL_NUMBERS: dict[str, dict[str, Any]] = {
    "self_similar": {
        "mass": (_units.MASS, _checks.POSITIVE),
        "radius": (_units.LENGTH, _checks.POSITIVE),
        "viscous_time": (_units.TIME, _checks.POSITIVE),
    },
    "accreting": {
        "rate": (_units.MASS_FLUX, _checks.POSITIVE),
        "luminosity": (None, _checks.Range(1e-12, 1e12, "positive and in solar units, from 1e-12 to 1e12")),
        "opacity_coefficient": (None, _checks.Range(1e-12, 1e12, "positive, from 1e-12 to 1e12")),
    },
}
RULES: dict[str, Any] = {**NUMBERS, **MODEL_NUMBERS["self_similar"], **MODEL_NUMBERS["accreting"]}
#: The two columns of an accretion rate that is tabulated over time.
HISTORY = {"times": (_units.TIME, _checks.FINITE), "rates": (_units.MASS_FLUX, _checks.NOT_NEGATIVE)}


def kept(name: str, value: Any) -> Any:
    """A parameter as a disk holds it: a float, a read-only array, or a copy of the user's quantity."""
    value = _units.parsed(name, value, RULES[name][0]) if RULES[name][0] else value
    values = checked(name, value, *RULES[name])
    if not isinstance(values, InSI):
        return values if values.ndim else float(values)
    if isinstance(value, InSI):
        return values
    from astropy import units

    quantity = units.Quantity(value, copy=True)
    quantity.flags.writeable = False
    return quantity


def parameter_key(name: str, value: Any) -> Any:
    return None if value is None else key_of(checked(name, value, *RULES[name]))


@dataclass(frozen=True, eq=False)
class Model:
    """What a self-similar or an accreting disk has besides the fields of `Disk`."""

    kind: str
    numbers: dict[str, Any]
    heating: str | None = None
    history: dict[str, Any] | None = None  # in place of the rate

    def __post_init__(self) -> None:
        names = [name for name in MODEL_NUMBERS[self.kind] if name != "rate" or self.history is None]
        object.__setattr__(self, "numbers", {name: kept(name, self.numbers[name]) for name in names})
        if self.kind == "accreting":
            _checks.choice("heating", self.heating, HEATINGS)
        if self.history is not None:
            history = {name: checked(f"rate's {name}", self.history[name], *HISTORY[name]) for name in HISTORY}
            times, rates = map(numbers_of, history.values())
            check_axis("rate's times", times)
            if rates.shape != times.shape:
                raise ValueError(f"rate has {times.size} times, but rates of shape {rates.shape}")
            object.__setattr__(self, "history", history)

    def key(self) -> Any:
        numbers = (parameter_key(name, value) for name, value in self.numbers.items())
        return (self.kind, self.heating, *numbers, *map(key_of, (self.history or {}).values()))


def parameters(disk: "Disk") -> dict[str, Any]:
    """All the numbers that the disk was given, by name."""
    own = {name: value for name in NUMBERS if (value := getattr(disk, name)) is not None}
    return own | (disk._model.numbers if disk._model else {})


def with_parameters(disk: "Disk", values: dict[str, Any], **fields: Any) -> "Disk":
    """The disk with some of its numbers, and of its other fields, replaced."""
    if model := fields.get("_model", disk._model):
        fields["_model"] = replace(model, numbers=model.numbers | values)
    return replace(disk, **{name: value for name, value in values.items() if name in NUMBERS}, **fields)


def shapes(disk: "Disk") -> dict[str, tuple[int, ...]]:
    """The shape of each parameter that is an array. Empty for a single disk."""
    return {name: shape for name, value in parameters(disk).items() if (shape := np.shape(numbers_of(value)))}


def broadcast(named_shapes: dict[str, tuple[int, ...]]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*named_shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in named_shapes.items() if shape)
        raise ValueError(f"the shapes do not broadcast: {listed}") from None


def map_arrays(disk: "Disk", function: Callable[[np.ndarray], Any]) -> "Disk":
    """The disk with `function` applied to each parameter that is an array. It gets bare numbers; units are kept."""

    def mapped(value: Any) -> Any:
        result = function(numbers_of(value))
        return InSI(result) if isinstance(value, InSI) else result * value.unit if hasattr(value, "unit") else result

    values = {name: mapped(parameters(disk)[name]) for name in shapes(disk)}
    return with_parameters(disk, values) if values else disk
