"""From C's records to the tables that `grow` returns, and its warnings."""

import warnings

import numpy as np

from .._model._descriptors import descriptors
from .._native import _library

REASONS = _library.enumeration("track_status")
_STATE = ("time", "mass", "a", "e", "inc", "radius", "rock", "ice", "gas")
_EVENTS = ("isolation_time", "snowline_time", "edge_time")
TRACK = np.dtype([(name, float) for name in _STATE])
PLANET = np.dtype([*((name, float) for name in (*_STATE, *_EVENTS)), ("reason", f"U{max(map(len, REASONS))}")])
_TROUBLES = {
    "failed": "could not be followed: its rates were not finite or changed too abruptly, or its mass ran away or out",
    "outside_disk": "is outside the radii of the disk's table, where its track ends",
}


def fill(table: np.ndarray, records: np.ndarray, prefix: str = "") -> None:
    """`records` are of struct rp_snapshot, or hold one whose fields start with `prefix`."""
    for name in _STATE:
        if name != "rock":
            table[name] = records[prefix + name]
    table["rock"] = np.maximum(table["mass"] - table["ice"] - table["gas"], 0)


def fill_planets(planets: np.ndarray, outcomes: np.ndarray) -> None:
    fill(planets, outcomes, "state.")
    for name in _EVENTS:
        planets[name] = outcomes[name]
    planets["reason"] = np.array(REASONS)[outcomes["status"]]


def doubt_texts() -> list[str]:
    """What each bit of an embryo's doubts means."""
    return [text for descriptor in descriptors().values() for text in descriptor.doubts]


def warn(planets: np.ndarray, doubts: np.ndarray, stacklevel: int) -> None:
    """One warning for each kind of trouble. The arrays are flat."""
    texts = doubt_texts()
    seen = int(np.bitwise_or.reduce(doubts, initial=0))
    troubles = {text: doubts & np.uint64(1 << bit) != 0 for bit, text in enumerate(texts) if seen >> bit & 1}
    troubles |= {f'{text} (reason "{reason}")': planets["reason"] == reason for reason, text in _TROUBLES.items()}
    for text, which in troubles.items():
        if count := int(which.sum()):
            others = f". The same goes for {count - 1} more of the {len(planets)}" if count > 1 else ""
            warnings.warn(f"embryo {which.argmax()} {text}{others}", RuntimeWarning, stacklevel=stacklevel + 1)
