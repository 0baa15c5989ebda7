"""Where a measurement launches its pebbles, and what its error is.

Each stage is a stratified sample: rows over the planet's mean anomaly, cells over the pebble's phase, and one
pebble at random in each cell. That is unbiased, never worse than random draws, and far better where hits lie
in patches wider than a cell. docs/measuring.md has the reasoning.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .._base._results import Efficiency, counting_error
from .._native._library import FATES
from ._experiment import Experiment, Progress

#: Hits lie in strips that run nearly along the anomaly, so cells are this much longer that way.
_CELL_ASPECT = 30
#: The most pebbles in one simulation. IAS15 gives them all the step of the one closest to the planet.
_BATCH = {"hybrid": 2**17, "direct": 2**12, "ias15": 8}
_FEWEST_HITS = 10
_PILOT_CIRCULAR, _PILOT = 512, 2048
_LARGEST_GROWTH = 20
#: A stage's row is held in memory.
_LARGEST_STAGE = 10_000_000
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass
class Tally:
    """Totals over stages. `variance` is that of `hits`."""

    n: int = 0
    hits: int = 0
    undecided: int = 0
    variance: float = 0.0

    def add(self, other: "Tally") -> None:
        self.n += other.n
        self.hits += other.hits
        self.undecided += other.undecided
        self.variance += other.variance

    def efficiency(self) -> Efficiency:
        error = (
            math.sqrt(self.variance) / self.n
            if 0 < self.hits < self.n and self.variance > 0
            else counting_error(self.hits, self.n)
        )
        return Efficiency(self.hits / self.n, error, self.hits, self.n, self.undecided)


def _row_variance(hit: np.ndarray) -> float:
    """The variance of a row's hits, from how often pebbles one and two cells apart differ.

    Extrapolated to the mean distance within a cell, this gives 1/6 for each edge of a wide patch, and
    the binomial variance for scattered hits.
    """
    one, two = (np.count_nonzero(hit != np.roll(hit, shift)) / 2 for shift in (1, 2))
    return (5 * one - 2 * two) / 3


def _fly(experiment: Experiment, phase: np.ndarray, anomaly: np.ndarray, pericentre: float, run: "Run") -> np.ndarray:
    """Each pebble's fate, as an index into FATES."""
    fates = np.zeros(len(phase), np.int8)
    for start in range(0, len(phase), _BATCH[experiment.method]):
        batch = slice(start, start + _BATCH[experiment.method])
        seed = int(run.random.integers(2**63))
        pebbles = experiment.start(phase[batch], anomaly[batch], pericentre=pericentre, seed=seed, threads=run.threads)
        experiment.finish(pebbles, run.progress)
        events = pebbles._engine.records("events")
        fates[start + events["id"]] = events["fate"]
    return fates


@dataclass
class Run:
    random: np.random.Generator
    threads: int | None
    progress: Progress


def _groups_of_rows(experiment: Experiment, sizes: list[int]) -> Iterator[range]:
    """The rows that share a simulation. An orbit both eccentric and inclined needs many orientations."""
    count = 1 if experiment.e and experiment.inc else max(1, _BATCH["hybrid"] // sizes[0])
    return (range(first, min(first + count, len(sizes))) for first in range(0, len(sizes), count))


def _stage(experiment: Experiment, n: int, run: Run) -> Tally:
    n_rows = 1 if experiment.is_flat_circle else max(1, round(math.sqrt(n / _CELL_ASPECT)))
    sizes = [n // n_rows + (row < n % n_rows) for row in range(n_rows)]
    edges = np.cumsum([0, *sizes]) / n
    random, tally = run.random, Tally(n=n)
    orientation = random.random()
    for rows in _groups_of_rows(experiment, sizes):
        phase = np.concatenate(
            [(np.arange(sizes[r]) + random.random(sizes[r])) / sizes[r] + random.random() for r in rows]
        )
        anomaly = np.concatenate([random.uniform(edges[r], edges[r + 1], sizes[r]) for r in rows])
        pericentre = math.pi * ((orientation + rows[0] * _GOLDEN) % 1) if experiment.e and experiment.inc else 0.0
        fates = _fly(experiment, phase, anomaly * (not experiment.is_flat_circle), pericentre, run)
        hit = fates == FATES.index("accreted")
        tally.hits += int(hit.sum())
        tally.undecided += int((fates == FATES.index("alive")).sum())
        tally.variance += sum(map(_row_variance, np.split(hit, np.cumsum([sizes[r] for r in rows])[:-1])))
    return tally


def sample(experiment: Experiment, n: int, run: Run) -> Efficiency:
    """Exactly `n` pebbles."""
    total = Tally()
    while total.n < n:
        total.add(_stage(experiment, min(n - total.n, _LARGEST_STAGE), run))
    return total.efficiency()


def _next_stage(total: Tally, last: Tally, precision: float, edges_only: bool) -> int:
    if total.hits < _FEWEST_HITS:
        return 3 * total.n
    allowed = (precision * total.hits / total.n) ** 2  # the variance of the hits, over n²
    if edges_only:
        # Each stage's variance comes from the same few edges, however many pebbles it has.
        return max(math.ceil(1.05 * math.sqrt((total.variance + last.variance) / allowed)) - total.n, total.n // 4)
    slope = last.variance / last.n if last.n > total.n / 4 else total.variance / total.n
    spare = total.variance - slope * total.n
    needed = (slope + math.sqrt(max(0, slope**2 + 4 * allowed * spare))) / (2 * allowed) - total.n
    # A long way from the goal the forecast is rough, and overshooting wastes pebbles.
    return math.ceil(0.85 * needed if needed > total.n else max(needed, total.n / 100))


def sample_until(experiment: Experiment, precision: float, budget: int, hitless_budget: int, run: Run) -> Efficiency:
    """Adds stages until the relative error is `precision`, or until that is hopeless."""
    edges_only = experiment.is_flat_circle and not experiment.alpha
    total, n = Tally(), _PILOT_CIRCULAR if edges_only else _PILOT
    while True:
        total.add(last := _stage(experiment, min(n, budget - total.n, _LARGEST_STAGE), run))
        result = total.efficiency()
        reached = total.hits >= _FEWEST_HITS and result.error <= precision * result.value
        hopeless = total.hits == 0 and (total.undecided == total.n or total.n >= hitless_budget)
        if reached or hopeless or total.n >= budget:
            return result
        n = min(_next_stage(total, last, precision, edges_only), _LARGEST_GROWTH * total.n)
        if edges_only:
            # The error is then under one hit, so at a fixed n rounding would decide how often the bar covers.
            n = math.ceil(n * run.random.uniform(1, 1.15))
