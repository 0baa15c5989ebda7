"""A table's columns, as numbers or text."""

import contextlib
import functools
import itertools
import math
import re
import warnings
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from .._base import _checks
from .._base._checks import Range
from . import cells, units
from .names import Claim, Heading, Names, name_and_unit

_PLAIN_NUMBERS = re.compile(r"[-+.0-9eE]*")
#: Columns that repeat a quantity may differ by this fraction, as when one is rounded to three digits.
AGREEMENT = 0.006
#: No quantity of ours has a logarithm this large.
_LARGEST_LOGARITHM = 40
_LONGEST_LIST = 300

#: Makes the call that would read a table, from the columns and the units that are known to need saying.
Advice = Callable[["Table", Mapping[str, str | int], Mapping[str, str]], str]


class Table:
    """The cells of a file, as text. Errors name the line and the column.

    A column is given by the name of its quantity, or by its position.
    """

    def __init__(
        self,
        path: str,
        header_place: str,
        headings: Sequence[Heading],
        columns: Sequence[tuple[str, ...]],
        lines: list[int],
        advice: Advice,
    ) -> None:
        self.path, self.header_place, self._advice = path, header_place, advice
        self.headings, self._cells = list(headings), list(columns)
        #: The line of each row, from 1.
        self.lines = lines
        self.delimiter, self.guessed_encoding = ",", False
        #: The lines above the first row, and `Header.bracketed`.
        self.prose: list[str] = []
        self.bracketed: Sequence[int] = ()
        self.holds_numbers = [bool(cells.NUMBER.fullmatch(next(filter(None, column), ""))) for column in columns]
        self._positions: dict[str, int] = {}
        self.given_units: dict[str, str] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._positions

    def position(self, column: str | int) -> int:
        return column if isinstance(column, int) else self._positions[column]

    def heading(self, column: str | int) -> Heading:
        return self.headings[self.position(column)]

    def source(self, column: str | int) -> str | int:
        """What to call the column in `columns`: its heading if that is its own, or else its position."""
        text = self.heading(column).text
        return (
            text if 0 < len(text) < 60 and [h.text for h in self.headings].count(text) == 1 else self.position(column)
        )

    def place(self, column: str | int, row: int | None = None) -> str:
        line = self.header_place if row is None else f"{self.path}, line {self.lines[row]}"
        return f"{line}, column {self.heading(column).text or self.position(column)!r:.90}"

    def text(self, column: str | int) -> tuple[str, ...]:
        return self._cells[self.position(column)]

    def extras(self) -> dict[str, tuple[str, ...]]:
        """The other columns, each under a name of its own."""
        extras: dict[str, tuple[str, ...]] = {}
        for i, (heading, column) in enumerate(zip(self.headings, self._cells, strict=True)):
            if not heading.column and (heading.text or any(column)):
                name = heading.text or f"column_{i + 1}"
                extras[f"{name}_{i + 1}" if name in extras else name] = column
        return extras

    def keep_rows(self, kept: np.ndarray) -> None:
        if not kept.all():
            self._cells = [tuple(itertools.compress(column, kept)) for column in self._cells]
            self.lines = list(itertools.compress(self.lines, kept))

    def stated_unit(self, position: int) -> str:
        """The unit of any column, as far as its heading shows one."""
        heading = self.headings[position]
        return heading.unit or ("" if heading.column else name_and_unit(heading.text)[1])

    def choices(self, positions: Mapping[str, int]) -> dict[str, str | int]:
        """`columns` for a call: those that the user chose, and these."""
        chosen = {h.column.name: i for i, h in enumerate(self.headings) if h.column and h.claim == Claim.CHOSEN}
        kept = {name: i for name, i in chosen.items() if i not in positions.values()}
        return {name: self.source(i) for name, i in (kept | dict(positions)).items()}

    def arguments(self, positions: Mapping[str, int], guessed_units: Mapping[str, str]) -> str:
        """`columns` and `units` as they are written in a call, each behind a comma."""
        given = {"columns": self.choices(positions), "units": self.given_units | dict(guessed_units)}
        return "".join(f", {name}={value}" for name, value in given.items() if value)

    def refusal(
        self,
        problem: str,
        column: str | int | None = None,
        *,
        columns: Mapping[str, str | int] | None = None,
        units: Mapping[str, str] | None = None,
    ) -> ValueError:
        """An error about the header, which lists the columns and shows a call that would read them."""
        listed = ", ".join(
            f"{i} {heading.text!r:.40}" if heading.text else f"{i} (starting {self._cells[i][0]:.12})"
            for i, heading in enumerate(self.headings)
            if heading.text or self._cells[i][0]
        )
        listed = listed if len(listed) < _LONGEST_LIST else f"{listed[:_LONGEST_LIST].rpartition(', ')[0]}, ..."
        place = self.header_place if column is None else self.place(column)
        call = self._advice(self, columns or {}, units or {})
        return ValueError(" ".join(f"{place}: {problem}. The columns are {listed}. {call}".split("\n")))

    def settle(self, names: Names) -> None:
        """Picks one column for each quantity, and makes extras of those that repeat it unasked."""
        groups: dict[str, list[tuple[Claim, int, int]]] = {}
        for i, heading in enumerate(self.headings):
            if heading.claim == Claim.RARER and not self.holds_numbers[i]:
                self.headings[i] = Heading(heading.text)
            elif heading.column:
                order = list(names.columns).index(heading.column.name)
                groups.setdefault(heading.column.group, []).append((heading.claim, order, i))
        for group in groups.values():
            claim, order, first = min(group)
            self._positions[name := list(names.columns)[order]] = first
            if names.overrules(heading := self.headings[first]):
                self.given_units[name] = f"{heading.log}({heading.unit})" if heading.log else heading.unit
        for i in self.bracketed:
            if i in self._positions.values() and not names.overrules(self.headings[i]):
                self._read_as_cds_would(i)
        for group in groups.values():
            (claim, order, first), *others = sorted(group)
            for other_claim, other_order, other in others:
                if (other_claim, other_order) == (claim, order):
                    self._check_agreement(list(names.columns)[order], first, other)
                if other_claim == Claim.CHOSEN and other_order != order:
                    self._positions[list(names.columns)[other_order]] = other
                else:
                    self.headings[other] = Heading(self.headings[other].text)

    def _read_as_cds_would(self, position: int) -> None:
        heading = self.headings[position]
        if heading.log:
            self.headings[position] = heading._replace(log="dex" if heading.log == "log" else heading.log)
        elif not (abs(self.numbers(position, _checks.FINITE, blanks=True)) > _LARGEST_LOGARITHM).any():
            assert heading.column
            self.headings[position] = heading._replace(log="dex")
            message = (
                f"{self.place(position)}: its unit alone is in square brackets, so it is read as a logarithm, as in "
                f"tables from the CDS. To say so, give units={{{heading.column.name!r}: 'dex({heading.unit})'}}; "
                "for plain values, leave out the dex"
            )
            warnings.warn(message, stacklevel=6)

    def _check_agreement(self, name: str, first: int, other: int) -> None:
        agree = self._cells[first] == self._cells[other] and self.scale(first) == self.scale(other)
        if not agree and self.holds_numbers[first] and self.holds_numbers[other] and name != "seed":
            a, b = (self.values(i, _checks.FINITE, blanks=True) for i in (first, other))
            default = (column.default_scale if (column := self.headings[first].column) else None) or 1
            with np.errstate(all="ignore"):
                a, b = a * (self.scale(first) or default), b * (self.scale(other) or default)
                agree = np.allclose(a, b, rtol=AGREEMENT, atol=0, equal_nan=True)
        if not agree:
            both = f"{self.headings[first].text!r} and {self.headings[other].text!r}"
            raise self.refusal(f"the columns {both} both give {name}, and differ", columns={name: self.source(first)})

    def scale(self, column: str | int) -> float | None:
        """The size in SI of the unit that the column states, if it states one."""
        heading = self.heading(column)
        assert heading.column
        kind = heading.column.dimension
        if kind and heading.column.default_scale is None and heading.unit.lower() in units.SIMULATION:
            return None
        try:
            return units.scale_of(heading.unit, kind)
        except ValueError as error:
            if kind == units.TEMPERATURE and re.fullmatch(r"(deg_?|°|º)? ?[cf]|celsius", heading.unit, re.IGNORECASE):
                raise ValueError(f"{self.place(column)}: convert it from {heading.unit} to kelvin") from None
            example = {heading.column.name: units.si(kind) if kind else "-"}
            raise self.refusal(str(error), column, units=example) from None

    def values(self, column: str | int, allowed: Range, **options: bool) -> np.ndarray:
        """`numbers`, with logarithms undone. `scale` is still to be applied."""
        heading = self.heading(column)
        percent = self.scale(column) if heading.column and not heading.column.dimension else None
        if not (heading.log or percent):
            return self.numbers(column, allowed, **options)
        values = self.numbers(column, _checks.FINITE, **options)
        with np.errstate(over="ignore", under="ignore"):
            values = units.LOGARITHMS[heading.log] ** values if heading.log else values
        scaled = values * (percent or 1)
        for row in np.flatnonzero((scaled < allowed.low) | (scaled > allowed.high))[:1].tolist():
            meaning = f"{self.text(column)[row]:.60} as a {'logarithm' if heading.log else 'percentage'}"
            raise ValueError(f"{self.place(column, row)}: it must be {allowed.words}, but {meaning} is {scaled[row]:g}")
        return values

    @functools.cached_property
    def _decimal_mark(self) -> str | None:
        """The mark to trust in a number such as 1,500, going by those in which it cannot separate thousands."""

        def shows(mark: str) -> bool:
            known = (cell for i in self._positions.values() for cell in self._cells[i] if mark in cell)
            return any(cells.NUMBER.fullmatch(cell) and not cells.GROUPED.fullmatch(cell) for cell in known)

        if shows(","):
            return None if shows(".") else ","
        return "." if self.delimiter != ";" or shows(".") else None

    def numbers(
        self, name: str | int, allowed: Range, *, blanks: bool = False, gaps: bool = False, counts: bool = False
    ) -> np.ndarray:
        """The column as written, whatever its unit.

        With `blanks` a blank cell gives NaN, and with `gaps` so do nan and inf.
        In a column that `counts`, 10.000 is unclear whatever the rest of the file does.
        """
        column = self.text(name)
        # Most columns are plain, and only one that is not needs a look at each cell.
        if not counts and self._decimal_mark == "." and _PLAIN_NUMBERS.fullmatch("".join(column)):
            with contextlib.suppress(ValueError):
                values = np.fromiter(map(float, column), float)
                if allowed.low <= values.min() and values.max() <= allowed.high:
                    return values
        values = np.full(len(column), math.nan)
        for row, cell in enumerate(column):
            if not cells.NUMBER.fullmatch(cell):
                if not (gaps and cell.lower() in cells.NOT_FINITE) and (cell or not blanks):
                    problem = f"{cell!r:.60} is not a number" if cell else "the cell is blank"
                    raise ValueError(f"{self.place(name, row)}: {problem}")
                continue
            values[row] = value = cells.to_float(cell)
            if cells.GROUPED.fullmatch(cell) and (counts or cell[-4] != self._decimal_mark):
                whole, decimal = cell[:-4] + cell[-3:], f"{value:g}" if cell.endswith("0") else f"{cell}0"
                raise ValueError(
                    f"{self.place(name, row)}: {cell} could be {value:g} or {whole}; write {decimal} or {whole}"
                )
            if not allowed.low <= value <= allowed.high:
                raise ValueError(f"{self.place(name, row)}: it must be {allowed.words}, not {cell:.60}")
        return values
