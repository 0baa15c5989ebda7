"""Grow an embryo beside a giant planet, in its 2:1 resonance and without migration.

This is the application of Liu & Ormel (2018). It writes a table and a checkpoint for each case, and one figure.
"""

import argparse
import dataclasses
import json
from pathlib import Path

from .._base._files import write_atomically
from .._paper import growth, output

_SETTINGS = "embryo-settings.json"
_NUMBERS = {
    "years": "how long to run",
    "embryo_mass": "at the start, in Earth masses",
    "flux": "of pebbles, in Earth masses a year",
    "stokes": "the pebbles' Stokes number",
}


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    defaults = growth.Settings()
    parser.add_argument("-o", "--output", default="embryo", metavar="FOLDER", help="for the results (embryo)")
    parser.add_argument("--resume", action="store_true", help="continue the run in that folder, if there is one")
    for name, words in _NUMBERS.items():
        default = getattr(defaults, name)
        parser.add_argument(_flag(name), type=float, default=default, metavar="X", help=f"{words} ({default:g})")
    parser.add_argument(
        "--integrator",
        choices=("whfast", "ias15", "mercurius", "trace"),
        default=defaults.integrator,
        help="(whfast; ias15 takes about ten times longer)",
    )


def _check_same(file: Path, settings: growth.Settings) -> None:
    try:
        saved = json.loads(file.read_bytes())
        version, earlier = saved["format_version"], dict(saved["settings"])
    except FileNotFoundError:
        raise ValueError(f"cannot resume: {file} is missing, so the run's settings are unknown") from None
    except (ValueError, KeyError, TypeError):
        raise ValueError(f"cannot resume: {file} is damaged") from None
    if version != output.FORMAT_VERSION:
        raise ValueError(f"cannot resume: {file} has format version {version}: upgrade rebound_pebbles")
    changed = [
        f"{_flag(name)} {earlier.get(name)} (not {value})"
        for name, value in dataclasses.asdict(settings).items()
        if earlier.get(name) != value
    ]
    if changed:
        raise ValueError(
            f"cannot resume: the run in {file.parent} has {', '.join(changed)}. Give the same, or another --output"
        )


def run(options: argparse.Namespace) -> None:
    settings = growth.Settings(**{name: getattr(options, name) for name in (*_NUMBERS, "integrator")})
    folder = output.make_folder(options.output)
    files = [file_of(folder, case) for file_of in (growth.table_of, growth.checkpoint_of) for case in growth.CASES]
    if not any(file.exists() for file in files):
        record = {"format_version": output.FORMAT_VERSION, "settings": dataclasses.asdict(settings)}
        write_atomically(folder / _SETTINGS, json.dumps(record, indent=2).encode() + b"\n")
    elif options.resume:
        _check_same(folder / _SETTINGS, settings)
    else:
        raise ValueError(f"{folder} already holds a run: continue it with --resume, or give another --output")

    histories = growth.run(settings, folder, checkpoints=True)
    ends = {case: growth.summary_at(history, settings.years) for case, history in histories.items()}
    if options.json:
        cases = {case: end | {"table": str(growth.table_of(folder, case))} for case, end in ends.items()}
        result = {"settings": dataclasses.asdict(settings), "cases": cases, "figure": str(folder / growth.FIGURE)}
        print(json.dumps(result, indent=2))
        return
    print(f"After {settings.years:,.0f} years and {settings.years * settings.flux:.3g} Earth masses of pebbles:")
    for case, end in ends.items():
        orbit = f"a = {end['a_au']:.3f} au, e = {end['e']:.2g}" if end["a_au"] else "ejected"
        print(f"  {growth.CASES[case][1]:<18} {end['mass_earth']:.3g} Earth masses, {orbit}")
    print(f"The tables and {growth.FIGURE} are in {folder}")
