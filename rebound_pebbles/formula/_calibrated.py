"""Our own fit to measured efficiencies."""

import math
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._evaluation import FitRangeWarning, _evaluate

OUTSIDE_CALIBRATION = (
    "the calibrated fit was used outside its range, where it fades into the published fit. It was measured for q from "
    "1e-9 to 1e-4, eta from 5e-4 to 0.01, stokes from 0.001 to 1, and up to e = 0.3, inc = 0.05, alpha = 0.01 and a "
    "radius of 0.08 Hill radii, with aspect from 0.02 to 0.1"
)


def efficiency_calibrated(
    *,
    q: ArrayLike,
    eta: ArrayLike,
    stokes: ArrayLike,
    e: ArrayLike = 0,
    radius_ratio: ArrayLike = 0,
    inc: ArrayLike = 0,
    alpha: ArrayLike = 0,
    aspect: ArrayLike | None = None,
) -> Any:
    """The efficiency by our own fit to `measure_efficiency`, several times closer to it than the published fits.

    It serves both the midplane and a layer with vertical turbulence; `alpha` needs `aspect`. It was measured for q from
    1e-9 to 1e-4, eta from 5e-4 to 0.01, stokes from 0.001 to 1, e up to 0.3, radii up to 0.08 Hill radii, inc up to
    0.05, alpha up to 0.01 and aspect from 0.02 to 0.1. Outside that it gives a `FitRangeWarning`, and within a factor
    of 3 it becomes the published fit. See docs/calibrated-fit.md.

    Returns
    -------
    The efficiency, from 0 to 1: a float, or an array of the arguments' broadcast shape.

    Examples
    --------
    >>> round(rp.formula.efficiency_calibrated(q=3e-7, eta=1e-3, stokes=0.01, radius_ratio=2.4e-5), 2)
    0.05
    """
    inputs = {"q": q, "eta": eta, "stokes": stokes, "e": e, "radius_ratio": radius_ratio, "inc": inc, "alpha": alpha}
    signed = _evaluate("efficiency_calibrated", inputs | {"aspect": 0.05 if aspect is None else aspect})
    if aspect is None and (alpha if isinstance(alpha, int | float) else np.any(alpha)):
        raise ValueError("alpha needs aspect, the gas's H/r")
    # C marks a value from outside the range by its sign, which spares a second pass over all the inputs.
    if math.copysign(1, signed) < 0 if type(signed) is float else np.signbit(signed).any():
        warnings.warn(OUTSIDE_CALIBRATION, FitRangeWarning, stacklevel=2)
        return abs(signed)
    return signed
