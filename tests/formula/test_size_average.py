import numpy as np
import pytest
from scipy.integrate import quad

from rebound_pebbles import formula

PLANET = {"q": 3e-8, "eta": 2e-3, "radius_ratio": 1e-5}


@pytest.mark.parametrize("slope", [-2, 2.5, 3.5, 3.9])
@pytest.mark.parametrize("power", [2 / 3, 1, 1.5])
def test_a_power_of_the_size_has_its_closed_form(slope, power):
    mean = formula.size_average(lambda stokes: stokes**power, stokes=0.2, size_slope=slope, weight="mass")
    assert mean / 0.2**power == pytest.approx((4 - slope) / (4 - slope + power), rel=1e-6)


@pytest.mark.parametrize(
    ("function", "inputs", "expected"),
    [
        (formula.efficiency_2d, {"q": 1e-4, "eta": 1e-9, "stokes": 1e-3}, 3 / 7),
        (formula.efficiency_3d, {"q": 1e-15, "eta": 1e-7, "stokes": 1e-7, "alpha": 1e-3, "aspect": 1e-4}, 1 / 3),
        (formula.efficiency_3d, {"q": 1e-24, "eta": 1e-10, "stokes": 1e-5, "alpha": 1e-14, "aspect": 0.01}, 1 / 4),
    ],
    ids=["Hill", "stirred", "settled"],
)
def test_mrn_pebbles_are_accreted_at_the_rates_of_lyra_and_others(function, inputs, expected):
    """At one surface density they carry a third of the largest grains' flux."""
    ratio = formula.size_average(function, **inputs, saturate=False) / function(**inputs, saturate=False)
    assert ratio / 3 == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(("slope", "smallest"), [(3.5, 0), (3.5, 0.01), (4, 1e-4), (5.5, 1e-3)])
@pytest.mark.parametrize("e", [0, 0.003, 0.05])
def test_the_mean_efficiency_agrees_with_scipy(slope, smallest, e):
    def integral(function):
        def integrand(x):
            return function(np.exp(x)) * np.exp((5 - slope) * x) / (1 + np.exp(2 * x))

        return quad(integrand, np.log(smallest or 1e-11), np.log(0.8), limit=200)[0]

    expected = integral(lambda stokes: formula.efficiency_2d(**PLANET, e=e, stokes=stokes)) / integral(lambda _: 1)
    sizes = {"stokes": 0.8, "size_slope": slope, "smallest_stokes": smallest}
    assert formula.size_average(formula.efficiency_2d, **PLANET, e=e, **sizes) == pytest.approx(expected, rel=3e-4)


def test_arguments_broadcast_and_one_size_is_its_own_mean():
    planets = PLANET | {"q": np.array([[1e-7], [1e-6]]), "stokes": np.array([0.01, 0.1, 0.5])}
    mean = formula.size_average(formula.efficiency_calibrated, **planets, smallest_stokes=planets["stokes"])
    np.testing.assert_allclose(mean, formula.efficiency_calibrated(**planets), rtol=1e-12)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"size_slope": 4}, "give smallest_stokes"),
        ({"smallest_stokes": 0.2}, "must not exceed"),
        ({"weight": "number"}, "weight"),
        ({"stokes": np.nan}, "stokes"),
    ],
)
def test_a_distribution_that_has_no_mean_is_refused(changes, words):
    with pytest.raises(ValueError, match=words):
        formula.size_average(formula.efficiency_2d, **PLANET | {"stokes": 0.1} | changes)
