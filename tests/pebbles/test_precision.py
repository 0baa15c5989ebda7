import numpy as np
import pytest
from builders import DEFAULT_RUN

import rebound_pebbles as rp


def random_counting(value, precision):
    return (1 - value) / (value * precision**2)


def test_a_circular_orbit_needs_fifty_times_fewer_trajectories_than_counting():
    for seed in range(5):
        result = rp.measure_efficiency(**DEFAULT_RUN, precision=0.01, seed=seed)
        assert result.error <= 0.01 * result.value
        assert result.n < random_counting(result.value, 0.01) / 50


def test_an_eccentric_orbit_needs_fewer_trajectories_than_counting():
    result = rp.measure_efficiency(**DEFAULT_RUN, e=0.03, precision=0.01, seed=0)
    assert result.error <= 0.01 * result.value
    assert result.n < random_counting(result.value, 0.01)


@pytest.mark.parametrize(
    ("e", "precision", "converged_n"),
    [
        (0, 0.01, 100_000),
        pytest.param(0.01, 0.03, 400_000, marks=pytest.mark.slow),
        pytest.param(0.03, 0.03, 1_000_000, marks=pytest.mark.slow),
    ],
)
def test_the_error_bar_covers_the_converged_value(e, precision, converged_n):
    converged = rp.measure_efficiency(**DEFAULT_RUN, e=e, n=converged_n, seed=1000).value
    results = [rp.measure_efficiency(**DEFAULT_RUN, e=e, precision=precision, seed=seed) for seed in range(200)]
    coverage = np.mean([abs(result.value - converged) <= result.error for result in results])
    print(f"e = {e}: {converged}, covered {coverage}, median n {np.median([result.n for result in results])}")
    assert 0.60 <= coverage <= 0.85


def test_no_hits_still_has_an_error_bar_and_warns_of_the_precision():
    case = {"q": 1e-15, "eta": 1e-2, "stokes": 0.1, "radius_ratio": 0, "seed": 0}
    with pytest.warns(RuntimeWarning, match="was not reached"):
        result = rp.measure_efficiency(**case, precision=0.1, n=1000)
    assert (result.hits, result.n) == (0, 1000)
    assert result.error == pytest.approx(1e-3, rel=0.01)
