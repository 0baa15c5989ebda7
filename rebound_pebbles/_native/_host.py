"""Loads REBOUND and REBOUNDx, and makes sure that they are what the library was built for."""

import ctypes
import functools
import re
import warnings
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from . import _library

REINSTALL_REBOUNDX = (
    "pip reused a reboundx that was built for another environment. The cure is "
    "`pip install --no-cache-dir --force-reinstall --no-deps reboundx`"
)
UNIT_FIELDS = ("python_unit_l", "python_unit_m", "python_unit_t")  # in the order of C


class Host(NamedTuple):
    rebound: ModuleType
    reboundx: ModuleType
    functions: Any  # struct rp_host


def address(function: Any) -> int:
    """Where a ctypes function or pointer points; 0 for NULL."""
    return ctypes.cast(function, ctypes.c_void_p).value or 0


def unit_codes(sim: Any) -> list[int]:
    """The numbers that stand for the simulation's units, in the order in which they lie in memory."""
    return [getattr(sim, name) for name in sorted(UNIT_FIELDS, key=lambda name: getattr(type(sim), name).offset)]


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


def layout_difference(rebound: ModuleType, reboundx: ModuleType) -> str | None:
    """Where the offsets compiled into our library depart from the installed ctypes classes, if anywhere."""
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
        if record == "reb_simulation":
            # Some releases name the three units in another order in Python than in C. We only compare them.
            installed |= zip(UNIT_FIELDS, sorted(installed.get(name, -1) for name in UNIT_FIELDS), strict=True)
        for name, (_, offset, size) in _library.layout()[record].items():
            if (installed.get(name) != offset) if name else (ctypes.sizeof(cls) != size):
                return f"struct {record} differs at {name or 'its end'}"
    return None


def check_reboundx_layout(rebound: ModuleType, reboundx: ModuleType) -> None:
    """REBOUNDx has REBOUND's offsets compiled in too. Where it writes into a blank simulation shows them."""
    blank = ctypes.create_string_buffer(16 * ctypes.sizeof(rebound.Simulation))
    extras = ctypes.create_string_buffer(ctypes.sizeof(reboundx.Extras))
    reboundx.clibreboundx.rebx_initialize(blank, extras)
    if ctypes.c_void_p.from_buffer(blank, rebound.Simulation.extras.offset).value != ctypes.addressof(extras):
        raise ImportError(
            f"reboundx was built for another REBOUND than {rebound.__version__}. "
            f"Rebuild reboundx: run {_library.rebuild_commands('reboundx')}"
        )


@functools.cache
def host() -> Host:
    import rebound

    if not (5, 2, 2) <= tuple(map(int, re.findall(r"\d+", rebound.__version__)[:3])) < (6,):
        raise ImportError(
            f"rebound_pebbles needs REBOUND 5, from 5.2.2 on, not {rebound.__version__}. "
            'The cure is `pip install "rebound>=5.2.2,<6"`'
        )
    reboundx = _import_reboundx(rebound)
    library = rebound.clibrebound
    names = ("simulation_error", "simulation_warning", "integrator_whfast_kepler_solver", "sigint_handler", "sigint")
    try:
        difference = layout_difference(rebound, reboundx)
        pointers = [address(getattr(library, f"reb_{name}")) for name in names]
    except AttributeError as error:
        difference = str(error)
    if difference:
        raise ImportError(
            f"rebound_pebbles was built for other versions than REBOUND {rebound.__version__} and REBOUNDx "
            f"{reboundx.__version__} ({difference}). {_library.REBUILD}"
        )
    check_reboundx_layout(rebound, reboundx)
    return Host(rebound, reboundx, (ctypes.c_void_p * len(pointers))(*pointers))
