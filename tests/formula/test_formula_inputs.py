"""What the formula accepts, warns of and refuses."""

import warnings

import numpy as np
import numpy_fits
import pytest
from numpy.testing import assert_allclose

from rebound_pebbles import formula

RUN = {"q": 3e-7, "eta": 1e-3, "stokes": 0.01, "e": 0.03, "radius_ratio": 2.4e-5}
LAYER = {"alpha": 1e-4, "aspect": 0.04}
MASSES = np.geomspace(1e-8, 1e-5, 24)


def assert_matches_numpy(**changes):
    found = formula.efficiency_2d(**RUN | changes, saturate=False)
    expected = numpy_fits.rate_2d(**RUN | {name: np.array(value, float) for name, value in changes.items()})
    assert np.shape(found) == np.shape(expected)
    assert_allclose(found, expected, rtol=1e-12)


@pytest.mark.sanitize
def test_broadcasting():
    assert_matches_numpy(q=MASSES[:, None, None], e=np.array([[0], [0.01], [0.1]]), stokes=[0.01, 0.1], eta=[[[1e-3]]])


def unaligned(values):
    shifted = np.zeros(values.nbytes + 1, np.uint8)[1:].view(float)
    shifted[:] = values
    return shifted


LAYOUTS = {
    "strided": MASSES[::3],
    "reversed": MASSES[::-1],
    "fortran": MASSES.reshape(4, 6).T,
    "repeated": np.broadcast_to(MASSES[:1], (5,)),
    "big-endian": MASSES.astype(">f8"),
    "single": MASSES.astype("f4"),
    "unaligned": unaligned(MASSES),
    "read-only": np.frombuffer(MASSES.tobytes()),
    "tuple": tuple(MASSES),
    "one": MASSES[:1],
    "empty": [],
    "empty table": np.zeros((3, 0)),
}


@pytest.mark.sanitize
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout):
    assert_matches_numpy(q=LAYOUTS[layout])


def test_empty_beside_full():
    assert formula.efficiency_3d(**RUN | {"q": MASSES, "stokes": np.zeros((0, 1))}, **LAYER).shape == (0, 24)
    assert formula.regime(q=[], eta=1e-3, stokes=0.01).shape == (0,)


@pytest.mark.sanitize
def test_every_length_across_the_ends_of_the_blocks():
    for n in range(1, 260):
        assert_matches_numpy(q=np.linspace(1e-7, 1e-6, n))


@pytest.mark.parametrize("e", [0, 0.0, -0.0, np.float64(0), np.float32(0), np.int8(0), np.array(0.0)])
def test_one_number_gives_a_float(e):
    found = formula.efficiency_2d(**RUN | {"e": e}, saturate=False)
    assert type(found) is float
    assert found == pytest.approx(numpy_fits.rate_2d(**RUN | {"e": 0}), rel=1e-12)


@pytest.mark.parametrize("stokes", [1, [0.5, 2, 3, 10]])
@pytest.mark.parametrize(
    ("function", "more"),
    [
        (formula.efficiency_2d, {}),
        (formula.efficiency_3d, LAYER),
        (formula.settling_rate_2d, {}),
        (formula.ballistic_rate_2d, {"radius_ratio": 1e-5}),
        (formula.growth_track, {"supplied": [1e-5, 1e-4]}),
    ],
)
def test_one_warning_outside_the_fit_and_none_inside(function, more, stokes):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        function(q=3e-7, eta=1e-3, stokes=np.nextafter(1, 0), **more)
        assert not caught
        assert np.all(function(q=3e-7, eta=1e-3, stokes=stokes, **more) > 0)
    assert [(each.category, each.filename) for each in caught] == [(formula.FitRangeWarning, __file__)]


@pytest.mark.parametrize("name", [*RUN, *LAYER, "inc"])
def test_bad_values_are_named(name):
    def call(value):
        formula.efficiency_3d(**RUN | LAYER | {name: value})

    out_of_range = [-1e-3, np.nan, np.inf, 1e31, *([0] if name in ("eta", "stokes", "aspect") else [])]
    for value in out_of_range + ([] if name in ("stokes", "inc") else [1]):
        with pytest.raises(ValueError, match=f"^{name} must be"):
            call(value)
        with pytest.raises(ValueError, match=rf"^{name} must be .*\(item 2\)"):
            call([0.01, 0.01, value])
    for value in ["0.01", None, True, 0.01j, [[0.01], [0.01, 0.02]], 10**400]:
        with pytest.raises(TypeError, match=f"^{name} must be a number"):
            call(value)


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"q": [1e-7, 1e-6], "e": [0, 0.1, 0.2]}, ValueError, r"do not broadcast: q \(2,\), e \(3,\)"),
        ({"turbulence": "vertcal"}, ValueError, "did you mean 'vertical'"),
        ({"saturate": "no"}, TypeError, "saturate must be True or False"),
        ({"q": np.ma.masked_greater(MASSES, 1e-6)}, ValueError, "q has masked values"),
        ({"stoke": 0.1}, TypeError, "stoke"),
        ({"q": np.zeros((10**5, 1, 1)), "e": np.zeros((10**5, 1)), "inc": np.zeros(10**5)}, MemoryError, "GB"),
    ],
)
def test_other_mistakes(changes, error, message):
    with pytest.raises(error, match=message):
        formula.efficiency_3d(**RUN | LAYER | changes)


def test_mistakes_in_the_parts():
    with pytest.raises(ValueError, match="alpha must be above 0"):
        formula.isolation_mass_bitsch(aspect=0.05, alpha=0)
    with pytest.raises(ValueError, match="pressure_slope"):
        formula.isolation_mass_bitsch(aspect=0.05, alpha=1e-3, pressure_slope=4)
    with pytest.raises(ValueError, match="rate must be"):
        formula.saturation(-1)
    with pytest.raises(ValueError, match="did you mean 'efficiency_2d'"):
        formula.compiled("efficiency2d")


def test_an_unknown_kernel(monkeypatch):
    monkeypatch.setenv("REBOUND_PEBBLES_KERNEL", "avx3")
    with pytest.raises(ValueError, match=r"REBOUND_PEBBLES_KERNEL must be one of .*baseline, scalar"):
        formula.efficiency_2d(**RUN | {"q": MASSES})


def test_astropy_quantities():
    units = pytest.importorskip("astropy.units")
    given = {"q": 0.1 * units.M_earth / units.M_sun, "inc": 0.1 * units.deg}
    plain = {"q": 0.1 * 3.986004e14 / 1.3271244e20, "inc": np.radians(0.1)}
    assert formula.efficiency_3d(**RUN | LAYER | given) == pytest.approx(formula.efficiency_3d(**RUN | LAYER | plain))
    with pytest.raises(ValueError, match="q must be a plain number"):
        formula.efficiency_2d(**RUN | {"q": 0.1 * units.M_earth})
