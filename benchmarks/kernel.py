"""The kernel against itself: methods, vector lanes, threads and the number of planets."""

import os
import time
from unittest import mock

import numpy as np
import rebound

import rebound_pebbles as rp
from rebound_pebbles._measuring._experiment import Experiment

from .timing import DEFAULT_RUN, PEBBLES, cost_of_a_pebble, report, seconds, versus

#: Equal planets, with period ratios of about 1.6. The pebbles drift past the one at a = 1.
EIGHT_ORBITS = 1.37 ** np.array([0, 1, -1, 2, -2, 3, -3, 4])
UNIFORM = rp.Disk(eta=DEFAULT_RUN["eta"])


def run_ring(orbits: np.ndarray, threads: int, e: float = 0, disk: rp.Disk = UNIFORM) -> rp.Pebbles:
    experiment, sim = Experiment(**DEFAULT_RUN, e=e), rebound.Simulation()
    sim.add(m=1)
    for i, a in enumerate(orbits):
        sim.add(m=experiment.q, r=experiment.radius_ratio, a=a, e=e, f=2.4 * i)
    sim.move_to_com()
    pebbles = rp.attach(sim, disk, inner_edge=experiment.inner_edge, threads=threads)
    pebbles.add_ring(PEBBLES, experiment.launch_radius, stokes=experiment.stokes)
    sim.integrate(1.1 * experiment.drift_time)
    return pebbles


def methods() -> None:
    for stokes, n, target in ((0.01, 400, "≥ 40"), (0.001, 16, "≥ 200")):
        direct, hybrid = cost_of_a_pebble(n, 1, stokes=stokes, method="direct"), cost_of_a_pebble(stokes=stokes)
        report(f"St = {stokes}: direct / hybrid", direct / hybrid, target, versus(direct, hybrid))


def lanes() -> None:
    for e in (0, 0.03):
        vector = cost_of_a_pebble(e=e)
        with mock.patch.dict(os.environ, REBOUND_PEBBLES_KERNEL="scalar"):
            scalar = cost_of_a_pebble(e=e)
        report(f"e = {e}: scalar / vector", scalar / vector, "≥ 3", versus(scalar, vector))


def threads() -> None:
    for e in (0, 0.03):
        one, two = (
            seconds(lambda n=n, e=e: rp.measure_efficiency(**DEFAULT_RUN, e=e, n=PEBBLES, threads=n), 5, time.monotonic)
            for n in (1, 2)
        )
        same = len({run_ring(EIGHT_ORBITS[:1], n, e).events.tobytes() for n in (1, 2)}) == 1
        report(f"e = {e}: one thread / two", one / two, "≥ 1.7", f"wall time; events {'equal' if same else 'DIFFER'}")


def planets() -> None:
    one, eight = (seconds(lambda n=n: run_ring(EIGHT_ORBITS[:n], 1)) / PEBBLES for n in (1, 8))
    report("eight planets / one, over the same time", eight / one, "≤ 3", versus(eight, one))


def disks() -> None:
    radii, aspect = np.geomspace(0.5, 2, 100), (2 * DEFAULT_RUN["eta"] / 2.75) ** 0.5
    others = {
        "flared": rp.Disk(aspect_ratio=aspect, flaring=0.25),
        "tabulated": rp.Disk.from_table(radii, 1 / radii, aspect * radii**0.25),
    }
    uniform = seconds(lambda: run_ring(EIGHT_ORBITS[:1], 1))
    for name, disk in others.items():
        cost = seconds(lambda disk=disk: run_ring(EIGHT_ORBITS[:1], 1, disk=disk))
        report(f"{name} disk / uniform", cost / uniform, "none")


def steps() -> None:
    for e in (0, 0.03):
        count = run_ring(EIGHT_ORBITS[:1], 1, e)._engine.numbers["steps"] / PEBBLES
        cost = seconds(lambda e=e: run_ring(EIGHT_ORBITS[:1], 1, e)) / PEBBLES
        print(f"  e = {e}: {count:.0f} steps a pebble, {cost / count * 1e9:.0f} ns a step")


def main() -> None:
    for part in (methods, lanes, threads, planets, disks, steps):
        part()
