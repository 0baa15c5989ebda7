"""A run's bodies with their histories, for pictures of all of them."""

from typing import NamedTuple

import numpy as np

from .._plugin._pebbles import Pebbles
from . import _style

_FIELDS = ("time", "mass", "a", "e")


class Life(NamedTuple):
    """One body. `rows` is its history up to now, with NaN for `a` while it is unbound and for a mass of 0.

    The heaviest few bodies that have merged into no other are `named`. Those that went into them share their colour.
    """

    planet: np.void
    rows: np.ndarray
    name: str
    color: str
    named: bool


def _final_heirs(planets: np.ndarray) -> dict[int, int]:
    heirs = dict(zip(planets["id"].tolist(), planets["merged_into"].tolist(), strict=True))
    final = {}
    for body in heirs:
        last = body
        for _ in heirs:
            if heirs.get(last, -1) < 0:
                break
            last = heirs[last]
        final[body] = last
    return final


def lives_of(pebbles: Pebbles) -> list[Life]:
    """Those that have a history, in order of id."""
    history, planets = pebbles.history(), pebbles.planets
    history = history[np.argsort(history["id"], kind="stable")]
    ids, starts = np.unique(history["id"], return_index=True)
    heirs, planets = _final_heirs(planets), planets[np.isin(planets["id"], ids)]
    unmerged = planets[planets["merged_into"] < 0]
    heaviest = unmerged[np.argsort(-unmerged["mass"], kind="stable")[: len(_style.COLORS)]]
    if len(unmerged) > len(heaviest):  # a planetesimal needs no name for having been listed first
        heaviest = heaviest[heaviest["mass"] > np.median(unmerged["mass"])]
    colors = {body: _style.nth_color(n) for n, body in enumerate(sorted(heaviest["id"].tolist()))}

    lives = []
    for planet, own in zip(planets, np.split(history, starts[1:]), strict=True):
        rows = own[list(_FIELDS)].astype([(name, float) for name in _FIELDS])
        if planet["present"] and rows["time"][-1] != pebbles.sim.t:
            rows = np.append(rows, np.array((pebbles.sim.t, *(planet[name] for name in _FIELDS[1:])), rows.dtype))
        elif np.isfinite(planet["merger_time"]):
            rows = np.append(rows, rows[-1])
            rows["time"][-1] = planet["merger_time"]
        for name in ("a", "mass"):
            rows[name][rows[name] <= 0] = np.nan
        body = int(planet["id"])
        name = str(planet["name"]) or f"body {body}"
        lives.append(Life(planet, rows, name, colors.get(heirs[body], _style.GREY), body in colors))
    return lives


def opacity_for(count: int, solid_up_to: int) -> float:
    """So that many lines or points show where they are dense."""
    return float(np.clip(np.sqrt(solid_up_to / max(count, 1)), 0.05, 1))


def usual_distances(lives: list[Life]) -> np.ndarray:
    """The semi-major axes that a picture must show. That of a body on its way out of the system runs away."""
    rows = np.concatenate([life.rows for life in lives])
    first = np.array([life.rows["a"][0] for life in lives])
    distances = np.append(rows["a"][rows["e"] < 0.9], first)
    return distances[np.isfinite(distances)]
