"""A disk's tabulated profiles, and the smooth curves through them."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from .._base import _checks, _units
from .._base._units import InSI, Units

COLUMNS = {
    "radius": (_units.LENGTH, _checks.POSITIVE),
    "surface_density": (_units.SURFACE_DENSITY, _checks.POSITIVE),
    "aspect_ratio": (None, _checks.POSITIVE_FRACTION),
    "gas_velocity": (_units.SPEED, _checks.FINITE),
    "time": (_units.TIME, _checks.FINITE),
}


def _values(column: np.ndarray | InSI) -> np.ndarray:
    return column.values if isinstance(column, InSI) else column


def _frozen(column: np.ndarray | InSI) -> np.ndarray | InSI:
    values = np.array(_values(column))
    values.flags.writeable = False
    return InSI(values) if isinstance(column, InSI) else values


def _check_axis(name: str, values: np.ndarray, fewest: int) -> None:
    if values.ndim != 1 or len(values) < fewest:
        raise ValueError(f"{name} must be a list of at least {fewest} values, not of shape {values.shape}")
    steps = np.diff(np.log(values) if name == "radius" else values)
    if (steps <= 0).any():
        i = int(np.argmax(steps <= 0))
        raise ValueError(f"{name} must increase, but {values[i + 1]:g} (item {i + 1}) follows {values[i]:g}")


def _slopes(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """A cubic spline's slopes along the last axis, limited where the data are monotonic (Hyman 1983).

    Unlimited, a spline rings beside a sharp gap, and each ripple in the pressure would trap pebbles.
    """
    from scipy.interpolate import CubicSpline

    slopes = CubicSpline(x, y, axis=-1)(x, 1)
    secants = np.pad(np.diff(y) / np.diff(x), [(0, 0), (1, 1)], mode="edge")
    left, right = secants[:, :-1], secants[:, 1:]
    sign = np.sign(left)
    monotonic = sign * np.clip(sign * slopes, 0, 2.9 * np.minimum(abs(left), abs(right)))
    at_extremum = np.clip(slopes, np.minimum(left, right), np.maximum(left, right))
    return np.where(left * right >= 0, monotonic, at_extremum)


@dataclass(frozen=True, eq=False, repr=False)
class DiskTable:
    """Columns as the user gave them: plain, or in SI."""

    radius: Any
    surface_density: Any
    aspect_ratio: Any
    gas_velocity: Any
    time: Any

    def __post_init__(self) -> None:
        for name, (dimension, allowed) in COLUMNS.items():
            value = getattr(self, name)
            if value is not None or name != "time":
                column = (
                    _units.checked(name, value, dimension, allowed)
                    if dimension
                    else _checks.array(name, value, allowed)
                )
                object.__setattr__(self, name, _frozen(column))
        _check_axis("radius", _values(self.radius), 2)
        shapes = [(), _values(self.radius).shape]
        if self.time is not None:
            _check_axis("time", _values(self.time), 2)
            shapes.append(_values(self.time).shape + shapes[1])
        for name in ("surface_density", "aspect_ratio", "gas_velocity"):
            if (shape := _values(getattr(self, name)).shape) not in shapes:
                raise ValueError(f"{name} has shape {shape}, where the radii and times ask for {shapes[-1]}")

    def _key(self) -> tuple[Any, ...]:
        columns = [getattr(self, field.name) for field in fields(self)]
        return tuple(None if c is None else (isinstance(c, InSI), _values(c).tobytes()) for c in columns)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DiskTable) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        times = "" if self.time is None else f" at {len(_values(self.time))} times"
        return f"<{len(_values(self.radius))} radii{times}>"

    def in_units(self, units: Units) -> "DiskTable":
        columns = {name: getattr(self, name) for name in COLUMNS}
        for name, (dimension, allowed) in COLUMNS.items():
            if dimension and isinstance(columns[name], InSI):
                columns[name] = units.array(name, columns[name], dimension, allowed)
        return DiskTable(**columns)

    def knots(self) -> np.ndarray:
        """Values and slopes as struct rp_disk holds them. The columns must be plain."""
        x = np.log(self.radius)
        shape = (1 if self.time is None else len(self.time), len(x))
        log_aspect = np.log(self.aspect_ratio)
        profiles = [np.log(self.surface_density) + log_aspect - 2 * x, log_aspect, self.gas_velocity]
        knots = np.empty((*shape, len(profiles), 2))
        for i, profile in enumerate(profiles):
            knots[:, :, i, 0] = profile
            knots[:, :, i, 1] = _slopes(x, knots[:, :, i, 0])
        return knots
