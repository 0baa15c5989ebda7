"""A table's rows, and its columns as numbers or text."""

import contextlib
import csv
import functools
import math
import os
import re
import warnings
from collections.abc import Iterator

import numpy as np

from .._base._checks import Range
from . import cells, units
from .header import Header, find_header, names_in
from .names import Heading, Names
from .text import read_lines

MOST_CELLS = 10_000_000
#: A unit in prose: "in au", "[g/cm2]", "units: cgs".
_MENTION = re.compile(r"(?i)(?:\bin |[\[(]|\bunits?[:= ]+)(?=([^\s,;()\[\]]{2,30}))|\b(cgs)\b")
_LONGEST_PROSE = 20_000
_PLAIN_NUMBERS = re.compile(r"[-+.0-9eE]*")
_PLAIN_ROW = re.compile(r'\s*[0-9][^"#]*')
_TOTAL = re.compile(r"(?i)(grand )?(totals?|sum):?")


class Table:
    """The cells of a file, as text. Errors name the line and the column."""

    def __init__(self, path: str, header: Header, rows: dict[int, tuple[str, ...]], *, guessed_encoding: bool) -> None:
        self.path, self.guessed_encoding = path, guessed_encoding
        self.header_place = f"{path}, line {header.at + 1}"
        #: The line of each row, from 1.
        self.lines = list(rows)
        self._delimiter = header.delimiter
        self.headings: list[Heading] = []
        self._cells: list[tuple[str, ...]] = []
        for i, (heading, column) in enumerate(zip(header.headings, zip(*rows.values(), strict=True), strict=True)):
            if heading.text or any(column):
                self.headings.append(heading._replace(text=heading.text or f"column_{i + 1}"))
                self._cells.append(column)
        self._positions = {heading.column.name: i for i, heading in enumerate(self.headings) if heading.column}

    def __contains__(self, name: str) -> bool:
        return name in self._positions

    def heading(self, name: str) -> Heading:
        return self.headings[self._positions[name]]

    def place(self, name: str, row: int | None = None) -> str:
        line = self.header_place if row is None else f"{self.path}, line {self.lines[row]}"
        return f"{line}, column {self.heading(name).text!r}"

    def text(self, name: str) -> tuple[str, ...]:
        return self._cells[self._positions[name]]

    def extras(self) -> dict[str, tuple[str, ...]]:
        return {h.text: column for h, column in zip(self.headings, self._cells, strict=True) if not h.column}

    def scale(self, name: str) -> float | None:
        """The size in SI of the unit that the column states, if it states one."""
        _, column, unit = self.heading(name)
        assert column
        if column.dimension and column.default_scale is None and unit.lower() in units.SIMULATION:
            return None
        try:
            return units.scale_of(unit, column.dimension)
        except ValueError as error:
            raise ValueError(f"{self.place(name)}: {error}") from None

    @functools.cached_property
    def _decimal_mark(self) -> str | None:
        """The mark to trust in a number such as 1,500, going by those in which it cannot separate thousands."""

        def shows(mark: str) -> bool:
            known = (cell for i in self._positions.values() for cell in self._cells[i] if mark in cell)
            return any(cells.NUMBER.fullmatch(cell) and not cells.GROUPED.fullmatch(cell) for cell in known)

        if shows(","):
            return None if shows(".") else ","
        return "." if self._delimiter != ";" or shows(".") else None

    def numbers(self, name: str, allowed: Range, *, blanks: bool = False, counts: bool = False) -> np.ndarray:
        """The column as written, whatever its unit. With `blanks`, a blank cell gives NaN.

        In a column that `counts`, 10.000 is unclear whatever the rest of the file does.
        """
        column = self.text(name)
        # Most columns are plain, and only one that is not needs a look at each cell.
        if not counts and self._decimal_mark == "." and _PLAIN_NUMBERS.fullmatch("".join(column)):
            with contextlib.suppress(ValueError):
                values = np.fromiter(map(float, column), float)
                if allowed.low <= values.min() and values.max() <= allowed.high:
                    return values
        values = np.full(len(column), math.nan)
        for row, cell in enumerate(column):
            if not cells.NUMBER.fullmatch(cell):
                if cell or not blanks:
                    problem = f"{cell!r:.60} is not a number" if cell else "the cell is blank"
                    raise ValueError(f"{self.place(name, row)}: {problem}")
                continue
            values[row] = value = cells.to_float(cell)
            if cells.GROUPED.fullmatch(cell) and (counts or cell[-4] != self._decimal_mark):
                whole, decimal = cell[:-4] + cell[-3:], f"{value:g}" if cell.endswith("0") else f"{cell}0"
                raise ValueError(
                    f"{self.place(name, row)}: {cell} could be {value:g} or {whole}; write {decimal} or {whole}"
                )
            if not allowed.low <= value <= allowed.high:
                raise ValueError(f"{self.place(name, row)}: it must be {allowed.words}, not {cell:.60}")
        return values


class _Body:
    """Splits the lines below the header into rows."""

    def __init__(self, path: str, lines: list[str], header: Header, names: Names) -> None:
        self.path, self.lines, self.header, self.names = path, lines, header, names
        self.next = header.body
        self.texts = [heading.text for heading in header.headings]
        self.known = [heading.column for heading in header.headings if heading.column]
        self.labelled = not header.headings[0].column
        self.seen_comments: set[str] = set()

    def _take(self) -> Iterator[str]:
        while self.next < len(self.lines):
            self.next += 1
            yield self.lines[self.next - 1]

    def _check_comment(self, comment: str) -> None:
        header = self.header
        if self.labelled and comment[:1].strip() and header.is_row(comment):
            raise ValueError(
                "this could be a comment, or a row whose first cell starts with a comment sign. "
                "Put a space after the sign to skip the line, or quote the cell to keep it"
            )
        if comment in self.seen_comments or len(self.seen_comments) > 2000:
            return
        self.seen_comments.add(comment)
        for delimiter in {header.delimiter, cells.SPACES}:
            texts = names_in(comment[:1000], delimiter)
            if len(texts) == len(self.texts):
                other = [self.names.heading(text) for text in texts]
                known = [heading for heading in other if heading.column]
                changed = any(
                    new.column != old.column or new.unit not in ("", old.unit)
                    for new, old in zip(other, header.headings, strict=True)
                )
                if changed and len(known) >= max(2, len(self.known)):
                    raise ValueError(f"a second header, which differs from that on line {header.at + 1}")

    def _row(self, line: str) -> list[str]:
        header, start, width = self.header, self.next, len(self.texts)
        try:
            row = header.fitted(cells.split(line, header.delimiter, self._take()))
        except csv.Error:
            raise ValueError('a quotation mark is not closed at the end of its cell; write "" for one inside') from None
        # Two stray marks would swallow the rows between them.
        if self.next > start and header.is_row(line) and any(map(header.is_row, self.lines[start : self.next])):
            raise ValueError(f"a quotation mark opens here, and takes in the rows down to line {self.next}")
        if len(row) != width and header.delimiter == "\t":
            aligned = header.fitted(cells.split_or_nothing(line, cells.SPACES))
            row = aligned if len(aligned) == width and header.numbers_in(aligned) == len(self.known) else row
        if len(row) < width:
            raise ValueError(
                f"only {len(row)} of the {width} cells that line {header.at + 1} names; "
                f"the row ends before column {self.texts[len(row)]!r:.60}"
            )
        if len(row) > width:
            hint = {",": "; a cell with a comma needs quotes", cells.SPACES: "; a cell with a space needs quotes"}
            raise ValueError(
                f"{len(row)} cells, where line {header.at + 1} names {width}: "
                f"column {width + 1} holds {row[width]!r:.60}{hint.get(header.delimiter, '')}"
            )
        return row

    def rows(self, most: int) -> dict[int, tuple[str, ...]]:
        """Each row by its line number."""
        rows: dict[int, tuple[str, ...]] = {}
        delimiter, width = self.header.delimiter, len(self.texts)
        # Files joined end to end repeat the header and its units.
        repeated = self.lines[self.header.at], self.lines[self.header.body - 1]
        for line in self._take():
            number = self.next
            try:
                if line in repeated:
                    continue
                if _PLAIN_ROW.fullmatch(line) and len(row := cells.split(line, delimiter)) == width:
                    rows[number] = tuple(row)
                elif cells.is_empty(line):
                    continue
                elif (comment := cells.comment_in(line)) is not None:
                    self._check_comment(comment)
                else:
                    rows[number] = tuple(self._row(line))
                if len(rows) > most:
                    raise ValueError(f"more than the limit of {most:,} rows")
            except ValueError as error:
                raise ValueError(f"{self.path}, line {number}: {error}") from None
        return rows


def _warn_of_units_in_prose(table: Table, prose: list[str]) -> None:
    """A unit in a title or a comment cannot be tied to a column, and must not be lost in silence."""
    bare = [h.column for h in table.headings if h.column and h.column.dimension and not h.unit]
    text = "\n".join(prose)[:_LONGEST_PROSE]
    for mention in _MENTION.finditer(text):
        word = (mention[1] or mention[2]).rstrip(".")
        scale, dimension = units.parse(word) or (0, None)
        for column in bare:
            differs = dimension == column.dimension and not math.isclose(scale, column.default_scale or 0)
            if differs or word.lower() in ("cgs", "si"):
                line = text.count("\n", 0, mention.start()) + 1
                message = (
                    f"{table.path}, line {line} mentions {word}, but only units in the header count, "
                    f"and {column.name} has none there. If it needs one, write it as {column.name} [unit]"
                )
                warnings.warn(message, stacklevel=5)
                return


def read_table(path: str | os.PathLike[str], names: Names, *, most_rows: int = MOST_CELLS) -> Table:
    """The table in a text file that has at least one of the columns in `names`, and at least one row."""
    path = os.fsdecode(path)
    lines, guessed = read_lines(path)
    header = find_header(path, lines, names)
    width = len(header.headings)
    if (len(lines) - header.body) * width > MOST_CELLS:
        raise ValueError(f"{path} has more than the limit of {MOST_CELLS:,} cells (lines times columns)")
    rows = _Body(path, lines, header, names).rows(most_rows)
    if not rows:
        raise ValueError(f"{path} has no rows below its header on line {header.at + 1}")
    last = max(rows)
    if len(rows) > 1 and _TOTAL.fullmatch(rows[last][0]):
        raise ValueError(f"{path}, line {last}: this looks like a row of totals; remove it, or give it another label")
    table = Table(path, header, rows, guessed_encoding=guessed)
    numeric = [bool(cells.NUMBER.fullmatch(next(filter(None, column), ""))) for column in table._cells]
    try:
        names.check(table.headings, numeric)
    except ValueError as error:
        raise ValueError(f"{table.header_place}: {error}") from None
    _warn_of_units_in_prose(table, lines[: table.lines[0] - 1])
    return table
