"""Matplotlib helpers. Each draws on `ax`, or on a new pyplot figure, and returns the axes.

Colours are from Okabe and Ito's palette, which colour-blind readers can tell apart. A second call on the same
axes takes the next one. Beyond fourteen curves the colours run along a scale, and the legend names a few.
"""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._base import _checks, _units
from .._base._results import Efficiency
from .._measuring._experiment import predict
from .._plugin._attachment import Body
from .._plugin._pebbles import Pebbles
from . import _legend, _style, _tracks
from ._frame import Scales
from ._frame import axes as _axes
from ._frame import check_pebbles as _check_pebbles
from ._mass_distance import mass_distance
from ._system_history import system_history
from ._torque_map import torque_map

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = [
    "efficiency_curve",
    "growth_history",
    "mass_distance",
    "radial_profile",
    "system_history",
    "torque_map",
    "trajectories",
]

_QUANTITIES = {
    "mass": "mass",
    "a": "semi-major axis",
    "e": "eccentricity",
    "inc": "inclination",
    "efficiency": "efficiency ε",
}
# quantity: name, dimension, and the size in SI and name of its unit.
_PROFILES = {
    "surface_density": ("surface density", _units.SURFACE_DENSITY, 10.0, "g/cm²"),
    "flux": ("inward flux", _units.MASS_FLUX, _units.EARTH_MASS / _units.YEAR, "Earth masses/yr"),
}
# fate: label, colour, line width. Later ones are drawn on top.
_FATES = {
    "missed": ("missed", _style.SKY, 0.6),
    "alive": ("still drifting", _style.GREY, 0.6),
    "other": ("caught by another body", _style.BLACK, 0.6),
    "caught": ("caught", _style.VERMILION, 1.1),
}


def efficiency_curve(
    e: ArrayLike,
    measured: Iterable[Efficiency],
    *,
    fit: Mapping[str, Any] | None = None,
    label: str | None = None,
    color: Any = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Measured efficiencies over eccentricity, with their one-sigma errors, beside the fit's curve.

    The eccentricity axis is logarithmic, with a linear stretch near zero if `e` includes 0.

    Parameters
    ----------
    e, measured
        Eccentricities in [0, 1), and the result of `measure_efficiency` for each.
    fit
        The other arguments of the measurements: `q`, `eta`, `stokes`, `radius_ratio` and, in 3D, `inc`, `alpha`
        and `aspect`. Without it there is no curve.
    label, color
        The run's name in the legend, and any Matplotlib colour.

    Returns
    -------
    The axes: `ax`, or those of a new figure.

    Examples
    --------
    >>> planet = {"q": 3e-7, "eta": 1e-3, "stokes": 0.01, "radius_ratio": 2.4e-5}
    >>> measured = [rp.measure_efficiency(**planet, e=e, n=500) for e in (0, 0.03)]
    >>> ax = rp.plot.efficiency_curve([0, 0.03], measured, fit=planet)
    """
    eccentricities, results = np.atleast_1d(_checks.array("e", e, _checks.FRACTION)), list(measured)
    if not all(isinstance(result, Efficiency) for result in results):
        raise TypeError("measured must be a list of the results of measure_efficiency")
    if not results or eccentricities.shape != (len(results),):
        raise ValueError(f"e has {eccentricities.size} values and measured {len(results)}: give one or more of each")
    positive = eccentricities[eccentricities > 0]
    lowest, highest = (positive.min(), positive.max()) if positive.size else (1e-3, 0.1)
    knee = 10 ** np.floor(np.log10(lowest))
    grid = np.geomspace(lowest / 1.5, min(1.5 * highest, (1 + highest) / 2), 300)
    if has_zero := positive.size < eccentricities.size:
        grid = np.append(np.linspace(0, grid[0], 30, endpoint=False), grid)
    curve = None if fit is None else predict(**{**fit, "e": grid})

    ax = _axes(ax)
    nth = len(ax.containers)
    lines = [] if curve is None else ax.plot(grid, curve, color=color, linewidth=1.2, label=None if label else "fit")
    values, errors = [result.value for result in results], [result.error for result in results]
    marker = _style.nth_marker(nth)
    bars = ax.errorbar(eccentricities, values, errors, fmt=marker, color=color, markersize=4, label=label or "measured")
    if color is None:
        _legend.choose_color([*lines, *bars.get_children()], nth)
    if has_zero:
        ax.set_xscale("symlog", linthresh=knee, linscale=0.5)
    elif ax.get_xscale() != "symlog":
        ax.set_xscale("log")
    ax.update_datalim([(lowest, 0)])
    ax.autoscale_view()
    ax.set(xlabel=_QUANTITIES["e"], ylabel=_QUANTITIES["efficiency"])
    _legend.update(ax)
    return ax


def growth_history(
    pebbles: Pebbles,
    body: Body,
    *,
    quantity: str = "mass",
    label: str | None = None,
    color: Any = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """One column of ``pebbles.history(body)`` over time: "mass", "a", "e", "inc" or "efficiency".

    If ``sim.units`` is set, the axes are in years, Earth masses and au; otherwise in the simulation's units.
    `label` is the name in the legend, by default the body's, and `color` is any Matplotlib colour.

    Returns
    -------
    The axes: `ax`, or those of a new figure.

    Examples
    --------
    >>> pebbles = rp.scenarios.giant_and_embryo(integrator="whfast")
    >>> pebbles.sim.integrate(1000)
    >>> rp.plot.growth_history(pebbles, "embryo").figure.savefig("growth.png")
    """
    _check_pebbles(pebbles)
    _checks.choice("quantity", quantity, list(_QUANTITIES))
    history, scales = pebbles.history(body, composition=True), Scales(_units.Units.of(pebbles.sim))
    values, unit = history[quantity], " (rad)" if quantity == "inc" else ""
    if quantity in ("mass", "a"):
        values, unit = values * getattr(scales, quantity), scales.unit(quantity)

    ax = _axes(ax)
    name = label or (body if isinstance(body, str) else f"body {pebbles.body_id(body)}")
    lines = ax.plot(history["time"] * scales.time, values, color=color, linewidth=1.2, label=name)
    if color is None:
        _legend.choose_color(lines, len(ax.lines) - 1, dashes=True)
    ax.set(xlabel=scales.label("time"), ylabel=_QUANTITIES[quantity] + unit)
    _legend.update(ax)
    return ax


def radial_profile(
    pebbles: Pebbles,
    edges: Any,
    *,
    quantity: str = "surface_density",
    where: Any = None,
    label: str | None = None,
    color: Any = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """The "surface_density" or the inward "flux" of ``pebbles.radial_profile(edges, where=where)``, as steps.

    If ``sim.units`` is set, the axes are in au, g/cm² and Earth masses a year; otherwise in the simulation's units.
    Pebbles without mass are counted. The flux has a band of one standard error. `label` is the name in the
    legend, and `color` is any Matplotlib colour.

    Returns
    -------
    The axes: `ax`, or those of a new figure.

    Examples
    --------
    >>> sim = rebound.Simulation()
    >>> sim.add(m=1)
    >>> pebbles = rp.attach(sim, rp.Disk(eta=1e-3))
    >>> ids = pebbles.add_ring(100, np.linspace(1, 4, 100), stokes=0.1)
    >>> ax = rp.plot.radial_profile(pebbles, np.linspace(1, 4, 7))
    """
    _check_pebbles(pebbles)
    _checks.choice("quantity", quantity, list(_PROFILES))
    profile, units = pebbles.radial_profile(edges, where=where), _units.Units.of(pebbles.sim)
    name, dimension, size, unit = _PROFILES[quantity]
    if units.in_si is None:
        length, scale, length_unit, unit = 1.0, 1.0, "simulation units", "simulation units"
    else:
        length, length_unit = units.scale("edges", _units.LENGTH) / _units.AU, "au"
        scale = units.scale(quantity, dimension) / size
    if not pebbles.mass_budget.injected:
        scale, unit = 1.0, "by number, in simulation units"
    bounds, values = length * np.append(profile["inner"], profile["outer"][-1]), scale * profile[quantity]

    ax = _axes(ax)
    color = _style.nth_color(sum(not patch.get_fill() for patch in ax.patches)) if color is None else color
    if quantity == "flux":
        error = scale * profile["flux_error"]
        ax.stairs(values + error, bounds, baseline=values - error, fill=True, color=color, alpha=0.2)
    ax.stairs(values, bounds, baseline=None, color=color, linewidth=1.2, label=label)
    ax.set(xlabel=f"radius ({length_unit})", ylabel=f"{name} ({unit})")
    if label:
        ax.legend()
    return ax


def trajectories(
    pebbles: Pebbles,
    body: Body,
    *,
    duration: Any,
    samples: int = 2000,
    hill_radii: float = 5,
    ax: "Axes | None" = None,
) -> "Axes":
    """The paths that the pebbles will take past a body, in its rotating frame, coloured by their fate.

    A copy of the simulation is integrated, so yours is unchanged. x is the distance from the star less the
    body's, and y the arc ahead of the body, both in the midplane and in the body's Hill radii at the start.

    Parameters
    ----------
    pebbles, body
        A run with some tens or hundreds of pebbles, and a massive body's index, name or particle.
    duration
        How long to follow them, in the simulation's time.
    samples
        The points along each path, evenly spaced in time. Smooth paths need about 50 for each orbit.
    hill_radii
        Half the width of the picture.

    Returns
    -------
    The axes: `ax`, or those of a new figure.

    Examples
    --------
    >>> sim = rebound.Simulation()
    >>> sim.add(m=1)
    >>> sim.add(m=3e-6, a=1, name="b")
    >>> pebbles = rp.attach(sim, rp.Disk(eta=1e-3))
    >>> ids = pebbles.add_ring(20, 1.05, stokes=0.1)
    >>> ax = rp.plot.trajectories(pebbles, "b", duration=300, samples=500)
    """
    from matplotlib.collections import LineCollection

    _check_pebbles(pebbles)
    length = _units.Units.of(pebbles.sim).number("duration", duration, _units.TIME, _checks.POSITIVE)
    reach = _checks.number("hill_radii", hill_radii, _checks.POSITIVE)
    tracks = _tracks.follow(pebbles, body, length, _checks.integer("samples", samples, 2, 10**7), reach)

    ax = _axes(ax)
    for fate, (label, color, width) in _FATES.items():
        paths = [path for track in tracks if track.fate == fate for path in track.passes]
        if paths:
            ax.add_collection(LineCollection(paths, colors=color, linewidths=width, label=label))
    turn = np.linspace(0, 2 * np.pi, 100)
    ax.plot(np.cos(turn), np.sin(turn), ":", color=_style.BLACK, linewidth=0.8, label="Hill sphere")
    ax.plot(0, 0, "o", color=_style.BLACK, markersize=4)
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    ax.set(xlabel="x, away from the star (Hill radii)", ylabel="y, along the orbit (Hill radii)")
    ax.legend(loc="upper left")
    return ax
