"""The distributions from which a model file draws. Each turns uniform numbers in (0, 1) into its own."""

import hashlib
import inspect
import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .._base import _checks, _units

#: The arguments that are pure numbers, whatever is drawn.
_WITHOUT_UNIT = ("dex", "slope")


def _check_order(low: float, high: float) -> None:
    if not low < high:
        raise ValueError(f"low must be less than high, but they are {low:g} and {high:g}")


def _uniform(u: np.ndarray, *, low: float, high: float) -> np.ndarray:
    _check_order(low, high)
    return low + (high - low) * u


def _power_law(u: np.ndarray, *, low: float, high: float, slope: float) -> np.ndarray:
    _check_order(_checks.number("low", low, _checks.POSITIVE), high)
    span = math.log(high / low)
    power = _checks.number("slope", slope, _checks.Range(-20, 20, "between -20 and 20")) + 1
    return low * np.exp(np.log1p(u * np.expm1(power * span)) / power if power else u * span)


def _log_uniform(u: np.ndarray, *, low: float, high: float) -> np.ndarray:
    return _power_law(u, low=low, high=high, slope=-1)


def _normal(u: np.ndarray, *, mean: float, sigma: float, low: float = -math.inf, high: float = math.inf) -> np.ndarray:
    from scipy.special import ndtr, ndtri

    _check_order(low, high)
    sigma = _checks.number("sigma", sigma, _checks.POSITIVE)
    # Only the lower tail's probabilities keep their digits, so an upper one is mirrored.
    step = -sigma if low > mean else sigma
    first, last = ndtr((low - mean) / step), ndtr((high - mean) / step)
    if first == last:
        raise ValueError("low and high leave nothing of the distribution between them")
    return np.asarray(np.clip(mean + step * ndtri(first + (last - first) * u), low, high))


def _log_normal(u: np.ndarray, *, median: float, dex: float, low: float = 0, high: float = math.inf) -> np.ndarray:
    _check_order(_checks.number("low", low, _checks.NOT_NEGATIVE), high)
    bounds = {"low": math.log10(low) if low else -math.inf, "high": math.log10(high)}
    mean = math.log10(_checks.number("median", median, _checks.POSITIVE))
    return 10 ** _normal(u, mean=mean, sigma=_checks.number("dex", dex, _checks.POSITIVE), **bounds)


def _rayleigh(u: np.ndarray, *, sigma: float) -> np.ndarray:
    return _checks.number("sigma", sigma, _checks.POSITIVE) * np.sqrt(-2 * np.log1p(-u))


def _choice(u: np.ndarray, *, values: np.ndarray) -> np.ndarray:
    if np.ndim(values) != 1 or not len(values):
        raise ValueError("values must be a list of at least one number")
    return values[(u * len(values)).astype(int)]


DISTRIBUTIONS: dict[str, Callable[..., np.ndarray]] = {
    function.__name__[1:]: function
    for function in (_uniform, _log_uniform, _power_law, _normal, _log_normal, _rayleigh, _choice)
}


def check_keys(given: Mapping[str, Any], allowed: Mapping[str, inspect.Parameter]) -> None:
    """Refuses a key that is not among a function's parameters, and the lack of one that it needs."""
    for key in given:
        if key not in allowed:
            hint = _checks.suggestion(key, list(allowed)) or f"; the keys are {', '.join(allowed)}"
            raise ValueError(f"{key!r:.60} is not a key here{hint}")
    for name, parameter in allowed.items():
        if parameter.default is parameter.empty and name not in given:
            raise ValueError(f"{name} is missing")


def _in_one_unit(arguments: Mapping[str, Any]) -> tuple[dict[str, Any], Any]:
    """The bare numbers, and their unit or None."""
    values = {name: _units.parsed(name, value) for name, value in arguments.items()}
    unit = next(
        (value.unit for name, value in values.items() if hasattr(value, "unit") and name not in _WITHOUT_UNIT), None
    )
    numbers = {}
    for name, value in values.items():
        # Zero is zero in any unit.
        if unit is not None and name not in _WITHOUT_UNIT and (hasattr(value, "unit") or value != 0):
            if not hasattr(value, "unit") or not value.unit.is_equivalent(unit):
                raise ValueError(f"{name} must have a unit like {unit}, as the others do, not {arguments[name]!r:.60}")
            value = value.to_value(unit)
        numbers[name] = (_checks.array if name == "values" else _checks.number)(name, value, _checks.FINITE)
    return numbers, unit


def draw(description: Mapping[str, Any], key: str, count: int, seed: int) -> Any:
    """`count` values. Each key has random numbers of its own, so that changing one leaves the others' draws alone."""
    arguments = dict(description)
    function = DISTRIBUTIONS[_checks.choice("distribution", arguments.pop("distribution", None), list(DISTRIBUTIONS))]
    check_keys(arguments, dict(list(inspect.signature(function).parameters.items())[1:]))
    numbers, unit = _in_one_unit(arguments)
    # NumPy promises the same bits from PCG64 in every version, but not the same numbers from its distributions.
    bits = np.random.PCG64(int.from_bytes(hashlib.sha256(f"{seed} {key}".encode()).digest(), "little"))
    with np.errstate(over="ignore", invalid="ignore"):
        values = function(((bits.random_raw(count) >> 12) + 0.5) / 2**52, **numbers)
    return values if unit is None else values * unit
