"""What a disk defines, and what to tell a user whose disk lacks something."""

from typing import TYPE_CHECKING

import numpy as np

from ._values import numbers_of

if TYPE_CHECKING:
    from ._disk import Disk

#: The argument that gives a disk each thing that is not itself an argument.
_REMEDIES = {"temperature": "aspect_ratio", "accretion_rate": "accretion_alpha"}


def kind_of(disk: "Disk") -> str:
    return "table" if disk._table else disk._model.kind if disk._model else "power_law"


def constructor_of(disk: "Disk") -> str:
    if disk._table and disk._table.origin == "dustpy":
        return "Disk.from_dustpy"
    return {"power_law": "Disk", "table": "Disk.from_table"}.get(kind_of(disk), f"Disk.{kind_of(disk)}")


def flows(disk: "Disk") -> np.ndarray | np.bool_:
    """Whether a power law or a table was given a radial velocity."""
    return (
        np.any(numbers_of(disk._table.gas_velocity)) if disk._table else np.not_equal(numbers_of(disk.gas_velocity), 0)
    )


def defines(disk: "Disk", name: str) -> bool:
    """Whether the disk says what `name` is. A temperature also needs units: see `CompiledDisk.require`."""
    if name == "temperature":
        return defines(disk, "aspect_ratio")
    if name == "accretion_rate":
        viscous = defines(disk, "aspect_ratio") and (defines(disk, "accretion_alpha") or defines(disk, "alpha"))
        moving = disk.accretion_alpha is None and bool(flows(disk).any())
        return disk._model is not None or (defines(disk, "surface_density") and (viscous or moving))
    if getattr(disk, name) is not None:
        return True
    if name == "eta":
        return defines(disk, "aspect_ratio")
    if name == "alpha":
        return disk._table is not None and disk._table.alpha is not None
    return name in ("surface_density", "aspect_ratio") and kind_of(disk) != "power_law"


def has_own_temperature(disk: "Disk") -> bool:
    """False where the temperature is only what some aspect ratio happens to imply."""
    return disk._model is not None or (disk._table is not None and disk._table.temperature is not None)


def require(disk: "Disk", purpose: str, *names: str) -> None:
    """Raises unless the disk defines all of `names`."""
    missing = [name for name in names if not defines(disk, name)]
    if not missing:
        return
    arguments = [_REMEDIES.get(name, name) for name in missing]
    if "accretion_rate" in missing:
        arguments = ["surface_density", "aspect_ratio", *arguments]
    additions = ", ".join(f"{name}=..." for name in dict.fromkeys(arguments) if not defines(disk, name))
    hint = " (or aspect_ratio, from which eta follows)" if missing == ["eta"] else ""
    if "alpha" in missing and disk.accretion_alpha is not None:
        hint = ". It is the turbulence in the midplane, which may be weaker than accretion_alpha"
    raise ValueError(
        f"{purpose} needs the disk's {' and '.join(missing)}: add {constructor_of(disk)}({additions}){hint}"
    )
