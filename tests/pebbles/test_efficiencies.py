from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from builders import DEFAULT_RUN

import rebound_pebbles as rp

ROWS = list(pd.read_csv(Path(__file__).with_name("reference_efficiencies.csv"), comment="#").itertuples(index=False))
INTEGRATION_ERROR = 0.01


def rows(chosen, quick):
    return [
        pytest.param(row, id=f"q={row.q:g},eta={row.eta:g},St={row.stokes:g},e={row.e:g}", marks=marks)
        for row in ROWS
        if chosen(row)
        for marks in [() if quick(row) else pytest.mark.slow]
    ]


def check(row, method, **size):
    case = {name: getattr(row, name) for name in (*DEFAULT_RUN, "e")} | {"launch": "ring"}
    if row.undecided:
        result = rp.measure_efficiency(**case, method=method, n=32, seed=0)
        assert (result.hits, result.undecided) == (0, 32)
        return
    result = rp.measure_efficiency(**case, method=method, seed=0, **size)
    expected = row.hits / row.n
    print(f"{method} {case}: {result} for {expected:.4g}")
    assert result.undecided == 0
    # On a circular orbit the reference's lattice misses only the edges of a few bands of hits.
    theirs = (np.sqrt(row.hits * (1 - expected)) if row.e else 1) / row.n
    assert result.value == pytest.approx(
        expected, abs=3 * np.hypot(theirs, result.error) + INTEGRATION_ERROR * expected
    )


@pytest.mark.parametrize("row", rows(lambda row: True, quick=lambda row: row.e < 0.06))
def test_hybrid_matches_the_reference(row):
    check(row, "hybrid", precision=0.005 if not row.e else 0.01 if row.e >= 0.06 else 0.02)


@pytest.mark.parametrize("row", rows(lambda row: row.stokes >= 0.01, quick=lambda row: row.q > 1e-5))
def test_direct_matches_the_reference(row):
    check(row, "direct", precision=0.03)


@pytest.mark.parametrize(
    "row", rows(lambda row: row.q > 1e-5 and row.stokes in (0.1, 0.5), quick=lambda row: row.stokes == 0.5)
)
def test_ias15_matches_the_reference(row):
    check(row, "ias15", n=80)


def test_a_seed_fixes_the_result_whatever_the_threads():
    one, two = (rp.measure_efficiency(**DEFAULT_RUN, e=0.01, n=500, seed=3, threads=threads) for threads in (1, 2))
    assert one == two


def test_the_papers_inner_boundary_loses_hits():
    case = {"q": 3e-5, "eta": 1.875e-3, "stokes": 0.5, "radius_ratio": 1.1e-4, "n": 2000, "seed": 0, "launch": "ring"}
    close, far = (rp.measure_efficiency(**case, hill_radii_inside=inside).value for inside in (1, 4))
    assert 1 - close / far == pytest.approx(0.35, abs=0.02)
