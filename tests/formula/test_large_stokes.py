import numpy as np
import pytest

import rebound_pebbles as rp
from rebound_pebbles.formula import efficiency_2d, efficiency_large_stokes


@pytest.mark.parametrize(
    ("eta", "stokes", "radius_ratio", "expected"),
    [(3e-3, 100, 1e-4, 0.371525), (1e-3, 30, 1e-5, 0.280137), (3e-3, 40, 1e-4, 0.052004)],
)
def test_values_of_the_authors_script_with_its_cap_restored(eta, stokes, radius_ratio, expected):
    value = efficiency_large_stokes(q=3e-6, eta=eta, stokes=stokes, radius_ratio=radius_ratio)
    assert value == pytest.approx(expected, abs=1e-6)


def test_the_plateau_starts_and_ends_at_the_papers_stokes_numbers():
    planet = {"q": 3e-6, "radius_ratio": 1e-4}
    rising, first, last, held = efficiency_large_stokes(**planet, eta=3e-3, stokes=[80.47, 80.49, 458.6, 458.8])
    assert rising < 0.11 and min(first, last) > 0.34 and held == 0
    last, held = efficiency_large_stokes(**planet, eta=1e-3, stokes=[35.99, 36.01])
    assert last > 0.34 and held == 0


def test_it_is_a_fraction_for_any_input_and_paper_ones_below_1():
    q, eta, stokes, radius = np.meshgrid([0, 1e-20, 1e-6, 0.9], [1e-30, 1e-3, 0.9], [0.5, 1, 50, 1e30], [0, 1e-4, 0.9])
    values = efficiency_large_stokes(q=q, eta=eta, stokes=stokes, radius_ratio=radius)
    assert ((values >= 0) & (values <= 1)).all()
    published = efficiency_2d(q=q, eta=eta, stokes=0.5, radius_ratio=radius)
    np.testing.assert_allclose(values[stokes < 1], published[stokes < 1], rtol=1e-12)


def test_trajectories_find_the_plateau():
    case = {"q": 3e-6, "eta": 3e-3, "stokes": 100, "radius_ratio": 1e-4}
    measured = rp.measure_efficiency(**case, n=400, seed=0)
    assert measured.value == pytest.approx(0.39, abs=3 * np.hypot(measured.error, 0.02))  # a separate integration
    assert measured.value == pytest.approx(efficiency_large_stokes(**case), abs=3 * measured.error)
