"""How a disk keeps a number or an array: checked, read-only, and either plain or with its unit."""

from typing import Any

import numpy as np

from .._base import _checks, _units
from .._base._units import InSI


def numbers_of(value: Any) -> Any:
    """The bare numbers of a kept value."""
    return value.values if isinstance(value, InSI) else getattr(value, "value", value)


def read_only(values: Any) -> np.ndarray:
    copy = np.array(values, float, order="C")
    copy.flags.writeable = False
    return copy


def kelvin(name: str, value: Any) -> Any:
    """A temperature, which may have a unit, as plain numbers."""
    value = _units.parsed(name, value)
    if not hasattr(value, "to_value"):
        return numbers_of(value) if isinstance(value, InSI) else value
    from astropy import units

    try:
        return value.to_value("K", units.temperature())
    except (TypeError, ValueError):
        raise ValueError(f"{name} must have units like K, not {value.unit}") from None


def checked(name: str, value: Any, dimension: _units.Dimension | None, allowed: _checks.Range) -> np.ndarray | InSI:
    """A read-only copy: plain, or in SI if `value` has a unit."""
    values = _units.checked(name, value, dimension, allowed) if dimension else _checks.array(name, value, allowed)
    return InSI(read_only(values.values)) if isinstance(values, InSI) else read_only(values)


def key_of(value: np.ndarray | InSI | None) -> Any:
    """Something hashable that is equal for equal values."""
    if value is None:
        return None
    return isinstance(value, InSI), np.shape(numbers_of(value)), (numbers_of(value) + 0.0).tobytes()
