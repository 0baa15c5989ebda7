"""Plain numbers on a logarithmic axis, however little or much it spans. Importing this loads Matplotlib."""

from typing import Any

from matplotlib.axis import Axis
from matplotlib.ticker import Locator, LogLocator, MaxNLocator, NullFormatter


class _PlainLocator(LogLocator):
    def tick_values(self, vmin: float, vmax: float) -> Any:
        low, high = sorted((vmin, vmax))
        locator: Locator = LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,), numticks=9)
        if high < 5 * low:
            locator = MaxNLocator(6, steps=[1, 2, 5, 10])
        return [tick for tick in locator.tick_values(low, high) if tick > 0]


def label_plainly(*axes: Axis) -> None:
    for axis in axes:
        axis.set_major_locator(_PlainLocator())
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(NullFormatter())
