"""`rebound-pebbles grow MODEL.toml`: the file, its distributions, and the table that comes out."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from astropy import units as u
from astropy.table import Table
from scipy import stats

import rebound_pebbles as rp
from rebound_pebbles._growing._distributions import DISTRIBUTIONS, draw
from rebound_pebbles._growing._model_file import read_model
from rebound_pebbles.cli import main

TESTS = Path(__file__).parents[1]
SAMPLE = TESTS / "samples" / "model-format-1.toml"
MODEL = SAMPLE.read_text(encoding="utf-8")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model.toml"


def table_of(path):
    return Table.read(path.with_name("model-planets.csv")).to_pandas()


def test_the_table_is_that_of_the_same_model_in_python(path, capsys):
    path.write_text(MODEL, encoding="utf-8")
    assert main(["grow", str(path), "--seed", "5", "-n", "4", "--json"]) == 0
    table, summary = table_of(path), json.loads(capsys.readouterr().out)
    rate = table["disk.rate [solMass / yr]"].to_numpy() * u.Msun / u.yr
    disk = rp.Disk.accreting(rate=rate, accretion_alpha=1e-2, alpha=1e-4, lifetime="2 Myr")
    supply = rp.Supply(flux="1e-4 Mearth/yr", stokes=0.03)
    model = [rp.effects.PebbleAccretion(supply, isolation="bitsch"), rp.effects.Migration(gap=True, inner_edge=0.1)]
    planets = rp.grow(disk, model, mass="0.01 Mearth", a=table["initial_a"], end="1 Myr")
    assert [table[name].tolist() for name in ("mass", "a")] == [planets[name].tolist() for name in ("mass", "a")]
    recorded = json.loads(table["model"][0])
    assert (recorded["seed"], recorded["n"], recorded["disk"]["lifetime"]) == (5, 4, "2 Myr")
    assert (set(table["seed"]), set(table["rebound_pebbles_version"])) == ({5}, {rp.__version__})
    assert (summary["reasons"], Path(summary["picture"]).read_bytes()[:4]) == ({"end": 4}, b"\x89PNG")


def test_the_kept_samples_of_format_1_resume(path, monkeypatch):
    monkeypatch.setattr("rebound_pebbles._growing._spreading.grown_by", None)
    shutil.copy(SAMPLE, path)
    shutil.copy(kept := SAMPLE.with_name("planets-format-1.csv"), path.with_name("model-planets.csv"))
    assert main(["grow", str(path)]) == 0
    columns = ["initial_a", "mass", "a", "reason", "seed"]
    pd.testing.assert_frame_equal(table_of(path)[columns], Table.read(kept).to_pandas()[columns])


@pytest.mark.parametrize(
    "data",
    [
        MODEL.replace("\n", "\r\n").encode("utf-8-sig"),
        MODEL.encode("utf-16"),
        MODEL.replace("\n", "\r").encode("cp1252"),
    ],
    ids=["windows", "utf-16", "old"],
)
def test_reads_as_the_clean_file(path, data):
    path.write_bytes(data)
    model, clean = read_model(path), read_model(SAMPLE)
    assert (model.disk, model.effects, model.text) == (clean.disk, clean.effects, clean.text)


def test_the_models_of_the_example_and_the_manual_are_read(path):
    path.write_text((TESTS.parent / "docs" / "command-line.md").read_text("utf-8").split("```toml")[1].split("```")[0])
    assert len(read_model(path).effects) == 2
    assert read_model(TESTS.parent / "examples" / "population.toml").embryos["a"].shape == (5000,)


def test_several_embryos_in_each_disk(path):
    path.write_text(MODEL.replace('mass = "0.01 Mearth"', 'per_disk = 2\nmass = ["0.01 Mearth", "1 Mearth"]'), "utf-8")
    model = read_model(path)
    assert (model.embryos["shared"], model.embryos["a"].shape) == (True, (3, 2))
    assert model.embryos["mass"] / 3.00349e-6 == pytest.approx(np.array([[0.01, 1]] * 3), rel=1e-5)
    assert rp.grow(model.disk, model.effects, **model.embryos).shape == (3, 2)


def test_a_disk_file_with_a_drawn_alpha(path):
    path.with_name("gas.dat").write_text("0.05 34000 0.02\n1 1700 0.033\n50 34 0.09\n")
    section = """[disk]
        kind = "file"
        path = "gas.dat"
        columns = ["r [au]", "sigma", "H/r"]
        units = { sigma = "g/cm2" }
        alpha = { distribution = "log_uniform", low = 1e-4, high = 1e-3 }
    """
    path.write_text(MODEL[: MODEL.index("[disk]")] + section + MODEL[MODEL.index("[supply]") :], "utf-8")
    gas = read_model(path).disk.profile([[1], [2]], star_mass=1)
    # There are as many disks as radii, and alpha must vary with the disks.
    assert (len(set(gas["alpha"][0])), gas["alpha"][0].tolist()) == (3, gas["alpha"][1].tolist())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("lifetime", "lifetme", "[disk]: 'lifetme' is not a key here; did you mean 'lifetime'"),
        ("gap =", "gapp =", "[effects.Migration]: 'gapp' is not a key"),
        ("seed =", "sead =", "'sead' is not a key here; did you mean 'seed'"),
        ("effects.Migration", "effects.migration", "did you mean 'Migration'"),
        ("effects.Migration", "effects.Custom", "[effects.Custom]: the effects are"),
        ("[effects.Migration]", "[[effects.Migration]]", "single square brackets"),
        ("[supply]", "[suply]", "did you mean 'supply'"),
        ('[effects.PebbleAccretion]\nisolation = "bitsch"', "", "[supply] feeds nothing"),
        ('end = "1 Myr"', "", "[embryos]: end is missing"),
        ('end = "1 Myr"', 'end = "1 Myr"\noutput = "x"', "'output' is not a key"),
        ("n = 3", "", "n, the number of disks, is missing"),
        ('"accreting"', '"acreting"', "did you mean 'accreting'"),
        ('"0.01 Mearth"', '"0.01 au"', "[embryos]: mass must have units like kg"),
        ('"0.01 Mearth"', "\"__import__('os').abort()\"", "mass must be a number"),
        ('"0.01 Mearth"', "0.01 Mearth", "not valid TOML"),
        ('"0.01 Mearth"', "1979-05-27", "mass must be a number"),
        ("stokes = 0.03", "stokes = [0.1, 0.2]", "[supply]: stokes: a list must hold n = 3 numbers"),
        ("stokes = 0.03", "stokes = nan", "stokes must be"),
        ('"20 au"', '"20 yr"', "a: high must have a unit like AU"),
        ('"20 au"', "20", "a: high must have a unit like AU"),
        ('"20 au"', '"1 km"', "a: low must be less than high"),
        ("dex =", "sigma =", "rate: 'sigma' is not a key"),
        ('"log_normal"', '"lognormal"', "did you mean 'log_normal'"),
        ("Msun/yr", "Msun", "[disk]: rate must have units like"),
        ("format_version = 1", "format_version = 2", "it has format 2"),
        ("alpha = 1e-4", "", "alpha"),
    ],
)
def test_a_bad_model_is_refused_before_any_work(path, capsys, old, new, message):
    assert old in MODEL
    path.write_text(MODEL.replace(old, new, 1), encoding="utf-8")
    assert main(["grow", str(path)]) == 1
    assert message in capsys.readouterr().err
    assert list(path.parent.iterdir()) == [path]


UNIFORM = {"distribution": "uniform", "low": 0, "high": 1}
CASES = [
    ("uniform", {"low": 0, "high": "3 au"}, stats.uniform(0, 3)),
    ("log_uniform", {"low": "1 kyr", "high": "1 Myr"}, stats.loguniform(1, 1000)),
    ("power_law", {"low": 1, "high": 9, "slope": -2.35}, stats.truncpareto(1.35, 9)),
    ("normal", {"mean": 2, "sigma": 3}, stats.norm(2, 3)),
    ("normal", {"mean": 2, "sigma": 0.1, "low": 3, "high": 3.02}, stats.truncnorm(10, 10.2, 2, 0.1)),
    ("log_normal", {"median": 5, "dex": 0.3}, stats.lognorm(0.3 * np.log(10), scale=5)),
    ("rayleigh", {"sigma": "2 deg"}, stats.rayleigh(scale=2)),
]


@pytest.mark.parametrize(("name", "arguments", "expected"), CASES)
def test_distributions_are_scipys(name, arguments, expected):
    values = draw({"distribution": name, **arguments}, "a", 1000, 1)
    assert expected.cdf(getattr(values, "value", values)) == pytest.approx(draw(UNIFORM, "a", 1000, 1), abs=1e-9)


def test_the_numbers_behind_them_are_uniform_for_every_seed():
    draws = np.array([draw(UNIFORM, "a", 1000, seed) for seed in range(200)])
    assert stats.kstest(draws.ravel(), "uniform").pvalue > 0.01
    assert stats.kstest((draws.mean(axis=1) - 0.5) * np.sqrt(12 * 1000), "norm").pvalue > 0.01


def test_draws_are_independent_and_stable():
    assert {name for name, *_ in CASES} | {"choice"} == DISTRIBUTIONS.keys()
    choice = {"distribution": "choice", "values": [1, 2, 7]}
    first, other_key, other_seed = (draw(choice, key, 9000, seed) for key, seed in [("a", 1), ("b", 1), ("a", 2)])
    for equal in first == 7, first == other_key, first == other_seed:
        assert equal.mean() == pytest.approx(1 / 3, abs=0.02)
    assert draw(choice, "a", 50, 1).tolist() == first[:50].tolist()
