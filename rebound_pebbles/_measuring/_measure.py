"""`measure_efficiency`."""

import warnings

import numpy as np

from .._base import _checks
from .._base._progress import progress_bar
from .._base._results import Efficiency
from . import _local, _sampling
from ._experiment import Experiment

#: For each method: the pebbles if neither n nor precision is given, and the most that precision may use.
_DEFAULT_N = {"hybrid": 10_000, "direct": 1000, "ias15": 64}
_BUDGET = {"hybrid": 20_000_000, "direct": 200_000, "ias15": 2000}
_HITLESS_SHARE = 100
PRECISION = _checks.Range(1e-6, _checks.FRACTION.high, "a relative error from 1e-6 to below 1, such as 0.01")
MOST_PEBBLES = 10**12


def measure_efficiency(
    *,
    q: float,
    eta: float,
    stokes: float,
    radius_ratio: float,
    e: float = 0,
    inc: float = 0,
    alpha: float = 0,
    aspect: float | None = None,
    n: int | None = None,
    precision: float | None = None,
    method: str = "hybrid",
    hill_radii_inside: float = 4,
    hill_radii_outside: float = 5,
    launch: str = "steady",
    threads: int | None = None,
    seed: int | None = None,
    progress: bool = False,
) -> Efficiency:
    """The fraction of drifting pebbles that one planet catches, from trajectories (Liu & Ormel 2018).

    Pebbles start in steady drift outside the apocentre, spread over their paths and the planet's mean anomaly.
    One that has not crossed after ten drift times is `undecided`. The gas is the paper's: it circles the star
    alone, and does not feel the planet.

    Parameters
    ----------
    q
        The planet's mass over the star's, above 0 and up to 0.1.
    eta, stokes
        The headwind over the Kepler speed, in (0, 1), and the Stokes number. Both are the same at all radii.
    radius_ratio
        The planet's radius over its semi-major axis. At 0 it still catches the pebbles that settle.
    e, inc
        The eccentricity, in [0, 1), and the inclination in radians, below π/2.
    alpha, aspect
        The vertical turbulent diffusivity over H²Ω, and the gas's H/r, which `alpha` needs.
    n
        The number of pebbles: by default 10,000, or 1,000 for "direct" and 64 for "ias15". With `precision`,
        the most to use.
    precision
        Work until ``error / value`` is this small. A warning says if that was out of reach.
    method
        "hybrid", "direct", "ias15", or "local" (the shearing box, for circular orbits without turbulence).
        A "local" value comes from the hit intervals' edges, so it is not ``hits / n``, and it can exceed 1.
    hill_radii_inside
        How far inside the pericentre a pebble counts as a miss. The paper's 1 loses hits on massive planets.
    hill_radii_outside
        How far outside the apocentre the pebbles start. A steady flow does not depend on it.
    launch
        "steady" samples a steady flow of pebbles from far away. "ring" is the paper's launch, from one circle:
        for a massive planet its result moves with the circle's radius, by as much as a third at q = 3e-5.
    threads
        By default, all the cores available. The result does not depend on it.
    seed
        The same seed gives the same result. By default a fresh one.
    progress
        Show a bar, if standard error is a terminal.

    Returns
    -------
    An `Efficiency`, with the `value`, its one-sigma `error` and the counts behind them.

    Examples
    --------
    >>> result = rp.measure_efficiency(q=3e-7, eta=1e-3, stokes=0.01, radius_ratio=2.4e-5, seed=1)
    >>> round(result.value, 2), result.n
    (0.05, 10000)
    """
    experiment = Experiment(
        q=q, eta=eta, stokes=stokes, radius_ratio=radius_ratio, e=e, inc=inc, alpha=alpha, aspect=aspect,
        method=method, hill_radii_inside=hill_radii_inside, hill_radii_outside=hill_radii_outside, launch=launch,
    )  # fmt: skip
    n = None if n is None else _checks.integer("n", n, 1, MOST_PEBBLES)
    precision = None if precision is None else _checks.number("precision", precision, PRECISION)
    _checks.threads(threads)
    random = np.random.default_rng(_checks.seed(seed))

    if method == "local":
        _checks.memory(f"n = {n}", 50.0 * (n or 0))
        result = _local.measure(experiment, n, precision, random)
    else:
        total = None if precision else n or _DEFAULT_N[method]
        with progress_bar(total, "pebbles", enabled=progress) as advance:
            run = _sampling.Run(random, threads, advance)
            if precision:
                budget = n or _BUDGET[method]
                result = _sampling.sample_until(experiment, precision, budget, n or budget // _HITLESS_SHARE, run)
            else:
                result = _sampling.sample(experiment, n or _DEFAULT_N[method], run)
    if precision and not result.error <= precision * result.value:
        message = f"precision = {precision:g} was not reached: {result}. A larger n allows more pebbles"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    return result
