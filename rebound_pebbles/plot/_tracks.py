"""Pebbles' paths in a body's rotating frame, for `plot.trajectories`."""

import math
from typing import NamedTuple

import numpy as np

from .._base import _checks
from .._plugin._attachment import Body
from .._plugin._pebbles import Pebbles

#: A sample's id, number and position, and our sorted copies of them.
_BYTES_A_POINT = 100


class Track(NamedTuple):
    """`fate` is "caught", "other", "missed" or "alive". Each pass through the picture is an array of (x, y)."""

    fate: str
    passes: list[np.ndarray]


def _place(run: Pebbles, serial: int) -> complex | None:
    """The body's position in the midplane relative to the star, or None if it is gone."""
    bodies = run._look().records("bodies")
    index = int(bodies["index"][bodies["serial"] == serial][0])
    if index < 0:
        return None
    body, star = run.sim.particles[index], run.sim.particles[0]
    return complex(body.x - star.x, body.y - star.y)


def follow(pebbles: Pebbles, body: Body, duration: float, samples: int, reach: float) -> list[Track]:
    """Integrates a copy. Lengths are in Hill radii, and only what comes within `reach` is kept."""
    pebbles._body_record(body)  # refuses a massless one
    particle, star = pebbles.sim.particles[pebbles._index("body", body)], pebbles.sim.particles[0]
    hill = math.dist(particle.xyz, star.xyz) * (particle.m / (3 * star.m)) ** (1 / 3)
    if not hill > 0:
        raise ValueError(f"body {body!r} has no mass, so it has no Hill radius")
    serial, run = pebbles.body_id(body), pebbles.copy()
    run._engine.numbers["keep_events"] = True

    # A margin keeps the points that carry a path across the picture's edge.
    rows, kept = [np.empty((0, 4))], 0
    for sample, time in enumerate(run.sim.t + np.linspace(0, duration, samples)):
        run.sim.integrate(time)
        if (place := _place(run, serial)) is None:
            break
        state = run.state
        position = state["x"] + 1j * state["y"]
        x, y = (np.abs(position) - abs(place)) / hill, np.angle(position / place) * abs(place) / hill
        near = np.maximum(np.abs(x), np.abs(y)) < 2 * reach
        rows.append(np.column_stack([state["id"], np.full(len(x), sample), x, y])[near])
        kept += len(rows[-1])
        _checks.memory(f"drawing {kept} points", _BYTES_A_POINT * kept)

    points = np.concatenate(rows)
    points = points[np.argsort(points[:, 0], kind="stable")]
    events = {int(event["id"]): event for event in run.events}
    tracks = []
    for own in np.split(points, np.flatnonzero(np.diff(points[:, 0])) + 1) if len(points) else []:
        event = events.get(int(own[0, 0]))
        fate = "alive" if event is None else {serial: "caught", -1: "missed"}.get(int(event["body"]), "other")
        # A path breaks where it left the picture, or passed behind the star.
        breaks = (np.diff(own[:, 1]) > 1) | (np.abs(np.diff(own[:, 3])) > 2 * reach)
        passes = np.split(own[:, 2:], np.flatnonzero(breaks) + 1)
        if fate == "caught" and np.hypot(*own[-1, 2:]) < 1:
            passes[-1] = np.vstack([passes[-1], (0, 0)])
        tracks.append(Track(fate, passes))
    return tracks
