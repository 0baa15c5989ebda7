"""CPU time per pebble on one thread, against plain REBOUND and heyoka."""

import time
from collections.abc import Callable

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


def main() -> None:
    integrator = heyoka_batch.compile_integrator(CIRCULAR)
    heyoka, hits = cost_and_hits(lambda: heyoka_batch.count_hits(integrator, CIRCULAR, 400), 400)
    circular = cost_of_a_pebble()
    report("e = 0: heyoka / ours", heyoka / circular, "≥ 150", f"{versus(heyoka, circular)}; {hits}")

    plain, hits = cost_and_hits(lambda: plain_rebound.count_hits(CIRCULAR), plain_rebound.PEBBLES)
    report("e = 0: plain REBOUND / ours", plain / circular, "≥ 50,000", f"{versus(plain, circular)}; {hits}")

    for watched, label in (
        (False, "e = 0: plain REBOUND / 2,000 adopted"),
        (True, "  the same, watched at every step"),
    ):
        cost, hits = adopted(2000, watched)
        report(label, plain / cost, "≥ 300", f"{versus(plain, cost)}; {hits}")

    cost = cost_of_a_pebble(alpha=1e-4, aspect=0.033)
    report("laminar plain REBOUND / ours at α = 1e-4", plain / cost, "≥ 1,000", versus(plain, cost))

    plain, hits = cost_and_hits(lambda: plain_rebound.count_hits(ECCENTRIC), plain_rebound.PEBBLES)
    cost = cost_of_a_pebble(e=ECCENTRIC.e)
    report("e = 0.03: plain REBOUND / ours", plain / cost, "≥ 30,000", f"{versus(plain, cost)}; {hits}")
