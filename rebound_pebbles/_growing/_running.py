"""Grows a population in this process, a piece at a time."""

import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from typing import NamedTuple

import numpy as np

from .._base._progress import progress_bar
from . import _results
from ._population import Population

#: Embryos in one piece of work. A Custom effect's function is called for a whole piece at once, so those are larger.
_PIECE, _CUSTOM_PIECE = 256, 4096
#: In such a piece each disk keeps its own table of coagulation, of 0.7 MB.
_TABLES_AT_ONCE = 256


class Grown(NamedTuple):
    """With a row for each embryo."""

    planets: np.ndarray
    tracks: np.ndarray
    doubts: np.ndarray

    @classmethod
    def empty(cls, population: Population) -> "Grown":
        tracks = np.zeros((population.size, len(population.times)), _results.TRACK)
        return cls(np.zeros(population.size, _results.PLANET), tracks, np.zeros(population.size, np.uint64))


def pieces_of(population: Population, embryos: int) -> list[slice]:
    """Whole systems, with about this many embryos in each piece."""
    size = max(1, embryos // population.n_embryos) * population.n_embryos
    return [slice(first, min(first + size, population.size)) for first in range(0, population.size, size)]


def _run(
    population: Population, threads: int, stop: threading.Event
) -> Iterator[tuple[slice, tuple[np.ndarray, np.ndarray]]]:
    size = _CUSTOM_PIECE if population.has_custom else _PIECE
    if population.has_custom and population.study.supply and population.study.supply.dust:
        size = min(size, _TABLES_AT_ONCE * population.n_embryos)
    pieces = pieces_of(population, size)
    # A user's function need not be safe in threads, and would hold Python's lock anyway.
    if threads == 1 or len(pieces) < 2 or population.has_custom:
        yield from ((piece, population.run(piece, stop)) for piece in pieces)
        return
    with ThreadPoolExecutor(threads) as pool:
        try:
            waiting = [(piece, pool.submit(population.run, piece, stop)) for piece in pieces][::-1]
            while waiting:
                piece, future = waiting.pop()
                # A signal that another thread receives does not wake this one.
                while not wait([future], timeout=0.1).done:
                    pass
                yield piece, future.result()
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)


def grown_by(
    population: Population, threads: int, *, progress: bool = False, stop: threading.Event | None = None
) -> Grown:
    """The result is unfinished if `stop` was set."""
    grown = Grown.empty(population)
    with progress_bar(population.size, "tracks", enabled=progress) as advance:
        for piece, (outcomes, snapshots) in _run(population, threads, stop or threading.Event()):
            _results.fill_planets(grown.planets[piece], outcomes)
            _results.fill(grown.tracks[piece], snapshots)
            grown.doubts[piece] = outcomes["doubts"]
            advance(len(outcomes))
    return grown
