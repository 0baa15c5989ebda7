"""What the disk does to planets: migration, damping and growth by the formula."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from .. import formula
from .._base import _checks, _units
from .._gas._disk import defines, require
from .._native import _library
from .._native._library import FLUXES, ISOLATIONS, lib
from ._attachment import Attachment, Body


class Planets(Attachment):
    def add_migration(
        self, body: Body | Iterable[Body], *, migrate: bool = True, inner_edge: Any = None, edge_width: Any = None
    ) -> None:
        """Type I migration, and damping of eccentricity and inclination (Cresswell & Nelson 2008).

        Needs the disk's surface density and aspect ratio. A second call for a body replaces the first.

        Parameters
        ----------
        body
            An index, name or particle, or a list of them. No other body is touched.
        migrate
            False keeps the damping and turns the torque off.
        inner_edge, edge_width
            The torque falls linearly to zero between ``inner_edge + edge_width`` and `inner_edge`, where
            migration halts. The width defaults to a tenth of `inner_edge`.
        """
        units = self._edit().units
        indices = self._planet_indices("body", body)
        require(self._disk, "add_migration", "surface_density", "aspect_ratio")
        if inner_edge is None and edge_width is not None:
            raise TypeError("edge_width needs an inner_edge")
        edge = 0.0 if inner_edge is None else units.number("inner_edge", inner_edge, _units.LENGTH, _checks.POSITIVE)
        width = (
            edge / 10 if edge_width is None else units.number("edge_width", edge_width, _units.LENGTH, _checks.POSITIVE)
        )
        self._set(indices, "migration", damps=True, migrates=bool(migrate), edge=edge, edge_width=width)

    def add_damping(
        self, body: Body | Iterable[Body], *, tau_e: Any = None, tau_inc: Any = None, tau_m: Any = None
    ) -> None:
        """Damping on fixed, positive timescales, which do not fade with the disk.

        The eccentricity decays on `tau_e`, the inclination on `tau_inc` and the angular momentum on `tau_m`,
        so the semi-major axis decays on ``tau_m / 2``. They act beside `add_migration`. A second call for a
        body replaces the timescales that it gives, and ``math.inf`` turns one off.
        """
        units = self._edit().units
        indices = self._planet_indices("body", body)
        allowed = _checks.POSITIVE._replace(high=math.inf, words="positive (unlike REBOUNDx's timescales)")
        times = {"e": ("tau_e", tau_e), "inc": ("tau_inc", tau_inc), "momentum": ("tau_m", tau_m)}
        rates = {
            field: 1 / units.number(name, value, _units.TIME, allowed)
            for field, (name, value) in times.items()
            if value is not None
        }
        if not rates:
            raise TypeError("add_damping needs at least one of tau_e, tau_inc and tau_m")
        self._set(indices, "migration.fixed", **rates)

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
        """Grows bodies at the formula's efficiency times the pebble flux that reaches them.

        One stream passes all growing bodies, from the outermost inward. A later call adds bodies to it, and
        must describe the same stream. Radii follow the mass at constant density. See `ledger` and `history`.
        Dimensional values are in the simulation's units, or astropy quantities if ``sim.units`` is set.

        Parameters
        ----------
        bodies
            An index, name or particle, or a list of them.
        flux
            Mass per time: a number; a pair (times, fluxes), linear between the times and zero outside them;
            or "lambrechts_johansen" (2014), for a disk with Σ ∝ 1/r.
        stokes
            The pebbles' Stokes number: one, or one for each body. The fits hold below 1.
        model, turbulence
            "2d" or "3d"; by default "3d" if the disk has an `alpha`. Turbulence is "isotropic" or "vertical".
        isolation
            The mass at which a body stops growing and blocks the stream: "lambrechts" (et al. 2014),
            "bitsch" (et al. 2018), or a mass, or one for each body. By default there is none.
        density
            Sets each body's radius from its mass now. By default the particle's own radius is kept.
        reservoir
            The total mass after which the stream runs dry.
        metallicity, disk_age
            For "lambrechts_johansen": the dust-to-gas ratio (0.01), and the disk's age at ``sim.t = 0`` (0).
        history_interval
            The time between rows of `history`. By default none is kept.
        """
        engine, disk = self._edit(), self._disk
        units = engine.units
        indices = self._planet_indices("bodies", bodies)
        for index in indices:
            if not self._sim.particles[index].m > 0:
                raise ValueError(f"bodies: particle {index} has no mass to grow from")
        model = _checks.choice("model", model or ("3d" if defines(disk, "alpha") else "2d"), ("2d", "3d"))
        require(disk, f'add_growth(model="{model}")', "eta", *(("alpha", "aspect_ratio") if model == "3d" else ()))
        if disk.eta is not None and disk.eta <= 0:
            raise ValueError(
                f"add_growth needs pebbles that drift inward, so the disk's eta must be positive, not {disk.eta:g}"
            )
        settings = {
            "grows": True,
            "three_dimensional": model == "3d",
            "vertical_only": _checks.choice("turbulence", turbulence, formula._TURBULENCE) == "vertical",
            "stokes": _per_body("stokes", _checks.array("stokes", stokes, _checks.STOKES), indices),
            **self._isolation(isolation, indices),
        }
        densities = None
        if density is not None:
            densities = _per_body("density", units.solid("density", density, stacklevel=2), indices)
        supply, knots = self._supply(flux, reservoir, metallicity, disk_age)
        interval = engine.numbers["history_interval"]
        if history_interval is not None:
            interval = units.number("history_interval", history_interval, _units.TIME, _checks.POSITIVE)
        flowing = engine.numbers["supply.reservoir"] > 0
        if flowing and not (
            all(engine.numbers[name] == value for name, value in supply.items())
            and np.array_equal(knots, engine.records("flux_knots"))
        ):
            raise ValueError(
                "flux, reservoir, metallicity and disk_age must be those of the first add_growth: there is one stream"
            )
        formula._warn_outside_fit(np.max(settings["stokes"], initial=0), stacklevel=3)

        if not flowing:
            engine.append("flux_knots", knots)
            for name, value in supply.items():
                engine.numbers[name] = value
        self._set(indices, "growth", **settings)
        for index, each in zip(indices, [] if densities is None else densities, strict=False):
            self._sim.particles[index].r = _units.sphere_radius(self._sim.particles[index].m, each)
        engine.numbers["history_interval"], engine.numbers["next_history"] = interval, self._sim.t
        if not lib.rp_start_growth(engine.handle):
            raise engine.failure()

    def _isolation(self, isolation: Any, indices: list[int]) -> dict[str, Any]:
        if isolation is None:
            return {"isolation": ISOLATIONS.index("none")}
        if not isinstance(isolation, str):
            masses = self._engine.units.array("isolation", isolation, _units.MASS, _checks.POSITIVE)
            return {"isolation": ISOLATIONS.index("own"), "isolation_mass": _per_body("isolation", masses, indices)}
        _checks.choice("isolation", isolation, ("lambrechts", "bitsch"))
        require(self._disk, f'isolation="{isolation}"', "aspect_ratio")
        if isolation == "bitsch" and not self._disk.alpha:
            raise ValueError('isolation="bitsch" needs a turbulent disk: add Disk(alpha=...), above 0')
        return {"isolation": ISOLATIONS.index(isolation)}

    def _supply(self, flux: Any, reservoir: Any, metallicity: Any, age: Any) -> tuple[dict[str, float], np.ndarray]:
        """The fields of struct rp_supply, and the knots of a tabulated flux."""
        units = self._engine.units
        supply = {"kind": 0.0, "flux": 0.0, "metallicity": 0.0, "age": 0.0, "reservoir": math.inf}
        knots = np.zeros(0, _library.dtype_of("rp_flux_knot"))
        if reservoir is not None:
            supply["reservoir"] = units.number("reservoir", reservoir, _units.MASS, _checks.POSITIVE)
        if isinstance(flux, str):
            supply["kind"] = FLUXES.index(_checks.choice("flux", flux, ("lambrechts_johansen",)))
            require(self._disk, f'flux="{flux}"', "surface_density")
            if self._disk._table or self._disk.surface_density_slope != 1:
                raise ValueError(f'flux="{flux}" holds only for a power-law disk with surface_density_slope=1')
            supply["metallicity"] = _checks.number(
                "metallicity", 0.01 if metallicity is None else metallicity, _checks.FRACTION
            )
            supply["age"] = 0.0 if age is None else units.number("disk_age", age, _units.TIME, _checks.NOT_NEGATIVE)
        elif metallicity is not None or age is not None:
            raise TypeError('metallicity and disk_age are only for flux="lambrechts_johansen"')
        elif callable(flux):
            raise TypeError(
                "flux cannot be a function, since no Python runs inside a step: tabulate it as (times, fluxes)"
            )
        elif isinstance(flux, tuple | list) or np.ndim(flux):
            supply["kind"], knots = FLUXES.index("table"), _flux_knots(flux, units)
        else:
            supply["flux"] = units.number("flux", flux, _units.MASS_FLUX, _checks.NOT_NEGATIVE)
        return {f"supply.{name}": value for name, value in supply.items()}, knots

    def _planet_indices(self, argument: str, bodies: Body | Iterable[Body]) -> list[int]:
        indices = self._indices(argument, bodies)
        for index, role in zip(indices, self._roles(indices), strict=True):
            if role not in ("plain", "body"):
                raise ValueError(f"{argument}: particle {index} is a pebble")
        return indices

    def _set(self, indices: list[int], group: str, **values: Any) -> None:
        engine = self._engine
        if not all(lib.rp_make_body(engine.handle, index) for index in indices):
            raise engine.failure()
        bodies = engine.records("bodies")
        rows = [int(np.argmax(bodies["index"] == index)) for index in indices]
        for name, value in values.items():
            bodies[f"{group}.{name}"][rows] = value
        bodies["orbit.a"][rows] = 0  # has the engine work out their rates afresh


def _per_body(name: str, values: np.ndarray, indices: list[int]) -> np.ndarray:
    if values.shape not in ((), (len(indices),)):
        raise ValueError(f"{name} must be one number or {len(indices)} of them, not of shape {values.shape}")
    return np.broadcast_to(values, len(indices))


def _flux_knots(table: Any, units: _units.Units) -> np.ndarray:
    if len(table) != 2:
        raise ValueError("flux, as a table, must be a pair (times, fluxes)")
    times = units.array("flux's times", table[0], _units.TIME, _checks.FINITE)
    fluxes = units.array("flux", table[1], _units.MASS_FLUX, _checks.NOT_NEGATIVE)
    if times.ndim != 1 or times.shape != fluxes.shape or len(times) < 2 or (np.diff(times) <= 0).any():
        raise ValueError("flux, as a table, needs at least two increasing times, and a flux for each")
    knots = np.zeros(len(times), _library.dtype_of("rp_flux_knot"))
    knots["time"], knots["flux"] = times, fluxes
    knots["total"][1:] = np.cumsum(np.diff(times) * (fluxes[1:] + fluxes[:-1]) / 2)
    return knots
