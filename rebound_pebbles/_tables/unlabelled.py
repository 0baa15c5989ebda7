"""Finds a table by its rows of numbers, where its header is missing, unknown to us, or laid out freely."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from . import cells
from .names import Names

_SEARCH_LINES = 1000
#: How far above the rows a header is looked for.
_LINES_ABOVE = 8
_LONGEST_HEADER = 20_000
_LABEL = re.compile(r"(?i)\s*(?:col(?:umn)?s?|fields?|variables|format|header)(?: are)?\s*[:=]\s*")
_NUMBERING = r"(?:col(?:umn)?\.? ?)?[(\[]?(\d{1,3})(?:[)\]] ?[:=]?| ?[:=|]|\.(?!\d)| -)\s*"
_NUMBERED_NAMES = re.compile(rf"(?i)(?:^|[\s,;]){_NUMBERING}")
_NUMBERED_LINE = re.compile(rf"(?i)\s*(?:{_NUMBERING}|(?:col(?:umn)?\.? ?)?(\d{{1,3}})\s+)([^\W\d].*)")


class Layout(NamedTuple):
    """`at` and `body` count lines from 0: the header's, or None without one, and the first that may be a row."""

    at: int | None
    body: int
    delimiter: str
    texts: list[str]


def _count_numbers(row: list[str]) -> int:
    return sum(bool(cells.NUMBER.fullmatch(cell)) or cell.lower() in cells.NOT_FINITE for cell in row)


def _cells_of(line: str, delimiter: str) -> list[str]:
    row = cells.split_or_nothing(line.partition(" #")[0], delimiter)
    while row and not row[-1]:
        row.pop()
    return row


def _content(lines: list[str], indices: range) -> Iterator[int]:
    plain = (i for i in indices if not cells.is_empty(lines[i]) and cells.comment_in(lines[i]) is None)
    return itertools.islice(plain, _SEARCH_LINES)


def _first_row(lines: list[str]) -> tuple[int, str, int] | None:
    """Its line, the delimiter and the number of columns. The last rows show what a row looks like."""
    shapes: Counter[tuple[str, int, int]] = Counter()
    for index in itertools.islice(_content(lines, range(len(lines) - 1, -1, -1)), 5):
        rows = {delimiter: _cells_of(lines[index], delimiter) for delimiter in cells.DELIMITERS}
        counts = {delimiter: _count_numbers(row) for delimiter, row in rows.items()}
        best = max(rows, key=lambda each: (counts[each] > 0, 3 * counts[each] - sum(map(bool, rows[each]))))
        if counts[best]:
            shapes[best, len(rows[best]), counts[best]] += 1
    if not shapes:
        return None
    delimiter, width, usual = shapes.most_common(1)[0][0]
    for index in _content(lines, range(len(lines))):
        row = _cells_of(lines[index], delimiter)
        if width > 1 and [cell for cell in row if cell] == list(map(str, range(width - (row[:1] == [""])))):
            continue  # pandas' header for columns without names
        count = _count_numbers(row)
        fits = len(row) == width and (2 * count > usual or _count_numbers(row[:1]))
        # Counts of cells often stand above the rows. Other numbers are a damaged row, which must not vanish.
        if fits or (2 * count > max(usual, len(row), 2) and not all(map(str.isdigit, row))):
            return index, delimiter, width
    return None


def _joined(words: list[str], names: Names) -> list[str]:
    """Joins the words that together are a known name, as in Surface density [g/cm2]."""
    texts, start = [], 0
    while start < len(words):
        length = next((n for n in (4, 3, 2) if names.heading(" ".join(words[start : start + n])).column), 1)
        texts.append(" ".join(words[start : start + length]))
        start += length
    return texts


def _splittings(line: str, names: Names) -> Iterator[list[str]]:
    comment = cells.comment_in(line)
    text = (line if comment is None else comment)[:_LONGEST_HEADER]
    if label := _LABEL.match(text):
        text = text[label.end() :]
    before, *parts = _NUMBERED_NAMES.split(text)
    if parts and not before.strip():
        yield [part.strip(" \t,;|") for part in parts[1::2]]
    for delimiter in cells.DELIMITERS:
        yield cells.names_in(text.lstrip(" "), delimiter)
    yield re.split(r"\s{2,}(?![\s\[(])", text.strip())
    yield re.split(r"(?<=[\])])\s+(?![\s\[(])", text.strip())
    yield _joined(cells.names_in(text, cells.SPACES)[:100], names)


def _numbered_lines(lines: list[str], width: int) -> tuple[int, list[str]] | None:
    """A header with a line for each column, such as "# 2: sigma [g/cm2]", and where it starts."""
    found = [(i, match) for i, line in enumerate(lines) if (match := _NUMBERED_LINE.fullmatch(_text(line)[:200]))]
    numbers = [int(match[1] or match[2]) for _, match in found[-width:]]
    if width < 2 or numbers not in (list(range(width)), list(range(1, width + 1))):
        return None
    return found[-width][0], [match[3].strip() for _, match in found[-width:]]


def _text(line: str) -> str:
    return cells.comment_in(line) or line


def _starts_with_index(lines: list[str], first: int, delimiter: str) -> bool:
    """Whether the rows are counted from 0, as by pandas, or named in quotes, as by R."""
    rows = list(_content(lines, range(first, len(lines))))
    counted = all(_cells_of(lines[i], delimiter)[:1] == [str(count)] for count, i in enumerate(rows))
    return counted or all(lines[i].startswith(f'"{count}"') for count, i in enumerate(rows, 1))


def find_layout(lines: list[str], names: Names) -> Layout | None:
    """None if there are no rows of numbers."""
    if not (found := _first_row(lines)):
        return None
    first, delimiter, width = found
    layouts = []
    if numbered := _numbered_lines(lines[:first], width):
        layouts.append(Layout(numbered[0], first, delimiter, numbered[1]))
    above = (i for i in range(first - 1, -1, -1) if not cells.is_empty(lines[i]))
    indexed = _starts_with_index(lines, first, delimiter)
    for index in itertools.islice(above, _LINES_ABOVE):
        if cells.units_in(lines[index], delimiter):
            continue
        for texts in _splittings(lines[index], names):
            if indexed and len(texts) == width - 1 and cells.comment_in(lines[index]) is None:
                texts = ["", *texts]
            if len(texts) == width and not _count_numbers(texts):
                layouts.append(Layout(index, index + 1, delimiter, texts))

    def known(layout: Layout) -> int:
        return sum(bool(names.heading(text).column) for text in layout.texts)

    bare = Layout(None, first, delimiter, [""] * width)
    best = max(layouts, key=known, default=bare)
    # A title may happen to have a word for each column, and counts of cells may follow it.
    between = next(_content(lines, range(best.body, first)), None)
    return bare if not known(best) and between is not None and not cells.units_in(lines[between], delimiter) else best
