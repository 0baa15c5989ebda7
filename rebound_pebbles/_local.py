"""The local method: the flux of hits through the two ends of a shearing box, over the flux of all pebbles."""

import math

import numpy as np

from . import _library
from ._experiment import Experiment
from ._results import Efficiency

#: In Hill radii: half the box's length, and how far from the planet a streamline can pass and still hit.
_HALF_LENGTH = 40
_REACH = 5
_SCANS_ACROSS_HITS = 16
_FEWEST_SCANS, _MOST_SCANS = 2000, 400_000
_BISECTIONS = 14
#: Trajectories between two chances to see Ctrl-C.
_CHUNK = 16
_ACCRETED, _ALIVE = _library.FATES.index("accreted"), _library.FATES.index("alive")


class _Box:
    """Streamlines are labelled by ψ = y v_x + 3x²/4 + w x, which undisturbed drift conserves.

    The flux between two of them is their difference in ψ. Each is a parabola that turns at corotation. It enters
    through y = +L if it starts outside corotation, and otherwise through y = -L.
    """

    def __init__(self, experiment: Experiment) -> None:
        self.experiment = experiment
        self.half_length = _HALF_LENGTH * experiment.hill_radius
        self.headwind = experiment.eta / (1 + experiment.stokes**2)
        self.turning = -(self.headwind**2) / 3  # ψ at corotation, at y = 0
        self.n = self.hits = self.undecided = 0

    def window(self, side: int, reach: float) -> tuple[float, float]:
        """The range of ψ that enters on `side` and passes within `reach` of the planet."""
        drift = self.experiment.drift_speed
        nearest = max(-reach, -self.headwind / 1.5)
        lowest = 0.75 * nearest**2 + self.headwind * nearest - reach * drift
        if side < 0 and reach * 1.5 < self.headwind:
            return 0.0, 0.0  # corotation is out of reach, and these move away from it
        highest = 0.75 * reach**2 + side * self.headwind * reach + reach * drift
        return max(lowest, self.turning - side * self.half_length * drift), highest

    def hit(self, side: int, psi: np.ndarray) -> np.ndarray:
        experiment = self.experiment
        excess = np.maximum(psi + side * self.half_length * experiment.drift_speed - self.turning, 0)
        x = -self.headwind / 1.5 + side * np.sqrt(excess / 0.75)
        fates = np.empty(len(x), np.int8)
        settings = experiment.q, experiment.eta, experiment.stokes, experiment.radius_ratio, self.half_length
        for i in range(0, len(x), _CHUNK):
            _library.lib.rp_shearing_box(*settings, len(x[i : i + _CHUNK]), x[i:].ctypes.data, fates[i:].ctypes.data)
        self.n += len(x)
        self.hits += int((fates == _ACCRETED).sum())
        self.undecided += int((fates == _ALIVE).sum())
        return fates == _ACCRETED

    def flux_of_hits(self, side: int, spacing: float, shift: float) -> tuple[float, float]:
        """The flux through one end, and its variance."""
        reach = _REACH * self.experiment.hill_radius + self.experiment.radius_ratio
        while True:
            low, high = self.window(side, reach)
            if high <= low:
                return 0.0, 0.0
            psi = np.arange(low + (shift - 1) * spacing, high + spacing, spacing)
            hit = self.hit(side, psi)
            # Widen a window that fails to enclose the hits.
            if not (hit[-1] or (hit[0] and low > self.window(side, 2 * reach)[0])) or reach > self.half_length:
                break
            reach *= 2

        edges = np.flatnonzero(hit[1:] != hit[:-1])
        left, width = psi[edges], spacing
        for _ in range(_BISECTIONS):
            width /= 2
            left = left + width * (self.hit(side, left + width) == hit[edges])
        flux = np.sum(np.where(hit[edges], 1, -1) * (left + width / 2)) - hit[0] * psi[0] + hit[-1] * psi[-1]
        # A band that only one trajectory met stands for others like it that none did.
        lone = np.count_nonzero((hit[1:-1] != hit[2:]) & (hit[1:-1] != hit[:-2]))
        return float(flux), lone * spacing**2 + len(edges) * width**2 / 12


def measure(experiment: Experiment, n: int | None, precision: float | None, random: np.random.Generator) -> Efficiency:
    """Scans with about `n` trajectories, or finely enough for `precision`, and bisects each edge of the hits."""
    box = _Box(experiment)
    total_flux = 2 * math.pi * experiment.drift_speed
    reach = _REACH * experiment.hill_radius + experiment.radius_ratio
    extent = sum(max(0, high - low) for low, high in (box.window(side, reach) for side in (1, -1)))
    # The fit only sets how finely to look.
    expected = _library.FORMULAS["efficiency_2d"](
        experiment.q, experiment.eta, experiment.stokes, 0, experiment.radius_ratio, 0
    )
    most = n or _MOST_SCANS
    scans = (
        n
        if n and not precision
        else min(most, max(_FEWEST_SCANS, _SCANS_ACROSS_HITS * extent / (expected * total_flux + 1e-300)))
    )
    while True:
        spacing = extent / scans
        flux, variance = np.sum([box.flux_of_hits(side, spacing, random.random()) for side in (1, -1)], axis=0)
        error = math.sqrt(variance) if flux > 0 else spacing
        if not precision or error <= precision * flux or scans >= most:
            return Efficiency(float(flux / total_flux), error / total_flux, box.hits, box.n, box.undecided)
        scans = min(4 * scans, most)
