"""Calls the functions of `effects.Custom`, and checks what they return."""

import functools
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .._base import _checks, _units
from .._gas import CompiledDisk, profile_from_gas
from .._native import _library

RateFunction = Callable[[Any, np.ndarray, np.ndarray], Any]

#: Each key, and the field of struct rp_question that takes it or its inverse.
_KEYS = {"mass_rate": "mass_rate", "tau_m": "momentum_rate", "tau_e": "e_rate", "tau_inc": "inc_rate"}


@functools.cache
def _part(name: str, record: str) -> np.dtype[Any]:
    """Shows an array of questions as one of the records that they hold."""
    fields = _library.layout()["rp_question"]
    form: Any = {"names": [name], "formats": [_library.dtype_of(record)], "offsets": [fields[name][1]]}
    return np.dtype(form | {"itemsize": fields[""][2]})


def name_of(function: Any) -> str:
    return str(getattr(function, "__name__", type(function).__name__))


def missing_message(names: list[str]) -> str:
    return (
        f"this run has a Custom effect, whose function ({', '.join(names)}) a checkpoint cannot hold. Give it again "
        "with rebound_pebbles.load(path, custom=...) or add_effects, or take it off with remove_effects"
    )


def _numbers(key: str, value: Any, n: int, units: _units.Units) -> np.ndarray:
    if type(value) is not np.ndarray or value.dtype != float:
        if hasattr(value := _units.parsed(key, value), "unit"):
            dimension = _units.MASS_FLUX if key == "mass_rate" else _units.TIME
            try:
                value = value.to_value(dimension.si())
            except (TypeError, ValueError):
                raise ValueError(f"{key} must have units like {dimension.si()}, not {value.unit}") from None
            value = value / units.scale(key, dimension)
        if np.asarray(value).dtype.kind not in "fiu":
            raise TypeError(f"{key} must be a number or an array of numbers, not {value!r:.60}")
        value = np.ma.filled(np.ma.asarray(value, float), np.nan) if np.ma.isMA(value) else np.asarray(value, float)
    if value.shape not in ((), (n,)):
        raise ValueError(f"{key} has shape {value.shape}: give one number, or one for each of the {n} bodies")
    return value


def ask(function: RateFunction, time: Any, questions: np.ndarray, disk: CompiledDisk, *, strict: bool) -> None:
    """Writes the function's answer into `questions`. Unless `strict`, a rate that is not finite is left there."""
    bodies = questions.view(_part("body", "rp_body_row"))["body"].copy()
    answer = function(time, bodies, profile_from_gas(disk, questions.view(_part("gas", "rp_gas"))["gas"]))
    try:
        if not isinstance(answer, Mapping):
            raise TypeError(f"it must return a dict with any of {', '.join(_KEYS)}, not {answer!r:.60}")
        for key, value in answer.items():
            if key == "tau_a":
                raise ValueError("the key is 'tau_m', which is twice the decay time of a, and not 'tau_a'")
            if key not in _KEYS:
                _checks.choice("a key", key, list(_KEYS))
            given = _numbers(key, value, len(questions), disk.units)
            with np.errstate(divide="ignore", over="ignore"):
                questions[_KEYS[key]] = rates = given if key == "mass_rate" else 1 / given
            if strict and not np.isfinite(rates).all():
                row = int(np.argmin(np.isfinite(questions[_KEYS[key]])))
                stray = np.broadcast_to(given, len(questions))[row]
                raise ValueError(f"{key} is {stray:g} for the body with id {questions['body.id'][row]} at t = {time:g}")
    except (TypeError, ValueError) as error:
        raise type(error)(f"Custom({name_of(function)}): {error}") from None


def rows_of(questions: np.ndarray, which: Any) -> np.ndarray:
    """A copy of whole records. NumPy would leave out the bytes that its type has no names for."""
    return questions.view(np.uint8).reshape(len(questions), -1)[which].view(questions.dtype).ravel()


def by_function(questions: np.ndarray, answer: Callable[[int, np.ndarray], None]) -> None:
    """Calls `answer` with each function's place in the list and its own questions."""
    numbers = questions["function"]
    if (numbers == numbers[0]).all():
        return answer(int(numbers[0]) - 1, questions)
    for number in np.unique(numbers):
        own = rows_of(questions, numbers == number)
        answer(int(number) - 1, own)
        for field in _KEYS.values():
            questions[field][numbers == number] = own[field]
