"""Loads the compiled library, and declares its functions and records."""

import contextlib
import ctypes
import functools
import itertools
import os
import sysconfig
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
    """Returns the path of the shared library that C and Fortran programs link against.

    Examples
    --------
    >>> command = ["cc", "program.c", f"-I{rp.get_include()}", rp.get_library()]
    """
    return str(Path(__file__).parent.with_name(f"librebound_pebbles{sysconfig.get_config_var('EXT_SUFFIX')}"))


def get_include() -> str:
    """Returns the folder of ``rebound_pebbles.h`` and of the Fortran module ``rebound_pebbles.f90``.

    Examples
    --------
    >>> from pathlib import Path
    >>> Path(rp.get_include(), "rebound_pebbles.h").exists()
    True
    """
    return str(Path(__file__).parent.with_name("include"))


def _outdated(name: str) -> ImportError:
    return ImportError(f"{get_library()} is older than the Python code beside it: it lacks {name}. {REBUILD}")


class _Library(ctypes.CDLL):
    def __getitem__(self, name: str) -> Any:
        try:
            return super().__getitem__(name)
        except AttributeError:
            raise _outdated(name) from None


try:
    lib = _Library(get_library())
except OSError as error:
    raise ImportError(
        f"the compiled part of rebound_pebbles is missing or unusable ({error}). Install the package with pip, "
        "and run Python outside its source folder; or, to work in that folder, use `pip install -e .`"
    ) from error


def table(address: int, fields: dict[str, Any]) -> list[dict[str, Any]]:
    """The entries of a constant C array of structures, which ends where the first field is NULL."""
    entry = type("Entry", (ctypes.Structure,), {"_fields_": list(fields.items())})
    entries: Any = ctypes.cast(address, ctypes.POINTER(entry))
    rows = ({name: getattr(entries[i], name) for name in fields} for i in itertools.count())
    listed = itertools.takewhile(lambda row: next(iter(row.values())), rows)
    return [{name: v.decode() if isinstance(v, bytes) else v for name, v in row.items()} for row in listed]


def symbol(name: str) -> int:
    """The address of one of the library's constants."""
    try:
        return ctypes.addressof(ctypes.c_char.in_dll(lib, name))
    except ValueError:
        raise _outdated(name) from None


_TYPES = {
    "void": None,
    "bool": c_bool,
    "int": c_int,
    "unsigned": c_uint,
    "int64_t": c_int64,
    "size_t": c_size_t,
    "double": c_double,
    "const char *": c_char_p,
}


def _ctype(text: str) -> Any:
    return _TYPES[text] if text in _TYPES else c_void_p if text.endswith("*") else {"enum": c_int}[text.split()[0]]


def _signatures(name: str) -> dict[str, list[Any]]:
    """Each function's result and argument types, as the compiler has checked them."""
    rows = table(symbol(name), dict.fromkeys(("name", "result", "arguments"), c_char_p))
    return {
        row["name"]: [_ctype(row["result"]), *(_ctype(a) for a in row["arguments"].split(", ") if a != "void")]
        for row in rows
    }


for _name, (_result, *_arguments) in _signatures("rp_signatures").items():
    getattr(lib, _name).restype = _result
    getattr(lib, _name).argtypes = _arguments

#: The functions of rebound_pebbles.h.
FORMULAS: dict[str, Any] = {
    name.removeprefix("rp_"): ctypes.CFUNCTYPE(*types)((name, lib))
    for name, types in _signatures("rp_formula_signatures").items()
}
for _name in FORMULAS:
    with contextlib.suppress(ImportError):  # Python does not call them all
        # Two bytes objects, which ctypes passes quickest when no argtypes are declared.
        getattr(lib, f"rp_checked_{_name}").restype = c_double


def enumeration(name: str) -> tuple[str, ...]:
    """The names of a C enum, each at its value. Checkpoints store the values, so C only appends."""
    rows = table(symbol("rp_enumerators"), {"enumeration": c_char_p, "name": c_char_p, "value": c_int64})
    names = {row["value"]: row["name"] for row in rows if row["enumeration"] == name}
    return tuple(names[value] for value in range(len(names)))


METHODS, FATES, ROLES = map(enumeration, ("method", "fate", "role"))


@functools.cache
def layout() -> dict[str, dict[str, tuple[str, int, int]]]:
    """Each C record's fields as (type, offset, size). The field "" holds the record's own size."""
    records: dict[str, dict[str, tuple[str, int, int]]] = {}
    texts = dict.fromkeys(("record", "name", "type"), c_char_p)
    for row in table(symbol("rp_layout"), texts | {"offset": c_size_t, "size": c_size_t}):
        records.setdefault(row["record"], {})[row["name"]] = (row["type"], row["offset"], row["size"])
    return records


@functools.cache
def dtype_of(record: str) -> np.dtype[Any]:
    """The NumPy type of a C record. Pointers appear as unsigned integers."""
    if record == "double":
        return np.dtype(float)
    fields = {name: entry for name, entry in layout()[record].items() if name}
    formats = []
    for code, _, size in fields.values():
        item = np.dtype("u8" if code == "V" else code)
        formats.append(item if size == item.itemsize else np.dtype((item, size // item.itemsize)))
    offsets = [offset for _, offset, _ in fields.values()]
    return np.dtype(
        {"names": list(fields), "formats": formats, "offsets": offsets, "itemsize": layout()[record][""][2]}
    )


class Array(ctypes.Structure):
    """struct rp_array."""

    _fields_ = tuple(
        (name, c_size_t) for name in sorted(layout()["rp_array"], key=lambda n: layout()["rp_array"][n][1]) if name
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
