"""Torques, gaps and gas accretion, against values worked out from the papers' equations and by other codes."""

import itertools
import subprocess
from decimal import Decimal

import astropy.units as u
import numpy as np
import pytest
from building import ROOT
from numpy.testing import assert_allclose
from scipy.optimize import brentq, minimize_scalar

import rebound_pebbles as rp
from rebound_pebbles import formula
from rebound_pebbles._native import _library

EARTH = 1 / 332946
DISK = {"aspect": 0.05, "surface_density_slope": 0.5, "temperature_slope": 1, "alpha": 1e-3, "thermal_alpha": 1e-3}


def printed_index(Q, gamma):
    """In decimals, since this form cancels at small Q, and Apple's processors have no long double."""
    S = ((gamma**2 * Q**2 + 1) ** 2 - 16 * Q**2 * (gamma - 1)).sqrt()
    return 2 * gamma * Q / (gamma * Q + ((S + gamma**2 * Q**2 - 1) / 2).sqrt())


def printed_torque(q, aspect, surface_density_slope, temperature_slope, alpha, thermal_alpha, e, inc, gap):
    """The equations as the papers give them."""
    h, p, b, gamma = aspect, surface_density_slope, temperature_slope, 1.4
    g = np.array([printed_index(Decimal(Q), Decimal(gamma)) for Q in 2 * thermal_alpha / (3 * h)], float)
    x = 1.1 * g**-0.25 * np.sqrt(q / h)
    y = np.sqrt(x**3 / (2 * np.pi * h**2) / np.array([alpha * 9 / 4, thermal_alpha]))
    F = 1 / (1 + (y / 1.3) ** 2)
    G, K = (
        np.where(z < 1, 0.64 * z**1.5, 1 - 0.36 * z ** (-8 / 3)) for z in (y * (45 * np.pi / n) ** 0.5 for n in (8, 28))
    )
    corotation = (1.5 - p) * (1.1 * F[0] * G[0] + 0.7 * (1 - K[0])) + (b - (gamma - 1) * p) * (
        7.9 / g * F.prod(0) * G.prod(0) ** 0.5 + (2.2 - 1.4 / g) * (1 - K).prod(0) ** 0.5
    )
    E, tilt = e / h, inc / h
    P = (1 + (E / 2.25) ** 1.2 + (E / 2.84) ** 6) / (1 - (E / 2.02) ** 4)
    lindblad = (-2.5 - 1.7 * b + 0.1 * p) / (P + np.sign(P) * (0.07 * tilt + 0.085 * tilt**4 - 0.08 * E * tilt**2))
    depth = gap * q**2 / (alpha * h**5)
    corotation *= np.exp(-e / (h / 2 + 0.01) - depth / 20) * (1 - np.tanh(tilt))
    return ((lindblad + corotation) / g / (1 + 0.04 * depth)).astype(float)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, 0.42196),
        ({"thermal_alpha": 0.1}, -0.91986),
        ({"e": 0.03, "inc": 0.01}, -1.26357),
        ({"q": 1e-4, "gap": True}, -1.24707),
        # Without viscosity the corotation torque saturates, which leaves the Lindblad torque.
        ({"alpha": 0}, -2.96441),
        ({"alpha": 0, "thermal_alpha": 0.1}, -3.90823),
    ],
)
def test_the_reference_torques(changes, expected):
    assert formula.torque(**{"q": 1.5e-5, **DISK, **changes}) == pytest.approx(expected, abs=6e-6)


@pytest.mark.parametrize("gap", [False, True])
def test_the_torque_is_the_printed_one_in_every_regime(gap, monkeypatch):
    rng = np.random.default_rng(1)
    decades = {"q": (-8, -3), "aspect": (-1.8, -0.9), "alpha": (-5, -1), "thermal_alpha": (-5, 2), "e": (-4, -0.5)}
    inputs = {name: 10 ** rng.uniform(*span, 3001) for name, span in (decades | {"inc": (-4, -0.5)}).items()}
    inputs |= {name: rng.uniform(-2, 3, 3001) for name in ("surface_density_slope", "temperature_slope")}
    for kernel in _library.targets():
        monkeypatch.setenv("REBOUND_PEBBLES_KERNEL", kernel)
        assert_allclose(formula.torque(**inputs, gap=gap), printed_torque(**inputs, gap=gap), rtol=1e-8, atol=1e-9)


def test_a_massless_planet_feels_the_linear_isothermal_torque():
    p, b = DISK["surface_density_slope"], DISK["temperature_slope"]
    linear = -2.5 - 1.7 * b + 0.1 * p + 0.7 * (1.5 - p) + 0.8 * (b - 0.4 * p)
    assert formula.torque(q=0, **DISK | {"thermal_alpha": np.inf}, gap=True) == pytest.approx(linear, rel=1e-12)


def test_nothing_is_nan_or_infinite_at_the_ends_of_the_ranges():
    ends = [[0, 1e-300, 1e-5, 0.999], [1e-300, 0.05, 0.999], [0, 1e-300, 0.999], [0, 1e-300, 1, 1e300, np.inf]]
    q, aspect, alpha, thermal, e, inc = np.transpose([*itertools.product(*ends, [0, 0.101, 0.999], [0, 0.05, np.pi])])
    disk = DISK | {"aspect": aspect, "alpha": alpha, "thermal_alpha": thermal}
    for gap in False, True:
        assert np.isfinite(formula.torque(q=q, **disk, e=e, inc=inc, gap=gap)).all()
    planet = {"q": q, "aspect": aspect, "alpha": alpha}
    for ratio in formula.gap_depth(**planet), formula.gap_profile(x=[[1e-30], [1], [1.1], [1e30]], **planet):
        assert ((ratio >= 0) & (ratio <= 1)).all()
        assert (ratio[..., q == 0] == 1).all()
    rate = formula.gas_accretion_rate(mass=q, a=1, surface_density=[[0], [1e30]], aspect=aspect, alpha=alpha)
    assert (np.isfinite(rate) & (rate >= 0)).all()


def test_the_lindblad_torque_passes_through_zero_at_its_pole():
    before, at, after = formula.torque(q=1e-5, **DISK | {"alpha": 0}, e=0.101 + np.array([-1e-6, 0, 1e-6]), inc=0.02)
    assert -1e-3 < before < 0 < after < 1e-3
    assert abs(at) < 1e-12


def test_the_reference_gaps():
    assert formula.gap_depth(q=1e-4, aspect=0.05, alpha=1e-3) == pytest.approx(0.438596, abs=6e-7)
    profile = formula.gap_profile(x=[1, 1.2], q=[1e-4, 1e-3], aspect=0.05, alpha=1e-3)
    assert_allclose(profile, [0.394611, 0.0886731], rtol=1.5e-6)


def pressure_slope(x, q, alpha):
    inner, outer = np.log(formula.gap_profile(x=x * np.exp([-1e-6, 1e-6]), q=q, aspect=0.05, alpha=alpha))
    return (outer - inner) / 2e-6 - 2.75


def test_where_and_when_a_gap_makes_a_pressure_maximum():
    assert brentq(pressure_slope, 1.15, 1.5, (1e-4, 1e-3)) == pytest.approx(1.19636, abs=6e-6)

    def steepest(earths, alpha):
        return -minimize_scalar(lambda x: -pressure_slope(x, earths * EARTH, alpha), bounds=(1.02, 1.2)).fun

    assert [round(brentq(steepest, 2, 20, alpha), 2) for alpha in (1e-3, 1e-4)] == [13.48, 3.63]


def test_the_three_limits_on_gas_accretion():
    omega = 2 * np.pi * 0.999981  # at 1 au, in Julian years
    disk = {"a": 1, "aspect": 0.05, "alpha": 0.01, "surface_density": 1e-8 / (3 * np.pi * 0.01 * 0.05**2 * omega)}
    depth = formula.gap_depth(q=20 * EARTH, aspect=0.05, alpha=0.01)

    def rate(**options):
        return formula.gas_accretion_rate(mass=20 * EARTH, **disk, **options) / EARTH

    assert rate() == pytest.approx(1.6e-4, rel=2e-6)
    assert rate(opacity=0.01) / depth == pytest.approx(3.85622e-3, rel=2e-6)
    assert rate(opacity=0.01, capture="liu") / depth == pytest.approx(5.20982e-3, rel=2e-6)
    assert rate(opacity=0.01, accretion_rate=1e-8) == pytest.approx(3.32946e-3, rel=2e-6)


def test_gas_capture_round_a_light_star_in_other_units():
    planet = {"mass": 100 * u.Mearth, "star_mass": 0.2 * u.Msun, "a": 3e8 * u.km}
    gas = {"surface_density": 30 * u.g / u.cm**2, "aspect": 0.06, "alpha": 1e-3, "opacity": 0.005 * u.m**2 / u.kg}
    q = float(planet["mass"] / planet["star_mass"])
    from astropy.constants import G

    flow = gas["surface_density"] * np.sqrt(G * planet["star_mass"] * planet["a"]) / (1 + 40 * q**2 / 0.06**5)
    expected = (0.29 * q ** (4 / 3) / 0.06**2 * flow).to_value("Msun/yr")
    assert formula.gas_accretion_rate(**planet, **gas) == pytest.approx(expected, rel=1e-6)


def test_bad_inputs_are_named():
    with pytest.raises(ValueError, match="thermal_alpha must be zero or positive"):
        formula.torque(q=1e-5, **DISK | {"thermal_alpha": -1})
    with pytest.raises(ValueError, match="x must be positive"):
        formula.gap_profile(x=[1, 0], q=1e-4, aspect=0.05, alpha=1e-3)
    with pytest.raises(ValueError, match="did you mean 'tanigawa'"):
        formula.gas_accretion_rate(mass=1e-4, a=1, surface_density=1e-4, aspect=0.05, alpha=1e-3, capture="tanigava")


def test_the_parts_that_only_c_sees(tmp_path):
    (tmp_path / "parts.c").write_text(r"""
        #include <stdio.h>
        #include "physics/torque.c"
        int main(void) {
            const struct rp_ida_rates ida = rp_ida_rates(0.05, 1, 0.5, 0.1, 0.05);
            printf("%.15g %.15g %.15g\n", 1 / ida.a, 1 / ida.e, 1 / ida.inc);
            printf("%.15g %.15g\n", rp_ida_rates(0.05, -0.75, 0.5, 0, 0).a, rp_thermal_alpha(0, 0, 1, 1, 1, 1));
            printf("%.15g\n", rp_thermal_alpha(200, 500, 7e11, 2e-7, 2, 5.67e-5));
            const struct gap_shape gap = gap_shape_of(1e-3, 0.05, 1e-3);
            for (double x = 0.5, slope; x < 2; x += 0.0625) gap_profile(&gap, x, &slope), printf("%.15g\n", slope);
        }""")
    build = ["cc", f"-I{ROOT / 'csrc'}", f"-I{rp.get_include()}", "parts.c", "-lm", "-o", "parts"]
    subprocess.run(build, cwd=tmp_path, check=True)
    values = np.array(subprocess.check_output([tmp_path / "parts"]).split(), float)
    assert_allclose(values[:3], [136.820, 2.23764, 2.79415], rtol=4e-6)
    assert_allclose(values[3:5], [(2.73 - 0.81 + 0.435) * 0.05**2, 1e30])
    density = 500 / (np.sqrt(2 * np.pi) * 7e11)
    chi = 16 * 1.4 * 0.4 * 5.67e-5 * 200**4 / (3 * 2 * density**2 * (7e11 * 2e-7) ** 2)
    assert values[5] == pytest.approx(chi / (7e11**2 * 2e-7), rel=1e-12)
    assert_allclose(values[6:], [pressure_slope(x, 1e-3, 1e-3) + 2.75 for x in np.arange(0.5, 2, 0.0625)], atol=1e-7)
