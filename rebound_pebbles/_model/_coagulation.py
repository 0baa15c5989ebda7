"""The dust behind `Supply.from_coagulation`. The model itself is in csrc/physics/coagulation.c."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base import _checks, _units
from .._gas import CompiledDisk
from .._gas._needs import kind_of
from .._gas._parameters import broadcast
from .._gas._values import checked, key_of, numbers_of
from .._native import _library
from ._effect import Frozen

_RULES = {
    "metallicity": (None, _checks.Range(1e-12, 1, "above 0 and at most 1")),
    "fragmentation_velocity": (_units.SPEED, _checks.POSITIVE),
    "density": (_units.DENSITY, _checks.POSITIVE),
    "outer_radius": (_units.LENGTH, _checks.POSITIVE),
}
#: In m/s. Ice breaks at about 10.
_FASTEST = 1000
_PURPOSE = "Supply.from_coagulation"
REFERENCE = {
    "key": "Drazkowska2021",
    "authors": "Dr{\\k{a}}{\\.z}kowska, J. and Stammler, S. M. and Birnstiel, T.",
    "title": "How dust fragmentation may be beneficial to planetary growth by pebble accretion",
    **{"journal": "A\\&A", "year": "2021", "volume": "647", "page": "A15"},
}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Coagulation(Frozen):
    """The arguments as the user gave them."""

    metallicity: Any
    fragmentation_velocity: Any
    density: Any
    outer_radius: Any = None

    def __post_init__(self) -> None:
        broadcast({name: np.shape(numbers_of(value)) for name, value in self._numbers().items()})
        self._own_values()

    def _numbers(self) -> dict[str, Any]:
        names = [name for name in _RULES if name != "outer_radius" or self.outer_radius is not None]
        return {name: checked(name, getattr(self, name), *_RULES[name]) for name in names}

    def _key(self) -> tuple[Any, ...]:
        return tuple(map(key_of, self._numbers().values()))

    def fields(self, disk: CompiledDisk) -> dict[str, Any]:
        """Those of struct rp_coagulation, each a number or an array. Raises if the disk lacks something."""
        units, table = disk.units, disk.plain._table
        own_units = {"au": _units.AU / units.scale(_PURPOSE, _units.LENGTH)}
        own_units["year"] = _units.YEAR / units.scale(_PURPOSE, _units.TIME)
        disk.require(_PURPOSE, "surface_density", "aspect_ratio", "alpha", "temperature")
        if not np.all(disk.record["alpha"]):
            raise ValueError(f"{_PURPOSE} needs turbulence for grains to collide: give the disk an alpha above 0")
        if np.any(disk.record["dispersal"] <= 0):
            raise ValueError(f"{_PURPOSE} starts from the disk at time 0, when this one has already dispersed")
        fields = {
            name: units.array(name, value, dimension, allowed) if dimension else value
            for name, value in self._numbers().items()
            for dimension, allowed in [_RULES[name]]
        }
        if (fastest := np.max(fields["fragmentation_velocity"], initial=0) * units.scale("", _units.SPEED)) > _FASTEST:
            raise ValueError(f"fragmentation_velocity comes to {fastest / 1000:.2g} km/s. {_units.ADVICE}")
        if self.outer_radius is None and kind_of(disk.plain) in ("power_law", "accreting"):
            raise ValueError(f"this disk has no outer edge, and so no end of dust: add {_PURPOSE}(outer_radius=...)")
        if table and np.any(fields.get("outer_radius", np.inf) <= table.radius[0]):
            raise ValueError(f"outer_radius must lie outside the first radius of the disk's table, {table.radius[0]:g}")
        return fields | own_units


def table_fields() -> dict[str, int]:
    """The fields of struct rp_supply that describe the model's table."""
    table = _library.dtype_of("rp_coagulation_table")
    return {"n_times": table["times"].shape[0], "n_radii": table["log_radii"].shape[0]}


def coagulate(fields: dict[str, Any], disk: CompiledDisk) -> tuple[float, np.ndarray]:
    """The mass of one disk's dust, and the supply's table."""
    dust, table = (np.zeros(1, _library.dtype_of(name)) for name in ("rp_coagulation", "rp_coagulation_table"))
    for name, value in fields.items():
        dust[name] = value
    mass = _library.lib.rp_coagulate(dust.ctypes.data, disk.record.ctypes.data, table.ctypes.data)
    if not (0 < mass < np.inf and np.isfinite(table.view(float)).all()):
        raise ValueError(f"{_PURPOSE} finds a dust mass of {mass:g} in this disk at time 0")
    return mass, table.view(float)
