"""Cases for a sweep or for the formula, from a file or from Python."""

import contextlib
import math
import os
import shlex
import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._base import _astronomy, _checks, _units
from .._measuring._experiment import LAUNCHES, METHODS
from .._measuring._measure import MOST_PEBBLES, PRECISION
from .._tables import AGREEMENT, ANGLE, Column, Heading, Names, Table, checked_text, read_table, suggested_columns

MOST_CASES = 200_000
#: Tables hold signed 64-bit integers.
LARGEST_SEED = 2**63 - 1
ASTRONOMICAL = ("mass", "star_mass", "a", "headwind", "density")
#: Each dimensionless input, and the quantity that may stand in for it.
STAND_INS = {"q": "mass", "eta": "headwind", "radius_ratio": "density"}
#: How an experiment is carried out.
SETTINGS = ("method", "hill_radii_inside", "hill_radii_outside", "launch")
_CHOICES = {"method": METHODS, "launch": LAUNCHES}

_COLUMNS = [
    (Column("q", "mass_ratio q_p"), _checks.POSITIVE_FRACTION),
    (Column("eta", "η"), _checks.POSITIVE_FRACTION),
    (Column("stokes", "st stokes_number tau_s τ_s"), _checks.STOKES),
    (Column("radius_ratio"), _checks.FRACTION),
    (Column("e", "ecc eccentricity e_p"), _checks.FRACTION),
    (Column("inc", "incl inclination", ANGLE, 1.0, doubtful="i"), _checks.NOT_NEGATIVE),
    (Column("alpha", "α"), _checks.FRACTION),
    (Column("aspect", "aspect_ratio h/r"), _checks.POSITIVE_FRACTION),
    (Column("mass", "planet_mass m_p m_planet", _units.MASS, _units.EARTH_MASS, doubtful="m"), _checks.POSITIVE),
    (Column("star_mass", "stellar_mass m_star", _units.MASS, _units.SOLAR_MASS), _checks.POSITIVE),
    (Column("a", "semi_major_axis a_p", _units.LENGTH, _units.AU, doubtful="distance"), _checks.POSITIVE),
    (Column("headwind", "v_hw", _units.SPEED, 1.0), _checks.POSITIVE),
    (Column("density", "planet_density", _units.DENSITY, 1000.0), _checks.POSITIVE),
    (Column("method"), _checks.FINITE),
    (Column("hill_radii_inside"), _checks.POSITIVE),
    (Column("hill_radii_outside"), _checks.POSITIVE),
    (Column("launch"), _checks.FINITE),
    (Column("n", "n_pebbles"), _checks.POSITIVE),
    (Column("precision"), PRECISION),
    (Column("seed"), _checks.NOT_NEGATIVE),
]
_NAMES = Names([column for column, _ in _COLUMNS])
_RANGES = {column.name: allowed for column, allowed in _COLUMNS}
_WHOLE = {"n": (1, MOST_PEBBLES), "seed": (0, LARGEST_SEED)}
#: A blank in any other column could mean "as above" just as well as "the default".
_MAY_BE_BLANK = ("inc", "alpha", "aspect", *SETTINGS, "n", "precision", "seed")


@dataclass
class Cases:
    """Each case's inputs, checked one by one, and the user's other columns."""

    given: list[dict[str, Any]]
    extras: dict[str, list[str]] = field(default_factory=dict)
    table: Table | None = None
    #: Whether errors should say which case they are about.
    numbered: bool = True

    @contextlib.contextmanager
    def blaming(self, index: int) -> Iterator[None]:
        """Adds the place of a case to an error about it. Such errors begin with the name of an input."""
        try:
            yield
        except (ValueError, TypeError) as error:
            if not self.numbered:
                raise
            place = f"case {index + 1}"
            if table := self.table:
                name = str(error).replace("=", " ").partition(" ")[0]
                place = f"{table.path}, line {table.lines[index]}"
                for each in name, STAND_INS.get(name, ""):
                    place = table.place(each, index) if each in table else place
            raise type(error)(f"{place}: {error}") from None


def _checked(name: str, value: Any) -> Any:
    if name in _CHOICES:
        return _checks.choice(name, value.lower() if isinstance(value, str) else value, _CHOICES[name])
    if name in _WHOLE:
        return _checks.integer(name, value, *_WHOLE[name])
    column, allowed = _NAMES.columns[name], _RANGES[name]
    if name == "inc":
        allowed = _checks.INCLINATION
    if type(value) is float:
        return _checks.number(name, value, allowed) + 0.0  # the sum turns -0 into 0
    if isinstance(column.dimension, _units.Dimension) and isinstance(
        si := _units.checked(name, value, column.dimension, allowed), _units.InSI
    ):
        value = si.values / column.default_scale
    return _checks.number(name, value, allowed)


def _check_stand_ins(names: Iterable[str]) -> None:
    for pair in STAND_INS.items():
        if set(pair) <= set(names):
            raise ValueError(f"{' and '.join(pair)} say the same thing: keep one")


def _column_of(table: Table, name: str) -> list[Any]:
    """A file's column in the units of the command line, with None for a blank."""
    scale = table.scale(name)
    if name in _CHOICES:
        return [cell[:60] or None for cell in table.text(name)]
    factor = scale / (_NAMES.columns[name].default_scale or 1) if scale else 1.0
    numbers = table.values(name, _RANGES[name], blanks=name in _MAY_BE_BLANK, counts=name in _WHOLE).tolist()
    values = [None if math.isnan(number) else number * factor for number in numbers]
    if name == "seed":
        # A float holds only the first 15 digits.
        for row, cell in enumerate(table.text(name)):
            if cell.isdigit():
                values[row] = int(cell.lstrip("0") or 0)
            elif cell and numbers[row] >= 2**53:
                raise ValueError(f"{table.place(name, row)}: write so large a seed in full, not as {cell:.60}")
    return values


def _advice(table: Table, known: Mapping[str, str | int], units: Mapping[str, str]) -> str:
    positions = suggested_columns(table, _NAMES, known, ["mass", "a", "headwind", "density"])
    if not positions and not any(heading.column for heading in table.headings):
        numeric = [i for i, holds_numbers in enumerate(table.holds_numbers) if holds_numbers]
        positions = dict(zip(["mass", "stokes"], numeric, strict=False))
    flags = [f"--column {shlex.quote(f'{name}={source}')}" for name, source in table.choices(positions).items()]
    flags += [f"--unit {shlex.quote(f'{name}={unit}')}" for name, unit in (table.given_units | dict(units)).items()]
    return (
        f"Say which is which, checking these guesses: sweep({table.path!r}{table.arguments(positions, units)}), "
        f"or on the command line {' '.join(flags)}"
    )


def _from_file(path: str | os.PathLike[str], names: Names) -> Cases:
    table = read_table(path, names, _advice, most_rows=MOST_CASES)
    columns = {name: _column_of(table, name) for name in _NAMES.columns if name in table}
    cases = Cases([], {name: list(cells) for name, cells in table.extras().items()}, table)
    for index, row in enumerate(zip(*columns.values(), strict=True)):
        with cases.blaming(index):
            pairs = zip(columns, row, strict=True)
            cases.given.append({name: _checked(name, value) for name, value in pairs if value is not None})
    if table.guessed_encoding and not all("".join([name, *cells]).isascii() for name, cells in cases.extras.items()):
        message = f"{table.path} is not UTF-8, and was read as Windows-1252. If its text looks wrong, save it as UTF-8"
        warnings.warn(message, stacklevel=4)
    return cases


def _is_column(value: Any) -> bool:
    return np.iterable(value) and hasattr(value, "__len__") and not isinstance(value, str | bytes)


def as_mappings(cases: Any, what: str = "cases") -> Iterable[Any]:
    """The rows of a DataFrame, an astropy table, a structured array or a mapping of columns."""
    if isinstance(cases, Mapping) or hasattr(cases, "columns"):
        names = list(getattr(cases, "columns", cases))
    elif not (names := list(getattr(getattr(cases, "dtype", None), "names", None) or ())):
        if not isinstance(cases, Iterable) or isinstance(cases, bytes):
            raise TypeError(f"{what} must be a file's path, a list of dicts or a table, not {cases!r:.60}")
        return cases
    columns = {name: cases[name] for name in names}
    lengths = {name: len(column) for name, column in columns.items() if _is_column(column)}
    if len(set(lengths.values())) > 1 or len(columns) < len(names):
        raise ValueError(f"the columns of {what} must have distinct names and equal lengths, not {lengths}")
    count = min(max(lengths.values(), default=1), MOST_CASES + 1)
    for name, column in columns.items():
        if name not in lengths:
            columns[name] = [column] * count
        elif getattr(column, "unit", None) and hasattr(column, "quantity"):
            # The items of an astropy column come without its unit.
            columns[name] = [item if is_blank(item) else item * column.unit for item in column]
    return (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=False))


def is_blank(value: Any) -> bool:
    # pandas marks a gap with NaN or NA, and astropy with a mask.
    nan = isinstance(value, float) and math.isnan(value)
    return value is None or value is np.ma.masked or nan or type(value).__name__ == "NAType"


def _headings(row: Mapping[Any, Any]) -> list[Heading]:
    headings = [_NAMES.heading(checked_text("a column's name", key)) for key in row]
    headings = [Heading(heading.text) if heading.log else heading for heading in headings]
    seen: dict[str, str] = {}
    for heading in headings:
        if heading.unit:
            raise ValueError(f"{heading.text!r}: outside a file, a unit comes from an astropy quantity, not a name")
        if (name := heading.column.name if heading.column else heading.text) in seen:
            raise ValueError(f"the columns {seen[name]!r:.90} and {heading.text!r:.90} both give {name:.90}: keep one")
        seen[name] = heading.text
    for meant, text in _NAMES.near_misses(headings, [not isinstance(value, str) for value in row.values()]).items():
        raise ValueError(
            f"the column {text!r:.90} looks like {meant}, but would be ignored: give {meant} itself, "
            "and not its logarithm, or name the column something less alike"
        )
    _check_stand_ins([heading.column.name for heading in headings if heading.column])
    return headings


def _from_python(source: Any) -> Cases:
    cases = Cases([])
    headings: dict[tuple[Any, ...], list[Heading]] = {}
    extras: list[dict[str, str]] = []
    for index, row in enumerate(as_mappings(source)):
        with cases.blaming(index):
            if index == MOST_CASES:
                raise ValueError(f"more than the limit of {MOST_CASES:,} cases")
            if not isinstance(row, Mapping):
                raise TypeError(f"it must be a dict of inputs, not {row!r:.60}")
            if (keys := tuple(row)) not in headings:
                headings[keys] = _headings(row)
            cases.given.append({})
            extras.append({})
            for (text, column, *_), value in zip(headings[keys], row.values(), strict=True):
                if not column:
                    extras[-1][text] = "" if is_blank(value) else checked_text(text, value)
                elif not (is_blank(value) and column.name in _MAY_BE_BLANK):
                    cases.given[-1][column.name] = _checked(column.name, value)
    if not cases.given:
        raise ValueError("cases is empty")
    names = dict.fromkeys(name for row in extras for name in row)
    cases.extras = {name: [row.get(name, "") for row in extras] for name in names}
    return cases


def read_cases(source: Any, columns: Any = None, units: Any = None) -> Cases:
    if isinstance(source, str | os.PathLike):
        return _from_file(source, _NAMES.told(columns, units))
    if columns is not None or units is not None:
        raise ValueError("columns and units are for a file. In Python, rename the columns and use astropy quantities")
    return _from_python(source)


def checked_defaults(defaults: Mapping[str, Any] | None) -> dict[str, Any]:
    """Inputs that all cases share."""
    if not isinstance(defaults, Mapping | None):
        raise TypeError(f"defaults must be a dict of inputs, not {defaults!r:.60}")
    present = {name: value for name, value in (defaults or {}).items() if value is not None}
    for name in present:
        _checks.choice("a key of defaults", name, [known for known in _NAMES.columns if known != "seed"])
    _check_stand_ins(present)
    return {name: _checked(name, value) for name, value in present.items()}


def resolve(given: Mapping[str, Any], defaults: Mapping[str, Any]) -> dict[str, Any]:
    """A case with its defaults, and with q, eta and radius_ratio. Defaults that it has no use for are left out."""
    shared = {"star_mass": 1.0, "a": 1.0, **defaults}
    inputs = {name: value for name, value in shared.items() if name not in (*ASTRONOMICAL, *STAND_INS)} | dict(given)

    def use(name: str) -> float:
        return float(inputs.setdefault(name, shared.get(name)))

    def lacks(name: str) -> bool:
        """Whether `name` must be worked out from its stand-in."""
        if name not in given and STAND_INS[name] not in given:
            if name in shared:
                inputs[name] = shared[name]
            elif STAND_INS[name] not in shared:
                raise ValueError(f"{name} is missing: give it, or {STAND_INS[name]}")
        return name not in inputs

    def from_stand_in(name: str) -> float:
        if name == "q":
            return _astronomy.mass_ratio(use("mass"), use("star_mass"))
        if name == "eta":
            return _astronomy.eta(use("headwind"), use("star_mass"), use("a"))
        mass = inputs.get("mass") or inputs["q"] / _astronomy.mass_ratio(1.0, use("star_mass"))
        return _astronomy.radius_ratio(mass, use("density"), use("a"))

    for name, stand_in in STAND_INS.items():
        if lacks(name):
            inputs[name] = from_stand_in(name)
        elif (
            name in given
            and stand_in in given
            and not math.isclose(given[name], from_stand_in(name), rel_tol=AGREEMENT)
        ):
            raise ValueError(
                f"{name} and {stand_in} say the same thing, and differ: {given[name]:.4g} is not "
                f"{from_stand_in(name):.4g}. Keep one"
            )
    if "stokes" not in inputs:
        raise ValueError("stokes is missing")
    return {"e": 0.0, "inc": 0.0, "alpha": 0.0, "aspect": None} | inputs
