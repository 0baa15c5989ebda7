"""What goes into a sweep and what comes out, and resuming from it."""

import csv
import dataclasses
import errno
import os
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rebound
from astropy import units as u
from astropy.table import QTable, Table
from sweep_helpers import QUICK, Serial, quick_cases, rows_in

import rebound_pebbles as rp
from rebound_pebbles._measuring._experiment import Experiment
from rebound_pebbles._sweep import plan
from rebound_pebbles._tables import sealed

SAMPLES = Path(__file__).parents[1] / "samples"


def sweep(cases, **options):
    return rp.sweep(cases, **{"executor": Serial()} | options)


@pytest.fixture
def output(tmp_path):
    return tmp_path / "results.csv"


def test_a_row_is_the_measurement_with_its_seed():
    for row in sweep(quick_cases(2)):
        inputs = {name: row[name] for name in ("q", "eta", "stokes", "radius_ratio", "e")}
        expected = rp.measure_efficiency(**inputs, n=100, seed=int(row["seed"]))
        assert expected.hits > 0
        assert rp.Efficiency(*row[["value", "error", "hits", "n", "undecided"]]) == expected
        assert row["fit"] == rp.formula.efficiency_2d(**inputs)
        assert (row["rebound_pebbles_version"], row["rebound_version"]) == (rp.__version__, rebound.__version__)


def test_every_setting_of_the_experiment_is_a_column():
    settings = {"method": "direct", "hill_radii_inside": 2.0, "hill_radii_outside": 6.0, "launch": "ring"}
    (row,) = sweep([QUICK | settings | {"n": 4}])
    assert {name: row[name] for name in settings} == settings
    assert {field.name for field in dataclasses.fields(Experiment)} <= plan.INPUTS.keys()


def test_seeds_follow_the_inputs_and_repeats_are_independent():
    a, b = quick_cases(2)
    seeds = sweep([a, b, a, a | {"seed": 2**62 + 1}])["seed"].tolist()
    assert len(set(seeds)) == 4
    assert seeds[3] == 2**62 + 1
    assert sweep([b | {"label": "renamed"}, a])["seed"].tolist() == [seeds[1], seeds[0]]
    assert sweep([a], seed=1)["seed"][0] not in seeds


@pytest.mark.parametrize(
    "convert",
    [
        pd.DataFrame,
        Table,
        iter,
        lambda c: Table(c).as_array(),
        lambda c: QUICK | {k: Table(c)[k] for k in ("e", "label")},
    ],
)
def test_kinds_of_table(convert):
    assert sweep(convert(quick_cases(2))).tobytes() == sweep(quick_cases(2)).tobytes()


@pytest.mark.parametrize("kind", [Table, QTable])
def test_astronomers_units(kind):
    cases = kind({"mass": ([2] * u.earthMass).to(u.kg), "inc": [1] * u.deg})
    defaults = {"headwind": 0.1 * u.km / u.s, "density": 5.514, "stokes": 0.1, "star_mass": 2, "a": 2, "n": 10}
    (row,) = sweep(cases, defaults=defaults)
    expected = [2, 3.00349e-6, 100 / 29784.7, 6371e3 * 2 ** (1 / 3) / 2.991957e11, np.pi / 180]
    assert row[["mass", "q", "eta", "radius_ratio", "inc"]].tolist() == pytest.approx(expected, rel=1e-4)


def test_a_case_overrides_the_defaults():
    table = sweep([{"mass": 2, "n": None}, {"stokes": 0.2, "n": 5}], defaults=QUICK)
    assert table["q"] == pytest.approx([6.007e-6, 3e-6], rel=1e-4)
    assert table[["stokes", "n"]].tolist() == [(0.1, 100), (0.2, 5)]


@pytest.mark.parametrize(
    ("cases", "options", "message"),
    [
        ([], {}, "cases is empty"),
        (3, {}, "cases must be"),
        ([QUICK, 3], {}, "case 2: it must be a dict"),
        ([QUICK, QUICK | {"e": 1}], {}, "case 2: e must be"),
        ([QUICK | {"e": np.nan}], {}, "case 1: e must be"),
        ([QUICK | {"alpha": 1e-3}], {}, "case 1: alpha needs aspect"),
        ([QUICK | {"precison": 0.1}], {}, "'precison' looks like precision"),
        ([QUICK | {"inc_deg": 1}], {}, "astropy quantity"),
        ([QUICK | {"mass": 1}], {}, "q and mass say the same"),
        ([QUICK | {"note": "a\0"}], {}, "note must be text"),
        ([{"stokes": 0.1}], {}, "q is missing: give it, or mass"),
        ({"q": [1e-6], "e": [0, 0]}, {}, "equal lengths"),
        ([QUICK], {"defaults": {"stoke": 1}}, "did you mean 'stokes'"),
        ([QUICK], {"seed": -1}, "seed must be"),
        ([QUICK], {"threads": 0}, "threads must be"),
        ([QUICK], {"workers": 2}, "workers is for local processes"),
        ([QUICK], {"executor": "tcp://127.0.0.1:1"}, "executor must be"),
        ([QUICK], {"output": 1}, "output must be"),
    ],
)
def test_bad_input_is_refused_before_any_work(tmp_path, output, cases, options, message):
    executor = Serial()
    with pytest.raises((ValueError, TypeError), match=message):
        sweep(cases, **{"executor": executor, "output": output} | options)
    assert (executor.seen, list(tmp_path.iterdir())) == ([], [])


def test_pandas_and_astropy_read_the_file(output):
    table = sweep([*quick_cases(2), QUICK | {"label": 'Zoë, "x" #1\nmore', "value": "mine"}], output=output)
    for read in pd.read_csv(output), Table.read(output):
        assert list(read.columns) == [*table.dtype.names, "checksum"]
        for name in "q", "value":
            assert list(read[name]) == pytest.approx(table[name], rel=1e-14, abs=0)
        for name in "label", "seed", "hits", "status", "rebound_version", "format_version":
            assert list(read[name]) == list(table[name])
        assert read["input_value"][2] == "mine"


def test_users_text_stays_text(output):
    changed = [
        "007",
        "1.10",
        "1e5",
        "=1+1",
        "+A1",
        "-A1",
        "@SUM(A1)",
        "\t=1",
        "3/4",
        "SEPT2",
        "TRUE",
        "NA",
        "'a",
        "9" * 20,
    ]
    kept = ["Mars", "run 7", "12", "-0.5"]
    table = sweep([QUICK | {"seed": 1, "=name": text} for text in changed + kept], output=output)
    assert table["=name"].tolist() == changed + kept
    assert pd.read_csv(output)["'=name"].tolist() == [f"'{text}" for text in changed] + kept


def test_each_case_is_on_disk_before_the_next_starts(output):
    counts = []
    sweep(quick_cases(3), output=output, executor=Serial(lambda inputs: counts.append(rows_in(output))))
    assert counts == [0, 1, 2]


def test_resuming_from_a_file_cut_anywhere(output):
    cases = [QUICK | {"n": 4, "label": "é"}, QUICK | {"n": 5, "label": 'two\n"lines" é'}]
    sweep(cases, output=output)
    whole = output.read_bytes()
    start = whole.index(b"\n2,") + 1
    for end in [
        *range(start, start + 24),
        *range(start + 24, len(whole) - 12, 20),
        *range(len(whole) - 12, len(whole)),
    ]:
        output.write_bytes(whole[:end] + b"\0" * (end % 2))
        sweep(cases, output=output, executor=(executor := Serial()))
        assert len(executor.seen) == (end < len(whole) - 1)
        assert output.read_bytes() == whole


def test_changed_cases_never_get_each_others_results(tmp_path, output):
    a, b, c = quick_cases(3)
    sweep([a, b, c], output=output)
    before = output.read_bytes()
    changed = [c | {"label": "renamed"}, b | {"stokes": 0.2}, QUICK | {"e": 0.05, "label": "run 0"}, a]
    with pytest.warns(UserWarning, match=r"1 of the results .* results\.old1\.csv") as caught:
        table = sweep(changed, output=output, executor=(executor := Serial()))
    assert caught[0].filename == __file__
    assert [(inputs["e"], inputs["stokes"]) for inputs in executor.seen] == [(0.01, 0.2), (0.05, 0.1)]
    assert table.tobytes() == sweep(changed, output=tmp_path / "fresh.csv").tobytes()
    assert output.read_bytes() == (tmp_path / "fresh.csv").read_bytes()
    assert (tmp_path / "results.old1.csv").read_bytes() == before


def test_a_failing_case_is_recorded_and_tried_again(output, monkeypatch):
    def measure(**inputs):
        if inputs["e"] == 0.01:
            raise MemoryError("no\nroom")
        return rp.measure_efficiency(**inputs)

    with monkeypatch.context() as patch, pytest.warns(RuntimeWarning, match="1 of 3 cases failed.*case 2"):
        patch.setattr(plan, "measure_efficiency", measure)
        table = sweep(quick_cases(3), output=output)
    assert pd.read_csv(output)["status"].tolist() == ["ok", "failed", "ok"]
    assert table["message"][1] == "MemoryError: no room"
    assert np.isnan(table["value"]).tolist() == [False, True, False]
    assert set(sweep(quick_cases(3), output=output, executor=(executor := Serial()))["status"]) == {"ok"}
    assert len(executor.seen) == 1


def test_a_precision_out_of_reach_is_recorded():
    with pytest.warns(RuntimeWarning, match="1 of 1 cases fell short") as caught:
        (row,) = sweep([QUICK | {"precision": 1e-5}])
    assert (len(caught), row["status"], row["n"]) == (1, "ok", 100)
    assert "precision was not reached" in row["message"]


def test_a_full_disk_keeps_the_finished_rows(output, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.raises(OSError, match="No space left"):
        executor = Serial(lambda inputs: inputs["e"] == 0.02 and monkeypatch.setattr(os, "fsync", full))
        sweep(quick_cases(4), output=output, executor=executor)
    monkeypatch.undo()
    sweep(quick_cases(4), output=output, executor=(executor := Serial()))
    assert [inputs["e"] for inputs in executor.seen] == [0.03]


def newer(text):
    header, row = list(csv.reader(text.splitlines()))[:2]
    return f"{','.join(header)}\n{','.join([*row[:-2], '3', sealed.checksum([*row[:-2], '3'])])}\n"


@pytest.mark.parametrize(
    ("alter", "message"),
    [
        (lambda text: "q,eta\n1,2\n", "not a table as a sweep writes it"),
        (lambda text: text.replace(",100,", ",101,", 1), "line 2 was changed"),
        (lambda text: text.replace("value,error", "error,value"), "line 1 was changed"),
        (lambda text: text + "my notes\n", "line 4 was changed"),
        (newer, "has format 3"),
    ],
)
def test_a_file_that_is_not_as_we_wrote_it_is_left_alone(tmp_path, output, alter, message):
    sweep(quick_cases(2), output=output)
    output.write_text(altered := alter(output.read_text()))
    with pytest.raises(ValueError, match=message):
        sweep(quick_cases(2), output=output)
    assert (output.read_text(), list(tmp_path.iterdir())) == (altered, [output])


def test_the_kept_sample_of_format_1_resumes(output):
    shutil.copy(SAMPLES / "sweep-format-1.csv", output)
    defaults = {"headwind": 30, "density": 3}
    table = sweep(SAMPLES / "sweep-cases.csv", defaults=defaults, output=output, executor=(executor := Serial()))
    assert executor.seen == []
    assert table[["label", "hits", "n"]].tolist() == [("007", 4, 200), ("=1+1", 34, 200), ('Zoë, "the third"', 16, 100)]
    old, new = (pd.read_csv(path).drop(columns="checksum") for path in (SAMPLES / "sweep-format-1.csv", output))
    pd.testing.assert_frame_equal(old, new)


def sweep_the_sample(output, **defaults):
    defaults |= {"headwind": 30, "density": 3}
    table = sweep(SAMPLES / "sweep-cases.csv", defaults=defaults, output=output, executor=(executor := Serial()))
    return table, len(executor.seen)


@pytest.mark.parametrize("finished", [0, 2])
def test_an_unfinished_table_of_format_1_is_finished_with_rings(output, finished):
    lines = (SAMPLES / "sweep-format-1.csv").read_bytes().splitlines(keepends=True)
    output.write_bytes(b"".join(lines[: 1 + finished]))
    table, measured = sweep_the_sample(output)
    assert (measured, set(table["launch"])) == (3 - finished, {"ring"})
    columns = ["seed", "format_version"]
    pd.testing.assert_frame_equal(*(pd.read_csv(path)[columns] for path in (SAMPLES / "sweep-format-1.csv", output)))
    rings, _ = sweep_the_sample(None, launch="ring")
    assert table["hits"][finished:].tolist() == rings["hits"][finished:].tolist()


def test_a_table_of_format_1_is_kept_when_a_steady_flow_is_asked_for(tmp_path, output):
    shutil.copy(SAMPLES / "sweep-format-1.csv", output)
    with pytest.warns(UserWarning, match="3 of the results"):
        table, measured = sweep_the_sample(output, launch="steady")
    assert (measured, set(table["format_version"])) == (3, {2})
    assert next(tmp_path.glob("*.old1.csv")).read_bytes() == (SAMPLES / "sweep-format-1.csv").read_bytes()


def test_the_kept_sample_of_format_2_resumes(output):
    shutil.copy(SAMPLES / "sweep-format-2.csv", output)
    table, measured = sweep_the_sample(output)
    assert (measured, set(table["launch"])) == (0, {"steady"})
    assert table["hits"].tolist() == pd.read_csv(SAMPLES / "sweep-format-2.csv")["hits"].tolist()
