"""Where to start pebbles so that they sample a steady flow past the planet. G = M = a = 1.

Seen from the planet, the pebbles' paths are spirals, and one turn of them carries the whole flux. So pebbles start
opposite the planet, where it disturbs them least, spread over one turn. docs/measuring.md has the reasoning.
"""

import math

import numpy as np

_RADII = 129
#: The two ends of the turn overlap and fade, so that an error in its length neither skips paths nor counts any twice.
#: The overlap is this many times the planet's share of the drift, and at least _LEAST_OVERLAP turns.
_OVERLAP_OVER_SHARE = 20
_LEAST_OVERLAP = 0.1
#: The turn is centred on the ring, unless it would then reach below this fraction of the ring's distance.
_CLOSEST = 0.9


def _cumulative(rate: np.ndarray, radii: np.ndarray) -> np.ndarray:
    return np.append(0, np.cumsum((rate[1:] + rate[:-1]) / 2 * np.diff(radii)))


class SteadyFlow:
    """One turn of the spiral, near the radius `ring`, outside a planet that reaches out to `apocentre`."""

    def __init__(self, *, q: float, eta: float, stokes: float, apocentre: float, ring: float) -> None:
        self._q, self._eta, self._stokes = q, eta, stokes
        self.overlap = min(1.0, max(_LEAST_OVERLAP, _OVERLAP_OVER_SHARE * self._mean_pull(ring) / (2 * eta)))
        span, closest = 1 + self.overlap, apocentre + _CLOSEST * (ring - apocentre)
        inner = max(closest, ring - span / 2 / self._rates(ring)[1])
        width = min(span / self._rates(inner)[1], 1.0)
        while True:
            self._radii = inner + np.linspace(0, width, _RADII)
            self._times, self._turns = (_cumulative(rate, self._radii) for rate in self._rates(self._radii))
            if self._turns[-1] >= span or self._radii[-1] == inner:
                break
            width *= 1.5
        self.outermost = float(np.interp(span, self._turns, self._radii))

    def _mean_pull(self, radius: float | np.ndarray) -> float | np.ndarray:
        """The planet's inward pull over the star's, averaged over a turn: that of a ring, within 6%."""
        return self._q * (1 + 1 / (math.pi * (radius - 1)))

    def _rates(self, radius: float | np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The time, and the turns behind the planet, that a pebble takes to drift a unit of length."""
        coupling = 1 / (1 + self._stokes**2)
        pull = self._mean_pull(radius)
        drift = (self._eta * (2 - self._eta) + pull) * self._stokes * coupling / np.sqrt(radius)
        angular_speed = (1 - self._eta * coupling + pull / 2 * (1 - coupling)) / radius**1.5
        return 1 / drift, (math.sqrt(1 + self._q) - angular_speed) / (2 * math.pi * drift)

    def place(self, share: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The radii below which lies each `share` of the flux, and the times to drift from there to the innermost."""
        overlap = self.overlap
        rising, falling = np.sqrt(2 * overlap * share), 1 + overlap - np.sqrt(2 * overlap * (1 - share))
        turns = np.select([share < overlap / 2, share > 1 - overlap / 2], [rising, falling], share + overlap / 2)
        return np.interp(turns, self._turns, self._radii), np.interp(turns, self._turns, self._times)
