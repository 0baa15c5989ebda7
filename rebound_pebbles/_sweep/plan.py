"""What a sweep measures for each case, and the measurement as a worker runs it."""

import re
import warnings
from collections import Counter
from collections.abc import Mapping
from typing import Any

from .._measuring._experiment import FIT_INPUTS, Experiment
from .._measuring._measure import measure_efficiency
from ..formula import FitRangeWarning
from ._cases import SETTINGS, Cases, resolve
from .outcomes import VERSIONS, Row, derived_seed, failure, key_from, versions

_EXPERIMENT = (*FIT_INPUTS, *SETTINGS)
#: The columns that decide a result, with their types. A change here or in OUTCOME makes a new format.
INPUTS = dict.fromkeys(_EXPERIMENT, float) | {
    "method": str,
    "launch": str,
    "n_requested": int,
    "precision": float,
    "seed": int,
}
#: The columns that a measurement fills.
OUTCOME = {
    "status": str,
    "value": float,
    "error": float,
    "hits": int,
    "n": int,
    "undecided": int,
    "message": str,
    **dict.fromkeys(VERSIONS, str),
}


def key_of(row: Mapping[str, Any]) -> str:
    """Equal for rows that ask for the same measurement."""
    # Format 1 had only rings, and no such column. Leaving it out keeps their keys, and so their seeds.
    return key_from(row.get(name) for name in INPUTS if name != "launch" or row.get(name) == "steady")


def plan(cases: Cases, defaults: Mapping[str, Any], seed: int) -> list[Row]:
    """Each case's checked inputs and its fit."""
    rows: list[Row] = []
    repeats: Counter[str] = Counter()
    with warnings.catch_warnings():
        # The measurement holds at any Stokes number, and the docs say where the fit does.
        warnings.simplefilter("ignore", FitRangeWarning)
        for index, given in enumerate(cases.given):
            with cases.blaming(index):
                row = resolve(given, defaults)
                experiment = Experiment(**{name: row[name] for name in _EXPERIMENT if name in row})
                row |= vars(experiment) | {"n_requested": row.pop("n", None), "fit": experiment.fit()}
            if "seed" not in row:
                repeats[key := key_of(row)] += 1
                row["seed"] = derived_seed(seed, key, repeats[key])
            rows.append(row | {"case_number": index + 1})
    return rows


def measure(inputs: Row, threads: int) -> Row:
    """Runs on a worker, whose versions are the ones that count."""
    # The row will say so. This filter touches no other caller, and catch_warnings is unsafe in threads.
    warnings.filterwarnings("ignore", "precision = ", RuntimeWarning, re.escape(__name__))
    arguments = {"n" if name == "n_requested" else name: value for name, value in inputs.items()}
    try:
        result = measure_efficiency(**arguments, threads=threads)
    except Exception as error:
        return failure(error) | versions()
    rough = inputs["precision"] and not result.error <= inputs["precision"] * result.value
    message = "the precision was not reached; a larger n allows more pebbles" if rough else ""
    return (
        {name: OUTCOME[name](value) for name, value in vars(result).items()}
        | versions()
        | {
            "status": "ok",
            "message": message,
        }
    )
