import numpy as np
import pytest
from builders import DEFAULT_RUN

import rebound_pebbles as rp

GIANT = {"q": 3e-5, "eta": 1e-3, "stokes": 1, "radius_ratio": 1.12e-4}


def test_a_steady_flow_forgets_where_it_starts_and_a_ring_does_not():
    steady, ring = (
        [rp.measure_efficiency(**GIANT, hill_radii_outside=x, launch=launch, n=1500, seed=0).value for x in starts]
        for launch, starts in [("steady", np.linspace(5, 7, 6)), ("ring", np.linspace(5, 7, 21))]
    )
    assert steady == pytest.approx([0.135] * 6, rel=0.03)  # from a separate integration of the full equation
    assert np.ptp(steady) < 0.003
    assert np.ptp(ring) > 0.02
    assert np.mean(ring) == pytest.approx(np.mean(steady), rel=0.03)


@pytest.mark.parametrize(
    "case",
    [
        {"q": 1e-4, "eta": 5e-4, "stokes": 1, "radius_ratio": 1e-4},  # the planet's pull drives a quarter of the drift
        {"q": 1e-5, "eta": 1e-2, "stokes": 0.5, "radius_ratio": 1e-4},  # one turn spans twenty Hill radii
        {"q": 3e-5, "eta": 2e-3, "stokes": 0.3, "radius_ratio": 1e-4, "e": 0.02},
    ],
)
def test_a_steady_flow_is_the_same_from_far_away(case):
    near, far = (rp.measure_efficiency(**case, hill_radii_outside=x, n=3000, seed=x) for x in (5, 14))
    assert near.value == pytest.approx(far.value, abs=3 * np.hypot(near.error, far.error))


@pytest.mark.slow
def test_the_error_bar_covers_the_flow_from_far_away():
    converged = rp.measure_efficiency(**GIANT, hill_radii_outside=12, n=100_000, seed=1000).value
    starts = np.linspace(5, 7, 200)
    results = [
        rp.measure_efficiency(**GIANT, hill_radii_outside=x, precision=0.01, seed=i) for i, x in enumerate(starts)
    ]
    coverage = np.mean([abs(result.value - converged) <= result.error for result in results])
    print(f"{converged}, covered {coverage}, median n {np.median([result.n for result in results])}")
    assert 0.60 <= coverage <= 0.85


def test_an_unknown_launch_is_refused():
    with pytest.raises(ValueError, match=r"launch.*steady"):
        rp.measure_efficiency(**DEFAULT_RUN, launch="line")
