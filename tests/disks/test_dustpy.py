"""Reading DustPy's output: a real run, and small files in its layout."""

import shutil
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import rebound
from builders import columns
from numpy.testing import assert_allclose

import rebound_pebbles as rp

h5py = pytest.importorskip("h5py")

RUN = Path(__file__).with_name("dustpy_run")
AU, YEAR, SUN = 1.495978707e13, 3.15576e7, 1.98841e33


def star(time, mass=1.0):
    sim = rebound.Simulation()
    sim.units = ("au", "yr", "msun")
    sim.add(m=mass)
    sim.t = time
    return sim


def field(name, number=4):
    with h5py.File(RUN / f"data{number:04}.hdf5") as file:
        return file[name][()]


@pytest.fixture
def run(tmp_path):
    return shutil.copytree(RUN, tmp_path / "data")


def change(file, name, values):
    with h5py.File(file, "r+") as opened:
        if name in opened:
            del opened[name]
        if values is not None:
            opened[name] = values


@pytest.mark.parametrize(("number", "time"), [(3, 1e5), (4, 3e5)])
def test_the_gas_is_dustpys(number, time):
    radii = field("grid/r") / AU
    evolving, frozen = rp.Disk.from_dustpy(RUN), rp.Disk.from_dustpy(str(RUN), snapshot=number)
    for gas in evolving.profile(radii, time=time)[1:-1], frozen.profile(radii)[1:-1]:
        scales = {"eta": ("eta", 1), "T": ("temperature", 1), "v/rad": ("gas_velocity", AU / YEAR)}
        scales |= {"Sigma": ("surface_density", SUN / AU**2), "Hp": ("aspect_ratio", AU * radii[1:-1])}
        for theirs, (ours, scale) in scales.items():
            assert_allclose(gas[ours] * scale, field(f"gas/{theirs}", number)[1:-1], rtol=1e-6, err_msg=ours)
    assert evolving.alpha == 1e-3


def test_between_the_cells_the_gas_is_smooth_up_to_the_floor():
    disk, walls = rp.Disk.from_dustpy(RUN, snapshot=-1), field("grid/ri")[1:-1]
    eta = field("gas/eta")
    gas = disk.profile(walls / AU)
    # In the last three cells the boundary bends eta too much for a mean to stand for it.
    assert_allclose(gas["eta"][1:-3], np.sqrt(eta[1:-4] * eta[2:-3]), rtol=0.015)
    assert (gas["eta"] > 0).all()
    assert (gas["eta"] < 0.2).all()
    # DustPy's own flux takes the density of the cell upstream, which on this grid is 6% below that at the wall.
    flux = -2 * np.pi * walls * field("gas/Fi")[1:-1] * YEAR / SUN
    density = field("gas/Sigma")
    assert_allclose(gas["accretion_rate"][1:15], (flux * np.sqrt(density[:-1] / density[1:]))[1:15], rtol=0.01)


def test_a_pebble_drifts_at_dustpys_speed_and_a_copy_goes_on_alike():
    sim, cell = star(1e5), 15
    radius = field("grid/r")[cell] / AU
    pebbles = rp.attach(sim, rp.Disk.from_dustpy(RUN, alpha=None))
    pebbles.add_ring(1, radius, stokes=0.01)
    twin = pebbles.copy()
    for each in pebbles, twin:
        each.sim.integrate(1e5 + 100)
    speed = field("gas/v/rad", 3)[cell] * YEAR / AU - 0.02 * field("gas/eta", 3)[cell] * np.sqrt(sim.G / radius)
    assert np.hypot(*columns(pebbles.state, "xy")[0]) - radius == pytest.approx(100 * speed, rel=0.005)
    assert twin.state.tobytes() == pebbles.state.tobytes()


def test_a_profile_of_turbulence_and_a_floor_that_moves(run):
    delta = np.geomspace(1e-5, 1e-3, 48)
    for number, edge in (3, 30), (4, 40):
        empty = np.arange(48) >= edge
        change(run / f"data000{number}.hdf5", "dust/delta/vert", delta)
        change(run / f"data000{number}.hdf5", "gas/Sigma", np.where(empty, 1e-100, field("gas/Sigma", number)))
        change(run / f"data000{number}.hdf5", "gas/eta", np.where(empty, np.inf, field("gas/eta", number)))
    gas = rp.Disk.from_dustpy(run).profile(field("grid/r") / AU, time=2e5)
    assert_allclose(gas["alpha"], delta)
    assert_allclose(gas["surface_density"][31:39] * SUN / AU**2, field("gas/Sigma")[31:39] / 2, rtol=1e-6)
    assert_allclose(gas["eta"][31:39], field("gas/eta")[31:39], rtol=1e-6)
    assert not gas["surface_density"][41:].any()


def test_only_what_is_needed_is_read(run):
    with h5py.File(run / "data0004.hdf5", "r+") as file:
        file.create_dataset("dust/kernel", (48, 1000, 1000), float)
    tracemalloc.start()
    rp.Disk.from_dustpy(run)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1e6


def test_a_time_outside_the_run_is_named():
    disk = rp.Disk.from_dustpy(RUN)
    with pytest.raises(ValueError, match="time 0 is outside the disk's table, 100000 to 300000"):
        disk.profile(10)
    sim = star(3e5 - 1)
    rp.attach(sim, disk).add_ring(1, 10, stokes=0.01)
    with pytest.raises(Exception, match="outside the times of the disk's table, 100000 to 300000"):
        sim.integrate(3e5 + 100)


def test_another_star_gets_a_warning():
    with pytest.warns(UserWarning, match="a star of mass 1, which is not this star's"):
        rp.attach(star(1e5, mass=0.5), rp.Disk.from_dustpy(RUN))


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("gas/eta", None, "lacks DustPy's field gas/eta"),
        ("gas", None, "lacks DustPy's field gas/Sigma, gas/Hp"),
        ("gas/T", np.ones(47), r"gas/T has shape \(47,\)"),
        ("gas/Sigma", np.full(48, np.nan), "gas/Sigma must be finite"),
        ("gas/Hp", "text", "gas/Hp must be a number"),
        ("grid/r", np.arange(1.0, 49), "has other radii than data0003.hdf5"),
        ("t", 1.0, "is not later than data0003.hdf5"),
    ],
)
def test_a_bad_field_is_named_with_its_file(run, name, values, message):
    change(run / "data0004.hdf5", name, values)
    with pytest.raises((ValueError, TypeError), match=rf"data0004\.hdf5.*{message}"):
        rp.Disk.from_dustpy(run)


@pytest.mark.parametrize("kept", [0, 100, 20_000, -1])
def test_a_file_that_is_cut_short_is_named(run, kept):
    file = run / "data0004.hdf5"
    file.write_bytes(file.read_bytes()[:kept])
    with pytest.raises(ValueError, match=r"data0004\.hdf5 is cut short"):
        rp.Disk.from_dustpy(run)
    assert rp.Disk.from_dustpy(run, snapshot=3) == rp.Disk.from_dustpy(RUN / "data0003.hdf5")


def test_a_wrong_folder_snapshot_or_option_is_named(run, monkeypatch):
    with pytest.raises(ValueError, match=r"holds no DustPy output.*did you mean .*data\?"):
        rp.Disk.from_dustpy(run.parent)
    with pytest.raises(FileNotFoundError, match=r"no folder .*elsewhere"):
        rp.Disk.from_dustpy(run / "elsewhere")
    with pytest.raises(ValueError, match="no snapshot 7: its files run from 3 to 4"):
        rp.Disk.from_dustpy(run, snapshot=7)
    with pytest.raises(ValueError, match="did you mean 'alpha_radial'"):
        rp.Disk.from_dustpy(run, alpha_radal=1e-3)
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(ImportError, match="pip install h5py"):
        rp.Disk.from_dustpy(run)


def fed_planet(time, disk=None, **options):
    sim = star(time)
    sim.add(m=1e-8, a=field("grid/ri")[15] / AU)
    pebbles = rp.attach(sim, disk or rp.Disk.from_dustpy(RUN))
    pebbles.add_effects(1, rp.effects.PebbleAccretion(rp.Supply.from_dustpy(RUN, **options), model="2d"))
    return pebbles


@pytest.mark.parametrize(("time", "flux"), [(1e5, 2.56e-4), (3e5 - 10, 1.65e-4)])
def test_a_planet_is_fed_by_dustpys_flux_and_sizes(time, flux):
    pebbles = fed_planet(time)
    planet = pebbles.sim.particles[1]
    a, radius = planet.a, planet.r
    pebbles.sim.integrate(time + 10)
    assert pebbles.ledger.supplied / 10 * 332946 == pytest.approx(flux, rel=0.003)
    gas = pebbles.disk.profile(a, time=time)
    rate = rp.formula.efficiency_2d(q=1e-8, eta=gas["eta"], stokes=0.0153, radius_ratio=radius / a, saturate=False)
    drift = 2 * gas["eta"] * 0.0153 * 2 * np.pi / np.sqrt(a)
    expected = rp.formula.saturation(rate * drift / (drift - gas["gas_velocity"]))
    assert pebbles.ledger.accreted / pebbles.ledger.supplied == pytest.approx(expected, rel=0.01)


def test_where_only_the_floor_of_dust_moves_the_sizes_stay_sane():
    table = rp.Supply.from_dustpy(RUN)._table
    assert 1e-4 < table.stokes.min() < table.stokes.max() < 0.1
    assert table.flux.values.min() == 0


def test_a_time_outside_the_supplys_run_is_named_in_any_disk():
    plain, message = rp.Disk(eta=3e-3), "outside the times of the supply's run, 100000 to 300000"
    pebbles = fed_planet(3e5 - 1, plain).copy()
    assert "StammlerBirnstiel2022" in pebbles.cite()
    with pytest.raises(Exception, match=message):
        pebbles.sim.integrate(3e5 + 100)
    with pytest.raises(ValueError, match=f"start 0 is {message}"):
        rp.grow(plain, rp.effects.PebbleAccretion(rp.Supply.from_dustpy(RUN)), mass=1e-8, a=10, end=2e5)
    pebbles.remove_effects(1)
    pebbles.sim.integrate(3e5 + 100)
    frozen = fed_planet(0, plain, snapshot=-1)
    frozen.sim.integrate(10)
    assert frozen.ledger.supplied / 10 * 332946 == pytest.approx(1.65e-4, rel=0.003)


def test_a_track_in_the_run_is_that_of_a_simulation():
    pebbles = fed_planet(1e5)
    a = pebbles.sim.particles[1].a
    pebbles.sim.integrator, pebbles.sim.dt = "whfast", 3
    pebbles.sim.integrate(3e5)
    model = rp.effects.PebbleAccretion(rp.Supply.from_dustpy(RUN), model="2d")
    track = rp.grow(pebbles.disk, model, mass=1e-8, a=a, start=1e5, end=3e5)
    assert track["mass"] == pytest.approx(pebbles.sim.particles[1].m, rel=0.01)
    assert track["mass"] > 2e-8
