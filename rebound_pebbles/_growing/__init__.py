"""`grow`: the effects averaged over orbits, for populations."""

from ._grow import grow

__all__ = ["grow"]
