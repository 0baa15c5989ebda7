"""The fits of pebble accretion, the isolation masses, and growth on a fixed orbit."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base import _checks
from .._native import _library
from ._evaluation import _RANGES, _checked, _evaluate, _flag, warn_outside_fit

# Bitsch's fit takes the logarithm of alpha, and growth needs a seed.
_BITSCH_RANGES = _RANGES | {"alpha": _checks.POSITIVE_FRACTION}
_TRACK_RANGES = _RANGES | {"q": _checks.Range(1e-30, _checks.FRACTION.high, "positive, from 1e-30 to below 1")}
_TURBULENCE = ("isotropic", "vertical")
_REGIMES = np.array(["headwind", "shear", "eccentric", "ballistic"])
#: Values worked out between two chances to see Ctrl-C.
_TRACK_CHUNK = 100_000


def efficiency_2d(
    *,
    q: ArrayLike,
    eta: ArrayLike,
    stokes: ArrayLike,
    e: ArrayLike = 0,
    radius_ratio: ArrayLike = 0,
    saturate: bool = True,
) -> Any:
    """Paper I's efficiency in the midplane: `saturation` of `settling_rate_2d` plus `ballistic_rate_2d`.

    ``saturate=False`` returns that sum, which can exceed 1.

    Returns
    -------
    The fraction of the drifting pebbles that the planet catches.

    Examples
    --------
    >>> rp.formula.efficiency_2d(q=3e-7, eta=1e-3, stokes=0.01, radius_ratio=2.4e-5, e=[0, 0.03, 0.1]).round(3)
    array([0.049, 0.195, 0.084])
    """
    inputs = {"q": q, "eta": eta, "stokes": stokes, "e": e, "radius_ratio": radius_ratio}
    return _evaluate("efficiency_2d", inputs, _flag("saturate", saturate), is_fit=True)


def efficiency_3d(
    *,
    q: ArrayLike,
    eta: ArrayLike,
    stokes: ArrayLike,
    alpha: ArrayLike,
    aspect: ArrayLike,
    e: ArrayLike = 0,
    inc: ArrayLike = 0,
    radius_ratio: ArrayLike = 0,
    turbulence: str = "isotropic",
    saturate: bool = True,
) -> Any:
    """Paper II's efficiency in a turbulent layer, which is `efficiency_2d` at ``alpha = inc = 0``.

    `turbulence` is "isotropic" or "vertical". ``saturate=False`` returns the rate, which can exceed 1.

    Returns
    -------
    The fraction of the drifting pebbles that the planet catches.

    Examples
    --------
    >>> round(rp.formula.efficiency_3d(q=3e-7, eta=1e-3, stokes=0.01, radius_ratio=2.4e-5, alpha=1e-4, aspect=0.03), 3)
    0.03
    """
    inputs = {
        "q": q,
        "eta": eta,
        "stokes": stokes,
        "alpha": alpha,
        "aspect": aspect,
        "e": e,
        "inc": inc,
        "radius_ratio": radius_ratio,
    }
    vertical = _checks.choice("turbulence", turbulence, _TURBULENCE) == "vertical"
    return _evaluate("efficiency_3d", inputs, vertical, _flag("saturate", saturate), is_fit=True)


def settling_rate_2d(*, q: ArrayLike, eta: ArrayLike, stokes: ArrayLike, e: ArrayLike = 0) -> Any:
    """Returns Paper I's settling term: 0.32 √(q Δv / St) f / η.

    Examples
    --------
    >>> round(rp.formula.settling_rate_2d(q=3e-7, eta=1e-3, stokes=0.01), 3)
    0.05
    """
    return _evaluate("settling_rate_2d", {"q": q, "eta": eta, "stokes": stokes, "e": e}, is_fit=True)


def ballistic_rate_2d(
    *, q: ArrayLike, eta: ArrayLike, stokes: ArrayLike, e: ArrayLike = 0, radius_ratio: ArrayLike
) -> Any:
    """Returns Paper I's ballistic term: R √(2q/R + Δv²) (1 - f) / (2π St η).

    Examples
    --------
    >>> round(rp.formula.ballistic_rate_2d(q=3e-7, eta=1e-3, stokes=0.01, radius_ratio=2.4e-5, e=0.2), 3)
    0.084
    """
    inputs = {"q": q, "eta": eta, "stokes": stokes, "e": e, "radius_ratio": radius_ratio}
    return _evaluate("ballistic_rate_2d", inputs, is_fit=True)


def saturation(rate: ArrayLike) -> Any:
    """Returns the probability of being caught, 1 - exp(-rate), for a rate of 0 or more (Paper I).

    Examples
    --------
    >>> rp.formula.saturation([0.01, 1, 10]).round(3)
    array([0.01 , 0.632, 1.   ])
    """
    return _evaluate("saturation", {"rate": rate})


def circular_velocity(*, q: ArrayLike, eta: ArrayLike, stokes: ArrayLike) -> Any:
    """The pebbles' speed past a planet on a circular orbit: η / (1 + 5.7 q St / η³) + 0.52 (q St)^(1/3) (Paper I).

    Returns
    -------
    The speed over the Kepler speed.

    Examples
    --------
    >>> round(rp.formula.circular_velocity(q=3e-7, eta=1e-3, stokes=0.01), 5)
    0.00081
    """
    return _evaluate("circular_velocity", {"q": q, "eta": eta, "stokes": stokes})


def relative_velocity(*, q: ArrayLike, eta: ArrayLike, stokes: ArrayLike, e: ArrayLike = 0) -> Any:
    """Returns Δv, the larger of `circular_velocity` and 0.76 e (Paper I).

    Examples
    --------
    >>> round(rp.formula.relative_velocity(q=3e-7, eta=1e-3, stokes=0.01, e=0.1), 3)
    0.076
    """
    return _evaluate("relative_velocity", {"q": q, "eta": eta, "stokes": stokes, "e": e})


def transition_velocity(*, q: ArrayLike, stokes: ArrayLike) -> Any:
    """Returns v* = (q / St)^(1/3), above which encounters are too brief for settling (Paper I).

    Examples
    --------
    >>> round(rp.formula.transition_velocity(q=3e-7, stokes=0.01), 3)
    0.031
    """
    return _evaluate("transition_velocity", {"q": q, "stokes": stokes})


def transition_mass(*, eta: ArrayLike, stokes: ArrayLike) -> Any:
    """Returns η³ / St, the q above which shear outruns the headwind (Paper I).

    Examples
    --------
    >>> round(rp.formula.transition_mass(eta=1e-3, stokes=0.01), 9)
    1e-07
    """
    return _evaluate("transition_mass", {"eta": eta, "stokes": stokes})


def settling_fraction(*, q: ArrayLike, eta: ArrayLike, stokes: ArrayLike, e: ArrayLike = 0) -> Any:
    """Returns f = exp(-(Δv / v*)² / 2), the share of encounters that settle (Paper I).

    Examples
    --------
    >>> round(rp.formula.settling_fraction(q=3e-7, eta=1e-3, stokes=0.01, e=0.03), 3)
    0.764
    """
    return _evaluate("settling_fraction", {"q": q, "eta": eta, "stokes": stokes, "e": e})


def settling_radius(*, q: ArrayLike, eta: ArrayLike, stokes: ArrayLike, e: ArrayLike = 0) -> Any:
    """Returns √(q St / Δv), the scale of the impact parameters that settle (Paper I).

    Examples
    --------
    >>> round(rp.formula.settling_radius(q=3e-7, eta=1e-3, stokes=0.01), 4)
    0.0019
    """
    return _evaluate("settling_radius", {"q": q, "eta": eta, "stokes": stokes, "e": e})


def ballistic_radius(
    *, q: ArrayLike, eta: ArrayLike, stokes: ArrayLike, e: ArrayLike = 0, radius_ratio: ArrayLike
) -> Any:
    """Returns R √(1 + 2q / (R Δv²)), the impact parameter that grazes the surface without drag (Paper I).

    Examples
    --------
    >>> round(rp.formula.ballistic_radius(q=3e-7, eta=1e-3, stokes=0.01, radius_ratio=2.4e-5), 4)
    0.0047
    """
    return _evaluate("ballistic_radius", {"q": q, "eta": eta, "stokes": stokes, "e": e, "radius_ratio": radius_ratio})


def regime(*, q: ArrayLike, eta: ArrayLike, stokes: ArrayLike, e: ArrayLike = 0) -> Any:
    """Returns the name of the regime of Paper I.

    "ballistic" if Δv exceeds v*; else "eccentric" if the eccentricity sets Δv; else "shear" above the
    `transition_mass` and "headwind" below it.

    Examples
    --------
    >>> rp.formula.regime(q=3e-7, eta=1e-3, stokes=0.01, e=[0, 0.01, 0.1]).tolist()
    ['shear', 'eccentric', 'ballistic']
    """
    index = np.asarray(_evaluate("regime", {"q": q, "eta": eta, "stokes": stokes, "e": e}), int)
    return _REGIMES[index] if index.ndim else str(_REGIMES[index])


def pebble_scale_height(*, stokes: ArrayLike, alpha: ArrayLike, aspect: ArrayLike) -> Any:
    """The layer's rms height over its radius: h √(α / ((α + St) ξ)), with ξ = 1 + St / (1 + St) (Paper II).

    Returns
    -------
    The height over the radius.

    Examples
    --------
    >>> round(rp.formula.pebble_scale_height(stokes=0.01, alpha=1e-4, aspect=0.05), 4)
    0.005
    """
    return _evaluate("pebble_scale_height", {"stokes": stokes, "alpha": alpha, "aspect": aspect})


def isolation_mass_lambrechts(*, aspect: ArrayLike) -> Any:
    """The q that halts the pebbles: 20 Earth masses per solar mass at h = 0.05 (Lambrechts et al. 2014).

    Returns
    -------
    The planet's mass over the star's.

    Examples
    --------
    >>> round(rp.formula.isolation_mass_lambrechts(aspect=0.05), 6)
    6e-05
    """
    return _evaluate("isolation_mass_lambrechts", {"aspect": aspect})


def isolation_mass_bitsch(*, aspect: ArrayLike, alpha: ArrayLike, pressure_slope: ArrayLike = -2.5) -> Any:
    """The q that halts the pebbles by Bitsch et al. (2018), for `alpha` above 0. `pressure_slope` is dlnP/dlnr.

    Returns
    -------
    The planet's mass over the star's.

    Examples
    --------
    >>> round(rp.formula.isolation_mass_bitsch(aspect=0.05, alpha=1e-3), 6)
    7.5e-05
    """
    inputs = {"aspect": aspect, "alpha": alpha, "pressure_slope": pressure_slope}
    return _evaluate("isolation_mass_bitsch", inputs, ranges=_BITSCH_RANGES)


def growth_track(
    *,
    q: ArrayLike,
    eta: ArrayLike,
    stokes: ArrayLike,
    supplied: ArrayLike,
    e: ArrayLike = 0,
    radius_ratio: ArrayLike = 0,
    alpha: ArrayLike | None = None,
    aspect: ArrayLike | None = None,
    inc: ArrayLike = 0,
    turbulence: str = "isotropic",
    q_isolation: ArrayLike = np.inf,
) -> Any:
    """Returns the q of embryos on fixed orbits, each alone in its disk, as pebbles drift past.

    Solves dq = efficiency d(supplied) to within about 1e-4. The radius follows the mass at constant density, and
    growth stops at `q_isolation`. The efficiency is `efficiency_3d` if `alpha` and `aspect` are given.

    `supplied` is the mass that has drifted in so far, over the star's, in [0, 1): one number, or an
    increasing list such as ``flux * times``. The result has the embryos' shape followed by that of `supplied`.

    Examples
    --------
    >>> q = rp.formula.growth_track(q=3e-7, eta=1e-3, stokes=0.01, supplied=[0, 1e-5, 3e-5])
    >>> (q / q[0]).round(1)
    array([ 1. ,  3.5, 15.5])
    """
    inputs = {"q": q, "eta": eta, "stokes": stokes, "e": e, "inc": inc, "radius_ratio": radius_ratio}
    spatial = alpha is not None and aspect is not None
    layer = {"alpha": alpha, "aspect": aspect} if spatial else {}
    arrays, shape = _checked({**inputs, **layer, "q_isolation": q_isolation}, _TRACK_RANGES)
    if not spatial and (alpha is not None or aspect is not None or arrays["inc"].any()):
        raise TypeError("with inc, alpha or aspect, growth is three-dimensional and needs both alpha and aspect")
    masses = np.array(_checks.array("supplied", supplied, _checks.FRACTION), order="C")
    if masses.ndim > 1 or (np.diff(masses.ravel()) < 0).any():
        raise ValueError("supplied must be one number, or a list that never decreases")
    vertical = _checks.choice("turbulence", turbulence, _TURBULENCE) == "vertical"
    _checks.memory("these growth tracks", np.prod(shape, dtype=float) * 8 * (masses.size + 11))
    warn_outside_fit(arrays["stokes"].max(initial=0), stacklevel=3)

    embryos = np.zeros(shape, _library.dtype_of("rp_embryo"))
    for name, values in {**arrays, "three_dimensional": spatial, "vertical_only": vertical}.items():
        embryos[name] = values
    embryos = embryos.ravel()
    tracks = np.empty((len(embryos), masses.size))
    step = 1 + _TRACK_CHUNK // (masses.size + 50)
    for i in range(0, len(embryos), step):
        part = embryos[i : i + step]
        _library.lib.rp_growth_tracks(
            len(part), part.ctypes.data, masses.size, masses.ctypes.data, tracks[i:].ctypes.data
        )
    return tracks.reshape(shape + masses.shape) if shape or masses.shape else tracks.item()
