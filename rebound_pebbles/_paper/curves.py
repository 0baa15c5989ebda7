"""Efficiency over eccentricity: the default run, and the nine runs of the parameter study."""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .. import plot
from .._base._progress import progress_bar
from ..plot import _style
from . import output
from .common import Job, Point, Quote, fit_inputs, planet

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class _Run(NamedTuple):
    """What differs from the default run, the paper's number of pebbles, and what the paper found."""

    change: dict[str, float]
    n: int
    circular: float
    peak: float
    peak_e: float | None


_RUNS = {
    1: _Run({}, 45**2, 0.05, 0.18, 0.03),
    2: _Run({"mass": 1}, 25**2, 0.22, 0.59, 0.05),
    3: _Run({"mass": 0.01}, 80**2, 0.013, 0.04, 0.01),
    4: _Run({"star_mass": 3}, 64**2, 0.026, 0.09, 0.03),
    5: _Run({"star_mass": 0.3}, 32**2, 0.1, 0.34, 0.04),
    6: _Run({"headwind": 15}, 32**2, 0.10, 0.33, None),
    7: _Run({"headwind": 60}, 64**2, 0.03, 0.08, None),
    8: _Run({"stokes": 0.001}, 25**2, 0.13, 0.60, 0.06),
    9: _Run({"stokes": 0.1}, 80**2, 0.02, 0.04, 0.01),
}
_LABELS = {
    "mass": "planet {:g} M⊕",
    "star_mass": "star {:g} M☉",
    "headwind": "headwind {:g} m/s",
    "stokes": "St = {:g}",
}
_GRID = np.geomspace(6e-5, 0.2, 18).tolist()
#: The default run's efficiency is also quoted on its falling side.
_FALLING_E, _FALLING = 0.1, 0.07
#: The points around the peak are measured again with more pebbles, since its place is sensitive to noise.
_MORE_AT_PEAK = 3

#: By eccentricity.
Curve = dict[float, Point]


def _pebbles(run: _Run, e: float) -> float:
    """A pebble's cost grows as e², so the highest eccentricities get fewer, unless the paper quotes them."""
    return run.n * (3 if e < 0.06 or e == _FALLING_E else 1 if e < _FALLING_E else 0.5)


def _around_peak(curve: Curve) -> list[float]:
    """The highest point of the grid, short of where ballistic hits raise the curve again, and its neighbours."""
    top = 1 + int(np.argmax([curve[e].result.value for e in _GRID[1:] if e < _FALLING_E]))
    return _GRID[top - 1 : top + 2]


def peak_of(eccentricities: list[float], values: list[float]) -> tuple[float, float]:
    """The place and height of the top of a parabola in log e through three points, or else the highest of them."""
    parabola = np.polyfit(np.log(eccentricities), values, 2)
    if values[1] > max(values[0], values[2]):
        top = -parabola[1] / (2 * parabola[0])
        return math.exp(top), float(np.polyval(parabola, top))
    return eccentricities[int(np.argmax(values))], max(values)


def _measure(job: Job, numbers: list[int]) -> dict[int, Curve]:
    curves: dict[int, Curve] = {}
    with progress_bar(len(numbers) * (len(_GRID) + 4) + 1, "points") as advance:
        for number in numbers:
            run, curve = _RUNS[number], curves.setdefault(number, {})
            for e in [0.0, *_GRID, *[_FALLING_E] * (number == 1)]:
                curve[e] = job.measure(planet(**run.change, e=e), _pebbles(run, e))
                advance(1)
            for e in _around_peak(curve):
                curve[e] = job.measure(planet(**run.change, e=e), _MORE_AT_PEAK * _pebbles(run, e))
                advance(1)
    return curves


def _label(run: _Run) -> str:
    return next((_LABELS[name].format(value) for name, value in run.change.items()), "default")


def _quotes(number: int, curve: Curve) -> list[Quote]:
    run, three = _RUNS[number], _around_peak(curve)
    name = f"run {number} ({_label(run)})"
    place, height = peak_of(three, [curve[e].result.value for e in three])

    def efficiency(what: str, paper: float, ours: float, e: float) -> Quote:
        return Quote(f"{name}: {what}", paper, ours, curve[e].result.error, math.sqrt(paper / run.n))

    circular = curve[0].result.value
    quotes = [efficiency("circular", run.circular, circular, 0), efficiency("peak", run.peak, height, three[1])]
    if run.peak_e:
        quotes.append(Quote(f"{name}: e at the peak", run.peak_e, place))
    if number == 1:
        quotes.append(efficiency(f"e = {_FALLING_E}", _FALLING, curve[_FALLING_E].result.value, _FALLING_E))
        if circular:
            quotes.append(Quote(f"{name}: peak over circular", 4, height / circular))
    return quotes


def _draw(ax: "Axes", curve: Curve, label: str | None, color: str) -> None:
    inputs = fit_inputs(curve[0].experiment)
    plot.efficiency_curve(_GRID, [curve[e].result for e in _GRID], fit=inputs, label=label, color=color, ax=ax)


def reproduce(job: Job) -> list[Quote]:
    curves = _measure(job, list(_RUNS))
    rows = ({"run": number} | curve[e].row() for number, curve in curves.items() for e in sorted(curve))
    output.write_table(job.folder / "eccentricity.csv", rows)

    figure = output.new_figure(6, 4.2)
    _draw(figure.subplots(), curves[1], None, _style.BLACK)
    figure.suptitle("0.1 Earth masses, η = 0.001, St = 0.01")
    output.write_figure(job.folder / "eccentricity.png", figure)

    figure = output.new_figure(10, 7.5)
    for ax, varied in zip(figure.subplots(2, 2).flat, _LABELS, strict=True):
        numbers = [1, *(number for number, run in _RUNS.items() if varied in run.change)]
        for number, color in zip(numbers, (_style.BLACK, _style.VERMILION, _style.BLUE), strict=True):
            _draw(ax, curves[number], _label(_RUNS[number]), color)
    figure.suptitle("Points are measured; lines are the fit")
    output.write_figure(job.folder / "parameters.png", figure)
    return [quote for number, curve in curves.items() for quote in _quotes(number, curve)]
