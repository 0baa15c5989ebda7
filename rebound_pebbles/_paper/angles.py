"""Where on its orbit an eccentric planet catches pebbles."""

import dataclasses
import math
from typing import TYPE_CHECKING

import numpy as np

from .. import formula
from .._base._progress import progress_bar
from .._base._results import counting_error
from .._measuring._experiment import Experiment, Progress
from ..plot import _style
from . import output
from .common import Job, Quote, planet

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Eccentricity: what the paper sees at aphelion.
_CASES = {0.007: "fewest", 0.03: "most"}
_PEBBLES = 300**2
_BATCH = 30_000
_EDGES = np.linspace(0, 360, 19)


def experiment_at(e: float) -> Experiment:
    """The planet is shrunk tenfold, so that nearly all its hits are by settling."""
    experiment = planet(mass=0.01, headwind=60, e=e)
    return dataclasses.replace(experiment, radius_ratio=experiment.radius_ratio / 10)


def anomalies_of_hits(experiment: Experiment, n: int, job: Job, progress: Progress | None = None) -> np.ndarray:
    """The planet's true anomaly at each hit, in degrees, for `n` pebbles at random phases."""
    random, found = np.random.default_rng(job.seed), []
    for start in range(0, n, _BATCH):
        phase, anomaly = random.random((2, min(_BATCH, n - start)))
        pebbles = experiment.start(phase, anomaly, pericentre=0, seed=job.seed, threads=job.threads)
        experiment.finish(pebbles, progress)
        events = pebbles.events
        found.append(events["true_anomaly"][events["fate"] == "accreted"])
    return np.degrees(np.concatenate(found))


def relative_speed(experiment: Experiment, degrees: np.ndarray) -> np.ndarray:
    """Between the planet and undisturbed pebbles at its place, over the Kepler speed at its semi-major axis."""
    e, angle = experiment.e, np.radians(degrees)
    planets = (e * np.sin(angle) + 1j * (1 + e * np.cos(angle))) / math.sqrt(1 - e**2)
    kepler = np.sqrt((1 + e * np.cos(angle)) / (1 - e**2))
    pebbles = kepler * (-experiment.drift_speed + 1j * (1 - experiment.eta / (1 + experiment.stokes**2)))
    return np.abs(planets - pebbles)


def _draw(ax: "Axes", experiment: Experiment, counts: np.ndarray) -> None:
    ax.stairs(counts, _EDGES, fill=True, color=_style.SKY, label="hits")
    ax.set(xlabel="true anomaly (degrees; aphelion at 180)", ylabel="pebbles caught", title=f"e = {experiment.e:g}")
    ax.set(xlim=(0, 360), xticks=range(0, 361, 90), ylim=(0, 1.4 * max(counts.max(), 1)))
    right, degrees = ax.twinx(), np.linspace(0, 360, 181)
    speed = relative_speed(experiment, degrees)
    transition = formula.transition_velocity(q=experiment.q, stokes=experiment.stokes)
    right.plot(degrees, speed, color=_style.BLUE, label="relative speed")
    right.axhline(transition, color=_style.BLACK, linestyle="--", label="v*, where settling fails")
    right.set(ylabel="speed / Kepler speed", ylim=(0, 1.4 * max(speed.max(), transition)))
    right.legend(handles=[*ax.patches, *right.lines], loc="upper center", ncols=3, fontsize="small", columnspacing=1)


def reproduce(job: Job) -> list[Quote]:
    n, rows, quotes = job.pebbles(_PEBBLES), [], []
    figure = output.new_figure(11, 4)
    with progress_bar(len(_CASES) * n, "pebbles") as advance:
        for ax, (e, seen) in zip(figure.subplots(1, 2), _CASES.items(), strict=True):
            experiment = experiment_at(e)
            angles = anomalies_of_hits(experiment, n, job, advance)
            counts = np.histogram(angles, _EDGES)[0]
            _draw(ax, experiment, counts)
            speeds = relative_speed(experiment, (_EDGES[:-1] + _EDGES[1:]) / 2)
            rows += [
                {"e": e, "from_degrees": low, "to_degrees": high, "hits": hits, "n": n, "relative_speed": speed}
                for low, high, hits, speed in zip(_EDGES, _EDGES[1:], counts, speeds, strict=False)
            ]
            near = int(np.count_nonzero(np.abs(angles - 180) < 45))
            what = f"e = {e:g}: share of hits within 45° of aphelion"
            note = f"0.25 if even; the paper finds {seen} there"
            quotes.append(Quote(what, None, near / max(len(angles), 1), counting_error(near, len(angles)), note=note))
    output.write_table(job.folder / "angles.csv", rows)
    output.write_figure(job.folder / "angles.png", figure)
    return quotes
