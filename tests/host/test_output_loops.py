"""Output loops of every usual form give what one long call gives."""

import numpy as np
import pytest
from builders import INTEGRATORS, MAIN_INTEGRATORS, about_star, launch, orbit, system
from reference import steady_drift

import rebound_pebbles as rp

END, TAU, ETA, STOKES = 20.0, 2000, 2e-3, 0.1
DRIFT = 2 * ETA * STOKES / (1 + STOKES**2)  # of the Kepler speed


def drifting(integrator="whfast", dt=0.05):
    """A migrating planet, a pebble in the swarm and an adopted one."""
    pebbles = rp.attach(system({"m": 1e-10, "a": 1, "f": 0.3}, integrator=integrator, dt=dt), rp.Disk(eta=ETA))
    pebbles.add_damping(1, tau_m=TAU)
    for method in ("hybrid", "adopted"):
        launch(pebbles, steady_drift(2, np.zeros(1), ETA, STOKES), method, stokes=STOKES)
    return pebbles


def check_closed_forms(pebbles, duration):
    state = pebbles.state
    assert -np.log(orbit(pebbles.sim).h) == pytest.approx(duration / TAU, rel=1e-3)
    expected = 2 - (2**1.5 - 1.5 * DRIFT * duration) ** (2 / 3)
    assert 2 - np.hypot(state["x"], state["y"]) == pytest.approx(expected, rel=2e-3)
    assert np.hypot(*about_star(pebbles.sim, 2)[:2]) == np.hypot(state["x"], state["y"])[1]


def at(times, **options):
    return lambda sim: [sim.integrate(time, **options) for time in times]


def by_steps(sim):
    while sim.t < END:
        sim.steps(3)


def overshoot_then_exact(sim):
    for end in (5.01, 12.02):
        sim.integrate(end, exact_finish_time=0)
        sim.integrate(end)
        assert sim.t == pytest.approx(end, rel=1e-12)
    sim.integrate(END)


def stopped_by_heartbeat(sim):
    sim.heartbeat = lambda _: sim.stop() if sim.steps_done % 7 == 6 and sim.dt_last_done else None
    while sim.t < END * (1 - 1e-9):
        sim.integrate(END)


LOOPS = {
    "linear": at(np.linspace(0, END, 30)),
    "logarithmic": at(np.geomspace(1e-9, END, 40)),
    "repeated": at(np.repeat(np.linspace(0, END, 7), 3)),
    "joined": at([*np.linspace(0, END / 3, 5), *np.linspace(END / 3, END, 5)]),
    "rounded": at([np.nextafter(time, side) for time in (3.3, 7.1, END) for side in (np.inf, 0, np.inf)]),
    "denser_than_steps": at(np.linspace(0, END, 1500), exact_finish_time=0),
    "steps": by_steps,
    "overshoot_then_exact": overshoot_then_exact,
    "stopped": stopped_by_heartbeat,
}


@pytest.mark.parametrize("loop", LOOPS)
@pytest.mark.parametrize("integrator", MAIN_INTEGRATORS)
def test_every_loop_follows_the_closed_forms(loop, integrator):
    pebbles = drifting(integrator)
    LOOPS[loop](pebbles.sim)
    assert END * (1 - 1e-9) < pebbles.sim.t < END + 1
    assert pebbles.sim.dt > 0.01
    check_closed_forms(pebbles, pebbles.sim.t)


def test_outputs_closer_than_a_step_change_no_bit_of_the_planet():
    whole, split = drifting(), drifting()
    whole.sim.integrate(END, exact_finish_time=0)
    LOOPS["denser_than_steps"](split.sim)
    assert split.sim.particles[1].xyz == whole.sim.particles[1].xyz


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_the_clock_may_be_set_back(integrator):
    pebbles = drifting(integrator, dt=0.01)
    for start in (0, -5):
        pebbles.sim.t = start
        pebbles.sim.integrate(start + END / 2)
    check_closed_forms(pebbles, END)


def transits(sim, count):
    """The times at which the planet crosses the x axis, by bisection."""
    times = []
    while len(times) < count:
        early, below = sim.t, about_star(sim, 1)[1] < 0
        sim.integrate(early + 0.5)
        late = resume = sim.t
        if below and about_star(sim, 1)[1] > 0:
            while late - early > 1e-7:
                sim.integrate((early + late) / 2)
                early, late = (sim.t, late) if about_star(sim, 1)[1] < 0 else (early, sim.t)
            times.append(sim.t)
            sim.integrate(resume if len(times) % 2 else sim.t + 0.05)
    return np.array(times)


@pytest.mark.sanitize
@pytest.mark.parametrize("integrator", MAIN_INTEGRATORS)
def test_a_search_for_transits_may_go_back_and_forth(integrator):
    pebbles = drifting(integrator)
    with pytest.warns(RuntimeWarning, match="pebbles and effects wait") as said:
        times = transits(pebbles.sim, 4)
    assert len(said) == 1
    # The mean motion grows as exp(3 t / TAU).
    assert times == pytest.approx(TAU / 3 * np.log1p(3 / TAU * (2 * np.pi * np.arange(1, 5) - 0.3)), abs=1.5e-3)
    pebbles = pebbles.copy()
    pebbles.sim.integrate(30)
    check_closed_forms(pebbles, 30)


def test_pebbles_that_wait_ahead_of_the_simulation_say_so():
    pebbles = drifting()
    pebbles.sim.integrate(1.01, exact_finish_time=0)
    pebbles.sim.integrate(1.01)
    with pytest.warns(RuntimeWarning, match=r"pebbles are at t = 1\.05"):
        _ = pebbles.state


def test_going_far_back_is_refused_and_harms_nothing():
    pebbles = drifting()
    pebbles.sim.integrate(10)
    with pytest.raises(RuntimeError, match="backwards, from t = 10 to 8"):
        pebbles.sim.integrate(8)
    pebbles.sim.steps(200)
    check_closed_forms(pebbles, END)


def test_with_nothing_added_time_may_run_backwards():
    sim = system({"m": 1e-6, "a": 1})
    rp.attach(sim, rp.Disk())
    sim.integrate(-10)
    assert orbit(sim).theta == pytest.approx(4 * np.pi - 10, abs=1e-4)
