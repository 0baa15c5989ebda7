"""What every part of `Pebbles` shares: the simulation, its engine, and finding a body."""

import ctypes
import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np

from .._base import _checks
from .._gas._disk import Disk
from .._native import _library
from .._native._host import host
from ._engine import Engine
from ._running import give_warnings

#: A particle's index, name or rebound.Particle.
Body = Any


class Attachment:
    def __init__(self, sim: Any, disk: Disk, engine: Engine) -> None:
        self._sim = sim
        self._disk = disk
        self._engine = engine
        self._detached = False
        self._indices_by_name: dict[str, int] = {}

    @property
    def sim(self) -> Any:
        """The rebound.Simulation.

        Examples
        --------
        >>> rp.scenarios.giant_and_embryo().sim.N
        3
        """
        return self._sim

    @property
    def disk(self) -> Disk:
        """The gas disk.

        Examples
        --------
        >>> rp.scenarios.giant_and_embryo().disk.flaring
        0.25
        """
        return self._disk

    def _look(self) -> Engine:
        """The engine, at sim.t if it is still attached."""
        if not self._detached:
            self._engine.catch_up()
            give_warnings(self._sim, self._engine)
        return self._engine

    def _edit(self) -> Engine:
        """The engine, at sim.t and ready to be changed."""
        if self._detached:
            raise RuntimeError("these pebbles were detached: call rebound_pebbles.attach again")
        return self._look()

    def _index_of_name(self, argument: str, name: str) -> int:
        # By our own table: REBOUND's warns when particles have been removed since they were named.
        sim, index = self._sim, self._indices_by_name.get(name)
        if index is None or index >= sim.N or sim._particles[index].name != name:
            names = [particle.name for particle in sim.particles]
            self._indices_by_name = {each: i for i, each in reversed(list(enumerate(names))) if each is not None}
        if name not in self._indices_by_name:
            known = [each for each in self._indices_by_name if each]
            hint = _checks.suggestion(name, known) or "; name one with sim.add(..., name=...), or give its index"
            raise ValueError(f"{argument}: no particle is named {name!r}{hint}")
        return self._indices_by_name[name]

    def _index(self, argument: str, body: Body) -> int:
        """The present index of a particle other than the star."""
        sim, rebound = self._sim, host().rebound
        if isinstance(body, str):
            index = self._index_of_name(argument, body)
        elif isinstance(body, rebound.Particle):
            offset = ctypes.addressof(body) - ctypes.addressof(sim._particles.contents)
            index = offset // ctypes.sizeof(body)
            if not 0 <= index < sim.N:
                raise ValueError(f"{argument}: this particle is not in the simulation; get it from sim.particles again")
        elif isinstance(body, numbers.Integral) and not isinstance(body, bool):
            if not -sim.N <= int(body) < sim.N:
                raise ValueError(f"{argument}: there is no particle {body}, since the simulation has {sim.N}")
            index = int(body) % sim.N
        else:
            raise TypeError(f"{argument} must be a particle's index, name or rebound.Particle, not {body!r:.60}")
        if index == 0:
            raise ValueError(f"{argument}: particle 0 is the star")
        return index

    def _indices(self, argument: str, bodies: Body | Iterable[Body]) -> list[int]:
        if isinstance(bodies, slice):
            bodies = range(*bodies.indices(self._sim.N))
        several = isinstance(bodies, Iterable) and not isinstance(bodies, str | host().rebound.Particle)
        indices = [self._index(argument, body) for body in (bodies if several else [bodies])]
        if len(set(indices)) < len(indices):
            raise ValueError(f"{argument} lists a particle twice")
        return indices

    def _roles(self, indices: list[int]) -> np.ndarray:
        return np.array(_library.ROLES)[self._engine.records("members")["role"][indices]]
