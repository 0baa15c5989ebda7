"""Simulations that many tests start from."""

import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import rebound

import rebound_pebbles as rp

AXES = ("x", "y", "z", "vx", "vy", "vz")
MAIN_INTEGRATORS = ("ias15", "whfast", "mercurius", "trace")
INTEGRATORS = (*MAIN_INTEGRATORS, "saba", "bs", "leapfrog", "eos")
DEFAULT_RUN = {"q": 3.0035e-7, "eta": 1e-3, "stokes": 0.01, "radius_ratio": 2.421e-5}


def system(*planets, integrator="ias15", dt=0.1, units=None):
    """A star of unit mass and these planets, with elements relative to the star."""
    sim = rebound.Simulation()
    if units:
        sim.units = units
    sim.integrator = integrator
    sim.dt = dt
    sim.add(m=1)
    for planet in planets:
        sim.add(**planet, primary=sim.particles[0])
    sim.move_to_com()
    return sim


def quick_run(n=200, *, integrator="ias15", dt=0.1, method="hybrid", **options):
    """A planet that catches about a seventh of a ring by t = 400."""
    sim = system({"m": 3e-5, "a": 1, "e": 0.02, "r": 1e-4, "name": "planet"}, integrator=integrator, dt=dt)
    pebbles = rp.attach(sim, rp.Disk(eta=4e-3), inner_edge=0.88, **options)
    pebbles.add_ring(n, 1.13, stokes=0.09, method=method)
    return pebbles


def columns(table, names=AXES):
    return np.column_stack([table[name] for name in names])


def about_star(sim, index):
    return np.array([getattr(sim.particles[index], axis) - getattr(sim.particles[0], axis) for axis in AXES])


def orbit(sim, body=1):
    return sim.particles[body].orbit(primary=sim.particles[0])


def add_test_particles(sim, states):
    """Adds massless particles at these states about the star, and returns their indices."""
    first, star = sim.N, [getattr(sim.particles[0], axis) for axis in AXES]
    for state in states:
        sim.add(**dict(zip(AXES, np.add(state, star), strict=True)))
    return range(first, sim.N)


def launch(pebbles, states, method, **grain):
    """Pebbles at these states: in the swarm, or for "adopted" and "ias15" as REBOUND's particles."""
    states = np.atleast_2d(states)
    if method in ("hybrid", "direct"):
        return pebbles.add(states[:, :3], states[:, 3:], method=method, **grain)
    particles = add_test_particles(pebbles.sim, states)
    return pebbles.adopt(particles, method="hybrid" if method == "adopted" else method, **grain)


def python_command(script, *arguments):
    """The command that runs `script` in a new process, which can import this module."""
    preamble = f"import sys; sys.path.append({str(Path(__file__).parent)!r})\n"
    return [sys.executable, "-c", preamble + textwrap.dedent(script), *map(str, arguments)]


def run_python(script, *arguments, timeout=300):
    """What `script` prints. It must not crash."""
    done = subprocess.run(python_command(script, *arguments), capture_output=True, text=True, timeout=timeout)
    assert done.returncode == 0, done.stderr
    return done.stdout
