"""The committed measurements, the constants and the manual's figures belong together."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import rebound_pebbles as rp
from calibration import design, fitting, pictures, report, tables
from calibration.__main__ import measure

# Some cases have St = 1, and rounding puts some radii just over the end of the range.
pytestmark = pytest.mark.filterwarnings("ignore::rebound_pebbles.formula.FitRangeWarning")


def test_the_manual_gives_the_figures_of_the_tables():
    page = report.PAGE.read_text()
    assert [name for name, table in report.tables_of_the_manual().items() if table not in page] == []
    assert report.updated_page() == page


@pytest.mark.parametrize(("kind", "median", "nine_in_ten"), [("in the plane", 0.025, 0.06), ("in 3D", 0.05, 0.12)])
def test_it_is_several_times_closer_than_the_published_fit_on_unseen_cases(kind, median, nine_in_ten):
    table = tables.read("held_out")
    table = table[report.kinds(table)[kind] & report.is_precise(table)]
    ours, theirs = (report.errors(table, fit(table))[:2] for fit in (report.calibrated, report.published))
    assert len(table) >= 50
    assert (ours < [median, nine_in_ten]).all()
    assert (theirs > 3 * ours).all()


def test_no_held_out_case_was_fitted():
    fitted, held_out = (
        set(each[list(tables.INPUTS)].tolist()) for each in (tables.read_for_fitting(), tables.read("held_out"))
    )
    assert not fitted & held_out


@pytest.mark.parametrize("name", design.TABLES)
def test_a_table_holds_the_cases_of_its_design(name):
    table, cases = tables.read(name), list(design.TABLES[name]())
    for column in *tables.INPUTS[:-1], "seed":
        assert_allclose(table[column], [case.get(column, 0) for case in cases], rtol=1e-12)
    assert (table["n"] <= [case["n"] + 1 for case in cases]).all()


def test_direct_agrees_with_the_table():
    direct, hybrid = report.direct_beside_hybrid()
    assert_array_equal(direct[list(tables.INPUTS)], hybrid[list(tables.INPUTS)])
    change = hybrid["value"] / direct["value"] - 1
    assert abs(change.mean()) < 0.01
    assert (abs(change) < 0.02 + 3 * np.hypot(direct["error"], hybrid["error"]) / direct["value"]).all()


def test_huang_and_ormels_fit_fails_where_the_manual_says():
    table = tables.read("large_stokes")
    fit = rp.formula.efficiency_large_stokes(**{name: table[name] for name in ("q", "eta", "stokes", "radius_ratio")})
    stokes, onset = table["stokes"], 5.58 * table["eta"] / table["q"] ** (2 / 3)
    for chosen, expected in [
        (stokes == 1, [1.2, 1.5]),
        ((stokes >= 2) & (stokes <= 5), [0.8, 1.2]),
        ((stokes >= 10) & (stokes < onset / 2), [0.5, 0.8]),
        ((stokes >= 10) & (stokes >= onset / 2) & (stokes < onset), [0.2, 0.6]),
        ((stokes >= onset) & (fit > 0) & (table["q"] <= 3e-6), [0.6, 0.9]),
    ]:
        assert_allclose(np.quantile(fit[chosen] / table["value"][chosen], [0, 1]), expected, atol=0.05)
    assert (table["undecided"] > table["n"] / 2)[fit == 0].all()


def test_the_command_measures_the_tables_rows_again(tmp_path, monkeypatch):
    kept, written = tables.read("training")[:8], {}
    monkeypatch.setitem(design.TABLES, "training", lambda: itertools.islice(design.training(), 8))
    monkeypatch.setattr(tables, "write", written.__setitem__)
    measure(["training"], tmp_path, workers=1)
    again = written["training"]
    assert (abs(again["value"] - kept["value"]) <= 4 * np.hypot(again["error"], kept["error"])).all()
    assert again["hits"].sum() > 1000


@pytest.mark.unsanitized
def test_the_fitting_and_the_library_have_one_form():
    table, values = tables.read_for_fitting(), fitting.from_c(fitting.CONSTANTS.read_text())
    table = table[table["radius_ratio"] <= 0.08 * np.cbrt(table["q"] / 3)]  # the rest are faded
    assert fitting.as_c(values) == fitting.CONSTANTS.read_text()
    assert_allclose(fitting.Points(table).predict(values), report.calibrated(table), rtol=1e-6, atol=1e-12)


@pytest.mark.slow
@pytest.mark.unsanitized
def test_a_refit_gives_the_committed_fit():
    """Rounding can lead another processor to other constants, so this compares what they predict."""
    table = tables.read_for_fitting()
    points, bright = fitting.Points(table), table["value"] > report.BRIGHT
    refitted, committed = fitting.fit(table), fitting.from_c(fitting.CONSTANTS.read_text())
    changes = points.predict(refitted)[bright] / points.predict(committed)[bright] - 1
    assert (np.quantile(abs(changes), [0.5, 0.9]) < [0.005, 0.015]).all()


@pytest.mark.slow
def test_the_pictures_are_drawn(tmp_path):
    pictures.draw(tmp_path)
    drawn = {file.name for file in tmp_path.iterdir()}
    assert len(drawn) == 3 and drawn < {file.name for file in (tables.ROOT / "docs" / "figures").iterdir()}
