"""The fits of pebble accretion, migration, gaps and gas accretion, with no simulation needed.

"Paper I" is Liu & Ormel (2018, A&A 615, A138) and "Paper II" is Ormel & Liu (2018, A&A 615, A178).
Speeds are in units of the Kepler speed, lengths of the orbit's radius and masses of the star's.
All arguments broadcast as in NumPy, and plain numbers give a plain number.

========================  ==========================================================
q                         the planet's mass over the star's, in [0, 1)
eta                       the headwind over the Kepler speed, in (0, 1)
stokes                    the Stokes number, above 0; the fits hold below 1
e, inc                    the eccentricity in [0, 1), and the inclination in radians
radius_ratio              the planet's radius over its orbit's, in [0, 1)
alpha                     the turbulent diffusivity over H²Ω, in [0, 1)
aspect                    the gas's H/r, in (0, 1)
========================  ==========================================================
"""

from ._calibrated import efficiency_calibrated
from ._disk_interaction import gap_depth, gap_profile, gas_accretion_rate, torque
from ._evaluation import _RANGES as _RANGES
from ._evaluation import FitRangeWarning, compiled
from ._evaluation import warn_outside_fit as warn_outside_fit
from ._large_stokes import efficiency_large_stokes
from ._pebble_accretion import _TURBULENCE as _TURBULENCE
from ._pebble_accretion import (
    ballistic_radius,
    ballistic_rate_2d,
    circular_velocity,
    efficiency_2d,
    efficiency_3d,
    growth_track,
    isolation_mass_bitsch,
    isolation_mass_lambrechts,
    pebble_scale_height,
    regime,
    relative_velocity,
    saturation,
    settling_fraction,
    settling_radius,
    settling_rate_2d,
    transition_mass,
    transition_velocity,
)
from ._sizes import size_average

__all__ = [
    "FitRangeWarning",
    "ballistic_radius",
    "ballistic_rate_2d",
    "circular_velocity",
    "compiled",
    "efficiency_2d",
    "efficiency_3d",
    "efficiency_calibrated",
    "efficiency_large_stokes",
    "gap_depth",
    "gap_profile",
    "gas_accretion_rate",
    "growth_track",
    "isolation_mass_bitsch",
    "isolation_mass_lambrechts",
    "pebble_scale_height",
    "regime",
    "relative_velocity",
    "saturation",
    "settling_fraction",
    "settling_radius",
    "settling_rate_2d",
    "size_average",
    "torque",
    "transition_mass",
    "transition_velocity",
]
