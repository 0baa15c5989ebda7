"""The two fits against the authors' own numbers and plain NumPy, on every kernel."""

import inspect
import itertools
import math
import sys
from pathlib import Path

import numpy as np
import numpy_fits
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from numpy_fits import planar, random_inputs

from rebound_pebbles import formula
from rebound_pebbles._native import _library

TABLE = np.genfromtxt(Path(__file__).with_name("published_rates.csv"), delimiter=",", skip_header=1, names=True)
PUBLISHED = {name: TABLE[name] for name in TABLE.dtype.names if not name.startswith("rate")}
INPUTS = random_inputs(5003, seed=1)
TURBULENCE = ["isotropic", "vertical"]

BELOW_ONE = math.nextafter(1, 0)
EXTREMES = {
    "q": [0, 5e-324, 1e-200, 1e-7, BELOW_ONE],
    "eta": [1e-30, 1e-3, BELOW_ONE],
    "stokes": [1e-12, 0.01, 1e30],
    "alpha": [0, 1e-300, BELOW_ONE],
    "aspect": [sys.float_info.min, 0.05, BELOW_ONE],
    "e": [0, BELOW_ONE],
    "inc": [0, 1e-300, math.pi],
    "radius_ratio": [0, 1e-300, 1e-5, BELOW_ONE],
    "rate": [0, 5e-324, 710, sys.float_info.max],
    "pressure_slope": [-1e3, 3.5],
}


@pytest.fixture(params=["scalar", "baseline", "avx2", "avx512", "neon"])
def kernel(request, monkeypatch):
    if request.param not in _library.targets():
        pytest.skip(f"this processor has no {request.param}")
    monkeypatch.setenv("REBOUND_PEBBLES_KERNEL", request.param)
    assert _library.lib.rp_target_name(_library.target()).decode() == request.param


@pytest.mark.sanitize
def test_published_rates(kernel):
    assert_allclose(formula.efficiency_2d(**planar(PUBLISHED), saturate=False), TABLE["rate_2d"], rtol=1e-6)
    assert_allclose(formula.efficiency_3d(**PUBLISHED, saturate=False), TABLE["rate_3d"], rtol=1e-6)


@pytest.mark.sanitize
def test_published_rates_one_number_at_a_time():
    for row in TABLE:
        inputs = {name: float(row[name]) for name in PUBLISHED}
        assert_allclose(formula.efficiency_2d(**planar(inputs), saturate=False), row["rate_2d"], rtol=1e-6)
        assert_allclose(formula.efficiency_3d(**inputs, saturate=False), row["rate_3d"], rtol=1e-6)


def test_the_numpy_version_gives_the_published_rates():
    assert_allclose(numpy_fits.rate_2d(**planar(PUBLISHED)), TABLE["rate_2d"], rtol=1e-6)
    assert_allclose(numpy_fits.rate_3d(**PUBLISHED), TABLE["rate_3d"], rtol=1e-6)


def test_2d_against_numpy(kernel):
    rate = numpy_fits.rate_2d(**planar(INPUTS))
    assert_allclose(formula.efficiency_2d(**planar(INPUTS), saturate=False), rate, rtol=1e-12)
    assert_allclose(formula.efficiency_2d(**planar(INPUTS)), -np.expm1(-rate), rtol=1e-12)


@pytest.mark.parametrize("turbulence", TURBULENCE)
def test_3d_against_numpy(kernel, turbulence):
    rate = numpy_fits.rate_3d(**INPUTS, turbulence=turbulence)
    assert_allclose(formula.efficiency_3d(**INPUTS, turbulence=turbulence, saturate=False), rate, rtol=1e-12)
    assert_allclose(formula.efficiency_3d(**INPUTS, turbulence=turbulence), -np.expm1(-rate), rtol=1e-12)


def powers_of_ten(low, high):
    return st.floats(low, high).map(lambda exponent: 10**exponent)


@given(
    st.fixed_dictionaries(
        {
            "q": powers_of_ten(-14, -3),
            "eta": powers_of_ten(-5, -1),
            "stokes": powers_of_ten(-5, -0.01),
            "alpha": powers_of_ten(-8, -1),
            "aspect": powers_of_ten(-2, -0.5),
            "e": st.floats(0, 0.9),
            "inc": st.just(0.0) | powers_of_ten(-6, 0),
            "radius_ratio": powers_of_ten(-9, -3),
        }
    ),
    st.sampled_from(TURBULENCE),
)
def test_plain_numbers_against_numpy_over_a_wider_range(inputs, turbulence):
    arrays = {name: np.array(value) for name, value in inputs.items()}
    flat = formula.efficiency_2d(**planar(inputs), saturate=False)
    assert_allclose(flat, numpy_fits.rate_2d(**planar(arrays)), rtol=1e-11)
    thick = formula.efficiency_3d(**inputs, turbulence=turbulence, saturate=False)
    assert_allclose(thick, numpy_fits.rate_3d(**arrays, turbulence=turbulence), rtol=1e-11)


@pytest.mark.parametrize("turbulence", TURBULENCE)
def test_3d_is_2d_in_a_flat_layer(kernel, turbulence):
    flat = formula.efficiency_3d(**INPUTS | {"alpha": 0, "inc": 0}, turbulence=turbulence)
    assert_allclose(flat, formula.efficiency_2d(**planar(INPUTS)), rtol=1e-12)


@pytest.mark.parametrize("name", ["alpha", "radius_ratio"])
def test_zero_is_the_limit_of_small_values(kernel, name):
    limit = numpy_fits.rate_3d(**INPUTS | {name: 1e-100})
    assert_allclose(formula.efficiency_3d(**INPUTS | {name: 0}, saturate=False), limit, rtol=1e-11, atol=1e-45)


def test_a_body_without_mass_sweeps_up_what_meets_its_face(kernel):
    eta, stokes, radius = 1e-3, 0.01, np.array([0, 1e-6])
    rate = formula.efficiency_2d(q=0, eta=eta, stokes=stokes, radius_ratio=radius, saturate=False)
    assert_allclose(rate, 2 * radius * eta / (2 * np.pi * 2 * stokes * eta), rtol=1e-14)


@pytest.mark.filterwarnings("ignore::rebound_pebbles.formula.FitRangeWarning")
@pytest.mark.parametrize("name", sorted(set(_library.FORMULAS) - {"regime", *vars(formula._disk_interaction)}))
def test_finite_at_every_corner_of_the_accepted_ranges(kernel, name):
    function = getattr(formula, name)
    parameters = inspect.signature(function).parameters
    axes = {key: EXTREMES[key] for key in parameters if key in EXTREMES}
    if name == "isolation_mass_bitsch":
        axes["alpha"] = axes["alpha"][1:]
    corners = dict(zip(axes, np.meshgrid(*axes.values()), strict=True))
    options = {"saturate": [False, True], "turbulence": TURBULENCE}
    options = {key: values for key, values in options.items() if key in parameters}
    for chosen in itertools.product(*options.values()):
        settings = dict(zip(options, chosen, strict=True))
        values = function(**corners, **settings)
        assert np.isfinite(values).all()
        assert values.min() >= 0
        assert values.max() <= 1 or not settings.get("saturate")
