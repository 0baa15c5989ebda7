import numpy as np
import pytest
from builders import MAIN_INTEGRATORS, about_star, orbit, system
from scipy.integrate import quad

import rebound_pebbles as rp

Q, ETA, STOKES, RADIUS = 3e-6, 4e-3, 0.05, 5e-5


def fed(pebble_mass, flux, integrator="whfast", **options):
    sim = system({"m": Q, "a": 1, "r": RADIUS}, integrator=integrator)
    pebbles = rp.attach(sim, rp.Disk(eta=ETA), inner_edge=0.95, seed=0, **options)
    pebbles.inject(flux, 1.06, pebble_mass=pebble_mass, stokes=STOKES)
    return pebbles


@pytest.mark.sanitize
@pytest.mark.parametrize("integrator", MAIN_INTEGRATORS)
def test_mass_is_conserved_to_rounding_error(integrator):
    pebbles = fed(1e-9, 2e-9, integrator)
    pebbles.sim.integrate(600)
    planet = pebbles.sim.particles[1]
    mass, radius = planet.m, planet.r  # before any look, which must not be needed

    budget, events = pebbles.mass_budget, pebbles.events
    assert min(budget.accreted, budget.lost, budget.alive) > 0
    assert budget.injected == pytest.approx(1.2e-6, rel=1e-12, abs=0)
    assert budget.accreted + budget.lost + budget.alive == pytest.approx(budget.injected, rel=1e-14, abs=0)
    assert events["mass"][events["fate"] == "accreted"].sum() == pytest.approx(budget.accreted, rel=1e-13, abs=0)
    assert mass == pytest.approx(Q + budget.accreted, rel=1e-15, abs=0)
    assert radius == pytest.approx(RADIUS * np.cbrt(mass / Q), rel=1e-12)


def test_a_caught_pebble_hands_over_its_momentum():
    sims = [system({"m": 1e-9, "a": 1, "r": 1e-3}) for _ in range(2)]
    pebbles = rp.attach(sims[0], rp.Disk(eta=0))
    start = about_star(sims[0], 1) + np.array([0, 0, -1.001e-3, 0, 0, 0.1])
    pebbles.add(start[:3], start[3:], stokes=1e9, mass=1e-10)
    sims[1].particles[1].vz += 0.1 / 11
    for sim in sims:
        sim.integrate(1)
    ours, kicked = ([orbit(sim).a - 1, orbit(sim).e, orbit(sim).inc] for sim in sims)
    assert ours == pytest.approx(kicked, rel=1e-3)


def doubling_time(pebbles, look):
    sim = pebbles.sim
    while sim.particles[1].m < 2 * Q:
        sim.integrate(sim.t + look)
    hits = pebbles.events[pebbles.events["fate"] == "accreted"]
    return hits["time"][np.searchsorted(np.cumsum(hits["mass"]), Q)] - hits["time"][0]


def test_growth_follows_the_measured_efficiency_however_often_one_looks():
    masses = Q * np.array([1, 1.5, 2])
    case = {"eta": ETA, "stokes": STOKES, "radius_ratio": RADIUS, "precision": 0.01, "seed": 0}
    curve = np.polyfit(masses, [rp.measure_efficiency(q=q, **case).value for q in masses], 2)
    expected = quad(lambda q: 1 / (1e-8 * np.polyval(curve, q)), Q, 2 * Q)[0]

    rarely, often = (doubling_time(fed(Q / 1500, 1e-8), look) for look in (3000, 7))
    print(expected, rarely, often)
    assert [rarely, often] == pytest.approx([expected] * 2, rel=0.1)
    assert often == pytest.approx(rarely, rel=0.05)


def test_sim_steps_also_leaves_the_planets_mass_up_to_date():
    pebbles = fed(1e-9, 2e-9)
    pebbles.sim.steps(3000)
    mass = pebbles.sim.particles[1].m
    assert mass == pytest.approx(Q + pebbles.mass_budget.accreted, rel=1e-15, abs=0)
    assert mass > Q


def test_a_size_distribution_has_its_weights_and_a_supply_its_duration():
    pebbles = rp.attach(system(), rp.Disk(eta=1e-4), seed=0)
    pebbles.inject(1e-6, 1, pebble_mass=1e-9, stokes=[0.001, 0.01, 0.05], weights=[1, 0, 3], duration=4)
    pebbles.sim.integrate(10)
    state = pebbles.state
    assert len(state) == 4000
    assert set(state["stokes"]) == {0.001, 0.05}
    assert np.mean(state["stokes"] == 0.05) == pytest.approx(0.75, abs=0.02)
    assert abs(np.mean(state["x"] + 1j * state["y"])) < 0.05


def test_growth_from_a_sudden_burst_does_not_depend_on_how_often_one_looks():
    """The runaway doubles the counting noise of 400 hits, to 10%. A planet of fixed mass would reach 3.2e-6."""
    masses = []
    for looks in (1, 200):
        sim = system({"m": 1e-6, "a": 1, "r": 3e-5})
        pebbles = rp.attach(sim, rp.Disk(eta=2e-3), inner_edge=0.85, seed=1)
        pebbles.inject(1e-6, 1.1, pebble_mass=2e-8, stokes=0.1, duration=100)
        for time in np.linspace(0, 450, looks + 1):
            sim.integrate(time)
        masses.append(sim.particles[1].m)
        assert pebbles.efficiency(1).n == 5000
    assert masses[0] > 6e-6
    assert masses[0] == pytest.approx(masses[1], rel=0.2)


def test_caught_mass_leaves_a_satellite_on_its_orbit():
    pebbles = fed(1e-9, 3e-9, "ias15")
    sim = pebbles.sim
    sim.add(a=2.5e-3, primary=sim.particles[1])
    sim.integrate(300)
    moon = sim.particles[2].orbit(primary=sim.particles[1])
    assert sim.particles[1].m > 1.005 * Q
    assert moon.a == pytest.approx(2.5e-3, rel=0.03)
    assert moon.e < 0.05  # the star alone forces 0.03
