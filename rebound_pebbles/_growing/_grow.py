"""`grow`."""

import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np

from .._base import _checks
from .._base._progress import progress_bar
from .._gas import Disk
from .._plugin._registration import give_ctrl_c_to_python
from . import _results
from ._population import Population

#: Embryos in one piece of work. A Custom effect's function is called for a whole piece at once, so those are larger.
_PIECE, _CUSTOM_PIECE = 256, 4096
#: In such a piece each disk keeps its own table of coagulation, of 0.7 MB.
_TABLES_AT_ONCE = 256
_SOLAR_RADIUS = 0.00465047


def pieces_of(population: Population) -> list[slice]:
    size = max(1, (_CUSTOM_PIECE if population.has_custom else _PIECE) // population.n_embryos) * population.n_embryos
    if population.has_custom and population.study.supply and population.study.supply.dust:
        size = min(size, _TABLES_AT_ONCE * population.n_embryos)
    return [slice(first, min(first + size, population.size)) for first in range(0, population.size, size)]


def _run(population: Population, threads: int) -> Iterator[tuple[slice, tuple[np.ndarray, np.ndarray]]]:
    pieces, stop = pieces_of(population), threading.Event()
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


def grow(
    disk: Disk,
    effects: Any,
    *,
    mass: Any,
    a: Any,
    start: Any = 0.0,
    end: Any,
    star_mass: Any = 1.0,
    e: Any = 0.0,
    inc: Any = 0.0,
    radius: Any = None,
    star_radius: Any = _SOLAR_RADIUS,
    times: Any = None,
    shared: bool = False,
    threads: int | None = None,
    progress: bool = False,
) -> Any:
    """Grows and migrates embryos, averaged over their orbits, with the same effects as `Pebbles.add_effects`.

    Each embryo is alone in a disk of its own, unless `shared`. Plain numbers are in au, years and solar masses;
    quantities and strings such as ``"0.01 Mearth"`` work too. All numbers broadcast as in NumPy, those of the disk, the
    effects and the supply included.

    Parameters
    ----------
    disk, effects
        A `Disk`, and one effect or a list.
    mass, a, e, inc, radius
        Each embryo at its `start`. By default its radius is that of a rock of 3 g/cm³.
    start, end
        Times on the disk's clock.
    star_mass, star_radius
        A track ends when its pericentre reaches the star, whose radius is by default the Sun's.
    times
        Asks for the whole tracks at these times as well.
    shared
        Whether the last axis runs over the embryos of one disk. They then share its pebbles and its gas, the outermost
        first. They do not feel each other's gravity: they pass through one another, and no resonance catches them.
    threads
        By default, all the cores available. Results do not depend on it.
    progress
        Show a bar, if standard error is a terminal.

    Returns
    -------
    planets
        A structured array of the broadcast shape, in au, years and solar masses. It has each planet's `mass`, `a`, `e`,
        `inc`, `radius` and masses of `rock`, `ice` and `gas` at the `time` when its track ended. The `reason` is "end",
        "dispersal", "star", "outside_disk", "unbound" or "failed". `isolation_time`, `snowline_time` and `edge_time`
        say when it first reached isolation, the inside of the snowline, and the inner edge's zone; infinite for never.
    tracks
        Only if `times` is given: the fields from `time` to `gas`, with one more axis for the times. Before its start
        and after its end, a planet keeps its first or last state.

    Examples
    --------
    >>> import rebound_pebbles as rp
    >>> disk = rp.Disk.accreting(rate=1e-8, accretion_alpha=1e-2, alpha=1e-4, lifetime="2 Myr")
    >>> model = rp.effects.PebbleAccretion(rp.Supply(flux="1e-4 Mearth/yr", stokes=0.03), isolation="bitsch")
    >>> rp.grow(disk, model, mass="0.01 Mearth", a=[2, 5, 100], end="3 Myr")["isolation_time"] < 3e6
    array([ True,  True, False])
    """
    given = {"mass": mass, "a": a, "start": start, "end": end, "star_mass": star_mass, "e": e, "inc": inc}
    given |= {"star_radius": star_radius}
    if missing := [name for name, value in given.items() if value is None]:
        raise TypeError(f"{missing[0]} cannot be None")
    n_threads = _checks.threads(threads)
    population = Population(disk, effects, given | {"radius": radius}, times, shared=bool(shared))
    population.disk.warn_if_heavy(stacklevel=2)
    population.study.warn_of_doubts(stacklevel=2)

    give_ctrl_c_to_python()
    planets, doubts = np.empty(population.size, _results.PLANET), np.empty(population.size, np.uint64)
    tracks = np.empty((population.size, len(population.times)), _results.TRACK)
    with progress_bar(population.size, "tracks", enabled=progress) as advance:
        for piece, (outcomes, snapshots) in _run(population, n_threads):
            _results.fill_planets(planets[piece], outcomes)
            _results.fill(tracks[piece], snapshots)
            doubts[piece] = outcomes["doubts"]
            advance(len(outcomes))
    _results.warn(planets, doubts, stacklevel=2)
    planets = planets.reshape(population.shape)
    return planets if times is None else (planets, tracks.reshape(*population.shape, len(population.times)))
