"""From a line to its cells, and from a cell to a number."""

import csv
import itertools
import re
from collections.abc import Iterable

#: Any run of spaces and tabs.
SPACES = " "
#: Where two fit equally well, the earlier wins.
DELIMITERS = ("\t", ";", ",", "|", SPACES)

# A spreadsheet's #N/A or #DIV/0! is a bad cell, and its row must not vanish.
COMMENT = re.compile(r"\s*(?!#N/A\b|#[A-Z]{3,6}(?:/0)?[!?]|#{3,}[,;\t]\s*\d)(?:#+|%+|!+|//+)")
NUMBER = re.compile(r"[-+−]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eEdD][-+−]?\d+)?|[-+]?\d?\.\d+[-+]\d{3}", re.ASCII)
#: Either a decimal or a number in thousands.
GROUPED = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)

_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_PYTHON_SPELLING = str.maketrans(",dD−", ".ee-")
# Fortran drops the letter to make room for a third digit: 1.5-100.
_BARE_EXPONENT = re.compile(r"(?<=\d)(?=[-+])")


def split(line: str, delimiter: str, following: Iterable[str] = ()) -> list[str]:
    """The cells, trimmed. A quoted cell may go on into the `following` lines. Raises csv.Error for bad quoting."""
    if '"' not in line:
        return line.split() if delimiter == SPACES else [cell.strip() for cell in line.split(delimiter)]
    if delimiter == SPACES:
        words = _WORD.findall(line)
        if any(bare.startswith('"') for _, bare in words):
            raise csv.Error
        return [bare or quoted.replace('""', '"').strip() for quoted, bare in words]
    try:
        lines = (f"{each}\n" for each in itertools.chain([line], following))
        cells = next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        # Aligned columns have spaces behind the closing quote.
        unpadded = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', line)
        cells = next(csv.reader([unpadded], delimiter=delimiter, skipinitialspace=True, strict=True))
    return [cell.strip() for cell in cells]


def split_or_nothing(line: str, delimiter: str) -> list[str]:
    """For lines that may be prose. A quote that stays open is closed at the end of the line."""
    for attempt in line, f'{line}"':
        try:
            return split(attempt, delimiter)
        except csv.Error:
            continue
    return []


def is_empty(line: str) -> bool:
    """Whether the line is blank, a row of blank cells, a rule, or the fence around pasted text."""
    rest = line.strip(' \t\f\v\xa0,;|"')
    return not rest or rest.startswith("```") or (("---" in rest or "===" in rest) and not rest.strip("-=+:|,; \t"))


def comment_in(line: str) -> str | None:
    """The text behind the comment sign, or None if the line is no comment."""
    # A spreadsheet quotes a comment that holds a delimiter, and pads it with blank cells.
    if line.startswith('"') and (whole := _WORD.fullmatch(line.rstrip(",; \t"))) and whole[1]:
        line = whole[1]
    sign = COMMENT.match(line)
    return line[sign.end() :] if sign else None


def to_float(cell: str) -> float:
    """The value of a cell that matches NUMBER."""
    try:
        return float(cell)
    except ValueError:
        pass
    try:
        return float(cell.translate(_PYTHON_SPELLING))
    except ValueError:
        return float(_BARE_EXPONENT.sub("e", cell))
