"""What radial diffusion and gaps add to the cost of pebbles."""

from functools import partial

import numpy as np
import rebound

import rebound_pebbles as rp

from .timing import least_times, report, versus

FLARED = {"aspect_ratio": 0.05, "flaring": 0.25}
#: Two Earth masses: its gap traps nothing, so that all runs follow their pebbles over the same distance.
PLANET = {"m": 6e-6, "a": 1, "r": 5e-5}
ALPHA = 1e-4


def drift_past(disk: rp.Disk, n: int, stokes: float, gap_alpha: float | None = None) -> None:
    sim = rebound.Simulation()
    sim.integrator, sim.dt = "whfast", 0.3
    sim.add(m=1)
    sim.add(**PLANET)
    pebbles = rp.attach(sim, disk, inner_edge=0.85, threads=1, seed=0)
    if gap_alpha:
        pebbles.add_gaps(1, alpha=gap_alpha)
    pebbles.add_ring(n, np.linspace(1.2, 1.25, n), stokes=stokes)
    sim.integrate(100 / stokes)
    if len(pebbles.state) > n / 100:
        raise RuntimeError("the pebbles have not drifted past the planet")


def compare(what: str, n: int, stokes: float, peer: rp.Disk, disk: rp.Disk, gap_alpha: float | None = None) -> None:
    jobs = partial(drift_past, disk, n, stokes, gap_alpha), partial(drift_past, peer, n, stokes)
    ours, theirs = least_times(*jobs, repeats=3)
    report(f"St = {stokes}: {what}", ours / theirs, "≤ 2", versus(ours / n, theirs / n))


def main() -> None:
    for stokes, n in ((0.01, 300), (0.1, 1500)):
        for name, shape in (("flat", {"aspect_ratio": 0.05}), ("flared", FLARED)):
            stirred, diffusing = rp.Disk(**shape, alpha=ALPHA), rp.Disk(**shape, alpha=ALPHA, alpha_radial=ALPHA)
            compare(f"diffusion / stirring, {name}", n, stokes, stirred, diffusing)
        compare("a gap / a flared disk", 3000, stokes, rp.Disk(**FLARED), rp.Disk(**FLARED), gap_alpha=1e-3)
