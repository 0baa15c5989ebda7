"""CPU time per pebble on one thread, against plain REBOUND and heyoka."""

import time
from collections.abc import Callable
from functools import partial

import rebound_pebbles as rp
from rebound_pebbles._measuring._experiment import Experiment

from . import heyoka_batch, plain_rebound
from .timing import DEFAULT_RUN, cost_of_a_pebble, report, versus

CIRCULAR, ECCENTRIC = Experiment(**DEFAULT_RUN), Experiment(**DEFAULT_RUN, e=0.03)


def cost_and_hits(count_hits: Callable[[], int], n: int) -> tuple[float, str]:
    start = time.process_time()
    hits = count_hits()
    return (time.process_time() - start) / n, f"{hits} of {n} hit"


def adopted(n: int, watched: bool) -> tuple[float, str]:
    sim = plain_rebound.ring_of_particles(CIRCULAR, n)
    if watched:
        sim.exit_max_distance = 10  # REBOUND then looks at every particle after every step

    def count_hits() -> int:
        pebbles = rp.attach(sim, rp.Disk(eta=CIRCULAR.eta), inner_edge=CIRCULAR.inner_edge, threads=1)
        pebbles.adopt(range(2, sim.N), stokes=CIRCULAR.stokes)
        CIRCULAR.finish(pebbles)
        return pebbles.efficiency(1).hits

    return cost_and_hits(count_hits, n)


def fastest_plain_rebound(experiment: Experiment, ours: float) -> float:
    """Reports each integrator that can follow drag through an encounter, and returns the least cost of a pebble."""
    costs = []
    for integrator in "bs", "ias15":
        cost, hits = cost_and_hits(partial(plain_rebound.count_hits, experiment, integrator), plain_rebound.PEBBLES)
        label = f"e = {experiment.e:g}: plain REBOUND, {integrator.upper()} / ours"
        report(label, cost / ours, "≥ 3,000", f"{versus(cost, ours)}; {hits}")
        costs.append(cost)
    return min(costs)


def main() -> None:
    integrator = heyoka_batch.compile_integrator(CIRCULAR)
    heyoka, hits = cost_and_hits(lambda: heyoka_batch.count_hits(integrator, CIRCULAR, 400), 400)
    circular = cost_of_a_pebble()
    report("e = 0: heyoka / ours", heyoka / circular, "≥ 150", f"{versus(heyoka, circular)}; {hits}")

    plain = fastest_plain_rebound(CIRCULAR, circular)

    for watched, label in (
        (False, "e = 0: plain REBOUND / 2,000 adopted"),
        (True, "  the same, watched at every step"),
    ):
        cost, hits = adopted(2000, watched)
        report(label, plain / cost, "≥ 30", f"{versus(plain, cost)}; {hits}")

    cost = cost_of_a_pebble(alpha=1e-4, aspect=0.033)
    report("laminar plain REBOUND / ours at α = 1e-4", plain / cost, "≥ 100", versus(plain, cost))

    fastest_plain_rebound(ECCENTRIC, cost_of_a_pebble(e=ECCENTRIC.e))
