"""A body keeps its id, effects and history however sim.particles is edited."""

import numpy as np
import pytest
import rebound
from builders import AXES, MAIN_INTEGRATORS, about_star, columns, launch, orbit, system
from hypothesis import given
from hypothesis import strategies as st
from reference import steady_drift

import rebound_pebbles as rp

pytestmark = pytest.mark.sanitize

TAU = 400
KINDS = {"named": (True, False), "unnamed": (False, False), "alike": (False, True), "named_alike": (True, True)}


def trio(kind="named", integrator="whfast"):
    """Three planets, of which only the second migrates and grows. Their radii tell them apart, for tests only."""
    named, alike = KINDS[kind]
    planets = [
        {"m": 1e-9 * (1 if alike else i), "a": a, "f": i, "r": i * 1e-6, "name": "abc"[i - 1] if named else None}
        for i, a in enumerate((2.5, 1.6, 1), 1)
    ]
    pebbles = rp.attach(system(*planets, integrator=integrator), rp.Disk(eta=1e-3))
    pebbles.add_damping(2, tau_m=TAU)
    pebbles.add_growth(2, flux=0, stokes=0.05, history_interval=1)
    pebbles.sim.integrate(4)
    return pebbles


def tagged(sim, tag):
    return next(i for i, p in enumerate(sim.particles) if round(p.r * 1e6) == tag)


def migrating(pebbles):
    """The indices of the particles whose orbits shrink as the closed form says. The others must stay."""
    sim = pebbles.sim
    before = np.array([orbit(sim, i).h for i in range(1, sim.N)])
    sim.integrate(sim.t + 10)
    rates = -np.log([orbit(sim, i).h for i in range(1, sim.N)] / before) * TAU / 10
    assert rates == pytest.approx(np.round(rates), abs=0.02)
    return list(np.flatnonzero(np.round(rates)) + 1)


def exchange(sim, i=2, j=3):
    sim.particles[i], sim.particles[j] = sim.particles[j].copy(), sim.particles[i].copy()


def sort(sim):
    for i, particle in enumerate(sorted((p.copy() for p in sim.particles[1:]), key=lambda p: -p.r), 1):
        sim.particles[i] = particle
    exchange(sim, 1, 2)


def readd(sim, index=2):
    again = sim.particles[index].copy()
    sim.remove(index)
    sim.add(again)


def clear(sim):
    star, *planets = (p.copy() for p in sim.particles)
    del sim.particles
    for particle in (star, *planets[1:], planets[0]):
        sim.add(particle)


def remove_one_by_one(sim):
    particles = [p.copy() for p in sim.particles]
    while sim.N > 1:
        sim.remove(sim.N - 1)
    for particle in (*particles[2:], particles[1]):
        sim.add(particle)


def rebuild_from_rounded_elements(sim):
    rows = [
        ({k: round(getattr(orbit(sim, i), k), 5) for k in ("a", "e", "pomega", "l")}, sim.particles[i].copy())
        for i in (2, 3, 1)
    ]
    del sim.particles
    sim.add(m=1)
    for elements, old in rows:
        sim.add(m=old.m, r=old.r, name=old.name, **elements)


def exchange_and_shift(sim):
    exchange(sim)
    for particle in sim.particles:
        particle.x += 3
        particle.vy += 0.1


def exchange_and_turn(sim):
    exchange(sim)
    sim.rotate(rebound.Rotation(angle=1, axis=[0, 0, 1]))


def exchange_and_feed(sim):
    exchange(sim)
    sim.particles[3].m *= 1.5


def exchange_and_remove(sim):
    exchange(sim)
    sim.remove(1)


def move_all(sim):
    for i in (1, 2, 3):
        sim.particles[i].a *= 1.3


EDITS = [
    *(exchange, sort, readd, clear, remove_one_by_one, rebuild_from_rounded_elements),
    *(exchange_and_shift, exchange_and_turn, exchange_and_feed, exchange_and_remove, move_all),
]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("edit", EDITS)
def test_effects_and_history_follow_the_body(edit, kind):
    pebbles = trio(kind)
    edit(pebbles.sim)
    index = tagged(pebbles.sim, 2)
    assert migrating(pebbles) == [index]
    assert pebbles.body_id(index) == 2
    history = pebbles.history(index)
    assert history["time"] == pytest.approx(np.arange(15), abs=0.11)
    assert history["a"][-1] == pytest.approx(orbit(pebbles.sim, index).a, rel=1e-3)


@pytest.mark.parametrize("edit", [exchange, readd, clear, exchange_and_remove])
@pytest.mark.parametrize("integrator", MAIN_INTEGRATORS)
def test_a_checkpoint_after_an_edit_continues_to_the_same_bits(edit, integrator):
    pebbles = trio("alike", integrator)
    launch(pebbles, steady_drift(4, np.arange(2.0), 1e-3, 0.1), "adopted", stokes=[0.1, 1])
    edit(pebbles.sim)
    exchange(pebbles.sim, 1, -1)
    twin = pebbles.copy()
    for run in (pebbles, twin):
        run.sim.integrate(10)
    assert [p.xyz for p in twin.sim.particles] == [p.xyz for p in pebbles.sim.particles]
    assert twin.state.tobytes() == pebbles.state.tobytes()
    assert list(twin.state["stokes"]) == [0.1, 1]
    assert twin.body_id(tagged(twin.sim, 2)) == 2


@pytest.mark.parametrize("kind", ["named", "alike"])
def test_a_body_is_known_again_across_a_checkpoint(kind):
    pebbles = trio(kind)
    again = pebbles.sim.particles[2].copy()
    pebbles.sim.remove(2)
    twin = pebbles.copy()
    twin.sim.add(again)
    assert migrating(twin) == [3]
    assert twin.body_id(3) == 2


def test_a_name_revives_a_body_at_any_later_time():
    pebbles = trio()
    pebbles.sim.remove("b")
    assert migrating(pebbles) == []
    pebbles = pebbles.copy()
    pebbles.sim.add(m=2e-9, a=4, name="b")
    assert migrating(pebbles) == [3]
    assert pebbles.history("b")["time"][[0, -1]] == pytest.approx([0, 24], abs=0.11)


@pytest.mark.parametrize(
    "where", ["heartbeat", "pre_timestep_modifications", "post_timestep_modifications", "pre", "post"]
)
@pytest.mark.parametrize("edit", [exchange, readd, clear])
def test_edits_from_a_callback(where, edit):
    pebbles, done = trio("alike"), []
    sim = pebbles.sim

    def callback(*_):
        if sim.t > 6 and not done:
            done.append(edit(sim))

    if where in ("pre", "post"):
        operator = pebbles.rebx.create_operator("edit")
        operator.operator_type, operator.step_function = "recorder", callback
        pebbles.rebx.add_operator(operator, dtfraction=1, timing=where)
    else:
        setattr(sim, where, callback)
    sim.integrate(8)
    assert migrating(pebbles) == [tagged(sim, 2)] != [2]


def replace_in_place(sim):
    sim.particles[2] = rebound.Particle(simulation=sim, primary=sim.particles[0], m=7e-9, a=4)


def replace_by_another_name(sim):
    replace_in_place(sim)
    sim.particles[2].name = "d"


def replace_by_a_stranger(sim):
    sim.remove(2)
    sim.add(m=1e-9, a=4)


def come_back_a_giant(sim):
    sim.remove(2)
    sim.add(m=1e-7, a=4, name="b")


def exchange_names(sim):
    sim.particles[2].name, sim.particles[3].name = "c", "b"


def exchange_all_but_names(sim):
    exchange(sim)
    sim.particles[2].name, sim.particles[3].name = "b", "c"


@pytest.mark.parametrize(
    ("kind", "edit", "message", "after"),
    [
        ("unnamed", replace_in_place, "particle 2 is taken to be body 2.*another mass and position", [2]),
        ("named", replace_in_place, "particle 2 is taken to be body 2.*lost its name", [2]),
        ("named", replace_by_another_name, r"'b' \(body 2\) was overwritten", []),
        ("alike", replace_by_a_stranger, "body 2 was removed.*particle 3 is taken to be a new body", []),
        ("named", come_back_a_giant, r"'b' \(particle 3\) is taken to be body 2.*very different mass", [3]),
        ("named", exchange_names, r"'c' \(particle 2\) is taken to be body 2.*exchanged separately", [2]),
        ("named", exchange_all_but_names, r"'b' \(particle 2\) is taken to be body 2.*exchanged separately", [2]),
    ],
)
def test_an_ambiguous_edit_gets_one_warning_that_names_the_body(kind, edit, message, after):
    pebbles = trio(kind)
    edit(pebbles.sim)
    with pytest.warns(RuntimeWarning, match=message) as said:
        assert migrating(pebbles) == after
    assert len(said) == 1


def test_a_newcomer_with_a_name_or_effects_of_its_own_raises_no_doubt():
    pebbles = trio()
    pebbles.sim.remove("b")
    pebbles.sim.add(m=5e-9, a=4, name="d")
    assert migrating(pebbles) == []
    pebbles = trio("alike")
    replace_by_a_stranger(pebbles.sim)
    pebbles.add_damping(3, tau_m=TAU)
    assert migrating(pebbles) == [3]
    assert pebbles.body_id(3) == 4


def test_a_renamed_body_answers_to_both_names():
    pebbles = trio()
    pebbles.sim.particles[2].name = "β"
    assert migrating(pebbles) == [2]
    assert pebbles.copy().body_id("b") == pebbles.copy().body_id("β") == 2
    pebbles.sim.particles[2].m = -1
    with pytest.raises(RuntimeError, match=r"'β' .* negative mass"):
        pebbles.sim.integrate(20)


@pytest.mark.parametrize("kind", ["named", "alike"])
def test_the_star_must_come_back_to_its_place(kind):
    pebbles = trio(kind)
    sim = pebbles.sim
    exchange(sim, 0, 2)
    with pytest.raises(RuntimeError, match="star is now particle 2"):
        sim.integrate(5)
    exchange(sim, 0, 2)
    star = sim.particles[0].copy()
    sim.remove(0)
    with pytest.raises(RuntimeError, match=r"star \(particle 0\) was removed"):
        sim.integrate(5)
    sim.add(star)
    exchange(sim, 0, 3)
    assert (sim.t, migrating(pebbles)) == (4, [1])


def test_equal_stars_are_told_apart():
    sim = system({"m": 1, "a": 100}, {"m": 1e-9, "a": 1})
    rp.attach(sim, rp.Disk()).add_damping(2, tau_e=100)
    sim.integrate(1)
    exchange(sim, 0, 1)
    sim.move_to_com()
    with pytest.raises(RuntimeError, match="star is now particle 1"):
        sim.integrate(2)


def test_after_detaching_an_index_that_has_changed_its_meaning_is_refused():
    pebbles = trio("unnamed")
    pebbles.detach()
    exchange(pebbles.sim)
    assert pebbles.body_id(1) == 1
    with pytest.raises(ValueError, match="exchanged"):
        pebbles.history(2)


def test_moving_each_of_a_dense_swarm_confuses_none():
    rng = np.random.default_rng(1)
    sim = system(*({"m": 1e-15, "a": rng.uniform(1, 1.05), "f": rng.uniform(0, 0.05)} for _ in range(200)))
    pebbles = rp.attach(sim, rp.Disk())
    for factor in (1.002, 1.02):
        for particle in sim.particles[1:]:
            particle.xyz = np.multiply(particle.xyz, factor)
        assert [pebbles.body_id(i) for i in range(1, 201)] == list(range(1, 201))
    exchange(sim, 5, 77)
    assert pebbles.body_id(5) == 77


STEPS = st.lists(
    st.tuples(
        st.sampled_from(["exchange", "readd", "clear", "remove", "add", "shift", "look", "copy", "run"]),
        st.integers(0, 99),
        st.integers(0, 99),
    ),
    max_size=14,
)


@given(STEPS, st.booleans(), st.sampled_from(["adopted", "ias15"]))
def test_any_sequence_of_edits_keeps_every_id(steps, named, method):
    planets = [
        {"m": 1e-9, "a": 1 + i / 3, "f": i, "r": i * 1e-6, "name": str(i) if named else None} for i in range(1, 5)
    ]
    pebbles = rp.attach(system(*planets), rp.Disk(eta=1e-3))
    launch(pebbles, steady_drift(3, np.arange(3.0), 1e-3, 0.1), method, stokes=[0.5, 0.6, 0.7])
    for tag in (5, 6, 7):
        pebbles.sim.particles[tag].r = tag * 1e-6
    for count, (action, i, j) in enumerate([*steps, ("run", 0, 0)]):
        sim = pebbles.sim
        i, j = 1 + i % (sim.N - 1), 1 + j % (sim.N - 1)
        if action == "remove" and sim.N > 3:
            sim.remove(i)
        elif action == "add":
            sim.add(m=1e-9, a=5 + count)
        elif action == "copy":
            pebbles = pebbles.copy()
        else:
            actions = {
                "exchange": (exchange, sim, i, j),
                "readd": (readd, sim, i),
                "clear": (clear, sim),
                "shift": (sim.move_to_hel,),
                "run": (sim.integrate, sim.t + 0.3),
            }
            function, *arguments = actions.get(action, (pebbles.body_id, i))
            function(*arguments)
    sim, state = pebbles.sim, pebbles.state
    tags = [round(p.r * 1e6) for p in sim.particles]
    assert all(pebbles.body_id(i) == tag for i, tag in enumerate(tags) if tag)
    assert [round(stokes * 10) for stokes in state["stokes"]] == sorted(tag for tag in tags if tag > 4)
    for row, place in zip(state, columns(state, AXES), strict=True):
        assert (about_star(sim, tags.index(round(row["stokes"] * 10))) == place).all()
    assert list(pebbles.events["fate"]) == ["removed"] * (3 - len(state))


def test_thousands_of_bodies_are_found_by_name_after_a_shuffle():
    n = 1500
    sim = system()
    for i in range(1, n + 1):
        sim.add(m=1e-12, x=1 + i / n, vy=1, name=f"p{i}")
    pebbles = rp.attach(sim, rp.Disk())
    order = np.random.default_rng(0).permutation(n) + 1
    for index, particle in enumerate([sim.particles[int(i)].copy() for i in order], 1):
        sim.particles[index] = particle
    assert pebbles._indices("bodies", [f"p{i}" for i in order]) == list(range(1, n + 1))
    assert [pebbles.body_id(i) for i in range(1, n + 1)] == list(order)
