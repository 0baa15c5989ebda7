"""A sweep's table, in memory and in the file from which it resumes. docs/sweeps.md describes the format."""

import contextlib
import csv
import errno
import io
import itertools
import math
import os
import warnings
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from .._base._files import write_atomically
from .._tables import apart_from, csv_line, guarded
from ._cases import ASTRONOMICAL
from .plan import INPUTS, OUTCOME, Row, key_of

FORMAT_VERSION = 2
_FIRST = "case_number"
_OWN = {**dict.fromkeys(ASTRONOMICAL, float), **INPUTS, "fit": float, **OUTCOME, "format_version": int}
_ENDING = [*(name for name in _OWN if name not in ASTRONOMICAL), "checksum"]
#: The last columns of each format. In format 1 every launch is a ring.
_ENDINGS = {"1": [name for name in _ENDING if name != "launch"], "2": _ENDING}
_WIDEST_FIXED_TEXT = 500
#: The system's locks do not keep out another thread of this process.
_in_use: set[Path] = set()


def _checksum(cells: Iterable[str]) -> str:
    return f"x{zlib.crc32(chr(0).join(cells).encode()):08x}"


class Results:
    """The planned rows, and the outcomes that have come in."""

    def __init__(self, rows: list[Row], extras: dict[str, list[str]], version: int = FORMAT_VERSION) -> None:
        self.rows = rows
        names = apart_from([_FIRST, *_OWN, "checksum"], extras)
        own = {name: kind for name, kind in _OWN.items() if name not in ASTRONOMICAL or any(name in r for r in rows)}
        self.types: dict[str, type] = {_FIRST: int, **dict.fromkeys(names, str), **own}
        self._written = {name: kind for name, kind in self.types.items() if name != "launch" or version > 1}
        self.by_key: dict[str, list[Row]] = {}
        for index, row in enumerate(rows):
            row.update({name: column[index] for name, column in zip(names, extras.values(), strict=True)})
            row["format_version"] = version
            self.by_key.setdefault(key_of(row), []).append(row)
        self._lines: dict[int, str] = {}

    def _line(self, row: Row) -> str:
        cells = ["" if row.get(name) is None else str(row[name]) for name in self._written]
        for i, (name, kind) in enumerate(self._written.items()):
            if kind is str and (name == "message" or name not in _OWN):
                cells[i] = guarded(cells[i])
        return csv_line([*cells, _checksum(cells)])

    def finish(self, key: str, outcome: Row) -> str:
        """Returns the new lines of the file."""
        lines = {row[_FIRST]: self._line(row | outcome) for row in self.by_key[key]}
        self._lines.update(lines)
        for row in self.by_key[key]:
            row.update(outcome)
        return "".join(lines.values())

    def text(self) -> str:
        """The finished rows, in the order of the cases."""
        header = csv_line([*map(guarded, self._written), "checksum"])
        return header + "".join(self._lines[number] for number in sorted(self._lines))

    def array(self) -> np.ndarray:
        columns: dict[str, np.ndarray] = {}
        for name, kind in self.types.items():
            blank = math.nan if kind is float else kind()
            values: list[Any] = [blank if row.get(name) is None else row[name] for row in self.rows]
            wide = kind is str and max(map(len, values)) > _WIDEST_FIXED_TEXT
            columns[name] = np.array(values, object if wide else kind)
        table = np.empty(len(self.rows), [(name, column.dtype) for name, column in columns.items()])
        for name, column in columns.items():
            table[name] = column
        return table


def _read_outcomes(path: Path) -> dict[str, Row]:
    """The successful measurements in an earlier run's file."""
    advice = "It is unchanged: choose another output, or delete it to start again"
    with path.open("rb") as stream:
        if not stream.read(len(_FIRST) + 1).startswith(f"{_FIRST},".encode()):
            raise ValueError(f"{path} exists, and is not a table as a sweep writes it. {advice}")
    # After a power cut a file can end in zeros.
    text = path.read_bytes().rstrip(b"\0").decode(errors="replace").replace("\0", "\ufffd")
    reader = csv.reader(io.StringIO(text, newline=None))
    try:
        header, *records = [(cells, reader.line_num) for cells in reader if cells]
    except csv.Error:
        raise ValueError(f"{path}, line {reader.line_num} is damaged. {advice}") from None
    names, outcomes = header[0], {}
    for cells, line in records:
        row = dict(zip(names, cells, strict=False))
        if len(cells) != len(names) or cells[-1] != _checksum(cells[:-1]):
            cut_short = len(cells) < len(names) or (len(cells) == len(names) and len(cells[-1]) < len(_checksum([])))
            if cut_short and cells[0].isdigit() and line == records[-1][1]:
                break
            raise ValueError(f"{path}, line {line} was changed after the sweep wrote it. {advice}")
        if (version := row.get("format_version")) not in _ENDINGS:
            raise ValueError(f"{path} has format {version}, and this version reads 1 to {FORMAT_VERSION}. {advice}")
        # The checksums do not cover the header.
        if names[-len(_ENDINGS[version]) :] != _ENDINGS[version]:
            raise ValueError(f"{path}, line 1 was changed after the sweep wrote it. {advice}")
        if row["status"] == "ok":
            row.setdefault("launch", "ring")
            typed = {name: kind(row[name]) if row[name] else None for name, kind in (INPUTS | OUTCOME).items()}
            outcomes[key_of(typed)] = {name: typed[name] for name in OUTCOME}
    return outcomes


def outcomes_of_format_1(output: object) -> dict[str, Row] | None:
    """What `output` holds, if it is a table of format 1, and otherwise None."""
    if not isinstance(output, str | os.PathLike) or not (path := Path(output).resolve()).is_file():
        return None
    with path.open("rb") as stream:
        start = stream.read(2**20)
    return _read_outcomes(path) if ",".join(_ENDINGS["1"]).encode() in start else None


@contextlib.contextmanager
def _locked(path: Path) -> Iterator[None]:
    """The lock is on a file of its own, as the table is replaced. It ends with the process, however that ends."""
    import fcntl

    name = path.with_name(f".{path.name[:100]}.lock")
    busy = RuntimeError(f"another sweep is writing to {path}")
    if name in _in_use:
        raise busy
    try:
        lock = name.open("a")
    except OSError as error:
        raise type(error)(f"cannot write {path}: {error.strerror}") from None
    with lock:
        try:
            fcntl.lockf(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if not os.path.samestat(os.fstat(lock.fileno()), name.stat()):
                raise busy
        except OSError as error:
            # Any other error is from a file system without locks.
            if error.errno in (errno.EACCES, errno.EAGAIN, errno.ENOENT):
                raise busy from None
        _in_use.add(name)
        try:
            yield
        finally:
            name.unlink(missing_ok=True)
            _in_use.discard(name)


def _resume(path: Path, results: Results) -> None:
    outcomes = _read_outcomes(path) if path.exists() and path.stat().st_size else {}
    for key in outcomes.keys() & results.by_key.keys():
        results.finish(key, outcomes[key])
    if dropped := len(outcomes.keys() - results.by_key.keys()):
        names = (path.with_name(f"{path.stem}.old{i}{path.suffix}") for i in itertools.count(1))
        write_atomically(kept := next(name for name in names if not name.exists()), path.read_bytes())
        message = f"{dropped} of the results in {path} no longer match a case. The table as it was is now {kept.name}"
        warnings.warn(message, stacklevel=7)


def append(path: Path, lines: str) -> None:
    try:
        with path.open("ab") as stream:
            stream.write(lines.encode())
            stream.flush()
            os.fsync(stream.fileno())
    except OSError as error:
        raise OSError(error.errno, f"cannot add to {path}, whose rows are kept: {error.strerror}") from None


@contextlib.contextmanager
def kept_in(output: str | os.PathLike[str] | None, results: Results) -> Iterator[Path | None]:
    """Takes over what the file already holds, yields it ready for `append`, and leaves it in order."""
    if output is None:
        yield None
        return
    path = Path(output).resolve()
    if path.exists() and not path.is_file():
        raise ValueError(f"output {output} is not a regular file")
    with _locked(path):
        _resume(path, results)
        write_atomically(path, results.text().encode())
        try:
            yield path
        finally:
            write_atomically(path, results.text().encode())
