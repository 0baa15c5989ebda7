"""Gaps that pebbles feel."""

from collections.abc import Iterable

import numpy as np

from .._base import _checks
from .._gas._needs import require
from ._attachment import Attachment, Body

#: C takes any negative gap_alpha for the disk's own.
_ALPHA_OF_DISK = -1.0


class Gaps(Attachment):
    def add_gaps(self, bodies: Body | Iterable[Body], *, alpha: float | None = None) -> None:
        """Makes each of `bodies` open a gap in the gas that pebbles feel, by the profile of Duffell (2020).

        The gap follows the body's mass and semi-major axis. Its outer edge traps pebbles once the body is heavy
        enough, and with the disk's `alpha_radial` small ones leak through. Migration, damping, growth by the
        formula and `Disk.profile` still read the disk without gaps.

        Parameters
        ----------
        bodies
            Indices, names or particles. They need a mass.
        alpha
            The viscosity that refills the gap. By default the disk's `alpha` at the body, or else its `alpha_radial`.

        Examples
        --------
        >>> sim = rebound.Simulation()
        >>> sim.add(m=1)
        >>> sim.add(m=1e-3, a=5, name="jupiter")
        >>> pebbles = rp.attach(sim, rp.Disk(surface_density=1e-4, aspect_ratio=0.05))
        >>> pebbles.add_gaps("jupiter", alpha=1e-3)
        """
        engine = self._edit()
        indices = self._indices("bodies", bodies)
        require(self._disk, "a gap", "aspect_ratio")
        if alpha is not None:
            alpha = _checks.number("alpha", alpha, _checks.POSITIVE_FRACTION)
        elif not (engine.disk.record["alpha"] or engine.disk.record["alpha_radial"]):
            raise ValueError("a gap's depth depends on the viscosity: give add_gaps an alpha, or give the disk one")
        for index in indices:
            if not self._sim.particles[index].m > 0:
                raise ValueError(f"bodies: particle {index} has no mass, so it opens no gap")
        records = engine.records("bodies")
        records["gap_alpha"][np.isin(records["index"], indices)] = alpha or _ALPHA_OF_DISK
