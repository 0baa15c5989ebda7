"""From the lines below a header to rows of cells."""

import csv
import re
from collections.abc import Iterator

from . import cells
from .header import Header
from .names import Names

_PLAIN_ROW = re.compile(r'\s*[0-9][^"#]*')
#: Some codes state the number of rows above them.
_COUNT = re.compile(r" *[0-9]{1,9} *")
_BY_POSITION = ". If that line is no header, give each column's position with columns="


class Body:
    """Splits the lines below the header into rows."""

    def __init__(self, path: str, lines: list[str], header: Header, names: Names) -> None:
        self.path, self.lines, self.header, self.names = path, lines, header, names
        self.next = header.body
        self.texts = [heading.text for heading in header.headings]
        self.known = header.known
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
            texts = cells.names_in(comment[:1000], delimiter)
            if len(texts) == len(self.texts):
                other = [self.names.heading(text) for text in texts]
                known = [heading for heading in other if heading.column]
                changed = any(
                    new.column != old.column or new.unit not in ("", old.unit)
                    for new, old in zip(other, header.headings, strict=True)
                )
                if changed and header.exists and len(known) >= max(2, self.known):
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
            row = aligned if len(aligned) == width and header.numbers_in(aligned) == self.known else row
        if len(row) != width and not header.exists:
            raise ValueError(f"{len(row)} cells, where the last rows have {width}")
        commented = cells.comment_in(self.lines[header.at]) is not None
        advice = _BY_POSITION if commented else ""
        if len(row) < width:
            spaces = (
                ". Two spaces between names let a name have one" if header.delimiter == cells.SPACES and row[1:] else ""
            )
            raise ValueError(
                f"only {len(row)} of the {width} cells that line {header.at + 1} names; "
                f"the row ends before column {self.texts[len(row)]!r:.60}{spaces}{advice}"
            )
        if len(row) > width:
            hint = {",": "; a cell with a comma needs quotes", cells.SPACES: "; a cell with a space needs quotes"}
            index = ". A first column that is an index needs a name too" if row[0].isdigit() else ""
            raise ValueError(
                f"{len(row)} cells, where line {header.at + 1} names {width}: "
                f"column {width + 1} holds {row[width]!r:.60}{hint.get(header.delimiter, '')}{index}{advice}"
            )
        return row

    def rows(self, most: int) -> dict[int, tuple[str, ...]]:
        """Each row by its line number."""
        rows: dict[int, tuple[str, ...]] = {}
        delimiter, width = self.header.delimiter, len(self.texts)
        # Files joined end to end repeat the header and its units.
        repeated = (self.lines[self.header.at], self.lines[self.header.body - 1]) if self.header.exists else ()
        count = None
        for line in self._take():
            number = self.next
            try:
                if line in repeated:
                    continue
                if _PLAIN_ROW.fullmatch(line) and len(row := cells.split(line, delimiter)) == width:
                    rows[number] = tuple(row)
                elif not rows and not count and _COUNT.fullmatch(line):
                    count = int(line), number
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
        if count and count[0] != len(rows):
            raise ValueError(
                f"{self.path}, line {count[1]}: a lone {count[0]}, which is not the number of rows, {len(rows)}"
            )
        return rows
