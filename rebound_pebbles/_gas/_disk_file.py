"""A disk's profiles from a text file with one row for each radius and time."""

import os
import warnings
from typing import Any

import numpy as np

from .._base import _checks, _units
from .._tables import Column, Names, Table, read_table
from ._disk_table import COLUMNS, DiskTable

_NAMES = Names(
    [
        Column("radius", "r rad radii", _units.LENGTH),
        Column("surface_density", "sigma sigma_g sigma_gas gas_surface_density Σ Σ_g Σ_gas", _units.SURFACE_DENSITY),
        Column("aspect_ratio", "aspect h/r h_r h_over_r"),
        Column("scale_height", "", _units.LENGTH, alias_with_unit="h"),
        Column("gas_velocity", "v_r u_r v_rad v_gas v_r_gas radial_velocity", _units.SPEED),
        Column("time", "age", _units.TIME, alias_with_unit="t"),
    ]
)
_RANGES = {name: allowed for name, (_, allowed) in COLUMNS.items()} | {"scale_height": _checks.POSITIVE}


def _check_columns(table: Table) -> None:
    extras = [text.lower() for text in table.extras()]
    for needed in ("radius",), ("surface_density",), ("aspect_ratio", "scale_height"):
        if sum(name in table for name in needed) != 1:
            problem = f"it needs one column named {' or '.join(needed)}"
            if len(needed) > 1 and "h" in extras:
                problem += "; h could be either"
            raise ValueError(f"{table.header_place}: {problem}")
    dimensional = [name for name, column in _NAMES.columns.items() if column.dimension and name in table]
    if any(table.scale(name) for name in dimensional):
        for name in dimensional:
            if not table.heading(name).unit.strip("-"):
                raise ValueError(
                    f"{table.place(name)}: other columns state a unit and this does not. "
                    "Add it in brackets, or [code] for the simulation's"
                )
    if "scale_height" in table and (table.scale("scale_height") is None) != (table.scale("radius") is None):
        raise ValueError(f"{table.place('scale_height')}: it and the radius must both have physical units, or neither")
    for name in {"eta", "alpha"}.intersection(extras):
        message = f"{table.header_place}: the column {name} is not used; Disk.from_file takes one {name} for all radii"
        warnings.warn(message, stacklevel=4)


def _read_columns(table: Table) -> dict[str, np.ndarray]:
    """In SI where a unit is stated."""
    with np.errstate(over="ignore", under="ignore", invalid="ignore", divide="ignore"):
        columns = {
            name: table.numbers(name, allowed) * (table.scale(name) or 1)
            for name, allowed in _RANGES.items()
            if name in table
        }
        if "scale_height" in columns:
            columns["aspect_ratio"] = columns.pop("scale_height") / columns["radius"]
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


def read_disk_table(path: str | os.PathLike[str]) -> DiskTable:
    """Columns that state a unit are kept in SI. A file with only one time gives a steady disk."""
    table = read_table(path, _NAMES)
    _check_columns(table)
    columns = _read_columns(table)
    grid = _grid(table, columns["radius"], columns.get("time", np.zeros(len(table.lines))))
    steady = len(grid) == 1
    arguments: dict[str, Any] = {"gas_velocity": 0.0, "time": None}
    for name, values in columns.items():
        if name != "time" or not steady:
            shaped = values[grid[:, 0] if name == "time" else grid[0] if steady or name == "radius" else grid]
            arguments[name] = _units.InSI(shaped) if name in table and table.scale(name) else shaped
    try:
        return DiskTable(**arguments)
    except ValueError as error:
        raise ValueError(f"{table.path}: {error}") from None
