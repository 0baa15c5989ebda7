"""The checkpoint format. docs/checkpoints.md describes it."""

import ctypes
import hashlib
import io
import json
import os
import struct
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from .._base import _checks
from .._base._units import Units
from .._gas import CompiledDisk, disk_from_saved, disk_to_saved
from .._native._host import host
from .._version import __version__
from . import _reboundx_effects, _registration, _saved_effects
from ._engine import ARRAYS, Engine
from ._saved_records import as_records, check_links, check_values, for_installed_rebound

MAGIC = b"REBOUND PEBBLES\n"
VERSION = 2
_HEADER = struct.Struct("<16sIQ")  # magic, version, length of the payload
_DIGEST_SIZE = hashlib.sha256().digest_size
_STAR_MASSES = ("swarm.star_gm", "adopted.star_gm")


def encode(sim: Any, engine: Engine, *, warn: bool = True) -> bytes:
    """The whole file. The engine must have caught up."""
    effects, lost = _reboundx_effects.describe(sim)
    if lost and warn:
        warnings.warn(f"not saved, and to be set again after loading: {', '.join(lost)}", RuntimeWarning, stacklevel=3)
    disk, disk_arrays = disk_to_saved(engine.disk.plain)
    description = {
        "versions": {
            "rebound_pebbles": __version__,
            "rebound": host().rebound.__version__,
            "reboundx": host().reboundx.__version__,
        },
        "disk": disk,
        "disk_star_mass": engine.disk.star_mass,
        "threads": engine.threads,
        "names": engine.name_log(),
        "effects": effects,
        "planet_effects": _saved_effects.describe(engine),
        "lost": lost,
        **{name: engine.field(name, ctypes.c_double).value for name in _STAR_MASSES},
    }
    arrays: dict[str, Any] = {name: engine.records(name) for name in ARRAYS}
    arrays["members"] = arrays["members"].copy()
    arrays["members"]["seen"] = 0  # it holds addresses in this process
    arrays["numbers"] = np.array([engine.numbers])
    arrays["description"] = np.frombuffer(json.dumps(description).encode(), np.uint8)
    arrays["simulation"] = np.frombuffer(sim.__reduce__()[1][0], np.uint8)
    arrays |= disk_arrays
    payload = io.BytesIO()
    arrays = {name: _in_field_order(values) for name, values in arrays.items()}
    np.savez(payload, **arrays)
    return seal(payload.getvalue())


def _in_field_order(values: np.ndarray) -> np.ndarray:
    """NumPy's file format needs a record's fields in the order of their offsets."""
    fields = values.dtype.fields
    return values if fields is None else values[sorted(fields, key=lambda name: fields[name][1])]


def seal(payload: bytes, version: int = VERSION) -> bytes:
    header = _HEADER.pack(MAGIC, version, len(payload))
    digest = hashlib.sha256(header)
    digest.update(payload)
    return b"".join([header, payload, digest.digest()])


def _check_header(start: bytes, size: int, source: str) -> None:
    if not start or not MAGIC.startswith(start[: len(MAGIC)]):
        hint = "; open REBOUND's own archives with rebound.Simulation" if start.startswith(b"REBOUND B") else ""
        raise ValueError(f"{source} is not a rebound_pebbles checkpoint{hint}")
    if len(start) < _HEADER.size:
        raise ValueError(f"{source} is truncated")
    _, version, length = _HEADER.unpack_from(start)
    if version > VERSION:
        raise ValueError(f"{source} has format version {version}, newer than {VERSION}: upgrade rebound_pebbles")
    if size != (expected := _HEADER.size + length + _DIGEST_SIZE):
        raise ValueError(f"{source} is {'truncated' if size < expected else 'damaged'}: {size} bytes, not {expected}")


def read(path: str | os.PathLike[str]) -> bytes:
    """The file's bytes, once its header shows that they are worth reading."""
    file = Path(path)
    if file.exists() and not file.is_file():
        raise ValueError(f"{file} is not a rebound_pebbles checkpoint, nor any regular file")
    with file.open("rb") as stream:
        size = os.fstat(stream.fileno()).st_size
        _check_header(stream.read(_HEADER.size), size, str(file))
        _checks.memory(f"loading {file}", 4 * size)
        stream.seek(0)
        return stream.read()


def unseal(data: bytes, source: str) -> dict[str, np.ndarray]:
    _check_header(data[: _HEADER.size], len(data), source)
    if hashlib.sha256(memoryview(data)[:-_DIGEST_SIZE]).digest() != data[-_DIGEST_SIZE:]:
        raise ValueError(f"{source} is damaged: its checksum does not match")
    try:
        with np.load(io.BytesIO(data[_HEADER.size : -_DIGEST_SIZE]), allow_pickle=False) as archive:
            return dict(archive)
    except Exception as error:  # zipfile and NumPy raise a dozen kinds
        raise ValueError(f"{source} is damaged: {error}") from None


def _simulation(arrays: dict[str, np.ndarray]) -> Any:
    with warnings.catch_warnings():
        # We restore what REBOUND warns of, or name it ourselves.
        warnings.filterwarnings("ignore", "You have to reset function pointers|Binary file was saved with a different")
        return host().rebound.Simulation(for_installed_rebound(arrays["simulation"].tobytes()))


def saved_time(path: str | os.PathLike[str]) -> float:
    """The simulation's time in a checkpoint."""
    return float(_simulation(unseal(read(path), os.fspath(path))).t)


def _build(arrays: dict[str, np.ndarray], threads: int | None) -> tuple[Any, Engine, list[str]]:
    description = json.loads(arrays["description"].tobytes())
    sim = _simulation(arrays)
    star_mass = description.get("disk_star_mass") or (sim.particles[0].m if sim.N and sim.particles[0].m > 0 else None)
    disk = CompiledDisk(disk_from_saved(description["disk"], arrays), Units.of(sim), G=sim.G, star_mass=star_mass)
    engine = Engine(disk, threads or description["threads"])
    numbers = as_records(arrays["numbers"], "rp_numbers")[0]
    check_values("numbers", np.array([numbers]))
    for name in numbers.dtype.names:
        engine.numbers[name] = numbers[name]
    effects = description.get("planet_effects")
    records = {"tallies": engine.records("tallies"), **arrays}  # version 1 has no tallies
    if effects is None:
        kept = [name for name in arrays["bodies"].dtype.names or () if not name.startswith(_saved_effects.RETIRED)]
        records["bodies"] = arrays["bodies"][kept]
    else:
        engine.append("effects", _saved_effects.as_listed_now(arrays["effects"], effects))
        engine.append("supply_table", arrays["supply_table"].astype(float).ravel())
    for name in ARRAYS.keys() - {"effects", "supply_table"}:
        engine.append(name, as_records(records[name], ARRAYS[name]))
        check_values(name, engine.records(name))
    if effects is None:
        _saved_effects.restore_version_1(engine, arrays)
    else:
        _saved_effects.restore(engine, effects)
    for name in _STAR_MASSES:
        engine.field(name, ctypes.c_double).value = _checks.number(name, description[name], _checks.NOT_NEGATIVE)
    engine.restore_names(description["names"])
    check_links(sim, engine)
    _registration.register(sim, engine)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "tides_spin was updated")  # the user saw it when first loading the force
        _reboundx_effects.restore(sim, description["effects"])
    engine.catch_up()
    if effects is None:
        _saved_effects.doubt_frame_of_version_1(sim, engine)
    return sim, engine, [str(item) for item in description["lost"]]


def decode(data: bytes, threads: int | None, source: str) -> tuple[Any, Engine]:
    """A new simulation, with its engine registered."""
    _checks.threads(threads)
    arrays = unseal(data, source)
    try:
        sim, engine, lost = _build(arrays, threads)
    except (KeyError, IndexError, TypeError, ValueError, AttributeError, RuntimeError, ArithmeticError) as error:
        raise ValueError(f"{source} cannot be loaded: {type(error).__name__}: {error}") from error
    if lost:
        warnings.warn(f"not in the checkpoint, and to be set again: {', '.join(lost)}", RuntimeWarning, stacklevel=4)
    return sim, engine
