"""Each mistake raises an error that names its cause, and leaves the run as it was."""

import math

import numpy as np
import pytest
import rebound
from builders import DEFAULT_RUN, about_star, quick_run, system

import rebound_pebbles as rp

NAN, INF = math.nan, math.inf
RING = {"n": 3, "radius": 1.1, "stokes": 0.1}
SUPPLY = {"flux": 1e-9, "radius": 1.1, "pebble_mass": 1e-9, "stokes": 0.1}
GROWTH = {"bodies": 1, "flux": 1e-9, "stokes": 0.1}

MISTAKES = [
    *[("add_ring", RING | {"n": n}, "n must") for n in (-1, 2.5, NAN, "3")],
    *[("add_ring", RING | {"radius": r}, "radius") for r in (-1, 0, NAN, INF, 0.5, [1.1, 1.2], None)],
    *[("add_ring", RING | {"stokes": st}, "stokes") for st in (-0.1, 0, NAN, INF, [0.1, 0.1], "a", 1j, None)],
    ("add_ring", RING | {"method": "hybird"}, "did you mean 'hybrid'"),
    ("add_ring", RING | {"method": "ias15"}, "adopt"),
    ("add_ring", RING | {"stoke": 1}, "stoke"),
    ("add_ring", RING | {"mass": -1}, "mass"),
    ("add_ring", RING | {"stokes": 1e-9, "method": "direct"}, "stokes below"),
    ("add_ring", RING | {"n": 10**13}, "GB of memory"),
    ("add_ring", {"n": 3, "radius": 1.1, "size": 1, "density": 1}, "size needs physical units"),
    ("add", {"position": [1, 0], "stokes": 0.1}, "position must have shape"),
    ("add", {"position": [[1, 0, 0], [NAN, 0, 0]], "stokes": 0.1}, "position must be finite"),
    ("add", {"position": [0, 0, 1], "stokes": 0.1}, "position"),
    ("add", {"position": [1, 0, 0], "velocity": [0, INF, 0], "stokes": 0.1}, "velocity"),
    ("add", {"position": [1, 0, 0], "velocity": np.ones((2, 3)), "stokes": 0.1}, "velocity has 2 rows"),
    ("adopt", {"particles": [2, 1], "stokes": 0.1}, "particle 1 has mass"),
    ("adopt", {"particles": 0, "stokes": 0.1}, "star"),
    ("adopt", {"particles": [2, 2], "stokes": 0.1}, "twice"),
    ("adopt", {"particles": [2, 9], "stokes": 0.1}, "no particle 9"),
    ("efficiency", {"body": "plant"}, "did you mean 'planet'"),
    ("efficiency", {"body": 1.0}, "body must be"),
    ("efficiency", {"body": 2}, "no mass"),
    ("inject", SUPPLY | {"flux": -1}, "flux"),
    ("inject", SUPPLY | {"pebble_mass": 1e-30}, "pebble_mass"),
    ("inject", SUPPLY | {"stokes": [0.1, 0.2], "weights": [1]}, "weights"),
    ("add_migration", {"body": 1}, r"add Disk\(surface_density=..., aspect_ratio=...\)"),
    ("add_damping", {"body": 1, "tau_e": -5}, "tau_e must be positive"),
    ("add_damping", {"body": 1, "tau_e": 5, "tau_m": NAN}, "tau_m"),
    ("add_damping", {"body": 1}, "at least one"),
    ("add_damping", {"body": [1, "giant"], "tau_e": 5}, "no particle is named 'giant'"),
    ("add_growth", GROWTH | {"flux": -1}, "flux"),
    ("add_growth", GROWTH | {"flux": ([0, 2, 1], [1, 1, 1])}, "increasing times"),
    ("add_growth", GROWTH | {"flux": math.exp}, "tabulate"),
    ("add_growth", GROWTH | {"flux": "lambrechts_johansen"}, "surface_density"),
    ("add_growth", GROWTH | {"model": "3d"}, "alpha"),
    ("add_growth", GROWTH | {"isolation": "lambrechts"}, "aspect_ratio"),
    ("add_growth", GROWTH | {"isolation": "bitch"}, "did you mean 'bitsch'"),
    ("add_growth", GROWTH | {"bodies": [1, 2]}, "no mass"),
    ("history", {"body": 1}, "history_interval"),
]


def outcome(pebbles):
    pebbles.sim.integrate(3)
    return pebbles.state.tobytes(), about_star(pebbles.sim, 1).tobytes(), pebbles.sim.particles[1].m, pebbles.ledger


def with_comet():
    pebbles = quick_run(4, seed=0)
    pebbles.sim.add(a=1.5)
    return pebbles


@pytest.mark.sanitize
@pytest.mark.parametrize(("method", "arguments", "message"), MISTAKES)
def test_a_refused_call_changes_nothing(method, arguments, message):
    pebbles = with_comet()
    with pytest.raises((ValueError, TypeError, MemoryError), match=message):
        getattr(pebbles, method)(**arguments)
    assert outcome(pebbles) == outcome(with_comet())


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *[(name, value) for name in (*DEFAULT_RUN, "e", "inc", "alpha", "precision") for value in (-1, NAN, INF)],
        *[("eta", 0), ("q", 0), ("e", 1), ("n", 0), ("method", "fast"), ("threads", 0), ("seed", -1), ("inc", 2)],
        *[("alpha", 1e-3), ("stokes", 1e-11), ("ecc", 0.1)],
    ],
)
def test_a_measurement_names_its_bad_argument(name, value):
    with pytest.raises((ValueError, TypeError), match=name):
        rp.measure_efficiency(**DEFAULT_RUN | {name: value})


@pytest.mark.parametrize(
    ("name", "value"),
    [("eta", NAN), ("eta", 1), ("surface_density", -1), ("aspect_ratio", 0), ("alpha", 1e-3), ("lifetime", -1)],
)
def test_a_disk_names_its_bad_argument(name, value):
    with pytest.raises(ValueError, match=name):
        rp.Disk(**{name: value})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"inner_edge": -1}, "inner_edge"),
        ({"inner_edge": 2, "outer_edge": 1}, "outer_edge"),
        ({"threads": 0}, "threads"),
        ({"seed": 0.5}, "seed"),
    ],
)
def test_a_refused_attach_leaves_the_simulation_free(options, message):
    sim = system()
    with pytest.raises(ValueError, match=message):
        rp.attach(sim, rp.Disk(eta=1e-3), **options)
    assert len(rp.attach(sim, rp.Disk(eta=1e-3)).state) == 0


def test_attach_needs_a_star_a_simulation_and_a_disk():
    with pytest.raises(ValueError, match="no star"):
        rp.attach(rebound.Simulation(), rp.Disk(eta=1e-3))
    with pytest.raises(TypeError, match="sim must be"):
        rp.attach(None, rp.Disk(eta=1e-3))
    with pytest.raises(TypeError, match="disk must be"):
        rp.attach(system(), 1e-3)
    with pytest.raises(ValueError, match=r"add Disk\(eta=...\)"):
        rp.attach(system(), rp.Disk()).add_ring(**RING)


def test_pebbles_are_not_constructed_directly():
    with pytest.raises(TypeError, match="attach"):
        rp.Pebbles(system(), rp.Disk(eta=1e-3))


def test_numbers_that_look_like_cgs_are_doubted():
    def solar_system():
        sim = rebound.Simulation()
        sim.units = ("yr", "au", "msun")
        sim.add(m=1)
        return sim

    with pytest.warns(UserWarning, match="surface_density = 1700 makes the disk heavier than the star"):
        rp.attach(solar_system(), rp.Disk(aspect_ratio=0.03, surface_density=1700))
    pebbles = rp.attach(solar_system(), rp.Disk(aspect_ratio=0.03, surface_density=2e-4))
    with pytest.warns(UserWarning, match=r"density comes to 1.8e-06 g/cm³"):
        pebbles.add_ring(1, 1, size=1e-13, density=3)
    with pytest.warns(UserWarning, match=r"size comes to 1.5e\+08 km"):
        pebbles.add_ring(1, 1, size=1, density=5e6)


def test_an_efficiency_that_cannot_mean_anything_says_why():
    pebbles = rp.attach(system({"m": 1e-6, "a": 1}), rp.Disk(eta=1e-3), inner_edge=1.05)
    with pytest.raises(ValueError, match="none were added"):
        pebbles.efficiency(1)
    pebbles.add_ring(**RING)
    with pytest.warns(UserWarning, match="is inside the inner edge"):
        assert f"{pebbles.efficiency(1):.1%}" == "0.0%"
