"""Our own results as CSV: rows that show whether they were changed, and that outlive being saved by a spreadsheet.

A spreadsheet rounds numbers and forgets their types. So a row's last cell, its seal, holds a checksum and then a
code for each other cell: its type, and the whole value of a number that rounding could harm.
"""

import base64
import codecs
import csv
import io
import itertools
import math
import re
import struct
import zlib
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from . import cells
from .text import marked_encoding
from .writing import csv_line, guarded

SEAL = "checksum"
_CODE = re.compile(r"[FI][\w-]{11}|[tbif0]", re.ASCII)
_PACKING = {"F": struct.Struct(">d"), "I": struct.Struct(">q")}
#: Spreadsheets keep three digits of any number, and all of a whole number below this.
_LEAST_ROUNDED = 10**11
#: pandas reads small numbers only this well.
_PARSER_ERROR = 1e-11
_HEADER_WITHIN_BYTES, _HEADER_WITHIN_LINES = 2**20, 20


def checksum(texts: Iterable[str]) -> str:
    return f"x{zlib.crc32(chr(0).join(texts).encode()):08x}"


def _packed(code: str, number: float) -> str:
    return code + base64.urlsafe_b64encode(_PACKING[code].pack(number))[:11].decode()


def _code(value: Any, text: str) -> str:
    if isinstance(value, float):
        short = len(text.partition("e")[0].replace(".", "").strip("-0")) <= 3 and text != "-0.0"
        return "f" if short else _packed("F", value)
    if isinstance(value, int):
        return "b" if isinstance(value, bool) else "i" if abs(value) < _LEAST_ROUNDED else _packed("I", value)
    return "0" if value is None else "t"


def header_line(names: Iterable[str]) -> str:
    return csv_line([*map(guarded, names), SEAL])


def sealed_lines(columns: Mapping[str, Any], unguarded: Collection[str] = ()) -> str:
    """A column is a list, or one value for all rows. Text is guarded, except in the columns of our own words.

    The values must be of Python's own types.
    """
    count = max((len(column) for column in columns.values() if isinstance(column, list)), default=1)
    plain, codes, shown = [], [], []
    for name, column in columns.items():
        values, repeats = (column, 1) if isinstance(column, list) else ([column], count)
        plain.append((texts := ["" if value is None else str(value) for value in values]) * repeats)
        codes.append((kinds := list(map(_code, values, texts))) * repeats)
        if "t" in kinds and name not in unguarded:
            texts = [guarded(text) if kind == "t" else text for kind, text in zip(kinds, texts, strict=True)]
        shown.append(texts * repeats)
    names = tuple(columns)
    rows = zip(zip(*plain, strict=True), zip(*codes, strict=True), strict=True)
    seals = [f"{checksum(names + texts)}-{''.join(kinds)}" for texts, kinds in rows]
    csv.writer(text := io.StringIO(), lineterminator="\n").writerows(zip(*shown, seals, strict=True))
    return text.getvalue()


def number_in(cell: str) -> float:
    """NaN if it is none."""
    return cells.to_float(cell) if cells.NUMBER.fullmatch(cell := cell.strip()) else math.nan


def rounding_of(cell: str) -> float:
    """How far a number may lie from one that is shown as `cell`."""
    digits, _, exponent = cell.strip().lower().replace("d", "e").replace("−", "-").replace(",", ".").partition("e")
    last = float(exponent or 0) - len(digits.partition(".")[2])
    return 0.5 * 10 ** min(last, 300)


def shows(cell: str, value: float) -> bool:
    """Whether the cell is `value`, perhaps rounded."""
    shown = number_in(cell)
    return shown == value or (
        math.isfinite(shown) and abs(shown - value) <= rounding_of(cell) + _PARSER_ERROR * abs(value)
    )


def text_in(cell: str) -> str:
    """The text that a cell held before a spreadsheet took it for a number, padded it or dropped its apostrophe."""
    if not math.isfinite(number := number_in(cell := cell.strip())) or re.match(r"-?0\d", cell):
        return cell.removeprefix("'")
    return str(int(number) if number.is_integer() else number)


def _value(code: str, cell: str) -> Any:
    if code[0] in _PACKING:
        (value,) = _PACKING[code[0]].unpack(base64.urlsafe_b64decode(f"{code[1:]}="))
        if cell == str(value) or shows(cell, value):
            return value
    elif code == "t":
        return cell.removeprefix("'")
    elif code == "b":
        return {"true": True, "false": False}[cell.strip().lower()]
    elif code == "f":
        return number if math.isfinite(number := number_in(cell)) else float(cell.strip() or "nan")
    elif code == "i" and (number := number_in(cell)).is_integer():
        return int(number)
    elif code == "0" and not cell.strip():
        return None
    raise ValueError


def unsealed(names: Sequence[str], row: Sequence[str]) -> dict[str, Any] | None:
    """The values that `sealed_lines` was given, or None if the row was changed. `names` leaves out the seal."""
    expected, _, tail = row[-1].strip().partition("-")
    codes = _CODE.findall(tail)
    try:
        values = [_value(code, cell) for code, cell in zip(codes, row[:-1], strict=True)]
    except (ValueError, KeyError):
        return None
    texts = [i for i, code in enumerate(codes) if code == "t"]
    # Text as it stands, then with each cell in turn as a spreadsheet may have had it, then with all.
    for mended in [], *([i] for i in texts), texts:
        trial = [text_in(row[i]) if i in mended else value for i, value in enumerate(values)] if mended else values
        if checksum([*names, *("" if value is None else str(value) for value in trial)]) == expected:
            return dict(zip(names, trial, strict=False))
    return None


class Record(NamedTuple):
    line: int
    cells: list[str]
    #: Whether it is the last and may have been cut short as it was written.
    unfinished: bool


class Saved:
    """A file of results, whose columns run from `first` to the seal, in any encoding and with any delimiter."""

    def __init__(self, path: Path, first: str, writer: str) -> None:
        self.path, self.writer = path, writer
        #: Whether someone has added titles or columns, which writing the file again would lose.
        self.has_additions = False
        with path.open("rb") as stream:
            start = stream.read(_HEADER_WITHIN_BYTES)
        self._encoding, self._ends_line = marked_encoding(start), True
        text = start.decode(self._encoding or "utf-8", "replace").lstrip("\ufeff")
        for at, line in enumerate(re.split(r"\r\n?|\n", text)[:_HEADER_WITHIN_LINES]):
            for delimiter in ",;\t|":
                row = cells.split_or_nothing(line[: csv.field_size_limit()], delimiter)
                if first in row and SEAL in row[row.index(first) :]:
                    self._at, self._delimiter = at, delimiter
                    self._columns = slice(row.index(first), row.index(SEAL, row.index(first)) + 1)
                    self.first_line = row[self._columns]
                    return
            self.has_additions |= not cells.is_empty(line) and not line.lower().startswith("sep=")
        raise self.refusal(f"{path} exists, and is not a table as {writer} writes it")

    def refusal(self, problem: str) -> ValueError:
        return ValueError(f"{problem}. It is unchanged: choose another output, or delete it to start again")

    def changed(self, line: int | None = None) -> ValueError:
        """By default, the header."""
        return self.refusal(f"{self.path}, line {line or self._at + 1} was changed after {self.writer} wrote it")

    def version(self, cell: str, known: Collection[int], line: int) -> int:
        """The version in a row's cell, if it is one that can be read."""
        if not (version := number_in(cell)).is_integer():
            raise self.changed(line)
        if version not in known:
            raise self.refusal(f"{self.path} has format {version:.0f}, and this version reads up to {max(known)}")
        return int(version)

    def sealed_rows(
        self, names: list[str], records: Iterable[Record], known: Collection[int]
    ) -> Iterator[dict[str, Any]]:
        """The values in each row, of which the last may have been cut short."""
        at = names.index("format_version")
        for record in records:
            if len(record.cells) > len(names):
                self.version(record.cells[at], known, record.line)
            if len(record.cells) > len(names) and (row := unsealed(names, record.cells)):
                yield row
            elif not record.unfinished:
                raise self.changed(record.line)

    def _is_utf8(self) -> bool:
        """It may end within a letter, after a kill, and then in zeros, after a power cut."""
        decoder = codecs.getincrementaldecoder("utf-8")()
        with self.path.open("rb") as stream:
            try:
                for line in stream:
                    decoder.decode(line.rstrip(b"\0"))
            except UnicodeDecodeError:
                return False
        return True

    def _lines(self) -> Iterator[str]:
        encoding = self._encoding or ("utf-8" if self._is_utf8() else "cp1252")
        with self.path.open(encoding=encoding, errors="replace") as stream:
            for line in stream:
                if line := line.lstrip("\ufeff").rstrip("\0"):
                    self._ends_line = line.endswith("\n")
                    yield line.replace("\0", "\ufffd")

    def read(self) -> tuple[list[str], Iterator[Record]]:
        """The names without the seal's, and the rows."""
        stream = itertools.islice(self._lines(), self._at, None)
        reader = csv.reader(stream, delimiter=self._delimiter, skipinitialspace=True)

        def rows() -> Iterator[tuple[int, list[str]]]:
            try:
                yield from ((self._at + reader.line_num, row) for row in reader if any(map(str.strip, row)))
            except csv.Error:
                raise self.refusal(f"{self.path}, line {self._at + reader.line_num} is damaged") from None

        def records(header: list[str], rest: Iterator[tuple[int, list[str]]]) -> Iterator[Record]:
            following = next(rest, None)
            while following:
                (line, row), following = following, next(rest, None)
                own = row[self._columns]
                self.has_additions |= any(map(str.strip, row[self._columns.stop :]))
                cut = len(own) < len(self.first_line) or not self._ends_line
                if row != header:
                    yield Record(line, own or [""], cut and not following and row[0].isdigit())

        _, header = next(rest := rows())
        self.has_additions |= any(map(str.strip, header[: self._columns.start]))
        return [name.strip().removeprefix("'") for name in header[self._columns][:-1]], records(header, rest)
