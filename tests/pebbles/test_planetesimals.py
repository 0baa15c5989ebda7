"""Pebbles beside many light bodies."""

import numpy as np
import pytest
from builders import about_star, columns, system

import rebound_pebbles as rp


def belt(n, mass, low, high, *planets, kind=1):
    sim = system(*planets, integrator="whfast", dt=0.15)
    sim.N_active, sim.testparticle_type = sim.N, kind
    sim.testparticle_hidewarnings = 1
    rng = np.random.default_rng(0)
    for _ in range(n):
        orbit = {"a": rng.uniform(low, high), "inc": rng.rayleigh(0.005), "f": rng.uniform(0, 2 * np.pi)}
        sim.add(m=mass, **orbit, primary=sim.particles[0])
    return sim


@pytest.mark.parametrize("method", ["hybrid", "direct"])
def test_the_gas_goes_round_the_mass_of_a_belt(method):
    """The belt weighs as much as Jupiter, which would add half to the drift."""
    pebbles = rp.attach(belt(200, 5e-6, 0.8, 1.2), rp.Disk(eta=1e-3))
    pebbles.add_ring(8, 4, stokes=0.05, method=method)
    pebbles.sim.integrate(100)
    moved = 4 - pebbles._engine.radial_motions(columns(pebbles.state))[0].mean()
    assert moved == pytest.approx(2e-3 * 0.05 / 2 * 100, rel=0.03)


@pytest.mark.sanitize
def test_without_drag_a_pebble_moves_among_them_as_a_test_particle_does():
    sim = belt(100, 1e-7, 1.3, 1.6, {"m": 1e-3, "a": 0.8})
    sim.integrator, sim.N_active = "ias15", sim.N
    sim.add(a=2.2, e=0.2, f=1)
    pebbles, state = rp.attach(sim, rp.Disk(eta=0)), about_star(sim, sim.N - 1)
    pebbles.add(state[:3], state[3:], stokes=1e12, method="direct")
    sim.integrate(8)
    assert columns(pebbles.state)[0] == pytest.approx(about_star(sim, sim.N - 1), abs=1e-7)


@pytest.mark.parametrize("kind", [0, 1])
def test_each_of_them_catches_pebbles_and_gets_their_mass(kind):
    sim = belt(80, 1e-7, 0.98, 1.02, kind=kind)
    pebbles = rp.attach(sim, rp.Disk(eta=1e-3))
    pebbles.add([np.add(about_star(sim, i)[:3], [0, 0, 1e-4]) for i in range(1, 81)], stokes=0.01, mass=1e-10)
    sim.integrate(1)
    events = pebbles.events
    assert sorted(events["body"] - events["id"]) == [1] * 80
    assert [p.m for p in sim.particles[1:]] == pytest.approx([1.001e-7] * 80, rel=1e-9, abs=0)
