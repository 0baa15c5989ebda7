"""The flags that describe a planet and its disk, in astronomers' units."""

import argparse
from pathlib import Path
from typing import Any

from .. import _astronomy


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


def dimensionless(options: argparse.Namespace) -> dict[str, Any]:
    """The flags of `add_planet_and_disk` as the arguments of `measure_efficiency`."""
    return {
        "q": _astronomy.mass_ratio(options.mass, options.star_mass),
        "eta": _astronomy.eta(options.headwind, options.star_mass, options.a) if options.eta is None else options.eta,
        "stokes": options.stokes,
        "radius_ratio": _astronomy.radius_ratio(options.mass, options.density, options.a),
        **{name: getattr(options, name) for name in ("e", "inc", "alpha", "aspect")},
    }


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
