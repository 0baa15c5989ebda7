"""The formula inside a loop that Numba compiles: the pebbles that a seed needs to reach an Earth mass."""

import astropy.units as u
import numba

from rebound_pebbles import formula

EARTH = u.Mearth.to(u.Msun)
efficiency_2d = formula.compiled("efficiency_2d")


@numba.njit
def pebbles_needed(seed: float, final: float, e: float) -> float:
    """The integral of dq / efficiency, for a density of 3 g/cm³ at 1 au."""
    eta, stokes, saturate, steps = 1e-3, 0.01, 1, 10_000
    gain = (final - seed) / steps
    supplied = 0.0
    for i in range(steps):
        q = seed + (i + 0.5) * gain
        radius_ratio = 5.2e-5 * (q / EARTH) ** (1 / 3)
        supplied += gain / efficiency_2d(q, eta, stokes, e, radius_ratio, saturate)
    return supplied


print("    e  Earth masses of pebbles, from 0.1 to 1")
for e in (0.0, 0.03, 0.1):
    print(f"{e:5.2f}  {pebbles_needed(0.1 * EARTH, EARTH, e) / EARTH:.5f}")
