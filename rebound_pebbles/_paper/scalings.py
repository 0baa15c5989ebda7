"""The prefactors of the paper's scaling laws, from the limits of the full fit."""

import math

from .. import formula
from .._base import _astronomy
from .common import Job, Quote

#: The laws are written for one Earth mass and these.
_ETA, _STOKES, _E = 1e-3, 0.1, 1e-3
#: Takes an input deep into a regime, from where the law's own powers bring the result back.
_TINY = 1e-10


def _rate(eta: float, stokes: float, e: float = 0) -> float:
    """The laws leave out the fraction that settles."""
    inputs = {"q": _astronomy.mass_ratio(1, 1), "eta": eta, "stokes": stokes, "e": e}
    return formula.settling_rate_2d(**inputs) / formula.settling_fraction(**inputs)


def reproduce(job: Job) -> list[Quote]:
    shear = _rate(_ETA * _TINY, _STOKES) * _TINY
    headwind = _rate(_ETA, _STOKES * _TINY) * math.sqrt(_TINY)
    eccentric = _rate(_ETA * _TINY, _STOKES * _TINY, _E) * _TINY**1.5
    eta_at_10_au = 1.5e-3 * math.sqrt(10)
    return [
        Quote("shear regime: prefactor", 0.1, shear),
        Quote("shear regime: prefactor at 10 au", 0.022, shear * _ETA / eta_at_10_au),
        Quote("headwind regime: prefactor", 0.055, headwind),
        Quote("Earth masses at which those two laws cross", 0.03, (headwind / shear) ** 6),
        Quote("eccentric regime: prefactor", 0.055, eccentric, note="the paper leaves out the fit's √0.76"),
    ]
