"""What every picture starts from: its axes, and the units on them."""

from typing import TYPE_CHECKING

from .._base import _units
from .._plugin._pebbles import Pebbles

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

# quantity: its name, dimension, unit in SI, and the unit's name
_SHOWN = {
    "time": ("time", _units.TIME, _units.YEAR, "yr"),
    "mass": ("mass", _units.MASS, _units.EARTH_MASS, "Earth masses"),
    "a": ("semi-major axis", _units.LENGTH, _units.AU, "au"),
}


class Scales:
    """Factors from a simulation's units to years, Earth masses and au. They are 1 if it has none."""

    def __init__(self, units: _units.Units) -> None:
        self._physical = units.in_si is not None
        self.time, self.mass, self.a = (
            units.scale(name, dimension) / size if self._physical else 1.0
            for name, dimension, size, _ in _SHOWN.values()
        )

    def unit(self, quantity: str) -> str:
        return f" ({_SHOWN[quantity][3] if self._physical else 'simulation units'})"

    def label(self, quantity: str) -> str:
        return _SHOWN[quantity][0] + self.unit(quantity)


def axes(ax: "Axes | None") -> "Axes":
    from matplotlib.axes import Axes

    if ax is None:
        from matplotlib import pyplot

        return pyplot.subplots(layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be one set of Matplotlib axes, not {ax!r:.60}")
    return ax


def check_pebbles(pebbles: object) -> None:
    if not isinstance(pebbles, Pebbles):
        raise TypeError(f"pebbles must be what rebound_pebbles.attach returns, not {pebbles!r:.60}")


def plain_log_ticks(*axes: "Axis") -> None:
    from ._ticks import label_plainly

    label_plainly(*axes)
