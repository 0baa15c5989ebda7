"""A list of effects, checked against one another and against a disk."""

import warnings
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from .._base import _units
from .._gas import CompiledDisk
from ..formula._evaluation import warn_outside_fit
from ._compiled_supply import CompiledSupply
from ._effect import Effect


def rock_radius(mass: Any, units: _units.Units) -> Any:
    """At 3 g/cm³."""
    return _units.sphere_radius(mass, 3000 / units.scale("", _units.DENSITY))


def listed(effects: Any) -> list[Any]:
    return list(effects) if isinstance(effects, Iterable) and not isinstance(effects, str) else [effects]


class Study:
    """`given` are the effects in the order in which they act, and `effects` the same in the disk's units."""

    def __init__(self, effects: Any, disk: CompiledDisk) -> None:
        given = listed(effects)
        for effect in given:
            if not isinstance(effect, Effect):
                call = f"; write {effect.__name__}()" if isinstance(effect, type) else ""
                raise TypeError(f"effects must be from rebound_pebbles.effects, not {effect!r:.60}{call}")
        self.given: list[Any] = sorted(given, key=lambda effect: effect._descriptor().kind)
        self.effects = [effect._compiled(disk) for effect in self.given]
        names = [effect.descriptor.name for effect in self.effects]
        if twice := [name for name in names if name != "Custom" and names.count(name) > 1]:
            raise ValueError(f"effects lists {twice[0]} twice, and a body can have only one")
        self.values = {name: effect.values for name, effect in zip(names, self.effects, strict=True)}
        self.supply: CompiledSupply | None = None
        self.references = [reference for effect in self.effects for reference in effect.references]
        if "PebbleAccretion" in names:
            accretion = self.given[names.index("PebbleAccretion")]
            self.supply = supply = accretion.supply._compiled(disk)
            self.references += supply.references
        self._units = disk.units

    def check_bodies(self, label: Callable[[int], str], masses: np.ndarray, radii: np.ndarray) -> None:
        """Raises if a body lacks what an effect needs of it."""
        for effect in self.given:
            for lacking, problem in effect._lacking(masses, np.ones_like(radii) if self.sets_radii else radii):
                if np.any(lacking):
                    raise ValueError(f"{label(int(np.argmax(lacking)))} {problem}")

    @property
    def sets_radii(self) -> bool:
        return bool(np.any(self.values.get("PebbleAccretion", {}).get("density", 0)))

    def radii(self, masses: np.ndarray, radii: np.ndarray) -> np.ndarray:
        """The radii to start from. A body that has none, and will take in ice or gas, starts as a rock."""
        if self.sets_radii:
            return np.asarray(_units.sphere_radius(masses, self.values["PebbleAccretion"]["density"]))
        icy = self.supply and np.any(self.supply.fields.get("ice_fraction", 0))
        if not ((icy or "GasAccretion" in self.values) and self._units.in_si):
            return radii
        return np.where(radii > 0, radii, rock_radius(masses, self._units))

    def warn_of_doubts(self, stacklevel: int) -> None:
        """Call once nothing more can be refused."""
        for effect in self.given:
            solids = [(effect, "density"), (effect, "size")]
            if hasattr(effect, "supply"):
                solids += [(effect.supply, "density"), (effect.supply, "size"), (effect.supply._dust, "density")]
            for owner, name in solids:
                if (value := getattr(owner, name, None)) is not None:
                    self._units.solid(name, value, stacklevel + 1)
        if accretion := self.values.get("PebbleAccretion"):
            if any(getattr(effect, "fit", None) == "published" for effect in self.given):
                warn_outside_fit(np.max(accretion["stokes"], initial=0), stacklevel=stacklevel + 2)
            if "GasAccretion" in self.values and not np.all(accretion["isolation"]):
                message = "GasAccretion starts at pebble isolation, so it never will: give PebbleAccretion an isolation"
                warnings.warn(message, stacklevel=stacklevel + 1)
