"""`grow` gives the same planets in parts, on any executor and from its file, as in one call."""

import signal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from astropy import units as u
from astropy.table import Table
from sweep_helpers import Serial, cluster_of, rows_in, saved_again, started, wait_for

import rebound_pebbles as rp
from rebound_pebbles._growing import _spreading


@pytest.fixture(autouse=True)
def small_parts(monkeypatch):
    monkeypatch.setattr(_spreading, "_PART", 8)


@pytest.fixture
def output(tmp_path):
    return tmp_path / "planets.csv"


def grow(*extra, stokes=0.03, **options):
    """Five disks of four embryos, with arrays of every kind."""
    each_disk = np.linspace(1, 2, 5)[:, None]
    disk = rp.Disk.accreting(rate=each_disk * 1e-8 * u.Msun / u.yr, accretion_alpha=1e-2, alpha=each_disk * 1e-4)
    supply = rp.Supply(flux=each_disk * 1e-4 * u.Mearth / u.yr, stokes=stokes)
    model = [
        rp.effects.PebbleAccretion(supply, isolation="bitsch"),
        rp.effects.Migration(inner_edge=["0.1 au", "0.2 au", "0.3 au", "0.4 au"]),
        *extra,
    ]
    return rp.grow(disk, model, mass="0.01 Mearth", a=[1, 3, 9, 27], end=3e5, star_mass=each_disk, **options)


def by_id():
    return rp.effects.Custom(lambda time, bodies, gas: {"mass_rate": 1e-14 * bodies["id"]})


@pytest.mark.parametrize("shared", [False, True])
def test_parts_give_the_same_planets_and_tracks(shared):
    options = {"shared": shared, "times": [1e5, 2e5]}
    whole, parts = grow(by_id(), **options), grow(by_id(), executor=(executor := Serial()), **options)
    assert len(executor.seen) == 3
    assert len(set(whole[0]["mass"].flat)) == 20
    assert [(table.shape, table.tobytes()) for table in parts] == [(table.shape, table.tobytes()) for table in whole]


def test_a_tables_profiles_stay_whole_while_the_dusts_arrays_are_cut():
    radius = np.geomspace(0.1, 100, 10)
    disk = rp.Disk.from_table(radius, 1e-4 / radius, 0.033 * radius**0.25, alpha=np.full(10, 1e-4))
    supply = rp.Supply.from_coagulation(metallicity=np.linspace(0.005, 0.02, 10))
    whole, parts = (
        rp.grow(disk, rp.effects.PebbleAccretion(supply), mass=3e-8, a=5, end=1e5, executor=executor)
        for executor in (None, Serial())
    )
    assert (len(set(whole["mass"])), parts.tobytes()) == (10, whole.tobytes())


def test_the_same_file_from_threads_processes_and_dask(tmp_path):
    expected, custom = grow(by_id(), threads=1).tobytes(), by_id()
    with cluster_of(1) as cluster, cluster.get_client() as client:
        for i, where in enumerate([{"threads": 1}, {"threads": 2}, {"workers": 1}, {"executor": client}]):
            assert grow(custom, output=tmp_path / f"{i}.csv", **where).tobytes() == expected
            assert (tmp_path / f"{i}.csv").read_bytes() == (tmp_path / "0.csv").read_bytes()


def test_the_file_holds_the_inputs_and_the_planets(output):
    planets = grow(output=output, threads=2).ravel()
    for table in pd.read_csv(output), Table.read(output):
        for name in planets.dtype.names[:-1]:
            assert list(table[name]) == pytest.approx(planets[name].tolist(), rel=1e-11, abs=0)
        assert list(table["initial_a"][:5]) == [1, 3, 9, 27, 1]
        assert list(table["supply.flux [earthMass / yr]"][3:5]) == [1e-4, 1.25e-4]
        assert "isolation='bitsch'" in table["model"][0]


def test_resuming_from_a_file_cut_anywhere_or_saved_again(output):
    expected, whole = grow(output=output).tobytes(), output.read_bytes()
    ends = [i for i, byte in enumerate(whole) if byte == ord("\n")]
    cuts = {whole[:end]: sum(end < ends[last] for last in (8, 16, 20)) for end in (ends[3] + 1, ends[8], ends[19] + 50)}
    for data, waiting in (cuts | {saved_again(whole, digits=3, delimiter=";", order=-1): 0}).items():
        output.write_bytes(data)
        executor = Serial()
        assert grow(output=output, executor=executor).tobytes() == expected
        assert (len(executor.seen), output.read_bytes()) == (waiting, whole)


def test_another_model_never_gets_these_results(output):
    def feeding(rate):
        return rp.effects.Custom(lambda time, bodies, gas: {"mass_rate": rate})

    grow(feeding(1e-13), output=output)
    for extra, options in (feeding(2e-13), {}), (feeding(2e-13), {"stokes": 0.02}):
        with pytest.warns(UserWarning, match="20 of the results .* no longer match"):
            assert grow(extra, output=output, **options).tobytes() == grow(extra, **options).tobytes()


def test_a_warning_is_given_again_on_resuming(output):
    disk = rp.Disk(surface_density=1e-4, aspect_ratio=0.03)
    for executor in Serial(), (again := Serial()):
        with pytest.warns(RuntimeWarning, match="embryo 1 ") as caught:
            rp.grow(disk, rp.effects.Migration(), mass=[1e-6, 1e-3], a=5, end=100, output=output, executor=executor)
        assert str(caught[0].message).removeprefix("embryo 1 ") == pd.read_csv(output)["message"][1]
    assert again.seen == []


def test_a_part_that_fails_spoils_no_other(output):
    def before(inputs):
        if len(executor.seen) == 2:
            raise RuntimeError("the pool is broken")

    with pytest.warns(RuntimeWarning, match="1 of 3 parts failed.*the pool is broken"):
        planets = grow(output=output, executor=(executor := Serial(before)))
    assert planets[:4].tobytes() == grow()[:4].tobytes()
    assert (set(planets["reason"][4]), np.isnan(planets["mass"][4]).all()) == ({"failed"}, True)
    executor = Serial()
    assert grow(output=output, executor=executor).tobytes() == grow().tobytes()
    assert len(executor.seen) == 1


def test_tracks_are_not_silently_left_out_of_the_file(output):
    with pytest.raises(TypeError, match="leave out either it or times"):
        grow(output=output, times=[1.0])


@pytest.mark.slow
@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_a_stopped_command_finishes_with_no_planet_lost_or_doubled(tmp_path, output, how):
    command = "grow", Path(__file__).parents[2] / "examples" / "population.toml", "-n", 30_000, "-o"
    with started(*command, output) as process:
        wait_for(lambda: rows_in(output) > 0)
        process.send_signal(how)
        assert process.wait(60) in (130, -signal.SIGKILL)
    assert rows_in(output) < 30_000
    for path in output, tmp_path / "fresh.csv":
        with started(*command, path) as process:
            assert process.wait(600) == 0
    assert output.read_bytes() == (tmp_path / "fresh.csv").read_bytes()
