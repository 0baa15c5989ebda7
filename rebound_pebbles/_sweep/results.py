"""A sweep's table, in memory and in the file from which it resumes. docs/sweeps.md describes the format."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .._base import _checks
from .._tables import apart_from, csv_line, guarded, sealed
from . import unrounding
from ._cases import ASTRONOMICAL, LARGEST_SEED, Cases, checked_defaults
from .job import Job, losses, structured
from .outcomes import Row
from .plan import INPUTS, OUTCOME, key_of, measure, plan
from .running import execute, warn_of_messages

FORMAT_VERSION = 2
_FIRST = "case_number"
_OWN = {**dict.fromkeys(ASTRONOMICAL, float), **INPUTS, "fit": float, **OUTCOME, "format_version": int}
_ENDING = [name for name in _OWN if name not in ASTRONOMICAL]
#: The last columns of each format. In format 1 every launch is a ring.
_ENDINGS = {1: [name for name in _ENDING if name != "launch"], 2: _ENDING}
_OUR_WORDS = {name: kind for name, kind in {_FIRST: int, **_OWN}.items() if name != "message"}


class Results(Job):
    """The planned rows, and the outcomes that have come in."""

    name, tasks = "sweep", "cases"

    def __init__(self, rows: list[Row], extras: dict[str, list[str]], version: int = FORMAT_VERSION) -> None:
        self.rows, self._version = rows, version
        names = apart_from([_FIRST, *_OWN, sealed.SEAL], extras)
        own = {name: kind for name, kind in _OWN.items() if name not in ASTRONOMICAL or any(name in r for r in rows)}
        self.types: dict[str, type] = {_FIRST: int, **dict.fromkeys(names, str), **own}
        self._written = [name for name in self.types if name != "launch" or version > 1]
        self.by_key: dict[str, list[Row]] = {}
        for index, row in enumerate(rows):
            row.update({name: column[index] for name, column in zip(names, extras.values(), strict=True)})
            row["format_version"] = version
            self.by_key.setdefault(key_of(row), []).append(row)
        self._lines: dict[int, str] = {}

    def waiting(self) -> Mapping[str, Any]:
        firsts = ((key, rows[0]) for key, rows in self.by_key.items())
        return {key: {name: row.get(name) for name in INPUTS} for key, row in firsts if "status" not in row}

    def call(self, threads: int) -> tuple[Callable[..., Row], Any]:
        return measure, threads

    def _line(self, row: Row) -> str:
        if self._version > 1:
            message = {"message": row["message"] or None}
            return sealed.sealed_lines({name: row.get(name) for name in self._written} | message, _OUR_WORDS)
        texts = {name: "" if row.get(name) is None else str(row[name]) for name in self._written}
        cells = [text if name in _OUR_WORDS else guarded(text) for name, text in texts.items()]
        return csv_line([*cells, sealed.checksum(cells)])

    def finish(self, key: str, outcome: Row) -> None:
        self._lines.update({row[_FIRST]: self._line(row | outcome) for row in self.by_key[key]})
        for row in self.by_key[key]:
            row.update(outcome)

    def header(self) -> str:
        return sealed.header_line(self._written)

    def lines(self, key: str) -> str:
        return "".join(self._lines[row[_FIRST]] for row in self.by_key[key])

    def parts(self) -> Iterable[str]:
        return self.header(), *(self._lines[number] for number in sorted(self._lines))

    def array(self) -> np.ndarray:
        return structured({name: [row.get(name) for row in self.rows] for name in self.types}, self.types)

    def run(self, **options: Any) -> np.ndarray:
        """The options are those of `execute`."""
        execute(self, **options)
        warn_of_messages(self, list(enumerate(self.rows, 1)), "fell short")
        return self.array()

    def resume(self, path: Path) -> str:
        saved = _opened(path)
        outcomes, unchecked = _read_outcomes(saved, self.rows)
        for key in outcomes.keys() & self.by_key.keys():
            self.finish(key, outcomes[key])
        if unchecked:
            return f"{unchecked} of the results in {path} were rounded too far to be checked, and are not used"
        return losses(path, self.tasks, len(outcomes.keys() - self.by_key.keys()), saved.has_additions)


def _opened(path: Path) -> sealed.Saved:
    return sealed.Saved(path, _FIRST, "a sweep")


def _read_outcomes(saved: sealed.Saved, planned: Sequence[Row]) -> tuple[dict[str, Row], int]:
    """The successful measurements in an earlier run's file, and the number of rows that could not be checked."""
    names, records = saved.read()
    by_seed = {str(row["seed"]): row for row in planned}
    outcomes, unchecked = {}, 0
    for record in records:
        cells, seal = dict(zip(names, record.cells, strict=False)), record.cells[-1].strip()
        row = None
        if len(record.cells) > len(names):
            version = saved.version(cells.get("format_version", ""), _ENDINGS, record.line)
            if names[-len(_ENDINGS[version]) :] != _ENDINGS[version]:
                raise saved.changed()
            if "-" in seal:
                row = sealed.unsealed(names, record.cells)
            else:
                number = int(cells[_FIRST]) if cells[_FIRST].isdecimal() and len(cells[_FIRST]) < 9 else 0
                likely = [by_seed[cells["seed"]]] if cells["seed"] in by_seed else planned[number - 1 : number]
                plans = [each for each in likely if sealed.shows(cells["seed"], each["seed"])]
                row = unrounding.as_written(cells, seal, _OUR_WORDS, plans)
                if not row and not record.unfinished and unrounding.is_beyond_checking(cells, plans):
                    unchecked += 1
                    continue
        if not row and not record.unfinished:
            raise saved.changed(record.line)
        if row and row["status"] == "ok":
            row.setdefault("launch", "ring")
            typed = {
                name: None if row[name] in ("", None) else kind(row[name]) for name, kind in (INPUTS | OUTCOME).items()
            }
            outcomes[key_of(typed)] = {name: typed[name] for name in OUTCOME}
    return outcomes, unchecked


def prepare(cases: Cases, defaults: Mapping[str, Any] | None, seed: int, output: object) -> Results:
    """Checks every case. A sweep that `output` shows to have begun with rings, in format 1, goes on that way."""
    seed = _checks.integer("seed", seed, 0, LARGEST_SEED)
    defaults = checked_defaults(defaults)
    path = Path(output).resolve() if isinstance(output, str | os.PathLike) else None
    if path and path.is_file() and path.stat().st_size:
        saved = _opened(path)
        if saved.first_line[-len(_ENDINGS[1]) - 1 : -1] == _ENDINGS[1]:
            rows = plan(cases, {"launch": "ring"} | defaults, seed)
            earlier, _ = _read_outcomes(saved, rows)
            if not earlier or any(key_of(row) in earlier for row in rows):
                only_rings = all(row["launch"] == "ring" for row in rows)
                return Results(rows, cases.extras, 1) if only_rings else Results(rows, cases.extras)
    return Results(plan(cases, defaults, seed), cases.extras)
