"""Averages over a distribution of pebble sizes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base import _checks
from ._evaluation import _checked

_NODES = 48
#: Without a smallest size, the grains that hold this last share of the mass are left out.
_NEGLECTED = 1e-9
_RANGES = {
    "stokes": _checks.STOKES,
    "smallest_stokes": _checks.NOT_NEGATIVE,
    "size_slope": _checks.Range(-10, 10, "from -10 to 10"),
}


def size_average(
    function: Callable[..., Any],
    *,
    stokes: ArrayLike,
    size_slope: ArrayLike = 3.5,
    smallest_stokes: ArrayLike = 0,
    weight: str = "flux",
    **inputs: Any,
) -> Any:
    """The mean of ``function(stokes=..., **inputs)`` over pebbles of many sizes.

    A column of the disk holds dN/ds ∝ s^-size_slope grains of radius s, and their Stokes number is proportional to s.

    Parameters
    ----------
    function
        An efficiency of this module, or any function of `stokes` that takes arrays.
    stokes, smallest_stokes
        The Stokes numbers of the largest and the smallest grains.
    size_slope
        The default is that of Mathis, Rumpl & Nordsieck (MRN). From 4 upward it needs `smallest_stokes`.
    weight
        "flux" weights each size by the mass that drifts past, as an efficiency needs: the mean times the whole flux is
        then the accretion rate. "mass" weights by surface density, as a rate per surface density needs.

    Returns
    -------
    A float, or an array of the arguments' broadcast shape.

    Examples
    --------
    >>> round(rp.formula.size_average(rp.formula.efficiency_2d, q=3e-7, eta=1e-3, stokes=0.1), 3)
    0.029
    """
    if not callable(function):
        raise TypeError(f"function must be one such as formula.efficiency_2d, not {function!r:.60}")
    by_flux = _checks.choice("weight", weight, ("flux", "mass")) == "flux"
    given, _ = _checked({"stokes": stokes, "smallest_stokes": smallest_stokes, "size_slope": size_slope}, _RANGES)
    largest, smallest, power = given["stokes"], given["smallest_stokes"], 4 - given["size_slope"]
    if (smallest > largest).any():
        raise ValueError("smallest_stokes must not exceed stokes, which is that of the largest grains")
    if ((smallest == 0) & (power <= 0)).any():
        raise ValueError("with a size_slope of 4 or more the smallest grains hold the mass: give smallest_stokes")

    # The nodes are in ln(size), and crowd towards the largest. The weight falls as exp(-decay * depth) below those.
    with np.errstate(divide="ignore"):
        decay = power + by_flux
        deepest = np.maximum(np.log(largest), 0) - np.log(_NEGLECTED) / np.maximum(decay, 1e-2)
        span = np.where(smallest > 0, np.log(largest / smallest), deepest)
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    total = norm = 0.0
    for node, node_weight in zip((nodes + 1) / 2, weights, strict=True):
        depth = span * node**2
        each = largest * np.exp(-depth)
        share = (
            node_weight
            * node
            * np.exp(np.minimum(power, 0) * span - power * depth)
            * (each / (1 + each**2) if by_flux else 1)
        )
        total = total + share * function(stokes=np.maximum(each, _checks.STOKES.low), **inputs)
        norm = norm + share
    mean = total / norm
    return mean if np.ndim(mean) else float(mean)
