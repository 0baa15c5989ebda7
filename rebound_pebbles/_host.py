"""Loads REBOUND and REBOUNDx, and makes sure that they are what the library was built for."""

import ctypes
import functools
import warnings
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from . import _library

REINSTALL_REBOUNDX = (
    "pip reused a reboundx that was built for another environment. The cure is "
    "`pip install --no-cache-dir --force-reinstall --no-deps reboundx`"
)


class Host(NamedTuple):
    rebound: ModuleType
    reboundx: ModuleType
    functions: Any  # struct rp_host


def address(function: Any) -> int:
    """Where a ctypes function or pointer points; 0 for NULL."""
    return ctypes.cast(function, ctypes.c_void_p).value or 0


def _import_reboundx(rebound: ModuleType) -> ModuleType:
    # A cached reboundx wheel looks for librebound where it was first built. This points it at ours.
    _library.lib.rp_load_by_name(Path(rebound.clibrebound._name).name.encode())
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # reboundx imports the deprecated pkg_resources
            import reboundx
    except (OSError, ValueError) as error:
        raise ImportError(f"reboundx does not load ({error}): {REINSTALL_REBOUNDX}") from error
    # A second copy of librebound does no harm if it is the same version.
    linked = ctypes.c_char_p.in_dll(reboundx.clibreboundx, "reb_version_str").value or b""
    if linked.decode() != rebound.__version__:
        raise ImportError(
            f"reboundx uses REBOUND {linked.decode()}, and Python {rebound.__version__}: {REINSTALL_REBOUNDX}"
        )
    return reboundx


def check_layout(rebound: ModuleType, reboundx: ModuleType) -> None:
    """Compares the offsets compiled into our library with the installed ctypes classes."""
    classes = {
        "reb_simulation": rebound.Simulation,
        "reb_particle": rebound.Particle,
        "reb_integrator": rebound.integrator.Integrator,
        "reb_binarydata_field_descriptor": rebound.binarydata_field_descriptor.BinarydataFieldDescriptor,
        "rebx_extras": reboundx.Extras,
        "rebx_operator": reboundx.Operator,
        "rebx_force": reboundx.Force,
        "rebx_param": reboundx.Param,
        "rebx_node": reboundx.Node,
    }
    for record, cls in classes.items():
        installed = {name.lstrip("_"): getattr(cls, name).offset for name, *_ in cls._fields_}
        for name, (_, offset, size) in _library.layout()[record].items():
            if (installed.get(name) != offset) if name else (ctypes.sizeof(cls) != size):
                raise ImportError(
                    f"rebound_pebbles was built for other versions than REBOUND {rebound.__version__} and REBOUNDx "
                    f"{reboundx.__version__} (struct {record} differs at {name or 'its end'}). {_library.REBUILD}"
                )


@functools.cache
def host() -> Host:
    import rebound

    if rebound.__version__.split(".")[0] != "5":
        raise ImportError(f"rebound_pebbles needs REBOUND 5, not {rebound.__version__}. {_library.REBUILD}")
    reboundx = _import_reboundx(rebound)
    check_layout(rebound, reboundx)
    library = rebound.clibrebound
    names = ("simulation_error", "simulation_warning", "integrator_whfast_kepler_solver", "sigint_handler")
    pointers = [address(getattr(library, f"reb_{name}")) for name in names]
    pointers.append(ctypes.addressof(ctypes.c_int.in_dll(library, "reb_sigint")))
    return Host(rebound, reboundx, (ctypes.c_void_p * len(pointers))(*pointers))
