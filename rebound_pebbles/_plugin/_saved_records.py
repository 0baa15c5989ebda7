"""Turns what a checkpoint holds into records that C and REBOUND can safely be given."""

import ctypes
import itertools
import struct
from typing import Any

import numpy as np

from .._model._supply import KINDS
from .._native import _library
from .._native._host import host
from ._engine import PEBBLE_ARRAYS, Engine

#: Fields that may be infinite, and those that C needs to be zero or more.
_UNBOUNDED = {
    "outer_edge",
    "supply.reservoir",
    "handover_interval",
    "remaining",
    "h",
    "isolation_mass",
    "longest_step",
    "gentle_step",
}
_UNBOUNDED |= {"schedules[0].due", "schedules[1].due"}
_UNSIGNED = {
    *("t", "mass", "radius", "remaining", "inner_edge", "innermost_launch", "history_interval", "last_step"),
    *("grain.stokes", "grain.size", "grain.density", "envelope", "supply.flux", "supply.reservoir"),
}
_ENUMS = {
    "method": _library.METHODS,
    "fate": _library.FATES,
    "role": _library.ROLES,
    "supply.kind": KINDS,
}
_ARCHIVE_HEADER = 64


def for_installed_rebound(archive: bytes) -> bytes:
    """REBOUND crashes on a field that it does not know, such as the two that 5.2.5 dropped."""
    rebound = host().rebound
    descriptor = rebound.binarydata_field_descriptor.BinarydataFieldDescriptor
    table = ctypes.pointer(descriptor.in_dll(rebound.clibrebound, "reb_binarydata_field_descriptor_list"))
    known = set(itertools.takewhile(bool, (table[i].name for i in itertools.count())))
    start, kept = _ARCHIVE_HEADER, [archive[:_ARCHIVE_HEADER]]
    if b"simulationarchive_version" in known:  # versions before 5.2.5 need it
        kept.append(struct.pack("=2Q26si", 26, 4, b"simulationarchive_version", 5))
    while start + 16 <= len(archive):  # each field is two sizes, a name and its data
        name_size, data_size = struct.unpack_from("=2Q", archive, start)
        name, end = archive[start + 16 : start + 15 + name_size], start + 16 + name_size + data_size
        if name == b"end":
            return b"".join([*kept, archive[start:]])
        if name in known or name.startswith(b"integrator."):
            kept.append(archive[start:end])
        start = end
    raise ValueError("its simulation has no end")


def as_records(saved: np.ndarray, record: str) -> np.ndarray:
    """Field by field, so that one added in a later version reads as zero."""
    records = np.zeros(len(saved), _library.dtype_of(record))
    for name in saved.dtype.names or [""]:
        records[name] = saved[name]
    if record == "rp_member" and "slot" not in (saved.dtype.names or ()):
        records["slot"] = records["serial"]  # in version 1, particles never changed places
    return records


def check_values(name: str, records: np.ndarray) -> None:
    for field in records.dtype.names or ():
        values = records[field]
        high = len(_ENUMS[field]) - 1 if field in _ENUMS else np.inf if field in _UNBOUNDED else 1e150
        if not ((values >= (0 if field in _UNSIGNED or field in _ENUMS else -high)) & (values <= high)).all():
            raise ValueError(f"{name}.{field} is out of range")


def check_links(sim: Any, engine: Engine) -> None:
    """C follows these indices without looking."""
    members, bodies, sources = (engine.records(name) for name in ("members", "bodies", "sources"))
    serials = {role: members["serial"][members["role"] == code] for code, role in enumerate(_library.ROLES)}
    slots = {role: members["slot"][members["role"] == code] for code, role in enumerate(_library.ROLES)}
    present = bodies[bodies["index"] >= 0]
    heirs = bodies[bodies["heir"] >= 0]
    pebbles = np.concatenate(
        [engine.records(name)[["fate", "y", "method", "species", "anchor"]] for name in PEBBLE_ARRAYS]
    )
    grain = ["grain.stokes", "grain.size", "grain.density"]
    grains = np.concatenate([engine.records(name)[grain] for name in (*PEBBLE_ARRAYS, "species")])
    last_species = sources["first_species"] + sources["n_species"]
    sound = (
        len(members) == sim.N == sum(map(len, serials.values())) > 0
        and members["role"][0] == members["serial"][0] == 0
        and (np.diff(members["slot"], prepend=-1, append=engine.numbers["next_serial"]) > 0).all()
        and (np.diff(np.sort(members["serial"]), prepend=-1, append=engine.numbers["next_serial"]) > 0).all()
        and len(set(bodies["serial"])) == len(bodies)
        and ((bodies["serial"] > 0) & (bodies["serial"] < engine.numbers["next_serial"])).all()
        and np.isin(members["serial"], bodies["serial"]).sum() == len(present)
        and np.array_equal(np.sort(present["serial"]), np.sort(serials["body"]))
        and np.array_equal(members["serial"][present["index"]], present["serial"])
        and np.isin(heirs["heir"], bodies["serial"]).all()
        and (heirs["heir"] != heirs["serial"]).all()
        and np.array_equal(engine.records("adopted.pebbles")["host"], slots["adopted"])
        and np.array_equal(engine.records("carried")["host"], slots["carried"])
        and (engine.records("swarm.pebbles")["host"] == -1).all()
        and not pebbles["fate"].any()
        and not pebbles["anchor"].any()
        and np.isin(pebbles["species"], np.arange(len(engine.records("species")) + 1)).all()
        and np.isin(engine.records("tallies")["species"] - 1, np.arange(len(engine.records("species")))).all()
        and ((pebbles["y"][:, 0] > 0) | (pebbles["method"] == _library.METHODS.index("ias15"))).all()
        and ((grains["grain.stokes"] > 0) | (grains["grain.size"] * grains["grain.density"] > 0)).all()
        and ((sources["first_species"] >= 0) & (sources["n_species"] > 0) & (sources["interval"] > 0)).all()
        and ((last_species > 0) & (last_species <= len(engine.records("species")))).all()
    )
    if not sound:
        raise ValueError("its records contradict each other")
