import functools
import warnings

import numpy as np
import pytest
from builders import about_star, columns, launch, system
from reference import steady_drift, trajectory

import rebound_pebbles as rp

Q, ETA, RADIUS = 3e-5, 2e-3, 1e-4
DURATION = 8
HILL = (Q / 3) ** (1 / 3)
PLANET = {"m": Q, "a": 1, "e": 0.02, "inc": 0.001, "r": RADIUS}


@functools.cache
def encounter(stokes, offset):
    start = steady_drift(1 + offset * HILL, {0.01: 0.06, 0.1: 0.1, 3: 0.25}[stokes], ETA, stokes)
    return start, trajectory(start, about_star(system(PLANET), 1), Q, ETA, stokes, DURATION, RADIUS)


def fly(start, method, stokes):
    pebbles = rp.attach(system(PLANET), rp.Disk(eta=ETA))
    launch(pebbles, start, method, stokes=stokes)
    pebbles.sim.integrate(DURATION)
    return pebbles


@pytest.mark.parametrize(("method", "tolerance"), [("direct", 1e-5), ("ias15", 1e-7), ("hybrid", 3e-2)])
@pytest.mark.parametrize(("stokes", "offset"), [(0.01, 0.5), (3, 2.2)])
def test_a_close_passage_agrees_with_scipy(method, tolerance, stokes, offset):
    start, solution = encounter(stokes, offset)
    path = solution.sol(np.linspace(0, DURATION, 5000))
    assert solution.status == 0
    assert np.linalg.norm(path[:3] - path[6:9], axis=0).min() < 0.7 * HILL

    end = columns(fly(start, method, stokes).state)[0]
    assert end == pytest.approx(solution.y[:6, -1], abs=tolerance * HILL)


@pytest.mark.parametrize("method", ["direct", "ias15"])
def test_a_hit_has_scipys_time_speed_and_anomaly(method):
    start, solution = encounter(0.1, 1.0)
    assert solution.status == 1
    pebble, planet = solution.y[:6, -1], solution.y[6:, -1]

    (event,) = fly(start, method, 0.1).events
    assert (event["fate"], event["body"]) == ("accreted", 1)
    assert event["time"] == pytest.approx(solution.t[-1], abs=0.3)
    assert event["speed"] == pytest.approx(np.linalg.norm(pebble[3:] - planet[3:]), rel=0.02)
    assert event["true_anomaly"] == pytest.approx(np.arctan2(planet[1], planet[0]) % (2 * np.pi), abs=0.3)


@pytest.mark.sanitize
@pytest.mark.parametrize("method", ["hybrid", "direct", "ias15", "adopted"])
def test_a_fast_pebble_is_caught_within_a_step(method):
    """The planet is too light to bend anything, and is crossed in a millionth of an orbit."""
    sim = system({"m": 1e-14, "a": 1, "r": 1e-6})
    sim.N_active = 2
    pebbles = rp.attach(sim, rp.Disk(eta=0))
    # Polar orbits that meet the planet a quarter of a turn later, displaced by these many radii.
    misses = np.array([0, 0.9, 1.1, 3])
    ahead = system({"m": 0, "a": 1, "Omega": np.pi / 2, "inc": 1, "f": -np.pi / 2})
    states = np.array([about_star(ahead, 1)] * 4)
    states[:, 4] *= 1 + misses * 1e-6
    launch(pebbles, states, method, stokes=1e20)
    sim.integrate(2)

    closest = [
        np.linalg.norm(path[:3] - path[6:9], axis=0).min() / 1e-6
        for state in states
        for path in [
            trajectory(state, [1, 0, 0, 0, 1, 0], 1e-14, 0, 1e20, 2).sol(np.pi / 2 + np.linspace(-1e-5, 1e-5, 2001))
        ]
    ]
    expected = [i for i, distance in enumerate(closest) if distance < 1]
    assert 0 < len(expected) < 4
    assert sorted(pebbles.events["id"]) == expected
    assert pebbles.events["time"] == pytest.approx(np.pi / 2, abs=1e-5)


@pytest.mark.parametrize("method", ["hybrid", "direct", "ias15", "adopted"])
def test_many_hits_in_one_step_count_once_each(method):
    sim = system({"m": 1e-5, "a": 1, "r": 1e-3})
    pebbles = rp.attach(sim, rp.Disk(eta=1e-3))
    angles = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    directions = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    launch(pebbles, about_star(sim, 1) + np.hstack([1.01e-3 * directions, -0.1 * directions]), method, stokes=1)
    sim.integrate(0.1)
    assert sorted(pebbles.events["id"]) == list(range(40))
    assert (pebbles.efficiency(1).hits, sim.N) == (40, 2)


@pytest.mark.parametrize("method", ["hybrid", "direct"])
def test_a_point_mass_catches_the_pebbles_that_settle(method):
    case = {"q": 3e-5, "eta": 2e-3, "stokes": 0.1, "n": 200, "seed": 1, "method": method}
    point, sphere = (rp.measure_efficiency(radius_ratio=ratio, **case) for ratio in (0, 1e-4))
    assert point.hits == pytest.approx(sphere.hits, abs=1)
    assert point.hits > 30
    assert point.undecided == 0


@pytest.mark.parametrize("method", ["hybrid", "direct", "ias15"])
@pytest.mark.parametrize("stokes", [1e-4, 1e-2, 1, 100])
def test_any_stokes_number_finishes_near_a_point_mass_with_at_most_one_warning(method, stokes):
    sim = system({"m": 3e-6, "a": 1})
    pebbles = rp.attach(sim, rp.Disk(eta=1e-3))
    offsets = np.array([[3e-4, 0, 0, 0, 0, 0], [0, 1e-3, 0, 0, 0, 0], [-0.02, -0.02, 0, 0, 0.03, 0]])
    launch(pebbles, about_star(sim, 1) + offsets, method, stokes=stokes)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for time in (0.1, 0.2, 0.3):
            sim.integrate(time)
    assert len(caught) <= 1
    assert len(pebbles.events) + len(pebbles.state) == 3
    assert np.isfinite(columns(pebbles.state)).all()


def test_trapped_pebbles_are_undecided_and_not_misses():
    result = rp.measure_efficiency(q=3e-5, eta=1e-3, stokes=10, radius_ratio=1.1e-4, n=24, seed=0)
    assert (result.hits, result.undecided) == (0, 24)
    assert result.error > 0
    assert "24 undecided" in str(result)
