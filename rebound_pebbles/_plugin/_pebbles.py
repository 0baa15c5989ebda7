"""`Pebbles`, the plugin's one object, and the ways to get one."""

import contextlib
import math
import os
import warnings
from pathlib import Path
from typing import Any

from .._base import _checks, _units
from .._base._files import write_atomically
from .._gas import CompiledDisk, Disk, warn_of_companion, warn_of_slips
from .._model._custom import missing_message
from .._native._host import unit_codes
from . import _attached, _checkpoint, _citations, _registration
from ._adding import Adding
from ._engine import Engine
from ._gaps import Gaps
from ._planets import Planets
from ._reading import Reading


class Pebbles(Adding, Gaps, Planets, Reading):
    """The pebbles and the disk of one simulation. Get one from `attach` or `load`.

    The simulation keeps the physics alive, whether or not this object is kept. Use it from one thread at a
    time; different simulations may run in different threads.

    Examples
    --------
    >>> sim = rebound.Simulation()
    >>> sim.add(m=1)
    >>> sim.add(m=3e-6, a=1, name="b")
    >>> pebbles = rp.attach(sim, rp.Disk(eta=1e-3), inner_edge=0.9)
    >>> ids = pebbles.add_ring(200, 1.1, stokes=0.1)
    >>> sim.integrate(2000)
    >>> print(f"{pebbles.efficiency('b'):.1f}")
    0.1
    """

    def __init__(self, *arguments: Any, **options: Any) -> None:
        if not (arguments and isinstance(arguments[-1], Engine)):
            raise TypeError("get a Pebbles from rebound_pebbles.attach(sim, disk) or rebound_pebbles.load(path)")
        super().__init__(*arguments, **options)

    def __repr__(self) -> str:
        where = "detached" if self._detached else f"t={self._sim.t:g}"
        return f"<Pebbles: {self._engine.alive} alive of {self._engine.numbers['next_id']}, {where}, {self._disk}>"

    @property
    def rebx(self) -> Any:
        """The simulation's ``reboundx.Extras``, for adding REBOUNDx's own effects.

        Examples
        --------
        >>> pebbles = rp.scenarios.giant_and_embryo(integrator="whfast")
        >>> relativity = pebbles.rebx.load_force("gr_potential")
        >>> relativity.params["c"] = 63241  # the speed of light in au/yr
        >>> pebbles.rebx.add_force(relativity)
        """
        return _registration.extras_of(self._sim)

    def detach(self) -> None:
        """Takes the plugin out of the simulation. Results so far can still be read.

        Adopted pebbles that are alive stay behind as ordinary test particles.

        Examples
        --------
        >>> pebbles = rp.scenarios.giant_and_embryo(integrator="whfast")
        >>> pebbles.detach()
        >>> pebbles.sim.integrate(10)  # by gravity alone
        """
        if self._detached:
            return
        _registration.check_between_steps(self._engine)
        # A simulation that we can no longer follow, having lost its star, must still be released.
        with contextlib.suppress(RuntimeError):
            self._final_state, self._final_planets = self.state, self.planets
        if _registration.engine_of(self._sim) is self._engine:
            _registration.unregister(self._sim)
        self._detached = True

    def cite(self) -> str:
        """Returns BibTeX for the physics that this run uses.

        Examples
        --------
        >>> "Liu" in rp.scenarios.giant_and_embryo().cite()
        True
        """
        return _citations.for_run(self._look())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes everything to one file, which `load` continues bit for bit.

        The file is replaced atomically, so a failed save leaves the last one whole. What cannot be saved,
        such as a Python callback, is named in a warning. Of a `Custom` effect only the function's name is saved.

        Examples
        --------
        >>> pebbles = rp.scenarios.giant_and_embryo(integrator="whfast")
        >>> pebbles.save("start.pebbles")
        """
        write_atomically(path, _checkpoint.encode(self._sim, self._edit()))

    def run(self, until: Any, *, checkpoint: str | os.PathLike[str], every: Any) -> None:
        """Calls ``sim.integrate`` up to time `until`, and saves to `checkpoint` along the way and at the end.

        Saves fall on the multiples of `every`, in the simulation's time, so a run that is loaded and
        continued stops at the same times, and gives the same bits, as one that was never interrupted.
        A file at `checkpoint` is replaced only if it is a checkpoint, and from no later than ``sim.t``.

        Examples
        --------
        >>> pebbles = rp.scenarios.giant_and_embryo(integrator="whfast")
        >>> pebbles.run(200, checkpoint="run.pebbles", every=100)
        >>> rp.load("run.pebbles").sim.t
        200.0
        """
        units = self._edit().units
        end = units.number("until", until, _units.TIME, _checks.FINITE)
        interval = units.number("every", every, _units.TIME, _checks.POSITIVE)
        if end < self._sim.t - 1e-12 * abs(end):
            raise ValueError(f"until = {end:g} is before the simulation's time, {self._sim.t:g}")
        if interval < 1e-9 * max(abs(end), abs(self._sim.t)):
            raise ValueError(f"every = {interval:g} is too short for a run to {end:g}")
        saved = Path(checkpoint).is_file() and Path(checkpoint).stat().st_size
        if saved and (time := _checkpoint.saved_time(checkpoint)) > self._sim.t:
            raise ValueError(
                f"checkpoint: {checkpoint} holds a run at t = {time:g}, later than this one's {self._sim.t:g}. "
                "Continue that with rebound_pebbles.load, or delete it"
            )
        self.save(checkpoint)
        while self._sim.t < end - 1e-12 * abs(end):
            stop = min(end, (math.floor(self._sim.t / interval + 1e-6) + 1) * interval)
            self._sim.integrate(stop)
            write_atomically(checkpoint, _checkpoint.encode(self._sim, self._edit(), warn=False))
            if self._sim.t < stop - 1e-12 * abs(stop):
                return  # by sim.stop()

    def copy(self) -> "Pebbles":
        """Returns an independent copy, with a simulation of its own. ``sim.copy()`` alone drops all the physics.

        Examples
        --------
        >>> pebbles = rp.scenarios.giant_and_embryo(integrator="whfast")
        >>> twin = pebbles.copy()
        >>> twin.sim.integrate(10)
        >>> pebbles.sim.t, twin.sim.t
        (0.0, 10.0)
        """
        return _restore(_checkpoint.encode(self._sim, self._edit()), functions=self._engine.functions)

    def __reduce__(self) -> tuple[Any, tuple[Any, ...]]:
        data, used = _checkpoint.encode(self._sim, self._edit()), _attached.functions_in_use(self._engine)
        functions = [used.get(number, name) for number, name in enumerate(_attached.function_names(self._engine))]
        return _restore, (data, None, "the pickle", functions)


def attach(
    sim: Any,
    disk: Disk,
    *,
    inner_edge: Any = None,
    outer_edge: Any = None,
    threads: int | None = None,
    seed: int | None = None,
    keep_events: bool = True,
    frame: str = "interior",
) -> Pebbles:
    """Gives a REBOUND simulation a gas disk. Then add pebbles or effects, and call ``sim.integrate`` as usual.

    Parameters
    ----------
    sim
        A ``rebound.Simulation`` in any units and frame, with the star as particle 0. Its
        ``reboundx.Extras`` is reused if it has one.
    disk
        The gas.
    inner_edge, outer_edge
        Cylindrical radii, about the centre that it goes round, at which a pebble ends.
        The star's radius and the ends of a tabulated disk are
        edges too. With no `inner_edge`, pebbles end at a thousandth of the innermost starting radius.
    threads
        By default, all the cores available. Results do not depend on it.
    seed
        For turbulence and injection. By default a fresh one.
    keep_events
        False keeps only the totals behind `efficiency` and `mass_budget`, so memory never grows.
    frame
        What the gas and the orbits go round. "interior" is all the mass inside them, so that disks outside
        giants and round binaries are right. "star" is particle 0 alone, as in Liu & Ormel (2018).

    Returns
    -------
    A `Pebbles`, through which you add pebbles and effects, and read the results.

    Examples
    --------
    >>> sim = rebound.Simulation()
    >>> sim.add(m=1)
    >>> pebbles = rp.attach(sim, rp.Disk(eta=1e-3))
    >>> pebbles.sim is sim
    True
    """
    _registration.check_attachable(sim)
    if not isinstance(disk, Disk):
        raise TypeError(f"disk must be a rebound_pebbles.Disk, such as Disk(eta=1e-3), not {disk!r:.60}")
    _checks.choice("frame", frame, ("interior", "star"))
    units = _units.Units.of(sim)
    inner = 0.0 if inner_edge is None else units.number("inner_edge", inner_edge, _units.LENGTH, _checks.NOT_NEGATIVE)
    far = _checks.POSITIVE._replace(high=math.inf, words="positive")
    outer = math.inf if outer_edge is None else units.number("outer_edge", outer_edge, _units.LENGTH, far)
    if outer <= inner:
        raise ValueError(f"outer_edge = {outer:g} must lie outside inner_edge = {inner:g}")

    star_mass = sim.particles[0].m
    engine = Engine(
        CompiledDisk(disk, units, G=sim.G, star_mass=star_mass if 0 < star_mass < math.inf else None), threads
    )
    warn_of_slips(engine.disk, stacklevel=2)
    warn_of_companion(engine.disk, sim, stacklevel=2)
    numbers = engine.numbers
    numbers["seed"], numbers["keep_events"] = _checks.seed(seed), bool(keep_events)
    numbers["inner_edge"], numbers["outer_edge"] = inner, outer
    numbers["interior_frame"] = frame == "interior"
    numbers["G"], numbers["units"] = sim.G, unit_codes(sim)
    _registration.synchronize(sim)
    _registration.register(sim, engine)
    try:
        engine.catch_up()
    except RuntimeError as error:
        _registration.unregister(sim)
        raise ValueError(f"sim: {error}") from None
    return Pebbles(sim, disk, engine)


def load(path: str | os.PathLike[str], *, threads: int | None = None, custom: Any = None) -> Pebbles:
    """Reads a file written by `Pebbles.save`. It holds no code, and none is run.

    Parameters
    ----------
    threads
        Overrides the number that the run was attached with.
    custom
        The function of the run's `effects.Custom`, or a list if it had several. Without it such a run can be read,
        but not continued.

    Returns
    -------
    A `Pebbles`, whose `sim` is the simulation.

    Examples
    --------
    >>> rp.scenarios.giant_and_embryo().save("start.pebbles")
    >>> pebbles = rp.load("start.pebbles")
    >>> pebbles.sim.integrate(10)
    """
    pebbles = _restore(_checkpoint.read(path), threads, os.fspath(path))
    if custom is not None:
        _attached.give_functions(pebbles._engine, custom)
    elif missing := _attached.functions_in_use(pebbles._engine):
        warnings.warn(missing_message(list(missing.values())), RuntimeWarning, stacklevel=2)
        # So that not one step is taken with the rates of the last call.
        pebbles._engine.numbers["rates_are_fresh"] = False
    return pebbles


def _restore(data: bytes, threads: int | None = None, source: str = "the pickle", functions: Any = None) -> Pebbles:
    sim, engine = _checkpoint.decode(data, threads, source)
    if functions:
        engine.functions = list(functions)
    return Pebbles(sim, engine.disk.plain, engine)
