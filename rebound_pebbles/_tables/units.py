"""Units as people write them in a table's header. Respelt here, and read by astropy."""

import functools
import math
import re
import unicodedata
import warnings
from typing import Any

from .._base._units import Dimension

#: What a column measures: a dimension, or the SI unit of something that no simulation has a unit for.
Kind = Dimension | str
ANGLE, TEMPERATURE = "rad", "K"
#: Ways to say that a column has no unit, and that it is in the simulation's.
NONE = ("", "-", "--", "---", "1", "none", "dimensionless", "unitless")
SIMULATION = ("code", "code units", "sim", "simulation")
SYSTEMS = {"si": (1.0, 1.0, 1.0), "mks": (1.0, 1.0, 1.0), "cgs": (0.01, 1e-3, 1.0)}
#: The words for a logarithm, and its base. Plain "log" leaves the base in doubt.
LOGARITHMS = {"log10": 10.0, "dex": 10.0, "lg": 10.0, "ln": math.e, "log": 10.0}

#: astropy's name for each of the words that we take in any letter case.
_FAMILIAR = {
    word: name
    for name, others in {
        **dict.fromkeys(["cm", "m", "km", "AU", "pc", "g", "kg", "kyr", "Myr", "Gyr"], ""),
        "solRad": "rsun",
        "earthMass": "mearth me earth earthmasses",
        "jupiterMass": "mjup mj mjupiter jup jupiter jupitermasses",
        "solMass": "msun msol sun solar solarmass solarmasses",
        "s": "sec seconds",
        "d": "day days",
        "yr": "yrs year years",
        "rad": "radian radians",
        "deg": "degree degrees °",
        "K": "kelvin",
    }.items()
    for word in (name.lower(), *others.split())
}
_RESPELLINGS = [
    (r"\\,", " "),
    (r"\\(?:mathrm|rm) ?|[${}\\]", ""),
    (r"−", "-"),
    (r"[⊕🜨]|oplus", "earth"),
    (r"[☉⊙]|odot", "sun"),
    (r"\b([mr])[_ ](?=earth|e\b|j|sun|sol)", r"\1"),
    (r"[_ ](?=mass)", ""),
    (r"[_ ]per[_ ]", "/"),
    # A column's name cannot always hold a slash.
    (r"^([ck]?m)_?s$", r"\1/s"),
    (r"^(k?g|msun)_?(c?m|au)(?:\^?-)?([23])$", r"\1/\2\3"),
    (r"^g[/_]?ccm?$", "g/cm3"),
    (r"[ ·_]+|\.(?!\d)|(?<!\*)\*(?!\*)", " "),
    (r"(?<=\d)(?!e[-+]?\d)(?=[a-z])", " "),
]
_WORD = re.compile(r"[A-Za-z°]+")
_PRODUCT = re.compile(r"(?:[ /]*[A-Za-z°]+(?![A-Za-z°])(?:(?:\^|\*\*)?-?\d)?)+")
_LOGARITHM = re.compile(rf"(?i)({'|'.join(LOGARITHMS)})(?:[ _]*\((.*)\)|[ _]+(.*)|)")
_LONGEST = 60


def si(kind: Kind) -> str:
    return kind if isinstance(kind, str) else kind.si()


def split_logarithm(text: str) -> tuple[str, str]:
    """("dex", "g/cm2") for dex(g/cm2), and ("", "g/cm2") for g/cm2."""
    match = _LOGARITHM.fullmatch(text)
    return (match[1].lower(), match[2] or match[3] or "") if match else ("", text)


def _respelt(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).strip()
    for pattern, replacement in _RESPELLINGS:
        text = re.sub(pattern, replacement, text, flags=re.IGNORECASE)
    return text.strip()


def is_familiar(text: str) -> bool:
    """Whether text that need not be a unit is one. To astropy nearly any short word is, such as the min of a_min."""
    if not 0 < len(text) <= _LONGEST:
        return False
    text = _respelt(split_logarithm(text)[1])
    return all(word.lower() in _FAMILIAR for word in _WORD.findall(text)) and bool(_PRODUCT.fullmatch(text))


@functools.lru_cache(maxsize=256)
def astropy_unit(text: str) -> Any:
    """None if it is unknown."""
    if not 0 < len(text) <= _LONGEST:
        return None
    from astropy import units

    spelt = _WORD.sub(lambda word: _FAMILIAR.get(word[0].lower(), word[0]), _respelt(text))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", units.UnitsWarning)
            unit = units.Unit(spelt)
    except (ValueError, TypeError, ArithmeticError):
        return None
    return unit if isinstance(unit, units.UnitBase) else None


def size(text: str, kind: Kind | None) -> float | None:
    """The unit's size in SI, or None if it is unknown or of another kind."""
    if isinstance(kind, Dimension) and text.lower() in SYSTEMS:
        return math.prod(base**power for base, power in zip(SYSTEMS[text.lower()], kind, strict=True))
    if kind is None:
        return 0.01 if text.lower() in ("%", "percent") else None
    if (unit := astropy_unit(text)) is None or not unit.is_equivalent(si(kind)):
        return None
    # Factor by factor, g/cm² comes to exactly 10.
    try:
        factors = [float(base.si.scale) ** power for base, power in zip(unit.bases, unit.powers, strict=True)]
    except OverflowError:
        return None
    scale = unit.scale * math.prod(factors)
    return float(scale) if isinstance(scale, float) and 0 < scale < math.inf else None


def scale_of(text: str, kind: Kind | None) -> float | None:
    """The size in SI of a column's unit, or None if `text` says that it has none."""
    if text.lower() in NONE:
        return None
    if scale := size(text, kind):
        return scale
    if kind is None:
        raise ValueError(f"it is a plain number, and cannot have the unit {text!r:.60}")
    raise ValueError(f"{text!r:.60} is not a known unit like {'rad or deg' if kind == ANGLE else si(kind)}")


def as_text(unit: Any) -> str:
    """A unit that was given as a string, an astropy unit, or a quantity such as 5.2 au."""
    if hasattr(unit, "unit") and getattr(unit, "isscalar", False):
        return f"{float(unit.value)!r} {unit.unit}"
    if hasattr(unit, "bases") and unit.scale != 1:
        # astropy would print only six digits of the factor.
        return " ".join([repr(float(unit.scale)), *map("{}{}".format, unit.bases, unit.powers)])
    if isinstance(unit, str) or hasattr(unit, "is_equivalent"):
        return str(unit).strip()
    raise TypeError(f"a unit must be a string such as 'g/cm2', or an astropy unit, not {unit!r:.60}")
