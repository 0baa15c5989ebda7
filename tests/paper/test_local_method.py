import numpy as np
import pytest
from builders import DEFAULT_RUN
from scipy.integrate import solve_ivp

import rebound_pebbles as rp


def planet(mass, stokes):
    return DEFAULT_RUN | {"q": 3.0035e-6 * mass, "radius_ratio": 5.217e-5 * mass ** (1 / 3), "stokes": stokes}


def local(inputs, **options):
    return rp.measure_efficiency(**inputs, method="local", **{"seed": 0} | options)


def hybrid(inputs):
    return rp.measure_efficiency(**inputs, precision=0.01, seed=0)


def scipy_efficiency(q, eta, stokes, radius_ratio):
    """Hill's equations with drag, for a planet whose hits are one band that enters ahead of it."""
    hill, headwind = (q / 3) ** (1 / 3), eta / (1 + stokes**2)

    def rates(_, state):
        x, y, vx, vy = state
        tide = q / np.hypot(x, y) ** 3
        return vx, vy, 2 * vy + (3 - tide) * x - vx / stokes, -2 * vx - tide * y - (vy + eta + 1.5 * x) / stokes

    def surface(_, state):
        return np.hypot(*state[:2]) - radius_ratio

    def end(_, state):
        return abs(state[1]) - 42 * hill

    surface.terminal = end.terminal = True

    def hits(x):
        start = x, 40 * hill, -2 * stokes * headwind, -1.5 * x - headwind
        return solve_ivp(rates, (0, 1e7), start, "LSODA", rtol=1e-9, atol=1e-14, events=[surface, end]).t_events[0].size

    inside = next(x for x in np.arange(0.1, 5, 0.2) * hill if hits(x))
    fluxes = []
    for miss in (-0.99 * headwind / 1.5, 5 * hill):
        hit = inside
        for _ in range(17):
            middle = (hit + miss) / 2
            hit, miss = (middle, miss) if hits(middle) else (hit, middle)
        fluxes.append(0.75 * hit**2 + headwind * hit)
    return (fluxes[1] - fluxes[0]) / (2 * np.pi * 2 * stokes * headwind)


@pytest.mark.parametrize("stokes", [0.01, pytest.param(0.1, marks=pytest.mark.slow)])
def test_error_bar_covers_scipy(stokes):
    inputs = planet(0.1, stokes)
    result = local(inputs)
    assert result.value == pytest.approx(scipy_efficiency(**inputs), abs=result.error)
    assert 1e-3 <= result.error / result.value < 2e-3


@pytest.mark.parametrize(("mass", "stokes"), [(0.001, 0.001), (0.001, 0.01), (0.001, 0.1), (0.1, 0.01), (0.1, 0.1)])
def test_agrees_with_the_global_method_on_small_planets(mass, stokes):
    assert local(planet(mass, stokes)).value == pytest.approx(hybrid(planet(mass, stokes)).value, rel=0.03)


def test_counts_some_pebbles_twice_where_drift_is_slow():
    assert 1.04 < local(planet(0.1, 0.001)).value / hybrid(planet(0.1, 0.001)).value < 1.12


@pytest.mark.parametrize("stokes", [0.01, 0.1, 1])
def test_counts_pebbles_twice_on_a_massive_planet(stokes):
    assert local(planet(10, stokes)).value > 1.1 * hybrid(planet(10, stokes)).value


def test_every_seed_finds_a_thin_band():
    """Here 2% of the hits come from behind the planet, in a band that the first scan can step over."""
    results = [local(planet(0.1, 0.003), seed=seed) for seed in range(4)]
    assert np.ptp([result.value for result in results]) < min(result.error for result in results)
    assert max(result.error / result.value for result in results) < 2e-3


def test_a_precision_below_the_integration_error_warns_and_stops():
    with pytest.warns(RuntimeWarning, match="precision = 1e-05 was not reached"):
        result = local(planet(0.1, 0.1), precision=1e-5)
    assert result.n < 100_000


def test_a_scan_too_coarse_to_find_hits_says_so_in_its_error():
    result = local(planet(0.001, 1), n=3)
    assert result.value == 0 and result.error > local(planet(0.001, 1)).value


def test_a_body_wider_than_its_hill_sphere_sweeps_up_its_cross_section():
    eta, stokes, radius = 1e-3, 1.0, 1e-6
    speed, drift = eta * np.hypot(1, 2 * stokes) / (1 + stokes**2), 2 * eta * stokes / (1 + stokes**2)
    result = local({"q": 1e-24, "eta": eta, "stokes": stokes, "radius_ratio": radius})
    assert result.value == pytest.approx(2 * radius * speed / (2 * np.pi * drift), rel=0.01)
