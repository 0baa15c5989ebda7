import numpy as np
import pytest
from builders import MAIN_INTEGRATORS, orbit, system
from reference import type_one_times
from scipy.integrate import solve_ivp

import rebound_pebbles as rp
from rebound_pebbles import formula

SMOOTH = rp.Disk(eta=1e-3)
EARTH = 3.0035e-6


def balanced(pebbles):
    ledger = pebbles.ledger
    assert ledger.accreted + ledger.passed + ledger.blocked == pytest.approx(ledger.supplied, rel=1e-14, abs=0)
    return ledger


@pytest.mark.parametrize("integrator", MAIN_INTEGRATORS)
@pytest.mark.parametrize("model", ["2d", "3d"])
def test_a_lone_planet_grows_as_scipy_says(integrator, model):
    sim = system({"m": 3e-7, "a": 1, "e": 0.02, "inc": 1e-3, "r": 2.4e-5}, integrator=integrator)
    pebbles = rp.attach(sim, rp.Disk(eta=1e-3, alpha=1e-4, aspect_ratio=0.04))
    pebbles.add_growth(1, flux=2e-8, stokes=0.02, model=model)
    sim.integrate(1000)

    def rate(_, q):
        case = {"q": q, "eta": 1e-3, "stokes": 0.02, "e": 0.02, "radius_ratio": 2.4e-5 * np.cbrt(q / 3e-7)}
        if model == "2d":
            return 2e-8 * formula.efficiency_2d(**case)
        return 2e-8 * formula.efficiency_3d(**case, inc=1e-3, alpha=1e-4, aspect=0.04)

    mass = solve_ivp(rate, (0, 1000), [3e-7], rtol=1e-9, atol=0).y[0, -1]
    assert mass > 1.5 * 3e-7
    assert sim.particles[1].m == pytest.approx(mass, rel=1e-3)
    assert sim.particles[1].r == pytest.approx(2.4e-5 * np.cbrt(sim.particles[1].m / 3e-7), rel=1e-9)
    ledger = balanced(pebbles)
    assert (ledger.supplied, ledger.accreted) == pytest.approx((2e-5, sim.particles[1].m - 3e-7), rel=1e-12, abs=0)


@pytest.mark.parametrize("integrator", MAIN_INTEGRATORS)
def test_growth_with_migration_matches_scipy(integrator):
    sim = system({"m": 3e-6, "a": 1}, integrator=integrator)
    pebbles = rp.attach(sim, rp.Disk(surface_density=2e-3, aspect_ratio=0.03, flaring=0.25))
    pebbles.add_migration(1)
    pebbles.add_growth(1, flux=2e-8, stokes=0.05)
    sim.integrate(3000)

    def rates(_, y):
        q, a = y
        aspect = 0.03 * a**0.25
        efficiency = formula.efficiency_2d(q=q, eta=aspect**2 * 2.75 / 2, stokes=0.05)
        return [2e-8 * efficiency, -2 * a / type_one_times(q, 2e-3 / a, 1, aspect, a, 0, 0)[0]]

    mass, a = solve_ivp(rates, (0, 3000), [3e-6, 1], rtol=1e-9, atol=0).y[:, -1]
    assert a < 0.9
    assert (sim.particles[1].m, orbit(sim).a) == pytest.approx((mass, a), rel=1e-3)


def chain(disk=SMOOTH, **growth):
    planets = [{"m": 1e-6, "a": a, "name": name} for name, a in (("middle", 2), ("inner", 1), ("outer", 4))]
    pebbles = rp.attach(system(*planets, integrator="whfast"), disk)
    pebbles.add_growth(["inner", "outer", "middle"], **{"flux": 1e-13, "stokes": 0.01} | growth)
    return pebbles


def gains(pebbles):
    return np.array([pebbles.sim.particles[name].m - 1e-6 for name in ("outer", "middle", "inner")])


def test_the_flux_is_filtered_from_the_outside_in():
    pebbles = chain()
    pebbles.sim.integrate(100)
    share = formula.efficiency_2d(q=1e-6, eta=1e-3, stokes=0.01)
    assert gains(pebbles) == pytest.approx(1e-11 * share * (1 - share) ** np.arange(3), rel=1e-4, abs=0)
    assert balanced(pebbles).passed == pytest.approx(1e-11 * (1 - share) ** 3, rel=1e-4, abs=0)


def test_an_isolated_planet_stops_and_starves_those_inside():
    pebbles = chain(flux=1e-7, isolation=[1, 1, 2e-6])
    pebbles.sim.integrate(200)
    inner = pebbles.sim.particles["inner"].m
    pebbles.sim.integrate(400)
    assert pebbles.sim.particles["middle"].m == pytest.approx(2e-6, rel=1e-9)
    assert pebbles.sim.particles["inner"].m == inner
    assert balanced(pebbles).blocked > 1e-5


@pytest.mark.parametrize(
    ("isolation", "earth_masses"),
    [("lambrechts", 20 * 0.6**3), ("bitsch", 25 * 0.6**3 * (0.34 * 0.75**4 + 0.66) * (1 + 0.25 / 6))],
)
def test_growth_ends_at_the_published_isolation_mass(isolation, earth_masses):
    sim = system({"m": 1e-6, "a": 1}, integrator="whfast")
    pebbles = rp.attach(sim, rp.Disk(surface_density=1e-4, aspect_ratio=0.03, flaring=0.25, alpha=1e-4))
    pebbles.add_growth(1, flux=1e-6, stokes=0.05, isolation=isolation)
    sim.integrate(300)
    assert sim.particles[1].m / EARTH == pytest.approx(earth_masses, rel=1e-3)
    assert balanced(pebbles).blocked > 0


@pytest.mark.parametrize(
    ("disk", "growth", "supplied"),
    [
        (SMOOTH, {"flux": ([10, 20, 50], [1e-9, 3e-9, 0])}, 65e-9),
        (SMOOTH, {"flux": 1e-9, "reservoir": 3.3e-8}, 3.3e-8),
        (SMOOTH, {"flux": 0}, 0),
    ],
)
def test_the_supply_is_the_integral_of_the_flux(disk, growth, supplied):
    pebbles = chain(disk, **growth)
    pebbles.sim.integrate(100)
    assert balanced(pebbles).supplied == pytest.approx(supplied, rel=1e-12, abs=0)


def test_the_flux_of_lambrechts_and_johansen_with_astropy_quantities():
    from astropy import units as u

    sim = system({"m": 1e-6, "a": 1}, units=("au", "yr", "msun"), dt=0.01)
    pebbles = rp.attach(sim, rp.Disk(surface_density=500 * u.g / u.cm**2, aspect_ratio=0.033))
    pebbles.add_growth(1, flux="lambrechts_johansen", disk_age=1 * u.Myr, stokes=0.05, density=3 * u.g / u.cm**3)
    assert sim.particles[1].r == pytest.approx(2.421e-5 * np.cbrt(1e-6 / 3.0035e-7), rel=1e-3)
    sim.integrate(10)
    assert pebbles.ledger.supplied / 10 / EARTH == pytest.approx(9.6e-5, rel=0.01)


def test_the_history_has_the_cadence_asked_for():
    pebbles = chain(flux=1e-8, history_interval=10)
    pebbles.sim.integrate(100)
    history = pebbles.history("outer")
    assert history["time"] == pytest.approx(np.arange(0, 101, 10), abs=0.1)
    assert (history["mass"][0], history["mass"][-1]) == pytest.approx(
        (1e-6, pebbles.sim.particles["outer"].m), rel=1e-12, abs=0
    )
    assert history["a"] == pytest.approx(4, rel=1e-4)
    expected = formula.efficiency_2d(q=history["mass"], eta=1e-3, stokes=0.01, e=history["e"])
    assert history["efficiency"] == pytest.approx(expected, rel=1e-3)


@pytest.mark.sanitize
def test_growth_follows_bodies_through_a_removal():
    pebbles = chain(history_interval=10)
    pebbles.sim.integrate(50)
    pebbles.sim.remove(1)
    pebbles.sim.integrate(100)
    share = formula.efficiency_2d(q=1e-6, eta=1e-3, stokes=0.01)
    gained = [pebbles.sim.particles[index].m - 1e-6 for index in (2, 1)]
    assert gained == pytest.approx([1e-11 * share, 5e-12 * share * (1 - share) * (2 - share)], rel=1e-3, abs=0)
    assert pebbles.history("middle")["time"][-1] == pytest.approx(50, abs=0.1)
    balanced(pebbles)


@pytest.mark.sanitize
@pytest.mark.parametrize("integrator", MAIN_INTEGRATORS)
@pytest.mark.parametrize("growing", [1, 2])
def test_growth_and_pebbles_go_on_through_a_merger(integrator, growing):
    masses = {growing: 2e-5, 3 - growing: 1e-5}
    planets = [{"m": masses[1], "a": 1, "r": 4e-3}, {"m": masses[2], "a": 1, "f": 0.015, "r": 4e-3}]
    sim = system(*planets, {"m": 1e-6, "a": 3, "e": 0.1}, integrator=integrator, dt=0.01)
    sim.collision, sim.collision_resolve = "direct", "merge"
    pebbles = rp.attach(sim, rp.Disk(eta=4e-3), inner_edge=0.85)
    pebbles.add_growth(growing, flux=1e-9, stokes=0.05)
    pebbles.add_damping(3, tau_e=400)
    pebbles.add_ring(50, 1.1, stokes=0.2)
    sim.integrate(5)
    assert sim.N == 3
    merged = sim.particles[1].m
    sim.integrate(400)

    efficiency = formula.efficiency_2d(q=3e-5, eta=4e-3, stokes=0.05, radius_ratio=5e-3)
    assert sim.particles[1].m - merged == pytest.approx(395e-9 * efficiency, rel=0.01)
    assert sim.particles[1].m == pytest.approx(3e-5 + balanced(pebbles).accreted, rel=1e-12)
    assert orbit(sim, 2).e == pytest.approx(0.1 / np.e, rel=0.05)
    assert pebbles.efficiency(1).hits > 0
    assert len(pebbles.events) == 50


@pytest.mark.parametrize("integrator", MAIN_INTEGRATORS)
def test_an_ejected_planet_stops_and_poisons_nothing(integrator):
    sim = system({"m": 1e-6, "a": 1}, {"m": 1e-6, "a": 2}, integrator=integrator)
    pebbles = rp.attach(sim, rp.Disk(surface_density=1e-4, aspect_ratio=0.04))
    pebbles.add_migration([1, 2])
    pebbles.add_growth([1, 2], flux=1e-9, stokes=0.05, history_interval=10)
    pebbles.add_ring(10, 1.2, stokes=0.05)
    sim.particles[2].vy *= 2
    a = orbit(sim, 2).a
    sim.integrate(200)

    assert (sim.particles[2].m, orbit(sim, 2).a) == pytest.approx((1e-6, a), rel=1e-4)
    assert sim.particles[1].m == pytest.approx(1e-6 + balanced(pebbles).accreted, rel=1e-12)
    assert all(np.isfinite(row).all() for body in (1, 2) for row in pebbles.history(body).tolist())
    assert np.isfinite(pebbles.state["x"]).all()


def test_a_users_collision_handler_and_heartbeat_still_run():
    sim = system({"m": 1e-5, "a": 1, "r": 4e-3}, {"m": 1e-5, "a": 1, "f": 0.015, "r": 4e-3})
    calls = []
    sim.collision, sim.collision_resolve = "direct", lambda _, hit: calls.append("hit") or (1 if hit.p1 == 2 else 2)
    sim.heartbeat = lambda _: calls.append("beat")
    pebbles = rp.attach(sim, SMOOTH)
    pebbles.add_growth([1, 2], flux=1e-9, stokes=0.05)
    pebbles.add_ring(5, 1.1, stokes=0.05)
    sim.integrate(5)
    assert (calls.count("hit"), sim.N, len(pebbles.state)) == (1, 2, 5)
    assert calls.count("beat") > 10
    balanced(pebbles)


def test_a_massless_particle_that_swallows_a_planet_inherits_its_effects():
    sim = system({"a": 1, "f": 0.004}, {"m": 1e-5, "a": 1, "r": 1e-3})
    sim.collision, sim.collision_resolve = "direct", "merge"
    rp.attach(sim, SMOOTH).add_damping(2, tau_m=1e3)
    sim.integrate(200)
    assert (sim.N, orbit(sim).a) == (2, pytest.approx(np.exp(-0.4), rel=1e-3))


def test_the_history_goes_on_when_the_clock_is_set_back():
    pebbles = chain(history_interval=10)
    pebbles.sim.integrate(100)
    pebbles.sim.t = 0
    pebbles.sim.integrate(55)
    assert pebbles.history("outer")["time"][11:] == pytest.approx(np.arange(0, 55, 10), abs=0.25)


def test_a_bodys_history_still_unpacks_into_six_columns():
    pebbles = rp.scenarios.giant_and_embryo(integrator="whfast")
    assert pebbles.history("embryo").dtype.names == ("time", "mass", "a", "e", "inc", "efficiency")
