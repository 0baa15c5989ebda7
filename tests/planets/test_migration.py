import numpy as np
import pytest
import reboundx
from builders import INTEGRATORS, MAIN_INTEGRATORS, about_star, launch, orbit, system
from reference import type_one_times
from scipy.integrate import solve_ivp

import rebound_pebbles as rp

DISK = rp.Disk(surface_density=2e-4, surface_density_slope=1.5, aspect_ratio=0.04, flaring=0.25)


def decay_times(sim, duration):
    """Of angular momentum, e and i, from the slopes of their logarithms."""
    times, samples = np.linspace(0, duration, 201), []
    for time in times:
        sim.integrate(time, exact_finish_time=1)
        now = orbit(sim)
        samples.append([now.h, now.e, now.inc])
    return -1 / np.polyfit(times, np.log(samples), 1)[0]


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_fixed_timescales_are_the_measured_ones(integrator):
    dt = {"leapfrog": 0.002, "eos": 0.01}.get(integrator, 0.1)
    sim = system({"m": 1e-6, "a": 1, "e": 0.05, "inc": 0.01}, integrator=integrator, dt=dt)
    rp.attach(sim, rp.Disk()).add_damping(1, tau_m=1e5, tau_e=2e3, tau_inc=5e3)
    assert decay_times(sim, 400) == pytest.approx([1e5, 2e3, 5e3], rel=0.01)


def test_the_semi_major_axis_decays_on_half_of_tau_m():
    sim = system({"m": 1e-6, "a": 1})
    rp.attach(sim, rp.Disk()).add_damping(1, tau_m=1e4)
    sim.integrate(1e3)
    assert orbit(sim).a == pytest.approx(np.exp(-0.2), rel=1e-4)


@pytest.mark.parametrize("integrator", MAIN_INTEGRATORS)
@pytest.mark.parametrize(("e", "inc"), [(0.004, 0.001), (0.04, 0.002), (0.1, 0.001)])
def test_type_one_rates_are_those_of_cresswell_and_nelson(integrator, e, inc):
    sim = system({"m": 1e-8, "a": 1, "e": e, "inc": inc, "omega": np.pi / 4}, integrator=integrator)
    rp.attach(sim, DISK).add_migration(1)
    expected = type_one_times(1e-8, 2e-4, 1.5, 0.04, 1, e, inc)
    assert decay_times(sim, 100 * np.pi) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("integrator", MAIN_INTEGRATORS)
@pytest.mark.parametrize(("slope", "flaring", "tolerance"), [(1.5, 0.25, 0.01), (0, 0, 0.001)])
def test_migration_agrees_with_reboundx_through_the_pole(integrator, slope, flaring, tolerance):
    """The eccentricity falls from 3 h, and crosses 2.02 h. REBOUNDx reads the disk at r, and we at a."""
    planet = {"m": 1e-5, "a": 1, "e": 0.12, "inc": 0.02}
    ours, theirs = system(planet, integrator=integrator), system(planet)
    disk = rp.Disk(surface_density=2e-4, surface_density_slope=slope, aspect_ratio=0.04, flaring=flaring)
    rp.attach(ours, disk).add_migration(1)
    extras = reboundx.Extras(theirs)
    force = extras.load_force("type_I_migration")
    extras.add_force(force)
    force.params["coordinates"] = reboundx.coordinates["PARTICLE"]
    theirs.particles[0].params["primary"] = 1
    for name, value in {
        "tIm_surface_density_1": 2e-4,
        "tIm_surface_density_exponent": slope,
        "tIm_scale_height_1": 0.04,
        "tIm_flaring_index": flaring,
        "ide_position": 0.1,
        "ide_width": 0.01,
    }.items():
        force.params[name] = value

    for time in (1000, 2000, 4000):
        ours.integrate(time)
        theirs.integrate(time)
        mine, oracle = (np.log([o.a, o.e / 0.12, o.inc / 0.02]) for o in (orbit(ours), orbit(theirs)))
        assert mine == pytest.approx(oracle, rel=tolerance)
    assert orbit(ours).e < 0.04


def test_migration_can_be_turned_off_alone_and_touches_only_the_body_named():
    sim = system({"m": 1e-5, "a": 1, "e": 0.01}, {"m": 1e-12, "a": 5, "e": 0.1})
    rp.attach(sim, DISK).add_migration(1, migrate=False)
    sim.integrate(3000)
    assert orbit(sim).e < 0.002
    assert orbit(sim).a * (1 - orbit(sim).e ** 2) == pytest.approx(1 - 0.01**2, rel=1e-8)
    assert sim.particles[2].e == pytest.approx(0.1, rel=0.01)


def test_migration_halts_at_the_inner_edge():
    sim = system({"m": 1e-4, "a": 1}, integrator="whfast")
    rp.attach(sim, DISK).add_migration(1, inner_edge=0.8, edge_width=0.05)
    sim.integrate(4e4)
    assert orbit(sim).a == pytest.approx(0.8, abs=1e-3)


def test_migration_fades_with_the_disk():
    sim = system({"m": 1e-6, "a": 1}, integrator="whfast")
    rp.attach(sim, rp.Disk(surface_density=2e-4, aspect_ratio=0.04, lifetime=500)).add_migration(1)
    sim.integrate(6000)
    t_m, *_ = type_one_times(1e-6, 2e-4, 1, 0.04, 1, 0, 0)
    assert 1 - orbit(sim).a == pytest.approx(2 * 500 / t_m, rel=0.01)


def test_whfast_without_safe_mode_keeps_the_damping():
    sim = system({"m": 1e-6, "a": 1, "e": 0.05}, integrator="whfast")
    sim.integrator.safe_mode = 0
    rp.attach(sim, rp.Disk()).add_damping(1, tau_e=300)
    sim.integrate(300)
    assert orbit(sim).e == pytest.approx(0.05 / np.e, rel=0.01)


def test_an_unbound_pebble_does_not_poison_migration():
    sims = [system({"m": 1e-5, "a": 1, "e": 0.01}) for _ in range(2)]
    for with_pebble, sim in enumerate(sims):
        pebbles = rp.attach(sim, DISK)
        pebbles.add_migration(1)
        if with_pebble:
            launch(pebbles, [2, 0, 0, 0, 3, 0], "adopted", stokes=1e6)
        sim.integrate(50)
    assert about_star(sims[1], 1) == pytest.approx(about_star(sims[0], 1), abs=1e-12)


def test_a_step_too_long_for_the_damping_is_refused():
    sim = system({"m": 1e-6, "a": 1, "e": 0.1}, integrator="whfast", dt=0.3)
    rp.attach(sim, rp.Disk()).add_damping(1, tau_e=0.1)
    with pytest.raises(Exception, match="too long for migration or damping"):
        sim.integrate(10)
    assert sim.t == 0


@pytest.mark.parametrize("integrator", ["ias15", "bs"])
@pytest.mark.parametrize("e", [0.3, 0.9])
def test_damping_of_a_very_eccentric_orbit_agrees_with_scipy(integrator, e):
    sim = system({"m": 1e-12, "a": 1, "e": e, "f": 3}, integrator=integrator)

    def rates(_, y):
        x, v = y.reshape(2, 3)
        return [*v, *(-x / (x @ x) ** 1.5 - 2 * (x @ v) * x / (x @ x) / 300)]

    x, v = solve_ivp(rates, (0, 60), about_star(sim, 1), "DOP853", rtol=1e-9, atol=1e-11).y[:, -1].reshape(2, 3)
    rp.attach(sim, rp.Disk()).add_damping(1, tau_e=300)
    sim.integrate(60)
    assert 1 - orbit(sim).a == pytest.approx(1 - 1 / (2 / np.linalg.norm(x) - v @ v), rel=0.005)
