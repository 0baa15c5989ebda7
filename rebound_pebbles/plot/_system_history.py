"""A whole system over time."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._base import _units
from .._plugin._pebbles import Pebbles
from . import _bodies, _frame, _style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Up to this many bodies, all have their range of distances shaded; beyond it only the named ones.
_MOST_BANDS = 40
_EVENTS = {"isolation": ("isolation_time", "o"), "merger": ("merger_time", "x")}


def _two_axes(axes: Any) -> tuple["Axes", "Axes"]:
    from matplotlib import pyplot
    from matplotlib.axes import Axes

    if axes is None:
        axes = pyplot.subplots(2, sharex=True, figsize=(7.2, 5.6), layout="constrained")[1]
    pair = list(axes) if np.iterable(axes) else []
    if len(pair) != 2 or not all(isinstance(each, Axes) for each in pair):
        raise TypeError(f"axes must be two sets of Matplotlib axes, for distance and for mass, not {axes!r:.60}")
    return pair[0], pair[1]


def _mark_events(ax: "Axes", lives: list[_bodies.Life], quantity: str, scales: _frame.Scales) -> None:
    for event, (field, marker) in _EVENTS.items():
        points = []
        for life in (life for life in lives if np.isfinite(life.planet[field])):
            # The row at or after the event, since a mass stands still from its isolation on.
            row = life.rows[min(np.searchsorted(life.rows["time"], life.planet[field]), len(life.rows) - 1)]
            points.append((life.planet[field] * scales.time, row[quantity] * getattr(scales, quantity)))
        if points:
            size = 5 if len(points) <= _MOST_BANDS else 2.5
            style: Any = {"color": _style.BLACK, "markerfacecolor": "none", "markeredgewidth": size / 6, "zorder": 4}
            ax.plot(*np.transpose(points), marker, markersize=size, label=event, **style)


def system_history(pebbles: Pebbles, *, axes: Any = None) -> tuple["Axes", "Axes"]:
    """The semi-major axes and the masses of all the bodies that have a history, over time.

    Each orbit is shaded from its pericentre to its apocentre. A circle marks pebble isolation, and a cross a body's
    merger into another. The seven heaviest bodies are named, and lend their colour to those that merged into them.
    The axes are in years, au and Earth masses, or in the units of a simulation that has no ``sim.units``.

    Parameters
    ----------
    pebbles
        A run whose `add_effects` was given a `history_interval`.
    axes
        Two sets of axes, by default those of a new figure.

    Returns
    -------
    The axes of the distances, and those of the masses.

    Examples
    --------
    >>> pebbles = rp.scenarios.giant_and_embryo(integrator="whfast")
    >>> pebbles.sim.integrate(1000)
    >>> distances, masses = rp.plot.system_history(pebbles)
    """
    _frame.check_pebbles(pebbles)
    lives, scales = _bodies.lives_of(pebbles), _frame.Scales(_units.Units.of(pebbles.sim))
    top, bottom = _two_axes(axes)
    faint = _bodies.opacity_for(len(lives), 20)
    for life in lives:
        time, a, e = life.rows["time"] * scales.time, life.rows["a"] * scales.a, life.rows["e"]
        style: Any = {"linewidth": 1.3, "zorder": 3} if life.named else {"linewidth": 0.6, "alpha": faint}
        top.plot(time, a, color=life.color, label=life.name if life.named else None, **style)
        bottom.plot(time, life.rows["mass"] * scales.mass, color=life.color, **style)
        if life.named or len(lives) <= _MOST_BANDS:
            top.fill_between(time, a * (1 - e), a * (1 + e), color=life.color, alpha=0.2, linewidth=0)

    for ax, quantity in (top, "a"), (bottom, "mass"):
        if any(np.isfinite(life.rows[quantity]).any() for life in lives):
            ax.set_yscale("log")
            _frame.plain_log_ticks(ax.yaxis)
        _mark_events(ax, lives, quantity, scales)
        ax.set_ylabel(scales.label(quantity))
    if (usual := _bodies.usual_distances(lives) * scales.a).size:
        low, high = top.get_ylim()
        top.set_ylim(max(low, usual.min() / 2), min(high, usual.max() * 2))
    bottom.set_xlabel(scales.label("time"))
    for ax in top, bottom:
        if ax.get_xscale() == "linear":
            ax.locator_params(axis="x", nbins=4)  # times have many digits
    if top.get_legend_handles_labels()[0]:
        top.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize="small", frameon=False, labelspacing=0.3)
    return top, bottom
