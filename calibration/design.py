"""Which cases are measured, and with how many pebbles."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.stats import qmc

from rebound_pebbles._measuring._experiment import FIT_INPUTS, Experiment

Case = dict[str, Any]

#: The kinds of case take turns in these shares, so that any first part of a list is a fair sample.
TURNS = ("circular", "eccentric", "3d", "eccentric", "3d")
TRAINING_CASES, HELD_OUT_DRAWS = 15_000, 900
#: Cheap cases are measured until about this many pebbles have hit, and costly ones for about this many seconds.
_HITS = {"circular": 150, "eccentric": 2500, "3d": 1500}
_SECONDS, _HELD_OUT_SECONDS = 0.4, 15.0
_DIRECT_CASES, _DIRECT_SECONDS = 20, 6.0
_DIMENSIONS = 8


def _logarithmic(share: float, low: float, high: float, zeros: float = 0) -> float:
    """Evenly in the logarithm, except for a part `zeros` that is 0."""
    return 0.0 if share < zeros else float(f"{low * (high / low) ** ((share - zeros) / (1 - zeros)):.3g}")


def _inputs(kind: str, shares: np.ndarray) -> Case:
    q = _logarithmic(shares[0], 1e-9, 1e-4)
    # The planet's radius over its Hill radius, which is 0.005 for rock at 1 au from the Sun.
    filling = _logarithmic(shares[3], 1e-4, 0.08, zeros=0.04)
    case = {
        "q": q,
        "eta": _logarithmic(shares[1], 5e-4, 1e-2),
        "stokes": _logarithmic(shares[2], 1e-3, 1),
        "radius_ratio": float(f"{filling * (q / 3) ** (1 / 3):.3g}"),
        "e": 0.0 if kind == "circular" else _logarithmic(shares[4], 3e-4, 0.3, zeros=0.35 * (kind == "3d")),
        "inc": 0.0,
        "alpha": 0.0,
        "aspect": None,
    }
    if kind == "3d":
        case["inc"] = _logarithmic(shares[5], 1e-4, 0.05, zeros=0.35)
        case["alpha"] = _logarithmic(shares[6], 1e-6, 1e-2, zeros=0.2 * bool(case["inc"]))
        case["aspect"] = _logarithmic(shares[7], 0.02, 0.1) if case["alpha"] else None
    return case


def _seconds_a_pebble(experiment: Experiment) -> float:
    """A rough model of the cost."""
    resolved = 0.17 * (experiment.stokes > 0.1)
    each_time = resolved + 0.17 * bool(experiment.alpha) + 0.002 + min(0.2 * experiment.e + 0.1 * experiment.inc, 0.05)
    return 1e-6 * (2 + each_time * experiment.drift_time)


def training() -> Iterator[Case]:
    """A Sobol sequence for each kind. Many rough points fix a smooth function better than a few precise ones."""
    points = qmc.Sobol(_DIMENSIONS, scramble=False).random_base2(13)[1:]
    # The stretch puts some points on the faces of the range.
    sequences = {kind: iter(np.clip(1.04 * points - 0.02, 0, 1)) for kind in TURNS}
    for index in range(TRAINING_CASES):
        kind = TURNS[index % len(TURNS)]
        experiment = Experiment(**(case := _inputs(kind, next(sequences[kind]))))
        expected = experiment.fit()
        seconds = _SECONDS * min(1, max(0.1, expected / 5e-4))
        n = min(_HITS[kind] / (expected + 1e-12), seconds / _seconds_a_pebble(experiment))
        if n * expected > 1 and n > 16:
            yield case | {"n": math.ceil(max(n, min(600, 4 * n))), "seed": index}


def held_out() -> Iterator[Case]:
    """Random points, each to 2% or better. Those that would be too faint or too costly are left out."""
    random = np.random.default_rng(2018)
    for index in range(HELD_OUT_DRAWS):
        kind = TURNS[index % len(TURNS)]
        experiment = Experiment(**(case := _inputs(kind, random.random(_DIMENSIONS))))
        expected, affordable = experiment.fit(), _HELD_OUT_SECONDS / _seconds_a_pebble(experiment)
        needed = (100 if kind == "circular" else 2500 * (1 - expected)) / (expected + 1e-12)
        if expected > 4e-4 and needed < affordable:
            precision = 0.005 if kind == "circular" else 0.02 if needed > affordable / 30 else 0.01
            yield case | {"n": math.ceil(3 * affordable), "precision": precision, "seed": 10**6 + index}


def direct() -> Iterator[Case]:
    """The first training cases that use the strong coupling approximation and are affordable without it."""
    counts = dict.fromkeys(TURNS, 0)
    for case in training():
        kind = TURNS[case["seed"] % len(TURNS)]
        experiment = Experiment(**{name: case[name] for name in FIT_INPUTS})
        n = math.ceil((60 if kind == "circular" else 1500) / experiment.fit())
        seconds = n * 1e-6 * experiment.drift_time * 0.035 / experiment.stokes
        if experiment.stokes <= 0.1 and seconds < _DIRECT_SECONDS and counts[kind] < _DIRECT_CASES:
            counts[kind] += 1
            yield case | {"n": n, "method": "direct", "seed": 2 * 10**6 + case["seed"]}
        if min(counts.values()) == _DIRECT_CASES:
            return


def large_stokes() -> Iterator[Case]:
    """For the comparison with Huang & Ormel's fit."""
    for q, eta in (3e-7, 1e-3), (3e-6, 1e-3), (3e-6, 3e-3), (3e-5, 3e-3):
        planet = {"q": q, "eta": eta, "radius_ratio": float(f"{0.005 * (q / 3) ** (1 / 3):.3g}"), "seed": 0}
        for stokes in 1, 2, 3, 5, 10, 15, 20, 30, 50, 70, 100, 150, 200, 300, 500:
            if stokes <= 2e5 * eta:
                yield planet | {"stokes": stokes, "n": 8000 if stokes <= 5 else 2000 if stokes <= 20 else 400}
