"""`Disk.profile`, and the units and the star that it works in."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._base import _checks, _units
from .._base._units import Units
from ._compiled import CompiledDisk, profile_from_gas
from ._needs import kind_of
from ._parameters import parameters

if TYPE_CHECKING:
    from ._disk import Disk


class _NoSimulation(Units):
    def scale(self, name: str, dimension: _units.Dimension) -> float:
        raise ValueError(
            f"{name} needs physical units: give profile a sim= that has sim.units, or a star_mass= to work in au, "
            "years and solar masses"
        )


def _compiled(disk: "Disk", sim: Any, star_mass: Any) -> CompiledDisk:
    if star_mass is not None and disk.star_mass is not None:
        raise TypeError("star_mass is given twice: the disk has its own")
    units: Units = _NoSimulation()
    G, default = None, None
    has_units = any(
        not isinstance(value, float) and type(value) is not np.ndarray for value in parameters(disk).values()
    )
    if sim is not None:
        units, G = Units.of(sim), sim.G
        default = sim.particles[0].m if sim.N and sim.particles[0].m > 0 else None
    elif kind_of(disk) == "accreting":
        units, G, default = _units.SOLAR_UNITS, _units.SOLAR_G, 1.0
    elif star_mass is not None or disk.star_mass is not None or (disk._model and has_units):
        units, G = _units.SOLAR_UNITS, _units.SOLAR_G
    mass = default if star_mass is None else units.array("star_mass", star_mass, _units.MASS, _checks.POSITIVE)
    return CompiledDisk(disk, units, G=G, star_mass=mass)


def profile_of(disk: "Disk", radius: Any, time: Any, sim: Any, star_mass: Any) -> np.ndarray:
    compiled = _compiled(disk, sim, star_mass)
    radii = compiled.units.array("radius", radius, _units.LENGTH, _checks.POSITIVE)
    times = compiled.units.array("time", time, _units.TIME, _checks.FINITE)
    compiled.check_covers("radius", radii)
    compiled.check_covers("time", times)
    profile = profile_from_gas(compiled, compiled.gas_at(radii, times))
    if np.isnan(profile.reshape(-1).view(float)).any():
        raise ValueError("radius or time is so far from this disk's own that its profiles overflow")
    return profile
