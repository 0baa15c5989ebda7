"""From astronomers' units to the dimensionless inputs of the formulas and the measurement."""

import math

from . import _checks, _units

#: The default run of Liu & Ormel (2018).
DEFAULTS = {"mass": 0.1, "star_mass": 1.0, "a": 1.0, "headwind": 30.0, "density": 3.0, "stokes": 0.01}


def mass_ratio(mass: float, star_mass: float) -> float:
    """q, from Earth masses and solar masses."""
    planet = _checks.number("mass", mass, _checks.POSITIVE) * _units.EARTH_MASS
    return planet / (_checks.number("star_mass", star_mass, _checks.POSITIVE) * _units.SOLAR_MASS)


def eta(headwind: float, star_mass: float, a: float) -> float:
    """η, from m/s, solar masses and au."""
    gm = _units.G * _units.SOLAR_MASS * _checks.number("star_mass", star_mass, _checks.POSITIVE)
    kepler_speed = math.sqrt(gm / (_checks.number("a", a, _checks.POSITIVE) * _units.AU))
    return _checks.number("headwind", headwind, _checks.POSITIVE) / kepler_speed


def radius_ratio(mass: float, density: float, a: float) -> float:
    """The planet's radius over its orbit's, from Earth masses, g/cm³ and au."""
    planet = _checks.number("mass", mass, _checks.POSITIVE) * _units.EARTH_MASS
    radius = _units.sphere_radius(planet, 1000 * _checks.number("density", density, _checks.POSITIVE))
    return float(radius) / (_checks.number("a", a, _checks.POSITIVE) * _units.AU)
