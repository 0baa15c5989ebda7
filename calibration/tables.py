"""The tables of measurements that the repository keeps."""

from pathlib import Path

import numpy as np
from numpy.lib.recfunctions import append_fields

ROOT = Path(__file__).parents[1]
#: In the order of rp_efficiency_calibrated.
INPUTS = ("q", "eta", "stokes", "e", "radius_ratio", "inc", "alpha", "aspect")
_FORMATS = dict.fromkeys(INPUTS, "%.6g") | dict.fromkeys(("seed", "hits", "n", "undecided"), "%d") | {"error": "%.4g"}


def _path(name: str) -> Path:
    return Path(__file__).with_name("measurements") / f"{name}.csv"


def read(name: str) -> np.ndarray:
    """The table's columns, and the efficiency as `value`."""
    table = np.genfromtxt(_path(name), delimiter=",", names=True)
    return append_fields(table, "value", table["hits"] / table["n"], usemask=False)


def read_for_fitting() -> np.ndarray:
    return np.concatenate([read("training"), read("corners")])


def write(name: str, results: np.ndarray) -> None:
    """Keeps what matters of a sweep's results."""
    columns = {column: results[column] for column in _FORMATS}
    columns["aspect"] = np.nan_to_num(columns["aspect"], nan=0.05)  # without turbulence, any value gives the same
    rows = np.column_stack(list(columns.values()))
    np.savetxt(_path(name), rows, list(_FORMATS.values()), ",", header=",".join(_FORMATS), comments="")


def inputs_of(table: np.ndarray) -> dict[str, np.ndarray]:
    return {name: table[name] for name in INPUTS}


def is_flat(table: np.ndarray) -> np.ndarray:
    return table["inc"] + table["alpha"] == 0
