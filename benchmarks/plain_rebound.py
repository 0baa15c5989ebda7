"""The baseline: pebbles as test particles under IAS15 or BS, with drag written in C."""

import ctypes
import functools
import os
import subprocess
import tempfile
import warnings
from pathlib import Path

import numpy as np
import rebound

from rebound_pebbles._measuring._experiment import PATIENCE, Experiment

#: Fewer waste the planet's steps. More wait longer for whichever is closest to the planet.
PEBBLES = 32


@functools.cache
def _library() -> ctypes.CDLL:
    ctypes.CDLL(rebound.clibrebound._name, ctypes.RTLD_GLOBAL)
    headers, source = Path(rebound.__file__).parents[1] / "src", Path(__file__).with_name("plain_drag.c")
    with tempfile.TemporaryDirectory() as folder:
        flags = ["-O3", "-march=native", "-fno-math-errno", "-shared", "-fPIC", f"-I{headers}"]
        subprocess.run([os.environ.get("CC", "cc"), *flags, source, "-o", f"{folder}/drag.so", "-lm"], check=True)
        return ctypes.CDLL(f"{folder}/drag.so")


def ring_states(experiment: Experiment, n: int) -> np.ndarray:
    """Rows of x, y, vx, vy about the star: `n` pebbles in steady drift on the launch radius."""
    turn, kepler = np.exp(2j * np.pi * (np.arange(n) + 0.5) / n), experiment.launch_radius**-0.5
    spin = 1 - experiment.eta / (1 + experiment.stokes**2)
    position, velocity = experiment.launch_radius * turn, kepler * (1j * spin - experiment.drift_speed) * turn
    return np.column_stack([position.real, position.imag, velocity.real, velocity.imag])


def ring_of_particles(experiment: Experiment, n: int) -> rebound.Simulation:
    sim = rebound.Simulation()
    sim.add(m=1)
    sim.add(m=experiment.q, r=experiment.radius_ratio, a=1, e=experiment.e)
    sim.N_active = 2
    for x, y, vx, vy in ring_states(experiment, n):
        sim.add(x=x, y=y, vx=vx, vy=vy)
    sim.move_to_com()
    return sim


def count_hits(experiment: Experiment, integrator: str, n: int = PEBBLES) -> int:
    library, sim = _library(), ring_of_particles(experiment, n)
    sim.integrator = integrator
    for name in ("eta", "stokes", "inner_edge"):
        ctypes.c_double.in_dll(library, name).value = getattr(experiment, name)
    hits = ctypes.c_int.in_dll(library, "hits")
    hits.value = 0
    # Not by the public setters, which would call each through Python.
    sim._additional_forces = ctypes.cast(library.drag, type(sim._additional_forces))
    sim._heartbeat = ctypes.cast(library.end_pebbles, type(sim._heartbeat))
    sim.force_is_velocity_dependent = 1
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "At least 10 predictor corrector loops")
        sim.integrate(PATIENCE * experiment.drift_time)
    return hits.value
