"""The same physics, told another way, moves pebbles alike. The systems are random, from fixed seeds."""

import functools

import numpy as np
import pytest
import rebound
from builders import AXES, add_test_particles, columns

import rebound_pebbles as rp

DURATION = 40
CASES = list(enumerate(["hybrid", "hybrid", "direct", "direct", "adopted", "ias15"]))
#: Errors in the azimuth add up. Pebbles drift by about 1e-2.
TOLERANCE = {"hybrid": 2e-4, "adopted": 2e-4, "direct": 2e-5, "ias15": 2e-5}


@functools.cache
def run(seed, method, *, length=1, mass=1, G=1, boost=0, reverse=False, extra=None, outputs=1):
    """Pebbles outside a giant or a companion and inside a planet. Returns their states and radii, in plain units."""
    rng = np.random.default_rng(seed)
    time = (length**3 / (G * mass)) ** 0.5
    scale = np.repeat([length, length / time], 3)
    bodies = [
        {"m": [1e-3, 0.3][seed % 2] * rng.uniform(0.5, 2), "a": [0.6, 0.3][seed % 2], "e": rng.uniform(0, 0.2)},
        {"m": 10 ** rng.uniform(-5, -3), "a": rng.uniform(4, 5), "inc": rng.uniform(0, 0.1)},
    ]
    plain = rebound.Simulation()
    plain.add(m=1)
    for body in bodies:
        plain.add(**body, f=rng.uniform(0, 6), omega=rng.uniform(0, 6))
    if extra:
        plain.add(m=1e-9, a=extra, primary=plain.particles[0])
    plain.move_to_com()

    sim = rebound.Simulation()
    sim.G, sim.dt = G, 0.01 * time
    for particle in [plain.particles[0], *plain.particles[1:][:: -1 if reverse else 1]]:
        state = np.array([getattr(particle, axis) for axis in AXES]) + boost * np.array([3, -2, 1, 0.5, 1, -0.7])
        sim.add(m=mass * particle.m, **dict(zip(AXES, state * scale, strict=True)))
    disk = rp.Disk(aspect_ratio=0.05, flaring=0.25, reference_radius=2 * length, gas_velocity=-2e-5 * length / time)
    bare = sim.copy()
    pebbles = rp.attach(sim, disk, threads=1)
    radii, stokes = rng.uniform(1.2, 2.5, 6), 10 ** rng.uniform(-2 if method == "hybrid" else -0.7, 0, 6)
    if method in ("hybrid", "direct"):
        pebbles.add_ring(6, radii * length, stokes=stokes, method=method)
    else:
        launcher = rp.attach(bare, disk)
        launcher.add_ring(6, radii * length, stokes=stokes)
        particles = add_test_particles(sim, columns(launcher.state))
        pebbles.adopt(particles, stokes=stokes, method=method.replace("adopted", "hybrid"))
    for stop in np.linspace(0, DURATION * time, outputs + 1)[1:]:
        sim.integrate(stop)
        state = columns(pebbles.state)
    return state / scale, pebbles._engine.radial_motions(state)[0] / length


@pytest.mark.parametrize(("seed", "method"), CASES)
@pytest.mark.parametrize(
    "change",
    [
        {"length": 1.496e13, "mass": 2e33, "G": 6.67e-8},
        {"mass": 0.08, "length": 0.03, "G": 39.5},
        {"boost": 1},
        {"reverse": True},
        {"extra": 500},
        {"extra": 0.08},
    ],
    ids=["cgs", "another star", "moving frame", "another order", "distant planet", "close planet"],
)
def test_pebbles_end_in_the_same_place(seed, method, change):
    assert run(seed, method, **change)[0] == pytest.approx(run(seed, method)[0], abs=TOLERANCE[method])


@pytest.mark.parametrize(("seed", "method"), CASES)
def test_outputs_change_the_drift_by_less_than_the_error_of_the_method(seed, method):
    """Outputs end steps, and so move the moments at which a pebble at the limit of the SCA enters and leaves it."""
    (states, radii), (expected_states, expected_radii) = run(seed, method, outputs=37), run(seed, method)
    error = 3e-5 if method in ("hybrid", "adopted") else 1e-7
    assert radii == pytest.approx(expected_radii, abs=error)
    shear = 1.5 * DURATION
    assert states == pytest.approx(expected_states, abs=shear * error)


@pytest.mark.parametrize("seed", [0, 1])
def test_a_pebble_does_not_depend_on_its_neighbours_in_the_lanes(seed):
    """Some of these go round the star alone, and others round a centre of their own."""
    rng = np.random.default_rng(seed)
    radii, stokes = rng.uniform(0.8, 3, 90), 10 ** rng.uniform(-2.5, 0.3, 90)
    positions = radii[:, None] * np.column_stack([np.cos(np.arange(90)), np.sin(np.arange(90)), np.zeros(90)])

    def ends(order):
        sim = rebound.Simulation()
        sim.add(m=1)
        sim.add(m=3e-4, a=1, e=0.02, f=0.5)
        if seed:
            sim.add(m=1e-3, a=0.2)
        pebbles = rp.attach(sim, rp.Disk(aspect_ratio=0.05, flaring=0.25), threads=1)
        pebbles.add(positions[order], stokes=stokes[order])
        sim.integrate(20)
        return {order[row["id"]]: row.tolist()[1:] for row in pebbles.state}

    assert ends(np.arange(90)) == ends(rng.permutation(90))
