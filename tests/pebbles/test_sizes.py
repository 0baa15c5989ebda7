"""Size distributions, efficiencies by size, and profiles over radius."""

import pickle
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from builders import system

import rebound_pebbles as rp

DUSTPY = Path(__file__).parents[1] / "disks" / "dustpy_run"
SOLAR = ("au", "yr", "msun")
TWO = rp.SizeDistribution(stokes=[0.05, 0.5], weights=[3, 1])


def speed(stokes):
    return stokes / (1 + stokes**2)


def past_a_planet(**options):
    sim = system({"m": 3e-5, "a": 1, "r": 1e-4}, integrator="whfast", dt=0.3)
    return rp.attach(sim, rp.Disk(eta=4e-3), inner_edge=0.9, seed=0, **options)


@pytest.mark.parametrize("slope", [2.5, 3.5, 4, 5])
def test_a_power_law_has_the_mass_and_the_mean_of_the_continuous_one(slope):
    sizes = rp.SizeDistribution.power_law(stokes=(1e-3, 0.1), slope=slope, bins=4)
    grid = np.geomspace(1e-3, 0.1, 80_001)[1::2]
    mass = grid ** (4 - slope) / np.sum(grid ** (4 - slope))
    assert sizes.weights == pytest.approx(mass.reshape(4, -1).sum(axis=1), rel=1e-6)
    assert sizes.weights @ sizes.stokes == pytest.approx(mass @ grid, rel=1e-6)


def test_a_ring_follows_the_mass_and_a_supply_the_flux():
    ring, supply = past_a_planet(), past_a_planet()
    ring.add_ring(1000, 2, sizes=TWO)
    supply.inject(1e-17, 2, pebble_mass=1e-20, sizes=TWO)
    supply.sim.integrate(1)
    flux = TWO.weights * speed(TWO.stokes) / (TWO.weights @ speed(TWO.stokes))
    for pebbles, shares in ((ring, TWO.weights), (supply, flux)):
        bins = pebbles.efficiency_by_size(1)
        assert np.unique(pebbles.state["stokes"], return_counts=True)[1] == pytest.approx(1000 * shares, abs=3)
        assert bins["n"] == pytest.approx(1000 * shares, abs=3)
        assert bins["flux_share"] == pytest.approx(flux, rel=1e-3)
        assert np.array_equal(bins["undecided"], bins["n"])


@pytest.mark.sanitize
def test_efficiencies_by_size_are_those_of_the_events_and_outlast_them():
    pebbles = past_a_planet()
    pebbles.add_ring(1200, 1.11, sizes=TWO)
    stokes = pebbles.state["stokes"]
    pebbles.sim.integrate(100)
    first = pebbles.drain_events()
    pebbles = pebbles.copy()
    pebbles.sim.integrate(800)
    events = np.concatenate([first, pebbles.events])
    caught = np.isin(np.arange(1200), events["id"][events["fate"] == "accreted"])
    values = np.array([caught[stokes == each].mean() for each in TWO.stokes])

    bins = pebbles.efficiency_by_size(1)
    assert bins["value"] == pytest.approx(values)
    assert values[0] > 1.5 * values[1] > 0
    assert not bins["undecided"].any()
    assert pebbles.efficiency(1).value == pytest.approx(caught.mean())
    flux = TWO.weights * speed(TWO.stokes)
    assert pebbles.efficiency(1, weight="flux").value == pytest.approx(flux @ values / flux.sum(), rel=1e-3)


def test_a_ring_weighted_by_flux_gives_what_a_steady_supply_does():
    ring, supply = past_a_planet(keep_events=False), past_a_planet(keep_events=False)
    ring.add_ring(3000, np.linspace(1.11, 1.16, 3000)[np.random.default_rng(0).permutation(3000)], sizes=TWO)
    supply.inject(3e-19, 1.11, pebble_mass=1e-20, sizes=TWO, duration=100)
    for pebbles in (ring, supply):
        pebbles.sim.integrate(1000)
    weighted, counted = ring.efficiency(1, weight="flux"), supply.efficiency(1)
    assert weighted.value == pytest.approx(counted.value, abs=3 * np.hypot(weighted.error, counted.error))
    assert supply.efficiency(1, weight="flux").value == pytest.approx(counted.value, rel=0.01)


def test_sizes_take_units_and_survive_pickling():
    sizes = pickle.loads(pickle.dumps(rp.SizeDistribution.power_law(size=("1 mm", "10 cm"), density="2 g/cm3", bins=2)))
    sim = system({"m": 1e-6, "a": 1}, units=SOLAR)
    pebbles = rp.attach(sim, rp.Disk(surface_density="300 g/cm2", aspect_ratio=0.04))
    pebbles.add_ring(100, 10, sizes=sizes)
    mean_size = np.array([0.1, 1]) * (10**1.5 - 1) / (3 * (10**0.5 - 1))
    assert np.unique(pebbles.state["stokes"].round(9)) == pytest.approx(np.pi / 2 * 2 * mean_size / 30, rel=1e-4)


def test_dustpys_grains_have_its_stokes_numbers_by_mass_and_by_flux():
    h5py = pytest.importorskip("h5py")
    with h5py.File(DUSTPY / "data0004.hdf5") as file:
        cell = np.searchsorted(file["grid/ri"], 11 * 1.496e13) - 1
        radius, mass, stokes = (file[name][cell] for name in ("grid/r", "dust/Sigma", "dust/St"))
        flux = -file["dust/Fi/tot"][cell]
    sim = system({"m": 1e-9, "a": 5}, units=SOLAR)
    pebbles = rp.attach(sim, rp.Disk.from_dustpy(DUSTPY, snapshot=4, alpha=0))
    pebbles.add_ring(3000, f"{radius} cm", sizes=rp.SizeDistribution.from_dustpy(DUSTPY, radius="11 au"))
    state, bins = pebbles.state, pebbles.efficiency_by_size(1)
    assert state["stokes"].mean() == pytest.approx(mass @ stokes / mass.sum(), rel=0.03)
    by_flux = bins["flux_share"] @ bins["size"] * state["stokes"][0] / state["size"][0]
    assert by_flux == pytest.approx(flux @ stokes / flux.sum(), rel=0.1)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda _: rp.SizeDistribution(stokes=[1, 2], weights=[1]), ValueError, "stokes must be 1 numbers"),
        (lambda _: rp.SizeDistribution(stokes=[1, 2], weights=[0, 0]), ValueError, "not all zero"),
        (lambda _: rp.SizeDistribution(size=[1, 2], weights=[1, 1]), TypeError, "both size and density"),
        (lambda _: rp.SizeDistribution.power_law(stokes=(1, 0.1)), ValueError, "the smallest, and then"),
        (lambda _: rp.SizeDistribution.power_law(size=("1 g", "2 g"), density=1), ValueError, "size must have units"),
        (lambda _: rp.SizeDistribution.from_dustpy(DUSTPY, radius=10), TypeError, "needs a unit"),
        (lambda _: rp.SizeDistribution.from_dustpy(DUSTPY, radius="1 au"), ValueError, "outside DustPy's grid, 2 to"),
        (lambda _: rp.SizeDistribution.from_dustpy(DUSTPY, radius="9 au", snapshot=3), ValueError, "lacks"),
        (lambda p: p.add_ring(5, 2, sizes=TWO, stokes=1), TypeError, "either sizes or stokes"),
        (lambda p: p.add_ring(5, 0.5, sizes=TWO), ValueError, "not between the edges"),
        (lambda p: p.add_ring(5, 2, sizes=[1, 2]), TypeError, "use size="),
        (lambda p: p.inject(1, 2, pebble_mass=1, sizes=TWO, weights=[1, 1]), TypeError, "either sizes or weights"),
        (lambda p: p.efficiency_by_size(1), ValueError, "no pebbles are in bins"),
        (lambda p: p.radial_profile([2, 1]), ValueError, "rising order"),
        (lambda p: p.radial_profile([1, 2], where=[True]), ValueError, "0 booleans"),
    ],
)
def test_bad_input_is_refused_and_changes_nothing(call, error, message):
    pebbles = past_a_planet()
    with pytest.raises(error, match=message):
        call(pebbles)
    assert not len(pebbles.state) + len(pebbles._engine.records("species"))


def test_weighting_by_flux_is_refused_where_it_has_no_meaning():
    still, mixed = rp.attach(system({"m": 1e-6, "a": 1}), rp.Disk(eta=0)), past_a_planet()
    for pebbles in (still, mixed):
        pebbles.add_ring(5, 1.1, sizes=TWO)
    with pytest.raises(ValueError, match="do not drift"):
        still.efficiency(1, weight="flux")
    with pytest.raises(ValueError, match="do not drift"):
        still.inject(1, 1.1, pebble_mass=1, sizes=TWO)
    mixed.add_ring(5, 1.1, stokes=0.1)
    with pytest.raises(ValueError, match="needs all the pebbles"):
        mixed.efficiency(1, weight="flux")


@pytest.mark.parametrize("bodies", [[], [{"m": 1, "a": 0.1}]])
def test_a_steady_supply_has_its_flux_and_the_surface_density_that_follows(bodies):
    sim = system(*bodies, integrator="whfast", dt=0.005 if bodies else 1)
    pebbles = rp.attach(sim, rp.Disk(eta=0.05), inner_edge=2, seed=0)
    pebbles.inject(1e-20, 3, pebble_mass=1e-21, stokes=0.1)
    sim.integrate(170)
    profile = pebbles.radial_profile(np.linspace(2, 3, 5))
    drift = 2 * 0.05 * (1 - 0.05 / 2) * speed(0.1) * ((1 + len(bodies)) / profile["radius"]) ** 0.5
    assert profile["flux"] == pytest.approx(1e-20, rel=0.01, abs=0)
    assert profile["flux_error"] == pytest.approx(1e-20 / profile["n"] ** 0.5, rel=0.01, abs=0)
    assert profile["surface_density"] == pytest.approx(1e-20 / (2 * np.pi * profile["radius"] * drift), rel=0.01, abs=0)


def test_the_picture_shows_the_profile_of_the_chosen_pebbles_in_cgs():
    pebbles = rp.attach(system(units=SOLAR), rp.Disk(eta=1e-3))
    pebbles.add_ring(10, 1.5, stokes=0.1, mass="1e25 g")
    pebbles.add_ring(10, 2.5, stokes=0.2, mass="1e25 g")
    plt.switch_backend("agg")
    ax = rp.plot.radial_profile(pebbles, ["1 au", "2 au", "3 au"], where=pebbles.state["stokes"] < 0.15)
    values, edges, _ = ax.patches[0].get_data()
    plt.close("all")
    assert edges == pytest.approx([1, 2, 3])
    assert values == pytest.approx([1e26 / (3 * np.pi * 1.496e13**2), 0], rel=1e-3)
    assert "g/cm²" in ax.get_ylabel()
