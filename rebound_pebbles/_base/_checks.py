"""Checks of users' arguments. Every error names the argument."""

import difflib
import math
import numbers
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np


class Range(NamedTuple):
    """low <= x <= high, and how to say so."""

    low: float
    high: float
    words: str


_LARGEST = sys.float_info.max
_BELOW_ONE = math.nextafter(1, 0)
FINITE = Range(-_LARGEST, _LARGEST, "finite")
POSITIVE = Range(sys.float_info.min, _LARGEST, "positive and finite")
NOT_NEGATIVE = Range(0, _LARGEST, "zero or positive, and finite")
FRACTION = Range(0, _BELOW_ONE, "at least 0 and below 1")
POSITIVE_FRACTION = Range(sys.float_info.min, _BELOW_ONE, "above 0 and below 1")
SIGNED_FRACTION = Range(-_BELOW_ONE, _BELOW_ONE, "between -1 and 1")
STOKES = Range(1e-12, 1e30, "positive, from 1e-12 to 1e30")
INCLINATION = Range(0, math.pi, "in radians, from 0 to pi")


def array(name: str, value: Any, allowed: Range) -> np.ndarray:
    """`value` as an array of floats, all within the range."""
    if hasattr(value, "unit") and hasattr(value, "to_value"):
        try:
            value = value.to_value("rad" if allowed is INCLINATION else "")
        except (TypeError, ValueError):
            raise ValueError(f"{name} must be a plain number, not one in {value.unit}") from None
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked values")
    try:
        given = np.asarray(value)
        if given.dtype.kind not in "fiuO" or value is None:
            raise TypeError
        values = given.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise TypeError(f"{name} must be a number or an array of numbers, not {value!r:.60}") from None
    if values.size and not (values.min() >= allowed.low and values.max() <= allowed.high):
        bad = np.flatnonzero(~((values >= allowed.low) & (values <= allowed.high)))[0]
        place = f" (item {bad})" if values.ndim else ""
        raise ValueError(f"{name} must be {allowed.words}, not {values.flat[bad]:g}{place}")
    return values


def number(name: str, value: Any, allowed: Range) -> float:
    """`value` as one float within the range."""
    if type(value) is float and allowed.low <= value <= allowed.high:
        return value
    values = array(name, value, allowed)
    if values.ndim:
        raise TypeError(f"{name} must be one number, not an array")
    return float(values)


def integer(name: str, value: Any, low: int, high: float = math.inf) -> int:
    """`value` as an int. A float such as 1e5 is accepted if it is whole."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number, not {value!r:.60}")
    whole: Any = value
    if not (low <= whole <= high and whole != math.inf and whole == int(whole)):
        bounds = f"at least {low}" if high == math.inf else f"from {low} to {high}"
        raise ValueError(f"{name} must be a whole number, {bounds}, not {value}")
    return int(whole)


def seed(value: Any) -> int:
    """A 64-bit seed; a fresh one for None."""
    return int.from_bytes(os.urandom(8), "little") if value is None else integer("seed", value, 0, 2**64 - 1)


def threads(value: Any) -> int:
    """A number of threads; for None, the cores that this process may use."""
    if value is not None:
        return integer("threads", value, 1, 4096)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def suggestion(word: Any, known: Sequence[str]) -> str:
    """A hint at the known word that `word` misspells, if there is one."""
    close = difflib.get_close_matches(str(word).lower(), known, 1)
    return f"; did you mean {close[0]!r}?" if close else ""


def choice(name: str, value: Any, known: Sequence[str]) -> str:
    if not isinstance(value, str) or value not in known:
        raise ValueError(
            f"{name} must be one of {', '.join(map(repr, known))}, not {value!r:.60}{suggestion(value, known)}"
        )
    return value


def _available_memory() -> float:
    limits = [float(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))]
    # A cluster's scheduler or a container limits memory through its control group.
    folders = [Path("/sys/fs/cgroup"), Path("/sys/fs/cgroup/memory")]
    try:
        groups = [line.split(":", 2)[2].lstrip("/") for line in Path("/proc/self/cgroup").read_text().splitlines()]
        free = next(line for line in Path("/proc/meminfo").read_text().splitlines() if line.startswith("MemAvailable"))
        limits.append(1024 * float(free.split()[1]))
    except (OSError, StopIteration, IndexError):
        groups = []
    places = {folder / part for folder in folders for group in groups for part in (Path(group), *Path(group).parents)}
    for file in (place / name for place in places for name in ("memory.max", "memory.limit_in_bytes")):
        try:
            limits.append(float(file.read_text()))
        except (OSError, ValueError):
            continue
    return min(limits)


def memory(what: str, size: float) -> None:
    """Refuses a request for `size` bytes that the machine could only meet by killing the process."""
    if size > 1e8 and size > (available := _available_memory()):
        raise MemoryError(f"{what} needs {size / 1e9:.3g} GB of memory, and {available / 1e9:.3g} GB is available")
