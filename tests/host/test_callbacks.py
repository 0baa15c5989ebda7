"""A user's own callbacks run beside the plugin as they do without it."""

import ctypes
import gc

import numpy as np
import pytest
import rebound
import reboundx
from builders import about_star, add_test_particles, launch, orbit, quick_run, system
from reference import steady_drift

import rebound_pebbles as rp

pytestmark = pytest.mark.sanitize

HOOKS = ("pre_timestep_modifications", "post_timestep_modifications")
TAU = 500


def damped(sim):
    pebbles = rp.attach(sim, rp.Disk(eta=0))
    pebbles.add_damping(1, tau_m=TAU)
    return pebbles


def integrate_unwrapped(sim, time):
    """As a C program does, or a callback that has only a view of the simulation."""
    assert rebound.clibrebound.reb_simulation_integrate(ctypes.byref(sim), ctypes.c_double(time)) == 0


@pytest.mark.parametrize("advance", ["integrate", "steps"])
def test_an_exception_from_inside_a_step_reaches_the_caller_once(advance):
    pebbles = quick_run(2)
    sim = pebbles.sim

    def fail(_):
        pebbles._engine.pending_error = KeyError("mine")
        sim.G = 2  # makes the engine stop, and queue a message of its own

    sim.heartbeat = fail
    with pytest.raises(KeyError, match="mine"):
        getattr(sim, advance)(3)
    sim.heartbeat, sim.G = (lambda _: None), 1
    sim.integrate(4)
    assert sim.t == 4


@pytest.mark.parametrize("integrate", [lambda sim, time: sim.integrate(time), integrate_unwrapped], ids=["python", "c"])
@pytest.mark.parametrize("when", ["before", "after", "heartbeat"])
def test_both_hooks_run_once_a_step_beside_ours_and_after_detaching(when, integrate):
    sim, calls = system({"m": 1e-9, "a": 1}, integrator="whfast", dt=0.125), []

    def set_hooks(*_):
        for hook in HOOKS:
            if sim.t == 0:
                setattr(sim, hook, lambda view, hook=hook: calls.append((hook, view.contents.N)))

    if when == "before":
        set_hooks()
    pebbles = damped(sim)
    launch(pebbles, [2, 0, 0, 0, 0.5**0.5, 0], "adopted", stokes=0.1)
    if when == "after":
        set_hooks()
    if when == "heartbeat":
        sim.heartbeat = set_hooks
    gc.collect()
    integrate(sim, 5)
    assert orbit(sim).h == pytest.approx(np.exp(-5 / TAU), rel=1e-6)
    with pytest.warns(RuntimeWarning, match="sim.pre_timestep_modifications, sim.post_timestep_modifications"):
        pebbles.copy()
    pebbles.detach()
    sim.integrate(10)
    assert calls == [(hook, 3) for hook in HOOKS] * 80
    assert orbit(sim).h == pytest.approx(np.exp(-5 / TAU), rel=1e-6)


@pytest.mark.parametrize("hook", HOOKS)
def test_a_hook_may_read_the_pebbles_and_change_the_planet_but_not_detach(hook):
    pebbles, seen = damped(system({"m": 1e-9, "a": 1}, integrator="whfast", dt=0.125)), []
    sim = pebbles.sim
    launch(pebbles, [2, 0, 0, 0, 0.5**0.5, 0], "hybrid", stokes=0.1)

    def mine(_):
        sim.particles[1].m *= 1.01
        seen.append((sim.t, pebbles.state["x"][0]))

    setattr(sim, hook, mine)
    sim.integrate(5)
    times, x = np.transpose(seen)
    assert x == pytest.approx(2 * np.cos(times / 8**0.5), abs=1e-6)
    assert (sim.particles[1].m, orbit(sim).h) == pytest.approx((1e-9 * 1.01**40, np.exp(-5 / TAU)), rel=1e-6, abs=0)
    refusals = []

    def leave(_):
        with pytest.raises(RuntimeError, match="inside a step") as refusal:
            pebbles.detach()
        refusals.append(refusal)

    setattr(sim, hook, leave)
    sim.integrate(10)
    assert (len(refusals), orbit(sim).h) == (40, pytest.approx(np.exp(-10 / TAU), rel=1e-6))


@pytest.mark.parametrize("force_first", [True, False])
def test_a_users_force_acts_beside_the_drag_of_ias15_pebbles(force_first):
    sim = system({"a": 3}, {"m": 1e-9, "a": 1})
    add_test_particles(sim, steady_drift(2, np.zeros(1), 0.01, 0.1))
    pebbles = rp.attach(sim, rp.Disk(eta=0.01))

    def lift(view):
        view.contents.particles[2].az += 1e-4

    def set_force():
        sim.additional_forces, sim.force_is_velocity_dependent = lift, 0

    for action in [set_force, lambda: pebbles.adopt(3, stokes=0.1, method="ias15")][:: 1 if force_first else -1]:
        action()
    pebbles.adopt(1, stokes=0.1)
    sim.integrate(4)
    assert about_star(sim, 2)[2] == pytest.approx(1e-4 * (1 - np.cos(4)), rel=1e-3)
    assert 2 - orbit(sim, 3).d == pytest.approx(4 * 2e-3 / 1.01 / 2**0.5, rel=0.02)
    pebbles.detach()
    sim.integrate(5)
    assert about_star(sim, 2)[2] == pytest.approx(1e-4 * (1 - np.cos(5)), rel=1e-3)


def test_a_heartbeat_may_change_the_integrator_at_the_last_step():
    pebbles = rp.attach(sim := system({"m": 1e-9, "a": 1}, integrator="whfast"), rp.Disk(eta=0))
    launch(pebbles, [2, 0, 0, 0, 0.5**0.5, 0], "adopted", stokes=0.1)
    sim.heartbeat = lambda _: setattr(sim, "integrator", "mercurius" if sim.t > 0.99 else "whfast")
    sim.integrate(1)
    assert not pebbles._engine.field("in_step", ctypes.c_bool)
    sim.steps(10)
    assert about_star(sim, 2)[0] == pytest.approx(2 * np.cos(2 / 8**0.5), abs=1e-6)


def test_reboundx_saves_its_own_effects_and_leaves_the_run_alone(tmp_path):
    def build():
        pebbles = damped(system({"m": 1e-6, "a": 1}, {"a": 2}))
        pebbles.adopt(2, stokes=0.1, method="ias15")
        pebbles.rebx.add_force(force := pebbles.rebx.load_force("gr_potential"))
        force.params["c"] = 1e3
        pebbles.rebx.add_operator(pebbles.rebx.load_operator("track_min_distance"))
        pebbles.sim.particles[1].params["min_distance"] = 7
        return pebbles

    saved, untouched = build(), build()
    saved.rebx.save(str(tmp_path / "effects"))
    other = system({"m": 1e-6, "a": 1}, {"a": 2})
    extras = reboundx.Extras(other, str(tmp_path / "effects"))
    assert extras.get_force("gr_potential").params["c"] == 1e3
    for sim in (other, saved.sim, untouched.sim):
        sim.integrate(3)
    assert other.particles[1].params["min_distance"] == pytest.approx(1, rel=1e-4)
    assert [p.xyz for p in saved.sim.particles] == [p.xyz for p in untouched.sim.particles]


def test_a_hook_that_reboundx_overwrites_leaves_nothing_dangling():
    pebbles = damped(sim := system({"m": 1e-9, "a": 1}, integrator="whfast"))
    for time in (1, 2, 3):
        sim.post_timestep_modifications = lambda _: None
        sim.integrate(time)
    sim.post_timestep_modifications = lambda _: None
    with pytest.warns(RuntimeWarning, match="being overwritten"):
        pebbles.rebx.add_operator(pebbles.rebx.load_operator("track_min_distance"))
    gc.collect()
    sim.integrate(5)
    assert orbit(sim).h == pytest.approx(np.exp(-5 / TAU), rel=1e-6)
