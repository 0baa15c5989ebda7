"""Pebble accretion for REBOUND. Start with `attach`, `measure_efficiency` or `formula`."""

import importlib as _importlib
import typing as _typing

from . import effects, formula, scenarios
from ._base._results import Efficiency, Ledger, MassBudget
from ._gas._disk import Disk
from ._gas._sizes import SizeDistribution
from ._growing import grow
from ._measuring._measure import measure_efficiency
from ._model._supply import Supply
from ._native._library import get_include, get_library
from ._plugin._pebbles import Pebbles, attach, load
from ._sweep import sweep
from ._sweep.ensembles import ensemble
from ._version import __version__

__all__ = [
    "Disk",
    "Efficiency",
    "Ledger",
    "MassBudget",
    "Pebbles",
    "SizeDistribution",
    "Supply",
    "__version__",
    "attach",
    "effects",
    "ensemble",
    "formula",
    "get_include",
    "get_library",
    "grow",
    "load",
    "measure_efficiency",
    "scenarios",
    "sweep",
]

if _typing.TYPE_CHECKING:
    from . import plot as plot
else:

    def __getattr__(name: str) -> _typing.Any:
        # Matplotlib takes longer to load than all the rest.
        if name == "plot":
            return _importlib.import_module(".plot", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), "plot"})
