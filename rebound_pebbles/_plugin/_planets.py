"""What the disk does to planets: adding, listing and removing effects."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from .._base import _checks, _units
from .._gas import warn_of_companion
from .._model._effect import Effect
from .._model._study import Study, listed
from .._model._supply import Supply
from .._native._library import lib
from ..effects import Damping, Migration, PebbleAccretion
from . import _attached
from ._attachment import Attachment, Body


class Planets(Attachment):
    def add_effects(self, bodies: Body | Iterable[Body], effects: Any, *, history_interval: Any = None) -> None:
        """Gives bodies one effect from `rebound_pebbles.effects`, or a list of them. No other body is touched.

        An effect replaces the one of its class that a body has, so this also changes effects during a run. `Custom`
        effects with different functions add up.

        Parameters
        ----------
        bodies
            An index, name or particle, or a list of them.
        effects
            Where one has an array for a parameter, that holds a value for each of the bodies.
        history_interval
            The time between rows of `history`, for all the bodies that have effects. By default none is kept.

        Examples
        --------
        >>> sim = rebound.Simulation()
        >>> sim.add(m=1)
        >>> sim.add(m=1e-5, a=1, e=0.1, name="b")
        >>> pebbles = rp.attach(sim, rp.Disk(surface_density=1e-4, aspect_ratio=0.05))
        >>> pebbles.add_effects("b", [rp.effects.Migration(), rp.effects.Damping(tau_e=100)])
        """
        self._edit()
        self._add_effects(self._planet_indices("bodies", bodies), effects, history_interval)

    def effects(self, body: Body) -> list[Effect]:
        """The effects that a body has now.

        Returns
        -------
        A list. After `load`, their values are plain numbers in the simulation's units.

        Examples
        --------
        >>> pebbles = rp.scenarios.giant_and_embryo(integrator="whfast")
        >>> [type(effect).__name__ for effect in pebbles.effects("giant")]
        ['Damping']
        """
        engine = self._look()
        (row,) = self._rows([self._index("body", body)])
        return [] if row < 0 else _attached.effects_on(engine, engine.records("bodies")[row])

    def remove_effects(self, bodies: Body | Iterable[Body], effects: Any = None) -> None:
        """Takes effects off bodies: those of the classes given, or by default all. Their histories stay.

        `effects` is one or a list of classes, such as ``rp.effects.Migration``, or of effects. A `Custom` effect
        stands for its own function alone.

        Examples
        --------
        >>> pebbles = rp.scenarios.giant_and_embryo(integrator="whfast")
        >>> pebbles.remove_effects("embryo", rp.effects.Migration)
        >>> [type(effect).__name__ for effect in pebbles.effects("embryo")]
        ['PebbleAccretion']
        """
        engine = self._edit()
        rows = self._rows(self._planet_indices("bodies", bodies))
        _attached.remove(engine, rows[rows >= 0], None if effects is None else listed(effects))

    def add_migration(
        self, body: Body | Iterable[Body], *, migrate: bool = True, inner_edge: Any = None, edge_width: Any = None
    ) -> None:
        """Short for `add_effects` with ``effects.Migration(trap=False, ...)``: Cresswell & Nelson (2008).

        Its `inner_edge` halts a lone planet, but outer planets can push a chain through it. `effects.Migration` has
        an edge that holds a chain.

        Examples
        --------
        >>> sim = rebound.Simulation()
        >>> sim.add(m=1)
        >>> sim.add(m=3e-5, a=1, name="b")
        >>> rp.attach(sim, rp.Disk(surface_density=1e-3, aspect_ratio=0.05)).add_migration("b")
        >>> sim.integrate(1000)
        >>> round(sim.particles["b"].a, 2)
        0.95
        """
        self._edit()
        effect = Migration(migrate=bool(migrate), inner_edge=inner_edge, edge_width=edge_width, trap=inner_edge is None)
        self._add_effects(self._planet_indices("body", body), effect, None)

    def add_damping(
        self, body: Body | Iterable[Body], *, tau_e: Any = None, tau_inc: Any = None, tau_m: Any = None
    ) -> None:
        """Short for `add_effects` with `effects.Damping`.

        A second call for a body replaces only the timescales that it gives, and ``math.inf`` turns one off.

        Examples
        --------
        >>> sim = rebound.Simulation()
        >>> sim.add(m=1)
        >>> sim.add(m=3e-6, a=1, e=0.1, name="b")
        >>> rp.attach(sim, rp.Disk(eta=1e-3)).add_damping("b", tau_e=1000)
        >>> sim.integrate(1000)
        >>> round(sim.particles["b"].e, 3)  # 0.1 exp(-1)
        0.037
        """
        engine = self._edit()
        indices = self._planet_indices("body", body)
        given = Damping(tau_e=tau_e, tau_inc=tau_inc, tau_m=tau_m)._compiled(engine.disk).values
        present = _attached.values_on(engine, self._rows(indices), "Damping")
        times = {name: value if np.any(value) else present[name] for name, value in given.items()}
        effect = Damping(**{name: _one_if_equal(value) for name, value in times.items() if np.any(value)})
        self._add_effects(indices, effect, None)

    def add_growth(
        self,
        bodies: Body | Iterable[Body],
        *,
        flux: Any,
        stokes: Any,
        model: str | None = None,
        turbulence: str = "isotropic",
        isolation: Any = None,
        density: Any = None,
        reservoir: Any = None,
        metallicity: float | None = None,
        disk_age: Any = None,
        history_interval: Any = None,
    ) -> None:
        """Short for `add_effects` with `effects.PebbleAccretion` of a `Supply`, whose arguments these are.

        A later call adds bodies to the same stream, and must describe it alike. `stokes`, `isolation` and `density`
        may hold a value for each body.

        Examples
        --------
        >>> sim = rebound.Simulation()
        >>> sim.add(m=1)
        >>> sim.add(m=3e-6, a=1, name="b")
        >>> rp.attach(sim, rp.Disk(eta=1e-3)).add_growth("b", flux=1e-9, stokes=0.1)
        >>> sim.integrate(1000)
        >>> print(f"{sim.particles['b'].m:.2e}")
        3.10e-06
        """
        engine = self._edit()
        indices = self._planet_indices("bodies", bodies)
        if isinstance(flux, list) or (not isinstance(flux, tuple) and np.ndim(flux)):
            flux = tuple(flux)
        supply = Supply(flux=flux, stokes=stokes, reservoir=reservoir, metallicity=metallicity, disk_age=disk_age)
        effect = PebbleAccretion(
            supply, model=model or None, turbulence=turbulence, isolation=isolation, density=density
        )
        if engine.numbers["supply.reservoir"] > 0 and not _attached.uses_supply(engine, Study(effect, engine.disk)):
            raise ValueError(
                "flux, reservoir, metallicity and disk_age must be those of the first add_growth: there is one stream. "
                "add_effects can replace it"
            )
        self._add_effects(indices, effect, history_interval)

    def _add_effects(self, indices: list[int], effects: Any, history_interval: Any) -> None:
        engine, sim = self._engine, self._sim
        study, rows = Study(effects, engine.disk), self._rows(indices)
        masses, radii = (np.array([getattr(sim.particles[i], name) for i in indices], float) for name in "mr")
        study.check_bodies(lambda place: f"bodies: particle {indices[place]}", masses, radii)
        _attached.check(engine, study, rows[rows >= 0].tolist(), len(indices))
        interval = engine.numbers["history_interval"]
        if history_interval is not None:
            interval = engine.units.number("history_interval", history_interval, _units.TIME, _checks.POSITIVE)
        study.warn_of_doubts(stacklevel=3)
        _attached.warn_of_redefined(engine, study, rows[rows >= 0], stacklevel=3)
        if not len(engine.records("effects")):
            warn_of_companion(engine.disk, sim, stacklevel=3)

        if not all(lib.rp_make_body(engine.handle, index) for index in indices):
            raise engine.failure()
        _attached.add(engine, study, self._rows(indices))
        for index, radius in zip(indices, study.radii(masses, radii), strict=True):
            sim.particles[index].r = radius
        if history_interval is not None or study.supply:
            engine.numbers["history_interval"], engine.numbers["next_history"] = interval, sim.t
            if not lib.rp_write_history(engine.handle):
                raise engine.failure()

    def _planet_indices(self, argument: str, bodies: Body | Iterable[Body]) -> list[int]:
        indices = self._indices(argument, bodies)
        for index, role in zip(indices, self._roles(indices), strict=True):
            if role not in ("plain", "body"):
                raise ValueError(f"{argument}: particle {index} is a pebble")
        return indices

    def _rows(self, indices: list[int]) -> np.ndarray:
        """Each particle's place among the bodies' records, or -1."""
        records = self._engine.records("members")["record"][indices].astype(int)
        return np.where(self._roles(indices) == "body", records, -1)


def _one_if_equal(times: Any) -> Any:
    """Zero stands for a timescale that a body does not have."""
    values = np.where(times > 0, times, np.inf)
    return float(values.flat[0]) if (values == values.flat[0]).all() else values
