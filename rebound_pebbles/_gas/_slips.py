"""Warnings of disks that can be run, but are probably not what their user meant."""

import warnings
from typing import Any

import numpy as np

from .._base import _units
from ._compiled import CompiledDisk
from ._needs import constructor_of, has_own_temperature, kind_of

#: An accreting disk has no outer edge, so it is weighed out to this many au.
_WEIGHED_RADIUS = 10
#: In metres. Nobody describes a disk by its values at a radius outside these.
_REFERENCE_RADII = (1e7, 1e15)
#: A companion of this share of the star's mass changes the disk's aspect ratio by 2.5%.
_COMPANION = 0.05


def _weight(disk: CompiledDisk) -> tuple[str, Any, Any]:
    """The argument that sets the disk's mass, its value, and about that mass."""
    record, table, kind = disk.record, disk.plain._table, kind_of(disk.plain)
    if table:
        name = "midplane_density" if table.surface_density is None else "surface_density"
        return name, getattr(table, name).max(), disk.curves.largest_mass() * record["density_scale"]
    if kind == "self_similar":
        return "mass", record["mass"], record["mass"]
    if kind == "power_law":
        return "surface_density", record["surface_density"], record["surface_density"] * record["reference_radius"] ** 2
    time = disk.arrays["times"][disk.arrays["rates"].argmax()] if disk.arrays else 0
    radius = _WEIGHED_RADIUS * record["reference_radius"]
    gas = disk.gas_at(radius, time)
    return "rate", gas["accretion_rate"], 2 * np.pi * radius**2 * gas["surface_density"]


def _of_another_star(disk: CompiledDisk) -> str | None:
    from_a_run = disk.plain._table and disk.plain._table.origin
    if not from_a_run or disk.host_mass is None or disk.star_mass is None:
        return None
    if np.allclose(disk.host_mass, disk.star_mass, rtol=0.05, atol=0):
        return None
    return f"the disk is that of a star of mass {np.max(disk.star_mass):.3g}, which is not this star's"


def _heavy(disk: CompiledDisk) -> str | None:
    """As a disk in cgs without units is."""
    if disk.star_mass is None:
        return None
    name, value, mass = _weight(disk)
    if not (heavy := mass > disk.star_mass).any():
        return None
    given = np.broadcast_to(value, heavy.shape)[heavy][0]
    return f"{name} = {given:g} makes the disk heavier than the star. {_units.ADVICE}"


def _coarse(disk: CompiledDisk) -> str | None:
    """A table that leaves the width of a ring of diffusing pebbles to the interpolation."""
    table = disk.plain._table
    if not (table and table.eta is None and disk.record["alpha_radial"].any()):
        return None
    if not (peaks := disk.curves.unresolved_peaks()).size:
        return None
    return (
        f"the pressure bump at radius {peaks[0]:.3g} is hardly wider than the table's rows are apart. "
        "A ring there may have the wrong width: give more rows, or a column of eta"
    )


def _anchored_oddly(disk: CompiledDisk) -> str | None:
    """The default reference radius is the unit of length, which may be a metre."""
    plain, kind = disk.plain, kind_of(disk.plain)
    if kind not in ("power_law", "self_similar") or not disk.units.in_si or np.any(plain.reference_radius != 1):
        return None
    sloping = kind == "power_law" and plain.surface_density is not None and np.any(plain.surface_density_slope)
    flared = plain.aspect_ratio is not None and np.any(plain.flaring)
    metres = disk.units.in_si[0]
    if not (sloping or flared) or _REFERENCE_RADII[0] < metres < _REFERENCE_RADII[1]:
        return None
    return (
        f"its values are those at reference_radius = 1, which in this simulation is {metres:g} m. "
        'Give another, such as reference_radius="1 au"'
    )


def warn_of_slips(disk: CompiledDisk, stacklevel: int) -> None:
    for slip in _of_another_star, _heavy, _coarse, _anchored_oddly:
        if message := slip(disk):
            warnings.warn(f"{constructor_of(disk.plain)}: {message}", stacklevel=stacklevel + 1)


def warn_of_companion(disk: CompiledDisk, sim: Any, stacklevel: int) -> None:
    """Once, where the star's mass ties the disk's thickness to its temperature, and there are two stars."""
    plain = disk.plain
    tied = (has_own_temperature(plain) and disk.units.in_si) or (plain._table and plain._table.sound_speed is not None)
    if not tied or plain.star_mass is not None or disk.warned_of_companion:
        return
    masses = np.zeros(sim.N)
    sim.serialize_particle_data(m=masses)
    if masses[1:].max(initial=0) > _COMPANION * masses[0]:
        disk.warned_of_companion = True
        message = (
            f"its temperature and thickness are for particle 0 alone, though particle {masses[1:].argmax() + 1} is as "
            "heavy as a star. Give star_mass=: the sum for a disk round both, or particle 0's for one round it alone"
        )
        warnings.warn(f"{constructor_of(plain)}: {message}", stacklevel=stacklevel + 1)
