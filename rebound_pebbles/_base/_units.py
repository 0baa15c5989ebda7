"""Physical constants, and the conversion of quantities with units into a simulation's."""

import warnings
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from . import _checks

# SI. Masses are the IAU's nominal GM over G.
G = 6.6743e-11
AU = 1.495978707e11
YEAR = 365.25 * 86400
SOLAR_MASS = 1.3271244e20 / G
EARTH_MASS = 3.986004e14 / G
JUPITER_MASS = 1.2668653e17 / G

#: The gas's mean free path times its density, kg/m²: 2.34 hydrogen masses over 2e-15 cm².
MEAN_FREE_COLUMN = 2.34 * 1.6735e-27 / 2e-19
#: The gas's squared isothermal sound speed over its temperature: Boltzmann's constant over 2.34 proton masses.
GAS_CONSTANT = 1.380649e-23 / (2.34 * 1.67262192e-27)
SOLAR_LUMINOSITY = 3.828e26


class Dimension(NamedTuple):
    """Powers of length, mass and time."""

    length: int
    mass: int
    time: int

    def si(self) -> str:
        powers = zip(("kg", "m", "s"), (self.mass, self.length, self.time), strict=True)
        return " ".join(unit if power == 1 else f"{unit}{power}" for unit, power in powers if power)


LENGTH = Dimension(1, 0, 0)
MASS = Dimension(0, 1, 0)
TIME = Dimension(0, 0, 1)
SPEED = Dimension(1, 0, -1)
MASS_FLUX = Dimension(0, 1, -1)
SURFACE_DENSITY = Dimension(-2, 1, 0)
DENSITY = Dimension(-3, 1, 0)
_EXAMPLES: dict[Dimension | None, str] = {
    LENGTH: "0.1 au",
    MASS: "0.01 Mearth",
    TIME: "2 Myr",
    SPEED: "10 m/s",
    MASS_FLUX: "1e-4 Mearth/yr",
    DENSITY: "1.5 g/cm3",
    SURFACE_DENSITY: "500 g/cm2",
}

ADVICE = "Plain numbers are in the simulation's units: convert it, or give its unit, as in '500 g/cm2'"
#: In SI. The fluffiest aggregates have 1e-5 g/cm³; a rock's 3, read as solar masses per au³, is less.
_SOLIDS = {"density": (DENSITY, 1e-2, 1e6, "g/cm³", 1e3), "size": (LENGTH, 0, 1e7, "km", 1e3)}


@dataclass(frozen=True, eq=False)
class InSI:
    """Values that are in SI, and not in the simulation's units."""

    values: Any


def _has_unit(value: Any) -> bool:
    return isinstance(value, str) or hasattr(value, "unit")


def _has_unit_or_is_number(value: Any) -> bool:
    return _has_unit(value) or isinstance(value, int | float)


def parsed(name: str, value: Any, dimension: Dimension | None = None) -> Any:
    """A string such as "500 g/cm2" as an astropy quantity. Anything else is returned as it is."""
    if isinstance(value, list | tuple) and any(map(_has_unit, value)) and all(map(_has_unit_or_is_number, value)):
        from astropy import units

        if bare := [item for item in value if not _has_unit(item) and item != 0]:
            raise ValueError(f"{name} mixes numbers with and without units: give {bare[0]!r} one too")
        items = [parsed(name, item, dimension) for item in value]
        unit = next(item.unit for item in items if hasattr(item, "unit"))
        try:
            return units.Quantity([item if hasattr(item, "unit") else 0 * unit for item in items])
        except TypeError as error:
            raise ValueError(f"{name} mixes units of different kinds: {error}") from None
    if not isinstance(value, str):
        return value
    from astropy import units

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", units.UnitsWarning)  # of "g/cm2/s", which is clear enough
            quantity = units.Quantity(value)
    except (TypeError, ValueError):
        quantity = None
    if quantity is None or quantity.unit == "":
        example = _EXAMPLES.get(dimension, '10 m/s" or "500 g/cm2')
        raise TypeError(
            f'{name} must be a number, or a number with a unit that astropy reads, such as "{example}", '
            f"not {value!r:.60}"
        )
    return quantity


def checked(name: str, value: Any, dimension: Dimension, allowed: _checks.Range) -> np.ndarray | InSI:
    """Checks plain numbers, an astropy quantity or a string with a unit, without needing a simulation."""
    value = parsed(name, value, dimension)
    if isinstance(value, InSI):
        return InSI(_checks.array(name, value.values, allowed))
    if not (hasattr(value, "unit") and hasattr(value, "to_value")):
        return _checks.array(name, value, allowed)
    try:
        si = value.to_value(dimension.si())
    except (TypeError, ValueError):
        raise ValueError(f"{name} must have units like {dimension.si()}, not {value.unit}") from None
    return InSI(_checks.array(name, si, allowed))


@dataclass(frozen=True)
class Units:
    """A simulation's units of length, mass and time in SI, or None if it has none."""

    in_si: tuple[float, float, float] | None = None

    @classmethod
    def of(cls, sim: Any) -> "Units":
        from rebound import units

        if not sim.python_unit_l:
            return cls()
        names = sim.units
        return cls((units.lengths_SI[names["length"]], units.masses_SI[names["mass"]], units.times_SI[names["time"]]))

    def scale(self, name: str, dimension: Dimension) -> float:
        """The simulation's unit of `dimension` in SI. `name` is what needs it."""
        if self.in_si is None:
            raise ValueError(
                f"{name} needs physical units: set them before adding particles, as in sim.units = ('au', 'yr', 'msun')"
            )
        return float(np.prod(np.power(self.in_si, dimension)))

    def array(self, name: str, value: Any, dimension: Dimension, allowed: _checks.Range) -> np.ndarray:
        """`value` in the simulation's units."""
        values = checked(name, value, dimension, allowed)
        return np.asarray(values.values / self.scale(name, dimension)) if isinstance(values, InSI) else values

    def number(self, name: str, value: Any, dimension: Dimension, allowed: _checks.Range) -> float:
        return _checks.number(name, self.array(name, value, dimension, allowed), allowed)

    def solid(self, name: str, value: Any, stacklevel: int) -> np.ndarray:
        """A solid's "size" or "density". Warns of plain numbers that were probably meant as cgs."""
        dimension, least, most, unit, scale = _SOLIDS[name]
        values = self.array(name, value, dimension, _checks.POSITIVE)
        if self.in_si and not isinstance(checked(name, value, dimension, _checks.POSITIVE), InSI):
            si = values * self.scale(name, dimension)
            if (odd := si[(si < least) | (si > most)]).size:
                warnings.warn(f"{name} comes to {odd[0] / scale:.2g} {unit}. {ADVICE}", stacklevel=stacklevel + 1)
        return values


#: Astronomical units, solar masses and years, and the gravitational constant in them.
SOLAR_UNITS = Units((AU, SOLAR_MASS, YEAR))
SOLAR_G = G * SOLAR_MASS * YEAR**2 / AU**3


def sphere_radius(mass: Any, density: Any) -> Any:
    return np.cbrt(3 * mass / (4 * np.pi * density))
