"""Checks a formula's inputs, and hands them to C as numbers or as arrays."""

import ctypes
import math
import struct
import warnings
from collections.abc import Collection
from typing import Any

import numpy as np

from .._base import _checks
from .._native import _library

_RANGES = {
    "q": _checks.FRACTION,
    "eta": _checks.Range(1e-30, _checks.FRACTION.high, "positive, from 1e-30 to below 1"),
    "stokes": _checks.STOKES,
    "e": _checks.FRACTION,
    "inc": _checks.INCLINATION,
    "radius_ratio": _checks.FRACTION,
    "alpha": _checks.FRACTION,
    "aspect": _checks.POSITIVE_FRACTION,
    "rate": _checks.NOT_NEGATIVE,
    "pressure_slope": _checks.Range(-1e3, 3.5, "from -1000 to 3.5, where the isolation mass falls to zero"),
    "q_isolation": _checks.Range(0, np.inf, "zero or positive"),
}
_PLAIN = {float, int, np.float64}
_scalar_calls: dict[str, tuple[Any, Any, bytes]] = {}


class FitRangeWarning(UserWarning):
    """A fit was used beyond the runs that it was made from, such as a published one at a Stokes number of 1.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", rp.formula.FitRangeWarning)
    ...     beyond = rp.formula.efficiency_2d(q=3e-7, eta=1e-3, stokes=2)
    """


def warn_outside_fit(largest_stokes: float, stacklevel: int) -> None:
    if largest_stokes >= 1:
        message = "the fits hold only for stokes < 1; efficiencies measured from trajectories hold at any"
        warnings.warn(message, FitRangeWarning, stacklevel=stacklevel)


def _array(name: str, value: Any, allowed: _checks.Range) -> np.ndarray:
    """`_checks.array`, with a quicker way through for an array that is ready for C."""
    ready = type(value) is np.ndarray and value.dtype == float and value.flags.carray
    if ready and _library.lib.rp_all_within(value.ctypes.data, value.size, allowed.low, allowed.high):
        return value
    return _checks.array(name, value, allowed)


def _checked(inputs: dict[str, Any], ranges: dict[str, _checks.Range]) -> tuple[dict[str, np.ndarray], tuple[int, ...]]:
    arrays = {name: _array(name, value, ranges[name]) for name, value in inputs.items()}
    try:
        return arrays, np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
        raise ValueError(f"the shapes do not broadcast: {shapes}") from None


def _flag(name: str, value: Any) -> bool:
    if type(value) is not bool and type(value) is not np.bool_:
        raise TypeError(f"{name} must be True or False, not {value!r:.60}")
    return bool(value)


def _prepare_scalar_call(
    function: str, names: Collection[str], flags: tuple[bool, ...], ranges: dict[str, _checks.Range]
) -> tuple[Any, Any, bytes]:
    limits = struct.pack("q", len(names)) + b"".join(struct.pack("2d", *ranges[name][:2]) for name in names)
    pack = struct.Struct(f"{len(names) + len(flags)}d").pack
    return _scalar_calls.setdefault(function, (getattr(_library.lib, f"rp_checked_{function}"), pack, limits))


def _evaluate(
    function: str,
    inputs: dict[str, Any],
    *flags: bool,
    is_fit: bool = False,
    ranges: dict[str, _checks.Range] = _RANGES,
) -> Any:
    """`inputs` are in the order of the C function's arguments."""
    values = inputs.values()
    if _PLAIN.issuperset(map(type, values)):
        call, pack, limits = _scalar_calls.get(function) or _prepare_scalar_call(function, inputs, flags, ranges)
        try:
            result = call(pack(*values, *flags), limits)
        except struct.error:  # an int too large for a double
            result = math.nan
        if result == result:  # else the checks below name the input that is out of range
            if is_fit:
                warn_outside_fit(inputs["stokes"], stacklevel=4)
            return result

    arrays, shape = _checked(inputs, ranges)
    copies = sum(a.size > 1 and not (a.shape == shape and a.flags.c_contiguous) for a in arrays.values())
    _checks.memory(f"a result of shape {shape}", 8.0 * (copies + 1) * np.prod(shape, dtype=float))
    if is_fit:
        warn_outside_fit(arrays["stokes"].max(initial=0), stacklevel=4)
    columns = [np.require(a if a.size == 1 else np.broadcast_to(a, shape), float, ("C", "A")) for a in arrays.values()]
    columns += [np.array([float(flag)]) for flag in flags]
    varying = sum(1 << k for k, column in enumerate(columns) if column.size > 1)
    pointers = (ctypes.c_void_p * len(columns))(*(column.ctypes.data for column in columns))
    result = np.empty(shape)
    _library.lib.rp_formula_arrays(
        _library.target(), function.encode(), len(columns), pointers, varying, result.size, result.ctypes.data
    )
    return result if shape else float(result)


def compiled(name: str) -> Any:
    """Returns the C function behind the formula `name`, as a ctypes function that Numba can call.

    It takes all its arguments by position, in the order of ``rebound_pebbles.h``, and does not check them.

    Examples
    --------
    >>> efficiency_2d = rp.formula.compiled("efficiency_2d")
    >>> round(efficiency_2d(3e-7, 1e-3, 0.01, 0, 2.4e-5, 1), 3)  # q, eta, stokes, e, radius_ratio, saturate
    0.049
    """
    return _library.FORMULAS[_checks.choice("name", name, list(_library.FORMULAS))]
