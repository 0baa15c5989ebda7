"""What the commands share: flags in astronomers' units, and how they speak."""

import argparse
import contextlib
import logging
import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from .._base import _astronomy
from .._measuring._experiment import FIT_INPUTS, LAUNCHES, METHODS
from .._sweep._cases import SETTINGS, Cases, checked_defaults, read_cases, resolve

PROGRAM = "rebound-pebbles"
ALL_CORES = "the result does not depend on it (all cores)"
_SECONDS_TO_CONNECT = 10
_PHYSICAL = (*_astronomy.DEFAULTS, "eta", "e", "inc", "alpha", "aspect")
_INPUTS = (*_PHYSICAL, "n", "precision", *SETTINGS)


def say(kind: str, message: object) -> None:
    """One line on standard error."""
    print(f"{PROGRAM}: {kind}: {' '.join(str(message).split())}", file=sys.stderr)


def add_planet_and_disk(parser: argparse.ArgumentParser, *, eccentricities: bool = False) -> None:
    """With `eccentricities`, --e takes several values."""
    group = parser.add_argument_group("the planet and the disk; the defaults are Liu & Ormel's default run")
    headwind = group.add_mutually_exclusive_group()
    for name, where, words in [
        ("mass", group, "the planet's mass, in Earth masses"),
        ("star_mass", group, "in solar masses"),
        ("a", group, "the semi-major axis, in au"),
        ("density", group, "the planet's density, in g/cm³"),
        ("stokes", group, "the pebbles' Stokes number"),
        ("headwind", headwind, "in m/s"),
    ]:
        default = _astronomy.DEFAULTS[name]
        where.add_argument(
            f"--{name.replace('_', '-')}", type=float, default=default, metavar="X", help=f"{words} ({default:g})"
        )
    headwind.add_argument("--eta", type=float, metavar="X", help="the headwind over the Kepler speed, instead")
    several: dict[str, Any] = {"nargs": "+", "default": [0.0]} if eccentricities else {"default": 0.0}
    group.add_argument(
        "-e", "--e", type=float, metavar="X", help=f"the eccentricity{', or several' * eccentricities} (0)", **several
    )
    group.add_argument("--inc", type=float, default=0.0, metavar="X", help="the inclination, in radians (0)")
    group.add_argument("--alpha", type=float, default=0.0, metavar="X", help="the turbulent diffusivity over H²Ω (0)")
    group.add_argument("--aspect", type=float, metavar="X", help="the gas's H/r, which --alpha needs")


def add_measurement(parser: argparse.ArgumentParser, *, threads: str = ALL_CORES) -> None:
    """`threads` is that flag's help."""
    group = parser.add_argument_group("the measurement")
    group.add_argument("-n", "--n", type=float, help="the number of pebbles (10,000; fewer for slow methods)")
    group.add_argument("--precision", type=float, metavar="X", help="work until the relative error is this small")
    group.add_argument(
        "--method",
        choices=METHODS,
        default="hybrid",
        help="hybrid (the default) is fast; direct and ias15 solve the full equation; local is the shearing box",
    )
    inside = "how many Hill radii inside the pericentre a pebble counts as a miss (4)"
    group.add_argument("--hill-radii-inside", type=float, default=4.0, metavar="X", help=inside)
    outside = "how many Hill radii outside the apocentre the pebbles start (5)"
    group.add_argument("--hill-radii-outside", type=float, default=5.0, metavar="X", help=outside)
    group.add_argument("--launch", choices=LAUNCHES, help="a steady flow (the default), or the paper's ring")
    add_threads_and_seed(group, threads)


def add_threads_and_seed(group: Any, threads: str = ALL_CORES) -> None:
    group.add_argument("--threads", type=int, metavar="N", help=threads)
    group.add_argument("--seed", type=int, default=0, metavar="N", help="the same seed gives the same result (0)")


def add_executors(parser: argparse.ArgumentParser, *, workers: str) -> None:
    """`workers` is that flag's help."""
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help=workers)
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")


@contextlib.contextmanager
def dask_client(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise ImportError('--scheduler needs Dask: pip install "dask[distributed]"') from None
    if not address.strip():
        raise ValueError("--scheduler needs an address, such as tcp://HOST:8786")
    # Dask logs tracebacks for what the table's messages say in a line.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL + 1)
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise OSError(f"--scheduler {address}: cannot connect ({error})") from None
    with client:
        if not client.nthreads():
            say("note", f"the scheduler at {address} has no workers yet; waiting for them")
        yield client


def add_columns(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the table's columns, where their names are not known; each may be repeated")
    words = "a quantity, and its column's heading or position from 0; nothing after = ignores its column"
    group.add_argument("--column", action="append", default=[], metavar="NAME=HEADING", help=words)
    group.add_argument("--unit", action="append", default=[], metavar="NAME=UNIT", help="such as mass=Mjup")


def _pairs(flag: str, texts: list[str]) -> dict[str, str]:
    pairs = {}
    for text in texts:
        name, sign, value = text.partition("=")
        if not sign or name.strip() in pairs:
            raise ValueError(f"{flag} {text}: give each name once, as in {flag} mass=...")
        pairs[name.strip()] = value.strip()
    return pairs


def cases_of(options: argparse.Namespace) -> Cases:
    """The table of cases, read as the flags of `add_columns` say."""
    sources = _pairs("--column", options.column)
    columns = {name: int(text) if text.isdecimal() else text or None for name, text in sources.items()}
    return read_cases(options.cases, columns, _pairs("--unit", options.unit))


def flags_as_case(options: argparse.Namespace, **replaced: float) -> dict[str, Any]:
    """The flags that describe a case, checked."""
    flags = {name: getattr(options, name, None) for name in _INPUTS} | replaced
    return checked_defaults(flags if options.eta is None else flags | {"headwind": None})


def dimensionless(options: argparse.Namespace, **replaced: float) -> dict[str, Any]:
    """The flags of `add_planet_and_disk` as the arguments of `measure_efficiency`."""
    inputs = resolve({}, flags_as_case(options, **replaced))
    return {name: inputs[name] for name in FIT_INPUTS}


def summary(inputs: Mapping[str, Any], names: Iterable[str]) -> str:
    return ", ".join(f"{name} = {inputs[name]:.4g}" for name in names if inputs[name])


def note_columns(cases: Cases, flags: Mapping[str, Any]) -> None:
    """Says what came from the flags, so that a column under an unknown name does not go unnoticed."""
    first = cases.given[0]
    used = resolve(first, flags)
    assumed = summary(used, [name for name in _PHYSICAL if name in flags and name in used and name not in first])
    notes = [f"not in the table, so taken as {assumed}"] if assumed else []
    if cases.extras:
        notes.append(f"carried along as text: {', '.join(cases.extras):.200}")
    if notes:
        say("note", "; ".join(notes))


def check_picture_path(flag: str, path: str) -> None:
    """Refuses now what would otherwise fail after the work is done."""
    from matplotlib.backend_bases import FigureCanvasBase

    file = Path(path)
    if file.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        raise ValueError(f"{flag} {path}: the name must end in a picture format, such as .png or .pdf")
    if not file.parent.is_dir() or file.is_dir():
        raise ValueError(
            f"{flag} {path}: {'that is a folder' if file.is_dir() else f'there is no folder {file.parent}'}"
        )
