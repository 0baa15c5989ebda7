"""Growth by the formula against SciPy and closed forms."""

import numpy as np
import numpy_fits
import pytest
import rebound
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import rebound_pebbles as rp
from rebound_pebbles import formula

EMBRYO = {"q": 3e-7, "eta": 1e-3, "stokes": 0.01, "radius_ratio": 2.4e-5}
SUPPLIED = np.array([0, 1e-9, 1e-5, 1e-4, 1e-3])


def scipy_tracks(rate, inputs, **options):
    def gain(_, q):
        grown = {"q": q, "radius_ratio": inputs["radius_ratio"] * np.cbrt(q / inputs["q"])}
        return -np.expm1(-rate(**inputs | grown, **options))

    return solve_ivp(gain, SUPPLIED[[0, -1]], inputs["q"], t_eval=SUPPLIED, rtol=1e-10, atol=0).y


def test_2d_against_scipy():
    inputs = numpy_fits.planar(numpy_fits.random_inputs(200, seed=3))
    expected = scipy_tracks(numpy_fits.rate_2d, inputs)
    assert_allclose(formula.growth_track(**inputs, supplied=SUPPLIED), expected, rtol=1e-4)


@pytest.mark.parametrize("turbulence", ["isotropic", "vertical"])
def test_3d_against_scipy(turbulence):
    inputs = numpy_fits.random_inputs(200, seed=4)
    expected = scipy_tracks(numpy_fits.rate_3d, inputs, turbulence=turbulence)
    assert_allclose(formula.growth_track(**inputs, supplied=SUPPLIED, turbulence=turbulence), expected, rtol=1e-4)


def test_the_result_does_not_depend_on_how_often_it_is_asked_for():
    often = formula.growth_track(**EMBRYO, supplied=np.linspace(0, 1e-4, 200_001))
    assert often[-1] == pytest.approx(formula.growth_track(**EMBRYO, supplied=1e-4), rel=1e-5)


@pytest.mark.sanitize
def test_growth_stops_at_isolation():
    limits = np.array([0, 1e-7, 2e-5, np.inf])
    free = formula.growth_track(**EMBRYO, supplied=SUPPLIED)
    assert free[-1] > 2e-5
    expected = np.minimum(free, np.maximum(limits, EMBRYO["q"])[:, None])
    assert_allclose(formula.growth_track(**EMBRYO, supplied=SUPPLIED, q_isolation=limits), expected, rtol=1e-14)


@pytest.mark.sanitize
def test_shapes():
    assert type(formula.growth_track(**EMBRYO, supplied=1e-5)) is float
    assert formula.growth_track(**EMBRYO, supplied=[]).shape == (0,)
    assert formula.growth_track(**EMBRYO | {"q": []}, supplied=SUPPLIED).shape == (0, 5)
    # Enough embryos to be worked in several chunks.
    seeds, e, supplied = np.geomspace(1e-8, 1e-6, 2500), np.array([0, 0.01]), np.linspace(0, 1e-7, 5)[::2]
    grid = formula.growth_track(**EMBRYO | {"q": seeds[:, None]}, e=e, supplied=supplied)
    assert grid.shape == (2500, 2, 3)
    for i, j in [(0, 0), (1234, 1), (2499, 1)]:
        assert (
            grid[i, j].tolist() == formula.growth_track(**EMBRYO | {"q": seeds[i]}, e=e[j], supplied=supplied).tolist()
        )


@pytest.mark.filterwarnings("ignore::rebound_pebbles.formula.FitRangeWarning")
@pytest.mark.parametrize("layer", [{}, {"alpha": 0, "aspect": 0.9}, {"alpha": 0.9, "aspect": 0.9, "inc": 3}])
def test_extreme_embryos_gain_between_nothing_and_everything(layer):
    axes = {"q": [1e-30, 0.9], "eta": [1e-30, 0.9], "stokes": [1e-12, 1e30], "e": [0, 0.9], "radius_ratio": [0, 0.9]}
    inputs = dict(zip(axes, np.meshgrid(*axes.values()), strict=True))
    gained = formula.growth_track(**inputs, **layer, supplied=0.9) - inputs["q"]
    assert gained.min() >= 0
    assert gained.max() == pytest.approx(0.9, rel=1e-12)


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"q": 0}, ValueError, "q must be positive"),
        ({"supplied": -1e-5}, ValueError, "supplied must be"),
        ({"supplied": 20}, ValueError, "supplied must be"),
        ({"supplied": [2e-5, 1e-5]}, ValueError, "never decreases"),
        ({"supplied": [[1e-5]]}, ValueError, "supplied must be one number"),
        ({"q_isolation": np.nan}, ValueError, "q_isolation must be"),
        ({"q": [1e-7, 1e-6], "q_isolation": [1e-5] * 3}, ValueError, r"q \(2,\), q_isolation \(3,\)"),
        ({"alpha": 1e-4}, TypeError, "both alpha and aspect"),
        ({"aspect": 0.05}, TypeError, "both alpha and aspect"),
        ({"inc": 0.01}, TypeError, "both alpha and aspect"),
        ({"turbulence": "none"}, ValueError, "turbulence must be"),
        ({"e": np.zeros((10**6, 1)), "inc": np.zeros(10**6)}, MemoryError, "GB"),
    ],
)
def test_bad_input(changes, error, message):
    with pytest.raises(error, match=message):
        formula.growth_track(**EMBRYO | {"supplied": 1e-5} | changes)


def test_the_flux_of_lambrechts_and_johansen():
    """9.6e-5 Earth masses a year for 500 g/cm² at 1 au, a metallicity of 0.01 and an age of 1 Myr."""
    sim = rebound.Simulation()
    sim.units = ("au", "yr", "msun")
    sim.add(m=1)
    sim.add(m=3e-7, a=1)
    gram_per_cm2 = 1.495978707e13**2 / 1.98841e33
    disk = rp.Disk(eta=1e-3, surface_density=500 * gram_per_cm2, surface_density_slope=1, reference_radius=1)
    pebbles = rp.attach(sim, disk)
    pebbles.add_growth(1, flux="lambrechts_johansen", stokes=0.05, metallicity=0.01, disk_age=1e6)
    sim.integrate(10)
    assert round(pebbles.ledger.supplied / 10 / 3.00349e-6, 6) == 9.6e-5
