"""What can be read from a run. Everything is at sim.t, and is a copy."""

import dataclasses
import math
import warnings
from typing import Any

import numpy as np

from .._base import _checks
from .._base._results import Efficiency, Ledger, MassBudget, counting_error
from .._native import _library
from .._native._library import FATES, lib
from . import _population, _species
from ._attachment import Attachment, Body
from ._engine import PEBBLE_ARRAYS

# struct rp_state_row
STATE = np.dtype(
    [("id", "i8"), *[(n, "f8") for n in ("x", "y", "z", "vx", "vy", "vz", "stokes", "size", "density", "mass")]]
)
EVENT = np.dtype(
    [
        ("id", "i8"),
        ("time", "f8"),
        ("fate", "U10"),
        ("body", "i8"),
        ("speed", "f8"),
        ("true_anomaly", "f8"),
        ("mass", "f8"),
    ]
)
_ELEMENTS = ("mass", "a", "e", "inc")
_MAKE_UP = ("radius", "rock", "ice", "gas")


def _table(columns: dict[str, Any]) -> np.ndarray:
    table = np.empty(len(columns["mass"]), [(name, np.asarray(column).dtype) for name, column in columns.items()])
    for name, column in columns.items():
        table[name] = column
    return table


def _columns(rows: np.ndarray, names: tuple[str, ...]) -> dict[str, np.ndarray]:
    """From records of struct rp_history_row."""
    rock = np.maximum(rows["mass"] - rows["ice"] - rows["gas"], 0)
    return {name: rock if name == "rock" else rows[name] for name in names}


class Reading(Attachment):
    _final_state: np.ndarray | None = None
    _final_planets: np.ndarray | None = None

    @property
    def state(self) -> np.ndarray:
        """The live pebbles, in order of id: a structured array.

        Fields: `id`; `x y z vx vy vz` relative to the star; the present `stokes`; and `size`, `density` and
        `mass`, which are 0 unless they were given.

        Examples
        --------
        >>> sim = rebound.Simulation()
        >>> sim.add(m=1)
        >>> pebbles = rp.attach(sim, rp.Disk(eta=1e-3))
        >>> ids = pebbles.add_ring(2, [1, 2], stokes=0.1)
        >>> sim.integrate(1000)
        >>> np.hypot(pebbles.state["x"], pebbles.state["y"]).round(2)
        array([0.79, 1.86])
        """
        if self._final_state is not None:
            return self._final_state.copy()
        engine = self._edit()
        latest = engine.paused_until(self._sim.t)
        if latest is not None and len(engine.records("swarm.pebbles")):
            warnings.warn(f"sim.t has gone back, and the pebbles are at t = {latest:g}", RuntimeWarning, stacklevel=2)
        rows = np.empty(engine.alive, STATE)
        if not lib.rp_read_state(engine.handle, rows.ctypes.data):
            raise engine.failure()
        return rows if (rows["id"][1:] > rows["id"][:-1]).all() else rows[np.argsort(rows["id"])]

    @property
    def events(self) -> np.ndarray:
        """How each pebble ended, in order of time: a structured array.

        Fields: `id`; `time`; `fate`, which is "accreted", "inner_edge", "outer_edge" or, for an adopted
        particle that someone else took out of the simulation, "removed"; `body`, the `body_id` of the one
        that was hit, else -1; the relative `speed` and the body's `true_anomaly` in [0, 2π) at a hit, else
        0; and the pebble's `mass`.

        Examples
        --------
        >>> sim = rebound.Simulation()
        >>> sim.add(m=1)
        >>> pebbles = rp.attach(sim, rp.Disk(eta=1e-3), inner_edge=0.9)
        >>> ids = pebbles.add_ring(2, [1, 2], stokes=0.1)
        >>> sim.integrate(1000)
        >>> pebbles.events[["id", "fate"]].tolist()
        [(0, 'inner_edge')]
        """
        engine = self._look()
        if not engine.numbers["keep_events"]:
            raise RuntimeError("only totals are kept, since attach was given keep_events=False")
        log = engine.records("events")
        order = np.lexsort((log["id"], log["time"]))
        events = np.empty(len(log), EVENT)
        for name in ("id", "time", "body", "speed", "true_anomaly", "mass"):
            events[name] = log[name][order]
        fates = log["fate"][order]
        for code, fate in enumerate(FATES):
            events["fate"][fates == code] = fate
        return events

    def drain_events(self) -> np.ndarray:
        """Returns `events` and empties the log, so that a long run stays bounded. Totals are kept.

        Examples
        --------
        >>> sim = rebound.Simulation()
        >>> sim.add(m=1)
        >>> pebbles = rp.attach(sim, rp.Disk(eta=1e-3), inner_edge=0.9)
        >>> ids = pebbles.add_ring(2, [1, 2], stokes=0.1)
        >>> sim.integrate(1000)
        >>> len(pebbles.drain_events()), len(pebbles.events)
        (1, 0)
        """
        events = self.events
        self._engine.clear("events")
        return events

    def body_id(self, body: Body) -> int:
        """The number that stands for a body in `events`. It never changes.

        It starts as the body's index, and stays the same when particles are removed or change places. A removed
        body is found by its name.

        Returns
        -------
        The id, an integer.

        Examples
        --------
        >>> pebbles = rp.scenarios.giant_and_embryo(integrator="whfast")
        >>> pebbles.body_id("embryo")
        2
        """
        engine = self._look()
        if isinstance(body, str) and (serial := engine.serial_named(body)) is not None:
            return serial
        index, members = self._index("body", body), engine.records("members")
        if self._detached and not self._is_still_at(index):
            raise ValueError("body: particles were added, removed or exchanged around detach(), so give its name")
        return int(members["serial"][index])

    def _is_still_at(self, index: int) -> bool:
        """Whether a particle's index still means what it did when we last followed the simulation."""
        members, bodies = self._engine.records("members"), self._engine.records("bodies")
        if len(members) != self._sim.N or members["serial"][index] < 0:
            return False
        particle, serial = self._sim.particles[index], members["serial"][index]
        if (named := self._engine.serial_named(particle.name)) is not None:
            return bool(named == serial) or self._engine.names().get(serial) == particle.name
        with_its_mass = bodies["serial"][bodies["mass"] == particle.m]
        return not len(with_its_mass) or serial in with_its_mass or particle.m == 0

    def _body_record(self, body: Body) -> np.void:
        serial = self.body_id(body)
        bodies = self._engine.records("bodies")
        found = bodies[bodies["serial"] == serial]
        if not len(found):
            raise ValueError(f"body {body!r} has no mass, so it catches no pebbles")
        return found[0]

    def efficiency(self, body: Body, *, weight: str = "number") -> Efficiency:
        """The fraction of all pebbles so far that `body` has caught, with its counting error.

        Pebbles that are still alive are `undecided`. Give `attach` an `inner_edge`, so that those which
        have drifted past count as misses.

        With ``weight="flux"``, each bin of `efficiency_by_size` counts by its share of the drifting mass. That
        gives the fraction of a steady stream that is caught, also from a ring.

        Returns
        -------
        An `Efficiency`.

        Examples
        --------
        >>> sim = rebound.Simulation()
        >>> sim.add(m=1)
        >>> sim.add(m=3e-6, a=1, name="b")
        >>> pebbles = rp.attach(sim, rp.Disk(eta=1e-3), inner_edge=0.9)
        >>> ids = pebbles.add_ring(200, 1.1, stokes=0.1)
        >>> sim.integrate(2000)
        >>> result = pebbles.efficiency("b")
        >>> round(result.value, 1), result.n, result.undecided
        (0.1, 200, 0)
        """
        engine, record = self._engine, self._body_record(body)
        _checks.choice("weight", weight, ("number", "flux"))
        hits, n = int(record["hits"]), int(engine.numbers["next_id"])
        if not n and not len(engine.records("sources")):
            raise ValueError(
                "efficiency counts pebbles, and none were added: use add_ring, or for the efficiency of "
                "add_growth, history(body)"
            )
        if not self._detached and record["index"] > 0:
            self._doubt_inner_edge(body, int(record["index"]))
        if weight == "flux":
            return _population.weighted_by_flux(engine, int(record["serial"]))
        return Efficiency(hits / max(n, 1), counting_error(hits, n), hits, n, engine.alive)

    def efficiency_by_size(self, body: Body) -> np.ndarray:
        """Returns `efficiency` for each bin of ``add_ring(..., sizes=...)`` and of `inject`: a structured array.

        Fields: the bin's `stokes`, or its `size` and `density`, and 0 for those not given; its `flux_share`, which
        is 0 if pebbles do not drift or if rings and `inject` are mixed; and `value`, `error`, `hits`, `n` and
        `undecided`, as in `Efficiency`. Rows are in order of size.

        Examples
        --------
        >>> sim = rebound.Simulation()
        >>> sim.add(m=1)
        >>> sim.add(m=3e-6, a=1, name="b")
        >>> pebbles = rp.attach(sim, rp.Disk(eta=1e-3), inner_edge=0.9)
        >>> ids = pebbles.add_ring(400, 1.1, sizes=rp.SizeDistribution(stokes=[0.05, 0.1], weights=[1, 3]))
        >>> sim.integrate(4000)
        >>> pebbles.efficiency_by_size("b")[["stokes", "n", "undecided"]].tolist()
        [(0.05, 99, 0), (0.1, 301, 0)]
        """
        serial = int(self._body_record(body)["serial"])
        return _population.by_size(self._engine, serial)

    def radial_profile(self, edges: Any, *, where: Any = None) -> np.ndarray:
        """Returns the live pebbles' surface density and inward flux, in annuli: a structured array.

        `edges` are the annuli's radii, about the centre that the gas goes round. `where` picks pebbles, as in
        ``where=pebbles.state["stokes"] > 0.01``. If no pebble was given a `mass`, each counts as 1.

        Fields: the `radius` of the annulus's middle, and its `inner` and `outer` edges; the `surface_density`; the
        `flux`, in mass per time, and its counting error `flux_error`; and `n`, the pebbles in it. The flux is from
        the pebbles' present velocities, so it includes diffusion, which also makes it noisy.

        Examples
        --------
        >>> sim = rebound.Simulation()
        >>> sim.add(m=1)
        >>> pebbles = rp.attach(sim, rp.Disk(eta=1e-3))
        >>> ids = pebbles.add_ring(30, np.linspace(1.01, 3.99, 30), stokes=0.1)
        >>> pebbles.radial_profile([1, 2, 4])["n"].tolist()
        [10, 20]
        """
        return _population.radial_profile(self._edit(), self.state, edges, where)

    def _doubt_inner_edge(self, body: Body, index: int) -> None:
        planet, star = self._sim.particles[index], self._sim.particles[0]
        edge = self._engine.edges()[0]
        if (room := math.dist(planet.xyz, star.xyz) - edge) < 0:
            message = f"body {body!r} is inside the inner edge, {edge:g}, so pebbles end before they reach it"
            warnings.warn(message, stacklevel=3)
        elif edge > room and room < 2 * (
            length := _species.diffusion_length(self._engine, edge, self._sim.t, self._sim.G * star.m)
        ):
            message = (
                f"pebbles that end at the inner edge, {edge:g}, might have diffused back to body {body!r}, so its "
                f"efficiency is too low. Move the edge in: pebbles diffuse about {length:.2g} against their drift"
            )
            warnings.warn(message, stacklevel=3)

    def _names(self, serials: np.ndarray) -> np.ndarray:
        names = self._engine.names()
        distinct, places = np.unique(serials, return_inverse=True)
        return np.array([names.get(serial, "") for serial in distinct.tolist()] or [""])[places]

    def history(self, body: Body | None = None, *, composition: bool = False) -> np.ndarray:
        """How a body with effects has changed over time; or by default, how all of them have.

        There is a row at the end of the first step after each `history_interval` of `add_effects`.

        Returns
        -------
        A structured array, which ``pandas.DataFrame`` and ``astropy.table.Table`` take as it is. Its fields are `time`,
        `mass`, `a`, `e`, `inc` and the `efficiency` of pebble accretion. `composition` adds the `radius`, and the
        masses of `rock`, `ice` and `gas`. The table of all bodies always has those, and starts with their `id` and
        `name`. The elements are osculating, about the star and the bodies inside the orbit; `a` is 0 while a body is
        unbound.

        Examples
        --------
        >>> pebbles = rp.scenarios.giant_and_embryo(integrator="whfast")
        >>> pebbles.sim.integrate(1000)
        >>> pebbles.history("embryo")["time"].round(-1)
        array([   0.,  200.,  400.,  600.,  800., 1000.])
        """
        rows = self._look().records("history")
        if body is not None:
            rows = rows[rows["body"] == self._body_record(body)["serial"]]
        if not len(rows):
            whose = "the run" if body is None else f"body {body!r}"
            raise ValueError(f"{whose} has no history: give it effects, with add_effects(..., history_interval=...)")
        # Each call of add_effects writes a row for every body.
        order = np.argsort(rows["body"], kind="stable")
        last = np.append((np.diff(rows["time"][order]) != 0) | (np.diff(rows["body"][order]) != 0), True)
        rows = rows[np.sort(order[last])]
        who = {"id": rows["body"], "name": self._names(rows["body"])} if body is None else {}
        make_up = _MAKE_UP if composition or body is None else ()
        return _table(who | _columns(rows, ("time", *_ELEMENTS, "efficiency", *make_up)))

    @property
    def planets(self) -> np.ndarray:
        """Every body that has had mass or an effect, also those that are gone: a structured array, in order of id.

        Fields: `id` and `name`; `present`, which is whether it is still in the simulation; `mass`, `a`, `e`, `inc`,
        `radius`, `rock`, `ice` and `gas`, as in `history`; `isolation_time`; `merger_time`, and the id that it
        `merged_into`. A time that has not come is infinite, and `merged_into` is then -1. A body that is gone keeps
        its last masses, and has zeros for its radius and orbit.

        Examples
        --------
        >>> pebbles = rp.scenarios.giant_and_embryo(integrator="whfast")
        >>> pebbles.planets["name"].tolist()
        ['giant', 'embryo']
        """
        if self._final_planets is not None:
            return self._final_planets.copy()
        engine = self._edit()
        rows = np.zeros(len(engine.records("bodies")), _library.dtype_of("rp_history_row"))
        if not lib.rp_read_bodies(engine.handle, rows.ctypes.data):
            raise engine.failure()
        bodies = engine.records("bodies")
        columns = {"id": rows["body"], "name": self._names(rows["body"]), "present": bodies["index"] >= 0}
        columns |= _columns(rows, (*_ELEMENTS, *_MAKE_UP))
        columns["isolation_time"] = np.where(bodies["ever_isolated"], bodies["isolation_time"], np.inf)
        columns["merger_time"] = np.where(bodies["heir"] >= 0, bodies["merger_time"], np.inf)
        return _table(columns | {"merged_into": bodies["heir"]})[np.argsort(rows["body"])]

    @property
    def ledger(self) -> Ledger:
        """Where the supply of pebbles has gone, and how much ice and gas the bodies have taken in.

        Examples
        --------
        >>> pebbles = rp.scenarios.giant_and_embryo(integrator="whfast")
        >>> pebbles.sim.integrate(1000)
        >>> print(f"{pebbles.ledger.supplied:.1e} solar masses")
        1.5e-07 solar masses
        """
        numbers = self._look().numbers
        return Ledger(*(float(numbers[field.name].sum()) for field in dataclasses.fields(Ledger)))

    @property
    def mass_budget(self) -> MassBudget:
        """Where the mass of individual pebbles has gone.

        Examples
        --------
        >>> sim = rebound.Simulation()
        >>> sim.add(m=1)
        >>> pebbles = rp.attach(sim, rp.Disk(eta=1e-3), inner_edge=0.9)
        >>> ids = pebbles.add_ring(2, [1, 2], stokes=0.1, mass=1e-9)
        >>> sim.integrate(1000)
        >>> pebbles.mass_budget.lost
        1e-09
        """
        engine = self._look()
        injected, caught, lost = (float(engine.numbers[name].sum()) for name in ("injected", "caught", "lost"))
        return MassBudget(
            injected, caught, lost, math.fsum(engine.records(name)["mass"].sum() for name in PEBBLE_ARRAYS)
        )
