import numpy as np
import pytest
import rebound
import reboundx
from builders import MAIN_INTEGRATORS, about_star, add_test_particles, columns, launch, quick_run, system
from reference import steady_drift

import rebound_pebbles as rp


def ring(n, radius=1.13):
    return steady_drift(radius, 2 * np.pi * (np.arange(n) + 0.5) / n, 4e-3, 0.09)


@pytest.mark.sanitize
@pytest.mark.parametrize("integrator", MAIN_INTEGRATORS)
def test_adopted_particles_meet_the_swarms_fates_and_are_removed(integrator):
    swarm, pebbles = quick_run(200), quick_run(0, integrator=integrator, dt=0.05)
    sim = pebbles.sim
    sim.N_active = 2
    launch(pebbles, ring(200), "adopted", stokes=0.09)
    sim.integrate(200)
    assert 2 < sim.N == 2 + len(pebbles.state) < 202
    assert (np.array([about_star(sim, i) for i in range(2, sim.N)]) == columns(pebbles.state)).all()

    sim.integrate(500)
    swarm.sim.integrate(500)
    assert (sim.N, sim.N_active) == (2, 2)
    ours, theirs = (np.sort(run.events, order="id")["fate"] for run in (pebbles, swarm))
    assert (ours != theirs).mean() <= 0.025  # a pebble that passes the planet many times is chaotic


@pytest.mark.sanitize
@pytest.mark.parametrize("method", ["hybrid", "ias15"])
def test_other_particles_keep_their_names_parameters_and_paths(method):
    def build(with_pebbles):
        sim = system({"m": 1e-4, "a": 2, "name": "inner"})
        indices = add_test_particles(sim, ring(6 * with_pebbles, 1.0))
        sim.add(m=1e-4, a=4, name="outer", primary=sim.particles[0])
        sim.N_active = sim.N
        sim.add(a=3, name="comet", primary=sim.particles[0])
        pebbles = rp.attach(sim, rp.Disk(eta=4e-3), inner_edge=0.99)
        pebbles.rebx.add_force(pebbles.rebx.load_force("modify_orbits_forces"))
        sim.particles["outer"].params["tau_a"] = -1e3
        pebbles.adopt(indices, stokes=0.09, method=method)
        sim.integrate(30)
        return sim

    sim, bare = build(True), build(False)
    assert [p.name for p in sim.particles] == [None, "inner", "outer", "comet"]
    assert (sim.N_active, sim.particles[2].params["tau_a"]) == (3, -1e3)
    for index in (1, 2, 3):
        assert about_star(sim, index) == pytest.approx(about_star(bare, index), abs=1e-9)


@pytest.mark.sanitize
@pytest.mark.parametrize("method", ["adopted", "ias15"])
def test_a_particle_that_the_user_removes_gets_an_event(method):
    pebbles = quick_run(0)
    launch(pebbles, ring(3), method, stokes=0.09)
    pebbles.sim.integrate(1)
    pebbles.sim.remove(3)
    pebbles.sim.integrate(2)
    assert pebbles.events[["id", "time", "fate"]].tolist() == [(1, 1.0, "removed")]
    assert list(pebbles.state["id"]) == [0, 2]


def test_a_particle_that_the_user_moves_goes_on_from_there():
    pebbles = rp.attach(system(), rp.Disk(eta=4e-3))
    launch(pebbles, ring(1), "adopted", stokes=0.09)
    pebbles.sim.integrate(1)
    particle = pebbles.sim.particles[1]
    particle.xyz, particle.vxyz = np.split(ring(1, 4.0)[0], 2)
    pebbles.sim.integrate(11)
    assert np.hypot(*about_star(pebbles.sim, 1)[:2]) == pytest.approx(4 - 3.57e-3, abs=2e-5)


def test_a_heartbeat_sees_adopted_particles_move():
    pebbles, angles = rp.attach(system({"m": 1e-9, "a": 2}), rp.Disk(eta=0)), []
    launch(pebbles, [1, 0, 0, 0, 1, 0], "adopted", stokes=0.01)
    pebbles.sim.heartbeat = lambda sim: angles.append((sim.contents.t, sim.contents.particles[2].theta))
    pebbles.sim.integrate(5)
    times, seen = np.array(angles).T
    assert len(times) > 5
    assert np.exp(1j * seen) == pytest.approx(np.exp(1j * times), abs=1e-6)


def test_after_detaching_they_are_ordinary_test_particles():
    pebbles = rp.attach(system(), rp.Disk(eta=4e-3))
    launch(pebbles, ring(1), "adopted", stokes=0.09)
    launch(pebbles, ring(1), "ias15", stokes=0.09)
    pebbles.sim.integrate(5)
    pebbles.detach()
    before = [p.a for p in pebbles.sim.particles[1:]]
    pebbles.sim.integrate(50)
    assert [p.a for p in pebbles.sim.particles[1:]] == pytest.approx(before, rel=1e-12)


def stop_by_error(sim):
    with pytest.raises(Exception, match="outside the times"):
        sim.integrate(50)


def watch(sim):
    sim.heartbeat = lambda _: None
    sim.integrate(20)


def steps_after_nothing(sim):
    sim.integrator = "whfast"
    sim.integrate(0)
    sim.steps(200)


@pytest.mark.sanitize
@pytest.mark.parametrize(
    "advance", [lambda sim: sim.integrate(20), lambda sim: sim.steps(200), steps_after_nothing, watch, stop_by_error]
)
def test_particles_are_at_the_simulations_time_however_it_was_advanced(advance):
    sim = system({"m": 1e-12, "a": 3}, integrator="whfast")
    disk = rp.Disk.from_table([0.5, 2], 1e-3, 0.05, time=[0, 30], eta=0)
    launch(rp.attach(sim, disk), [1, 0, 0, 0, 1, 0], "adopted", stokes=0.01)
    advance(sim)
    assert sim.t > 19
    assert about_star(sim, 2)[:2] == pytest.approx([np.cos(sim.t), np.sin(sim.t)], abs=1e-8)


def test_rebounds_exit_distance_sees_adopted_particles():
    sim = system({"m": 1e-12, "a": 1})
    sim.exit_max_distance = 3
    launch(rp.attach(sim, rp.Disk(eta=0)), [1.5, 0, 0, 1, 1, 0], "adopted", stokes=1e9)
    with pytest.raises(rebound.Escape):
        sim.integrate(100)
    assert 3 < np.linalg.norm(about_star(sim, 2)[:3]) < 3.3


@pytest.mark.parametrize("timing", ["pre", "post"])
@pytest.mark.parametrize("operator_first", [True, False])
def test_other_operators_see_adopted_particles(operator_first, timing):
    sim = system({"m": 1e-7, "a": 0.5}, {"a": 2})
    extras = reboundx.Extras(sim)
    actions = [
        lambda: rp.attach(sim, rp.Disk(eta=5e-3)).adopt(2, stokes=0.5),
        lambda: extras.add_operator(extras.load_operator("track_min_distance"), dtfraction=1, timing=timing),
    ]
    for action in actions[:: -1 if operator_first else 1]:
        action()
    sim.particles[2].params["min_distance"] = 10
    sim.integrate(100)
    assert sim.particles[2].params["min_distance"] == pytest.approx(sim.particles[2].d, abs=1e-3)
    assert sim.particles[2].d < 1.8


@pytest.mark.parametrize("through_reboundx", [True, False])
@pytest.mark.parametrize("integrator", MAIN_INTEGRATORS)
@pytest.mark.sanitize
def test_a_users_force_finds_the_planet_at_its_index(through_reboundx, integrator):
    def path(adopt):
        sim = system({"a": 3}, {"m": 1e-6, "a": 1}, {"a": 4}, integrator=integrator)
        pebbles = rp.attach(sim, rp.Disk(eta=1e-3))
        planet = sim.particles[2]

        def lift(*_):
            planet.az += 0.01

        if through_reboundx:
            force = pebbles.rebx.create_force("mine")
            force.force_type, force.update_accelerations = "pos", lift
            pebbles.rebx.add_force(force)
        else:
            sim.additional_forces = lift
        pebbles.adopt(adopt, stokes=0.1)
        sim.integrate(2)
        return about_star(sim, 2)

    assert path([1, 3])[2] == pytest.approx(0.01 * (1 - np.cos(2)), rel=0.01)
    assert path([1, 3]) == pytest.approx(path([]), abs=1e-10)


def test_an_operator_that_removes_a_particle_does_not_confuse_ias15_pebbles():
    sim = system({"a": 9}, {"a": 2}, {"a": 20})
    pebbles = rp.attach(sim, rp.Disk(eta=1e-3), outer_edge=8)
    pebbles.adopt(2, stokes=0.1, method="ias15")
    cull = pebbles.rebx.create_operator("cull")
    cull.operator_type, cull.step_function = "recorder", lambda *_: sim.remove(1) if sim.N == 4 else None
    pebbles.rebx.add_operator(cull, dtfraction=1, timing="post")
    sim.integrate(5)
    assert (sim.N, len(pebbles.events), len(pebbles.state)) == (3, 0, 1)
