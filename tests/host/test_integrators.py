"""Integrators' options and restarts, against REBOUND without the plugin and against closed forms."""

import ctypes

import numpy as np
import pytest
import rebound
from builders import about_star, launch, orbit, run_python, system
from reference import steady_drift

import rebound_pebbles as rp

TAU = 500
pytestmark = pytest.mark.filterwarnings("ignore:The simulation might not be synchronized")

PAIR = ({"m": 1e-5, "a": 1, "e": 0.05}, {"m": 1e-5, "a": 1.7, "f": 2})


def positions(sim, count=3):
    return [particle.xyz + particle.vxyz for particle in sim.particles[:count]]


def snapshot(folder, integrator, raw=False):
    """A run's last snapshot, which was taken in the middle of a step."""
    sim = system({"m": 1e-9, "a": 1}, {"a": 2}, integrator=integrator, dt=0.05)
    sim.integrator.safe_mode = 0
    sim.save_to_file(str(folder / "run.bin"), step=10, delete_file=True)
    sim.integrate(1.2, exact_finish_time=0)
    archive = rebound.Simulationarchive(str(folder / "run.bin"))
    return archive[-1] if raw else archive.getSimulation(archive.tmax)


@pytest.mark.parametrize("integrator", ["whfast", "saba"])
def test_massless_pebbles_leave_a_restart_exact(integrator, tmp_path):
    plain, sim = snapshot(tmp_path, integrator), snapshot(tmp_path, integrator)
    pebbles = rp.attach(sim, rp.Disk(eta=0))
    launch(pebbles, [3, 0, 0, 0, 3**-0.5, 0], "hybrid", stokes=0.1)
    start = sim.t
    for time in (3, 6):
        for each in (plain, sim):
            each.integrate(time, exact_finish_time=0)
    assert positions(sim) == positions(plain)
    assert pebbles.state["x"][0] == pytest.approx(3 * np.cos((sim.t - start) / 27**0.5), abs=1e-6)


@pytest.mark.sanitize
@pytest.mark.parametrize("raw", [True, False])
@pytest.mark.parametrize("integrator", ["whfast", "saba"])
def test_effects_and_new_particles_work_in_a_restart(integrator, raw, tmp_path):
    sim = snapshot(tmp_path, integrator, raw=raw)
    start, pebbles = sim.t, rp.attach(sim, rp.Disk(eta=0))
    pebbles.add_damping(1, tau_m=TAU)
    launch(pebbles, [3, 0, 0, 0, 3**-0.5, 0], "adopted", stokes=0.1)
    sim.integrate(3)
    sim = pebbles.copy().sim
    sim.integrate(6)
    assert orbit(sim).h == pytest.approx(np.exp((start - 6) / TAU), rel=1e-6)
    assert about_star(sim, 2)[0] == pytest.approx(2 * np.cos(6 / 8**0.5), abs=1e-6)
    assert about_star(sim, 3)[0] == pytest.approx(3 * np.cos((6 - start) / 27**0.5), abs=1e-6)


@pytest.mark.sanitize
@pytest.mark.parametrize("integrator", ["whfast", "saba"])
def test_keep_unsynchronized_works_from_the_first_step(integrator):
    plain, sim = (system(*PAIR, integrator=integrator, dt=0.05) for _ in range(2))
    launch(rp.attach(sim, rp.Disk(eta=0)), [3, 0, 0, 0, 3**-0.5, 0], "hybrid", stokes=0.1)
    for each in (plain, sim):
        each.integrator.safe_mode, each.integrator.keep_unsynchronized = 0, 1
        each.integrate(3, exact_finish_time=0)
    assert positions(sim) == positions(plain)


@pytest.mark.sanitize
@pytest.mark.parametrize("attach_first", [True, False])
@pytest.mark.parametrize("integrator", ["whfast", "saba"])
def test_particles_may_come_and_go_in_a_restart_without_effects(integrator, attach_first, tmp_path):
    sim = snapshot(tmp_path, integrator)
    if attach_first:
        rp.attach(sim, rp.Disk(eta=0))
    start = sim.t
    for a in range(3, 50):
        sim.add(a=a)
    if not attach_first:
        rp.attach(sim, rp.Disk(eta=0))
    sim.integrate(3, exact_finish_time=0)
    sim.remove(2)
    sim.integrate(6, exact_finish_time=0)
    assert about_star(sim, 1)[0] == pytest.approx(np.cos(sim.t), abs=1e-6)
    assert about_star(sim, 2)[0] == pytest.approx(3 * np.cos((sim.t - start) / 27**0.5), abs=1e-6)


@pytest.mark.sanitize
@pytest.mark.parametrize("edit", [lambda sim: sim.add(a=3), lambda sim: sim.remove(1)], ids=["add", "remove"])
@pytest.mark.parametrize("integrator", ["whfast", "saba", "mercurius"])
def test_a_snapshot_that_was_edited_in_the_middle_of_a_step_is_refused(integrator, edit, tmp_path):
    sim = snapshot(tmp_path, integrator, raw=True)
    edit(sim)
    with pytest.raises(ValueError, match=r"call sim\.synchronize"):
        rp.attach(sim, rp.Disk(eta=0))


@pytest.mark.sanitize
def test_ias15_keeps_a_fixed_step_that_is_too_long_for_drag():
    sim = system({"m": 1e-9, "a": 1}, dt=0.25)
    sim.integrator.epsilon = 0
    pebbles = rp.attach(sim, rp.Disk(eta=2e-3))
    pebbles.add_damping(1, tau_m=TAU)
    launch(pebbles, steady_drift(2, np.zeros(1), 2e-3, 0.02), "ias15", stokes=0.02)
    sim.steps(20)
    assert (sim.t, sim.dt) == (5, 0.25)
    sim.integrate(10.1)
    assert (sim.t, sim.dt) == (pytest.approx(10.1, rel=1e-12), 0.25)
    assert orbit(sim).h == pytest.approx(np.exp(-10.1 / TAU), rel=1e-6)
    assert 2 - np.hypot(*about_star(sim, 2)[:2]) == pytest.approx(10.1 * 8e-5 / 2**0.5, rel=3e-3)


@pytest.mark.sanitize
@pytest.mark.parametrize("integrator", ["mercurius", "trace"])
def test_adopted_pebbles_change_no_bit_when_an_operator_removes_particles(integrator):
    def run(n_pebbles):
        giants = {"m": 1e-3, "a": 5, "name": "inner"}, {"m": 1e-3, "a": 5.7, "f": 0.5}
        sim = system(*[{"a": 50}] * n_pebbles, {"a": 100, "name": "dust"}, *giants, integrator=integrator, dt=1)
        pebbles = rp.attach(sim, rp.Disk(eta=1e-3))
        pebbles.adopt(range(1, 1 + n_pebbles), stokes=0.01)

        def cull(*_):
            if sim.t == 2:
                sim.remove(1 + n_pebbles)

        operator = pebbles.rebx.create_operator("cull")
        operator.operator_type, operator.step_function = "recorder", cull
        pebbles.rebx.add_operator(operator)
        sim.integrate(70)
        assert 3 + n_pebbles == sim.N
        return sim.particles[-1].xyz

    assert run(2) == run(0)


@pytest.mark.parametrize("integrator", ["whfast", "ias15"])
def test_megno_is_unchanged_by_massless_pebbles(integrator):
    plain, sim = (system(*PAIR, integrator=integrator) for _ in range(2))
    for each in (plain, sim):
        each.init_megno(seed=1)
    pebbles = rp.attach(sim, rp.Disk(eta=1e-2))
    pebbles.add_ring(3, 3, stokes=1)
    for each in (plain, sim):
        each.integrate(50)
        each.steps(5)
    assert sim.megno() == pebbles.copy().sim.megno() == plain.megno()
    assert (np.hypot(pebbles.state["x"], pebbles.state["y"]) < 2.8).all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda pebbles: pebbles.add_damping(2, tau_e=1e3), "growth of particle 2"),
        (lambda pebbles: pebbles.adopt(3, stokes=0.1), "drag on particle 3"),
        (lambda pebbles: pebbles.add_ring(2, 3, stokes=0.1, mass=1e-9), "mass that pebbles bring"),
    ],
)
def test_variational_particles_are_refused_where_they_would_be_wrong(change, message):
    sim = system(*PAIR, {"a": 3})
    sim.add_variation()
    change(rp.attach(sim, rp.Disk(eta=1e-3)))
    with pytest.raises(RuntimeError, match=message):
        sim.integrate(1)


def split_by_hand(pebbles):
    pebbles.sim.integrator = "none"
    for name, fraction, timing in (("kepler", 0.5, "pre"), ("kepler", 0.5, "post"), ("interaction", 1, "post")):
        pebbles.rebx.add_operator(pebbles.rebx.load_operator(name), dtfraction=fraction, timing=timing)


@pytest.mark.parametrize("choose", [split_by_hand, lambda pebbles: setattr(pebbles.sim, "integrator", "janus")])
def test_janus_and_splitting_by_operators_carry_pebbles_and_effects(choose):
    ends = []
    for prepare in (choose, lambda _: None):
        pebbles = rp.attach(system({"m": 1e-4, "a": 1}, integrator="whfast", dt=0.01), rp.Disk(eta=1e-3))
        prepare(pebbles)
        pebbles.add_damping(1, tau_m=TAU)
        for method in ("direct", "adopted"):
            launch(pebbles, steady_drift(1.1, np.array([0.3]), 1e-3, 1), method, stokes=1)
        pebbles.sim.integrate(6)
        ends.append([*about_star(pebbles.sim, 1)[:2], *pebbles.state["x"], *pebbles.state["y"]])
    assert ends[0] == pytest.approx(ends[1], abs=1e-6)


def function(name):
    return ctypes.cast(getattr(rebound.clibrebound, f"reb_integrator_{name}"), ctypes.c_void_p).value


@pytest.mark.parametrize(
    ("integrator", "field", "name"),
    [("mercurius", "L", "mercurius_L_C5"), ("trace", "S_peri", "trace_switch_peri_none")],
)
def test_a_checkpoint_keeps_rebounds_switching_functions_and_names_a_users(integrator, field, name):
    if field == "S_peri" and rebound.__version__ == "5.2.2":
        pytest.skip("this REBOUND writes S_peri into S")
    pebbles = rp.attach(system(*PAIR, integrator=integrator), rp.Disk())
    setattr(pebbles.sim.integrator, field, function(name))
    assert getattr(pebbles.copy().sim.integrator, field) == function(name)
    mine = ctypes.CFUNCTYPE(ctypes.c_int)(lambda: 0)
    setattr(pebbles.sim.integrator, field, ctypes.cast(mine, ctypes.c_void_p).value)
    with pytest.warns(RuntimeWarning, match=f"sim.integrator.{field}"):
        pebbles.copy()


def test_ctrl_c_reaches_an_integration_while_other_threads_attach_and_finish_theirs():
    script = """
        import os, signal, threading
        from builders import quick_run, system

        signal.signal(signal.SIGINT, signal.default_int_handler)
        sim, over = system({"m": 1e-5, "a": 1}), threading.Event()

        def other():
            while sim.t == 0:
                over.wait(0.01)
            quick_run(1).sim.integrate(1)
            os.kill(os.getpid(), signal.SIGINT)
            if not over.wait(30):
                print("unheard")
                sim.stop()

        quick_run(0)
        threading.Thread(target=other).start()
        try:
            sim.integrate(1e30)
        except KeyboardInterrupt:
            print("stopped")
        over.set()
    """
    assert run_python(script) == "stopped\n"
