"""A disk in a simulation's units, round its star, and as C reads it."""

import functools
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base import _checks, _units
from .._base._units import Units
from .._native import _library
from ._disk_table import Curves
from ._needs import defines, flows, kind_of, require
from ._parameters import HEATINGS, HISTORY, RULES, broadcast, parameters, shapes, with_parameters

if TYPE_CHECKING:
    from ._disk import Disk

_KINDS = _library.enumeration("disk")
#: Each field of `Disk.profile`: its name in struct rp_gas, and what the disk must define for it.
_PROFILE = {
    "eta": ("eta", "eta"),
    "surface_density": ("surface_density", "surface_density"),
    "aspect_ratio": ("aspect", "aspect_ratio"),
    "pressure_slope": ("pressure_slope", "aspect_ratio"),
    "gas_velocity": ("velocity", "gas_velocity"),
    "temperature": ("temperature", "temperature"),
    "accretion_rate": ("accretion_rate", "accretion_rate"),
    "alpha": ("alpha", "alpha"),
    "surface_density_slope": ("surface_density_slope", "surface_density"),
    "temperature_slope": ("temperature_slope", "aspect_ratio"),
}


def _in_units(disk: "Disk", units: Units) -> "Disk":
    given = parameters(disk)
    values = {name: units.array(name, value, *RULES[name]) for name, value in given.items() if RULES[name][0]}
    model = disk._model
    if model and model.history:
        history = {name: units.array("rate", column, *HISTORY[name]) for name, column in model.history.items()}
        model = replace(model, history=history)
    return with_parameters(disk, values, _model=model, _table=disk._table and disk._table.in_units(units))


class CompiledDisk:
    """`record` is the struct rp_disk, or for a population an array of them. It is valid while this object lives.

    `plain` is the disk in `units`. `G` and `star_mass` are plain numbers, or None if unknown. A `star_mass` of the
    disk's own takes the place of the one given here.
    """

    def __init__(self, disk: "Disk", units: Units, *, G: float | None, star_mass: Any) -> None:
        self.plain, self.units, self.G = _in_units(disk, units), units, G
        self.star_mass: Any = star_mass if disk.star_mass is None else self.plain.star_mass
        if self.star_mass is not None:
            _checks.array("star_mass", self.star_mass, _checks.POSITIVE)
        self.host_mass, self.warned_of_companion = star_mass, False
        self._knows_star = G is not None and G > 0 and self.star_mass is not None
        shape = broadcast(shapes(disk) | {"star_mass": np.shape(self.star_mass)})
        dtype = _library.dtype_of("rp_disk")
        _checks.memory(f"disks of shape {shape}", np.prod(shape, dtype=float) * dtype.itemsize)
        self.arrays: dict[str, np.ndarray] = {}
        fields = self._common_fields()
        if disk._table:
            fields |= self._table_fields()
        elif disk._model:
            fields |= self._accreting_fields() if kind_of(disk) == "accreting" else self._self_similar_fields()
        fields |= {name: values.ctypes.data for name, values in self.arrays.items()}
        # What all the disks share is copied in one pass.
        shared = np.zeros(1, dtype)
        for name in [name for name, value in fields.items() if np.ndim(value) == 0]:
            shared[name] = fields.pop(name)
        self.record = np.tile(shared.view(np.uint64), (*shape, 1)).view(dtype).reshape(shape)
        for name, values in fields.items():
            self.record[name] = values

    def _common_fields(self) -> dict[str, Any]:
        disk, given = self.plain, parameters(self.plain)
        fields = {name: value for name, value in given.items() if name in _library.layout()["rp_disk"]}
        fields |= {"kind": _KINDS.index(kind_of(disk)), "fixed_eta": "eta" in given, "flows": flows(disk)}
        fields |= {"fade_rate": 1 / given.get("lifetime", np.inf), "dispersal": given.get("dispersal", np.inf)}
        if self._knows_star:
            fields["star_gm"] = self._star_gm("")
        if self.units.in_si:
            fields["mean_free_column"] = _units.MEAN_FREE_COLUMN / self.units.scale("", _units.SURFACE_DENSITY)
            per_kelvin = _units.GAS_CONSTANT / self.units.scale("", _units.SPEED) ** 2
            fields["temperature_scale"] = fields.get("star_gm", 0) / per_kelvin
        return fields

    def _star_gm(self, purpose: str) -> Any:
        if not self._knows_star:
            raise ValueError(f"{purpose} needs the star's mass: give star_mass=, or a sim= whose particle 0 has a mass")
        return self.G * np.asarray(self.star_mass, float)

    def _table_fields(self) -> dict[str, Any]:
        table: Any = self.plain._table
        self.curves = curves = Curves(table, self.units, round_peaks=bool(np.any(self.plain.alpha_radial)))
        self.arrays = curves.arrays
        scale = 1.0
        if table.aspect_ratio is None:
            source = "temperature" if table.sound_speed is None else "sound_speed"
            scale = self._star_gm(f"a table of the {source}") ** -0.5
            if (thickest := np.max(scale, initial=0) * curves.aspect.max()) >= 1:
                raise ValueError(f"{source} gives an aspect ratio of {thickest:.3g}, not below 1. {_units.ADVICE}")
        fields = {"n_radii": len(table.radius), "n_times": len(curves.arrays["times"]), "log_empty": curves.log_empty}
        fields |= {"aspect_scale": scale, "density_scale": scale if table.surface_density is None else 1}
        return fields if table.alpha is None else fields | {"alpha": table.alpha.max()}

    def _self_similar_fields(self) -> dict[str, Any]:
        given = parameters(self.plain)
        aspect = given["aspect_ratio"] * (given["radius"] / given["reference_radius"]) ** given["flaring"]
        if (thickest := np.max(aspect, initial=0)) >= 1:
            raise ValueError(
                f"the aspect ratio comes to {thickest:.3g} at the disk's radius: aspect_ratio is that at "
                "reference_radius, which is by default the simulation's unit of length"
            )
        return {"reference_radius": given["radius"], "aspect_ratio": aspect}

    def _accreting_fields(self) -> dict[str, Any]:
        model: Any = self.plain._model
        given = parameters(self.plain)
        length, mass, flux = (
            self.units.scale("Disk.accreting", d) for d in (_units.LENGTH, _units.MASS, _units.MASS_FLUX)
        )
        self._star_gm("Disk.accreting")
        self.arrays, rate = model.history or {}, given.get("rate", 1.0)
        return {
            "heating": HEATINGS.index(model.heating),
            "reference_radius": _units.AU / length,
            "n_times": len(self.arrays.get("times", ())),
            "rate": rate,
            "log_rate": np.log(rate * flux / (1e-8 * _units.SOLAR_MASS / _units.YEAR)),
            "log_star_mass": np.log(np.multiply(self.star_mass, mass / _units.SOLAR_MASS)),
            "log_luminosity": np.log(given["luminosity"]),
            "log_alpha": np.log(given["accretion_alpha"] / 1e-3),
            "log_opacity": np.log(given["opacity_coefficient"] / 0.01),
        }

    def defines(self, name: str) -> bool:
        """As the function `defines`, but false also for what needs units or a star that are unknown."""
        disk = self.plain
        if not defines(disk, name):
            return False
        if name == "temperature":
            return "log_temperature_knots" in self.arrays or (self._knows_star and self.units.in_si is not None)
        if name == "accretion_rate":
            return self._knows_star or bool(disk._model or (disk.accretion_alpha is None and flows(disk).all()))
        return True

    def require(self, purpose: str, *names: str) -> None:
        """As the function `require`, but raises also for what needs units or a star that are unknown."""
        require(self.plain, purpose, *names)
        for name in names:
            if not self.defines(name):
                self._star_gm(purpose)
                self.units.scale(f"{purpose} needs the disk's {name}, which", _units.SPEED)

    def check_covers(self, axis: str, values: np.ndarray) -> None:
        """Raises if `values` leave the "radius" or the "time" of the disk's table."""
        grid = getattr(self.plain._table, axis, None)
        if axis == "time" and "rates" in self.arrays:
            grid = self.arrays["times"]
        if grid is None:
            return
        rounding = 1e-12 * abs(grid[[0, -1]])  # of a change of units
        ends = axis != "time" or (self.record["dispersal"] > grid[-1] + rounding[1]).any()
        if (outside := values[(values < grid[0] - rounding[0]) | (ends & (values > grid[-1] + rounding[1]))]).size:
            raise ValueError(f"{axis} {outside[0]:g} is outside the disk's table, {grid[0]:g} to {grid[-1]:g}")

    def gas_at(self, radius: Any, time: Any) -> np.ndarray:
        """Records of struct rp_gas. The arguments are plain, and broadcast against each other and the disks."""
        shape = broadcast({"radius": np.shape(radius), "time": np.shape(time), "the disk": self.record.shape})
        dtype = _library.dtype_of("rp_gas")
        _checks.memory(f"a profile of shape {shape}", np.prod(shape, dtype=float) * 2 * dtype.itemsize)
        which = np.arange(self.record.size, dtype=np.int64).reshape(self.record.shape)
        given = (which, np.asarray(radius, float), np.asarray(time, float))
        columns = [np.array(np.broadcast_to(column, shape), order="C") for column in given]
        gas = np.zeros(shape, dtype)
        addresses = [array.ctypes.data for array in (*columns, gas)]
        _library.lib.rp_disk_profile(self.record.ctypes.data, gas.size, *addresses)
        return gas

    @functools.cached_property
    def _profile_types(self) -> tuple[np.dtype[Any], np.dtype[Any]]:
        """The profile's fields where they lie in struct rp_gas, and packed."""
        gas = _library.layout()["rp_gas"]
        offsets = {name: gas[source][1] for name, (source, needed) in _PROFILE.items() if self.defines(needed)}
        fields: Any = {"names": list(offsets), "formats": [float] * len(offsets)}
        return np.dtype(fields | {"offsets": list(offsets.values()), "itemsize": gas[""][2]}), np.dtype(fields)


def profile_from_gas(compiled: CompiledDisk, gas: np.ndarray) -> np.ndarray:
    """Records of struct rp_gas as a new array with the fields of `Disk.profile`."""
    in_place, packed = compiled._profile_types
    return gas.view(in_place).astype(packed)
