import numpy as np
import pytest
from builders import columns, launch, system
from reference import steady_drift

import rebound_pebbles as rp

ETA = 1e-4


@pytest.mark.parametrize("method", ["hybrid", "direct", "ias15", "adopted"])
@pytest.mark.parametrize("stokes", [1e-3, 1e-2, 0.1, 1, 10])
def test_drift_is_the_analytic_one(method, stokes):
    pebbles = rp.attach(system(), rp.Disk(eta=ETA))
    launch(pebbles, steady_drift(1.0, 0.3, ETA, stokes), method, stokes=stokes)
    duration = 2 * np.pi * (2 if stokes < 0.1 else 20)
    pebbles.sim.integrate(duration)

    radius = np.hypot(pebbles.state["x"], pebbles.state["y"])[0]
    expected = 2 * ETA * stokes / (1 + stokes**2)
    assert (1 - radius**1.5) / (1.5 * duration) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("stokes", [1e-3, 0.3, 10])
def test_pebbles_without_a_velocity_start_in_steady_drift(stokes):
    pebbles = rp.attach(system(), rp.Disk(eta=ETA))
    expected = steady_drift(2.0, 1.0, ETA, stokes)
    pebbles.add(expected[:3], stokes=stokes)
    assert columns(pebbles.state)[0] == pytest.approx(expected, abs=ETA**2)


@pytest.mark.sanitize
@pytest.mark.parametrize(("eta", "fate", "edge"), [(1e-3, "inner_edge", 0.9), (-1e-3, "outer_edge", 1.1)])
def test_an_edge_is_crossed_at_the_analytic_time(eta, fate, edge):
    pebbles = rp.attach(system(), rp.Disk(eta=eta), inner_edge=0.9, outer_edge=1.1)
    pebbles.add_ring(5, 1.0, stokes=0.05)
    pebbles.sim.integrate(2000)

    events = pebbles.events
    assert list(events["fate"]) == [fate] * 5
    assert events["time"] == pytest.approx((1 - edge**1.5) / (3 * eta * 0.05 / (1 + 0.05**2)), rel=1e-3)


def test_gas_velocity_carries_pebbles_along():
    pebbles = rp.attach(system(), rp.Disk(eta=0, gas_velocity=-1e-5))
    pebbles.add([1, 0, 0], stokes=[0.5])
    pebbles.sim.integrate(100)
    assert 1 - np.hypot(pebbles.state["x"], pebbles.state["y"]) == pytest.approx(1e-3 / 1.25, rel=1e-3)


@pytest.mark.parametrize("method", ["hybrid", "direct"])
@pytest.mark.parametrize("stokes", [0.01, 2])
def test_settling_is_a_damped_oscillation(method, stokes):
    pebbles = rp.attach(system(), rp.Disk(eta=0))
    pebbles.add([1, 0, 1e-3], [0, 1, 0], stokes=stokes, method=method)
    duration = 100 if stokes < 1 else 6
    pebbles.sim.integrate(duration)

    slow, fast = np.roots([1, 1 / stokes, 1]).astype(complex)
    expected = (fast * np.exp(slow * duration) - slow * np.exp(fast * duration)) / (fast - slow)
    assert pebbles.state["z"][0] == pytest.approx(1e-3 * expected.real, rel=1e-3)


def test_a_pebble_with_no_inner_edge_still_ends():
    pebbles = rp.attach(system(), rp.Disk(eta=0.05))
    pebbles.add([1, 0, 0], stokes=0.1)
    pebbles.sim.integrate(1000)
    assert list(pebbles.events["fate"]) == ["inner_edge"]
