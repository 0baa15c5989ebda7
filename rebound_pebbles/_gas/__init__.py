"""The gas disk: `Disk` as users describe it, and `CompiledDisk` as C reads it."""

from ._compiled import CompiledDisk, profile_from_gas
from ._disk import Disk
from ._needs import defines, has_own_temperature, require
from ._parameters import map_arrays, shapes
from ._saving import disk_from_saved, disk_to_saved
from ._slips import warn_of_companion, warn_of_slips

__all__ = [
    "CompiledDisk",
    "Disk",
    "defines",
    "disk_from_saved",
    "disk_to_saved",
    "has_own_temperature",
    "map_arrays",
    "profile_from_gas",
    "require",
    "shapes",
    "warn_of_companion",
    "warn_of_slips",
]
