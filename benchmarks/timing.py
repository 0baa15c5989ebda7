"""What the benchmarks share: the default run, a stopwatch and a line of output."""

import time
from collections.abc import Callable
from typing import Any

import rebound_pebbles as rp

DEFAULT_RUN = {"q": 3e-7, "eta": 1e-3, "stokes": 0.01, "radius_ratio": 2.421e-5}
PEBBLES = 20_000


def seconds(work: Callable[[], object], clock: Callable[[], float] = time.process_time) -> float:
    start = clock()
    work()
    return clock() - start


def least_times(
    *jobs: Callable[[], object], repeats: int = 7, clock: Callable[[], float] = time.process_time
) -> list[float]:
    """Each job's shortest time. They take turns, so that a busy spell slows them alike."""
    rounds = [[seconds(job, clock) for job in jobs] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def measure(n: int = PEBBLES, threads: int = 1, **changes: Any) -> None:
    rp.measure_efficiency(**DEFAULT_RUN | changes, n=n, threads=threads, seed=0)


def cost_of_a_pebble(n: int = PEBBLES, repeats: int = 3, **changes: Any) -> float:
    """The CPU seconds of a whole measurement on one thread, set-up included, over its pebbles."""
    return least_times(lambda: measure(n, **changes), repeats=repeats)[0] / n


def report(what: str, ratio: float, target: str, detail: str = "") -> None:
    shown = f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:.3g}"
    print(f"  {what:<44}{shown:>9}   target {target:<11} {detail}", flush=True)


def versus(theirs: float, ours: float) -> str:
    return f"{theirs * 1e6:,.1f} and {ours * 1e6:,.1f} µs"
