"""`ensemble`: many systems from a user's function. docs/ensembles.md describes the table."""

import os
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .._base import _checks
from .._tables import apart_from, sealed
from ._cases import LARGEST_SEED
from .job import Job, losses, structured
from .outcomes import VERSIONS, Row, derived_seed, key_from
from .running import execute, warn_of_messages
from .systems import Portable, read_parameters, run_system, table_cells

FORMAT_VERSION = 1
_FIRST = "system_number"
#: The columns behind the function's own.
_ENDING = {
    "row_number": int,
    "n_rows": int,
    "status": str,
    "message": str,
    "function": str,
    **dict.fromkeys(VERSIONS, str),
    "format_version": int,
}
_RESERVED = {_FIRST, "seed", *_ENDING, "key", sealed.SEAL}
_OUR_WORDS = ("status", *VERSIONS)


def _kind(values: Iterable[Any]) -> type:
    """The narrowest type that holds them all. A blank needs NaN, since 0 would pass for a result."""
    kinds = set(map(type, values))
    return str if str in kinds else bool if kinds == {bool} else int if kinds <= {bool, int} else float


class Ensemble(Job):
    name, tasks = "ensemble", "systems"

    def __init__(self, function: Portable, parameters: list[Row], seed: int) -> None:
        self._function = function
        self._inputs: dict[str, Row] = {}
        #: For each system, its key and the cells of its parameters.
        self._systems: list[tuple[str, Row]] = []
        self._numbers: dict[str, list[int]] = {}
        repeats: Counter[str] = Counter()
        for number, given in enumerate(parameters, 1):
            try:
                own = given.get("seed")
                own = None if own is None else _checks.integer("seed", own, 0, LARGEST_SEED)
                cells = table_cells({name: value for name, value in given.items() if name != "seed"})
            except (TypeError, ValueError) as error:
                raise type(error)(f"parameters, row {number}: {error}") from None
            text = key_from(part for name in sorted(cells) if cells[name] is not None for part in (name, cells[name]))
            if own is None:
                repeats[text] += 1
                own = derived_seed(seed, text, repeats[text])
            key = f"k{derived_seed(own, text, 0):012x}"
            self._inputs[key] = given | {"seed": own}
            self._systems.append((key, cells))
            self._numbers.setdefault(key, []).append(number)
        self._parameters = list(dict.fromkeys(name for _, cells in self._systems for name in cells))
        self._outcomes: dict[str, Row] = {}
        self._results: dict[str, None] = {}
        #: The user's function under its earlier fingerprints.
        self.other_functions: set[str] = set()

    def waiting(self) -> Mapping[str, Any]:
        return {key: inputs for key, inputs in self._inputs.items() if key not in self._outcomes}

    def call(self, threads: int) -> tuple[Callable[..., Row], Any]:
        return run_system, self._function

    def finish(self, key: str, outcome: Row) -> None:
        rows = []
        for row in outcome.get("rows", ()):
            # A function may well return its row of parameters together with its results.
            kept = (name for name in row if name != "seed" or row[name] != self._inputs[key]["seed"])
            rows.append({f"result_{name}" if name.lower() in _RESERVED else name: row[name] for name in kept})
            self._results.update(dict.fromkeys(rows[-1]))
        self._outcomes[key] = {"function": self._function.fingerprint} | outcome | {"rows": rows}

    def _names(self) -> tuple[list[str], list[str]]:
        """Those of the parameters, and all."""
        taken = [*_RESERVED, *self._results, *(name for name in self._parameters if name.lower() in _RESERVED)]
        parameters = apart_from(taken, self._parameters)
        return parameters, [_FIRST, *parameters, "seed", *self._results, *_ENDING]

    def _rows(self, numbers: Iterable[int]) -> Iterable[Row]:
        """A system that failed or returned nothing has one row, without results."""
        names, _ = self._names()
        for number in numbers:
            key, cells = self._systems[number - 1]
            if outcome := self._outcomes.get(key):
                shared = {name: outcome.get(name) for name in _ENDING} | {"format_version": FORMAT_VERSION, "key": key}
                shared |= {name: cells.get(own) for name, own in zip(names, self._parameters, strict=True)}
                shared |= {_FIRST: number, "seed": self._inputs[key]["seed"], "n_rows": len(outcome["rows"])}
                rows: list[Row] = outcome["rows"] or [{}]
                for row_number, row in enumerate(rows, 1):
                    yield shared | row | {"row_number": row_number}

    def _in_order(self) -> list[Row]:
        """All rows. The columns are put in the order of the systems, whichever finished first."""
        outcomes = (self._outcomes[key] for key, _ in self._systems if key in self._outcomes)
        self._results = dict.fromkeys(name for outcome in outcomes for row in outcome["rows"] for name in row)
        return list(self._rows(range(1, len(self._systems) + 1)))

    def _text(self, rows: list[Row]) -> str:
        names = [*self._names()[1], "key"]
        return sealed.sealed_lines({name: [row.get(name) for row in rows] for name in names}, _OUR_WORDS)

    def header(self) -> str:
        return sealed.header_line([*self._names()[1], "key"])

    def lines(self, key: str) -> str:
        return self._text(list(self._rows(self._numbers[key])))

    def parts(self) -> Iterable[str]:
        rows = self._in_order()
        return self.header(), self._text(rows)

    def array(self) -> np.ndarray:
        rows = self._in_order()
        columns = {name: [row.get(name) for row in rows] for name in self._names()[1]}
        return structured(columns, {name: _ENDING.get(name) or _kind(values) for name, values in columns.items()})

    def messages(self) -> list[tuple[int, Row]]:
        return [(number, self._outcomes[key]) for number, (key, _) in enumerate(self._systems, 1)]

    def resume(self, path: Path) -> str:
        saved = sealed.Saved(path, _FIRST, "an ensemble")
        names, records = saved.read()
        if names[-len(_ENDING) - 1 :] != [*_ENDING, "key"] or "seed" not in names:
            raise saved.changed()
        results = names[names.index("seed") + 1 : names.index("row_number")]
        found: dict[str, dict[int, Row]] = {}
        for row in saved.sealed_rows(names, records, [FORMAT_VERSION]):
            if row["status"] == "ok":
                found.setdefault(row["key"], {})[row["row_number"]] = row
        for key in found.keys() & self._inputs.keys():
            # A kill can fall between two rows of one system.
            if len(found[key]) == max(1, (first := next(iter(found[key].values())))["n_rows"]):
                rows = [row for _, row in sorted(found[key].items())][: first["n_rows"]]
                kept = [{name: row[name] for name in results if row[name] is not None} for row in rows]
                self.finish(key, {name: first[name] for name in _ENDING} | {"rows": kept})
                self.other_functions |= {first["function"]} - {self._function.fingerprint}
        return losses(path, self.tasks, len(found.keys() - self._inputs.keys()), saved.has_additions)


def ensemble(
    function: Callable[[dict[str, Any]], Any],
    parameters: Any,
    *,
    executor: Any = None,
    output: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    seed: int = 0,
    progress: bool = False,
) -> np.ndarray:
    """Runs ``function(row)`` for each row of parameters, in parallel and resumable. See docs/ensembles.md.

    The table does not depend on where or in what order the systems run, if the function takes all its random numbers
    from ``row["seed"]``.

    Parameters
    ----------
    function
        Sets up one system, integrates it, and returns what is to be kept: a dict, or for several planets a list of
        dicts or a structured array. The values are numbers, text or astropy quantities. It is given a dict of
        parameters with a "seed". It may be defined in a script or a notebook.
    parameters
        Up to 200,000 rows, as a list of dicts, a dict of columns, a DataFrame, an astropy table, a structured array
        or a table file's path.
    executor
        A `concurrent.futures` executor or a Dask client, which is left open. By default, local processes.
    output
        A CSV file that gets each system as it finishes. Systems that it already holds are not run again.
    workers
        The number of local processes: by default, one for each core.
    seed
        From 0 to 2⁶³ - 1. A row without a seed of its own gets one from this and its parameters.
    progress
        Show a bar, if standard error is a terminal.

    Returns
    -------
    A structured array with the rows that the function returned, in the order of the systems, each with its
    `system_number`, parameters and seed. A system that failed has one row, with ``status == "failed"``, a `message`
    and results of NaN, and a warning counts those.

    Examples
    --------
    >>> table = rp.ensemble(lambda row: {"period": row["a"] ** 1.5}, {"a": [1, 4]}, workers=1)
    >>> table["period"].tolist()
    [1.0, 8.0]
    """
    if not callable(function):
        raise TypeError(f"function must be a function of one row of parameters, not {function!r:.60}")
    portable = Portable(function)
    portable.check(executor)
    job = Ensemble(portable, read_parameters(parameters), _checks.integer("seed", seed, 0, LARGEST_SEED))

    def starting() -> None:
        if job.other_functions:
            message = (
                f"{output} holds systems from another version of the function ({min(job.other_functions)}), "
                "and they are kept. Delete the file to run them again"
            )
            warnings.warn(message, stacklevel=4)

    execute(job, executor=executor, output=output, workers=workers, threads=1, progress=progress, starting=starting)
    warn_of_messages(job, job.messages(), "gave warnings")
    return job.array()
