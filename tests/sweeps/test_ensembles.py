"""Ensembles of systems from a user's function: the table, where it runs, and resuming."""

import shutil
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest
from astropy import units as u
from astropy.table import QTable, Table
from sweep_helpers import Serial, cluster_of, is_gone, rows_in, saved_again, wait_for

import rebound_pebbles as rp

SAMPLE = Path(__file__).parents[1] / "samples" / "ensemble-format-1.csv"
PARAMETERS = [{"planets": n, "label": label} for n, label in [(2, "007"), (0, "=1+1"), (3, 'Zoë, "x"'), (1, "0.5")]]
#: Run as a script, with no main guard, and as the source of a function that no worker can import.
SCRIPT = """
import os, sys, time
import numpy as np, rebound, rebound_pebbles as rp

def system(row):
    while os.path.exists(f"hold-{row['n']}"):
        time.sleep(0.01)
    rng = np.random.default_rng(row["seed"])
    sim = rebound.Simulation()
    sim.add(m=1)
    for i in range(2):
        sim.add(m=1e-5, a=1 + i, e=0.05, f=rng.uniform(0, 6))
    rp.attach(sim, rp.Disk(surface_density=1e-3, aspect_ratio=0.05), threads=1).add_migration([1, 2])
    sim.integrate(10 * row["n"])
    return [{"a": p.a, "e": p.e} for p in sim.particles[1:]]

if __name__ == "__main__":
    rp.ensemble(system, {"n": range(1, 7)}, output="out.csv", workers=int(sys.argv[1]))
"""


def planets(row):
    return [{"mass": (i + 1) / 7, "name": "bcd"[i], "giant": i == 2} for i in range(row["planets"])]


def ensemble(function, parameters, **options):
    return rp.ensemble(function, parameters, **{"executor": Serial()} | options)


@pytest.fixture
def output(tmp_path):
    return tmp_path / "out.csv"


@pytest.fixture(scope="module")
def script():
    names = {"__name__": "a_notebook"}
    exec(SCRIPT, names)
    return names["system"]


def without_function(table):
    return pd.DataFrame(table).drop(columns=["function", "key", "checksum"], errors="ignore")


@pytest.mark.parametrize(
    "convert",
    [list, pd.DataFrame, Table, lambda rows: Table(rows).as_array(), lambda rows: pd.DataFrame(rows).to_dict("list")],
)
def test_kinds_of_parameters_and_of_results(convert):
    table = ensemble(lambda row: convert(planets(row)), convert([PARAMETERS[0], PARAMETERS[2]]))
    assert table[["system_number", "row_number", "n_rows", "name", "giant"]].tolist() == [
        *[(1, 1, 2, "b", False), (1, 2, 2, "c", False)],
        *[(2, 1, 3, "b", False), (2, 2, 3, "c", False), (2, 3, 3, "d", True)],
    ]
    assert table["seed"].tolist() == ensemble(planets, [PARAMETERS[0], PARAMETERS[2]])["seed"].tolist()


def test_seeds_follow_the_parameters_and_repeats_are_independent():
    def seeds(rows, **options):
        return ensemble(lambda row: {"drawn": row["seed"]}, rows, **options)["drawn"].tolist()

    a, b = {"x": 1.0, "y": 2}, {"x": 2.0, "y": 2}
    first = seeds([a, b, a, a | {"seed": 2**62 + 1}])
    assert (len(set(first)), first[3]) == (4, 2**62 + 1)
    assert seeds([b, {"y": 2, "x": 1}]) == [first[1], first[0]]
    assert seeds([a], seed=1)[0] not in first


def test_names_that_clash_and_units():
    (row,) = ensemble(
        lambda row: row | {"a": 2 * row["a"], "status": 5, "m": row["m"].to("g")}, [{"a": 1, "m": u.kg * 1}]
    )
    assert row[["input_a", "a", "result_status", "status", "m [kg]", "m [g]"]].tolist() == (1, 2, 5, "ok", 1, 1000)


@pytest.mark.parametrize("name", ["in.ecsv", "in.csv"])
def test_parameters_from_a_file(tmp_path, name):
    given = QTable({"mass": [1.5, 2] * u.earthMass, "n": [3, 4], "label": ["007", "b"]})
    given.write(tmp_path / "in.ecsv")
    (tmp_path / "in.csv").write_text("My runs\nmass [Mearth];n;label\n1,5;3;007\n2;4;b\n", encoding="utf-16")
    ensemble(lambda row: {}, tmp_path / name, executor=(executor := Serial()))
    assert [{key: row[key] for key in given.colnames} for row in executor.seen] == [dict(row) for row in given]


def test_a_failure_spoils_no_other_and_is_tried_again(output):
    broken = {0: lambda: 1 / 0, 1: lambda: sys.exit(3), 2: lambda: 5}

    def system(row):
        return broken.get(row["i"], lambda: {"count": row["i"]})()

    with pytest.warns(RuntimeWarning, match="3 of 4 systems failed.*system 1: ZeroDivisionError") as caught:
        table = ensemble(system, {"i": range(4)}, output=output)
    assert caught[0].filename == __file__
    assert "must return a dict" in table["message"][2]
    np.testing.assert_array_equal(table["count"], [np.nan, np.nan, np.nan, 3])
    broken.clear()
    assert ensemble(system, {"i": range(4)}, output=output, executor=(again := Serial()))["count"].tolist() == [
        0,
        1,
        2,
        3,
    ]
    assert len(again.seen) == 3


def test_each_systems_warnings_are_in_its_row():
    both = threading.Barrier(2)

    def system(row):
        both.wait(60)
        if row["i"] % 2:
            warnings.warn("the disk is heavy", stacklevel=1)
        both.wait(60)
        return {}

    with warnings.catch_warnings(record=True) as caught, ThreadPoolExecutor(2) as pool:
        warnings.resetwarnings()
        table = ensemble(system, {"i": range(4)}, executor=pool)
    assert table["message"].tolist() == ["", "the disk is heavy"] * 2
    assert [str(each.message)[:28] for each in caught] == ["2 of 4 systems gave warnings"]


@pytest.mark.parametrize(
    ("function", "parameters", "options", "message"),
    [
        (3, [{}], {}, "function must be"),
        (planets, [], {}, "parameters is empty"),
        (planets, [1], {}, "row 1: it must be a dict"),
        (planets, {"a": [1, 2], "b": [1]}, {}, "equal lengths"),
        (planets, [{}, {"disk": rp.Disk()}], {}, "row 2: disk must be a number"),
        (planets, [{"seed": -1}], {}, "row 1: seed must be"),
        (planets, [{}], {"workers": 0, "executor": None}, "workers must be"),
        (lambda row, lock=threading.Lock(): {}, [{}], {"executor": None}, "cannot be sent"),  # noqa: B008
    ],
)
def test_bad_input_is_refused_before_any_work(tmp_path, output, function, parameters, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        ensemble(function, parameters, output=output, **options)
    assert list(tmp_path.iterdir()) == []


def test_resuming_from_a_file_cut_anywhere(output):
    expected = ensemble(planets, PARAMETERS, output=output)
    whole = output.read_bytes()
    ends = [i for i, byte in enumerate(whole) if byte == ord("\n")]
    for end in sorted({*range(ends[0] + 1, len(whole), 37), *(end + 1 for end in ends), *ends[1:]}):
        output.write_bytes(whole[:end])
        table = ensemble(planets, PARAMETERS, output=output, executor=(executor := Serial()))
        assert len(executor.seen) == sum(end < ends[last] for last in (2, 3, 6, 7))
        assert (output.read_bytes(), table.tobytes()) == (whole, expected.tobytes())


@pytest.mark.parametrize("save", [bytes, lambda data: saved_again(data, digits=3, delimiter=";", order=-1)])
def test_the_kept_sample_of_format_1_resumes(output, save):
    output.write_bytes(save(SAMPLE.read_bytes()))
    with pytest.warns(UserWarning, match="another version of the function"):
        table = ensemble(lambda row: 1 / 0, PARAMETERS, output=output)
    columns = ["system_number", "label", "seed", "mass", "name", "giant", "n_rows"]
    pd.testing.assert_frame_equal(*(pd.DataFrame(each)[columns] for each in (table, ensemble(planets, PARAMETERS))))
    assert output.read_bytes() == SAMPLE.read_bytes()
    assert len(Table.read(output)) == len(pd.read_csv(output)) == 7


def test_changed_parameters_and_changed_results(tmp_path, output):
    ensemble(planets, PARAMETERS, output=output)
    changed = [PARAMETERS[2], PARAMETERS[0] | {"planets": 1}]
    with pytest.warns(UserWarning, match="3 of the results"):
        table = ensemble(planets, changed, output=output, executor=(executor := Serial()))
    assert (len(executor.seen), table.tobytes()) == (1, ensemble(planets, changed).tobytes())
    output.write_text(output.read_text().replace("0.1428", "0.1429"))
    with pytest.raises(ValueError, match="line 2 was changed after an ensemble wrote it"):
        ensemble(planets, changed, output=output)
    shutil.copy(SAMPLE.with_name("sweep-format-1.csv"), output)
    with pytest.raises(ValueError, match="not a table as an ensemble writes it"):
        ensemble(planets, changed, output=output)


def test_a_killed_script_finishes_with_no_system_lost_or_doubled(tmp_path, output, script):
    (tmp_path / "script.py").write_text(SCRIPT)
    (tmp_path / "hold-3").touch()
    with psutil.Popen([sys.executable, "script.py", "1"], cwd=tmp_path) as process:
        try:
            wait_for(lambda: rows_in(output) == 4)
            (worker,) = process.children()
        finally:
            process.kill()
    wait_for(lambda: is_gone(worker))
    # The first two would now never end.
    (tmp_path / "hold-3").rename(tmp_path / "hold-1")
    subprocess.run([sys.executable, "-W", "error", "script.py", "2"], cwd=tmp_path, check=True, timeout=120)
    ensemble(script, {"n": range(1, 7)}, output=tmp_path / "serial.csv")
    pd.testing.assert_frame_equal(
        *(without_function(pd.read_csv(path)) for path in (output, tmp_path / "serial.csv")), check_exact=True
    )


def test_dask_gives_the_same_table(script):
    with cluster_of(1) as cluster, cluster.get_client() as client:
        table = rp.ensemble(script, {"n": range(1, 7)}, executor=client)
    assert table.tobytes() == ensemble(script, {"n": range(1, 7)}).tobytes()
    assert len(set(table["a"])) == 12


@pytest.mark.slow
def test_a_function_from_a_notebook_on_processes_and_on_a_pool(tmp_path):
    import nbclient
    import nbformat

    cells = [
        SCRIPT.partition("if __name__")[0],
        "from concurrent.futures import ProcessPoolExecutor\nfrom multiprocessing import get_context\n"
        "with ProcessPoolExecutor(1, get_context('spawn')) as pool:\n"
        "    rp.ensemble(system, {'n': [1, 2]}, output='pool.csv', executor=pool)\n"
        "rp.ensemble(system, {'n': [1, 2]}, output='local.csv', workers=2)",
    ]
    nbclient.execute(nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells))), cwd=tmp_path)
    assert (tmp_path / "pool.csv").read_bytes() == (tmp_path / "local.csv").read_bytes()
    assert pd.read_csv(tmp_path / "pool.csv")["status"].tolist() == ["ok"] * 4
