"""Orbits go round all the mass inside them, the same physics gives the same result, and traps hold."""

import functools

import numpy as np
import pytest
import rebound
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq
from worlds import CGS, COLUMN, EARTH, SOLAR, World

import rebound_pebbles as rp
from rebound_pebbles import formula
from rebound_pebbles.effects import Damping, GasDrag, Migration, PebbleAccretion

INNER = {
    "hot Jupiter": [{"m": 1e-3, "a": 0.3}],
    "Jupiter": [{"m": 1e-3, "a": 1.3}],
    "two giants": [{"m": 3e-3, "a": 0.4, "e": 0.1}, {"m": 1e-3, "a": 0.9, "inc": 0.01}],
    "super-Earth": [{"m": 3e-5, "a": 0.3}],
    "binary": [{"m": 0.8, "a": 0.25}],
}


@pytest.mark.parametrize("inner", INNER)
def test_damping_outside_other_bodies_follows_its_closed_form(inner):
    ends = []
    for damped in True, False:
        world = World(*INNER[inner], {"m": 1e-8, "a": 6, "e": 0.1})
        rp.attach(world.sim, rp.Disk()).add_effects(-1, [Damping(tau_m=1e4, tau_e=1e3)] * damped)
        world.run(200)
        samples = [world.run(time) or world.elements() for time in np.linspace(200, 220, 60)]
        _, a, e, _ = np.mean(samples, axis=0)
        ends.append(np.log([a * (1 - e**2), e]))
    assert ends[0] - ends[1] == pytest.approx([-2 * 210 / 1e4, -210 / 1e3], rel=0.01)


@pytest.mark.parametrize("inner", INNER)
def test_growth_and_history_outside_other_bodies_are_those_of_a_circular_orbit(inner):
    total = 1 + sum(planet["m"] for planet in INNER[inner])
    world = World(*INNER[inner], {"m": 3e-8 * total, "a": 20})
    pebbles = rp.attach(world.sim, rp.Disk(eta=1e-3))
    pebbles.add_effects(-1, PebbleAccretion(rp.Supply(flux=1e-16, stokes=0.01)), history_interval=10)
    world.run(300)
    history = pebbles.history(-1)
    circular = formula.efficiency_2d(q=3e-8, eta=1e-3, stokes=0.01)
    assert pebbles.ledger.accreted / pebbles.ledger.supplied == pytest.approx(circular, rel=1e-6)
    assert (history["a"][-1], history["e"][-1]) == pytest.approx(world.elements()[1:3], rel=1e-6)


@pytest.mark.parametrize("inner", ["hot Jupiter", "super-Earth", "binary"])
def test_migration_and_drag_outside_other_bodies_are_those_round_their_total_mass(inner):
    gas = rp.Disk(eta=4e-3, surface_density=3e4 * COLUMN, aspect_ratio=0.04)
    for effect in Migration(), GasDrag(size="1 m", density="1 g/cm3", drag_coefficient=0.01):
        moves = []
        for planets, star in (INNER[inner], 1), ([], 1 + INNER[inner][0]["m"]):
            world = World(*planets, {"m": 3e-6, "a": 12}, star=star)
            rp.attach(world.sim, gas).add_effects(-1, effect)
            times = np.linspace(0, 400, 200)
            moves.append(np.polyfit(times, [world.run(time) or world.elements()[1] for time in times], 1)[0])
        assert moves[0] == pytest.approx(moves[1], rel=0.01)


def test_the_centre_changes_smoothly_with_distance():
    radii = np.geomspace(0.5, 3, 200)
    sim = rebound.Simulation()
    sim.add(m=1)
    sim.add(m=1e-3, a=1, f=np.pi)
    for radius in radii:
        sim.add(m=1e-15, a=radius, primary=sim.particles[0])
    e = rp.attach(sim, rp.Disk()).planets["e"][1:]
    assert e[radii < 1].max() < 1e-12
    assert e[-1] == pytest.approx(sim.particles[-1].orbit(primary=sim.com(last=2)).e, rel=1e-6)
    assert np.abs(np.diff(e, 2)).max() < 0.005 * e.max()


def outcome(units=SOLAR, scale=1.0, boost=0.0, order=(0, 1), extra=(), outputs=1, integrator="whfast"):
    """Two growing, migrating embryos. With masses and the disk times `scale`, time runs as its inverse square root."""
    embryos = [{"m": 3e-7, "a": 2.0, "e": 0.01, "name": "b"}, {"m": 1e-6, "a": 5.0, "f": 2, "name": "c"}]
    close, distant = ([planet for planet in extra if (planet["a"] < 1) == side] for side in (True, False))
    planets = [planet | {"m": planet["m"] * scale} for planet in (*close, *(embryos[i] for i in order), *distant)]
    world = World(*planets, star=scale, units=units, integrator=integrator)
    for particle in world.sim.particles:
        particle.vx += boost * world.au / world.year
        particle.y += boost * world.au
    gas = rp.Disk(
        surface_density=f"{3000 * scale} g/cm2",
        aspect_ratio=0.03,
        flaring=0.25,
        reference_radius="1 au",
        alpha=1e-4,
        lifetime=f"{2e3 / scale**0.5} yr",
    )
    pebbles = rp.attach(world.sim, gas)
    growth = PebbleAccretion(rp.Supply(flux=f"{3e-8 * scale**1.5} Msun/yr", stokes=0.05), isolation="bitsch")
    pebbles.add_effects(["b", "c"], [growth, Migration(torque="paardekooper", gap=True)])
    for time in np.linspace(0, 600 / scale**0.5, outputs + 1):
        world.run(time)
    rows = [pebbles.planets[pebbles.planets["name"] == name][0] for name in "bc"]
    return np.log(
        [
            [row["mass"] / world.sun / scale / embryo["m"], row["a"] / world.au / embryo["a"]]
            for row, embryo in zip(rows, embryos, strict=True)
        ]
    )


plain_outcome = functools.cache(outcome)


@settings(max_examples=12)
@given(
    units=st.sampled_from([SOLAR, CGS]),
    scale=st.floats(0.05, 20),
    boost=st.floats(-30, 30),
    order=st.permutations([0, 1]),
    extra=st.lists(st.sampled_from([{"m": 1e-3, "a": 2000}, {"m": 1e-4, "a": 0.25}]), unique_by=str, max_size=2),
    outputs=st.integers(1, 300),
    integrator=st.sampled_from(["whfast", "mercurius"]),
)
def test_the_same_physics_gives_the_same_result(**changes):
    expected = plain_outcome()
    assert np.abs(expected).min() > 5e-4
    assert outcome(**changes) == pytest.approx(expected, rel=0.01)


def test_a_planet_stops_at_the_zero_of_the_torque():
    gas = rp.Disk.accreting(rate=3e-8, accretion_alpha=3e-3, alpha=3e-3, heating="liu")

    def torque(a):
        here = gas.profile(a)
        slopes = {name: here[name] for name in ("surface_density_slope", "temperature_slope")}
        return formula.torque(q=2e-5, aspect=here["aspect_ratio"], alpha=3e-3, thermal_alpha=3e-3, **slopes)

    radii = np.geomspace(1, 30, 100)
    outward = radii[torque(radii) > 0]
    zero = brentq(torque, outward[-1], 30)
    for a in 0.9 * zero, 1.1 * zero:
        world = World({"m": 2e-5, "a": a}, steps=10.3)
        rp.attach(world.sim, gas).add_effects(1, Migration(torque="paardekooper", thermal_alpha=3e-3))
        world.run(4e5)
        assert world.elements()[1] == pytest.approx(zero, rel=1e-3)


@pytest.mark.parametrize(
    ("torque", "masses", "column", "orbits"),
    [
        ("cresswell_nelson", [3, 3, 3, 3, 3], 2e-4, 15_000),
        pytest.param("cresswell_nelson", [3, 3, 3, 3, 3], 2e-4, 100_000, marks=pytest.mark.slow),
        pytest.param("cresswell_nelson", [2, 5, 8, 8, 10], 2e-5, 100_000, marks=pytest.mark.slow),
        *[
            pytest.param(torque, [3, 3, 3, 3, 3], 2e-5, 100_000, marks=pytest.mark.slow)
            for torque in ("cresswell_nelson", "paardekooper", "ida")
        ],
    ],
)
def test_the_inner_edge_holds_a_chain_of_five(torque, masses, column, orbits):
    """Steeper chains, or a heavier disk, can be unstable among themselves."""
    innermost = {}
    for trap in True, False:
        planets = ({"m": m * EARTH, "a": 1.15 * 1.36**i, "f": 2 * i} for i, m in enumerate(masses))
        world = World(*planets, star=0.5, steps=40)
        pebbles = rp.attach(world.sim, rp.Disk(surface_density=column, aspect_ratio=0.035, alpha=1e-4))
        pebbles.add_effects(range(1, 6), Migration(torque=torque, inner_edge=1, trap=trap), history_interval=100)
        while world.sim.t < orbits * 2**0.5 and pebbles.planets["a"].min() > 0.9:
            world.run(world.sim.t + 1000)
        innermost[trap] = pebbles.history()["a"].min()
        if trap:
            assert (np.diff(np.log(pebbles.planets["a"])) < np.log(1.33)).all()
            assert pebbles.history()["e"].max() < 0.2
    assert innermost[False] < 0.95 < 1 < innermost[True] < 1.05


def test_the_trap_takes_up_the_eccentricity_that_a_heavy_chain_forces():
    planets = ({"m": m * EARTH, "a": 1.06 * 1.34**i, "f": 2 * i} for i, m in enumerate([1, 3, 5, 4, 6]))
    world = World(*planets, star=0.3, steps=30)
    pebbles = rp.attach(world.sim, rp.Disk(surface_density=1.1e-5, aspect_ratio=0.04))
    pebbles.add_effects(range(1, 6), Migration(inner_edge=1), history_interval=100)
    world.run(2e4)
    assert 0.06 < pebbles.history()["e"].max() < 0.2
    assert pebbles.history()["a"].min() > 1


@pytest.mark.parametrize("mass", [1e-3, 5e-3])
@pytest.mark.parametrize("steps", [20, 200])
def test_the_trap_does_not_kick_a_giant_that_starts_in_it(mass, steps):
    disk, model = rp.Disk(surface_density=2e-4, aspect_ratio=0.033, alpha=1e-3), Migration(gap=True, inner_edge=1)
    world = World({"m": mass, "a": 1}, steps=steps)
    rp.attach(world.sim, disk).add_effects(1, model)
    world.run(100)
    assert world.sim.particles[1].a == pytest.approx(rp.grow(disk, model, mass=mass, a=1, end=100)["a"], rel=1e-3)
    assert world.sim.particles[1].e < 0.005


def test_a_planet_behind_the_trap_is_named():
    with pytest.warns(RuntimeWarning, match="embryo 1 is inside the inner edge, behind its trap"):
        rp.grow(
            rp.Disk(surface_density=1e-4, aspect_ratio=0.05), Migration(inner_edge=1), mass=EARTH, a=[2, 0.97], end=9
        )
