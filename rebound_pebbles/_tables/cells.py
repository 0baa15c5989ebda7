"""From a line to its cells, and from a cell to a number."""

import csv
import itertools
import re
from collections.abc import Iterable

from . import units

MOST_COLUMNS = 1000
#: Any run of spaces and tabs.
SPACES = " "
#: Where two fit equally well, the earlier wins.
DELIMITERS = ("\t", ";", ",", "|", SPACES)

# A spreadsheet's #N/A or #DIV/0! is a bad cell, and its row must not vanish.
COMMENT = re.compile(r"\s*(?!#N/A\b|#[A-Z]{3,6}(?:/0)?[!?]|#{3,}[,;\t]\s*\d)(?:#+|%+|!+|//+)")
NUMBER = re.compile(r"[-+−]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eEdD][-+−]?\d+)?|[-+]?\d?\.\d+[-+]\d{3}", re.ASCII)
#: Either a decimal or a number in thousands.
GROUPED = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
NOT_FINITE = ("nan", "-nan", "inf", "-inf")

#: On its own, one of these is a label or a subheading rather than a unit of mass.
_BODY = re.compile(r"(?i)earth|jupiter|sun|solar")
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


def names_in(line: str, delimiter: str) -> list[str]:
    """The cells of a header. Between spaces, a unit in brackets belongs to the name before it."""
    if '"' not in line:
        line = line.partition(" # ")[0]
    if delimiter == SPACES and '"' not in line:
        words = re.findall(r"(?:\[[^\[\]]{0,40}\]|\([^()]{0,40}\)|\S)+", line)[: 2 * MOST_COLUMNS + 2]
        names: list[str] = []
        for word in words:
            if names and word[0] in "[(" and names[-1][-1] not in "])":
                names[-1] += f" {word}"
            else:
                names.append(word)
        return names
    names = split_or_nothing(line, delimiter)
    while names and not names[-1]:
        names.pop()
    return names


def without_brackets(unit: str) -> str:
    return unit if units.split_logarithm(unit)[0] else unit.strip("[]() ")


def units_in(line: str, delimiter: str) -> list[str] | None:
    """The line's cells, if it is a row of units."""
    comment = comment_in(line)
    line = re.sub(r"(?i)^\s*units?\s*[:=]", "", line if comment is None else comment)
    if delimiter == SPACES:
        row = re.findall(r"\[[^\[\]]{0,40}\]|(?:dex|log10|log|ln)?\([^()]{0,40}\)|\S+", line)
    else:
        row = split_or_nothing(line, delimiter)
    if len(row) > MOST_COLUMNS:
        return None
    bare = [without_brackets(cell) for cell in row]
    stated = [(cell, unit) for cell, unit in zip(row, bare, strict=True) if unit.lower() not in units.NONE]
    if any(NUMBER.fullmatch(unit) for _, unit in stated) or "1" in row:
        return None
    if len(stated) == 1 and _BODY.match(stated[0][0]):
        return None
    clear = sum(
        bool(cell[0] in "[(" or units.is_familiar(unit) or unit.lower() in units.SIMULATION) for cell, unit in stated
    )
    # A majority is enough, so that an unknown unit is refused and not taken for a comment.
    return row if any(row) and 2 * clear >= len(stated) + (clear == 1) else None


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
