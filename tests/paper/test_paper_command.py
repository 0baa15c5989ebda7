import json
import math
import runpy
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rebound
from reference import agrees_in_3d

import rebound_pebbles as rp
from rebound_pebbles._paper import angles, application, curves, growth, methods
from rebound_pebbles._paper.common import Job
from rebound_pebbles.cli import main

ROOT = Path(__file__).parents[2]


def paper(capsys, folder, *flags):
    assert main(["paper", "--output", str(folder), "--json", *flags]) == 0
    return {quote["what"]: quote for quote in json.loads(capsys.readouterr().out)["quoted"]}


def is_picture(path):
    return path.read_bytes().startswith(b"\x89PNG")


def test_methods_show_trapping_and_leave_slow_points_for_full(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(methods, "_PEBBLES", {0.1: 60, 10.0: 8})
    monkeypatch.setattr(methods, "_STOKES", [0.009, 0.1, 10.0])
    monkeypatch.setattr(methods, "_FEWEST", 8)
    monkeypatch.setattr(methods, "_LOOKS", {name: methods._LOOKS[name] for name in ("direct", "hybrid")})
    for flags, smallest in [([], 0.1), (["--full"], 0.009)]:
        trapped = paper(capsys, tmp_path, "--only", "methods", *flags)["10 Earth masses, St = 10: efficiency"]
        rows = pd.read_csv(tmp_path / "methods.csv")
        assert rows[rows.method == "direct"].stokes.min() == smallest
    assert (trapped["ours"], trapped["note"]) == (0, "8 of 8 pebbles are trapped in resonance")
    assert (rows.fit.isna() == (rows.stokes >= 1)).all()
    assert is_picture(tmp_path / "methods.png")


def test_the_parameter_study_has_nine_runs_that_can_be_repeated(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(curves, "_GRID", [0.001, 0.003, 0.01])
    monkeypatch.setattr(curves, "_FALLING_E", 0.005)
    quoted = paper(capsys, tmp_path, "--only", "eccentricity", "--effort", "0.02", "--seed", "5")
    rows = pd.read_csv(tmp_path / "eccentricity.csv")
    circular = rows[rows.e == 0].set_index("run")
    assert circular.eta.tolist() == pytest.approx([1e-3] * 5 + [5e-4, 2e-3, 1e-3, 1e-3])
    assert (circular.q / 3.0035e-7).tolist() == pytest.approx([1, 10, 0.1, 1 / 3, 1 / 0.3, 1, 1, 1, 1], rel=1e-4)
    assert [quote["ours"] for what, quote in quoted.items() if what.endswith(": circular")] == pytest.approx(
        circular.value.tolist()
    )

    row = rows.iloc[3]
    again = rp.measure_efficiency(**row[["q", "eta", "stokes", "radius_ratio", "e", "n"]], launch="ring", seed=5)
    assert again.hits == row.hits > 0
    assert is_picture(tmp_path / "eccentricity.png") and is_picture(tmp_path / "parameters.png")


def test_a_peak_is_found_between_the_points():
    e = [0.01, 0.02, 0.04]
    assert curves.peak_of(e, [0.2 - 0.1 * math.log(x / 0.024) ** 2 for x in e]) == pytest.approx((0.024, 0.2))
    assert curves.peak_of(e, [0.1, 0.2, 0.3]) == (0.04, 0.3)


def test_histograms_hold_every_hit(tmp_path, capsys):
    quoted = paper(capsys, tmp_path, "--only", "angles", "--effort", "0.01")
    hits = pd.read_csv(tmp_path / "angles.csv").groupby("e").hits.sum()
    assert hits[0.007] == len(angles.anomalies_of_hits(angles.experiment_at(0.007), 900, Job(folder=tmp_path))) > 0
    assert len(quoted) == 2 and is_picture(tmp_path / "angles.png")


def test_relative_speed_is_that_of_a_simulation():
    experiment, degrees = angles.experiment_at(0.03), np.array([0, 70, 180, 300])
    for angle, speed in zip(np.radians(degrees), angles.relative_speed(experiment, degrees), strict=True):
        sim = rebound.Simulation()
        sim.add(m=1)
        sim.add(a=1, e=0.03, f=angle)
        pebbles = rp.attach(sim, rp.Disk(eta=experiment.eta))
        pebbles.add(sim.particles[1].xyz, stokes=experiment.stokes)
        velocity = pebbles.state[["vx", "vy", "vz"]][0].tolist()
        assert speed == pytest.approx(math.dist(velocity, sim.particles[1].vxyz), rel=1e-4)


def test_scaling_laws_are_printed_beside_the_papers(tmp_path, capsys):
    assert main(["paper", "--output", str(tmp_path), "--only", "scalings"]) == 0
    assert "0.055" in next(line for line in capsys.readouterr().out.splitlines() if "headwind" in line)
    ours = pd.read_csv(tmp_path / "quoted-scalings.csv").set_index("what").ours
    scale = 0.32 * math.sqrt(3.00349e-6 / 0.1) / 1e-3
    for regime, speed in {"shear": 0.52 * 3.00349e-7 ** (1 / 3), "headwind": 1e-3, "eccentric": 0.76e-3}.items():
        assert ours[f"{regime} regime: prefactor"] == pytest.approx(scale * math.sqrt(speed), rel=1e-2)


@pytest.mark.parametrize("flags", [["--effort", "0"], ["--threads", "0"], ["--seed", "-1"]])
def test_bad_flags_are_refused_before_anything_is_written(tmp_path, capsys, flags):
    assert main(["paper", "--output", str(tmp_path / "new"), *flags]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert f"{flags[0][2:]} must be" in line and not list(tmp_path.iterdir())


def test_the_3d_script_agrees_with_a_separate_integration(tmp_path, monkeypatch):
    script = runpy.run_path(str(ROOT / "benchmarks" / "validate_3d.py"))
    script["CASES"].clear()
    script["CASES"].update(turbulent=[(10, 0.1, 1e-2, 0, 0)], inclined=[(10, 0.1, 0, 0.03, 0)])
    monkeypatch.setattr(sys, "argv", ["validate_3d.py", "--output", str(tmp_path), "--precision", "0.02"])
    script["main"]()
    rows = pd.read_csv(tmp_path / "3d.csv")
    assert list(map(agrees_in_3d, rows.group, rows.value, rows.error)) == [True, True]
    assert is_picture(tmp_path / "3d.png")


@pytest.mark.slow
def test_the_whole_paper(tmp_path, capsys):
    quoted = paper(capsys, tmp_path)
    for what, quote in quoted.items():
        if quote["paper_error"]:  # the efficiencies
            allowed = max(0.15 * quote["paper"], 2 * math.hypot(quote["paper_error"], quote["error"]))
            assert quote["ours"] == pytest.approx(quote["paper"], abs=allowed), what
        if "Earth masses after" in what:
            assert quote["ours"] == pytest.approx(quote["paper"], rel=0.1), what
    avoided, favoured = (quoted[f"e = {e}: share of hits within 45° of aphelion"] for e in (0.007, 0.03))
    assert avoided["ours"] + 3 * avoided["error"] < 0.25 < favoured["ours"] - 3 * favoured["error"]

    rows = pd.read_csv(tmp_path / "methods.csv").query("stokes <= 0.1")
    values = rows.pivot(index=["mass_earth", "stokes"], columns="method", values="value")
    excess = values.local / values.hybrid - 1
    assert excess.loc[[0.001, 0.1]].abs().max() < 0.1 < excess.loc[10].min()


def test_the_validation_page_is_refilled_from_a_run(tmp_path, capsys):
    paper(capsys, tmp_path, "--only", "scalings")
    update = runpy.run_path(str(ROOT / "benchmarks" / "update_validation.py"))["update"]
    kept = "<!-- methods.csv -->\nkept\n<!-- end -->\n"
    page = update(f"Words.\n<!-- quoted-scalings.csv -->\nstale\n<!-- end -->\n{kept}", tmp_path, tmp_path)
    assert page.startswith("Words.\n") and page.endswith(kept) and "stale" not in page
    assert "| headwind regime: prefactor | 0.055 | 0.0555 | +1% |" in page


def test_the_embryos_masses_are_read_at_the_quoted_supply(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(application, "SETTINGS", growth.Settings(years=400, flux=0.1))
    quoted = paper(capsys, tmp_path, "--only", "embryo")
    rows = pd.read_csv(tmp_path / "embryo-non-resonant.csv")
    mass = np.interp(20, rows.supplied_earth, rows.mass_earth)
    assert quoted["without migration: Earth masses after 20 of pebbles"]["ours"] == pytest.approx(mass)
    assert is_picture(tmp_path / "embryo.png") and not list(tmp_path.glob("*.checkpoint"))
