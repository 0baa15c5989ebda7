"""What the C descriptors of csrc/effects/ say about each effect."""

import ctypes
import functools
import itertools
import math
from collections.abc import Mapping
from ctypes import c_char_p, c_double, c_size_t
from typing import Any, NamedTuple

import numpy as np

from .._base import _checks, _units
from .._base._units import InSI
from .._gas._values import checked
from .._native import _library

_DIMENSIONS = {"length": _units.LENGTH, "mass": _units.MASS, "time": _units.TIME, "density": _units.DENSITY}


class Parameter(NamedTuple):
    """struct rp_parameter. `slot` is its place among an attached effect's values."""

    name: str
    kind: str
    words: tuple[str, ...]
    slot: int
    allowed: _checks.Range

    @property
    def dimension(self) -> _units.Dimension | None:
        return _DIMENSIONS.get(self.kind)

    def is_word(self, value: Any) -> bool:
        return self.kind == "word" or (bool(self.words) and isinstance(value, str) and value[:1].isalpha())

    def checked(self, value: Any) -> Any:
        """None, a word, a truth value, or numbers that are plain or in SI."""
        if self.kind == "flag":
            if not isinstance(value, bool | np.bool_):
                raise TypeError(f"{self.name} must be True or False, not {value!r:.60}")
            return bool(value)
        if value is None:
            return None
        if self.is_word(value):
            return _checks.choice(self.name, value, self.words)
        if not self.dimension and self.kind != "number" and hasattr(value := _units.parsed(self.name, value), "unit"):
            try:
                value = value.to_value(self.kind)
            except (TypeError, ValueError):
                raise ValueError(f"{self.name} must have units like {self.kind}, not {value.unit}") from None
        return checked(self.name, value, self.dimension, self.allowed)

    def encoded(self, value: Any, units: _units.Units) -> Any:
        """A checked value as C holds it."""
        if isinstance(value, str):
            return -1.0 - self.words.index(value)
        if isinstance(value, InSI) and self.dimension:
            return units.array(self.name, value, self.dimension, self.allowed)
        return 0.0 if value is None else 1.0 * value

    def decoded(self, value: float) -> Any:
        if self.kind == "flag":
            return (False, True)[[0.0, 1.0].index(value)]
        if value < 0 or self.kind == "word":
            return self.words[[-1.0 - n for n in range(len(self.words))].index(value)]
        return value or None


class Descriptor(NamedTuple):
    """struct rp_effect. `kind` is its place in the list."""

    name: str
    kind: int
    parameters: dict[str, Parameter]
    needs: list[dict[str, Any]]
    references: list[dict[str, Any]]
    doubts: list[str]


def holds(when: str | None, inputs: Mapping[str, Any]) -> str | None:
    """The first of a descriptor's conditions that the inputs meet, as a user would write it; "" for always."""
    for name, _, word in (condition.partition("=") for condition in (when or "").split()):
        value = inputs[name]
        if (isinstance(value, str) and value == word) if word else not (value is None or value is False):
            return f'{name}="{word}"' if word else f"{name}=True" if value is True else f"{name}=..."
    return None if when else ""


def _entries(address: int, record: str, **types: Any) -> list[dict[str, Any]]:
    """The fields are text unless `types` says otherwise."""
    fields = {name: offset for name, (_, offset, _) in _library.layout()[record].items() if name}
    ordered = {name: types.get(name, c_char_p) for name in sorted(fields, key=fields.__getitem__)}
    return _library.table(int(address), ordered) if address else []


def _parameter(entry: dict[str, Any]) -> Parameter:
    low, high = entry["low"], entry["high"]
    words = "positive and finite" if high >= 1e300 else f"from {low:g} to {high:g}"
    if high == math.inf:
        words = "positive (unlike REBOUNDx's timescales)" if entry["kind"] == "time" else "positive"
    choices = tuple((entry["words"] or "").split())
    return Parameter(entry["name"], entry["kind"], choices, entry["offset"] // 8, _checks.Range(low, high, words))


def _descriptor(kind: int, address: int) -> Descriptor:
    record = _library.view(address, "rp_effect", 1)[0]
    listed = _entries(record["parameters"], "rp_parameter", offset=c_size_t, low=c_double, high=c_double)
    return Descriptor(
        ctypes.string_at(int(record["name"])).decode(),
        kind,
        {entry["name"]: _parameter(entry) for entry in listed},
        _entries(record["needs"], "rp_need"),
        _entries(record["references"], "rp_reference"),
        [ctypes.string_at(int(text)).decode() for text in record["doubts"] if text],
    )


@functools.cache
def descriptors() -> dict[str, Descriptor]:
    """By name, in the order of their kinds."""
    listed = ctypes.cast(_library.symbol("rp_effects"), ctypes.POINTER(c_size_t))
    addresses = itertools.takewhile(bool, (listed[i] for i in itertools.count()))
    return {each.name: each for each in itertools.starmap(_descriptor, enumerate(addresses))}
