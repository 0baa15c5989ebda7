"""Where a disk drives planets inward or outward, and where it traps them."""

import itertools
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base import _checks, _units
from .._gas import CompiledDisk, Disk, warn_of_slips
from .._model._effect import CompiledEffect
from .._native import _library
from ..effects import Migration
from . import _frame, _legend

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_N_RADII, _N_MASSES, _N_AT_EDGE = 500, 200, 60
#: The default ranges: over the star's mass, and in au or else in reference radii.
_MASS_RATIOS, _RADII = (3e-7, 3e-3), (0.05, 100)
#: Of Γ/Γ0. The trap of an inner edge is far stronger.
_FULL_COLOR = 4
#: No track has this colour.
_ZERO_COLOR = "#666666"


def _compiled(disk: Disk, sim: Any, star_mass: Any) -> tuple[CompiledDisk, float]:
    if not isinstance(disk, Disk):
        raise TypeError(f"disk must be a rebound_pebbles.Disk, not {disk!r:.60}")
    units, G = (_units.SOLAR_UNITS, _units.SOLAR_G) if sim is None else (_units.Units.of(sim), sim.G)
    if star_mass is None:
        star_mass = sim.particles[0].m if sim is not None and sim.N else disk.star_mass
    star = units.number("star_mass", 1.0 if star_mass is None else star_mass, _units.MASS, _checks.POSITIVE)
    compiled = CompiledDisk(disk, units, G=G, star_mass=star)
    if compiled.record.shape:
        raise ValueError("disk holds arrays, which describe a population: a map is of one disk")
    return compiled, star


def _ends(name: str, given: Any, units: _units.Units, dimension: _units.Dimension) -> np.ndarray:
    ends = units.array(name, given, dimension, _checks.POSITIVE)
    if ends.shape != (2,) or ends[0] >= ends[1]:
        raise ValueError(f"{name} must be a pair: the lowest and the highest")
    return ends


def _radii(disk: CompiledDisk, effect: CompiledEffect, given: Any) -> np.ndarray:
    edge, table = float(effect.values["inner_edge"]), disk.plain._table
    if given is None and table:
        given = table.radius[[0, -1]]
    elif given is None:
        unit = _units.AU / disk.units.in_si[0] if disk.units.in_si else disk.plain.reference_radius
        given = 0.7 * edge or _RADII[0] * unit, max(_RADII[1] * unit, 10 * edge)
    low, high = _ends("a", given, disk.units, _units.LENGTH)
    # An edge's trap can be narrower than the grid.
    near = edge + (effect.values["edge_width"] or edge / 10) * np.linspace(-1, 1, _N_AT_EDGE)
    return np.union1d(np.geomspace(low, high, _N_RADII), near[(near > low) & (near < high)])


def _torques(disk: CompiledDisk, effect: CompiledEffect, masses: Any, radii: Any, **numbers: float) -> np.ndarray:
    torques = np.empty((len(masses), len(radii)))
    arrays = {"disk": disk.record, "effect": effect.records((1,)), "masses": masses, "radii": radii}
    job = np.zeros(1, _library.dtype_of("rp_torque_map"))
    for name, value in (numbers | {name: array.ctypes.data for name, array in arrays.items()}).items():
        job[name] = value
    job["units.length"], job["units.mass"], job["units.time"] = disk.units.in_si or (0, 0, 0)
    job["G"], job["n_masses"], job["n_radii"] = disk.G, *torques.shape
    _library.lib.rp_map_torque(job.ctypes.data, torques.ctypes.data)
    return torques


def _zeros(radii: np.ndarray, masses: np.ndarray, torques: np.ndarray) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """The lines of zero torque that planets move towards, and those that they move away from."""
    from contourpy import contour_generator

    # Where there is no torque a planet halts too, so that counts as outward.
    field = np.ma.masked_invalid(np.where(torques == 0, 1e-30, torques))
    found: tuple[list[np.ndarray], list[np.ndarray]] = [], []
    for line in contour_generator(np.log(radii), np.log(masses), field).lines(0):
        # A contour keeps the higher values on its left, so it rises where the torque falls outward.
        points = np.asarray(line)
        points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
        rising = np.diff(points[:, 1]) > 0
        turns = [0, *np.flatnonzero(np.diff(rising)) + 1, len(rising)]
        for start, end in itertools.pairwise(turns) if len(rising) else ():
            found[0 if rising[start] else 1].append(np.exp(points[start : end + 1]))
    return found


def torque_map(
    disk: Disk,
    migration: Migration,
    *,
    a: Any = None,
    mass: Any = None,
    time: Any = 0.0,
    star_mass: Any = None,
    e: float = 0.0,
    inc: Any = 0.0,
    sim: Any = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """The torque of a `Migration` effect on a lone planet, over its mass and semi-major axis.

    The colour is Γ/Γ0, where Γ0 = (q/h)² Σ a⁴ Ω²: red drives a planet outward, and blue inward. A solid line is a
    *trap*, which planets approach from both sides. The axes are those of `mass_distance`, so tracks can go on top.

    Parameters
    ----------
    disk, migration
        As for `grow`.
    a, mass
        The lowest and the highest of each, such as ``("0.1 Mearth", "100 Mearth")``.
    time, e, inc
        The time on the disk's clock, and the planet's eccentricity and inclination.
    star_mass, sim
        Plain numbers are in au, years and solar masses, and the star is by default the Sun. A `sim` brings its own
        units and star.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> disk = rp.Disk.accreting(rate="1e-8 Msun/yr", accretion_alpha=1e-3, alpha=1e-3)
    >>> ax = rp.plot.torque_map(disk, rp.effects.Migration(torque="paardekooper", gap=True))
    """
    from matplotlib.collections import LineCollection

    compiled, star = _compiled(disk, sim, star_mass)
    if not isinstance(migration, Migration):
        raise TypeError(f"migration must be an effects.Migration, not {migration!r:.60}")
    effect, units = migration._compiled(compiled), compiled.units
    if any(np.ndim(value) for value in effect.values.values()):
        raise ValueError("migration holds arrays, with a value for each body: a map is of one")
    ends = _ends("mass", np.multiply(_MASS_RATIOS, star) if mass is None else mass, units, _units.MASS)
    if ends[1] >= star:
        raise ValueError("mass must be below the star's. Give its unit, as in ('0.1 Mearth', '100 Mearth')")
    now = units.number("time", time, _units.TIME, _checks.FINITE)
    compiled.check_covers("time", np.array([now]))
    orbit = {"e": _checks.number("e", e, _checks.FRACTION)}
    orbit["inc"] = _checks.number("inc", _units.parsed("inc", inc), _checks.INCLINATION)
    masses, radii = np.geomspace(ends[0], ends[1], _N_MASSES), _radii(compiled, effect, a)
    torques = _torques(compiled, effect, masses, radii, star_mass=star, time=now, **orbit)
    if np.isnan(torques).all():
        raise ValueError(f"the disk has no gas between a = {radii[0]:g} and {radii[-1]:g} at time {now:g}")
    warn_of_slips(compiled, stacklevel=2)

    ax, scales = _frame.axes(ax), _frame.Scales(units)
    x, y = radii * scales.a, masses * scales.mass
    ax.set(xscale="log", yscale="log", xlabel=scales.label("a"), ylabel=scales.label("mass"))
    mesh = ax.pcolormesh(x, y, torques, cmap="RdBu_r", vmin=-_FULL_COLOR, vmax=_FULL_COLOR, rasterized=True, zorder=0)
    ax.figure.colorbar(mesh, ax=ax, extend="both", label="torque Γ/Γ0, positive outward")
    traps, divides = _zeros(x, y, torques)
    for lines, style, label in (traps, "-", "trap"), (divides, ":", "unstable zero"):
        if lines:
            ax.add_collection(LineCollection(lines, colors=_ZERO_COLOR, linestyles=style, linewidths=2.2, label=label))
    ax.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
    _frame.plain_log_ticks(ax.xaxis, ax.yaxis)
    _legend.update(ax, crowded_place="upper right")
    return ax
