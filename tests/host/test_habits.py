"""Habits from REBOUND's and REBOUNDx's examples move the planets as they do without the plugin."""

import contextlib

import numpy as np
import pytest
import rebound
import reboundx
from builders import about_star, launch, system
from reference import steady_drift

import rebound_pebbles as rp

pytestmark = [
    pytest.mark.sanitize,
    pytest.mark.filterwarnings("ignore:REBOUNDx|.*tides_spin|Name hash table|You have to reset function pointers"),
]


def force(name, params=(), star=(), planet=(), setup=lambda *_: None):
    def habit(sim):
        rebx = reboundx.Extras(sim)
        rebx.add_force(effect := rebx.load_force(name))
        for owner, values in ((effect, params), (sim.particles[0], star), (sim.particles[1], planet)):
            for key, value in dict(values).items():
                owner.params[key] = value
        setup(rebx, effect)
        sim.integrate(6)

    return habit


def operator(name, index, **params):
    def habit(sim):
        sim.integrator = "whfast"
        rebx = reboundx.Extras(sim)
        rebx.add_operator(rebx.load_operator(name))
        for key, value in params.items():
            sim.particles[index].params[key] = value
        sim.integrate(6)

    return habit


def force_as_operator(sim):
    sim.integrator = "whfast"
    rebx = reboundx.Extras(sim)
    stepper, gr = rebx.load_operator("integrate_force"), rebx.load_force("gr")
    gr.params["c"], stepper.params["force"] = 100, gr
    rebx.add_operator(stepper)
    sim.integrate(6)


def evolving_star(sim):
    for time in np.arange(1.0, 7):
        sim.integrate(time)
        sim.particles[0].m *= 0.999
        sim.move_to_com()


def escapes(sim):
    sim.add(m=1e-9, x=3, vx=5)
    sim.exit_max_distance = 10
    with contextlib.suppress(rebound.Escape):
        sim.integrate(6)
    sim.remove(sim.N - 1)
    sim.move_to_com()
    sim.integrate(6)


def open_boundary(sim):
    sim.add(m=1e-9, x=3, vx=5)
    sim.root_size, sim.boundary = 20, "open"
    sim.integrate(6)
    assert max(particle.x for particle in sim.particles) < 10


def tree_gravity(sim):
    sim.root_size, sim.gravity, sim.integrator, sim.dt, sim.opening_angle2 = 20, "tree", "leapfrog", 0.01, 0
    sim.integrate(6)


def corrected_and_unsynchronized(sim):
    sim.integrator = "whfast"
    sim.integrator.safe_mode, sim.integrator.corrector, sim.integrator.kernel = 0, 11, "lazy"
    sim.integrate(6)


def own_equation(sim):
    ode = sim.create_ode(length=1, needs_nbody=False)
    ode.derivatives = lambda _, rate, y, t: rate.__setitem__(0, -y[0])
    ode.y[0], sim.integrator = 1, "bs"
    sim.integrator.eps_abs = sim.integrator.eps_rel = 1e-11
    sim.integrate(6)
    assert ode.y[0] == pytest.approx(np.exp(-6), rel=1e-6)


def serialized(sim):
    for time in (2, 4, 6):
        states = np.empty((sim.N, 6))
        sim.serialize_particle_data(xyzvxvyvz=states)
        states[1, 3:] *= 1.01
        sim.set_serialized_particle_data(xyzvxvyvz=states)
        sim.integrate(time)


def side_experiments(sim):
    for time in (2, 4, 6):
        sim.integrate(time)
        sim.copy().integrate(0)
        sim.synchronize()
        sim.move_to_hel()


def comets(sim):
    sim.integrator, sim.N_active, sim.testparticle_type = "mercurius", 3, 1
    for time in (2, 4, 6):
        sim.add(m=1e-12, a=3, e=0.9, f=time, name=f"comet {time}", primary=sim.particles[0])
        sim.integrate(time)
    sim.remove("comet 4")


SPIN = {"k2": 0.3, "tau": 0.1, "I": 1e-9, "Omega": [0, 0, 3]}
HABITS = {
    "gr": force("gr", {"c": 100}),
    "gr_full": force("gr_full", {"c": 100}),
    "harmonics": force("gravitational_harmonics", star={"J2": 0.1, "R_eq": 0.1}),
    "migration": force("modify_orbits_forces", planet={"tau_a": -100}),
    "radiation": force("radiation_forces", {"c": 1e3}, planet={"beta": 0.1}),
    "spin": force("tides_spin", planet=SPIN, setup=reboundx.Extras.initialize_spin_ode),
    "orbits": operator("modify_orbits_direct", 1, tau_a=-100),
    "stellar_wind": operator("modify_mass", 0, tau_mass=-3000),
    "growing_planet": operator("modify_mass", 1, tau_mass=5),
} | {
    habit.__name__: habit
    for habit in (
        *(force_as_operator, evolving_star, escapes, open_boundary, tree_gravity, corrected_and_unsynchronized),
        *(own_equation, serialized, side_experiments, comets),
    )
}


@pytest.mark.parametrize("method", ["hybrid", "adopted"])
@pytest.mark.parametrize("habit", HABITS)
def test_the_planets_go_as_they_would_and_the_pebble_drifts(habit, method):
    planets = {"m": 1e-7, "a": 1, "e": 0.1, "r": 0.01}, {"m": 1e-7, "a": 1.7, "f": 2}
    plain, sim = (system(*planets, dt=0.02) for _ in range(2))
    pebbles = rp.attach(sim, rp.Disk(eta=0.01))
    pebbles.add_damping(2, tau_e=1e30)
    launch(pebbles, steady_drift(4, np.zeros(1), 0.01, 0.01), method, stokes=0.01)
    for each in (plain, sim):
        HABITS[habit](each)
    for index in (1, 2):
        assert about_star(sim, index) == pytest.approx(about_star(plain, index), abs=1e-7)
    assert [pebbles.body_id(index) for index in (1, 2)] == [1, 2]
    assert 4 - np.hypot(*pebbles.state[["x", "y"]][0]) == pytest.approx(6e-4, rel=0.02)
