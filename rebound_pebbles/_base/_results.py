"""What measurements and ledgers return."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Efficiency:
    """The fraction of the drifting pebbles that a body caught. ``float(efficiency)`` is its value.

    Attributes
    ----------
    value, error
        The efficiency and its one-sigma statistical error. With no hits the error is about 1/n.
    hits, n
        The pebbles caught, and all that were launched.
    undecided
        Those still alive, such as pebbles trapped in a resonance. They are not misses: any may yet be
        caught, so the final efficiency lies between `value` and ``value + undecided / n``.

    Examples
    --------
    >>> result = rp.Efficiency(value=0.05, error=0.007, hits=50, n=1000, undecided=0)
    >>> print(result)
    0.0500 ± 0.0070 (50 of 1000 pebbles)
    >>> f"{result:.0%}"
    '5%'
    """

    value: float
    error: float
    hits: int
    n: int
    undecided: int

    def __float__(self) -> float:
        return self.value

    def __format__(self, spec: str) -> str:
        """A spec, as in ``f"{efficiency:.1%}"``, formats the value alone."""
        return format(self.value, spec) if spec else str(self)

    def __str__(self) -> str:
        digits = max(0, 1 - math.floor(math.log10(self.error))) if self.error > 0 else 4
        undecided = f", {self.undecided} undecided" if self.undecided else ""
        return f"{self.value:.{digits}f} ± {self.error:.{digits}f} ({self.hits} of {self.n} pebbles{undecided})"


def counting_error(hits: int, n: int) -> float:
    """The binomial error, with one hit and one miss added so that it never claims certainty."""
    rate = (hits + 1) / (n + 2)
    return math.sqrt(rate * (1 - rate) / max(n, 1))


@dataclass(frozen=True)
class Ledger:
    """The mass that effects have moved, in the simulation's unit. Of pebbles, supplied = accreted + passed + blocked.

    Attributes
    ----------
    supplied
        The pebbles that have entered the stream. A flux that changes with radius is counted at the growing bodies.
        Of a ring, it is what the bodies have taken.
    accreted, ice
        What the bodies took of them, and the part of that which is ice.
    passed, evaporated
        What got past every growing body, and the part of that which was ice lost at the snowline on the way.
    blocked
        What a body at its isolation mass or a pressure bump held back.
    gas
        The gas that the bodies took in.

    Examples
    --------
    >>> pebbles = rp.scenarios.giant_and_embryo(integrator="whfast")
    >>> pebbles.sim.integrate(1000)
    >>> ledger = pebbles.ledger
    >>> round((ledger.accreted + ledger.passed + ledger.blocked) / ledger.supplied, 9)
    1.0
    """

    supplied: float
    accreted: float
    passed: float
    blocked: float
    ice: float = 0.0
    evaporated: float = 0.0
    gas: float = 0.0


@dataclass(frozen=True)
class MassBudget:
    """The mass that individual pebbles carry: injected = accreted + lost + alive.

    `injected` counts every pebble, however it was added, and `lost` those that crossed an edge. All are in
    the simulation's unit of mass.

    Examples
    --------
    >>> sim = rebound.Simulation()
    >>> sim.add(m=1)
    >>> pebbles = rp.attach(sim, rp.Disk(eta=1e-3))
    >>> ids = pebbles.add_ring(2, 1, stokes=0.1, mass=1e-9)
    >>> pebbles.mass_budget
    MassBudget(injected=2e-09, accreted=0.0, lost=0.0, alive=2e-09)
    """

    injected: float
    accreted: float
    lost: float
    alive: float
