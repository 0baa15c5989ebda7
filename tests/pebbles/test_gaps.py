"""Gaps that pebbles feel."""

import numpy as np
import pytest
from builders import add_test_particles, columns, system
from scipy.linalg import solve_banded

import rebound_pebbles as rp

ASPECT, ALPHA = 0.05, 1e-3


def duffell(x, q, aspect=ASPECT, alpha=ALPHA):
    felt = q / (1 + (7 * aspect**-1.5 * alpha**-0.25) ** 3 * (x ** (1 / 6) - 1) ** 6) ** (1 / 3)
    nonlinear = 1.04 * aspect**3
    delta = np.minimum(1, np.sqrt(nonlinear / felt)) + (felt / (34 * nonlinear * np.sqrt(alpha / aspect))) ** 3
    return 1 / (1 + 0.45 / (3 * np.pi) * delta * felt**2 / (alpha * aspect**5))


def pressure_maximum(q, **options):
    x = np.linspace(1.05, 2, 20_000)
    pressure = x**-3 * duffell(x, q, **options)
    return x[1:][np.diff(pressure) > 0].max()


def radii(pebbles):
    return pebbles._engine.radial_motions(columns(pebbles.state))[0]


def with_gap(q, disk=None, frame="interior", **options):
    sim = system({"m": q, "a": 1, "name": "planet"}, integrator="whfast", dt=0.3)
    pebbles = rp.attach(sim, disk or rp.Disk(aspect_ratio=ASPECT), frame=frame, seed=0, inner_edge=0.8)
    pebbles.add_gaps("planet", **options)
    return pebbles


@pytest.mark.parametrize("frame", ["interior", "star"])
@pytest.mark.parametrize("method", ["hybrid", "direct"])
def test_pebbles_stop_at_the_pressure_maximum(method, frame):
    pebbles = with_gap(1e-4, frame=frame, alpha=ALPHA)
    pebbles.add_ring(8, 1.25, stokes=0.1, method=method)
    pebbles.sim.integrate(1000)
    assert radii(pebbles).mean() == pytest.approx(pressure_maximum(1e-4), abs=2e-3)


def test_so_do_those_of_ias15():
    pebbles = rp.attach(system({"m": 1e-4, "a": 1}), rp.Disk(aspect_ratio=ASPECT))
    pebbles.add_gaps(1, alpha=ALPHA)
    pebbles.adopt(add_test_particles(pebbles.sim, [[0, 1.21, 0, -(1.21**-0.5), 0, 0]]), stokes=0.3, method="ias15")
    pebbles.sim.integrate(200)
    assert radii(pebbles) == pytest.approx(pressure_maximum(1e-4), abs=4e-3)


@pytest.mark.parametrize("turbulence", [{"alpha": ALPHA}, {"alpha_radial": ALPHA}])
def test_the_gap_takes_the_alpha_of_the_disk_and_thins_the_gas_for_sized_grains(turbulence):
    sim = system({"m": 3e-4, "a": 2}, units=("au", "yr", "msun"))
    pebbles = rp.attach(sim, rp.Disk(surface_density=1e-6, aspect_ratio=ASPECT, **turbulence))
    pebbles.add_gaps(1)
    x = np.array([0.7, 0.9, 1.05, 1.1])
    pebbles.add(np.outer(2 * x, [-1, 0, 0]), size=1e-14, density=1e6)
    assert pebbles.state["stokes"] == pytest.approx(np.pi / 2 * 1e-8 / (1e-6 / (2 * x) * duffell(x, 3e-4)), rel=1e-6)


def test_the_trap_follows_the_mass_and_the_orbit():
    pebbles = with_gap(1e-4, alpha=ALPHA)
    pebbles.add_damping("planet", tau_m=40_000)
    pebbles.add_ring(8, 1.25, stokes=0.1)
    pebbles.sim.integrate(2000)
    pebbles.sim.particles[1].m = 2e-4
    pebbles.sim.integrate(4000)
    a = pebbles.sim.particles[1].a
    assert a < 0.85
    # The pebbles trail the maximum, by what it takes to drift with it.
    assert radii(pebbles).mean() / a == pytest.approx(pressure_maximum(2e-4) + 0.003, abs=0.004)


def test_a_light_planet_traps_nothing():
    pebbles = with_gap(2e-5, alpha=ALPHA)
    pebbles.add_ring(20, 1.25, stokes=0.1)
    pebbles.sim.integrate(1500)
    assert not len(pebbles.state)


@pytest.mark.parametrize(("alpha", "earth_masses"), [(1e-3, 13.5), (1e-4, 3.6)])
def test_the_trap_closes_at_the_masses_that_the_manual_gives(alpha, earth_masses):
    held = []
    for factor in (0.95, 1.05):
        pebbles = with_gap(factor * earth_masses * 3.0035e-6, rp.Disk(aspect_ratio=ASPECT, flaring=0.25), alpha=alpha)
        pebbles.add_ring(4, 1.3, stokes=0.1)
        pebbles.sim.integrate(6000)
        held.append(len(pebbles.state))
    assert held == [0, 4]


@pytest.mark.parametrize("migration", [{}, {"torque": "paardekooper", "gap": True}])
def test_the_torque_on_the_planet_does_not_see_the_gap(migration):
    ends = []
    for gap in (False, True):
        sim = system({"m": 1e-4, "a": 1}, integrator="whfast")
        pebbles = rp.attach(sim, rp.Disk(surface_density=1e-4, aspect_ratio=ASPECT, alpha=ALPHA))
        pebbles.add_effects(1, rp.effects.Migration(**migration))
        pebbles.add_ring(2, 1.3, stokes=0.1)
        if gap:
            pebbles.add_gaps(1)
        sim.integrate(100)
        ends.append(sim.particles[1].a)
    assert ends[0] == ends[1] < 0.9999


def test_the_survivor_of_a_merger_keeps_the_gap():
    sim = system({"m": 1e-6, "a": 1, "r": 0.01}, {"m": 1e-4, "a": 1, "f": 0.021, "r": 0.01})
    sim.collision, sim.collision_resolve = "direct", "merge"
    pebbles = rp.attach(sim, rp.Disk(aspect_ratio=ASPECT))
    pebbles.add_gaps(2, alpha=ALPHA)
    pebbles.add_ring(4, 1.22, stokes=0.1)
    sim.integrate(600)
    assert sim.N == 2
    assert radii(pebbles).mean() == pytest.approx(pressure_maximum(1.01e-4), abs=4e-3)


@pytest.mark.parametrize(
    ("disk", "body", "options", "message"),
    [
        ({"eta": 1e-3}, 1, {"alpha": ALPHA}, "aspect_ratio"),
        ({"aspect_ratio": ASPECT}, 1, {}, "give add_gaps an alpha"),
        ({"aspect_ratio": ASPECT}, 1, {"alpha": 0}, "alpha must be above 0"),
        ({"aspect_ratio": ASPECT}, 2, {"alpha": ALPHA}, "particle 2 has no mass"),
    ],
)
def test_a_gap_that_is_not_defined_is_refused(disk, body, options, message):
    pebbles = rp.attach(system({"m": 1e-4, "a": 1}, {"a": 2}), rp.Disk(**disk))
    with pytest.raises(ValueError, match=message):
        pebbles.add_gaps(body, **options)


def finite_volume_leak(q, alpha, stokes, start, inner, duration, cells=1500, steps=1000):
    """The share of a ring that has crossed `inner`, by the advection-diffusion equation. Both ends absorb."""
    walls = np.linspace(inner, 2.6, cells + 1)
    r, width, step = (walls[1:] + walls[:-1]) / 2, walls[1] - walls[0], duration / steps
    gas = duffell(r, q, alpha=alpha) / r
    # The flux is -D r gas d(dust / gas)/dr + v r dust, which is -D E d(r dust / E)/dr for this E.
    equilibrium = r * gas * (gas / r**2) ** (stokes / alpha)
    conductance = alpha * ASPECT**2 * walls**0.5 / (1 + stokes**2) * step / width**2
    conductance *= np.r_[2 * equilibrium[0], np.sqrt(equilibrium[1:] * equilibrium[:-1]), 2 * equilibrium[-1]]
    bands = np.array([-conductance[:-1], equilibrium + conductance[:-1] + conductance[1:], -conductance[1:]])
    mass = 1.0 * (np.arange(cells) == np.searchsorted(walls, start) - 1)
    leaked = 0
    for _ in range(steps):
        ratio = solve_banded((1, 1), bands, mass)
        mass, leaked = equilibrium * ratio, leaked + conductance[0] * ratio[0]
    return leaked


@pytest.mark.parametrize(
    ("q", "alpha", "stokes", "duration", "n", "about"),
    [
        (5e-4, 1e-2, 0.01, 4000, 2500, 0.18),
        pytest.param(5e-4, 1e-2, 0.06, 1500, 20_000, 0.05, marks=pytest.mark.slow),
        pytest.param(5e-4, 1e-2, 0.01, 12_000, 4000, 0.39, marks=pytest.mark.slow),
        pytest.param(1e-4, 1e-3, 0.003, 60_000, 3000, 0.35, marks=pytest.mark.slow),
        pytest.param(2e-4, 1e-2, 0.05, 5000, 2000, 0.9, marks=pytest.mark.slow),
    ],
)
def test_the_leak_through_a_fixed_gap_is_that_of_the_diffusion_equation(q, alpha, stokes, duration, n, about):
    """The gap is in a table, since the equation knows nothing of a planet's gravity."""
    grid = np.geomspace(0.7, 2.6, 600)
    density = 1e-4 * duffell(grid, q, alpha=alpha) / grid
    disk = rp.Disk.from_table(grid, density, np.full(600, ASPECT), alpha_radial=alpha)
    pebbles = rp.attach(system(dt=1), disk, inner_edge=0.8, seed=0)
    pebbles.add_ring(n, 1.3, stokes=stokes)
    pebbles.sim.integrate(duration)
    expected = finite_volume_leak(q, alpha, stokes, 1.3, 0.8, duration)
    assert expected == pytest.approx(about, rel=0.1)
    assert np.sum(pebbles.events["fate"] == "inner_edge") / n == pytest.approx(expected, rel=0.1)


def test_gaps_and_diffusion_are_cited_only_if_they_are_used():
    pebbles = rp.attach(system({"m": 1e-4, "a": 1}), rp.Disk(aspect_ratio=ASPECT, alpha_radial=ALPHA))
    keys = ("Duffell2020", "YoudinLithwick2007")
    assert not any(key in pebbles.cite() for key in keys)
    pebbles.add_gaps(1)
    pebbles.add_ring(1, 2, stokes=0.1)
    assert all(key in pebbles.cite() for key in keys)
