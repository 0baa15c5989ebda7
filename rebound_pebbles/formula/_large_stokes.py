"""The fit of Huang & Ormel (2023), for pebbles that are loosely coupled to the gas."""

from typing import Any

from numpy.typing import ArrayLike

from ._evaluation import _evaluate


def efficiency_large_stokes(*, q: ArrayLike, eta: ArrayLike, stokes: ArrayLike, radius_ratio: ArrayLike = 0) -> Any:
    """The efficiency at Stokes numbers of 1 or more, on a circular orbit in the midplane (Huang & Ormel 2023).

    It jumps up to a plateau where the drift is slow, and is 0 where a resonance holds the pebbles back. Below a
    Stokes number of 1 it is `efficiency_2d`. docs/large-stokes.md compares it with trajectories.

    Returns
    -------
    The fraction of the drifting pebbles that the planet catches.

    Examples
    --------
    >>> round(rp.formula.efficiency_large_stokes(q=3e-6, eta=3e-3, stokes=100, radius_ratio=1e-4), 2)
    0.37
    """
    return _evaluate("efficiency_large_stokes", {"q": q, "eta": eta, "stokes": stokes, "radius_ratio": radius_ratio})
