"""A disk's tabulated profiles."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._base import _checks, _units
from .._base._units import InSI, Units
from ._splines import CLIFF, floors, knots_through
from ._values import checked, kelvin, key_of, numbers_of, read_only

#: Each column's dimension, if it has one, and its range. Temperatures are in kelvin.
COLUMNS = {
    "radius": (_units.LENGTH, _checks.POSITIVE),
    "surface_density": (_units.SURFACE_DENSITY, _checks.NOT_NEGATIVE),
    "aspect_ratio": (None, _checks.POSITIVE_FRACTION),
    "gas_velocity": (_units.SPEED, _checks.FINITE),
    "time": (_units.TIME, _checks.FINITE),
    "midplane_density": (_units.DENSITY, _checks.NOT_NEGATIVE),
    "temperature": (None, _checks.POSITIVE),
    "sound_speed": (_units.SPEED, _checks.POSITIVE),
    "eta": (None, _checks.SIGNED_FRACTION),
    "alpha": (None, _checks.FRACTION),
}
#: Zeros are interpolated as a floor this far, in ln Σ, below the least of the other values.
_BELOW_THE_LEAST = 20
#: A second difference of ln P: that of a Gaussian bump with rows 0.7 of its width apart.
_SHARPEST_PEAK = 0.5


def check_axis(name: str, values: np.ndarray, *, may_fall: bool = False) -> None:
    if values.ndim != 1 or len(values) < 2:
        raise ValueError(f"{name} must be a list of at least 2 values, not of shape {values.shape}")
    steps = np.diff(np.log(values) if name == "radius" else values)
    falls = may_fall and values[-1] < values[0]
    if (wrong := np.flatnonzero(steps >= 0 if falls else steps <= 0)).size:
        i, rule = wrong[0], "increase or decrease throughout" if may_fall else "increase"
        raise ValueError(f"{name} must {rule}, but {values[i + 1]:g} (item {i + 1}) follows {values[i]:g}")


def _reversed(column: np.ndarray | InSI) -> np.ndarray | InSI:
    if isinstance(column, InSI):
        return InSI(_reversed(column.values))
    return read_only(column[..., ::-1]) if column.ndim else column


@dataclass(frozen=True, eq=False, repr=False)
class DiskTable:
    """Columns as the user gave them, plain or in SI, with the radii rising."""

    radius: Any
    surface_density: Any = None
    aspect_ratio: Any = None
    gas_velocity: Any = 0.0
    time: Any = None
    midplane_density: Any = None
    temperature: Any = None
    sound_speed: Any = None
    eta: Any = None
    alpha: Any = None
    origin: str | None = None  # the code that wrote the table, if it is to be cited

    def __post_init__(self) -> None:
        given = {"radius": self.radius, "gas_velocity": self.gas_velocity} | self.columns()
        if self.temperature is not None:
            given["temperature"] = kelvin("temperature", self.temperature)
        columns = {name: checked(name, value, *COLUMNS[name]) for name, value in given.items()}
        self._check_choices()
        radius = numbers_of(columns["radius"])
        check_axis("radius", radius, may_fall=True)
        shapes = [(), radius.shape]
        if self.time is not None:
            check_axis("time", numbers_of(columns["time"]))
            shapes.append(numbers_of(columns["time"]).shape + radius.shape)
        for name, column in columns.items():
            if name != "time" and (shape := numbers_of(column).shape) not in shapes:
                raise ValueError(f"{name} has shape {shape}, where the radii and times ask for {shapes[-1]}")
            if name.endswith("density") and not numbers_of(column).any():
                raise ValueError(f"{name} must be positive somewhere, but it is zero everywhere")
            object.__setattr__(self, name, _reversed(column) if name != "time" and radius[0] > radius[-1] else column)

    def _check_choices(self) -> None:
        if (self.surface_density is None) == (self.midplane_density is None):
            raise TypeError("a table needs either surface_density or midplane_density, and not both")
        if self.aspect_ratio is not None and self.sound_speed is not None:
            raise TypeError("a table takes either aspect_ratio or sound_speed, and not both")
        if self.aspect_ratio is None and self.sound_speed is None and self.temperature is None:
            raise TypeError("a table needs aspect_ratio, temperature or sound_speed")

    def columns(self) -> dict[str, Any]:
        return {name: column for name in COLUMNS if (column := getattr(self, name)) is not None}

    def _key(self) -> tuple[Any, ...]:
        return tuple(key_of(getattr(self, name)) for name in COLUMNS)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DiskTable) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        times = "" if self.time is None else f" at {len(numbers_of(self.time))} times"
        return f"<{len(numbers_of(self.radius))} radii{times}>"

    def in_units(self, units: Units) -> "DiskTable":
        converted: dict[str, Any] = {
            name: units.array(name, getattr(self, name), dimension, allowed)
            for name, (dimension, allowed) in COLUMNS.items()
            if dimension and isinstance(getattr(self, name), InSI)
        }
        return replace(self, **converted) if converted else self


class Curves:
    """The curves through a table whose columns are plain, as struct rp_disk holds them.

    A temperature or a sound speed gives the aspect ratio round a star with GM = 1, which the disk's record then scales.
    `round_peaks` is for pebbles that diffuse, since the curvature of a pressure maximum sets the width of their ring.
    """

    def __init__(self, table: DiskTable, units: Units, *, round_peaks: bool) -> None:
        x = np.log(table.radius)
        times = np.zeros(1) if table.time is None else table.time

        def grid(profile: Any) -> np.ndarray:
            return np.broadcast_to(profile, (len(times), len(x)))

        self.aspect = grid(_aspect(table, units))
        self.density = grid(
            np.sqrt(2 * np.pi) * table.midplane_density * self.aspect * table.radius
            if table.surface_density is None
            else table.surface_density
        )
        empty = self.density == 0
        log_density = np.log(np.where(empty, self.density.max(), self.density))
        level = log_density.min() - _BELOW_THE_LEAST
        log_density[empty] = level
        self.log_empty = level + 2 if empty.any() else -np.inf

        log_aspect = np.log(self.aspect)
        knots = [
            knots_through(x, log_density + log_aspect - 2 * x, logarithmic=True, round_peaks=round_peaks),
            knots_through(x, log_aspect, logarithmic=True),
            knots_through(x, grid(table.gas_velocity), logarithmic=False),
        ]
        arrays = {"log_radii": x, "times": times, "knots": np.stack(knots, axis=2)}
        for name in table.columns().keys() & {"eta", "alpha"}:
            arrays[f"{name}_knots"] = knots_through(x, grid(getattr(table, name)), logarithmic=False)
        if table.temperature is not None:
            arrays["log_temperature_knots"] = knots_through(x, grid(np.log(table.temperature)), logarithmic=True)
        if len(times) > 1 and (at_floor := floors(x, log_density) | empty).any():
            arrays["at_floor"] = at_floor
        self.arrays = {name: np.ascontiguousarray(values) for name, values in arrays.items()}

    def unresolved_peaks(self) -> np.ndarray:
        """The radii of the pressure maxima that are too sharp for the rows to show their curvature."""
        log_pressure = self.arrays["knots"][:, :, 0, 0]
        rise, fall = np.diff(log_pressure)[:, :-1], -np.diff(log_pressure)[:, 1:]
        sharp = (np.minimum(rise, fall) >= 0) & (rise + fall > _SHARPEST_PEAK) & (np.maximum(rise, fall) < CLIFF)
        return np.exp(self.arrays["log_radii"][1:-1][sharp.any(axis=0)])

    def largest_mass(self) -> float:
        """The mass between the table's ends, at the time when it is greatest."""
        x = self.arrays["log_radii"]
        rings = 2 * np.pi * np.exp(2 * x) * self.density
        return float(((rings[:, 1:] + rings[:, :-1]) / 2 @ np.diff(x)).max())


def _aspect(table: DiskTable, units: Units) -> np.ndarray:
    if table.aspect_ratio is not None:
        return table.aspect_ratio
    speed = table.sound_speed
    if speed is None:
        speed = np.sqrt(_units.GAS_CONSTANT * table.temperature) / units.scale("temperature", _units.SPEED)
    return speed * np.sqrt(table.radius)
