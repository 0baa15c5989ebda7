"""Colours and legends that stay readable, however many curves one set of axes comes to hold."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import numpy as np

from . import _style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Each colour solid, and then dashed or with another marker.
MOST_NAMED = 2 * len(_style.COLORS)
_NAMED_OF_MANY = 5
#: Searching more points than this for the legend's best place is slow, and Matplotlib warns of it.
_MOST_POINTS_TO_AVOID = 5000
#: The artists whose colour we chose, and which curve of their axes each belongs to.
_chosen: "WeakKeyDictionary[Any, int]" = WeakKeyDictionary()


def choose_color(artists: Iterable[Any], nth: int, *, dashes: bool = False) -> None:
    """Gives the parts of the nth curve a colour, which `update` may change."""
    for artist in artists:
        _chosen[artist] = nth
        artist.set_color(_style.nth_color(nth))
        if dashes and len(_style.COLORS) <= nth < MOST_NAMED:
            artist.set_linestyle("--")


def next_curve(ax: "Axes") -> int:
    return 1 + max((_chosen.get(artist, -1) for artist in ax.get_children()), default=-1)


def _recolor_in_order(ax: "Axes") -> None:
    from matplotlib import colormaps

    if (count := next_curve(ax)) <= MOST_NAMED:
        return
    colors = [tuple(row) for row in colormaps["viridis"](np.linspace(0, 0.9, count)).tolist()]
    for artist in (each for each in ax.get_children() if each in _chosen):
        line: Any = artist
        line.set_color(colors[_chosen[line]])
        if line.get_linestyle() == "--":
            line.set_linestyle("-")


def _first_part(handle: Any) -> Any:
    return handle[0] if isinstance(handle, tuple) else handle


def _color_of(handle: Any) -> str:
    return str(getattr(_first_part(handle), "get_color", lambda: id(handle))())


def _thinned(entries: list[tuple[Any, str]]) -> list[tuple[Any, str]]:
    """A few of each large family: the curves along our scale, or those of one colour. Lone ones stay."""
    families: dict[str, list[int]] = {}
    for place, (handle, _) in enumerate(entries):
        families.setdefault("" if _first_part(handle) in _chosen else _color_of(handle), []).append(place)
    kept = sorted(place for places in families.values() for place in _spread(places, _NAMED_OF_MANY))
    return [entries[place] for place in (kept if len(kept) <= MOST_NAMED else _spread(kept, _NAMED_OF_MANY))]


def _spread(items: list[int], count: int) -> list[int]:
    return [items[i] for i in np.linspace(0, len(items) - 1, min(count, len(items))).round().astype(int)]


def _points_in(collection: Any) -> int:
    is_mesh = hasattr(collection, "get_coordinates")  # whose paths would be made just to be counted
    return _MOST_POINTS_TO_AVOID if is_mesh else sum(map(len, collection.get_paths()))


def update(ax: "Axes", *, crowded_place: Any = "upper left") -> None:
    """Draws the legend again. `crowded_place` is its place among so many points that none is searched for."""
    _recolor_in_order(ax)
    handles, labels = ax.get_legend_handles_labels()
    distinct = {(label, _color_of(handle)): (handle, label) for handle, label in zip(handles, labels, strict=True)}
    entries = shown = list(distinct.values())
    if len(entries) > MOST_NAMED:
        shown = _thinned(entries)
    if not shown:
        return
    points = sum(np.size(line.get_xdata()) for line in ax.lines) + sum(map(_points_in, ax.collections))
    long = len(shown) > len(_style.COLORS)
    ax.legend(
        [handle for handle, _ in shown],
        [label for _, label in shown],
        loc="best" if points < _MOST_POINTS_TO_AVOID else crowded_place,
        ncols=2 if long else 1,
        fontsize="small" if len(shown) > 4 else None,
        title=f"{len(shown)} of {len(entries)}" if len(shown) < len(entries) else None,
        title_fontsize="small",
    )
