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
    """Paper I's settling term: 0.32 √(q Δv / St) f / η."""
    return _evaluate("settling_rate_2d", {"q": q, "eta": eta, "stokes": stokes, "e": e}, is_fit=True)


def ballistic_rate_2d(
    *, q: ArrayLike, eta: ArrayLike, stokes: ArrayLike, e: ArrayLike = 0, radius_ratio: ArrayLike
) -> Any:
    """Paper I's ballistic term: R √(2q/R + Δv²) (1 - f) / (2π St η)."""
    inputs = {"q": q, "eta": eta, "stokes": stokes, "e": e, "radius_ratio": radius_ratio}
    return _evaluate("ballistic_rate_2d", inputs, is_fit=True)


def saturation(rate: ArrayLike) -> Any:
    """The probability of being caught, 1 - exp(-rate), for a rate of 0 or more (Paper I)."""
    return _evaluate("saturation", {"rate": rate})


def circular_velocity(*, q: ArrayLike, eta: ArrayLike, stokes: ArrayLike) -> Any:
    """The pebbles' speed past a planet on a circular orbit: η / (1 + 5.7 q St / η³) + 0.52 (q St)^(1/3) (Paper I)."""
    return _evaluate("circular_velocity", {"q": q, "eta": eta, "stokes": stokes})


def relative_velocity(*, q: ArrayLike, eta: ArrayLike, stokes: ArrayLike, e: ArrayLike = 0) -> Any:
    """Δv, the larger of `circular_velocity` and 0.76 e (Paper I)."""
    return _evaluate("relative_velocity", {"q": q, "eta": eta, "stokes": stokes, "e": e})


def transition_velocity(*, q: ArrayLike, stokes: ArrayLike) -> Any:
    """v* = (q / St)^(1/3), above which encounters are too brief for settling (Paper I)."""
    return _evaluate("transition_velocity", {"q": q, "stokes": stokes})


def transition_mass(*, eta: ArrayLike, stokes: ArrayLike) -> Any:
    """η³ / St, the q above which shear outruns the headwind (Paper I)."""
    return _evaluate("transition_mass", {"eta": eta, "stokes": stokes})


def settling_fraction(*, q: ArrayLike, eta: ArrayLike, stokes: ArrayLike, e: ArrayLike = 0) -> Any:
    """f = exp(-(Δv / v*)² / 2), the share of encounters that settle (Paper I)."""
    return _evaluate("settling_fraction", {"q": q, "eta": eta, "stokes": stokes, "e": e})


def settling_radius(*, q: ArrayLike, eta: ArrayLike, stokes: ArrayLike, e: ArrayLike = 0) -> Any:
    """√(q St / Δv), the scale of the impact parameters that settle (Paper I)."""
    return _evaluate("settling_radius", {"q": q, "eta": eta, "stokes": stokes, "e": e})


def ballistic_radius(
    *, q: ArrayLike, eta: ArrayLike, stokes: ArrayLike, e: ArrayLike = 0, radius_ratio: ArrayLike
) -> Any:
    """R √(1 + 2q / (R Δv²)), the impact parameter that grazes the surface without drag (Paper I)."""
    return _evaluate("ballistic_radius", {"q": q, "eta": eta, "stokes": stokes, "e": e, "radius_ratio": radius_ratio})


def regime(*, q: ArrayLike, eta: ArrayLike, stokes: ArrayLike, e: ArrayLike = 0) -> Any:
    """The name of the regime of Paper I.

    "ballistic" if Δv exceeds v*; else "eccentric" if the eccentricity sets Δv; else "shear" above the
    `transition_mass` and "headwind" below it.
    """
    index = np.asarray(_evaluate("regime", {"q": q, "eta": eta, "stokes": stokes, "e": e}), int)
    return _REGIMES[index] if index.ndim else str(_REGIMES[index])


def pebble_scale_height(*, stokes: ArrayLike, alpha: ArrayLike, aspect: ArrayLike) -> Any:
    """The layer's rms height over its radius: h √(α / ((α + St) ξ)), with ξ = 1 + St / (1 + St) (Paper II)."""
    return _evaluate("pebble_scale_height", {"stokes": stokes, "alpha": alpha, "aspect": aspect})


def isolation_mass_lambrechts(*, aspect: ArrayLike) -> Any:
    """The q that halts the pebbles: 20 Earth masses per solar mass at h = 0.05 (Lambrechts et al. 2014)."""
    return _evaluate("isolation_mass_lambrechts", {"aspect": aspect})


def isolation_mass_bitsch(*, aspect: ArrayLike, alpha: ArrayLike, pressure_slope: ArrayLike = -2.5) -> Any:
    """The q that halts the pebbles by Bitsch et al. (2018), for `alpha` above 0. `pressure_slope` is dlnP/dlnr."""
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
    """The q of embryos on fixed orbits, each alone in its disk, as pebbles drift past.

    Solves dq = efficiency d(supplied) to within about 1e-4. The radius follows the mass at constant density, and
    growth stops at `q_isolation`. The efficiency is `efficiency_3d` if `alpha` and `aspect` are given.

    `supplied` is the mass that has drifted in so far, over the star's, in [0, 1): one number, or an
    increasing list such as ``flux * times``. The result has the embryos' shape followed by that of `supplied`.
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
