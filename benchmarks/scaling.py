"""Time and peak memory against the number of pebbles, each in a fresh process."""

import multiprocessing
import re
import time
from pathlib import Path

import numpy as np

from rebound_pebbles._measuring._experiment import Experiment

from .timing import DEFAULT_RUN


def memory(field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def one_simulation(n: int) -> tuple[float, int]:
    """CPU seconds and peak bytes, with the events read."""
    experiment = Experiment(**DEFAULT_RUN)
    for size in (10, n):  # the first loads the libraries and fills the path window
        phase, anomaly = np.arange(size) / size, np.zeros(size)
        start, before = time.process_time(), memory("VmRSS")
        pebbles = experiment.start(phase, anomaly, pericentre=0, seed=0, threads=1)
        experiment.finish(pebbles)
        assert len(pebbles.events) == size
    return time.process_time() - start, memory("VmHWM") - before


def main() -> None:
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for n in (10**3, 10**4, 10**5, 10**6):
            cost, size = pool.apply(one_simulation, [n])
            print(f"  {n:>9,} pebbles: {cost / n * 1e6:5.1f} µs and {size / n:4.0f} bytes each (target ≤ 300)")
