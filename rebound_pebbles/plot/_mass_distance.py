"""Growth tracks and final planets in the plane of mass and distance."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._base import _checks, _units
from .._plugin._pebbles import Pebbles
from . import _bodies, _frame, _legend, _style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: A planet counts as icy, or else as rich in gas, above these fractions of its mass.
_ICY, _GASEOUS = 0.1, 0.5
_KINDS = {"rocky": (_style.VERMILION, "o"), "icy": (_style.BLUE, "s"), "mostly gas": (_style.ORANGE, "D")}
_MOST_VECTOR_POINTS = 5000


def _tables_of(source: Any) -> tuple[np.ndarray, np.ndarray | None]:
    """From what `grow` returns: the final planets, flat, and the tracks as rows."""
    planets: np.ndarray | None = None
    tracks: np.ndarray | None = None
    for part in source if isinstance(source, tuple) and len(source) == 2 else [source]:
        table = np.atleast_1d(part) if isinstance(part, np.ndarray | np.void) else np.zeros(0)
        names = set(table.dtype.names or ())
        if not {"mass", "a"} <= names:
            raise TypeError(f"source must be what rebound_pebbles.attach or grow returns, not {source!r:.60}")
        if names & {"present", "efficiency"}:
            raise TypeError("source is a table in a simulation's units: give the Pebbles that it came from")
        if "time" in names and "reason" not in names:
            if not table.shape[-1]:
                raise ValueError("source has tracks with no times")
            tracks = table.reshape(-1, table.shape[-1])
        else:
            planets = table.ravel()
    if planets is None:
        assert tracks is not None
        planets = tracks[:, -1]
    return planets, tracks


def _kinds_of(planets: np.ndarray) -> dict[str, np.ndarray]:
    if not {"ice", "gas"} <= set(planets.dtype.names or ()):
        return {}
    gaseous = planets["gas"] > _GASEOUS * planets["mass"]
    icy = ~gaseous & (planets["ice"] > _ICY * (planets["mass"] - planets["gas"]))
    return dict(zip(_KINDS, (~gaseous & ~icy, icy, gaseous), strict=True)) if (gaseous | icy).any() else {}


def _draw_planets(ax: "Axes", planets: np.ndarray, count: int, scales: _frame.Scales, **style: Any) -> list[Any]:
    """`count` is that of all kinds together."""
    style |= {"linestyle": "", "markersize": float(np.clip(20 / max(count, 1) ** 0.3, 1.2, 6)), "markeredgewidth": 0}
    style |= {"alpha": _bodies.opacity_for(count, 4000), "rasterized": count > _MOST_VECTOR_POINTS, "zorder": 3}
    label = style.pop("label", None)
    points = ax.plot(planets["a"] * scales.a, planets["mass"] * scales.mass, **style)
    if label:  # the points themselves may be too faint for a legend
        style.update(markersize=5, alpha=1, label=label)
        points += ax.plot([], [], **style)
    return points


def _draw_lines(ax: "Axes", tracks: list[np.ndarray], scales: _frame.Scales, color: Any) -> Any:
    from matplotlib.collections import LineCollection

    paths = [np.column_stack([track["a"] * scales.a, track["mass"] * scales.mass]) for track in tracks]
    width = 1.0 if len(paths) <= _legend.MOST_NAMED else 0.6
    lines = LineCollection(paths, colors=color, linewidths=width, alpha=_bodies.opacity_for(len(paths), 30))
    return ax.add_collection(lines)


def mass_distance(
    source: Any, *, most_tracks: int = 100, label: str | None = None, color: Any = None, ax: "Axes | None" = None
) -> "Axes":
    """Planets in the plane of mass and semi-major axis, and the tracks along which they grew.

    A point shows where each planet ended, and whether it is rocky, icy (over a tenth of its solids) or mostly gas.
    The axes are in Earth masses and au, or in the units of a simulation that has no ``sim.units``.

    Parameters
    ----------
    source
        A `Pebbles` whose effects keep a history; or what `grow` returns: its planets, its tracks, or the pair.
    most_tracks
        Of a larger population only so many tracks are drawn, picked at random. All the final planets are.
    label, color
        To compare runs on one set of axes: with either, this whole run has one colour and one entry in the legend.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> disk = rp.Disk.accreting(rate="1e-8 Msun/yr", accretion_alpha=1e-2, alpha=1e-4)
    >>> model = rp.effects.PebbleAccretion(rp.Supply(flux="1e-4 Mearth/yr", stokes=0.03), isolation="bitsch")
    >>> grown = rp.grow(disk, model, mass="0.01 Mearth", a=[2, 5], end=3e6, times=np.linspace(0, 3e6, 50))
    >>> ax = rp.plot.mass_distance(grown)
    """
    most, as_one = _checks.integer("most_tracks", most_tracks, 0), label is not None or color is not None
    named: list[_bodies.Life] = []
    if isinstance(source, Pebbles):
        scales, lives, planets = _frame.Scales(_units.Units.of(source.sim)), _bodies.lives_of(source), source.planets
        planets = planets[planets["present"]]
        named = [] if as_one else [life for life in lives if life.named]
        tracks: Any = [life.rows for life in lives if as_one or not life.named]
        tracks = [track for track in tracks if np.isfinite(track["mass"]).any()]
    else:
        scales, (planets, tracks) = _frame.Scales(_units.SOLAR_UNITS), _tables_of(source)
        tracks = [] if tracks is None else tracks
    planets = planets[(planets["mass"] > 0) & (planets["a"] > 0)]
    picked = np.sort(np.random.default_rng(0).permutation(len(tracks))[:most])

    ax = _frame.axes(ax)
    ax.set(xscale="log", yscale="log", xlabel=scales.label("a"), ylabel=scales.label("mass"))
    nth, parts = _legend.next_curve(ax), []
    if len(picked):
        parts.append(_draw_lines(ax, [tracks[i] for i in picked], scales, _style.GREY if color is None else color))
        if len(picked) < len(tracks) and not as_one:
            ax.plot([], [], color=_style.GREY, linewidth=0.6, label=f"{len(picked):,} of {len(tracks):,} tracks")
    for life in named:
        rows = life.rows
        ax.plot(rows["a"] * scales.a, rows["mass"] * scales.mass, color=life.color, linewidth=1.4, label=life.name)
    if not as_one and (kinds := _kinds_of(planets)):
        for kind, which in kinds.items():
            if which.any():
                _draw_planets(
                    ax, planets[which], len(planets), scales, color=_KINDS[kind][0], marker=_KINDS[kind][1], label=kind
                )
    else:
        shade = _style.BLACK if color is None else color
        parts += _draw_planets(
            ax, planets, len(planets), scales, color=shade, marker=_style.nth_marker(nth), label=label
        )
    if as_one and color is None:
        _legend.choose_color(parts, nth)
    ax.autoscale_view()
    _frame.plain_log_ticks(ax.xaxis, ax.yaxis)
    _legend.update(ax, crowded_place="upper right")
    return ax
