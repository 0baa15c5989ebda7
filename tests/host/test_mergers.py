"""However two bodies are merged, the result has the heavier one's effects, and a fragment has none."""

import numpy as np
import pytest
import rebound
from builders import AXES, MAIN_INTEGRATORS, about_star, launch, orbit, system

import rebound_pebbles as rp

pytestmark = pytest.mark.sanitize

TAU = 400
LIGHT, HEAVY, BYSTANDER = 1e-9, 3e-9, 2e-9


def merged(a, b, kept=1.0, **options):
    state = {k: (getattr(a, k) * a.m + getattr(b, k) * b.m) / (a.m + b.m) for k in AXES}
    return {**state, "m": kept * (a.m + b.m), **options}


def become(particle, fields):
    for name, value in fields.items():
        setattr(particle, name, value)


def run_with(planets, integrator, named, dt=0.05):
    names = ("light", "heavy", "bystander") if named else (None,) * 3
    planets = [*planets, {"m": BYSTANDER, "a": 2, "f": 2}]
    sim = system(*({**p, "name": name} for p, name in zip(planets, names, strict=True)), integrator=integrator, dt=dt)
    pebbles = rp.attach(sim, rp.Disk(eta=1e-3))
    pebbles.add_damping(2, tau_m=TAU)
    pebbles.add_growth(2, flux=0, stokes=0.05, history_interval=1)
    return pebbles


def check_only_the_heaviest_migrates(pebbles, n_bodies):
    sim = pebbles.sim
    sim.collision = "none"
    bodies = [i for i in range(1, sim.N) if sim.particles[i].m > 0]
    assert len(bodies) == n_bodies

    def momenta():
        return np.array([orbit(sim, i).h for i in bodies])

    before = momenta()
    sim.integrate(sim.t + 10)
    heaviest = max(bodies, key=lambda i: sim.particles[i].m)
    assert -np.log(momenta() / before) * TAU / 10 == pytest.approx([float(i == heaviest) for i in bodies], abs=0.02)
    assert pebbles.history(heaviest)["time"][-1] > sim.t - 1.3


def lighter_first(sim, hit):
    first_is_light = sim.particles[hit.p1].m < sim.particles[hit.p2].m
    light, heavy = (hit.p1, hit.p2) if first_is_light else (hit.p2, hit.p1)
    return light, heavy, (1, 2) if first_is_light else (2, 1)


def keep_the_heavier(sim, light, heavy, removes):
    become(sim.particles[heavy], merged(sim.particles[light], sim.particles[heavy]))
    return removes[0]


def keep_the_lighter_and_lose_mass(sim, light, heavy, removes):
    become(sim.particles[light], merged(sim.particles[light], sim.particles[heavy], 0.6))
    return removes[1]


def copy_over(sim, light, heavy, removes):
    fields = merged(sim.particles[light], sim.particles[heavy])
    sim.particles[light] = sim.particles[heavy].copy()
    become(sim.particles[light], fields)
    return removes[1]


def add_fragments(sim, light, heavy, removes):
    fields = merged(sim.particles[light], sim.particles[heavy], 0.8, r=0)
    become(sim.particles[light], fields)
    for sign in (1, -1):
        sim.add(**{**fields, "m": 4e-10, "z": sign * 1e-2, "vx": fields["vx"] + sign * 0.05})
    return removes[1]


def replace_both(sim, light, heavy, removes):
    sim.add(**merged(sim.particles[light], sim.particles[heavy], 0.9))
    return 3


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize("integrator", MAIN_INTEGRATORS)
@pytest.mark.parametrize(
    "rule", ["merge", keep_the_heavier, keep_the_lighter_and_lose_mass, copy_over, add_fragments, replace_both]
)
def test_collision_routines(rule, integrator, named):
    planets = [{"m": LIGHT, "a": 1, "r": 0.01}, {"m": HEAVY, "a": 1.015, "f": 0.04, "r": 0.01}]
    pebbles = run_with(planets, integrator, named)
    sim = pebbles.sim
    launch(pebbles, [3, 0, 0, 0, 3**-0.5, 0], "adopted", stokes=0.1)
    sim.collision = "direct"
    if integrator == "trace":
        sim.integrator.r_crit_hill = 100  # it looks for collisions only in close encounters
    sim.collision_resolve = (
        rule if rule == "merge" else lambda s, hit: rule(s.contents, *lighter_first(s.contents, hit))
    )
    sim.integrate(5)
    check_only_the_heaviest_migrates(pebbles.copy() if rule == "merge" else pebbles, 4 if rule is add_fragments else 2)
    assert np.hypot(*pebbles.state[["x", "y"]][0]) == pytest.approx(3, abs=0.01)


def remove_both_and_add(pebbles, look, **options):
    sim = pebbles.sim
    fields = {**merged(sim.particles[1], sim.particles[2], **options)}
    for _ in range(2):
        sim.remove(1)
        look()
    sim.add(**fields)


def add_on_a_new_orbit(pebbles, look):
    sim = pebbles.sim
    sim.remove(2)
    sim.remove(1)
    look()
    sim.add(m=LIGHT + HEAVY, a=1.1, name="merged")


def lose_some_mass(pebbles, look):
    remove_both_and_add(pebbles, look, kept=0.9)


def feed_then_remove(pebbles, look):
    pebbles.sim.particles[1].m += HEAVY
    look()
    pebbles.sim.remove(2)


def remove_then_feed(pebbles, look):
    pebbles.sim.remove(2)
    look()
    pebbles.sim.particles[1].m += HEAVY


@pytest.mark.parametrize("looking", [True, False])
@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize(
    "merge", [remove_both_and_add, add_on_a_new_orbit, lose_some_mass, feed_then_remove, remove_then_feed]
)
def test_mergers_by_hand(merge, named, looking):
    pebbles = run_with([{"m": LIGHT, "a": 1}, {"m": HEAVY, "a": 1.2, "f": 0.3}], "whfast", named)
    pebbles.sim.integrate(2)
    merge(pebbles, lambda: looking and pebbles.ledger)
    check_only_the_heaviest_migrates(pebbles.copy(), 2)
    if merge not in (feed_then_remove, remove_then_feed):
        assert pebbles.body_id(2) == 2
        assert pebbles.history(2)["time"][0] == 0


def test_two_mergers_of_equal_masses_in_one_step_are_told_apart():
    pairs = [{"m": m, "a": a, "f": f, "r": 0.01} for a in (1, 2) for m, f in ((LIGHT, 0), (HEAVY, 0.005))]
    sim = system(*pairs, integrator="whfast")
    pebbles = rp.attach(sim, rp.Disk())
    pebbles.add_damping(4, tau_m=TAU)
    sim.collision, sim.collision_resolve = "direct", "merge"
    sim.integrate(10)
    assert [orbit(sim, i).a for i in (1, 2)] == pytest.approx([1, 2 * np.exp(-20 / TAU)], rel=1e-3)


@pytest.mark.parametrize("method", ["adopted", "ias15"])
@pytest.mark.parametrize("name", [None, "planet"])
def test_a_planet_survives_rebounds_merging_it_into_a_pebble(method, name):
    sim = system({"a": 1.02, "f": 0.05, "r": 0.03}, {"m": 1e-9, "a": 1, "r": 1e-6, "name": name})
    pebbles = rp.attach(sim, rp.Disk(eta=0))
    pebbles.adopt(1, stokes=1, method="hybrid" if method == "adopted" else method)
    pebbles.add_damping(2, tau_m=10 * TAU)
    sim.collision, sim.collision_resolve = "direct", "merge"
    sim.integrate(10)
    assert (sim.N, pebbles.body_id(1), list(pebbles.events["fate"])) == (2, 2, ["removed"])
    assert np.linalg.norm(about_star(sim, 1)[:3]) == pytest.approx(np.exp(-2 / TAU), rel=1e-3)


def test_a_halted_collision_may_be_merged_in_the_handler():
    pebbles = run_with([{"m": LIGHT, "a": 1}, {"m": HEAVY, "a": 1.015, "f": 0.04}], "mercurius", named=False)
    pebbles.sim.exit_min_distance = 0.02
    with pytest.raises(rebound.Encounter):
        pebbles.sim.integrate(10)
    remove_both_and_add(pebbles, lambda: None)
    check_only_the_heaviest_migrates(pebbles, 2)
