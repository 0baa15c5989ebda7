"""`SizeDistribution`: how the pebbles' mass is shared among grain sizes."""

import math
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .._base import _checks, _units
from . import _dustpy

#: A bin with a smaller share of the mass is left out of DustPy's distribution, most of whose bins are at its floor.
_NEGLIGIBLE = 1e-6
_DIMENSIONS = {"size": _units.LENGTH, "density": _units.DENSITY}


def _values(value: np.ndarray | _units.InSI) -> np.ndarray:
    return np.asarray(value.values if isinstance(value, _units.InSI) else value)


def _log_integral(power: float, width: float) -> float:
    """The logarithm of the integral of exp(power x) from 0 to `width`, over `width`."""
    x = power * width
    return max(x, 0) + math.log(-math.expm1(-abs(x)) / abs(x)) if x else 0.0


@dataclass(frozen=True, kw_only=True, eq=False)
class SizeDistribution:
    """Bins of grain size, and each bin's share of the pebbles' surface density.

    Give it as `sizes` to `Pebbles.add_ring` or `Pebbles.inject`.

    Parameters
    ----------
    stokes, size, density
        Each bin's Stokes number; or its grain radius and material density, as in `Pebbles.add`.
    weights
        Each bin's mass in a column of the disk, in any unit. They are kept as shares that sum to 1.

    Examples
    --------
    >>> sizes = rp.SizeDistribution(stokes=[0.01, 0.1], weights=[1, 3])
    >>> sizes.weights
    array([0.25, 0.75])
    """

    weights: Any
    stokes: Any = None
    size: Any = None
    density: Any = None

    def __post_init__(self) -> None:
        if (self.stokes is None) == (self.size is None) or (self.size is None) != (self.density is None):
            raise TypeError("give either stokes, or both size and density")
        weights = np.atleast_1d(_checks.array("weights", self.weights, _checks.NOT_NEGATIVE))
        if weights.ndim != 1 or not weights.any():
            raise ValueError("weights must be one number for each bin, and not all zero")
        weights = weights / weights.max()
        object.__setattr__(self, "weights", weights / weights.sum())
        for name in ("stokes", "size", "density"):
            if (given := getattr(self, name)) is None:
                continue
            value = (
                _checks.array(name, given, _checks.STOKES)
                if name == "stokes"
                else _units.checked(name, given, _DIMENSIONS[name], _checks.POSITIVE)
            )
            shape = _values(value).shape
            if shape != weights.shape and not (shape == () and (name == "density" or len(weights) == 1)):
                raise ValueError(f"{name} must be {len(weights)} numbers, as weights is, not of shape {shape}")
            object.__setattr__(self, name, value if isinstance(value, _units.InSI) else value.copy())

    @classmethod
    def power_law(
        cls, *, stokes: Any = None, size: Any = None, density: Any = None, slope: float = 3.5, bins: int = 10
    ) -> "SizeDistribution":
        """Grains whose number in a column is dN/ds ∝ s^-slope, in bins of equal width in ln s.

        `stokes` or `size` is a pair: the smallest and the largest. Each bin stands at its mean by mass. The
        default slope is that of a collisional cascade, and of interstellar dust.

        Returns
        -------
        A `SizeDistribution`.

        Examples
        --------
        >>> sizes = rp.SizeDistribution.power_law(size=("0.1 mm", "1 cm"), density="1.6 g/cm3", bins=2)
        >>> sizes.weights.round(2)
        array([0.24, 0.76])
        """
        if (stokes is None) == (size is None):
            raise TypeError("give either stokes, or both size and density")
        name = "size" if stokes is None else "stokes"
        given = (
            _units.checked(name, size, _units.LENGTH, _checks.POSITIVE)
            if stokes is None
            else _checks.array(name, stokes, _checks.STOKES)
        )
        ends = _values(given)
        if ends.shape != (2,) or not ends[0] < ends[1]:
            raise ValueError(f"{name} must be a pair: the smallest, and then the largest")
        n = _checks.integer("bins", bins, 1, 10_000)
        power = 4 - _checks.number("slope", slope, _checks.Range(-100, 100, "from -100 to 100"))
        width = (math.log(ends[1]) - math.log(ends[0])) / n
        starts = width * np.arange(n)
        means = np.exp(math.log(ends[0]) + starts + _log_integral(power + 1, width) - _log_integral(power, width))
        grains = {name: _units.InSI(means) if isinstance(given, _units.InSI) else means}
        return cls(weights=np.exp(power * starts - (power * starts).max()), density=density, **grains)

    @classmethod
    def from_dustpy(cls, folder: str | os.PathLike[str], *, radius: Any, snapshot: int = -1) -> "SizeDistribution":
        """The dust of a DustPy run, in the cell that holds `radius`. The bins are DustPy's, less those that are empty.

        `radius` needs a unit, as in "10 au". `snapshot` is the number of the file, by default the last.

        Returns
        -------
        A `SizeDistribution`.

        Examples
        --------
        >>> sizes = rp.SizeDistribution.from_dustpy("data", radius="10 au")
        >>> print(round(sizes.weights.sum(), 9))
        1.0
        """
        place = _units.checked("radius", radius, _units.LENGTH, _checks.POSITIVE)
        if not isinstance(place, _units.InSI):
            raise TypeError(f'radius needs a unit, as in "10 au", not {radius!r:.60}')
        in_cm = 100 * _checks.number("radius", place.values, _checks.POSITIVE)
        number = _checks.integer("snapshot", snapshot, -(10**9))
        one_file = Path(folder).is_file() and number == -1
        names = "grid/ri", "dust/Sigma", "dust/a", "dust/rhos"
        (fields,) = _dustpy.snapshots(folder, None if one_file else number, *names)
        walls = fields["grid/ri"]
        if not walls[0] <= in_cm <= walls[-1]:
            asked, inner, outer = np.array([in_cm, walls[0], walls[-1]]) / (100 * _units.AU)
            raise ValueError(f"radius = {asked:g} au is outside DustPy's grid, {inner:g} to {outer:g} au")
        cell = min(int(np.searchsorted(walls, in_cm, "right")), len(walls) - 1) - 1
        mass = fields["dust/Sigma"][cell]
        if not mass.sum() > _NEGLIGIBLE**2 * fields["dust/Sigma"].sum(axis=1).max():
            raise ValueError(f"DustPy's run has no dust at radius = {in_cm / (100 * _units.AU):g} au")
        kept = mass > _NEGLIGIBLE * mass.sum()
        size, density = fields["dust/a"][cell, kept] / 100, fields["dust/rhos"][cell, kept] * 1000
        return cls(weights=mass[kept], size=_units.InSI(size), density=_units.InSI(density))
