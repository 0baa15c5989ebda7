"""The three methods over planet mass and Stokes number, on a circular orbit."""

import numpy as np

from .._base._progress import progress_bar
from ..plot import _style
from . import output
from .common import Job, Point, Quote, fit, planet

#: Earth masses: the paper's number of pebbles.
_PEBBLES = {0.001: 30_000, 0.1: 3000, 10.0: 300}
_STOKES = [10 ** (half_decade / 2) for half_decade in range(-6, 3)]
# method: colour, marker, its size
_LOOKS = {"local": (_style.PURPLE, "s", 10), "direct": (_style.BLUE, "^", 8), "hybrid": (_style.ORANGE, "o", 4)}
#: "direct" costs 1/St² a pebble. It gets fewer pebbles below the first, and needs --full below the second.
_COSTLY, _SLOW = 0.05, 0.01
_FEWEST = 60
#: Stokes number: how many times faster the paper's "hybrid" is than its "direct", at 0.1 Earth masses.
_SPEED_UPS = {0.01: 40, 0.001: 200}

#: By mass, Stokes number and method.
Points = dict[tuple[float, float, str], Point]


def _pebbles(mass: float, stokes: float, method: str) -> float | None:
    if method == "direct":
        return max(_FEWEST, _PEBBLES[mass] * min(1, stokes / _COSTLY))
    return _PEBBLES[mass] if method == "hybrid" else None


def reproduce(job: Job) -> list[Quote]:
    cases = [
        (mass, stokes, method)
        for mass in _PEBBLES
        for stokes in _STOKES
        for method in _LOOKS
        if job.full or method != "direct" or stokes >= _SLOW
    ]
    points: Points = {}
    with progress_bar(len(cases), "points") as advance:
        for case in cases:
            mass, stokes, method = case
            points[case] = job.measure(planet(mass=mass, stokes=stokes, method=method), _pebbles(*case))
            advance(1)
    output.write_table(job.folder / "methods.csv", ({"mass_earth": case[0]} | points[case].row() for case in cases))
    _draw(job, points)
    return _quotes(points)


def _quotes(points: Points) -> list[Quote]:
    trapped = points[10.0, 10.0, "direct"].result
    note = f"{trapped.undecided} of {trapped.n} pebbles are trapped in resonance"
    quotes = [Quote("10 Earth masses, St = 10: efficiency", 0, trapped.value, trapped.error, note=note)]
    for stokes, speed_up in _SPEED_UPS.items():
        if direct := points.get((0.1, stokes, "direct")):
            hybrid = points[0.1, stokes, "hybrid"]
            ratio = (direct.seconds / direct.result.n) / (hybrid.seconds / hybrid.result.n)
            quotes.append(Quote(f"speed of hybrid over direct, St = {stokes:g}", speed_up, ratio, note="a timing"))
    return quotes


def _draw(job: Job, points: Points) -> None:
    figure = output.new_figure(7, 5.5)
    ax = figure.subplots()
    ax.set(xscale="log", yscale="log", xlabel="Stokes number", ylabel="efficiency ε", ylim=(1e-4, 6))
    grid = np.geomspace(_STOKES[0], 0.999, 100)
    for mass in _PEBBLES:
        ax.plot(grid, fit(planet(mass=mass), stokes=grid), color=_style.BLACK, linewidth=1, label="fit")
        ax.text(_STOKES[0], fit(planet(mass=mass, stokes=0.03)), f"{mass:g} Earth masses", va="top")
    for (mass, stokes, method), point in points.items():
        (color, marker, size), result = _LOOKS[method], point.result
        if result.hits:
            fill = color if method == "hybrid" else "none"
            ax.errorbar(
                stokes, result.value, result.error, fmt=marker, color=color, markersize=size, mfc=fill, label=method
            )
        elif result.undecided and method == "hybrid":
            down = {"arrowstyle": "->"}
            label = f"{mass:g} Earth masses:\ntrapped, no hits"
            ax.annotate(label, (stokes, 1e-4), (0.9 * stokes, 1.7e-4), arrowprops=down, ha="right", fontsize="small")
    ax.axvline(1, color=_style.GREY, linestyle="--", linewidth=1, label="the fit's limit")
    handles, labels = ax.get_legend_handles_labels()
    unique = dict(zip(labels, handles, strict=True))
    ax.legend(unique.values(), unique.keys(), loc="lower left")
    output.write_figure(job.folder / "methods.png", figure)
