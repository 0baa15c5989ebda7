import numpy as np
import pytest
import rebound
from builders import INTEGRATORS, about_star, columns, quick_run, system

import rebound_pebbles as rp
from rebound_pebbles._native import _library


def finished(pebbles, time=500):
    pebbles.sim.integrate(time)
    return pebbles


def hits(pebbles):
    return set(pebbles.events["id"][pebbles.events["fate"] == "accreted"])


@pytest.mark.sanitize
def test_every_pebble_is_alive_or_has_one_event():
    pebbles = quick_run()
    for time in (0, 130, 200, 330, 600):
        pebbles.sim.integrate(time)
        events, state, result = pebbles.events, pebbles.state, pebbles.efficiency("planet")
        assert sorted([*events["id"], *state["id"]]) == list(range(200))
        assert (np.diff(events["time"]) >= 0).all()
        assert (events["time"] <= time).all()
        assert (result.hits, result.n, result.undecided) == (len(hits(pebbles)), 200, len(state))
    assert 20 < result.hits < 80
    assert result.undecided == 0


@pytest.mark.sanitize
def test_threads_give_identical_events():
    one, three = (finished(quick_run(1500, threads=threads)).events for threads in (1, 3))
    assert one.tobytes() == three.tobytes()


@pytest.mark.parametrize("kernel", list(_library.targets()))
def test_every_instruction_set_gives_the_same_fates(kernel, monkeypatch):
    fastest = np.sort(finished(quick_run()).events, order="id")
    monkeypatch.setenv("REBOUND_PEBBLES_KERNEL", kernel)
    events = np.sort(finished(quick_run()).events, order="id")
    assert (events["fate"] == fastest["fate"]).all()
    assert events["time"] == pytest.approx(fastest["time"], abs=0.3)


@pytest.mark.parametrize(("method", "n", "flips"), [("direct", 200, 0), ("hybrid", 4000, 90)])
def test_looking_often_changes_only_the_fates_within_the_methods_error(method, n, flips):
    """Pebbles that pass the planet many times are chaotic. Under "hybrid" 1.5% change fate, as many each way."""
    watched, unwatched = (quick_run(n, method=method) for _ in range(2))
    for time in np.linspace(0, 500, 300):
        watched.sim.integrate(time)
        assert len(watched.state) <= n
    ours, theirs = hits(watched), hits(finished(unwatched))
    assert len(ours ^ theirs) <= flips
    assert abs(len(ours) - len(theirs)) <= 3 * len(ours ^ theirs) ** 0.5


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_the_swarm_works_under_every_integrator(integrator):
    dt = {"leapfrog": 0.002, "eos": 0.005}.get(integrator, 0.05)
    theirs, ias15 = (finished(quick_run(60, method="direct", integrator=name, dt=dt)) for name in (integrator, "ias15"))
    assert len(hits(ias15)) > 5
    assert len(hits(theirs) ^ hits(ias15)) <= 1


@pytest.mark.parametrize("integrator", ["ias15", "whfast"])
def test_pebbles_leave_the_planets_paths_as_they_were(integrator):
    pebbles = finished(quick_run(integrator=integrator))
    bare = system({"m": 3e-5, "a": 1, "e": 0.02}, integrator=integrator)
    bare.integrate(500)
    assert (about_star(pebbles.sim, 1) == about_star(bare, 1)).all()


def test_the_physics_is_the_same_in_other_units_and_a_moving_frame():
    sim = rebound.Simulation()
    sim.units = ("m", "s", "kg")
    length, mass = 7e11, 1e30
    time = np.sqrt(length**3 / (sim.G * mass))
    sim.add(m=mass, x=3 * length, z=-length, vy=0.2 * length / time, vz=0.1 * length / time)
    sim.add(m=3e-5 * mass, a=length, e=0.02, r=1e-4 * length)
    sim.dt = 0.1 * time
    pebbles = rp.attach(sim, rp.Disk(eta=4e-3), inner_edge=0.88 * length)
    pebbles.add_ring(200, 1.13 * length, stokes=0.09)

    events = np.sort(finished(pebbles, 500 * time).events, order="id")
    expected = np.sort(finished(quick_run()).events, order="id")
    assert (events["fate"] == expected["fate"]).all()
    assert events["time"] / time == pytest.approx(expected["time"], abs=0.3)


def test_a_new_planet_accretes_at_once_and_a_new_pebble_drifts_at_once():
    sim = system()
    pebbles = rp.attach(sim, rp.Disk(eta=1e-3))
    pebbles.add([2, 0, 0], stokes=0.05)
    sim.integrate(10)
    (late,) = pebbles.add([1, 0, 0], stokes=0.05)
    x, y, _, vx, vy, _ = columns(pebbles.state)[0]
    sim.add(m=1e-6, r=1e-4, x=x + 3e-4, y=y, vx=vx, vy=vy, name="late")
    sim.integrate(11)

    assert hits(pebbles) == {0}
    assert pebbles.efficiency("late").hits == 1
    (row,) = pebbles.state
    assert row["id"] == late
    assert 1 - np.hypot(row["x"], row["y"]) == pytest.approx(1e-4, rel=0.02)


def test_several_planets_share_the_pebbles_and_keep_their_identities():
    planets = [{"m": 2e-5, "a": a, "f": a, "r": 1e-4, "name": name} for name, a in (("b", 0.7), ("c", 1), ("d", 1.4))]
    pebbles = rp.attach(system(*planets), rp.Disk(eta=5e-3), inner_edge=0.6)
    pebbles.add_ring(400, 1.6, stokes=0.08)
    pebbles.sim.integrate(600)
    early = pebbles.efficiency("d").hits
    pebbles.sim.remove(1)
    assert pebbles.efficiency(2).hits == early > 0
    finished(pebbles, 1500)

    bodies = pebbles.events["body"]
    assert [pebbles.body_id(name) for name in "bcd"] == [1, 2, 3]
    assert [pebbles.efficiency(name).hits for name in "bcd"] == [0, (bodies == 2).sum(), (bodies == 3).sum()]
    assert pebbles.efficiency("c").hits > 0


def test_hybrid_with_many_planets_agrees_with_the_full_equation():
    """Distant small planets are averaged into rings, which must not change what the near one catches."""
    planets = [{"m": 3e-7 if a != 1 else 1e-5, "a": a, "f": 5 * a, "r": 1e-4} for a in (0.4, 0.6, 1, 1.7, 2.6)]
    caught = {}
    for method in ("hybrid", "direct"):
        pebbles = rp.attach(system(*planets), rp.Disk(eta=4e-3), inner_edge=0.93)
        pebbles.add_ring(300, 1.08, stokes=0.03, method=method)
        caught[method] = hits(finished(pebbles, 800))
    assert len(caught["direct"]) > 20
    assert len(caught["hybrid"] ^ caught["direct"]) <= 3


def test_a_heartbeat_sees_the_pebbles_at_the_present_time():
    pebbles, seen = quick_run(8), []
    pebbles.sim.heartbeat = lambda _: seen.append((pebbles.sim.t, np.hypot(*columns(pebbles.state, "xy").T).mean()))
    pebbles.sim.integrate(20)
    times, radii = np.array(seen).T
    assert len(times) > 50
    assert radii == pytest.approx(1.13 - 7.14e-4 / 1.13**0.5 * times, abs=5e-4)


def test_detach_keeps_the_results_and_frees_the_simulation():
    pebbles = finished(quick_run(), 200)
    state, events = pebbles.state, pebbles.events
    pebbles.detach()
    pebbles.sim.integrate(100)  # backwards, which attached pebbles refuse
    assert pebbles.state.tobytes() == state.tobytes()
    assert pebbles.events.tobytes() == events.tobytes()
    assert pebbles.efficiency("planet").undecided == len(state)
    with pytest.raises(RuntimeError, match="detached"):
        pebbles.add_ring(1, 1.1, stokes=0.1)
    assert len(rp.attach(pebbles.sim, pebbles.disk).state) == 0


def test_totals_survive_draining_and_not_keeping_events():
    kept, drained, totals = quick_run(), quick_run(), quick_run(keep_events=False)
    parts = []
    for time in (250, 500):
        for pebbles in (kept, drained, totals):
            pebbles.sim.integrate(time)
        parts.append(drained.drain_events())
    assert sum(map(len, parts)) == len(kept.events)
    assert len(drained.events) == 0
    assert totals.efficiency(1) == kept.efficiency(1) == drained.efficiency(1)
    with pytest.raises(RuntimeError, match="keep_events=False"):
        _ = totals.events
