"""What a planet and its disk do to each other: the torque, the gap, and the accretion of gas."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base import _checks, _units
from ._evaluation import _RANGES, _evaluate, _flag

_SLOPE = _checks.Range(-1e6, 1e6, "between -1e6 and 1e6")
_POSITIVE = _checks.Range(1e-30, 1e30, "positive, from 1e-30 to 1e30")
_NOT_NEGATIVE = _checks.Range(0, 1e30, "zero or positive, up to 1e30")
_UNBOUNDED = _checks.Range(0, np.inf, "zero or positive")
_INPUTS = _RANGES | {
    "surface_density_slope": _SLOPE,
    "temperature_slope": _SLOPE,
    "thermal_alpha": _UNBOUNDED,
    "x": _POSITIVE,
    "mass": _NOT_NEGATIVE,
    "star_mass": _POSITIVE,
    "a": _POSITIVE,
    "surface_density": _NOT_NEGATIVE,
    "opacity": _POSITIVE,
    "accretion_rate": _UNBOUNDED,
}
_SOLAR = _units.SOLAR_UNITS
_CGS = _units.Units((1e-2, 1e-3, 1.0))


def torque(
    *,
    q: ArrayLike,
    aspect: ArrayLike,
    surface_density_slope: ArrayLike,
    temperature_slope: ArrayLike,
    alpha: ArrayLike,
    thermal_alpha: ArrayLike,
    e: ArrayLike = 0,
    inc: ArrayLike = 0,
    gap: bool = False,
) -> Any:
    """The Lindblad and corotation torque of Paardekooper et al. (2011), with its dependence on `e` and `inc`.

    The slopes are -dlnΣ/dlnr and -dlnT/dlnr. `alpha` is the viscosity and `thermal_alpha` the thermal diffusivity,
    both over H²Ω; an infinite `thermal_alpha` is a locally isothermal disk. With `gap`, the torque weakens as the
    planet opens a gap (Kanagawa et al. 2018).

    Returns
    -------
    Γ/Γ0, where Γ0 = (q/h)² Σ r⁴ Ω². A positive torque drives the planet outward.

    Examples
    --------
    >>> disk = dict(aspect=0.05, surface_density_slope=0.5, temperature_slope=1, alpha=1e-3, thermal_alpha=1e-3)
    >>> round(rp.formula.torque(q=1.5e-5, **disk), 3)
    0.422
    """
    inputs = {
        "q": q,
        "aspect": aspect,
        "surface_density_slope": surface_density_slope,
        "temperature_slope": temperature_slope,
        "alpha": alpha,
        "thermal_alpha": thermal_alpha,
        "e": e,
        "inc": inc,
    }
    return _evaluate("torque", inputs, _flag("gap", gap), ranges=_INPUTS)


def gap_depth(*, q: ArrayLike, aspect: ArrayLike, alpha: ArrayLike) -> Any:
    """Returns Σ in a planet's gap over Σ without it: 1 / (1 + 0.04 q² / (α h⁵)) (Kanagawa et al. 2018).

    Examples
    --------
    >>> round(rp.formula.gap_depth(q=1e-4, aspect=0.05, alpha=1e-3), 3)
    0.439
    """
    return _evaluate("gap_depth", {"q": q, "aspect": aspect, "alpha": alpha})


def gap_profile(*, x: ArrayLike, q: ArrayLike, aspect: ArrayLike, alpha: ArrayLike) -> Any:
    """Returns Σ over Σ without the planet, at `x` times the radius of the planet's orbit (Duffell 2020).

    Examples
    --------
    >>> rp.formula.gap_profile(x=[1, 1.2, 2], q=1e-3, aspect=0.05, alpha=1e-3).round(3)
    array([0.001, 0.089, 0.948])
    """
    return _evaluate("gap_profile", {"x": x, "q": q, "aspect": aspect, "alpha": alpha}, ranges=_INPUTS)


def gas_accretion_rate(
    *,
    mass: Any,
    a: Any,
    surface_density: Any,
    aspect: ArrayLike,
    alpha: ArrayLike,
    star_mass: Any = 1.0,
    opacity: Any = 1.0,
    accretion_rate: Any = np.inf,
    capture: str = "tanigawa",
) -> Any:
    """The least of three limits: the envelope's contraction, capture from the gap, and the disk's `accretion_rate`.

    Plain numbers are in au, years and solar masses, but for the envelope's `opacity`, in cm²/g. `surface_density` is
    that without the planet, and `alpha` is the turbulence that fills its gap. `capture` is "tanigawa" (Tanigawa &
    Tanaka 2016) or "liu" (Liu et al. 2019).

    Returns
    -------
    The planet's growth in solar masses a year.

    Examples
    --------
    >>> rate = rp.formula.gas_accretion_rate(mass=6e-5, a=5, surface_density=1e-5, aspect=0.05, alpha=1e-3)
    >>> f"{rate:.1e}"
    '4.8e-10'
    """
    inputs = {
        "mass": _converted("mass", mass, _SOLAR, _units.MASS),
        "star_mass": _converted("star_mass", star_mass, _SOLAR, _units.MASS),
        "a": _converted("a", a, _SOLAR, _units.LENGTH),
        "surface_density": _converted("surface_density", surface_density, _SOLAR, _units.SURFACE_DENSITY),
        "aspect": aspect,
        "alpha": alpha,
        "opacity": _converted("opacity", opacity, _CGS, _units.Dimension(2, -1, 0)),
        "accretion_rate": _converted("accretion_rate", accretion_rate, _SOLAR, _units.MASS_FLUX),
    }
    liu = _checks.choice("capture", capture, ("tanigawa", "liu")) == "liu"
    return _evaluate("gas_accretion_rate", inputs, liu, ranges=_INPUTS)


def _converted(name: str, value: Any, units: _units.Units, dimension: _units.Dimension) -> Any:
    return value if type(value) in (int, float) else units.array(name, value, dimension, _UNBOUNDED)
