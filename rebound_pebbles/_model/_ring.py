"""The ring behind `Supply.ring`. Growth in it is in csrc/physics/pebble_ring.c."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base import _checks, _units
from .._gas import CompiledDisk
from .._gas._needs import kind_of
from .._gas._parameters import broadcast
from .._gas._values import checked, key_of, numbers_of
from ._effect import Frozen

#: name: its field in struct rp_supply, and its dimension.
_FIELDS = {
    "mass": ("reservoir", _units.MASS),
    "radius": ("ring_radius", _units.LENGTH),
    "width": ("ring_width", _units.LENGTH),
}
#: Over the radius. A wider Gaussian would reach the star.
_WIDEST = 0.25
REFERENCE = {
    "key": "Dullemond2018",
    "authors": "Dullemond, C. P. and Birnstiel, T. and Huang, J. and others",
    "title": "The Disk Substructures at High Angular Resolution Project (DSHARP). VI. "
    "Dust trapping in thin-ringed protoplanetary disks",
    **{"journal": "ApJL", "year": "2018", "volume": "869", "page": "L46"},
}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Ring(Frozen):
    """The arguments as the user gave them."""

    mass: Any
    radius: Any
    width: Any = None

    def __post_init__(self) -> None:
        broadcast({name: np.shape(numbers_of(value)) for name, value in self._numbers().items()})
        self._own_values()

    def _numbers(self) -> dict[str, Any]:
        names = [name for name in _FIELDS if name != "width" or self.width is not None]
        return {name: checked(name, getattr(self, name), _FIELDS[name][1], _checks.POSITIVE) for name in names}

    def _key(self) -> tuple[Any, ...]:
        return tuple(map(key_of, self._numbers().values()))

    def fields(self, disk: CompiledDisk) -> dict[str, Any]:
        """Those of struct rp_supply, each a number or an array. Raises if the disk cannot hold the ring."""
        disk.require("Supply.ring", "aspect_ratio")
        if not np.all(np.maximum(disk.record["alpha_radial"], disk.record["alpha"])):
            raise ValueError(
                "Supply.ring needs turbulence to spread its pebbles: give the disk an alpha_radial above 0"
            )
        if self.width is None and kind_of(disk.plain) != "table":
            raise ValueError(
                "this disk has no pressure bump to set the width of Supply.ring: give a width, or use Disk.from_table"
            )
        fields = {
            field: disk.units.array(name, value, dimension, _checks.POSITIVE)
            for name, value in self._numbers().items()
            for field, dimension in [_FIELDS[name]]
        }
        if (widest := np.max(fields.get("ring_width", 0) / fields["ring_radius"], initial=0)) > _WIDEST:
            raise ValueError(f"a ring's width must be at most {_WIDEST} of its radius, not {widest:.3g} of it")
        return fields
