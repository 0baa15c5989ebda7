"""Finds the header among titles and comments, and with it the delimiter and the units."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from . import cells, formats, units
from .cells import MOST_COLUMNS
from .names import Heading, Names
from .unlabelled import find_layout

#: The header must come within this many lines that are not blank, and this many characters.
_SEARCH_LINES, _SEARCH_CHARACTERS = 1000, 200_000


class Header(NamedTuple):
    """`at` and `body` count lines from 0: the header's own, and the first after it and its units."""

    at: int
    body: int
    delimiter: str
    headings: list[Heading]
    #: False for a file without a header, where `at` is the line of the first row.
    exists: bool = True
    #: The columns whose unit alone is in square brackets, which is how the CDS marks logarithms.
    bracketed: tuple[int, ...] = ()

    @property
    def known(self) -> int:
        return sum(bool(heading.column) for heading in self.headings)

    def numbers_in(self, row: Sequence[str]) -> int:
        """How many of the row's cells are numbers where numbers belong."""
        pairs = zip(self.headings, row, strict=False)
        return sum(bool(h.column and cells.NUMBER.fullmatch(cell.partition("#")[0].strip())) for h, cell in pairs)

    def fitted(self, row: list[str]) -> list[str]:
        """The row without a closing comment, and without blank cells beyond the last column."""
        width = len(self.headings)
        if len(row) >= width and self.headings[-1].column and "#" in row[width - 1]:
            return [*row[: width - 1], row[width - 1].partition("#")[0].strip()]
        if len(row) > width and (row[width].startswith("#") or not any(row[width:])):
            return row[:width]
        return row

    def is_row(self, line: str) -> bool:
        row = self.fitted(cells.split_or_nothing(line, self.delimiter))
        return len(row) == len(self.headings) and 2 * self.numbers_in(row) >= max(self.known, 1)


class _Rank(NamedTuple):
    """The evidence that a line is the header, weightiest first."""

    over_numbers: bool
    fits: bool
    known: int
    uncommented: bool
    one_delimiter: bool
    all_named: bool


class _Search:
    def __init__(self, path: str, lines: list[str], names: Names) -> None:
        self.path, self.lines, self.names = path, lines, names
        self._next_row = -1

    def filled(self, start: int) -> Iterator[int]:
        return (i for i in range(start, len(self.lines)) if not cells.is_empty(self.lines[i]))

    def row_from(self, start: int) -> int:
        """The first line from `start` on that is no comment. Remembered, as every comment above it asks."""
        if start > self._next_row:
            plain = (i for i in self.filled(start) if cells.comment_in(self.lines[i]) is None)
            self._next_row = next(plain, len(self.lines))
        return self._next_row

    def readings(self, index: int) -> Iterator[tuple[_Rank, Header, int]]:
        """Each way to read a line as the header, with the line of its first row."""
        comment = cells.comment_in(self.lines[index])
        for own in cells.DELIMITERS:
            texts = cells.names_in(self.lines[index] if comment is None else comment.lstrip(" "), own)
            headings = [self.names.heading(text) for text in texts[: MOST_COLUMNS + 1]]
            if not (known := sum(bool(heading.column) for heading in headings)):
                continue
            first = self.row_from(index + 1)
            if first < len(self.lines) and cells.units_in(self.lines[first], own):
                first = next((i for i in self.filled(first + 1) if cells.comment_in(self.lines[i]) is None), first)
            line = self.lines[first] if first < len(self.lines) else ""
            # numpy.savetxt writes the header as it was typed, whatever its delimiter.
            for delimiter in (own,) if comment is None or len(texts) == 1 else cells.DELIMITERS:
                header = Header(index, index + 1, delimiter, headings)
                row = header.fitted(cells.split_or_nothing(line, delimiter)[: MOST_COLUMNS + 2])
                fits = len(row) == len(texts)
                rank = _Rank(header.numbers_in(row) > 0, fits, known, comment is None, delimiter == own, all(texts))
                yield rank, header, first

    def by_names(self, to_beat: int) -> tuple[Header | None, bool]:
        """The line that has known names, and whether the first row fits it. A doubt matters from `to_beat` names."""
        found: list[tuple[_Rank, Header]] = []
        end, characters = len(self.lines), 0
        for index in itertools.islice(self.filled(0), _SEARCH_LINES):
            if index >= end or characters > _SEARCH_CHARACTERS:
                break
            characters += len(self.lines[index])
            for rank, header, first in self.readings(index):
                found.append((rank, header))
                if rank.over_numbers and rank.fits:
                    end = min(end, first)
                # A long first row is split again for each line above it.
                characters += len(self.lines[first]) // 50 if first < len(self.lines) else 0
        if not found:
            return None, False
        # Where nothing fits, the line with the most known names gives the most telling error.
        rank, header = max(found, key=lambda each: (each[0].over_numbers and each[0].fits, each[0].known, each[0]))
        for other_rank, other in found if rank.known >= to_beat else ():
            if other_rank == rank and rank.fits and other.at != header.at and other.headings != header.headings:
                raise ValueError(f"{self.path}: either line {header.at + 1} or line {other.at + 1} could be the header")
        return header, rank.fits

    def by_rows(self) -> Header | None:
        if not (layout := find_layout(self.lines, self.names)):
            return None
        headings = [self.names.heading(text) for text in layout.texts[: MOST_COLUMNS + 1]]
        at = layout.body if layout.at is None else layout.at
        return Header(at, layout.body, layout.delimiter, headings, exists=layout.at is not None)

    def best(self) -> Header:
        other = self.by_rows()
        named, fits = self.by_names(other.known if other else 0)
        if named and other and other.known <= named.known:
            # A comment that does not fit the rows may be prose that mentions a quantity.
            prose = cells.comment_in(self.lines[named.at]) is not None and (named.known == 1 or self.names.by_position)
            return other if not fits and (prose or other.known == named.known) else named
        if header := other or named:
            return header
        if next(self.filled(0), None) is None:
            raise ValueError(f"{self.path} is empty")
        raise ValueError(f"{self.path} has no header that names any of {', '.join(self.names.columns)}, and no numbers")

    def _row_of_units(self, header: Header) -> tuple[list[str], int] | None:
        """The row of units below the header, and the line after it."""
        width = len(header.headings)
        for index in itertools.islice(self.filled(header.body), 20):
            line = self.lines[index]
            rows = [row for each in (header.delimiter, *cells.DELIMITERS) if (row := cells.units_in(line, each))]
            for row in rows:
                if len(row) >= width and not any(map(cells.without_brackets, row[width:])):
                    return row[:width], index + 1
            if rows and any(units.is_familiar(cells.without_brackets(cell)) for cell in rows[0]):
                if self.names.units:
                    return [""] * width, index + 1
                raise ValueError(
                    f"{self.path}, line {index + 1}: the units do not line up with the {width} columns; "
                    "write - for a column that has none, or give all the units with units="
                )
            if cells.comment_in(line) is None:
                break
        return None

    def with_units(self, header: Header) -> Header:
        """Adds the units from a row below the header or from an ECSV file's description, and the user's positions."""
        described = formats.ecsv_units(self.path, self.lines[: header.at])
        given = [described.get(heading.text, "") for heading in header.headings]
        if header.exists and (found := self._row_of_units(header)):
            row, body = found
            given = [cells.without_brackets(cell) for cell in row]
            stated = [i for i, unit in enumerate(given) if unit.lower() not in units.NONE]
            mixed = any(row[i] == given[i] for i in stated)
            bracketed = tuple(i for i in stated if mixed and row[i] == f"[{given[i]}]" and " " not in given[i])
            header = header._replace(body=body, bracketed=bracketed)
        headings = []
        for position, (old, unit) in enumerate(zip(header.headings, given, strict=True)):
            if old.column and old.unit and unit.lower() not in units.NONE and not self.names.overrules(old):
                own, other = (units.split_logarithm(text)[1] for text in (old.unit, unit))
                if own != other and units.size(own, old.column.dimension) != units.size(other, old.column.dimension):
                    raise ValueError(f"{self.path}: the column {old.text!r} is also said to be in {unit!r:.60}")
            headings.append(self.names.heading(old.text, unit, position))
        return header._replace(headings=headings)


def find_header(path: str, lines: list[str], names: Names) -> Header:
    search = _Search(path, lines, names)
    header = search.best()
    if len(header.headings) > MOST_COLUMNS:
        raise ValueError(f"{path}, line {header.at + 1}: more than the limit of {MOST_COLUMNS} columns")
    for index in search.filled(0):
        if index >= header.at:
            break
        if cells.comment_in(lines[index]) is None and header.is_row(lines[index]):
            raise ValueError(f"{path}, line {index + 1}: a row above the header, which is on line {header.at + 1}")
    return search.with_units(header)
