"""The parts of the fits, and the isolation masses, against closed forms and quoted numbers."""

import numpy as np
import numpy_fits
import pytest
from numpy.testing import assert_allclose

from rebound_pebbles import formula
from rebound_pebbles._native import _library

EARTH = 3.986004e14 / 1.3271244e20
INPUTS = numpy_fits.random_inputs(301, seed=2)
Q, ETA, ST, ALPHA, H, E, _, R = INPUTS.values()
SPEED = numpy_fits.relative_velocity(Q, ETA, ST, E)
F = np.exp(-0.5 * SPEED**2 * (ST / Q) ** (2 / 3))
SLOPE, RATE = np.linspace(-4, 1, Q.size), np.geomspace(1e-20, 1e3, Q.size)

ORBIT = {"q": Q, "eta": ETA, "stokes": ST, "e": E}
CLOSED_FORMS = {
    "transition_mass": ({"eta": ETA, "stokes": ST}, ETA**3 / ST),
    "transition_velocity": ({"q": Q, "stokes": ST}, (Q / ST) ** (1 / 3)),
    "circular_velocity": ({"q": Q, "eta": ETA, "stokes": ST}, numpy_fits.circular_velocity(Q, ETA, ST)),
    "relative_velocity": (ORBIT, SPEED),
    "settling_fraction": (ORBIT, F),
    "settling_radius": (ORBIT, np.sqrt(Q * ST / SPEED)),
    "settling_rate_2d": (ORBIT, 0.32 * np.sqrt(Q * SPEED / (ST * ETA**2)) * F),
    "ballistic_radius": (ORBIT | {"radius_ratio": R}, R * np.sqrt(1 + 2 * Q / R / SPEED**2)),
    "ballistic_rate_2d": (
        ORBIT | {"radius_ratio": R},
        R / (2 * np.pi * ST * ETA) * np.sqrt(2 * Q / R + SPEED**2) * -np.expm1(-0.5 * SPEED**2 * (ST / Q) ** (2 / 3)),
    ),
    "saturation": ({"rate": RATE}, -np.expm1(-RATE)),
    "pebble_scale_height": (
        {"stokes": ST, "alpha": ALPHA, "aspect": H},
        H * np.sqrt(ALPHA / (ALPHA + ST) / (1 + ST / (1 + ST))),
    ),
    "isolation_mass_lambrechts": ({"aspect": H}, 20 * EARTH * (H / 0.05) ** 3),
    "isolation_mass_bitsch": (
        {"aspect": H, "alpha": ALPHA, "pressure_slope": SLOPE},
        25 * EARTH * (H / 0.05) ** 3 * (0.34 * (-3 / np.log10(ALPHA)) ** 4 + 0.66) * (1 - (SLOPE + 2.5) / 6),
    ),
}


@pytest.mark.sanitize
@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_closed_form(name, monkeypatch):
    function, (inputs, expected) = getattr(formula, name), CLOSED_FORMS[name]
    # The error of exp(-x) is x times that of x, and x reaches 700 before the result underflows.
    close = {"rtol": 2e-12, "atol": 1e-300}
    one_by_one = [function(**{key: float(values[i]) for key, values in inputs.items()}) for i in range(Q.size)]
    assert_allclose(one_by_one, expected, **close)
    for kernel in _library.targets():
        monkeypatch.setenv("REBOUND_PEBBLES_KERNEL", kernel)
        assert_allclose(function(**inputs), expected, **close, err_msg=kernel)


def test_no_public_function_goes_unchecked():
    checked_elsewhere = {"efficiency_2d", "efficiency_3d", "regime", "growth_track", "compiled", "FitRangeWarning"}
    checked_elsewhere |= {"torque", "gap_depth", "gap_profile", "gas_accretion_rate"}
    checked_elsewhere |= {"efficiency_calibrated", "efficiency_large_stokes", "size_average"}
    assert set(formula.__all__) == set(CLOSED_FORMS) | checked_elsewhere


def test_the_isolation_masses_of_the_reference_disks():
    assert formula.isolation_mass_lambrechts(aspect=0.05) / EARTH == pytest.approx(20)
    assert formula.isolation_mass_bitsch(aspect=0.05, alpha=1e-3) / EARTH == pytest.approx(25)


def test_the_scaling_laws_of_paper_one():
    """The paper gives their prefactors to one or two digits, for an Earth mass at η = 1e-3 and St = 0.1."""
    shear = formula.settling_rate_2d(q=3e-6, eta=1e-3, stokes=0.1)
    assert round(shear, 1) == 0.1
    tiny = {"q": 3e-14, "eta": 1e-3, "stokes": 1e-9}
    headwind = formula.settling_rate_2d(**tiny) * (tiny["q"] / 3e-6) ** -0.5 * (tiny["stokes"] / 0.1) ** 0.5
    assert round(headwind, 3) == 0.055


@pytest.mark.parametrize(
    ("q", "e", "name"), [(3e-8, 0, "headwind"), (3e-7, 0, "shear"), (3e-7, 0.01, "eccentric"), (3e-7, 0.1, "ballistic")]
)
def test_regime_of_one_planet(q, e, name):
    found = formula.regime(q=q, eta=1e-3, stokes=0.01, e=e)
    assert type(found) is str
    assert found == name


def test_regime_of_many(monkeypatch):
    conditions = [np.cbrt(Q / ST) < SPEED, numpy_fits.circular_velocity(Q, ETA, ST) < 0.76 * E, ETA**3 / ST < Q]
    expected = np.select(conditions, ["ballistic", "eccentric", "shear"], "headwind")
    assert len(set(expected)) == 4
    for kernel in _library.targets():
        monkeypatch.setenv("REBOUND_PEBBLES_KERNEL", kernel)
        assert formula.regime(**ORBIT).tolist() == expected.tolist()
