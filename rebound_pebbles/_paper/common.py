"""What the parts of the paper share: the job, a planet in its disk, and a quoted number."""

import dataclasses
import math
import time
from pathlib import Path
from typing import Any

import numpy as np

from .._base import _astronomy
from .._base._results import Efficiency
from .._measuring._experiment import FIT_INPUTS, Experiment, predict
from .._measuring._measure import measure_efficiency

_DEFAULTS = _astronomy.DEFAULTS


@dataclasses.dataclass(frozen=True)
class Quote:
    """A number that the paper gives, and ours. The errors are one sigma, where they are known."""

    what: str
    paper: float | None
    ours: float
    error: float | None = None
    paper_error: float | None = None
    note: str = ""


def with_error(value: float | None, error: float | None) -> str:
    """To three figures, and the error to one."""
    if value is None:
        return ""
    digits = np.format_float_positional(value, 3, fractional=False, trim="-")
    return f"{digits} ± {np.format_float_positional(error, 1, fractional=False, trim='-')}" if error else digits


def gap(value: float, reference: float | None) -> str:
    return f"{round(100 * (value / reference - 1)):+}%" if reference else ""


@dataclasses.dataclass(frozen=True)
class Point:
    """One measurement. `seconds` is its processor time."""

    experiment: Experiment
    result: Efficiency
    seconds: float

    def row(self) -> dict[str, Any]:
        experiment = self.experiment
        inputs = {name: getattr(experiment, name) for name in ("q", "eta", "stokes", "radius_ratio", "e", "method")}
        fit = experiment.fit() if experiment.stokes < 1 else None
        return inputs | dataclasses.asdict(self.result) | {"fit": fit, "cpu_seconds": round(self.seconds, 3)}


@dataclasses.dataclass(frozen=True, kw_only=True)
class Job:
    """`effort` multiplies every number of pebbles, and `full` adds the slowest points."""

    folder: Path
    effort: float = 1.0
    full: bool = False
    threads: int | None = None
    seed: int = 0

    def pebbles(self, n: float) -> int:
        return math.ceil(n * self.effort)

    def measure(self, experiment: Experiment, n: float | None) -> Point:
        start = time.process_time()
        result = measure_efficiency(
            **dataclasses.asdict(experiment),
            n=None if n is None else self.pebbles(n),
            threads=self.threads,
            seed=self.seed,
        )
        return Point(experiment, result, time.process_time() - start)


def planet(
    *,
    mass: float = _DEFAULTS["mass"],
    star_mass: float = _DEFAULTS["star_mass"],
    headwind: float = _DEFAULTS["headwind"],
    stokes: float = _DEFAULTS["stokes"],
    **others: Any,
) -> Experiment:
    """From Earth masses, solar masses and m/s. The paper takes 30 m/s as η = 0.001, whatever the star's mass."""
    return Experiment(
        q=_astronomy.mass_ratio(mass, star_mass),
        eta=headwind / 30_000,
        stokes=stokes,
        radius_ratio=_astronomy.radius_ratio(mass, _DEFAULTS["density"], _DEFAULTS["a"]),
        launch="ring",
        **others,
    )


def fit_inputs(experiment: Experiment) -> dict[str, Any]:
    return {name: getattr(experiment, name) for name in FIT_INPUTS}


def fit(experiment: Experiment, **changes: Any) -> Any:
    """The fit, with some inputs replaced by arrays."""
    return predict(**fit_inputs(experiment) | changes)
