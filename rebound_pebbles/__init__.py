"""Pebble accretion for REBOUND. Start with `attach`, `measure_efficiency` or `formula`."""

from . import formula, scenarios
from ._disk import Disk
from ._library import get_include, get_library
from ._measure import measure_efficiency
from ._pebbles import Pebbles, attach, load
from ._results import Efficiency, Ledger, MassBudget
from ._version import __version__

__all__ = [
    "Disk",
    "Efficiency",
    "Ledger",
    "MassBudget",
    "Pebbles",
    "__version__",
    "attach",
    "formula",
    "get_include",
    "get_library",
    "load",
    "measure_efficiency",
    "scenarios",
]
