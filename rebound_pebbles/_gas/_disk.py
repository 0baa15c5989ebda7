"""The gas disk."""

import os
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from .._base import _checks, _units
from .._base._units import Units
from .._native import _library
from ._disk_table import DiskTable

#: Each number that describes a disk: its dimension, if it has one, and its range.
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
}
_OPTIONAL = ("eta", "surface_density", "aspect_ratio", "alpha", "lifetime")


@dataclass(frozen=True, kw_only=True)
class Disk:
    """A gas disk around particle 0, in the x-y plane and turning anticlockwise. Immutable and picklable.

    Give only what the run needs: ``Disk(eta=1e-3)`` is enough for drag. Dimensional values are in the
    simulation's units, or astropy quantities if ``sim.units`` is set.

    Parameters
    ----------
    eta
        The headwind over the Kepler speed, the same at all radii; negative for super-Keplerian gas.
        By default it follows from the pressure, -(h²/2) dlnP/dlnr, which needs `aspect_ratio`.
    surface_density, surface_density_slope
        Σ = surface_density (r / reference_radius)^(-surface_density_slope). A positive slope falls outward.
    aspect_ratio, flaring
        h = H/r = aspect_ratio (r / reference_radius)^flaring.
    reference_radius
        Where `surface_density` and `aspect_ratio` apply.
    alpha
        The turbulent diffusivity over H²Ω, in [0, 1). It stirs pebbles vertically, and makes growth 3D.
    lifetime
        Σ falls as exp(-sim.t / lifetime), and with it migration and the drag on sized grains.
    gas_velocity
        The gas's radial velocity, positive outward.
    """

    eta: float | None = None
    surface_density: Any = None
    surface_density_slope: float = 1.0
    aspect_ratio: float | None = None
    flaring: float = 0.0
    reference_radius: Any = 1.0
    alpha: float | None = None
    lifetime: Any = None
    gas_velocity: Any = 0.0
    _table: DiskTable | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        for name, (dimension, allowed) in NUMBERS.items():
            value = getattr(self, name)
            if value is None and name in _OPTIONAL:
                continue
            values = _units.checked(name, value, dimension, allowed) if dimension else value
            if isinstance(values, _units.InSI):
                _checks.number(name, values.values, allowed)
                object.__setattr__(self, name, _units.parsed(name, value).copy())
            else:
                object.__setattr__(self, name, _checks.number(name, values, allowed))
        if self.alpha:
            require(self, "alpha", "aspect_ratio")

    def __repr__(self) -> str:
        given = {name: getattr(self, name) for name in NUMBERS}
        parts = [f"{name}={value!r}" for name, value in given.items() if np.any(value != getattr(Disk, name))]
        return (
            f"Disk.from_table({', '.join([repr(self._table), *parts])})" if self._table else f"Disk({', '.join(parts)})"
        )

    @classmethod
    def from_table(
        cls,
        radius: Any,
        surface_density: Any,
        aspect_ratio: Any,
        *,
        time: Any = None,
        gas_velocity: Any = 0.0,
        eta: float | None = None,
        alpha: float | None = None,
        lifetime: Any = None,
    ) -> "Disk":
        """A disk from radial profiles, such as the output of a disk-evolution code.

        `radius` and `time` must increase. Each profile is one number, one value for each radius, or an
        array of shape (times, radii). The logarithms of pressure and aspect ratio are cubic in ln r and
        linear in time. η follows from the pressure, and may change sign, unless `eta` is given.

        Nothing is extrapolated: the ends of `radius` are edges for pebbles, and integrating outside
        `time` is an error. The other arguments are those of `Disk`.
        """
        table = DiskTable(radius, surface_density, aspect_ratio, gas_velocity, time)
        return cls(eta=eta, alpha=alpha, lifetime=lifetime, _table=table)

    @classmethod
    def from_file(
        cls, path: str | os.PathLike[str], *, columns: Any = None, units: Any = None, **options: Any
    ) -> "Disk":
        """`from_table` for a text file with one row for each radius and time. See docs/table-files.md.

        Parameters
        ----------
        columns
            Which column is which, where the file's names are not known: a dict that gives a quantity its heading,
            its position from 0, or None to ignore it. Or a list with a name, or None, for each column in turn.
        units
            A dict that gives a quantity its unit, such as "g/cm2", "dex(g/cm2)" or "5.2 au". Or "cgs" or "si" for
            every column that states none.
        **options
            The other arguments of `from_table`, such as `alpha` and `lifetime`. For a file without H/r, also
            `aspect_ratio`, `flaring` and `reference_radius`, as in `Disk`.

        Examples
        --------
        >>> Disk.from_file("gas.dat", columns=["r [au]", "sigma [g/cm2]", None, "temperature"])  # doctest: +SKIP
        """
        from ._disk_file import read_disk_table

        arguments = read_disk_table(path, columns, units, **options)
        try:
            return cls.from_table(**arguments)
        except ValueError as error:
            raise ValueError(f"{os.fsdecode(path)}: {error}") from None

    def profile(self, radius: Any, *, time: Any = 0.0, sim: Any = None) -> np.ndarray:
        """The midplane at each radius, as the integrator sees it.

        Returns a structured array with `eta`, `aspect_ratio`, `surface_density`, `gas_velocity` and
        `pressure_slope` (dlnP/dlnr), leaving out what the disk does not define. `sim` supplies the
        units, and is needed only if the disk or the arguments carry some.
        """
        units = Units() if sim is None else Units.of(sim)
        compiled = CompiledDisk(self, units)
        radii = np.array(units.array("radius", radius, _units.LENGTH, _checks.POSITIVE), order="C")
        moment = units.number("time", time, _units.TIME, _checks.FINITE)
        compiled.check_covers("radius", radii)
        compiled.check_covers("time", np.array(moment))
        gas = np.zeros(radii.shape, _library.dtype_of("rp_gas"))
        _library.lib.rp_disk_profile(
            compiled.record.ctypes.data, radii.size, radii.ctypes.data, moment, gas.ctypes.data
        )
        names = {name: name for name in ("eta", "surface_density") if defines(self, name)}
        if defines(self, "aspect_ratio"):
            names |= {"aspect_ratio": "aspect", "pressure_slope": "pressure_slope"}
        names["gas_velocity"] = "velocity"
        result = np.empty(radii.shape, [(name, float) for name in names])
        for name, source in names.items():
            result[name] = gas[source]
        return result


def defines(disk: Disk, name: str) -> bool:
    if getattr(disk, name) is not None:
        return True
    return defines(disk, "aspect_ratio") if name == "eta" else disk._table is not None and name != "alpha"


def require(disk: Disk, purpose: str, *names: str) -> None:
    """Raises unless the disk defines all of `names`."""
    missing = [name for name in names if not defines(disk, name)]
    if missing:
        additions = ", ".join(f"{name}=..." for name in missing)
        alternative = " (or aspect_ratio, from which eta follows)" if missing == ["eta"] else ""
        raise ValueError(f"{purpose} needs the disk's {' and '.join(missing)}: add Disk({additions}){alternative}")


class CompiledDisk:
    """A disk in a simulation's units, and as C reads it."""

    def __init__(self, disk: Disk, units: Units) -> None:
        plain: dict[str, Any] = {
            name: units.number(name, getattr(disk, name), dimension, allowed)
            for name, (dimension, allowed) in NUMBERS.items()
            if dimension and getattr(disk, name) is not None
        }
        self.plain = replace(disk, **plain, _table=disk._table and disk._table.in_units(units))
        self.record = np.zeros((), _library.dtype_of("rp_disk"))
        for name in NUMBERS.keys() - {"lifetime"}:
            self.record[name] = getattr(self.plain, name) or 0
        self.record["fixed_eta"] = disk.eta is not None
        self.record["fade_rate"] = 1 / (self.plain.lifetime or np.inf)
        if units.in_si:
            self.record["mean_free_column"] = _units.MEAN_FREE_COLUMN / units.scale("", _units.SURFACE_DENSITY)
        if table := self.plain._table:
            times = np.zeros(1) if table.time is None else np.ascontiguousarray(table.time)
            self._arrays = {"log_radii": np.log(table.radius), "times": times, "knots": table.knots()}
            self.record["n_radii"], self.record["n_times"] = len(table.radius), len(times)
            for name, values in self._arrays.items():
                self.record[name] = values.ctypes.data

    def check_covers(self, axis: str, values: np.ndarray) -> None:
        """Raises if `values` leave the table's "radius" or "time"."""
        grid = getattr(self.plain._table, axis, None)
        if grid is not None and (outside := values[(values < grid[0]) | (values > grid[-1])]).size:
            raise ValueError(f"{axis} {outside[0]:g} is outside the disk's table, {grid[0]:g} to {grid[-1]:g}")
