"""Each of these works, or raises a clear error. None may crash, or lose the physics in silence."""

import gc
import itertools
import multiprocessing
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import reboundx
from builders import MAIN_INTEGRATORS, about_star, launch, orbit, quick_run, system

import rebound_pebbles as rp

pytestmark = pytest.mark.sanitize


def busy(n=20, **options):
    pebbles = quick_run(n, **options)
    pebbles.add_damping(1, tau_e=100)
    launch(pebbles, [1.3, 0, 0, 0, 0.875, 0], "adopted", stokes=0.05)
    pebbles.sim.integrate(1)
    return pebbles


def is_damped(sim):
    e = orbit(sim).e
    sim.integrate(sim.t + 16 * np.pi)
    return orbit(sim).e / e == pytest.approx(np.exp(-0.16 * np.pi), rel=0.02)


def test_the_physics_outlives_the_plugin_object():
    sim = busy().sim
    gc.collect()
    assert is_damped(sim)


@pytest.mark.parametrize("order", list(itertools.permutations(["pebbles", "sim", "rebx"])), ids="-".join)
def test_objects_may_be_collected_in_any_order(order):
    pebbles = busy()
    launch(pebbles, [1.4, 0, 0, 0, 0.84, 0], "ias15", stokes=1)
    held = {"pebbles": pebbles, "sim": pebbles.sim, "rebx": pebbles.rebx}
    state, expected = pebbles.state, pebbles.state.tobytes()
    del pebbles
    for name in order:
        if "sim" in held or "pebbles" in held:
            assert is_damped(held["sim"] if "sim" in held else held["pebbles"].sim)
        del held[name]
        gc.collect()
    assert state.tobytes() == expected


def test_attaching_twice_is_refused():
    pebbles = busy()
    with pytest.raises(RuntimeError, match="already has pebbles"):
        rp.attach(pebbles.sim, pebbles.disk)
    assert is_damped(pebbles.sim)


def test_an_earlier_extras_is_reused():
    sim = system({"m": 1e-6, "a": 1, "e": 0.02})
    extras = reboundx.Extras(sim)
    extras.add_force(extras.load_force("modify_orbits_forces"))
    sim.particles[1].params["tau_e"] = -200
    pebbles = rp.attach(sim, rp.Disk())
    pebbles.add_damping(1, tau_e=200)
    assert pebbles.rebx is extras
    assert is_damped(sim)


def test_a_second_extras_takes_the_pebbles_along_or_is_refused():
    pebbles = busy()
    launch(pebbles, [1.4, 0, 0, 0, 0.84, 0], "ias15", stokes=1)
    extras = reboundx.Extras(pebbles.sim)
    gc.collect()
    assert is_damped(pebbles.sim)
    assert orbit(pebbles.sim, 3).a < 1.3
    extras.add_force(extras.load_force("modify_orbits_forces"))
    with pytest.raises(RuntimeError, match=r"use pebbles\.rebx"):
        reboundx.Extras(pebbles.sim)
    assert is_damped(pebbles.sim)


@pytest.mark.parametrize("how", ["remove", "all", "merge"])
@pytest.mark.filterwarnings("ignore:No particles in simulation")
def test_losing_the_star_is_an_error_from_which_detach_recovers(how):
    pebbles = busy()
    sim = pebbles.sim
    if how == "all":
        del sim.particles
    elif how == "remove":
        sim.remove(0)
    else:
        sim.add(m=1e-3, x=0.01, vx=-1, r=0.02)
        sim.collision, sim.collision_resolve = "direct", lambda _, hit: 1 if hit.p1 == 0 else 2
    with pytest.raises(Exception, match=r"star \(particle 0\) was removed|No more particles"):
        sim.integrate(5)
    with pytest.raises(RuntimeError, match="star"):
        _ = pebbles.state
    pebbles.detach()
    sim.add(m=1, x=50)
    sim.integrate(6)
    assert sim.t == 6


def test_a_planet_that_falls_into_the_star_takes_nothing_with_it():
    pebbles = busy()
    sim = pebbles.sim
    sim.particles[0].r = 0.02
    sim.add(m=1e-6, a=0.3, e=0.99, M=3, primary=sim.particles[0])
    sim.collision, sim.collision_resolve = "direct", "merge"
    assert is_damped(sim)
    assert sim.particles[0].m == 1 + 1e-6
    assert len(pebbles.state) + len(pebbles.events) == 21


def test_the_integrator_may_be_switched_mid_run():
    pebbles = busy()
    for integrator in (*MAIN_INTEGRATORS, "ias15"):
        pebbles.sim.integrator, pebbles.sim.dt = integrator, 0.05
        assert is_damped(pebbles.sim)
    assert len(pebbles.events) > 0


def go_backwards(sim):
    sim.integrate(0)


def vary(sim):
    sim.add_variation()


def convert(sim):
    sim.G = 2


def unsupported(sim):
    sim.integrator = "sei"


def weigh_a_pebble(sim):
    sim.particles[2].m = 1e-9


def spoil_a_planet(sim):
    sim.particles[1].vx = np.nan


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (go_backwards, "backwards"),
        (vary, "variational"),
        (convert, "units changed"),
        (unsupported, "sei is not supported"),
        (weigh_a_pebble, "must stay massless"),
        (spoil_a_planet, "not finite"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*REBOUNDx")
def test_what_cannot_be_right_stops_before_any_step(misuse, message):
    sim = busy().sim
    position = about_star(sim, 2)
    with pytest.raises(Exception, match=message):
        misuse(sim)
        sim.integrate(5)
    assert sim.t == 1
    assert (about_star(sim, 2) == position).all()


def test_changing_units_after_attaching_is_an_error():
    sim = system({"m": 1e-6, "a": 1}, units=("au", "yr", "msun"))
    rp.attach(sim, rp.Disk(eta=1e-3)).add_ring(1, 2, stokes=0.1)
    sim.convert_particle_units("m", "s", "kg")
    with pytest.raises(Exception, match="units changed"):
        sim.integrate(1)


def test_ias15_pebbles_refuse_another_integrator():
    pebbles = quick_run(0)
    launch(pebbles, [1.4, 0, 0, 0, 0.84, 0], "ias15", stokes=1)
    pebbles.sim.integrator = "whfast"
    with pytest.raises(Exception, match="drag as a force is wrong under whfast"):
        pebbles.sim.integrate(1)


def test_a_copy_of_a_planet_or_pebble_may_be_added():
    pebbles = busy()
    for index in (1, 2):
        twin = pebbles.sim.particles[index].copy()
        twin.xyz, twin.vxyz = np.multiply(twin.xyz, 4), np.multiply(twin.vxyz, 0.5)
        pebbles.sim.add(twin)
    assert is_damped(pebbles.sim)
    assert len(pebbles.state) + len(pebbles.events) == 21


def events_of(n):
    pebbles = busy(n, threads=2)
    pebbles.sim.integrate(300)
    return pebbles.events.tobytes()


def test_simulations_may_run_in_threads():
    sizes = [100, 200, 300, 400]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(events_of, sizes)) == list(map(events_of, sizes))


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_forking_after_threads_were_used():
    expected = events_of(1000)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(events_of, [1000]).get(timeout=120) == expected
