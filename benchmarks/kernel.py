"""The kernel against itself: methods, vector lanes, threads and the number of planets."""

import os
import time
from functools import partial
from unittest import mock

import numpy as np
import rebound

import rebound_pebbles as rp
from rebound_pebbles._measuring._experiment import Experiment
from rebound_pebbles._native import _library

from .timing import DEFAULT_RUN, PEBBLES, cost_of_a_pebble, least_times, measure, report, versus

#: Equal planets, with period ratios of about 1.6. The pebbles drift past the one at a = 1.
EIGHT_ORBITS = 1.37 ** np.array([0, 1, -1, 2, -2, 3, -3, 4])
DRIFTS = 1.1
UNIFORM = rp.Disk(eta=DEFAULT_RUN["eta"])


def bare_planets(orbits: np.ndarray, experiment: Experiment) -> rebound.Simulation:
    sim = rebound.Simulation()
    sim.add(m=1)
    for i, a in enumerate(orbits):
        sim.add(m=experiment.q, r=experiment.radius_ratio, a=a, e=experiment.e, f=2.4 * i)
    sim.move_to_com()
    return sim


def run_ring(orbits: np.ndarray, threads: int, e: float = 0, disk: rp.Disk = UNIFORM, n: int = PEBBLES) -> rp.Pebbles:
    experiment = Experiment(**DEFAULT_RUN, e=e)
    sim = bare_planets(orbits, experiment)
    pebbles = rp.attach(sim, disk, inner_edge=experiment.inner_edge, threads=threads)
    pebbles.add_ring(n, experiment.launch_radius, stokes=experiment.stokes)
    sim.integrate(DRIFTS * experiment.drift_time)
    return pebbles


def methods() -> None:
    for stokes, n, target in ((0.01, 400, "≥ 40"), (0.001, 16, "≥ 200")):
        direct, hybrid = cost_of_a_pebble(n, 1, stokes=stokes, method="direct"), cost_of_a_pebble(stokes=stokes)
        report(f"St = {stokes}: direct / hybrid", direct / hybrid, target, versus(direct, hybrid))


def measure_with(kernel: str, e: float) -> None:
    with mock.patch.dict(os.environ, REBOUND_PEBBLES_KERNEL=kernel):
        measure(e=e)


def lanes() -> None:
    for e in (0, 0.03):
        *vectors, scalar = least_times(*(partial(measure_with, name, e) for name in _library.targets()), repeats=3)
        for name, vector in zip(_library.targets(), vectors, strict=False):
            target = "none" if name == "baseline" else "≥ 3"
            report(f"e = {e}: scalar / {name}", scalar / vector, target, versus(scalar / PEBBLES, vector / PEBBLES))


def threads() -> None:
    for e in (0, 0.03):
        one, two = least_times(partial(measure, e=e), partial(measure, e=e, threads=2), clock=time.monotonic)
        same = len({run_ring(EIGHT_ORBITS[:1], n, e).events.tobytes() for n in (1, 2)}) == 1
        report(f"e = {e}: one thread / two", one / two, "≥ 1.7", f"wall time; events {'equal' if same else 'DIFFER'}")


def planets() -> None:
    """IAS15 works on the planets whatever the number of pebbles, and far longer on eight."""
    experiment = Experiment(**DEFAULT_RUN)

    def bare(orbits: np.ndarray) -> None:
        bare_planets(orbits, experiment).integrate(DRIFTS * experiment.drift_time)

    for n in (PEBBLES, 20 * PEBBLES):
        jobs = [partial(job, EIGHT_ORBITS[:k]) for job in (partial(run_ring, threads=1, n=n), bare) for k in (1, 8)]
        one, eight, bare_one, bare_eight = np.array(least_times(*jobs, repeats=3)) / n
        report(f"eight planets / one, {n:,} pebbles", eight / one, "≤ 3", versus(eight, one))
        one, eight = one - bare_one, eight - bare_eight
        report("  the same, less the bare planets' time", eight / one, "≤ 3", versus(eight, one))


def disks() -> None:
    radii, aspect = np.geomspace(0.5, 2, 100), (2 * DEFAULT_RUN["eta"] / 2.75) ** 0.5
    others = {
        "flared": rp.Disk(aspect_ratio=aspect, flaring=0.25),
        "tabulated": rp.Disk.from_table(radii, 1e-4 / radii, aspect * radii**0.25),
    }
    jobs = (partial(run_ring, EIGHT_ORBITS[:1], 1, disk=disk) for disk in (UNIFORM, *others.values()))
    uniform, *costs = least_times(*jobs, repeats=3)
    for name, cost in zip(others, costs, strict=True):
        report(f"{name} disk / uniform", cost / uniform, "none")


def count_steps(experiment: Experiment) -> int:
    phase, anomaly = np.random.default_rng(0).random((2, PEBBLES))
    pebbles = experiment.start(phase, anomaly, pericentre=0, seed=0, threads=1)
    experiment.finish(pebbles)
    return int(pebbles._engine.numbers["steps"])


def steps() -> None:
    for e in (0, 0.03):
        run = partial(count_steps, Experiment(**DEFAULT_RUN, e=e))
        count, cost = run() / PEBBLES, least_times(run)[0] / PEBBLES
        print(f"  e = {e}: {count:.0f} steps a pebble, {cost / count * 1e9:.0f} ns a step")


def main() -> None:
    for part in (methods, lanes, threads, planets, disks, steps):
        part()
