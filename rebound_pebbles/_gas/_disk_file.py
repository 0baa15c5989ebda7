"""A disk's profiles from a text file with one row for each radius and time."""

import os
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._base import _checks, _units
from .._tables import Names, Table, read_table
from ._disk_columns import NAMES, NEEDED, advice
from ._disk_table import COLUMNS

_RANGES = {name: allowed for name, (_, allowed) in COLUMNS.items()} | {"scale_height": _checks.POSITIVE}


def _check_columns(table: Table, names: Names, options: Mapping[str, Any]) -> None:
    for group, choices in NEEDED.items():
        if not any(name in table or name in options for name in choices):
            problem = f"it needs one column named {' or '.join(choices)}"
            if group == "aspect_ratio" and (h := [text for text in table.extras() if text.lower() == "h"]):
                problem += f"; {h[0]} could be H/r or H. For H, write 'scale_height' in place of 'aspect_ratio'"
                raise table.refusal(problem, columns={"aspect_ratio": h[0]})
            raise table.refusal(problem)
        if len(asked := [name for name in choices if name in table and name != "temperature"]) > 1:
            raise table.refusal(f"{' and '.join(asked)} were both asked for, and only one can be used")
    for name in options:
        if rivals := [each for each in NEEDED.get(name, [name]) if each in table]:
            raise ValueError(
                f"{table.place(rivals[0])}: {name} is also an argument. "
                f"To use the argument, give columns={{{rivals[0]!r}: None}}"
            )
    dimensional = [name for name in NAMES.columns if name in table and name != "temperature"]
    dimensional = [name for name in dimensional if NAMES.columns[name].dimension]
    if any(table.scale(name) for name in dimensional):
        for name in dimensional:
            if not table.heading(name).unit.strip("-"):
                problem = "other columns state a unit and this does not. Give it one, or 'code' for the simulation's"
                raise table.refusal(problem, name)
    if "scale_height" in table and (table.scale("scale_height") is None) != (table.scale("radius") is None):
        raise table.refusal("it and the radius must both have physical units, or neither", "scale_height")
    for text in table.extras():
        if (name := text.lower()) in ("eta", "alpha") and name not in options and name not in names.chosen:
            message = (
                f"{table.header_place}: the column {name} is not used. To use it, give columns={{{name!r}: {text!r}}}"
            )
            warnings.warn(message, stacklevel=4)


def _filled_rows(table: Table) -> np.ndarray:
    """Which rows are left when the radii at either edge that have a gap, or a zero where none can be, are cut off."""
    radius = table.values("radius", _checks.NOT_NEGATIVE)
    empty = np.zeros(len(radius), bool)
    for name in (name for names in NEEDED.values() for name in names if name in table):
        values = table.values(name, _checks.FINITE, blanks=True, gaps=True)
        empty |= np.isnan(values) | ((values == 0) & (_RANGES[name].low > 0))
    good = np.setdiff1d(radius, radius[empty])
    if len(good) < 2 or not (edges := (radius < good[0]) | (radius > good[-1])).any():
        return np.ones(len(radius), bool)
    message = (
        f"{table.path}: rows at the edges hold zeros or gaps, the first on line {table.lines[np.argmax(edges)]}, "
        f"so the disk is taken to reach from {good[0]:g} to {good[-1]:g}"
    )
    warnings.warn(message, stacklevel=4)
    return ~edges


def _read_columns(table: Table) -> dict[str, np.ndarray]:
    """In SI where a unit is stated."""
    with np.errstate(over="ignore", under="ignore", invalid="ignore", divide="ignore"):
        columns = {
            name: table.values(name, _RANGES[name]) * (table.scale(name) or 1)
            for name in NAMES.columns
            if name in table
        }
        if "scale_height" in columns:
            height, heading = columns.pop("scale_height"), table.heading("scale_height")
            if heading.text == "H" and not heading.unit and heading.claim and height.max() < 1:
                raise table.refusal("H could be H/r or H", columns={"scale_height": "H"})
            columns["aspect_ratio"] = height / columns["radius"]
            if (thick := np.flatnonzero(columns["aspect_ratio"] >= 1)).size:
                raise ValueError(f"{table.place('scale_height', thick[0])}: it must be less than the radius")
    return columns


def _grid(table: Table, radius: np.ndarray, time: np.ndarray) -> np.ndarray:
    """The rows' indices, by time and radius."""
    order = np.argsort(time, kind="stable")
    blocks = np.split(order, np.flatnonzero(time[order][1:] != time[order][:-1]) + 1)
    first, text = blocks[0], table.text("radius")
    if len(first) < 2:
        raise ValueError(f"{table.place('radius', first[0])}: a profile needs at least two radii")
    # Some codes write from the outside in.
    direction = 1 if radius[first[1]] >= radius[first[0]] else -1
    if (wrong := np.flatnonzero(direction * np.diff(radius[first]) <= 0)).size:
        before, row = first[wrong[0] : wrong[0] + 2]
        hint = "" if "time" in table else ". Several times need a column named time"
        raise ValueError(
            f"{table.place('radius', row)}: the radii must be in order and distinct, "
            f"but {text[row]} follows {text[before]}{hint}"
        )
    for block in blocks[1:]:
        if len(block) != len(first):
            raise ValueError(
                f"{table.place('time', block[0])}: every time needs the same radii, "
                f"but this has {len(block)} and the earliest has {len(first)}"
            )
        if (wrong := np.flatnonzero(radius[block] != radius[first])).size:
            row, expected = block[wrong[0]], first[wrong[0]]
            raise ValueError(
                f"{table.place('radius', row)}: every time needs the same radii, "
                f"but this is {text[row]} and line {table.lines[expected]} has {text[expected]}"
            )
    return np.array(blocks)[:, ::direction]


def _flared(table: Table, radius: np.ndarray, options: dict[str, Any]) -> np.ndarray:
    """H/r as a power law, taking its arguments out of `options`. A plain radius is in the unit of the file's."""
    if "aspect_ratio" not in options:
        raise ValueError("flaring needs aspect_ratio: together they stand in for a column of H/r")
    h = _checks.number("aspect_ratio", options["aspect_ratio"], _checks.POSITIVE_FRACTION)
    flaring = _checks.number("flaring", options.pop("flaring"), _checks.FINITE)
    reference = _units.checked("reference_radius", options.pop("reference_radius", 1), _units.LENGTH, _checks.POSITIVE)
    if not isinstance(reference, _units.InSI):
        return np.asarray(h * (radius / (reference * (table.scale("radius") or 1))) ** flaring)
    if not table.scale("radius"):
        raise table.refusal("reference_radius has a unit, so the radii need one", "radius", units={"radius": "au"})
    return np.asarray(h * (radius / reference.values) ** flaring)


def read_disk_table(
    path: str | os.PathLike[str], columns: Any = None, units: Any = None, **options: Any
) -> dict[str, Any]:
    """The arguments of `Disk.from_table`, with `options` among them. Columns that state a unit are kept in SI."""
    options = {name: value for name, value in options.items() if value is not None}
    names = NAMES.told(columns, units)
    table = read_table(path, names, advice)
    _check_columns(table, names, options)
    table.keep_rows(_filled_rows(table))
    profiles = _read_columns(table)
    grid = _grid(table, profiles["radius"], profiles.get("time", np.zeros(len(table.lines))))
    steady = len(grid) == 1
    arguments: dict[str, Any] = {}
    for name, values in profiles.items():
        if name != "time" or not steady:
            shaped = values[grid[:, 0] if name == "time" else grid[0] if steady or name == "radius" else grid]
            in_si = name in table and isinstance(NAMES.columns[name].dimension, _units.Dimension) and table.scale(name)
            arguments[name] = _units.InSI(shaped) if in_si else shaped
    if "flaring" in options:
        options["aspect_ratio"] = _flared(table, profiles["radius"][grid[0]], options)
    return arguments | options
