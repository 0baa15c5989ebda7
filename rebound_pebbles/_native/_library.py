"""Loads the compiled library, and declares its functions and records."""

import ctypes
import functools
import itertools
import os
import sysconfig
from collections.abc import Iterator
from ctypes import c_bool, c_char_p, c_double, c_int, c_int64, c_size_t, c_uint, c_void_p
from pathlib import Path
from typing import Any

import numpy as np


def rebuild_commands(source: str) -> str:
    """How to compile a package against the installed REBOUND, and not against the newest."""
    return (
        '`pip install "setuptools>=77"` and then '
        f"`pip install --no-build-isolation --no-cache-dir --force-reinstall --no-deps {source}`"
    )


REBUILD = f"Rebuild rebound_pebbles: in its source folder, run {rebuild_commands('.')}"


def get_library() -> str:
    """The path of the shared library that C and Fortran programs link against."""
    return str(Path(__file__).parent.with_name(f"librebound_pebbles{sysconfig.get_config_var('EXT_SUFFIX')}"))


def get_include() -> str:
    """The folder of ``rebound_pebbles.h`` and of the Fortran module ``rebound_pebbles.f90``."""
    return str(Path(__file__).parent.with_name("include"))


try:
    lib = ctypes.CDLL(get_library())
except OSError as error:
    raise ImportError(
        f"the compiled part of rebound_pebbles is missing or unusable ({error}). Install the package with pip, "
        "and run Python outside its source folder; or, to work in that folder, use `pip install -e .`"
    ) from error

_POINTER = c_void_p
_SIGNATURES: dict[str, tuple[Any, list[Any]]] = {
    "rp_available_build": (_POINTER, [c_size_t]),
    "rp_target_name": (c_char_p, [_POINTER]),
    "rp_formula_arrays": (c_bool, [_POINTER, c_char_p, c_int, _POINTER, c_uint, c_size_t, _POINTER]),
    "rp_all_within": (c_bool, [_POINTER, c_size_t, c_double, c_double]),
    "rp_growth_tracks": (None, [c_size_t, _POINTER, c_size_t, _POINTER, _POINTER]),
    "rp_disk_profile": (None, [_POINTER, c_size_t, _POINTER, c_double, _POINTER]),
    "rp_shearing_box": (None, [*[c_double] * 5, c_size_t, _POINTER, _POINTER]),
    "rp_array_extend": (_POINTER, [_POINTER, c_size_t]),
    "rp_create": (_POINTER, [_POINTER, _POINTER, _POINTER, c_int64]),
    "rp_destroy": (None, [_POINTER]),
    "rp_prepare_operators": (None, [_POINTER, _POINTER]),
    "rp_prepare_force": (None, [_POINTER]),
    "rp_note_force_added": (None, [_POINTER]),
    "rp_connect": (None, [_POINTER] * 4),
    "rp_remember_sigint": (None, [_POINTER]),
    "rp_load_by_name": (c_bool, [c_char_p]),
    "rp_catch_up": (c_int, [_POINTER]),
    "rp_edges": (None, [_POINTER] * 3),
    "rp_make_body": (c_bool, [_POINTER, c_size_t]),
    "rp_start_growth": (c_bool, [_POINTER]),
    "rp_add": (c_bool, [_POINTER, c_size_t, _POINTER, _POINTER, _POINTER, c_size_t, c_int, c_bool]),
    "rp_adopt": (c_bool, [_POINTER, c_size_t, _POINTER, _POINTER, c_size_t, c_int]),
    "rp_read_state": (None, [_POINTER, _POINTER]),
}
for _name, (_result, _arguments) in _SIGNATURES.items():
    if not hasattr(lib, _name):
        raise ImportError(f"{get_library()} is older than the Python code beside it: it lacks {_name}. {REBUILD}")
    getattr(lib, _name).restype = _result
    getattr(lib, _name).argtypes = _arguments

#: The functions of rebound_pebbles.h, with their numbers of double and int arguments.
FORMULAS: dict[str, Any] = {
    name: ctypes.CFUNCTYPE(c_int if name == "regime" else c_double, *[c_double] * doubles, *[c_int] * ints)(
        (f"rp_{name}", lib)
    )
    for name, doubles, ints in [
        ("torque", 8, 1),
        ("gap_depth", 3, 0),
        ("gap_profile", 4, 0),
        ("gas_accretion_rate", 8, 1),
        ("efficiency_2d", 5, 1),
        ("efficiency_3d", 8, 2),
        ("settling_rate_2d", 4, 0),
        ("ballistic_rate_2d", 5, 0),
        ("saturation", 1, 0),
        ("circular_velocity", 3, 0),
        ("relative_velocity", 4, 0),
        ("transition_velocity", 2, 0),
        ("transition_mass", 2, 0),
        ("settling_fraction", 4, 0),
        ("settling_radius", 4, 0),
        ("ballistic_radius", 5, 0),
        ("regime", 4, 0),
        ("pebble_scale_height", 3, 0),
        ("isolation_mass_lambrechts", 1, 0),
        ("isolation_mass_bitsch", 3, 0),
    ]
}
for _name in FORMULAS:
    # Two bytes objects, which ctypes passes quickest when no argtypes are declared.
    getattr(lib, f"rp_checked_{_name}").restype = c_double

# In the order of the C enums. Checkpoints store the positions, so only append.
METHODS = ("hybrid", "direct", "ias15")
FATES = ("alive", "accreted", "inner_edge", "outer_edge", "removed")
ROLES = ("plain", "body", "adopted", "carried")
FLUXES = ("constant", "table", "lambrechts_johansen")
ISOLATIONS = (None, "own", "lambrechts", "bitsch")


class Array(ctypes.Structure):
    """struct rp_array."""

    _fields_ = (("data", c_void_p), ("count", c_size_t), ("capacity", c_size_t), ("item_size", c_size_t))


class _Field(ctypes.Structure):
    _fields_ = (("record", c_char_p), ("name", c_char_p), ("type", c_char_p), ("offset", c_size_t), ("size", c_size_t))


def _fields() -> Iterator[_Field]:
    table = ctypes.pointer(_Field.in_dll(lib, "rp_layout"))
    return itertools.takewhile(lambda field: field.record, (table[i] for i in itertools.count()))


@functools.cache
def layout() -> dict[str, dict[str, tuple[str, int, int]]]:
    """Each C record's fields as (type, offset, size). The field "" holds the record's own size."""
    records: dict[str, dict[str, tuple[str, int, int]]] = {}
    for field in _fields():
        entry = (field.type.decode(), field.offset, field.size)
        records.setdefault(field.record.decode(), {})[field.name.decode()] = entry
    return records


@functools.cache
def dtype_of(record: str) -> np.dtype[Any]:
    """The NumPy type of a C record. Pointers appear as unsigned integers."""
    fields = {name: entry for name, entry in layout()[record].items() if name}
    formats = []
    for code, _, size in fields.values():
        item = np.dtype("u8" if code == "V" else code)
        formats.append(item if size == item.itemsize else np.dtype((item, size // item.itemsize)))
    offsets = [offset for _, offset, _ in fields.values()]
    return np.dtype(
        {"names": list(fields), "formats": formats, "offsets": offsets, "itemsize": layout()[record][""][2]}
    )


def view(address: int, record: str, count: int) -> np.ndarray:
    """C records as a NumPy array. It is valid only until C next runs."""
    dtype = dtype_of(record)
    if count == 0:
        return np.zeros(0, dtype)
    return np.frombuffer(memoryview((ctypes.c_char * (count * dtype.itemsize)).from_address(address)), dtype)


@functools.cache
def targets() -> dict[str, int]:
    """The builds of the vector code that this processor can run, fastest first."""
    found = itertools.takewhile(bool, map(lib.rp_available_build, itertools.count()))
    return {lib.rp_target_name(address).decode(): address for address in found}


def target() -> int:
    """The fastest build, or the one that REBOUND_PEBBLES_KERNEL names."""
    name = os.environ.get("REBOUND_PEBBLES_KERNEL") or next(iter(targets()))
    if name not in targets():
        raise ValueError(f"REBOUND_PEBBLES_KERNEL must be one of {', '.join(targets())} here, not {name!r}")
    return targets()[name]
