"""The ways to add pebbles."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from .._base import _checks, _units
from .._gas._disk import require
from .._gas._sizes import SizeDistribution
from .._native import _library
from .._native._library import METHODS, lib
from . import _registration, _species
from ._attachment import Attachment, Body

#: A pebble, its event, and our copies of its input.
BYTES_A_PEBBLE = 300
#: The full equation takes a step every three stopping times, which below this would never end.
SMALLEST_RESOLVED_STOKES = 1e-6
_STOKES, _SIZE, _DENSITY, _MASS = range(4)


def _per_pebble(name: str, values: np.ndarray, n: int) -> np.ndarray:
    if values.shape not in ((), (1,), (n,)):
        raise ValueError(f"{name} must be one number or {n} of them, not of shape {values.shape}")
    return values


def _rows_of_three(name: str, values: np.ndarray) -> np.ndarray:
    if values.ndim not in (1, 2) or values.shape[-1] != 3:
        raise ValueError(f"{name} must have shape (3,) or (n, 3), not {values.shape}")
    return np.ascontiguousarray(values.reshape(-1, 3))


class Adding(Attachment):
    def add(
        self,
        position: Any,
        velocity: Any = None,
        *,
        stokes: Any = None,
        size: Any = None,
        density: Any = None,
        mass: Any = 0.0,
        method: str = "hybrid",
    ) -> np.ndarray:
        """Adds pebbles, and returns their ids.

        Parameters
        ----------
        position, velocity
            Relative to the star, of shape (3,) or (n, 3). With no velocity, pebbles start in steady drift.
        stokes
            The stopping time times the local orbital frequency, kept as the pebble drifts.
        size, density
            Instead of `stokes`, a grain's radius and material density. The drag then follows the gas through
            the Epstein, Stokes and quadratic regimes. Needs ``sim.units`` and the disk's density.
        mass
            What the pebble stands for, handed with its momentum to the body that catches it.
        method
            "hybrid" uses the strong coupling approximation where that holds; "direct" never does.

        `stokes`, `size`, `density` and `mass` are each one number, or one for each pebble. Dimensional
        values are in the simulation's units, not cgs, or astropy quantities if ``sim.units`` is set.

        Examples
        --------
        >>> sim = rebound.Simulation()
        >>> sim.add(m=1)
        >>> pebbles = rp.attach(sim, rp.Disk(eta=1e-3))
        >>> pebbles.add([(1, 0, 0), (0, 2, 0)], stokes=[0.01, 0.1])
        array([0, 1])
        """
        engine = self._edit()
        positions = _rows_of_three("position", engine.units.array("position", position, _units.LENGTH, _checks.FINITE))
        velocities = None
        if velocity is not None:
            velocities = _rows_of_three(
                "velocity", engine.units.array("velocity", velocity, _units.SPEED, _checks.FINITE)
            )
            if velocities.shape != positions.shape:
                raise ValueError(f"velocity has {len(velocities)} rows, and position {len(positions)}")
        traits = self._traits(len(positions), stokes, size, density, mass, method)
        return self._add("position", positions, velocities, traits, method, in_layer=False)

    def add_ring(
        self,
        n: int,
        radius: Any,
        *,
        stokes: Any = None,
        size: Any = None,
        density: Any = None,
        sizes: SizeDistribution | None = None,
        mass: Any = 0.0,
        method: str = "hybrid",
    ) -> np.ndarray:
        """Adds `n` pebbles in steady drift, evenly spaced around a circle, and returns their ids.

        The circle is about the centre that the gas goes round: outside a binary, its barycentre.
        They start in the midplane or, if the disk has an `alpha`, at random heights in the turbulent layer.
        `radius` and the other arguments, which are those of `add`, may differ from pebble to pebble.
        With `sizes`, a `SizeDistribution`, each bin gets pebbles in proportion to its share of the mass.

        Examples
        --------
        >>> sim = rebound.Simulation()
        >>> sim.add(m=1)
        >>> pebbles = rp.attach(sim, rp.Disk(eta=1e-3))
        >>> pebbles.add_ring(4, radius=1.5, stokes=0.01)
        array([0, 1, 2, 3])
        """
        engine = self._edit()
        n = _checks.integer("n", n, 0)
        _checks.memory(f"n = {n} pebbles", n * BYTES_A_PEBBLE)
        radii = _per_pebble("radius", engine.units.array("radius", radius, _units.LENGTH, _checks.POSITIVE), n)
        azimuths = 2 * np.pi * (np.arange(n) + 0.5) / max(n, 1)
        if sizes is None:
            return self._add_in_layer(radii, azimuths, self._traits(n, stokes, size, density, mass, method), method)
        grains = self._traits(*_species.grains_of(sizes, stokes=stokes, size=size, density=density), 0.0, method)
        traits = self._traits(n, 1.0, None, None, mass, method)
        if n == 0:
            return np.arange(0)
        self._check_radii("radius", radii)
        amount = n * (traits[:, _MASS].mean() or 1)
        bins = _species.of_ring(engine, grains, sizes.weights, float(np.median(radii)), amount)
        ids = self._add_in_layer(radii, azimuths, traits, method, bins)
        engine.latest_traits = grains
        return ids

    def adopt(
        self,
        particles: Body | Iterable[Body],
        *,
        stokes: Any = None,
        size: Any = None,
        density: Any = None,
        method: str = "hybrid",
    ) -> np.ndarray:
        """Turns massless particles of the simulation into pebbles, and returns their ids.

        They stay in ``sim.particles``, up to date whenever anything looks, and are removed at their event.
        `particles` are indices, names or particles. With ``method="ias15"`` REBOUND itself moves them, with
        drag as a force: far slower, but they also feel other REBOUNDx forces. They hand no mass to a planet.
        See `add` for the rest.

        Examples
        --------
        >>> sim = rebound.Simulation()
        >>> sim.add(m=1)
        >>> sim.add(a=1, name="grain")
        >>> ids = rp.attach(sim, rp.Disk(eta=1e-3)).adopt("grain", stokes=0.1)
        >>> sim.integrate(100)
        >>> round(sim.particles["grain"].a, 2)
        0.98
        """
        engine, sim = self._edit(), self._sim
        indices = self._indices("particles", particles)
        traits = self._traits(len(indices), stokes, size, density, 0.0, method, METHODS)
        masses, states = np.empty(sim.N), np.empty((sim.N, 6))
        sim.serialize_particle_data(m=masses, xyzvxvyvz=states)
        for index, role in zip(indices, self._roles(indices), strict=True):
            if masses[index] != 0:
                raise ValueError(
                    f"particles: particle {index} has mass {masses[index]:g}, and pebbles must be massless"
                )
            if role != "plain":
                reason = "is, or was, a planet" if role == "body" else "is already a pebble"
                raise ValueError(f"particles: particle {index} {reason}")
        if method == "ias15" and sim.integrator != "ias15":
            raise ValueError(f'method="ias15" needs that integrator: drag as a force is wrong under {sim.integrator}')
        relative = _checks.array("particles", states[indices] - states[0], _checks.FINITE)
        innermost = self._check_radii("particles", engine.radial_motions(relative)[0])

        chosen = np.array(indices, np.int64)
        first = int(engine.numbers["next_id"])
        if not lib.rp_adopt(
            engine.handle, len(chosen), chosen.ctypes.data, traits.ctypes.data, len(traits), METHODS.index(method)
        ):
            raise MemoryError(f"not enough memory to adopt {len(chosen)} particles")
        sim.did_modify_particles = 1
        if method == "ias15":
            _registration.add_drag_force(sim, engine)
        self._note_launch(innermost, traits)
        return np.arange(first, first + len(chosen))

    def inject(
        self,
        flux: Any,
        radius: Any,
        *,
        pebble_mass: Any,
        stokes: Any = None,
        size: Any = None,
        density: Any = None,
        weights: Any = None,
        sizes: SizeDistribution | None = None,
        duration: Any = None,
        method: str = "hybrid",
    ) -> None:
        """Supplies pebbles steadily from now on, at random azimuths on a circle.

        Parameters
        ----------
        flux
            Mass per time.
        radius
            Where they are born, in steady drift and in the turbulent layer.
        pebble_mass
            The mass that each stands for, so one is born every ``pebble_mass / flux``. Keep it well below
            a planet's mass, since planets grow in steps of it.
        stokes, size, density, weights
            One kind of grain, as in `add`; or arrays, for the bins of a size distribution. `weights` are the
            bins' shares of the mass flux, equal by default.
        sizes
            Instead of those, a `SizeDistribution`. It holds for the surface density at `radius`, so a bin's share
            of the flux is in proportion to its share of the mass times its speed of drift.
        duration
            How long the supply lasts. By default, forever.

        Examples
        --------
        >>> sim = rebound.Simulation()
        >>> sim.add(m=1)
        >>> pebbles = rp.attach(sim, rp.Disk(eta=1e-3))
        >>> pebbles.inject(flux=1e-12, radius=2, pebble_mass=1e-11, stokes=0.1)  # one in every 10 units of time
        >>> sim.integrate(102)
        >>> len(pebbles.state)
        10
        """
        engine = self._edit()
        units = engine.units
        rate = units.number("flux", flux, _units.MASS_FLUX, _checks.POSITIVE)
        place = units.number("radius", radius, _units.LENGTH, _checks.POSITIVE)
        mass = units.number("pebble_mass", pebble_mass, _units.MASS, _checks.POSITIVE)
        interval = _checks.number("pebble_mass / flux", mass / rate, _checks.POSITIVE)
        length = math.inf if duration is None else units.number("duration", duration, _units.TIME, _checks.POSITIVE)
        if sizes is None:
            bins = max(np.size(value) for value in (stokes, size, density))
        else:
            bins, stokes, size, density = _species.grains_of(
                sizes, stokes=stokes, size=size, density=density, weights=weights
            )
        traits = self._traits(bins, stokes, size, density, mass, method)
        self._check_radii("radius", np.array([place]))
        shares = (
            _species.given_shares(weights, bins)
            if sizes is None
            else _species.flux_shares(engine, traits, sizes.weights, place)
        )
        births = min(length, 2 * math.pi * math.sqrt(place**3 / (self._sim.G * self._sim.particles[0].m))) / interval
        _checks.memory(
            f"pebble_mass = {mass:g} gives {births:.3g} pebbles in the first orbit, which", births * BYTES_A_PEBBLE
        )

        source = np.zeros(1, _library.dtype_of("rp_source"))
        source["radius"], source["mass"], source["interval"], source["wait"] = place, mass, interval, interval / 2
        source["remaining"], source["method"] = np.rint(length / interval), METHODS.index(method)
        source["first_species"], source["n_species"] = len(engine.records("species")), bins
        engine.append("species", _species.records(traits, shares, rate * (shares / shares.sum())))
        engine.append("sources", source)
        self._note_launch(place, traits)

    def _traits(
        self,
        n: int,
        stokes: Any,
        size: Any,
        density: Any,
        mass: Any,
        method: str,
        methods: tuple[str, ...] = METHODS[:2],
    ) -> np.ndarray:
        """Rows of struct rp_traits: one for all the pebbles, or one each."""
        if method == "ias15" and method not in methods:
            raise ValueError(
                'method="ias15" is for particles in the simulation: add them with sim.add, then adopt them'
            )
        _checks.choice("method", method, methods)
        units = self._engine.units
        require(self._disk, "drag", "eta")
        columns = {_MASS: _per_pebble("mass", units.array("mass", mass, _units.MASS, _checks.NOT_NEGATIVE), n)}
        if (stokes is None) == (size is None) or (size is None) != (density is None):
            raise TypeError("give either stokes, or both size and density")
        if stokes is not None:
            columns[_STOKES] = _per_pebble("stokes", _checks.array("stokes", stokes, _checks.STOKES), n)
            if method != "hybrid" and (columns[_STOKES] < SMALLEST_RESOLVED_STOKES).any():
                raise ValueError(f'stokes below {SMALLEST_RESOLVED_STOKES:g} needs method="hybrid"')
        else:
            units.scale("size", _units.LENGTH)
            require(self._disk, "size", "surface_density", "aspect_ratio")
            columns[_SIZE] = _per_pebble("size", units.solid("size", size, stacklevel=3), n)
            columns[_DENSITY] = _per_pebble("density", units.solid("density", density, stacklevel=3), n)
        traits = np.zeros((n if any(values.size != 1 for values in columns.values()) else 1, 4))
        for column, values in columns.items():
            traits[:, column] = values
        return traits

    def _check_radii(self, argument: str, radii: np.ndarray) -> float:
        """Returns the smallest of the cylindrical radii, which must all lie between the edges."""
        self._engine.disk.check_covers("time", np.array(self._sim.t))
        if not radii.size:
            return math.inf
        (inner, outer), smallest, largest = self._engine.edges(), float(radii.min()), float(radii.max())
        if not (smallest > inner and largest < outer):
            stray = largest if smallest > inner else smallest
            raise ValueError(
                f"{argument}: a pebble at radius {stray:g} is not between the edges, "
                f"{inner:g} and {outer:g} (set by inner_edge, outer_edge, the star's radius and the disk's table)"
            )
        return smallest

    def _note_launch(self, innermost: float, traits: np.ndarray) -> None:
        numbers = self._engine.numbers
        if innermost < (numbers["innermost_launch"] or math.inf):
            numbers["innermost_launch"] = innermost
        numbers["used_sizes"] |= traits[:, _SIZE].any()
        self._engine.latest_traits = traits[:: 1 + len(traits) // 20].copy()
        numbers["carries_mass"] |= traits[:, _MASS].any()

    def _add_in_layer(
        self, radii: Any, azimuths: np.ndarray, traits: np.ndarray, method: str, bins: np.ndarray | None = None
    ) -> np.ndarray:
        positions = np.zeros((len(azimuths), 3))
        positions[:, 0], positions[:, 1] = radii * np.cos(azimuths), radii * np.sin(azimuths)
        return self._add("radius", positions, None, traits, method, in_layer=True, bins=bins)

    def _add(
        self,
        argument: str,
        positions: np.ndarray,
        velocities: np.ndarray | None,
        traits: np.ndarray,
        method: str,
        *,
        in_layer: bool,
        bins: np.ndarray | None = None,
    ) -> np.ndarray:
        engine = self._engine
        n, first = len(positions), int(engine.numbers["next_id"])
        _checks.memory(f"{n} pebbles", n * BYTES_A_PEBBLE)
        radii = np.hypot(positions[:, 0], positions[:, 1]) if in_layer else engine.radial_motions(positions)[0]
        innermost = self._check_radii(argument, radii)
        speeds = None if velocities is None else velocities.ctypes.data
        grains = traits.ctypes.data, len(traits), METHODS.index(method)
        if bins is None:
            added = lib.rp_add(engine.handle, n, positions.ctypes.data, speeds, *grains, in_layer)
        else:
            engine.append("species", bins)
            engine.numbers["used_sizes"] |= bins["grain.size"].any()
            added = lib.rp_add_sizes(engine.handle, n, positions.ctypes.data, *grains, len(bins))
        if not added:
            raise MemoryError(f"not enough memory for {n} more pebbles")
        self._note_launch(innermost, traits)
        return np.arange(first, first + n)
