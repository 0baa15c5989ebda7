"""Evaluate the fit, with its regime and its parts, for one planet or a table of cases.

With a table, flags give the inputs that it lacks.
"""

import argparse
import json
import math
import sys
from pathlib import Path
from typing import Any

import numpy as np

from .. import formula
from .._base import _checks, _units
from .._base._files import write_atomically
from .._measuring._experiment import FIT_INPUTS, predict
from .._sweep._cases import ASTRONOMICAL, STAND_INS, Cases, resolve
from .._tables import apart_from, csv_line, guarded
from . import _options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("cases", nargs="?", metavar="CASES.csv", help="a table of cases, as for the sweep command")
    parser.add_argument("-o", "--output", metavar="FILE", help="write the result to a CSV file")
    _options.add_columns(parser)
    _options.add_planet_and_disk(parser, eccentricities=True)
    words = "whether --alpha stirs pebbles in all directions, or only vertically as in measurements (isotropic)"
    parser.add_argument("--turbulence", choices=("isotropic", "vertical"), help=words)
    words = "Liu & Ormel's (the default), our own closer one, or Huang & Ormel's for Stokes numbers above 1"
    parser.add_argument("--fit", choices=("published", "calibrated", "large_stokes"), default="published", help=words)


def _inputs(cases: Cases, defaults: dict[str, Any], fit: str) -> list[dict[str, Any]]:
    rows = []
    for index, given in enumerate(cases.given):
        with cases.blaming(index):
            rows.append(row := resolve(given, defaults))
            for name in STAND_INS:
                _checks.number(name, row[name], formula._RANGES[name])
            if row["alpha"] and row["aspect"] is None:
                raise ValueError("alpha needs aspect, the gas's H/r")
            if fit == "large_stokes" and (row["e"] or row["inc"] or row["alpha"]):
                raise ValueError(
                    "--fit large_stokes is for a circular orbit in the midplane: e, inc and alpha must be 0"
                )
    return rows


def _published(x: dict[str, Any], turbulence: str) -> dict[str, Any]:
    """The efficiency, and Paper I's parts, which are dimensionless as in `formula`."""
    orbit = {name: x[name] for name in ("q", "eta", "stokes", "e")}
    body = orbit | {"radius_ratio": x["radius_ratio"]}
    flat = formula.efficiency_2d(**body)
    return {
        "efficiency": np.where(x["inc"] + x["alpha"] > 0, predict(**x, turbulence=turbulence), flat),
        "efficiency_2d": flat,
        "regime": formula.regime(**orbit),
        "settling_rate_2d": formula.settling_rate_2d(**orbit),
        "ballistic_rate_2d": formula.ballistic_rate_2d(**body),
        "settling_fraction": formula.settling_fraction(**orbit),
        "relative_velocity": formula.relative_velocity(**orbit),
        "transition_velocity": formula.transition_velocity(q=x["q"], stokes=x["stokes"]),
        "transition_mass": formula.transition_mass(eta=x["eta"], stokes=x["stokes"]),
        "settling_radius": formula.settling_radius(**orbit),
        "ballistic_radius": formula.ballistic_radius(**body),
        "pebble_scale_height": formula.pebble_scale_height(stokes=x["stokes"], alpha=x["alpha"], aspect=x["aspect"]),
    }


def _evaluate(rows: list[dict[str, Any]], fit: str, turbulence: str | None) -> dict[str, list[Any]]:
    """The result's columns."""
    if fit == "calibrated" and turbulence == "isotropic":
        raise ValueError("--fit calibrated was measured with vertical turbulence only: leave out --turbulence")
    turbulence = turbulence or ("vertical" if fit == "calibrated" else "isotropic")
    # A row without an aspect ratio has no turbulence, and there any value gives the same.
    x: dict[str, Any] = {name: np.array([row[name] for row in rows]) for name in FIT_INPUTS if name != "aspect"}
    x["aspect"] = np.array([row["aspect"] or 0.05 for row in rows])
    if fit == "published":
        results = _published(x, turbulence)
    elif fit == "calibrated":
        results = {"efficiency": formula.efficiency_calibrated(**x)}
    else:
        circular = {name: x[name] for name in ("q", "eta", "stokes", "radius_ratio")}
        results = {"efficiency": formula.efficiency_large_stokes(**circular)}
    names = [name for name in (*ASTRONOMICAL, *FIT_INPUTS) if any(name in row for row in rows)]
    inputs = {name: [row.get(name) for row in rows] for name in names} | {"turbulence": [turbulence] * len(rows)}
    return inputs | {name: values.tolist() for name, values in results.items()}


def _describe(row: dict[str, Any]) -> str:
    speed = math.sqrt(_units.G * _units.SOLAR_MASS * row["star_mass"] / (row["a"] * _units.AU))
    scales = {
        "velocity": (speed, "m/s"),
        "mass": (row["star_mass"] * _units.SOLAR_MASS / _units.EARTH_MASS, "Earth masses"),
        "radius": (row["a"], "au"),
        "height": (row["a"], "au"),
    }
    spatial = row["inc"] or row["alpha"]
    lines = [_options.summary(row, FIT_INPUTS)]
    for name in list(row)[list(row).index("efficiency") :]:
        if spatial or name not in ("efficiency_2d", "pebble_scale_height"):
            scale, unit = scales.get(name.rpartition("_")[2], (1, ""))
            if name == "efficiency" and spatial:
                unit = f"(3D, {row['turbulence']} turbulence)" if row["alpha"] else "(3D)"
            value = row[name] if name == "regime" else f"{row[name] * scale:.4g} {unit}"
            lines.append(f"{name.replace('_', ' ').replace('2d', 'in 2D'):<22}{value}".rstrip())
    return "\n".join(lines)


def run(options: argparse.Namespace) -> None:
    from_file = options.cases is not None
    if from_file and len(options.e) > 1:
        raise ValueError("with a table of cases, -e takes one value")
    each = [_options.flags_as_case(options, e=e) for e in options.e]
    cases = _options.cases_of(options) if from_file else Cases(each, numbered=False)
    if from_file and options.output and Path(options.output).resolve() == Path(options.cases).resolve():
        raise ValueError(f"--output {options.output} would overwrite the cases")
    own = _evaluate(_inputs(cases, each[0], options.fit), options.fit, options.turbulence)
    extras = dict(zip(apart_from(own, cases.extras), cases.extras.values(), strict=True))

    if options.output is not None or (from_file and not options.json):
        cells = zip(*(map(guarded, column) for column in extras.values()), *own.values(), strict=True)
        table = "".join(map(csv_line, [map(guarded, extras | own), *cells]))
        if options.output is None:
            sys.stdout.write(table)
        else:
            write_atomically(options.output, table.encode())
    if options.json or not from_file:
        columns = extras | own
        rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
        if options.json:
            print(json.dumps(rows if from_file or len(rows) > 1 else rows[0], indent=2))
        else:
            print("\n\n".join(map(_describe, rows)))
    if from_file:
        _options.note_columns(cases, each[0])
