"""Finds the header among titles and comments, and with it the delimiter and the units."""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from . import cells, units
from .names import Heading, Names

MOST_COLUMNS = 1000
#: The header must come within this many lines that are not blank, and this many characters.
_SEARCH_LINES, _SEARCH_CHARACTERS = 1000, 200_000
#: On its own, one of these is a label or a subheading rather than a unit of mass.
_BODY = re.compile(r"(?i)earth|jupiter|sun|solar")
_ECSV_UNIT = re.compile(r"#.{0,9}\{name: '?([^,']{1,80})'?, unit: '?([^,'}]{1,80})")


class Header(NamedTuple):
    """`at` and `body` count lines from 0: the header's own, and the first after it and its units."""

    at: int
    body: int
    delimiter: str
    headings: list[Heading]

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
        return len(row) == len(self.headings) and 2 * self.numbers_in(row) >= sum(bool(h.column) for h in self.headings)


class _Rank(NamedTuple):
    """The evidence that a line is the header, weightiest first."""

    over_numbers: bool
    fits: bool
    known: int
    uncommented: bool
    one_delimiter: bool
    all_named: bool


def names_in(line: str, delimiter: str) -> list[str]:
    """The cells of a header. Between spaces, a unit in brackets belongs to the name before it."""
    if '"' not in line:
        line = line.partition(" # ")[0]
    if delimiter == cells.SPACES and '"' not in line:
        words = re.findall(r"(?:\[[^\[\]]{0,40}\]|\([^()]{0,40}\)|\S)+", line)[: 2 * MOST_COLUMNS + 2]
        names: list[str] = []
        for word in words:
            if names and word[0] in "[(" and names[-1][-1] not in "])":
                names[-1] += f" {word}"
            else:
                names.append(word)
        return names
    names = cells.split_or_nothing(line, delimiter)
    while names and not names[-1]:
        names.pop()
    return names


def _units_in(line: str, delimiter: str) -> list[str] | None:
    """The line's cells without their brackets, if it is a row of units."""
    comment = cells.comment_in(line)
    line = re.sub(r"(?i)^\s*units?\s*[:=]", "", line if comment is None else comment)
    if delimiter == cells.SPACES:
        row = re.findall(r"\[[^\[\]]{0,40}\]|\([^()]{0,40}\)|\S+", line)
    else:
        row = cells.split_or_nothing(line, delimiter)
    if len(row) > MOST_COLUMNS:
        return None
    bare = [cell.strip("[]() ") for cell in row]
    stated = [(cell, unit) for cell, unit in zip(row, bare, strict=True) if unit.lower() not in units.NONE]
    if any(cells.NUMBER.fullmatch(unit) for _, unit in stated) or "1" in row:
        return None
    if len(stated) == 1 and _BODY.match(stated[0][0]):
        return None
    clear = sum(bool(cell[0] in "[(" or units.parse(unit) or unit.lower() in units.SIMULATION) for cell, unit in stated)
    # A majority is enough, so that an unknown unit is refused and not taken for a comment.
    return bare if any(row) and 2 * clear >= len(stated) + (clear == 1) else None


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
            texts = names_in(self.lines[index] if comment is None else comment.lstrip(" "), own)
            headings = [self.names.heading(text) for text in texts[: MOST_COLUMNS + 1]]
            if not (known := sum(bool(heading.column) for heading in headings)):
                continue
            first = self.row_from(index + 1)
            if first < len(self.lines) and _units_in(self.lines[first], own):
                first = next((i for i in self.filled(first + 1) if cells.comment_in(self.lines[i]) is None), first)
            line = self.lines[first] if first < len(self.lines) else ""
            # numpy.savetxt writes the header as it was typed, whatever its delimiter.
            for delimiter in (own,) if comment is None or len(texts) == 1 else cells.DELIMITERS:
                header = Header(index, index + 1, delimiter, headings)
                row = header.fitted(cells.split_or_nothing(line, delimiter)[: MOST_COLUMNS + 2])
                fits = len(row) == len(texts)
                rank = _Rank(header.numbers_in(row) > 0, fits, known, comment is None, delimiter == own, all(texts))
                yield rank, header, first

    def best(self) -> Header:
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
            problem = "is empty" if characters == 0 else "has no header"
            raise ValueError(
                f"{self.path} {problem}: a line above the rows must name columns, from {', '.join(self.names.columns)}"
            )
        # Where nothing fits, the line with the most known names gives the most telling error.
        rank, header = max(found, key=lambda each: (each[0].over_numbers and each[0].fits, each[0].known, each[0]))
        for other_rank, other in found:
            if other_rank == rank and rank.fits and other.at != header.at and other.headings != header.headings:
                raise ValueError(f"{self.path}: either line {header.at + 1} or line {other.at + 1} could be the header")
        return header

    def with_units(self, header: Header) -> Header:
        """Adds the units from a row below the header, or from an ECSV file's description."""
        described = {match[1]: match[2] for line in self.lines[: header.at] if (match := _ECSV_UNIT.match(line))}
        given, body = [described.get(heading.text, "") for heading in header.headings], header.body
        for index in itertools.islice(self.filled(header.body), 20):
            line, width = self.lines[index], len(given)
            rows = [row for delimiter in (header.delimiter, *cells.DELIMITERS) if (row := _units_in(line, delimiter))]
            if row := next((row for row in rows if len(row) >= width and not any(row[width:])), None):
                given, body = row[:width], index + 1
                break
            if rows and any(map(units.parse, rows[0])):
                raise ValueError(
                    f"{self.path}, line {index + 1}: the units do not line up with the {width} columns; "
                    "write - for a column that has none"
                )
            if cells.comment_in(line) is None:
                break
        headings = []
        for heading, unit in zip(header.headings, given, strict=True):
            if heading.unit and unit.lower() not in units.NONE and units.parse(unit) != units.parse(heading.unit):
                raise ValueError(f"{self.path}: the column {heading.text!r} is also said to be in {unit!r:.60}")
            headings.append(self.names.heading(heading.text, unit))
        return header._replace(body=body, headings=headings)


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
