"""At e = 0.1 encounters are so brief that two-body cross-sections give the efficiency, with no orbits at all."""

import numpy as np
import pytest
from builders import DEFAULT_RUN
from scipy.integrate import solve_ivp

import rebound_pebbles as rp

Q, ETA, STOKES, RADIUS = (DEFAULT_RUN[name] for name in ("q", "eta", "stokes", "radius_ratio"))


def widest_hit(speed, stopping_time):
    """The largest impact parameter that hits, in a uniform wind."""

    def rates(_, state):
        x, y, vx, vy = state
        pull = Q / np.hypot(x, y) ** 3
        return vx, vy, -pull * x - vx / stopping_time, -pull * y - (vy + speed) / stopping_time

    def surface(_, state):
        return np.hypot(*state[:2]) - RADIUS

    def gone(_, state):
        return state[1] + 3e-3

    surface.terminal = gone.terminal = True
    hit, miss = RADIUS, 6e-4
    for _ in range(11):
        middle = np.sqrt(hit * miss)
        start = middle, 0.02, 0, -speed
        path = solve_ivp(rates, (0, 10), start, "DOP853", events=[surface, gone], rtol=1e-8, atol=1e-13)
        hit, miss = (middle, miss) if path.t_events[0].size else (hit, middle)
    return np.sqrt(hit * miss)


@pytest.mark.slow
def test_the_efficiency_follows_from_two_body_cross_sections():
    e = 0.1
    eccentric_anomaly = (np.arange(10) + 0.5) * np.pi / 10
    r = 1 - e * np.cos(eccentric_anomaly)
    speed = np.hypot(e * np.sin(eccentric_anomaly) / r, np.sqrt(1 - e**2) / r - (1 - ETA) / np.sqrt(r))
    swept = 2 * speed * np.vectorize(widest_hit)(speed, STOKES * r**1.5)
    rate = np.average(swept / (2 * np.pi * np.sqrt(r) * 2 * ETA * STOKES), weights=r)
    measured = rp.measure_efficiency(**DEFAULT_RUN, e=e, n=12_000, seed=0)
    print(f"cross-sections {-np.expm1(-rate):.4f}, trajectories {measured}")
    assert measured.value == pytest.approx(-np.expm1(-rate), abs=3 * measured.error)
