"""Which quantity a column's heading names, and in what unit."""

import copy
import difflib
import enum
import numbers
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from .._base import _checks
from .._base._units import Dimension
from . import units

_LONGEST_NAME = 80
_BRACKETED = re.compile(r"(.*?)[\s_/]*(?:\[([^\[\]]*)\]|[\[(]([^\[\]]*)[\])])")
_BEFORE_UNIT = re.compile(r"[ _]in[ _]|\s*[/,]\s*|[ _]")
_LOGARITHM = re.compile(r"(?i)\$?\\?(log[_ ]?\{?10\}?|log|lg|ln)[ _]*(?:\((.+?)\)((?:\s*[\[(].*)?)|(.+))")
_LOGARITHM_BEHIND = re.compile(r"(?i)([^\[(]+?)[ _]+(log10|log|lg|ln|dex)((?:[ _\[(].*)?)")
#: These endings make a name that of another quantity, and no misspelling.
_OTHER_QUANTITY = re.compile(r"(?i).*[ _.](d|dust|peb|pebbles?|solids?|drift|err|error|step|scale)\d*")


class Column(NamedTuple):
    """A column that a kind of table can have. Several names stand between spaces."""

    name: str
    aliases: str = ""
    dimension: units.Kind | None = None
    #: In SI, the unit of values that state none. None stands for the simulation's.
    default_scale: float | None = None
    #: A name that only a unit makes clear, such as t, which may be a time or a temperature.
    alias_with_unit: str = ""
    #: Names that may mean this or something else, such as i, which may be an inclination or an index.
    doubtful: str = ""
    #: Names that count only if the table has none of the above. A capital letter alone must be a capital.
    rarer: str = ""
    rarer_with_unit: str = ""
    #: The column that this can stand in for. Of such a group, a table's first choice is used.
    instead_of: str = ""
    #: Whether it is read only if the user asks for it.
    on_request: bool = False

    @property
    def group(self) -> str:
        return self.instead_of or self.name


class Claim(enum.IntEnum):
    """Why a heading is taken for a quantity. The lowest prevails."""

    CHOSEN = 0
    USUAL = 1
    RARER = 2


class Heading(NamedTuple):
    """A column as one table has it. `column` is None for an extra one."""

    text: str
    column: Column | None = None
    unit: str = ""
    #: One of `units.LOGARITHMS`, if the cells are logarithms.
    log: str = ""
    claim: Claim = Claim.USUAL

    def in_unit(self, unit: str) -> "Heading":
        log, unit = units.split_logarithm(unit.strip())
        return self._replace(unit=unit, log=self.log if log in ("", "log") and self.log else log)


def _plain(name: str) -> str:
    return re.sub(r"[\s_\-$\\{}']", "", unicodedata.normalize("NFKC", name).casefold())


def _without_logarithm(text: str) -> tuple[str, str]:
    if match := _LOGARITHM.fullmatch(text):
        return _plain(match[1]), match[4] or match[2] + match[3]
    if match := _LOGARITHM_BEHIND.fullmatch(text):
        return match[2].lower(), match[1] + match[3]
    return "", text


def name_and_unit(text: str) -> tuple[str, str]:
    """A heading's name, and what it has in brackets."""
    parts = _BRACKETED.fullmatch(text) if len(text) <= _LONGEST_NAME else None
    return (parts[1], (parts[2] or parts[3] or "").strip()) if parts else (text, "")


def _readings(text: str, unit: str) -> Iterable[tuple[str, str, bool]]:
    """Each way to split a heading into a name and a unit, and whether only a gap lies between them."""
    yield text, unit, False
    name, bracketed = name_and_unit(text)
    if name != text:
        yield name, bracketed, False
    for gap in _BEFORE_UNIT.finditer(text):
        yield text[: gap.start()], text[gap.end() :], True


class Names:
    """The columns of one kind of table, and what the user has said of those in one file."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self.columns = {column.name: column for column in columns}
        #: For each name: the column, its claim, and whether a unit must confirm it.
        self._known: dict[str, list[tuple[Column, Claim, bool]]] = {}
        for column in columns:
            for names, claim, needs_unit in [
                (f"{column.name} {column.aliases}", Claim.USUAL, False),
                (column.alias_with_unit, Claim.USUAL, True),
                (column.rarer, Claim.RARER, False),
                (column.rarer_with_unit, Claim.RARER, True),
            ]:
                for name in names.split():
                    key = name if len(name) == 1 and name.isascii() and name.isupper() else _plain(name)
                    self._known.setdefault(key, []).append((column, claim, needs_unit))
        #: By quantity: where the user says that it is (a heading, a position or nowhere), and how it is to be read.
        self.chosen: dict[str, tuple[str | int | None, Heading]] = {}
        self.units: dict[str, str] = {}
        self.system = ""

    def _find(self, name: str, unit: str) -> tuple[Column, Claim] | None:
        unit = units.split_logarithm(unit)[1]
        for key in dict.fromkeys([_plain(name), name]):
            for column, claim, needs_unit in self._known.get(key, ()):
                if not needs_unit or (unit.lower() not in units.SYSTEMS and units.size(unit, column.dimension)):
                    return column, claim
        return None

    def _recognised(self, text: str, unit: str) -> Heading:
        for log, rest in dict.fromkeys([("", text), _without_logarithm(text)]):
            for name, own, after_gap in _readings(rest, unit):
                if (after_gap and not units.is_familiar(own)) or not (found := self._find(name, own)):
                    continue
                column, claim = found
                if not after_gap or (column.dimension and units.size(units.split_logarithm(own)[1], column.dimension)):
                    return Heading(text, column, "", log, Claim.RARER if log else claim).in_unit(own)
        return Heading(text)

    def heading(self, text: str, unit: str = "", position: int | None = None) -> Heading:
        """`unit` is one given apart from the heading, as in a row of units."""
        for source, asked in self.chosen.values():
            if isinstance(source, str) and source in (text, name_and_unit(text)[0]):
                return self._as_asked(asked, text, unit)
            if isinstance(source, int) and source == position:
                return self._as_asked(asked, text, unit)
        heading = self._recognised(text, unit) if len(text) <= _LONGEST_NAME else Heading(text)
        if not (column := heading.column) or column.on_request or column.name in self.chosen:
            return Heading(text, unit=unit)
        return self._with_given_unit(heading)

    def _as_asked(self, asked: Heading, text: str, unit: str) -> Heading:
        """What the user leaves open, the heading may say."""
        assert asked.column
        log, rest = _without_logarithm(text[:_LONGEST_NAME])
        if re.match(r"(?i:lg|ln)[a-z]", text) and not self._recognised(text, unit).column:
            log, rest = "", text  # a word such as lngth
        name, bracketed = name_and_unit(rest)
        # The brackets of sigma(r) hold no unit.
        stated = bracketed if rest.endswith("]") or units.is_familiar(bracketed) else ""
        suffixes = (own for _, own, after_gap in _readings(name, "") if after_gap and units.is_familiar(own))
        suffix = next((own for own in suffixes if units.size(own, asked.column.dimension)), "")
        heading = Heading(text, asked.column, "", log, Claim.CHOSEN).in_unit(stated or unit or suffix)
        return self._with_given_unit(heading._replace(unit=asked.unit or heading.unit, log=asked.log or heading.log))

    def _with_given_unit(self, heading: Heading) -> Heading:
        assert heading.column
        if heading.column.name in self.units:
            log, unit = units.split_logarithm(self.units[heading.column.name])
            return heading._replace(unit=unit or (heading.unit if log else "-"), log=log or heading.log)
        if self.system and isinstance(heading.column.dimension, Dimension) and heading.unit.lower() in units.NONE:
            return heading._replace(unit=self.system)
        return heading

    def _quantity(self, argument: str, key: Any) -> Heading:
        heading = self._recognised(key, "") if isinstance(key, str) and len(key) <= _LONGEST_NAME else Heading("")
        if not heading.column:
            known = list(self.columns)
            raise ValueError(
                f"{argument} names {key!r:.60}, which is none of {', '.join(known)}{_checks.suggestion(key, known)}"
            )
        return heading

    def told(self, columns: Any, given_units: Any) -> "Names":
        """These names, with the user's `columns` and `units`. docs/table-files.md describes both."""
        names = copy.copy(self)
        names.chosen, names.units = {}, {}
        if isinstance(columns, list | tuple):
            pairs: Iterable[tuple[Any, Any]] = [(key, i) for i, key in enumerate(columns) if key not in (None, "", "-")]
        elif isinstance(columns, Mapping | None):
            pairs = (columns or {}).items()
        else:
            raise TypeError(f"columns must be a dict of headings or positions, or a list of names, not {columns!r:.60}")
        for key, source in pairs:
            asked = self._quantity("columns", key)
            assert asked.column
            if isinstance(source, numbers.Integral):
                source = _checks.integer(f"the position of {key}", source, 0)
            elif not isinstance(source, str | None) or source == "":
                raise TypeError(f"columns must give {key} a heading, a position from 0 or None, not {source!r:.60}")
            if asked.column.name in names.chosen:
                raise ValueError(f"columns names {asked.column.name} twice")
            if source is not None and any(source == other for other, _ in names.chosen.values()):
                raise ValueError(f"columns gives the column {source!r:.60} two meanings")
            names.chosen[asked.column.name] = source, asked
        if isinstance(given_units, str):
            names.system = _checks.choice("units", given_units.lower(), ["cgs", "si"])
        elif isinstance(given_units, Mapping | None):
            for key, unit in (given_units or {}).items():
                column = self._quantity("units", key).column
                assert column
                names.units[column.name] = units.as_text(unit)
        else:
            raise TypeError(
                f"units must be a dict with a unit for each quantity, 'cgs' or 'si', not {given_units!r:.60}"
            )
        return names

    def overrules(self, heading: Heading) -> bool:
        """Whether the user has given this column's unit."""
        name = heading.column.name if heading.column else ""
        asked = self.chosen[name][1].unit if name in self.chosen else ""
        return bool(asked) or name in self.units or heading.unit == self.system != ""

    @property
    def by_position(self) -> bool:
        return any(isinstance(source, int) for source, _ in self.chosen.values())

    def near_misses(self, headings: Sequence[Heading], holds_numbers: Sequence[bool]) -> dict[str, str]:
        """For absent quantities, the extra column that was probably meant as each."""
        settled = {heading.column.group for heading in headings if heading.column}
        wanted = [c for c in self.columns.values() if not (c.group in settled or c.on_request or c.name in self.chosen)]
        absent = {
            _plain(name): column.name
            for column in wanted
            for name in f"{column.name} {column.aliases} {column.doubtful}".split()
        }
        misses: dict[str, str] = {}
        for heading, numeric in zip(headings, holds_numbers, strict=True):
            if not heading.column and (meant := _resembles(heading.text[:_LONGEST_NAME], absent, numeric=numeric)):
                misses.setdefault(meant, heading.text)
        return misses


def _resembles(text: str, known: dict[str, str], *, numeric: bool) -> str | None:
    if _OTHER_QUANTITY.fullmatch(name_and_unit(text)[0]):
        return None
    bare = _plain(text.partition("[")[0])
    # Starting alike keeps beta and theta from being taken for eta.
    if close := difflib.get_close_matches(bare, [name for name in known if name[0] == bare[:1]], 1, 0.8):
        return known[close[0]] if numeric or known[close[0]] == "method" else None
    if not numeric:
        return None
    if logarithm := re.fullmatch(r"(?:log10|log|lg|ln)\(?(.+?)\)?", bare):
        return known.get(logarithm[1])
    if meant := known.get(_plain(name_and_unit(text)[0])):
        return meant
    stem = _plain(re.sub(r"[ _/][^ _/]*$", "", text))
    return known.get(stem) if len(stem) > 2 else None
