"""Which cases are measured, and with how many pebbles."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.stats import qmc

from rebound_pebbles import formula
from rebound_pebbles._measuring._experiment import FIT_INPUTS, Experiment

from .tables import read

Case = dict[str, Any]

#: The kinds of case take turns in these shares, so that any first part of a list is a fair sample.
TURNS = ("circular", "eccentric", "3d", "eccentric", "3d")
TRAINING_DRAWS, CORNER_DRAWS, HELD_OUT_DRAWS = 7000, 723, 600
_TO_CORNERS = 1.6
#: Cheap cases are measured until about this many pebbles have hit, and costly ones for about this many seconds.
_HITS = {"circular": 150, "eccentric": 1500, "3d": 1000}
_SECONDS = {"circular": 0.15, "eccentric": 0.22, "3d": 0.4}
_SURVEY_SECONDS, _ROUGH_SECONDS, _HELD_OUT_SECONDS = 0.2, 1.0, 8.0
#: A margin below 0.001, for the survey's noise.
_BRIGHT = 7e-4
_DIRECT_CASES, _DIRECT_SECONDS = 15, 3.0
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
    """A rough model of the cost. A clock would make the design depend on the machine."""
    if experiment.stokes > 0.1:
        start, rate = (15, 0.8) if experiment.alpha else (4, 0.25)
    else:
        start, rate = 2, 0.003 + 0.08 * bool(experiment.alpha) + min(0.2 * (experiment.e + experiment.inc), 0.04)
    return 1e-6 * (start + rate * experiment.drift_time)


def _stretched(shares: np.ndarray, factor: float) -> np.ndarray:
    """Moves some of the points onto the faces of the range."""
    return np.clip(factor * shares - (factor - 1) / 2, 0, 1)


def _quasi_random(draws: int, stretch: float, start: int, fewest: int) -> Iterator[Case]:
    """A Sobol sequence for each kind. Many rough points fix a smooth function better than a few precise ones."""
    points = _stretched(qmc.Sobol(_DIMENSIONS, scramble=False).random_base2(15), stretch)
    sequences = {kind: iter(points[start + 4096 * i + 1 :]) for i, kind in enumerate(dict.fromkeys(TURNS))}
    for index in range(draws):
        kind = TURNS[index % len(TURNS)]
        experiment = Experiment(**(case := _inputs(kind, next(sequences[kind]))))
        expected = experiment.fit() + 1e-12
        seconds = _SECONDS[kind] * np.clip(expected / 1e-3, 0.1, 1)
        n = min(_HITS[kind] / expected, seconds / _seconds_a_pebble(experiment))
        n = max(n, min(400, 4 * n), fewest)
        if n * expected > 1 and n > 32:
            yield case | {"n": math.ceil(n), "seed": start + index}


def training() -> Iterator[Case]:
    return _quasi_random(TRAINING_DRAWS, 1.06, start=0, fewest=0)


def corners() -> Iterator[Case]:
    """More training cases, most of them on a face or an edge of the range, where a fit strays first."""
    return _quasi_random(CORNER_DRAWS, _TO_CORNERS, start=2**14, fewest=60)


def _random_cases() -> Iterator[tuple[str, Case, Experiment]]:
    random = np.random.default_rng(2018)
    for index in range(HELD_OUT_DRAWS):
        kind = TURNS[index % len(TURNS)]
        case = _inputs(kind, _stretched(random.random(_DIMENSIONS), _TO_CORNERS if is_corner(index) else 1))
        yield kind, case, Experiment(**case)


def is_corner(seed: Any) -> Any:
    """Whether a held-out case is among the quarter that were drawn as `corners` are."""
    return seed % 4 == 3


def survey() -> Iterator[Case]:
    """A rough look at random cases, so that no fit decides which of them are bright enough to be held out."""
    for index, (_, case, experiment) in enumerate(_random_cases()):
        n = min(8000, 50 / (experiment.fit() + 1e-12), _SURVEY_SECONDS / _seconds_a_pebble(experiment))
        yield case | {"n": max(math.ceil(n), 30), "seed": 10**6 + index}


def held_out() -> Iterator[Case]:
    """The survey's bright cases, afresh and to 2% or better. Those too costly for that are measured roughly."""
    for index, ((kind, case, experiment), row) in enumerate(zip(_random_cases(), read("survey"), strict=True)):
        if (rough := row["hits"] / row["n"]) < _BRIGHT:
            continue
        pebbles_a_second = 1 / _seconds_a_pebble(experiment)
        seconds = (100 if kind == "circular" else 2500 * (1 - rough)) / rough / pebbles_a_second
        allowed = 2 * _HELD_OUT_SECONDS if seconds < _HELD_OUT_SECONDS else _ROUGH_SECONDS
        precision = 0.005 if kind == "circular" else 0.01 if seconds < _HELD_OUT_SECONDS / 30 else 0.02
        yield case | {"n": math.ceil(allowed * pebbles_a_second), "precision": precision, "seed": 2 * 10**6 + index}


def direct() -> Iterator[Case]:
    """The first precise training cases that use the strong coupling approximation, and are affordable without it."""
    counts = dict.fromkeys(TURNS, 0)
    for case in training():
        kind = TURNS[case["seed"] % len(TURNS)]
        experiment = Experiment(**{name: case[name] for name in FIT_INPUTS})
        seconds = case["n"] * 1e-6 * experiment.drift_time * 0.035 / experiment.stokes
        precise = case["n"] * experiment.fit() > _HITS[kind] / 2
        if experiment.stokes <= 0.1 and precise and seconds < _DIRECT_SECONDS and counts[kind] < _DIRECT_CASES:
            counts[kind] += 1
            yield case | {"method": "direct"}
        if min(counts.values()) == _DIRECT_CASES:
            return


def large_stokes() -> Iterator[Case]:
    """For the comparison with Huang & Ormel's fit."""
    for q, eta in (3e-7, 1e-3), (3e-6, 1e-3), (3e-6, 3e-3), (3e-5, 3e-3):
        planet = {"q": q, "eta": eta, "radius_ratio": float(f"{0.005 * (q / 3) ** (1 / 3):.3g}")}
        for stokes in 1, 2, 3, 5, 10, 15, 20, 30, 50, 70, 100, 150, 200, 300, 500:
            if stokes > 2e5 * eta:
                break
            case = planet | {"stokes": stokes, "seed": 0}
            if formula.efficiency_large_stokes(**planet, stokes=stokes) > 0:
                yield case | {"n": 8000 if stokes <= 5 else 2000 if stokes <= 20 else 400}
            else:
                # A pebble that is held in a resonance costs ten drift times.
                yield case | {"n": 48}
                break


#: Each table's cases, in the order in which they must be measured.
TABLES = {cases.__name__: cases for cases in (training, corners, survey, held_out, direct, large_stokes)}
