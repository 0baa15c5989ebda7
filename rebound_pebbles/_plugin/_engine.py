"""The C engine of one simulation, as NumPy views of its records."""

import ctypes
import math
import weakref
from typing import Any

import numpy as np

from .._base import _checks
from .._gas import CompiledDisk, shapes
from .._model import _custom
from .._native import _library
from .._native._host import host
from .._native._library import lib

#: The engine's arrays, and the record that each holds.
ARRAYS = {
    "members": "rp_member",
    "bodies": "rp_body",
    "events": "rp_event",
    "history": "rp_history_row",
    "sources": "rp_source",
    "species": "rp_species",
    "tallies": "rp_tally",
    "effects": "rp_attached",
    "supply_table": "double",
    "swarm.pebbles": "rp_pebble",
    "adopted.pebbles": "rp_pebble",
    "carried": "rp_pebble",
}
PEBBLE_ARRAYS = ("swarm.pebbles", "adopted.pebbles", "carried")
_UNFINISHED, _FAILED = map(_library.enumeration("progress").index, ("unfinished", "failed"))
_CALLBACK = ctypes.CFUNCTYPE(ctypes.c_bool, ctypes.c_size_t, ctypes.c_void_p)


class Engine:
    """Owns the C state. It holds no reference to the simulation, which owns it through its Extras."""

    handle = 0
    #: What a user's function raised inside a step, to be raised again when sim.integrate returns.
    pending_error: BaseException | None = None
    #: The time from which sim.integrate last went forwards.
    last_start = -math.inf
    warned_of_pause = False

    def __init__(self, disk: CompiledDisk, threads: int | None) -> None:
        if disk.record.shape:
            raise ValueError(
                f"a simulation has one disk, but {', '.join(shapes(disk.plain))} is an array: "
                "give one value, or use rebound_pebbles.grow for a population of disks"
            )
        self.disk, self.units = disk, disk.units
        n_threads = _checks.threads(threads)
        self.threads = threads and n_threads  # None follows the machine, also after a checkpoint
        self.users_hooks: dict[int, Any] = {}  # keeps alive the callbacks that C may still call
        self._names: list[tuple[int, str]] = []
        self._serials: dict[str, int] = {}
        self._names_read = 0
        self.functions: list[Any] = []  # of Custom effects; a name stands for one that a checkpoint could not hold
        self.originals: dict[bytes, Any] = {}  # effects as they were given, by their records
        #: A few rows of struct rp_traits, from the latest launch.
        self.latest_traits = np.zeros((0, 4))
        self.references: dict[str, dict[str, Any]] = {}  # for all the effects so far
        self._destroy = lib.rp_destroy  # still reachable while the interpreter shuts down
        self.handle = lib.rp_create(host().functions, self.disk.record.ctypes.data, _library.target(), n_threads)
        if not self.handle:
            raise MemoryError("not enough memory to attach pebbles")
        self.numbers: Any = _library.view(self.address("numbers"), "rp_numbers", 1)[0]
        self.field("units", ctypes.c_double * 3)[:] = self.units.in_si or (0, 0, 0)
        answer = weakref.WeakMethod(self._answer)
        self._callback = _CALLBACK(lambda n, address: bool((method := answer()) and method(n, address)))
        self.field("ask_python", ctypes.c_void_p).value = ctypes.cast(self._callback, ctypes.c_void_p).value

    def _answer(self, n: int, address: int) -> bool:
        """C calls this for the rates of Custom effects. No exception can pass through it, so one waits here."""

        def ask(number: int, questions: np.ndarray) -> None:
            function = self.functions[number]
            if isinstance(function, str):
                raise RuntimeError(_custom.missing_message([function]))
            _custom.ask(function, float(questions["time"][0]), questions, self.disk, strict=True)

        try:
            # On a copy, which a traceback may keep for longer than C keeps its own.
            questions = _library.view(address, "rp_question", n).view(np.uint8)
            answers = questions.copy()
            _custom.by_function(answers.view(_library.dtype_of("rp_question")), ask)
            questions[:] = answers
        except BaseException as error:
            self.pending_error = error
            return False
        return True

    def __del__(self) -> None:
        if self.handle:
            self._destroy(self.handle)

    def __reduce__(self) -> Any:
        raise TypeError("pickle the Pebbles, not its reboundx.Extras")

    def address(self, name: str) -> int:
        return self.handle + _library.layout()["rp_run"][name][1]

    def field(self, name: str, kind: Any) -> Any:
        """One of the engine's own fields, as a ctypes object."""
        return kind.from_address(self.address(name))

    def records(self, name: str) -> np.ndarray:
        """A view of one of `ARRAYS`. It is valid only until C next runs."""
        array = self.field(name, _library.Array)
        return _library.view(array.data, ARRAYS[name], array.count)

    def append(self, name: str, records: np.ndarray) -> None:
        start = lib.rp_array_extend(self.address(name), len(records))
        if not start:
            raise MemoryError(f"not enough memory for {len(records)} more {name}")
        _library.view(start, ARRAYS[name], len(records))[:] = records

    def clear(self, name: str) -> None:
        self.field(name, _library.Array).count = 0

    @property
    def alive(self) -> int:
        return sum(self.field(name, _library.Array).count for name in PEBBLE_ARRAYS)

    def failure(self) -> RuntimeError:
        return RuntimeError(ctypes.string_at(self.address("message")).decode())

    def catch_up(self) -> None:
        """Brings every pebble to sim.t. C returns every few hundredths of a second, so Ctrl-C works."""
        while (progress := lib.rp_catch_up(self.handle)) == _UNFINISHED:
            pass
        if progress == _FAILED:
            raise self.failure()

    def paused_until(self, now: float) -> float | None:
        """The time at which pebbles and effects wait, if the simulation has gone a little way back from there."""
        start, end = self.numbers["paused_from"], self.numbers["paused_until"]
        return float(end) if start <= now < end else None

    def edges(self) -> tuple[float, float]:
        inner, outer = ctypes.c_double(), ctypes.c_double()
        lib.rp_edges(self.handle, ctypes.byref(inner), ctypes.byref(outer))
        return inner.value, outer.value

    def radial_motions(self, states: np.ndarray) -> np.ndarray:
        """The cylindrical radii and their rates about the gas's centre, for rows of positions or of whole states."""
        rows, motions = np.zeros((len(states), 6)), np.empty((len(states), 2))
        rows[:, : states.shape[1]] = states
        if not lib.rp_radial_motions(self.handle, len(rows), rows.ctypes.data, motions.ctypes.data):
            raise self.failure()
        return motions.T

    def plugin_field(self, name: str, kind: Any) -> Any:
        """One of the fields that tie the engine to REBOUND, as a ctypes object."""
        return kind.from_address(self.handle + _library.layout()["rp_plugin"][name][1])

    def name_log(self) -> list[tuple[int, str]]:
        """Each name that a body has had, with the body's serial number, oldest first."""
        log = self.field("names", _library.Array)
        if log.count > self._names_read:
            text = ctypes.string_at(log.data + self._names_read, log.count - self._names_read - 1)
            for entry in text.decode(errors="replace").split("\0"):
                serial, _, name = entry.partition(" ")
                self._names.append((int(serial), name))
                self._serials[name] = int(serial)
            self._names_read = log.count
        return self._names

    def restore_names(self, log: list[tuple[int, str]]) -> None:
        """Takes a checkpoint's `name_log`."""
        bodies = self.records("bodies")
        bodies["name"] = 0
        positions = {serial: i for i, serial in enumerate(bodies["serial"].tolist())}
        for serial, name in log:
            if not lib.rp_name_body(self.handle, bodies[positions[serial] :].ctypes.data, str(name).encode()):
                raise self.failure()

    def names(self) -> dict[int, str]:
        """The latest names of the bodies, past and present, by serial number."""
        return dict(self.name_log())

    def serial_named(self, name: str) -> int | None:
        """The body that was last given this name."""
        self.name_log()
        return self._serials.get(name)
