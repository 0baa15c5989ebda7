"""One system of an ensemble: its parameters, the user's function on its way to a worker, and what that returns."""

import inspect
import json
import numbers
import os
import pickle
import zlib
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np

from .._base import _checks
from .._tables import Names, Table, checked_text, read_table, units
from .._tables.names import name_and_unit
from ._cases import MOST_CASES, as_mappings, is_blank
from .outcomes import Row, as_message, failure, versions, warnings_heard


class Portable:
    """A function that can be sent to another process, even if it was defined in a script or a notebook."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function: Callable[..., Any] | None = function
        self._pickled = b""
        inner = getattr(function, "func", function)
        try:
            source = f" {zlib.crc32(inspect.getsource(inner).encode()):08x}"
        except (OSError, TypeError, SyntaxError):
            source = ""
        #: Its name, and a checksum of its source where that can be had.
        self.fingerprint = as_message(getattr(inner, "__name__", type(inner).__name__) + source)

    def pickled(self) -> bytes:
        import cloudpickle

        self._pickled = self._pickled or cloudpickle.dumps(self._function)
        return self._pickled

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_function": None, "_pickled": self.pickled()}

    def __call__(self, *arguments: Any) -> Any:
        # Unpickled only now, so that a module which the worker lacks fails the task and not the worker.
        return (self._function or pickle.loads(self._pickled))(*arguments)

    def check(self, executor: Any) -> None:
        """Refuses now what would otherwise fail in every task."""
        if executor is None or isinstance(executor, ProcessPoolExecutor) or hasattr(executor, "get_executor"):
            try:
                self.pickled()
            except Exception as error:
                raise TypeError(
                    f"{self.fingerprint.split()[0]} cannot be sent to another process ({error}). "
                    "Make such objects inside the function, or use a ThreadPoolExecutor"
                ) from None


def _cell(name: str, value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray) and not np.ma.is_masked(value):
        value = value.tolist()
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, numbers.Integral):
        return int(value) if abs(int(value)) < 2**63 else str(value)
    if isinstance(value, numbers.Real):
        return float(value)
    if is_blank(value):
        return None
    if isinstance(value, str | bytes | os.PathLike):
        return checked_text(name, os.fsdecode(value))
    if isinstance(value, list | tuple):
        return checked_text(name, json.dumps([_cell(name, item) for item in value]))
    raise TypeError(f"{name} must be a number, a quantity, text or a list of those, not {value!r:.60}")


def table_cells(row: Mapping[Any, Any]) -> Row:
    """The values in Python's own types. A quantity's unit goes into its name, as in "mass [earthMass]"."""
    cells = {}
    for key, value in row.items():
        if not isinstance(key, str) or not key.strip() or not key.isprintable():
            raise TypeError(f"a column's name must be one line of text, not {key!r:.60}")
        name = key.strip()
        if hasattr(value, "unit") and hasattr(value, "to_value"):
            name, value = f"{name} [{value.unit}]" if str(value.unit) else name, value.value
        cells[name] = _cell(name, value)
    return cells


def _returned_rows(returned: Any) -> list[Row]:
    if isinstance(returned, np.void | np.ndarray) and returned.dtype.names:
        returned = np.ravel(returned)
    if not np.iterable(returned) or isinstance(returned, str | bytes):
        raise TypeError(f"the function must return a dict, a list of dicts or a structured array, not {returned!r:.60}")
    rows = list(as_mappings(returned, "the result"))
    if odd := [row for row in rows if not isinstance(row, Mapping)]:
        raise TypeError(f"the function returned a list that holds {odd[0]!r:.60}, and not only dicts")
    return [{name: cell for name, cell in table_cells(row).items() if cell is not None} for row in rows]


def run_system(parameters: Row, function: Portable) -> Row:
    """Runs on a worker, whose versions are the ones that count."""
    try:
        with warnings_heard() as heard:
            rows = _returned_rows(function(dict(parameters)))
    except (Exception, SystemExit) as error:
        return failure(error) | versions()
    return {"status": "ok", "message": as_message(" | ".join(heard)), "rows": rows} | versions()


def _file_column(table: Table, position: int) -> tuple[str, list[Any]]:
    """Whole numbers, numbers, quantities or text, whichever fits every cell."""
    heading, cells = table.heading(position), table.text(position)
    text = heading.text or f"column_{position + 1}"
    if not table.holds_numbers[position] or any(cell[:1] == "0" and cell[1:2].isdigit() for cell in cells):
        return text, list(cells)
    if all(cell.removeprefix("-").isdecimal() for cell in cells if cell):
        values: list[Any] = [int(cell) if cell else None for cell in cells]
    else:
        values = [None if is_blank(x) else x for x in table.numbers(position, _checks.FINITE, blanks=True).tolist()]
    name, unit = name_and_unit(text) if text.endswith("]") else (text, heading.unit)
    if unit.lower() in (*units.NONE, *units.SIMULATION):
        return name, values
    if (known := units.astropy_unit(unit)) is None:
        raise ValueError(f"{table.place(position)}: {unit!r:.60} is not a known unit")
    return name, [None if value is None else value * known for value in values]


def read_parameters(source: Any) -> list[Row]:
    if isinstance(source, str | os.PathLike):
        table = read_table(source, Names([]), lambda *_: "Each needs a name of its own", most_rows=MOST_CASES)
        used = [i for i, heading in enumerate(table.headings) if heading.text or any(table.text(i))]
        source = dict(_file_column(table, i) for i in used)
        if len(source) < len(used):
            raise table.refusal("two columns have the same name")
    rows: list[Row] = []
    for row in as_mappings(source, "parameters"):
        if not isinstance(row, Mapping):
            raise TypeError(f"parameters, row {len(rows) + 1}: it must be a dict, not {row!r:.60}")
        if len(rows) == MOST_CASES:
            raise ValueError(f"parameters has more than the limit of {MOST_CASES:,} rows")
        # The function gets the same types whatever kind of table they came from.
        rows.append({name: value.item() if isinstance(value, np.generic) else value for name, value in row.items()})
    if not rows:
        raise ValueError("parameters is empty")
    return rows
