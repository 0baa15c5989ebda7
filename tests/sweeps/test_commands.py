"""The efficiency, formula and sweep commands."""

import contextlib
import fcntl
import io
import itertools
import json
import os
import pty
import socket
import struct
import subprocess
import sys
import termios
from pathlib import Path

import pandas as pd
import pytest
from sweep_helpers import COMMAND, Serial, quick_cases, write_cases

import rebound_pebbles as rp
from rebound_pebbles._sweep import plan, running
from rebound_pebbles.cli import main

EXAMPLE = Path(__file__).parents[2] / "examples" / "cases.csv"
PLANAR = ("q", "eta", "stokes", "e", "radius_ratio")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        try:
            assert main(line.split()) == status
        except SystemExit as stop:
            assert stop.code == status
        return capsys.readouterr()

    return run


def test_efficiency_defaults_to_the_papers_run(run):
    row = json.loads(run("efficiency -n 500 --json").out)
    assert [row[name] for name in PLANAR] == pytest.approx([3.0035e-7, 1.0072e-3, 0.01, 0, 2.4213e-5], rel=1e-4)
    result = rp.measure_efficiency(**{name: row[name] for name in PLANAR}, n=500, seed=0)
    assert (row["value"], row["error"]) == (result.value, result.error)
    assert row["value"] == pytest.approx(0.051, abs=0.005)
    assert run("efficiency -n 500").out.splitlines()[1] == f"e = 0       fit 0.0483   measured {result}"


def test_efficiency_over_eccentricities_with_a_plot(run):
    rows = json.loads(run("efficiency --stokes 0.1 --eta 0.003 -n 100 -e 0 0.03 --json --plot a.png").out)
    assert [(row["e"], row["eta"]) for row in rows] == [(0, 0.003), (0.03, 0.003)]
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")


def test_formula_in_2d(run):
    row = json.loads(run("formula -e 0.03 --json").out)
    inputs = {name: row[name] for name in PLANAR}
    assert row["efficiency"] == pytest.approx(rp.formula.efficiency_2d(**inputs), rel=1e-12)
    assert rp.formula.saturation(row["settling_rate_2d"] + row["ballistic_rate_2d"]) == pytest.approx(row["efficiency"])
    assert (row["regime"], row["relative_velocity"]) == ("eccentric", pytest.approx(0.76 * 0.03))
    lines = [line.split() for line in run("formula -e 0.03 --a 4").out.splitlines()]
    assert ["relative", "velocity", f"{0.76 * 0.03 * 29784.7 / 2:.4g}", "m/s"] in lines


@pytest.mark.parametrize("turbulence", ["isotropic", "vertical"])
def test_formula_in_3d(run, turbulence):
    row = json.loads(run(f"formula --alpha 1e-3 --aspect 0.04 --inc 0.01 --turbulence {turbulence} --json").out)
    inputs = {name: row[name] for name in PLANAR}
    expected = rp.formula.efficiency_3d(**inputs, alpha=1e-3, aspect=0.04, inc=0.01, turbulence=turbulence)
    assert row["efficiency"] == pytest.approx(expected, rel=1e-12)
    assert row["efficiency"] < row["efficiency_2d"]


def test_formula_on_the_example_cases(run):
    printed = run(f"formula {EXAMPLE} --density 5")
    table, rows = pd.read_csv(io.StringIO(printed.out)), json.loads(run(f"formula {EXAMPLE} --density 5 --json").out)
    assert table["efficiency"].tolist() == pytest.approx([row["efficiency"] for row in rows])
    assert "density = 5; carried along as text: label" in printed.err
    alone = json.loads(run("formula --mass 1 --density 5 --alpha 1e-4 --aspect 0.03 --json").out)
    assert rows[-1] == pytest.approx({"label": "Earth turbulent", **alone})
    assert run(f"formula {EXAMPLE} --density 5 -o a.csv").out == ""
    assert Path("a.csv").read_text() == printed.out


def test_formula_keeps_text_as_text(run):
    Path("a.csv").write_text("regime,e\n=1+1,0\n007,0\n")
    assert pd.read_csv(io.StringIO(run("formula a.csv").out))["input_regime"].tolist() == ["'=1+1", "'007"]


@pytest.mark.filterwarnings("default")
def test_formula_warns_in_one_line_outside_the_fit(run):
    (line,) = run("formula --stokes 2 --alpha 1e-3 --aspect 0.05").err.splitlines()
    assert line.startswith("rebound-pebbles: warning: the fits hold only for stokes < 1")


def test_sweep_takes_flags_for_missing_columns_and_resumes(run):
    Path("a.csv").write_text("id;Mass\n007;1\n008;0,5\n")
    assert run("sweep a.csv --stokes 0.1 -n 50 --workers 1").out == "2 of 2 cases are measured, in a-results.csv\n"
    again = run("sweep a.csv --stokes 0.1 -n 50 --json")
    assert "already has 2 of the 2 cases" in again.err
    rows = json.loads(again.out)
    assert [[row[name] for name in ("id", "mass", "stokes", "n", "aspect")] for row in rows] == [
        ["007", 1, 0.1, 50, None],
        ["008", 0.5, 0.1, 50, None],
    ]
    assert pd.read_csv("a-results.csv")["hits"].tolist() == [row["hits"] for row in rows]


@pytest.mark.filterwarnings("default")
def test_sweep_exits_with_1_if_a_case_failed(run, monkeypatch):
    monkeypatch.setattr(running, "LocalProcesses", lambda workers: Serial())
    monkeypatch.setattr(plan, "measure_efficiency", lambda **inputs: 1 / 0)
    write_cases(Path("a.csv"), quick_cases(1))
    assert "case 1: ZeroDivisionError" in run("sweep a.csv", status=1).err


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("", 2, "required"),
        ("efficiency --stoke 1", 2, "unrecognized"),
        ("efficiency --mass abc", 2, "--mass"),
        ("efficiency --mass -1e-3", 1, "mass must be positive"),
        ("efficiency -e 0 1", 1, "e must be"),
        ("efficiency --eta 0", 1, "eta must be"),
        ("efficiency --alpha 1e-3", 1, "alpha needs aspect"),
        ("efficiency -n 0", 1, "n must be"),
        ("efficiency --plot nowhere/a.png", 1, "no folder nowhere"),
        ("efficiency --plot a.xyz", 1, "picture format"),
        ("formula --stokes nan", 1, "stokes must be"),
        ("formula --inc nan", 1, "inc must be"),
        ("formula --aspect nan", 1, "aspect must be"),
        ("formula --mass 1e9", 1, "error: q must be"),
        ("formula --alpha 1e-3", 1, "error: alpha needs aspect"),
        ("formula bad.csv", 1, "bad.csv, line 3, column 'mass': q must be"),
        ("formula good.csv -e 0 0.1", 1, "-e takes one value"),
        ("formula good.csv -o good.csv", 1, "would overwrite the cases"),
        ("sweep absent.csv", 1, "cannot read absent.csv"),
        ("sweep bad.csv", 1, "bad.csv, line 3, column 'mass': q must be"),
        ("sweep good.csv -o good.csv", 1, "not a table as a sweep writes it"),
        ("sweep good.csv -o nowhere/a.csv", 1, "cannot write"),
        ("sweep good.csv -o .", 1, "not a regular file"),
        ("sweep good.csv --workers 0", 1, "workers must be"),
        ("sweep good.csv --method local -e 0.1", 1, "line 2: method="),
    ],
)
def test_bad_input_gives_one_line(run, line, status, message):
    Path("good.csv").write_text("mass\n1\n")
    Path("bad.csv").write_text("mass\n1\n1e9\n")
    printed = run(line, status)
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert message in printed.err
    assert {path.name: path.read_text() for path in Path().iterdir()} == {
        "good.csv": "mass\n1\n",
        "bad.csv": "mass\n1\n1e9\n",
    }


def test_a_scheduler_that_is_not_there(run, monkeypatch):
    monkeypatch.setattr("rebound_pebbles.cli._options._SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        line = f"sweep {EXAMPLE} -o a.csv --scheduler tcp://127.0.0.1:{closed.getsockname()[1]}"
        (error,) = run(line, 1).err.splitlines()
        assert "cannot connect" in error
        monkeypatch.setitem(sys.modules, "distributed", None)
        assert "--scheduler needs Dask" in run(line, 1).err


@pytest.mark.parametrize(
    ("arguments", "unit"), [("efficiency --stokes 0.1 -n 50", "pebbles"), ("sweep a.csv", "cases")]
)
def test_a_progress_bar_only_on_a_terminal(run, arguments, unit):
    write_cases(Path("a.csv"), quick_cases(1))
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 100, 0, 0))
    with os.fdopen(ours, "rb") as terminal, os.fdopen(theirs, "w") as stream, contextlib.redirect_stderr(stream):
        run(arguments)
        print("\nthe end", file=stream, flush=True)
        shown = b"".join(itertools.takewhile(lambda line: b"the end" not in line, terminal))
    assert f" {unit}/s" in shown.decode()
    assert f" {unit}/s" not in run(f"{arguments} -o b.csv" if unit == "cases" else arguments).err


def test_a_terminal_without_unicode():
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    command = [*COMMAND, "efficiency", "--stokes", "0.1", "-n", "20"]
    assert "of 20 pebbles" in subprocess.check_output(command, env=environment, text=True)


def test_importing_is_quiet_and_plot_is_lazy():
    script = (
        "import sys, rebound_pebbles as rp, rebound_pebbles.cli\n"
        "assert not {'matplotlib', 'scipy', 'distributed', 'pandas', 'astropy'} & set(sys.modules)\n"
        "assert 'plot' in dir(rp) and not hasattr(rp, 'plots')\n"
        "assert rp.plot is sys.modules['rebound_pebbles.plot']\n"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")
