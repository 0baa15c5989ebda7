"""The kernel against that of the last release, which is built from git's history into build/."""

import os
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np

import rebound_pebbles as rp
from rebound_pebbles._measuring._experiment import Experiment

from . import release_cases
from .timing import DEFAULT_RUN, least_times, report

RELEASE = "fca9658"
REPEATS = 7
ROOT = Path(__file__).parents[1]


def build_release() -> Path:
    folder = ROOT / "build" / f"release-{RELEASE}"
    if not any(folder.glob("rebound_pebbles/*.so")):
        archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, stdout=subprocess.PIPE, check=False)
        if archive.returncode:
            sys.exit(f"This benchmark needs a git clone that has the commit {RELEASE}.")
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run(["tar", "-x"], cwd=folder, input=archive.stdout, check=True)
        subprocess.run([sys.executable, "setup.py", "-q", "build_ext", "--inplace"], cwd=folder, check=True)
    return folder


def start(package_parent: Path) -> subprocess.Popen[str]:
    """A process that runs the cases with the package in that folder."""
    return subprocess.Popen(
        [sys.executable, release_cases.__file__],
        env=os.environ | {"PYTHONPATH": str(package_parent), "OPENBLAS_NUM_THREADS": "1"},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def ask(process: subprocess.Popen[str], case: str) -> tuple[float, float]:
    assert process.stdin and process.stdout
    print(case, file=process.stdin, flush=True)
    seconds, efficiency = map(float, process.stdout.readline().split())
    return seconds, efficiency


def versions() -> None:
    """The two take turns, so that a busy spell slows them alike."""
    with start(build_release()) as released, start(Path(rp.__file__).parents[1]) as ours:
        for case, (_, target) in release_cases.CASES.items():
            rounds = [(ask(released, case), ask(ours, case)) for _ in range(REPEATS)]
            (before, caught_before), (now, caught_now) = map(min, zip(*rounds, strict=True))
            detail = f"{before:.3f} and {now:.3f} s; efficiencies {caught_before:.5f} and {caught_now:.5f}"
            report(f"{case}: release / ours", before / now, f"≥ {target}", detail)


def threads(n: int = 200_000) -> None:
    experiment = Experiment(**DEFAULT_RUN, e=0.03, launch="ring")
    phase, anomaly = np.random.default_rng(0).random((2, n))
    runs = []

    def run(count: int) -> None:
        pebbles = experiment.start(phase, anomaly, pericentre=0, seed=0, threads=count)
        experiment.finish(pebbles)
        runs.append(pebbles)

    one, two = least_times(partial(run, 1), partial(run, 2), clock=time.monotonic)
    events = {pebbles.events.tobytes() for pebbles in runs}
    detail = f"{one:.2f} and {two:.2f} s of wall time; events {'equal' if len(events) == 1 else 'DIFFER'}"
    report(f"{n:,} pebbles: one thread / two", one / two, "≥ 1.8", detail)


def main() -> None:
    versions()
    threads()
