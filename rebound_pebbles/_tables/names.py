"""Which quantity a column's heading names, and in what unit."""

import difflib
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from .._base._units import Dimension
from . import units

_LONGEST_NAME = 80
_BRACKETED = re.compile(r"(.*?)[\s_/]*[\[(]([^\[\]]*)[\])]")
_BEFORE_UNIT = re.compile(r"[ _]in[ _]|\s*[/,]\s*|[ _]")


class Column(NamedTuple):
    """A column that a kind of table can have."""

    name: str
    #: Other names, between spaces.
    aliases: str = ""
    dimension: Dimension | None = None
    #: In SI, the unit of values that state none. None stands for the simulation's.
    default_scale: float | None = None
    #: A name that only a unit makes clear, such as t, which may be a time or a temperature.
    alias_with_unit: str = ""
    #: Names that may mean this or something else, such as i, which may be an inclination or an index.
    doubtful: str = ""


class Heading(NamedTuple):
    """A column as one table has it. `column` is None for an extra one."""

    text: str
    column: Column | None = None
    unit: str = ""


def _plain(name: str) -> str:
    return re.sub(r"[\s_\-$\\{}']", "", unicodedata.normalize("NFKC", name).casefold())


class Names:
    """The columns of one kind of table."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self.columns = {column.name: column for column in columns}
        self._known = {_plain(name): column for column in columns for name in (column.name, *column.aliases.split())}
        self._with_unit = {column.alias_with_unit: column for column in columns if column.alias_with_unit}

    def _find(self, name: str, unit: str) -> Column | None:
        if column := self._known.get(_plain(name)):
            return column
        column = self._with_unit.get(_plain(name))
        return column if column and (parsed := units.parse(unit)) and parsed[1] == column.dimension else None

    def heading(self, text: str, unit: str = "") -> Heading:
        """`unit` is one given apart from the heading, as in a row of units."""
        if len(text) > _LONGEST_NAME:
            return Heading(text)
        if column := self._find(text, unit):
            return Heading(text, column, unit)
        if (parts := _BRACKETED.fullmatch(text)) and (column := self._find(parts[1], parts[2])):
            return Heading(text, column, parts[2].strip())
        for gap in _BEFORE_UNIT.finditer(text):
            name, suffix = text[: gap.start()], text[gap.end() :]
            if (column := self._find(name, suffix)) and column.dimension and units.parse(suffix):
                return Heading(text, column, suffix)
        return Heading(text)

    def check(self, headings: Sequence[Heading], holds_numbers: Sequence[bool]) -> None:
        """Refuses a quantity named twice, and an extra column that was probably meant as one that is absent."""
        seen: dict[str, str] = {}
        for heading in headings:
            name = heading.column.name if heading.column else heading.text
            if name in seen:
                both = f"{seen[name]!r:.90} and {heading.text!r:.90}"
                raise ValueError(f"the columns {both} both give {name:.90}: keep one")
            seen[name] = heading.text
        absent = {name: column.name for name, column in self._known.items() if column.name not in seen}
        for column in self.columns.values():
            absent |= dict.fromkeys(column.doubtful.split() if column.name not in seen else (), column.name)
        for heading, numeric in zip(headings, holds_numbers, strict=True):
            if not heading.column and (meant := _resembles(heading.text[:_LONGEST_NAME], absent, numeric=numeric)):
                raise ValueError(
                    f"the column {heading.text!r:.90} looks like {meant}, but would be ignored: "
                    f"name it {meant!r} (any unit goes in brackets), or something less alike"
                )


def _resembles(text: str, known: dict[str, str], *, numeric: bool) -> str | None:
    bare = _plain(text.partition("[")[0])
    # Starting alike keeps beta and theta from being taken for eta.
    if close := difflib.get_close_matches(bare, [name for name in known if name[0] == bare[:1]], 1, 0.8):
        return known[close[0]] if numeric or known[close[0]] == "method" else None
    if not numeric:
        return None
    if logarithm := re.fullmatch(r"(?:log10|log|lg|ln)\(?(.+?)\)?", bare):
        return known.get(logarithm[1])
    if (parts := _BRACKETED.fullmatch(text)) and (meant := known.get(_plain(parts[1]))):
        return meant
    stem = _plain(re.sub(r"[ _/][^ _/]*$", "", text))
    return known.get(stem) if len(stem) > 2 else None
