"""`grow`."""

import os
from typing import Any

from .._base import _checks
from .._gas import Disk, warn_of_slips
from .._plugin._registration import give_ctrl_c_to_python
from . import _results
from ._parts import Inputs
from ._population import Population, plain
from ._running import grown_by
from ._spreading import spread

_SOLAR_RADIUS = 0.00465047


def grow(
    disk: Disk,
    effects: Any,
    *,
    mass: Any,
    a: Any,
    start: Any = 0.0,
    end: Any,
    star_mass: Any = None,
    e: Any = 0.0,
    inc: Any = 0.0,
    radius: Any = None,
    star_radius: Any = _SOLAR_RADIUS,
    times: Any = None,
    shared: bool = False,
    threads: int | None = None,
    executor: Any = None,
    workers: int | None = None,
    output: str | os.PathLike[str] | None = None,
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
    star_mass
        By default the disk's own, if it has one, or else 1.
    star_radius
        A track ends when its pericentre reaches the star, whose radius is by default the Sun's.
    times
        Asks for the whole tracks at these times as well.
    shared
        Whether the last axis runs over the embryos of one disk. They then share its pebbles and its gas, the outermost
        first. They do not feel each other's gravity: they pass through one another, and no resonance catches them.
    threads
        By default, all the cores available. Results do not depend on it.
    executor, workers
        Spread a large population over a `concurrent.futures` executor or a Dask client, or over this many local
        processes. `threads` is then for each part of it. See docs/ensembles.md.
    output
        A CSV file that gets the planets as they finish. Those that it already holds are not grown again.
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
    >>> disk = rp.Disk.accreting(rate=1e-8, accretion_alpha=1e-2, alpha=1e-4, lifetime="2 Myr")
    >>> model = rp.effects.PebbleAccretion(rp.Supply(flux="1e-4 Mearth/yr", stokes=0.03), isolation="bitsch")
    >>> rp.grow(disk, model, mass="0.01 Mearth", a=[2, 5, 100], end="3 Myr")["isolation_time"] < 3e6
    array([ True,  True, False])
    """
    if star_mass is None:
        star_mass = disk.star_mass if isinstance(disk, Disk) and disk.star_mass is not None else 1.0
    given = {"mass": mass, "a": a, "start": start, "end": end, "star_mass": star_mass, "e": e, "inc": inc}
    given |= {"star_radius": star_radius}
    if missing := [name for name, value in given.items() if value is None]:
        raise TypeError(f"{missing[0]} cannot be None")
    n_threads = _checks.threads(threads)
    given["radius"] = radius
    population = Population(disk, effects, given, times, shared=bool(shared))
    warn_of_slips(population.disk, stacklevel=2)
    population.study.warn_of_doubts(stacklevel=2)

    give_ctrl_c_to_python()
    if executor is None and workers is None and output is None:
        planets, tracks, doubts = grown_by(population, n_threads, progress=progress)
    else:
        numbers = {name: plain(name, value) for name, value in given.items() if value is not None}
        inputs = Inputs(disk, population.study.given, numbers, population.times, bool(shared))
        where = {"executor": executor, "workers": workers, "threads": threads}
        planets, tracks, doubts = spread(population, inputs, output=output, progress=progress, **where)
    _results.warn(planets, doubts, stacklevel=2)
    planets["reason"][planets["reason"] == ""] = "failed"
    planets = planets.reshape(population.shape)
    return planets if times is None else (planets, tracks.reshape(*population.shape, len(population.times)))
