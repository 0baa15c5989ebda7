"""The fastest peer found: heyoka's vectorized Taylor integrator on the full equation, for a circular orbit.

It is given every advantage: the frame in which the planet stands still, a tolerance no tighter than that
of the reference efficiencies, lanes refilled as their pebbles end, and its compile time left out.
"""

import heyoka as hy
import numpy as np

from rebound_pebbles._measuring._experiment import Experiment

from .plain_rebound import ring_states

TOLERANCE = 1e-9


def compile_integrator(experiment: Experiment) -> object:
    x, y, vx, vy = hy.make_vars("x", "y", "vx", "vy")
    q, spin = experiment.q, (1 + experiment.q) ** 0.5
    star2, planet2 = x**2 + y**2, (x - 1) ** 2 + y**2
    omega = star2**-0.75
    field, tide = spin**2 - omega**2, q * planet2**-1.5
    gas, rate = (1 - experiment.eta) * omega - spin, omega / experiment.stokes
    system = [
        (x, vx),
        (y, vy),
        (vx, field * x - tide * (x - 1) - q + 2 * spin * vy - rate * (gas * y + vx)),
        (vy, field * y - tide * y - 2 * spin * vx + rate * (gas * x - vy)),
    ]
    endings = [planet2 - experiment.radius_ratio**2, star2 - experiment.inner_edge**2]
    events = [hy.t_event_batch(ending, direction=hy.event_direction.negative) for ending in endings]
    start = np.ones((4, hy.recommended_simd_size()))
    return hy.taylor_adaptive_batch(system, start, tol=TOLERANCE, t_events=events, fast_math=True)


def count_hits(integrator: object, experiment: Experiment, n: int) -> int:
    states = ring_states(experiment, n)
    states[:, 2:] -= (1 + experiment.q) ** 0.5 * np.column_stack([-states[:, 1], states[:, 0]])
    waiting, lanes, hits = list(states), integrator.batch_size, 0
    busy = np.zeros(lanes, bool)
    while waiting or busy.any():
        for lane in np.flatnonzero(~busy)[: len(waiting)]:
            integrator.state[:, lane], busy[lane] = waiting.pop(), True
        integrator.reset_cooldowns()
        integrator.propagate_for(busy * 100 * experiment.drift_time)
        for lane, (outcome, *_) in enumerate(integrator.propagate_res):
            # A terminal event's outcome is -1 less its index.
            if busy[lane] and int(outcome) in (-1, -2):
                hits, busy[lane] = hits + (int(outcome) == -1), False
    return hits
