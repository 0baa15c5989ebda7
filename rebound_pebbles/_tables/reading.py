"""From a file to a table whose columns are known."""

import math
import os
import re
import warnings

from . import formats, units
from .body import Body
from .header import find_header
from .names import Names
from .table import Advice, Table
from .text import read_lines

MOST_CELLS = 10_000_000
#: A unit in prose: "in au", "[g/cm2]", "units: cgs".
_MENTION = re.compile(r"(?i)(?:\bin |[\[(]|\bunits?[:= ]+)(?=([^\s,;()\[\]]{2,30}))|\b(cgs)\b")
_LONGEST_PROSE = 20_000
_TOTAL = re.compile(r"(?i)(grand )?(totals?|sum):?")


def _warn_of_units_in_prose(table: Table) -> None:
    """A unit in a title or a comment cannot be tied to a column, and must not be lost in silence."""
    bare = [
        h.column
        for h in table.headings
        if h.column and not h.unit and h.column.dimension not in (None, units.TEMPERATURE)
    ]
    text = "\n".join(table.prose)[:_LONGEST_PROSE]
    for mention in _MENTION.finditer(text):
        word = (mention[1] or mention[2]).rstrip(".")
        for column in bare:
            scale = units.size(word, column.dimension) if units.is_familiar(word) else None
            differs = scale and not math.isclose(scale, column.default_scale or 0)
            if differs or word.lower() in ("cgs", "si"):
                line = text.count("\n", 0, mention.start()) + 1
                message = (
                    f"{table.path}, line {line} mentions {word}, but only units in the header count, "
                    f"and {column.name} has none there. If it needs one, write it as {column.name} [unit], "
                    "or give it with units="
                )
                warnings.warn(message, stacklevel=5)
                return


def _from_astropy(path: str, parsed: formats.Parsed, names: Names, advice: Advice, most_rows: int) -> Table:
    if not 0 < len(parsed.lines) <= most_rows:
        raise ValueError(f"{path} has {f'more than the limit of {most_rows:,}' if parsed.lines else 'no'} rows")
    headings = [names.heading(*each, i) for i, each in enumerate(zip(parsed.names, parsed.units, strict=True))]
    return Table(path, path, headings, parsed.columns, parsed.lines, advice)


def _delimited(path: str, lines: list[str], names: Names, advice: Advice, most_rows: int) -> Table:
    header = find_header(path, lines, names)
    if header.delimiter == "|" and (names.by_position or not header.exists) and lines[header.at].startswith("|"):
        # Nobody counts the blank before a frame as a column.
        lines = [line.removeprefix("|") for line in lines]
        header = find_header(path, lines, names)
    if not header.exists and (parsed := formats.with_readme(path, lines)):
        return _from_astropy(path, parsed, names, advice, most_rows)
    if (len(lines) - header.body) * len(header.headings) > MOST_CELLS:
        raise ValueError(f"{path} has more than the limit of {MOST_CELLS:,} cells (lines times columns)")
    rows = Body(path, lines, header, names).rows(most_rows)
    if not rows:
        raise ValueError(f"{path} has no rows below its header on line {header.at + 1}")
    last = max(rows)
    if len(rows) > 1 and _TOTAL.fullmatch(rows[last][0]):
        raise ValueError(f"{path}, line {last}: this looks like a row of totals; remove it, or give it another label")
    place = f"{path}, line {header.at + 1}" if header.exists else path
    table = Table(path, place, header.headings, list(zip(*rows.values(), strict=True)), list(rows), advice)
    table.delimiter, table.bracketed, table.prose = header.delimiter, header.bracketed, lines[: min(rows) - 1]
    return table


def _check_columns(table: Table, names: Names) -> None:
    for name, (source, _) in names.chosen.items():
        if source is not None and name not in table:
            raise table.refusal(f"there is no column {source!r:.60} for {name}")
    named = any(heading.text for heading in table.headings)
    if (not named and not names.chosen) or (names.columns and not any(heading.column for heading in table.headings)):
        problem = "no column has a name that is known here" if named else "it has no header"
        misses = names.near_misses(table.headings, table.holds_numbers)
        raise table.refusal(problem, columns=misses)
    for name, text in (misses := names.near_misses(table.headings, table.holds_numbers)).items():
        problem = (
            f"the column {text!r:.90} looks like {name}, but would be ignored (to allow that, give {name} as None)"
        )
        raise table.refusal(problem, columns=misses)
    for name in names.units:
        if name not in table:
            raise table.refusal(f"a unit is given for {name}, but no column is read as that")
    for heading in table.headings:
        if heading.column and heading.log == "log":
            name = heading.column.name
            message = (
                f"{table.place(name)} is read as a logarithm to base 10. To say which base it has, "
                f"give columns={{'log10 {name}': {table.source(name)!r}}}, or the same with ln"
            )
            warnings.warn(message, stacklevel=5)


def read_table(path: str | os.PathLike[str], names: Names, advice: Advice, *, most_rows: int = MOST_CELLS) -> Table:
    """The table in a text file that has at least one of the columns in `names`, and at least one row."""
    path = os.fsdecode(path)
    lines, guessed = read_lines(path)
    if parsed := formats.described(path, lines):
        table = _from_astropy(path, parsed, names, advice, most_rows)
    else:
        try:
            table = _delimited(path, lines, names, advice, most_rows)
        except ValueError:
            if not (parsed := formats.fixed_width(path, lines) or formats.with_readme(path, lines)):
                raise
            table = _from_astropy(path, parsed, names, advice, most_rows)
    table.guessed_encoding = guessed
    table.settle(names)
    _check_columns(table, names)
    _warn_of_units_in_prose(table)
    return table
