"""A disk as JSON and arrays, for checkpoints and other files."""

from typing import Any

import numpy as np

from .._base._units import InSI
from ._disk import Disk
from ._disk_table import COLUMNS, DiskTable
from ._parameters import HISTORY, MODEL_NUMBERS, NUMBERS, RULES, Model, parameters
from ._values import checked, numbers_of


def disk_to_saved(disk: Disk) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    """What JSON can hold, and arrays whose names start with "disk.". Values with units are saved in SI."""
    description: dict[str, Any] = {}
    given = {name: checked(name, value, *RULES[name]) for name, value in parameters(disk).items()}
    values = {f"parameter.{name}": value for name, value in given.items()}
    if model := disk._model:
        description |= {"model": model.kind, "heating": model.heating}
        values |= {f"history.{name}": column for name, column in (model.history or {}).items()}
    if table := disk._table:
        description["origin"] = table.origin
        values |= table.columns()
    description["in_si"] = [name for name, value in values.items() if isinstance(value, InSI)]
    for name, value in given.items():
        if np.ndim(numbers_of(value)) == 0:
            description[name] = float(numbers_of(values.pop(f"parameter.{name}")))
    return description, {f"disk.{name}": numbers_of(value) for name, value in values.items()}


def disk_from_saved(description: dict[str, Any], arrays: dict[str, np.ndarray]) -> Disk:
    """The disk that `disk_to_saved` was given. `arrays` may hold other things too."""

    def read(prefix: str, names: Any) -> dict[str, Any]:
        found = {name: arrays.get(f"disk.{prefix}{name}") for name in names}
        if prefix == "parameter.":
            found = {name: description.get(name) if value is None else value for name, value in found.items()}
        in_si = description.get("in_si", [])
        return {name: InSI(v) if prefix + name in in_si else v for name, v in found.items() if v is not None}

    model = table = None
    if kind := description.get("model"):
        numbers = read("parameter.", MODEL_NUMBERS[kind])
        model = Model(kind, numbers, description["heating"], read("history.", HISTORY) or None)
    if columns := read("", COLUMNS):
        table = DiskTable(**columns, origin=description.get("origin"))
    return Disk(**read("parameter.", NUMBERS), _model=model, _table=table)
