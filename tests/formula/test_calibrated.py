import json
import warnings

import numpy as np
import numpy_fits
import pytest
from numpy.testing import assert_allclose

import rebound_pebbles as rp
from rebound_pebbles import formula
from rebound_pebbles._native import _library
from rebound_pebbles.cli import main
from rebound_pebbles.formula import FitRangeWarning, efficiency_calibrated

MIDDLE = {"q": 1e-6, "eta": 2e-3, "stokes": 0.03, "e": 0.01, "radius_ratio": 1e-5}
MIDDLE |= {"inc": 1e-3, "alpha": 1e-4, "aspect": 0.05}
#: Each limit of the range, and a factor that leads out of it.
LIMITS = [
    ("q", 1e-9, 0.5), ("q", 1e-4, 2), ("eta", 5e-4, 0.5), ("eta", 1e-2, 2), ("stokes", 1e-3, 0.5), ("stokes", 1, 2),
    ("e", 0.3, 1.8), ("inc", 0.05, 2), ("alpha", 1e-2, 2), ("radius_ratio", 0.08 * np.cbrt(1e-6 / 3), 2),
]  # fmt: skip


def quietly(function, **inputs):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FitRangeWarning)
        return function(**inputs)


@pytest.mark.parametrize(
    "case",
    [
        {"q": 3e-5, "eta": 1e-3, "stokes": 1, "radius_ratio": 1.12e-4},
        {"q": 1e-7, "eta": 2e-3, "stokes": 0.6, "radius_ratio": 1e-5},
        {"q": 3e-7, "eta": 1e-3, "stokes": 0.05, "radius_ratio": 2.4e-5, "e": 0.01},
        {"q": 1e-5, "eta": 3e-3, "stokes": 0.09, "radius_ratio": 1e-5, "alpha": 1e-3, "aspect": 0.05},
    ],
)
def test_it_predicts_a_fresh_measurement(case):
    measured = rp.measure_efficiency(**case, precision=0.015, seed=0)
    assert efficiency_calibrated(**case) == pytest.approx(measured.value, rel=0.06)  # its error in nine cases of ten


@pytest.mark.parametrize("kernel", list(_library.targets()))
def test_arrays_and_single_values_agree(kernel, monkeypatch):
    monkeypatch.setenv("REBOUND_PEBBLES_KERNEL", kernel)
    inputs = numpy_fits.random_inputs(301, seed=1)
    for name in "inc", "alpha":
        inputs[name][100:] *= np.arange(201) % 23 == 0
    singly = [quietly(efficiency_calibrated, **{k: float(v[i]) for k, v in inputs.items()}) for i in range(301)]
    assert_allclose(quietly(efficiency_calibrated, **inputs), singly, rtol=1e-9, atol=1e-200)


def test_it_is_a_fraction_for_any_input():
    tops = {"stokes": 1e30, "inc": 3.0}
    lows = {"eta": 1e-30, "stokes": 1e-12, "aspect": 1e-300}
    axes = [[lows.get(k, 0), max(lows.get(k, 0), 1e-200), v, tops.get(k, 0.999)] for k, v in MIDDLE.items()]
    corners = dict(zip(MIDDLE, np.meshgrid(*axes), strict=True))
    for inputs in corners, numpy_fits.random_inputs(100_000, seed=2):
        values = quietly(efficiency_calibrated, **inputs)
        assert ((values >= 0) & (values <= 1)).all()


@pytest.mark.parametrize("name", list(MIDDLE))
def test_it_has_no_jumps(name):
    """In the range and out of it, a step of 0.2% in an input changes it by no more than a steep power would."""
    others = {key: values[:, None] for key, values in numpy_fits.calibrated_inputs(20, seed=3).items()}
    values = quietly(
        efficiency_calibrated, **others | {name: np.geomspace(1e-11, 5 if name == "stokes" else 0.99, 13_000)}
    )
    assert np.abs(np.diff(np.log(values + 1e-5))).max() < 0.05


@pytest.mark.parametrize("vanishing", [{"inc": 1e-13}, {"alpha": 1e-26}, {"inc": 1e-13, "alpha": 1e-26}])
def test_the_layer_goes_over_to_the_plane(vanishing):
    inputs = numpy_fits.calibrated_inputs(1000, seed=4) | {"inc": 0, "alpha": 0}
    assert_allclose(efficiency_calibrated(**inputs | vanishing), efficiency_calibrated(**inputs), rtol=1e-5)


@pytest.mark.parametrize(("name", "limit", "factor"), [*LIMITS, ("aspect", 0.1, 2), ("aspect", 0.02, 0.5)])
@pytest.mark.parametrize("form", [float, np.atleast_1d])
def test_it_warns_just_outside_its_range(name, limit, factor, form):
    inside = efficiency_calibrated(**MIDDLE | {name: form(limit)})
    with pytest.warns(FitRangeWarning, match="outside its range") as caught:
        outside = efficiency_calibrated(**MIDDLE | {name: form(limit * factor**1e-5)})
    assert [warning.filename for warning in caught] == [__file__]
    assert_allclose(outside, inside, rtol=1e-3)


@pytest.mark.parametrize(("name", "limit", "factor"), LIMITS)
def test_far_outside_it_is_the_published_fit(name, limit, factor):
    inputs = MIDDLE | {name: limit * factor**2}
    published = quietly(formula.efficiency_3d, **inputs, turbulence="vertical")
    assert quietly(efficiency_calibrated, **inputs) == pytest.approx(published, rel=1e-12, abs=0)


def test_alpha_needs_an_aspect_ratio():
    for alpha in 1e-4, [0, 1e-4]:
        with pytest.raises(ValueError, match="alpha needs aspect"):
            efficiency_calibrated(**MIDDLE | {"alpha": alpha, "aspect": None})


@pytest.mark.parametrize(
    ("flags", "function", "names"),
    [
        ("--fit calibrated -e 0.01 --alpha 1e-4 --aspect 0.04", efficiency_calibrated, list(MIDDLE)),
        ("--fit large_stokes --stokes 30", formula.efficiency_large_stokes, ["q", "eta", "stokes", "radius_ratio"]),
    ],
)
def test_the_command_offers_each_fit(flags, function, names, capsys):
    assert main(["formula", *flags.split(), "--json"]) == 0
    printed = capsys.readouterr()
    row = json.loads(printed.out)
    assert row["efficiency"] == pytest.approx(function(**{name: row[name] for name in names}))
    assert not printed.err
    assert main(["formula", *flags.split()]) == 0
    assert f"{row['efficiency']:.4g}" in capsys.readouterr().out


@pytest.mark.parametrize("flags", ["--fit large_stokes -e 0.1", "--fit calibrated --turbulence isotropic"])
def test_the_command_refuses_what_a_fit_does_not_cover(flags, capsys):
    assert main(["formula", *flags.split()]) == 1
    assert " ".join(flags.split()[:2]) in capsys.readouterr().err
