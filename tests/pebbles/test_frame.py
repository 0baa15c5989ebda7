"""The gas goes round all the mass inside it."""

import numpy as np
import pytest
import rebound
from builders import about_star, add_test_particles, columns

import rebound_pebbles as rp

ETA = 1e-3
JUPITER = {"m": 1e-3, "a": 1}
#: The bodies, and a radius that is far from all of them.
SYSTEMS = {
    "hot Jupiter": ([JUPITER | {"a": 0.2}], 3),
    "eccentric and inclined": ([JUPITER | {"e": 0.5, "inc": 0.5, "omega": 1}], 6),
    "three giants": ([JUPITER | {"a": 0.5}, JUPITER | {"e": 0.1, "f": 1}, {"m": 3e-3, "a": 1.9, "inc": 0.1}], 7),
    "between giants": ([JUPITER, {"m": 5e-3, "a": 15}], 4),
    "equal binary": ([{"m": 1, "a": 1}], 6),
    "polar binary": ([{"m": 0.5, "a": 1, "e": 0.4, "inc": 1.2, "omega": 0.5}], 8),
    "circumbinary planet": ([{"m": 0.7, "a": 0.5}, JUPITER | {"a": 2}], 7),
    "companion outside": ([{"m": 1, "a": 15, "e": 0.4, "inc": 0.3, "f": -1}], 1),
}


def simulation(bodies, integrator="whfast"):
    """The elements are Jacobi's."""
    sim = rebound.Simulation()
    sim.add(m=1)
    for body in bodies:
        sim.add(**body)
    sim.move_to_com()
    sim.integrator = integrator
    sim.dt = min(body["a"] * (1 - body.get("e", 0)) for body in bodies) ** 1.5 / 6.3
    return sim


def barycentre(sim, radius):
    """The mass inside `radius`, and the state of its centre about the star."""
    inside = [i for i, p in enumerate(sim.particles) if p.m and np.linalg.norm(about_star(sim, i)[:3]) < radius]
    masses = np.array([sim.particles[i].m for i in inside])
    return masses.sum(), masses @ np.array([about_star(sim, i) for i in inside]) / masses.sum()


def radii(pebbles, radius):
    return np.hypot(*(columns(pebbles.state) - barycentre(pebbles.sim, radius)[1]).T[:2])


def ring(bodies, radius, method, disk=None, n=4, **grain):
    disk = disk or rp.Disk(eta=ETA)
    pebbles = rp.attach(simulation(bodies, "ias15" if method == "ias15" else "whfast"), disk)
    if method in ("hybrid", "direct"):
        pebbles.add_ring(n, radius, method=method, **grain)
        return pebbles
    launched = columns(ring(bodies, radius, "hybrid", disk, n, **grain).state)
    pebbles.sim.N_active = pebbles.sim.N
    pebbles.adopt(add_test_particles(pebbles.sim, launched), method=method.replace("adopted", "hybrid"), **grain)
    return pebbles


def drift_over_closed_form(pebbles, radius, stokes, eta=ETA, orbits=4, since=0):
    speed = (barycentre(pebbles.sim, radius)[0] / radius) ** 0.5
    duration = orbits * 2 * np.pi * radius / speed
    pebbles.sim.integrate(since + duration)
    moved = radius * (1 - (radii(pebbles, radius).mean() / radius) ** 1.5) / 1.5
    return moved / (2 * eta * stokes / (1 + stokes**2) * speed * duration)


@pytest.mark.parametrize(
    ("method", "stokes"), [("hybrid", 1e-3), ("hybrid", 0.05), ("hybrid", 1), ("direct", 0.05), ("adopted", 0.3)]
)
@pytest.mark.parametrize("name", SYSTEMS)
def test_far_from_all_bodies_the_drift_is_the_closed_form(name, method, stokes):
    bodies, radius = SYSTEMS[name]
    pebbles = ring(bodies, radius, method, n=8, stokes=stokes)
    assert drift_over_closed_form(pebbles, radius, stokes) == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("name", ["eccentric and inclined", "equal binary", "companion outside"])
def test_so_it_is_under_ias15(name):
    bodies, radius = SYSTEMS[name]
    assert drift_over_closed_form(ring(bodies, radius, "ias15", stokes=0.2), radius, 0.2) == pytest.approx(1, abs=0.03)


def test_the_star_frame_keeps_the_gas_of_the_paper():
    pebbles = rp.attach(simulation([JUPITER]), rp.Disk(eta=ETA), frame="star")
    pebbles.add_ring(8, 8, stokes=0.05, method="direct")
    assert drift_over_closed_form(pebbles, 8, 0.05) == pytest.approx(1 + JUPITER["m"] / (2 * ETA), abs=0.03)


def test_an_unknown_frame_is_refused():
    with pytest.raises(ValueError, match=r"frame.*interior.*star"):
        rp.attach(simulation([JUPITER]), rp.Disk(eta=ETA), frame="barycentre")


@pytest.mark.parametrize("stokes", [1e-3, 1])
def test_hybrid_does_not_follow_the_wobble_of_the_star(stokes):
    pebbles = ring([JUPITER | {"a": 0.05}], 3, "hybrid", n=1, stokes=stokes)
    pebbles.sim.integrate(70)
    assert pebbles._engine.numbers["steps"] < 30  # in a thousand orbits of the planet


@pytest.mark.parametrize("stokes", [1e-4, 0.03])
@pytest.mark.parametrize("e", [0, 0.1])
def test_the_centre_takes_in_a_giant_with_no_trap_and_no_kick(stokes, e):
    """Across the radii where the share of the giant is partial, its resonances included."""
    start = np.repeat([1.55, 1.587, 1.7, 1.9, 2.08, 2.3, 2.52, 2.7], 16)
    pebbles = rp.attach(simulation([JUPITER | {"e": e}]), rp.Disk(eta=ETA))
    for radius in start[::16]:
        pebbles.add_ring(16, radius, stokes=stokes)
    duration = min(1000, 5 / stokes)
    pebbles.sim.integrate(duration)
    moved = (start - pebbles._engine.radial_motions(columns(pebbles.state))[0]).reshape(-1, 16).mean(axis=1)
    assert moved == pytest.approx(2 * ETA * stokes * duration / start[::16] ** 0.5, rel=0.03)


@pytest.mark.parametrize(("q", "radius"), [(1e-3, 2), (1e-3, 2.08), (1e-3, 2.2), (1e-2, 2.08), (1e-2, 2)])
def test_passages_of_a_giant_that_end_the_sca_do_not_add_to_the_drift(q, radius):
    found = []
    for method in ("hybrid", "direct"):
        pebbles = ring([JUPITER | {"m": q}], radius, method, n=8, stokes=0.1)
        pebbles.sim.integrate(60)
        found.append(drift_over_closed_form(pebbles, radii(pebbles, radius).mean(), 0.1, orbits=6, since=60))
    assert found[0] == pytest.approx(found[1], abs=0.005)
    assert found[0] == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize(
    "bodies", [[JUPITER, {"m": 2e-3, "a": 2.6, "inc": 0.1}], [{"m": 0.3, "a": 0.5}, {"m": 1e-3, "a": 12}]]
)
def test_without_drag_a_pebble_follows_rebound_while_its_centre_changes(bodies):
    sim = simulation(bodies, "ias15")
    sim.add(a=2.6, e=0.6, inc=0.2, f=2, Omega=2)
    pebbles = rp.attach(sim, rp.Disk(eta=0))
    state = about_star(sim, 3)
    pebbles.add(state[:3], state[3:], stokes=1e12, method="direct")
    sim.integrate(40)
    assert columns(pebbles.state)[0] == pytest.approx(about_star(sim, 3), abs=2e-6)


def test_direct_and_ias15_follow_one_path_where_the_share_is_partial():
    """The kernel holds the gas's spin for a step, which changes the drift by 5e-5 of itself and so shifts the phase."""
    paths = [ring([JUPITER | {"e": 0.05}], 1.7, method, stokes=0.5) for method in ("direct", "ias15")]
    for pebbles in paths:
        pebbles.sim.integrate(50)
    assert columns(paths[0].state) == pytest.approx(columns(paths[1].state), abs=3e-5)


def test_near_a_small_planet_the_gas_is_that_of_the_paper():
    def events(frame):
        pebbles = rp.attach(
            simulation([{"m": 3e-6, "a": 1, "r": 4e-5}]), rp.Disk(eta=2e-3), inner_edge=0.95, frame=frame
        )
        pebbles.add_ring(300, 1.06, stokes=0.05)
        pebbles.sim.integrate(700)
        return pebbles.events

    assert (events("star")["fate"] == "accreted").sum() > 10
    assert np.array_equal(events("interior"), events("star"))


def test_a_pebble_is_added_where_it_is_asked_for_and_drifts_about_the_binary():
    bodies, _ = SYSTEMS["equal binary"]
    pebbles = rp.attach(simulation(bodies), rp.Disk(eta=ETA))
    pebbles.add([0.5, 10, 0], stokes=1e-3)
    state, (mass, centre) = columns(pebbles.state)[0], barycentre(pebbles.sim, 10)
    assert state[:3] == pytest.approx([0.5, 10, 0], abs=1e-12)
    circular = (mass / 10 * (1 + 3 / 16 / 10**2)) ** 0.5
    assert (state - centre)[3:] == pytest.approx([-(1 - ETA) * circular, -2e-3 * ETA * circular, 0], rel=1e-5, abs=1e-8)


def test_injected_pebbles_cross_an_edge_about_the_binary_at_the_right_time():
    pebbles = rp.attach(simulation([{"m": 1, "a": 1}]), rp.Disk(eta=0.01), inner_edge=9.7)
    pebbles.inject(1e-20, 10, pebble_mass=1e-19, stokes=0.05, duration=100)
    pebbles.sim.integrate(1000)
    events = pebbles.events[np.argsort(pebbles.events["id"])]
    crossing = (10**1.5 - 9.7**1.5) / (3 * 0.01 * 0.05 / (1 + 0.05**2) * 2**0.5)
    assert events["time"] - (5 + 10 * np.arange(10)) == pytest.approx(crossing, rel=0.01)


def test_edges_are_about_the_centre_when_pebbles_are_added():
    pebbles = rp.attach(simulation([{"m": 1, "a": 1}]), rp.Disk(eta=ETA), inner_edge=5)
    pebbles.add([-4.8, 0, 0], stokes=0.1)
    with pytest.raises(ValueError, match=r"radius 4\.7 "):
        pebbles.add([5.2, 0, 0], stokes=0.1)


@pytest.mark.parametrize("method", ["hybrid", "direct", "ias15"])
def test_sized_grains_in_a_table_read_the_gas_about_the_binary(method):
    def system(*masses):
        sim = rebound.Simulation()
        sim.units = ("au", "yr", "msun")
        sim.add(m=masses[0])
        for mass in masses[1:]:
            sim.add(m=mass, a=1)
        return sim

    grid = np.geomspace(5, 20, 60)
    disk = rp.Disk.from_table(grid, 1e-5 * (grid / 10) ** -4, np.full(60, 0.05))
    grain = {"size": "5 cm", "density": "1 g/cm3"}
    single, binary = rp.attach(system(2), disk), rp.attach(system(1, 1), disk)
    single.add_ring(4, 10, **grain)
    if method == "ias15":
        states = columns(single.state) + barycentre(binary.sim, 10)[1]
        binary.adopt(add_test_particles(binary.sim, states), method=method, **grain)
    else:
        binary.add_ring(4, 10, method=method, **grain)
    for pebbles in (single, binary):
        pebbles.sim.integrate(110)
    assert binary.state["stokes"] == pytest.approx(single.state["stokes"], rel=3e-3)
    assert 10 - radii(binary, 10).mean() == pytest.approx(10 - radii(single, 10).mean(), rel=0.03)


def test_a_circumbinary_planet_catches_pebbles_as_about_one_star():
    def run(*stars):
        sim = simulation([*stars, {"m": 6e-5, "a": 1, "r": 1e-4, "name": "planet"}])
        sim.particles[0].m = 1 if stars else 2
        if not stars:
            sim.particles[1].vy = sim.particles[0].vy + 2**0.5
        pebbles = rp.attach(sim, rp.Disk(eta=4e-3), inner_edge=0.9, threads=1)
        pebbles.add_ring(100, 1.12, stokes=0.3, mass=6e-9)
        sim.integrate(110)
        centre = sim.com(last=sim.N - 1)
        return pebbles.efficiency("planet"), sim.particles["planet"].orbit(primary=centre)

    (alone, orbit_alone), (found, orbit) = run(), run({"m": 1, "a": 0.05})
    assert found.undecided == 0
    assert abs(found.hits - alone.hits) <= 4 < alone.hits
    assert orbit.a == pytest.approx(orbit_alone.a, abs=2e-3)
    assert orbit.e < 2e-3


@pytest.mark.sanitize
@pytest.mark.parametrize("method", ["hybrid", "direct"])
@pytest.mark.parametrize("companion", [1, 20])
def test_pebbles_among_the_stars_of_a_binary_stay_finite(method, companion):
    pebbles = rp.attach(
        simulation([{"m": companion, "a": 1, "e": 0.3, "r": 0.01}], "ias15"), rp.Disk(eta=0.01), inner_edge=0.05
    )
    pebbles.add_ring(40, np.linspace(0.2, 4, 40), stokes=np.resize([0.02, 1], 40), method=method)
    pebbles.sim.integrate(10)
    assert np.isfinite(columns(pebbles.state)).all()
    assert len(pebbles.state) + len(pebbles.events) == 40
