"""Writing CSV in which the user's text stays text."""

import csv
import io
import re
from collections.abc import Collection, Iterable
from typing import Any

from .text import CONTROL, LONGEST_LINE

#: Words that pandas or a spreadsheet turns into a truth value, a gap, a number or a date.
_SPECIAL_WORD = re.compile(
    r"true|false|na|n/a|nan|null|none|inf|infinity"
    r"|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}[-./ ]*\d[-\d,./ :]*",
    re.IGNORECASE,
)
_SHORT_INTEGER = re.compile(r"0|-?[1-9]\d{0,14}", re.ASCII)
_SHORT_DECIMAL = re.compile(r"(?=.{3,16}$)-?(0|[1-9]\d*)\.\d*[1-9]", re.ASCII)


def checked_text(name: str, value: Any) -> str:
    """`value` as text that a table can hold."""
    text = str(value).replace("\r\n", "\n").replace("\r", "\n")
    if CONTROL.search(text) or len(text) > LONGEST_LINE:
        raise ValueError(f"{name} must be text without control characters, at most {LONGEST_LINE:,} long")
    return text


def guarded(text: str) -> str:
    """Puts an apostrophe before text that a reader would change or run, such as 007 or =1+1."""
    word = text[:1].isalpha() and not _SPECIAL_WORD.fullmatch(text.strip())
    unharmed = not text or word or _SHORT_INTEGER.fullmatch(text) or _SHORT_DECIMAL.fullmatch(text)
    return text if unharmed else f"'{text}"


def csv_line(cells: Iterable[Any]) -> str:
    """None gives a blank cell, and a float all the digits that it needs."""
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(cells)
    return line.getvalue()


def apart_from(taken: Collection[str], names: Collection[str]) -> list[str]:
    """The user's column names, with input_ before those that are taken."""
    used, result = {*taken, *names}, []
    for name in names:
        if name in taken or not name:
            while (name := f"input_{name}") in used:
                pass
            used.add(name)
        result.append(name)
    return result
