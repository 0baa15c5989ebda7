import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from astropy.table import Table

import rebound_pebbles as rp
from rebound_pebbles.cli import main

SAMPLE = Path(__file__).parents[1] / "samples" / "embryo-history-1.csv"
CASES = ("resonant", "non-resonant")
# From a stand-alone fourth-order symplectic integration. Years: Earth masses and the mean e of the last 20,000 years.
INDEPENDENT = {
    "resonant": {1e5: (0.316, 0.029), 2e5: (0.868, 0.035), 4e5: (3.077, 0.036), 8e5: (11.37, 0.036)},
    "non-resonant": {1e5: (0.234, 0.0034), 2e5: (0.421, 0.0034), 4e5: (0.970, 0.0032), 8e5: (2.887, 0.0027)},
}


def embryo(folder, *flags):
    return main(["embryo", "--output", str(folder), *flags])


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def table(folder, case):
    return pd.read_csv(folder / f"embryo-{case}.csv")


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("embryo")
    assert embryo(folder, "--years", "3000") == 0
    return folder


def test_tables_hold_the_growth(finished):
    for case in CASES:
        rows = table(finished, case)
        assert Table.read(finished / f"embryo-{case}.csv").colnames == list(rows)
        assert rows.time_yr.iloc[[0, -1]].tolist() == pytest.approx([0, 3000], abs=1)
        caught = np.sum(rows.efficiency[1:] * np.diff(rows.supplied_earth))
        assert rows.mass_earth.iloc[-1] - 0.1 == pytest.approx(caught, rel=0.02)
    assert (finished / "embryo.png").read_bytes().startswith(b"\x89PNG")


def test_the_kept_sample_still_describes_the_format(finished):
    sample = pd.read_csv(SAMPLE)
    today = table(finished, "resonant").iloc[: len(sample), : sample.shape[1]]
    pd.testing.assert_frame_equal(today, sample, rtol=1e-3, atol=1e-9)


def test_resuming_a_finished_run_reports_it_again(finished, capsys):
    before = contents(finished)
    assert embryo(finished, "--years", "3000", "--resume", "--json") == 0
    result = json.loads(capsys.readouterr().out)
    assert contents(finished) == before
    assert result["settings"]["years"] == 3000
    for case in CASES:
        saved = rp.load(finished / f"embryo-{case}.checkpoint").sim.particles["embryo"].m
        assert result["cases"][case]["mass_earth"] == pytest.approx(saved / 3.00349e-6, rel=1e-4)


@pytest.mark.parametrize("saves", [1, 4])
def test_an_interrupted_run_resumes_to_the_same_bits(finished, tmp_path, monkeypatch, saves):
    save, done = rp.Pebbles.save, []

    def save_or_interrupt(pebbles, path):
        if len(done) == saves:
            raise KeyboardInterrupt
        done.append(pebbles.sim.t)
        save(pebbles, path)

    monkeypatch.setattr(rp.Pebbles, "save", save_or_interrupt)
    assert embryo(tmp_path, "--years", "3000", "--resume") == 130
    saves = None
    assert embryo(tmp_path, "--years", "3000", "--resume") == 0
    assert done == pytest.approx([1000, 2000, 3000] * 2)
    for case in CASES:
        assert contents(tmp_path)[f"embryo-{case}.csv"] == contents(finished)[f"embryo-{case}.csv"]


@pytest.mark.parametrize(
    ("flags", "damage", "words"),
    [
        ([], {}, "continue it with --resume"),
        (["--resume", "--stokes", "0.1"], {}, "--stokes 0.05 (not 0.1)"),
        (["--resume", "--integrator", "ias15"], {}, "--integrator whfast (not ias15)"),
        (["--resume"], {"embryo-settings.json": None}, "is missing"),
        (["--resume"], {"embryo-settings.json": b"[1"}, "is damaged"),
        (["--resume"], {"embryo-settings.json": b'{"format_version": 2, "settings": {}}'}, "upgrade"),
        (["--resume"], {"embryo-non-resonant.checkpoint": b"REBOUND PEB"}, "is truncated"),
        (["--years", "-1"], {}, "years must be"),
        (["--flux", "nan"], {}, "flux must be"),
        (["--embryo-mass", "0"], {}, "embryo_mass must be"),
    ],
)
def test_a_refusal_is_one_line_and_loses_nothing(finished, tmp_path, capsys, flags, damage, words):
    before = {name: data for name, data in (contents(finished) | damage).items() if data is not None}
    for name, data in before.items():
        (tmp_path / name).write_bytes(data)
    assert embryo(tmp_path, "--years", "3000", *flags) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert words in line
    assert contents(tmp_path) == before


def test_a_file_is_no_output_folder(tmp_path, capsys):
    (tmp_path / "notes").write_text("mine")
    assert embryo(tmp_path / "notes") == 1
    assert "that is a file" in capsys.readouterr().err


@pytest.mark.slow
def test_the_whole_application_matches_an_independent_integration(tmp_path):
    masses = {}
    for integrator in ("whfast", "ias15"):
        assert embryo(tmp_path / integrator, "--integrator", integrator) == 0
        for case, expected in INDEPENDENT.items():
            rows = table(tmp_path / integrator, case)
            masses[integrator, case] = np.interp(list(expected), rows.time_yr, rows.mass_earth)
            assert masses[integrator, case] == pytest.approx([mass for mass, _ in expected.values()], rel=0.05)
            for years, (_, e) in expected.items():
                # Without migration e swings so widely that the mean of these 100 rows is itself uncertain by 4%.
                recent = rows.e[rows.time_yr.between(years - 2e4, years)]
                assert recent.mean() == pytest.approx(e, rel=0.05, abs=2 * recent.sem())
    for case in CASES:
        assert masses["whfast", case] == pytest.approx(masses["ias15", case], rel=0.02)
