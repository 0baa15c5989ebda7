"""The cases of `release.py`. They use only public names, so that any version of the package can run them.

As a program, it reads a case's name from each line of its input, and answers with the CPU seconds and the efficiency.
"""

import inspect
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import rebound

import rebound_pebbles as rp

Q, ETA, STOKES, RADIUS = 3e-7, 1e-3, 0.01, 2.421e-5
PEBBLES = 20_000
HILL_RADIUS = (Q / 3) ** (1 / 3)
ASPECT = (2 * ETA / 2.75) ** 0.5
RADII = np.geomspace(0.5, 2, 100)


def measured(**changes: Any) -> float:
    if "launch" in inspect.signature(rp.measure_efficiency).parameters:
        changes["launch"] = "ring"
    inputs = {"q": Q, "eta": ETA, "stokes": STOKES, "radius_ratio": RADIUS, "n": PEBBLES, "threads": 1, "seed": 0}
    return float(rp.measure_efficiency(**inputs | changes).value)


def attached(disk: rp.Disk, n: int = PEBBLES) -> float:
    """A ring that drifts past the planet, with `attach`'s defaults and IAS15."""
    sim = rebound.Simulation()
    sim.add(m=1)
    sim.add(m=Q, r=RADIUS, a=1)
    sim.move_to_com()
    pebbles = rp.attach(sim, disk, inner_edge=1 - 4 * HILL_RADIUS, threads=1, seed=0)
    pebbles.add_ring(n, 1 + 5 * HILL_RADIUS, stokes=STOKES)
    sim.integrate(1.1 * 9 * HILL_RADIUS / (2 * ETA * STOKES))
    return float(np.sum(pebbles.events["fate"] == "accreted") / n)


#: Each case, with the least ratio of the release's time to ours that we aim for.
CASES: dict[str, tuple[Callable[[], float], float]] = {
    "circular": (measured, 1),
    "circular, by attach": (partial(attached, rp.Disk(eta=ETA)), 1),
    "eccentric, e = 0.03": (partial(measured, e=0.03), 2),
    "turbulent, alpha = 1e-4": (partial(measured, alpha=1e-4, aspect=0.033, n=PEBBLES // 4), 3),
    "flared disk": (partial(attached, rp.Disk(aspect_ratio=ASPECT, flaring=0.25)), 2),
    "tabulated disk": (partial(attached, rp.Disk.from_table(RADII, 1e-4 / RADII, ASPECT * RADII**0.25)), 3),
}

if __name__ == "__main__":
    for line in sys.stdin:
        start = time.process_time()
        efficiency = CASES[line.strip()][0]()
        print(time.process_time() - start, efficiency, flush=True)
