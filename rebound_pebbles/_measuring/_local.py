"""The local method: the flux of hits through the two ends of a shearing box, over the flux of all pebbles.

As in the paper, a pebble that would be caught on its way past outside the planet is counted again when it returns
inside. So the result is too high where drift is slow, and can exceed 1.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from .._base._results import Efficiency
from .._native import _library
from ._experiment import Experiment

#: In Hill radii: half the box's length, and how far from the planet a streamline can pass and still hit.
_HALF_LENGTH = 40
_REACH = 5
_SCANS_ACROSS_HITS = 16
_FEWEST_SCANS, _MOST_SCANS = 2000, 400_000
_BISECTIONS = 14
#: The relative error of the trajectories themselves, from a comparison with SciPy's. No scan can beat it.
INTEGRATION_ERROR = 1e-3
#: Trajectories between two chances to see Ctrl-C.
_CHUNK = 16
_ACCRETED, _ALIVE = _library.FATES.index("accreted"), _library.FATES.index("alive")
_SIDES = (1, -1)


class _Box:
    """Streamlines are labelled by ψ = y v_x + 3x²/4 + w x, which undisturbed drift conserves.

    The flux between two of them is their difference in ψ. Each is a parabola that turns at corotation. It enters
    through y = +L if it starts outside corotation, and otherwise through y = -L.
    """

    def __init__(self, experiment: Experiment) -> None:
        self.experiment = experiment
        self.half_length = _HALF_LENGTH * max(experiment.hill_radius, experiment.radius_ratio)
        self.reach = _REACH * experiment.hill_radius + experiment.radius_ratio
        self.headwind = experiment.eta / (1 + experiment.stokes**2)
        self.n = self.hits = self.undecided = 0

    def corotation(self, side: int) -> float:
        """ψ at corotation on one end. No streamline below it enters there."""
        return -(self.headwind**2) / 3 - side * self.half_length * self.experiment.drift_speed

    def window(self, side: int, reach: float) -> tuple[float, float]:
        """The range of ψ that enters on `side` and passes within `reach` of the planet."""
        drift = self.experiment.drift_speed
        nearest = max(-reach, -self.headwind / 1.5)
        lowest = 0.75 * nearest**2 + self.headwind * nearest - reach * drift
        if side < 0 and reach * 1.5 < self.headwind:
            return 0.0, 0.0  # corotation is out of reach, and these move away from it
        highest = 0.75 * reach**2 + side * self.headwind * reach + reach * drift
        return max(lowest, self.corotation(side)), highest

    def hit(self, side: int, psi: np.ndarray) -> np.ndarray:
        experiment = self.experiment
        enters = psi > self.corotation(side)
        x = -self.headwind / 1.5 + side * np.sqrt((psi[enters] - self.corotation(side)) / 0.75)
        fates = np.empty(len(x), np.int8)
        settings = experiment.q, experiment.eta, experiment.stokes, experiment.radius_ratio, self.half_length
        for i in range(0, len(x), _CHUNK):
            _library.lib.rp_shearing_box(*settings, len(x[i : i + _CHUNK]), x[i:].ctypes.data, fates[i:].ctypes.data)
        self.n += len(x)
        self.hits += int((fates == _ACCRETED).sum())
        self.undecided += int((fates == _ALIVE).sum())
        hit = np.zeros(len(psi), bool)
        hit[enters] = fates == _ACCRETED
        return hit


@dataclass
class _End:
    """The streamlines tried so far on one end of the box, in order of ψ, and which of them hit."""

    box: _Box
    side: int
    psi: np.ndarray = field(default_factory=lambda: np.zeros(0))
    hit: np.ndarray = field(default_factory=lambda: np.zeros(0, bool))

    def scan(self, low: float, high: float, spacing: float, shift: float) -> None:
        new = low + spacing * (np.arange(math.ceil((high - low) / spacing) + 2) + shift - 1)
        psi, hit = np.append(self.psi, new), np.append(self.hit, self.box.hit(self.side, new))
        order = np.argsort(psi)
        self.psi, self.hit = psi[order], hit[order]

    def survey(self, spacing: float, shift: float) -> None:
        """Scans the window, and widens it until it encloses the hits."""
        reach = self.box.reach
        while reach <= 2 * self.box.half_length:
            low, high = self.box.window(self.side, reach)
            if high <= low:
                return
            self.scan(low, high, spacing, shift)
            if not (self.hit[0] or self.hit[-1]):
                return
            reach, spacing = 2 * reach, 2 * spacing

    def flux_of_hits(self) -> tuple[float, float]:
        """The flux, with each edge of the hits bisected, and its variance."""
        psi, hit = self.psi, self.hit
        if not hit.any():
            return 0.0, 0.0
        edges = np.flatnonzero(hit[1:] != hit[:-1])
        left, width = psi[edges], np.diff(psi)[edges]
        for _ in range(_BISECTIONS):
            width /= 2
            left += width * (self.box.hit(self.side, left + width) == hit[edges])
        flux = np.sum(np.where(hit[edges], 1, -1) * (left + width / 2)) - hit[0] * psi[0] + hit[-1] * psi[-1]
        # A band that only one trajectory met stands for others like it that none did.
        lone = (hit[1:-1] != hit[2:]) & (hit[1:-1] != hit[:-2])
        return float(flux), float(np.sum(((psi[2:] - psi[:-2])[lone] / 2) ** 2) + np.sum(width**2) / 12)


def _flux(box: _Box, extent: float, scans: float, random: np.random.Generator) -> tuple[float, float]:
    """The flux of hits, and the error of its scan.

    Half the trajectories find the hits. The rest go around them on both ends, since thin bands lie beside wide ones,
    and on the other end at about the same ψ.
    """
    ends, coarse = [_End(box, side) for side in _SIDES], 2 * extent / scans
    for end in ends:
        end.survey(coarse, random.random())
    found = np.concatenate([end.psi[end.hit] for end in ends])
    if not len(found):
        return 0.0, coarse
    margin = np.ptp(found) / 2 + coarse
    low, high = found.min() - margin, found.max() + margin
    fine = min(coarse, 4 * (high - low) / scans)
    for end in ends:
        if len(end.psi) and (start := max(low, end.psi[0])) < (stop := min(high, end.psi[-1])):
            end.scan(start, stop, fine, random.random())
    flux, variance = np.sum([end.flux_of_hits() for end in ends], axis=0)
    # On average, a band that the scan can step over hides at most a quarter of its spacing.
    return float(flux), math.sqrt(variance + (fine / 4) ** 2)


def measure(experiment: Experiment, n: int | None, precision: float | None, random: np.random.Generator) -> Efficiency:
    """Scans with about `n` trajectories, or finely enough for `precision`, and bisects each edge of the hits."""
    box = _Box(experiment)
    total_flux = 2 * math.pi * experiment.drift_speed
    extent = sum(max(0, high - low) for low, high in (box.window(side, box.reach) for side in _SIDES))
    # The fit only sets how finely to look.
    expected = _library.FORMULAS["efficiency_2d"](
        experiment.q, experiment.eta, experiment.stokes, 0, experiment.radius_ratio, 0
    )
    most = n or _MOST_SCANS
    enough = max(_FEWEST_SCANS, 2 * _SCANS_ACROSS_HITS * extent / (expected * total_flux + 1e-300))
    scans = n if n and not precision else min(most, enough)
    while True:
        flux, scan_error = _flux(box, extent, scans, random)
        floor = INTEGRATION_ERROR * flux
        error = math.hypot(scan_error, floor)
        if not precision or error <= precision * flux or scan_error < floor / 10 or scans >= most:
            return Efficiency(flux / total_flux, error / total_flux, box.hits, box.n, box.undecided)
        scans = min(4 * scans, most)
