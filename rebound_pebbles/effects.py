"""What the disk does to a planet. Give these to `Pebbles.add_effects` for a simulation, or to `grow` for a population.

Effects are immutable and picklable, and need no simulation to be made. A dimensional value is a number in the
simulation's units, an astropy quantity, or a string such as ``"0.1 au"``. A number may also be an array, with one
value for each body.
"""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ._gas import CompiledDisk, has_own_temperature
from ._model._custom import RateFunction
from ._model._effect import Effect
from ._model._supply import Supply

__all__ = ["Custom", "Damping", "GasAccretion", "GasDrag", "Migration", "PebbleAccretion"]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Damping(Effect):
    """Damping on fixed, positive timescales. It needs no gas, and does not fade with the disk.

    Parameters
    ----------
    tau_e, tau_inc
        The eccentricity and the inclination decay as exp(-t / tau).
    tau_m
        So does the angular momentum, which makes the semi-major axis decay on ``tau_m / 2``.

    Examples
    --------
    >>> rp.effects.Damping(tau_e="1000 yr")
    Damping(tau_e='1000 yr')
    """

    tau_e: Any = None
    tau_inc: Any = None
    tau_m: Any = None

    def __post_init__(self) -> None:
        if self.tau_e is None and self.tau_inc is None and self.tau_m is None:
            raise TypeError("damping needs at least one of tau_e, tau_inc and tau_m")
        super().__post_init__()


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Migration(Effect):
    """The disk's torque, and its damping of eccentricity and inclination.

    The disk needs a surface density and an aspect ratio; for `gap` and "paardekooper", an `alpha` too.

    Parameters
    ----------
    torque
        "cresswell_nelson" (2008) is for a locally isothermal disk. "paardekooper" (et al. 2011) has corotation torques
        that saturate, and can drive a planet outward. "ida" (et al. 2020) is from dynamical friction.
    gap
        Whether the planet's gap weakens the torque and the damping, which leads over to type II migration
        (Kanagawa et al. 2018).
    migrate
        False keeps the damping and turns the torque off.
    inner_edge, edge_width
        The disk's torque fades between ``inner_edge + edge_width`` and `inner_edge`. The width defaults to a tenth of
        `inner_edge`.
    trap
        Whether the edge pushes back. It then stops a planet about half a width outside it, and holds a resonant chain.
        Without, a lone planet halts at the edge, but others can push it through.
    thermal_alpha, opacity
        For "paardekooper": the diffusivity of heat over H²Ω, or the opacity from which that follows. A plain opacity
        is in cm²/g. By default it is 1 in a disk that has a temperature of its own, such as `Disk.accreting`. In other
        disks heat diffuses by default as the turbulence does, with the disk's `alpha`.

    Examples
    --------
    >>> rp.effects.Migration(torque="paardekooper", gap=True, inner_edge="0.1 au")
    Migration(torque='paardekooper', gap=True, inner_edge='0.1 au')
    """

    torque: str = "cresswell_nelson"
    gap: bool = False
    migrate: bool = True
    inner_edge: Any = None
    edge_width: Any = None
    trap: bool = True
    thermal_alpha: Any = None
    opacity: Any = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.inner_edge is None and self.edge_width is not None:
            raise TypeError("edge_width needs an inner_edge")
        given = (self.thermal_alpha is not None) + (self.opacity is not None)
        if given > (self.torque == "paardekooper"):
            raise TypeError('thermal_alpha and opacity are for torque="paardekooper", which takes one of them')

    def _inputs_for(self, disk: CompiledDisk) -> dict[str, Any]:
        undecided = self.torque == "paardekooper" and self.thermal_alpha is None and self.opacity is None
        if not (undecided and has_own_temperature(disk.plain)):
            return self._inputs()
        disk.require('Migration(torque="paardekooper") without a thermal_alpha', "temperature")
        return self._inputs() | {"opacity": 1.0}


@dataclass(frozen=True, eq=False, repr=False)
class PebbleAccretion(Effect):
    """Growth at the formula's efficiency times the flux of pebbles that reaches the body.

    One stream passes all growing bodies, from the outermost inward, and each takes its share. In a `Supply.ring`
    they grow instead from the pebbles' surface density.

    Parameters
    ----------
    supply
        The stream, a `Supply`.
    isolation
        The mass at which a body stops growing and blocks the stream: "lambrechts" (et al. 2014), "bitsch" (et al.
        2018), or a mass. By default there is none.
    fit
        "published" is Liu & Ormel's and Ormel & Liu's. "calibrated" is `formula.efficiency_calibrated`, whose
        turbulence is always vertical. "large_stokes" is "published" below a Stokes number of 1, and
        `formula.efficiency_large_stokes` from there. A warning names a body that is outside its fit's range.
    model, turbulence
        "2d" or "3d"; by default "3d" if the disk has an `alpha`. Turbulence is "isotropic" or "vertical".
    density
        Sets the body's radius from its mass at the start. By default a particle keeps its own radius.

    Examples
    --------
    >>> rp.effects.PebbleAccretion(rp.Supply(flux=3e-10, stokes=0.03), isolation="bitsch")
    PebbleAccretion(Supply(flux=3e-10, stokes=0.03), isolation='bitsch')
    """

    supply: Supply
    _: KW_ONLY
    isolation: Any = None
    fit: str = "published"
    model: str | None = None
    turbulence: str = "isotropic"
    density: Any = None

    def __post_init__(self) -> None:
        if not isinstance(self.supply, Supply):
            raise TypeError(f"supply must be a Supply, such as Supply(flux=..., stokes=...), not {self.supply!r:.60}")
        super().__post_init__()
        if self.supply._ring and self.fit != "published":
            raise ValueError(f'fit="{self.fit}" is for pebbles that drift past a body: a ring needs fit="published"')

    def _inputs(self) -> dict[str, Any]:
        grain = {"stokes": self.supply.stokes, "size": self.supply.size, "grain_density": self.supply.density}
        grain["size_slope"] = self.supply.size_slope
        return grain | {name: getattr(self, name) for name in self._descriptor().parameters if name not in grain}

    def _key(self) -> tuple[Any, ...]:
        return self.supply, *super()._key()

    def _lacking(self, masses: np.ndarray, radii: np.ndarray) -> list[tuple[np.ndarray, str]]:
        return [(masses <= 0, "has no mass to grow from")]

    def _inputs_for(self, disk: CompiledDisk) -> dict[str, Any]:
        record = disk.record
        still = (record["fixed_eta"] != 0) & (record["eta"] <= 0) & (record["gas_velocity"] >= 0)
        if np.any(still) and not self.supply._ring:
            raise ValueError(
                "growth needs pebbles that drift inward, so the disk's eta must be positive. "
                "For pebbles that stay in place, use Supply.ring"
            )
        if isinstance(self.isolation, str) and self.isolation == "bitsch" and not np.all(record["alpha"]):
            disk.require('isolation="bitsch"', "aspect_ratio")
            raise ValueError('isolation="bitsch" needs a turbulent disk: add Disk(alpha=...), above 0')
        return self._inputs() | {"model": self.model or ("3d" if disk.defines("alpha") else "2d")}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class GasAccretion(Effect):
    """Growth of a gas envelope, at the least of its contraction, the capture of gas, and the disk's supply.

    It starts once the body has reached the `isolation` of its `PebbleAccretion`, or at once if it has no such effect.
    Several bodies share the gas that flows through the disk, the outermost first. It needs physical units, and a disk
    with a surface density, an aspect ratio and an `alpha`.

    Parameters
    ----------
    opacity
        The envelope's; a plain number is in cm²/g. Contraction goes as its inverse. Studies use from 0.05 to 1.
    capture
        The flow into the Hill sphere: "tanigawa" (& Tanaka 2016) or "liu" (et al. 2019).
    supply_fraction
        The most that a body takes of the gas that flows up to it.

    Examples
    --------
    >>> rp.effects.GasAccretion(opacity=0.05, supply_fraction=0.8)
    GasAccretion(opacity=0.05, supply_fraction=0.8)
    """

    opacity: Any = 1.0
    capture: str = "tanigawa"
    supply_fraction: Any = 1.0

    def _lacking(self, masses: np.ndarray, radii: np.ndarray) -> list[tuple[np.ndarray, str]]:
        return [(masses <= 0, "has no mass to grow from")]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class GasDrag(Effect):
    """Aerodynamic drag on planetesimals, with or without mass. Its cost is linear in their number.

    The disk needs a surface density and an aspect ratio. A body whose stopping time is not well above ``sim.dt`` is a
    pebble: see `Pebbles.adopt`.

    Parameters
    ----------
    size, density
        The radius and material density that the gas sees. By default the particle's radius, and its mass over that
        volume. Give both where one particle stands for many planetesimals.
    drag_coefficient
        C_D, which makes the drag quadratic at all speeds. By default it follows the Reynolds number, and is 0.44 for a
        large body or in a simulation without physical units.

    Examples
    --------
    >>> rp.effects.GasDrag(size="50 km", density="1 g/cm3")
    GasDrag(size='50 km', density='1 g/cm3')
    """

    size: Any = None
    density: Any = None
    drag_coefficient: Any = None

    def _lacking(self, masses: np.ndarray, radii: np.ndarray) -> list[tuple[np.ndarray, str]]:
        return [
            ((radii <= 0) & (self.size is None), "has no radius: give it one, or use GasDrag(size=...)"),
            ((masses <= 0) & (self.density is None), "has no mass, so its drag needs GasDrag(density=...)"),
        ]


@dataclass(frozen=True, eq=False, repr=False)
class Custom(Effect):
    """Your own torque, damping or growth, beside any other effects.

    ``rates(time, bodies, gas)`` gets two structured arrays, with a row for each of the effect's bodies that is in
    orbit. `bodies` has `id`, `mass`, `a`, `e`, `inc`, `radius`, the masses of `ice` and `gas` in the body, and the
    `star_mass` that it orbits. `gas` has the fields of `Disk.profile` at `a`. It returns a dict with any of:

    ``mass_rate``
        Mass per time. A gain counts as rock. A loss comes from the gas first.
    ``tau_m``, ``tau_e``, ``tau_inc``
        Decay times, as in `Damping`. A negative one means growth, and an infinite one no change.

    Each is one number or one for each body, in the simulation's units. The function must only work out rates, as it is
    called now and then: whenever they may have changed by about a percent, and at least every few to fifty orbits.

    Examples
    --------
    >>> def doubling(time, bodies, gas):
    ...     return {"mass_rate": bodies["mass"] * np.log(2) / 1e5}
    >>> effect = rp.effects.Custom(doubling)
    """

    rates: RateFunction

    def __post_init__(self) -> None:
        if not callable(self.rates):
            raise TypeError(f"rates must be a function of (time, bodies, gas), not {self.rates!r:.60}")

    def _inputs(self) -> dict[str, Any]:
        return {"function": 1}

    def _key(self) -> tuple[Any, ...]:
        return (self.rates,)
