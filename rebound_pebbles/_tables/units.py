"""Units as people write them in a table's header."""

import math
import re
import unicodedata

from .._base import _units
from .._base._units import Dimension

ANGLE = Dimension(0, 0, 0)
#: Ways to say that a column has no unit, and that it is in the simulation's.
NONE = ("", "-", "--", "1", "none", "dimensionless", "unitless")
SIMULATION = ("code", "code units", "sim", "simulation")

_SYMBOLS = {
    symbol: (scale, dimension)
    for symbols, scale, dimension in [
        ("cm", 0.01, _units.LENGTH),
        ("m", 1.0, _units.LENGTH),
        ("km", 1e3, _units.LENGTH),
        ("rsun solrad", 6.957e8, _units.LENGTH),
        ("au", _units.AU, _units.LENGTH),
        ("pc", _units.AU * 648_000 / math.pi, _units.LENGTH),
        ("g", 1e-3, _units.MASS),
        ("kg", 1.0, _units.MASS),
        ("mearth me earth earthmass earthmasses", _units.EARTH_MASS, _units.MASS),
        ("mjup mj mjupiter jup jupiter jupitermass jupitermasses", _units.JUPITER_MASS, _units.MASS),
        ("msun msol sun solar solmass solarmass solarmasses", _units.SOLAR_MASS, _units.MASS),
        ("s sec seconds", 1.0, _units.TIME),
        ("d day days", 86400.0, _units.TIME),
        ("yr yrs year years", _units.YEAR, _units.TIME),
        ("kyr", 1e3 * _units.YEAR, _units.TIME),
        ("myr", 1e6 * _units.YEAR, _units.TIME),
        ("gyr", 1e9 * _units.YEAR, _units.TIME),
        ("rad radian radians", 1.0, ANGLE),
        ("deg degree degrees °", math.pi / 180, ANGLE),
    ]
    for symbol in symbols.split()
}
_RESPELLINGS = [
    (r"[${}\\]", ""),
    (r"−", "-"),
    (r"[⊕🜨]", "earth"),
    (r"[☉⊙]", "sun"),
    (r"\bm[_ ](?=earth|e\b|j|sun|sol)", "m"),
    (r"[_ ](?=mass)", ""),
    (r"[_ ]per[_ ]", "/"),
    # A column's name cannot always hold a slash.
    (r"^([ck]?m)_?s$", r"\1/s"),
    (r"^(k?g|msun)_?(c?m|au)([23])$", r"\1/\2\3"),
    (r"^g[/_]?cc$", "g/cm3"),
]
_FACTOR = re.compile(r"[ .*·_]*(/?) *([a-z°]+)(?:(?:\^|\*\*)?(-?\d))?")


def parse(text: str) -> tuple[float, Dimension] | None:
    """The unit's size in SI and its dimension, or None if it is unknown."""
    if not 0 < len(text) <= 30:
        return None
    text = unicodedata.normalize("NFKC", text).lower().strip()
    for pattern, replacement in _RESPELLINGS:
        text = re.sub(pattern, replacement, text)
    scale, powers, position = 1.0, [0, 0, 0], 0
    while position < len(text):
        factor = _FACTOR.match(text, position)
        if not factor or factor[2] not in _SYMBOLS:
            return None
        size, dimension = _SYMBOLS[factor[2]]
        power = int(factor[3] or 1) * (-1 if factor[1] else 1)
        scale *= size**power
        powers = [total + power * part for total, part in zip(powers, dimension, strict=True)]
        position = factor.end()
    return (scale, Dimension(*powers)) if position else None


def scale_of(text: str, dimension: Dimension | None) -> float | None:
    """The size in SI of a column's unit, or None if `text` says that it has none."""
    if text.lower() in NONE:
        return None
    if dimension is None:
        raise ValueError(f"it is a plain number, and cannot have the unit {text!r:.60}")
    unit = parse(text)
    if not unit or unit[1] != dimension:
        raise ValueError(f"{text!r:.60} is not a known unit like {dimension.si() or 'rad or deg'}")
    return unit[0]
