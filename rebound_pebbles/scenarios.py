"""Ready-made simulations."""

from typing import Any

from ._base import _checks, _units
from ._gas._disk import Disk
from ._native._host import host
from ._plugin._pebbles import Pebbles, attach

__all__ = ["giant_and_embryo"]

_EARTH = _units.EARTH_MASS / _units.SOLAR_MASS
_JUPITER = _units.JUPITER_MASS / _units.SOLAR_MASS
_STEPS_AN_ORBIT = 30


def giant_and_embryo(
    *,
    migrate: bool = True,
    integrator: str = "ias15",
    giant_mass: Any = _JUPITER,
    embryo_mass: Any = 0.1 * _EARTH,
    period_ratio: float = 2.1,
    phase: float = 1.0,
    flux: Any = 5e-5 * _EARTH,
    stokes: float = 0.05,
    history_interval: Any = 200.0,
) -> Pebbles:
    """An embryo that grows on pebbles just outside a giant's 2:1 resonance (Liu & Ormel 2018, section 4).

    The units are au, years and solar masses, and the bodies are named "giant" and "embryo". The paper's run
    is ``pebbles.sim.integrate(8e5)``. The disk has Σ = 500 g/cm² (r/au)^-1 and h = 0.033 (r/au)^(1/4). The
    giant starts at 1 au, and its eccentricity is damped in 1,000 years. The embryo has 3 g/cm³.
    As in the paper, the gas and the orbits go round the star alone (``frame="star"``).

    Parameters
    ----------
    migrate
        With type I migration the embryo is caught in resonance and made eccentric. Without, it is only damped.
    integrator
        Any that the plugin supports. Those with a fixed step get 30 steps for each orbit of the giant.
    giant_mass, embryo_mass
        One Jupiter mass and 0.1 Earth masses by default.
    period_ratio, phase
        The embryo's period over the giant's, and how many radians ahead of it the embryo starts.
    flux, stokes
        The pebbles' mass flux, 5e-5 Earth masses a year by default, and their Stokes number.
    history_interval
        The time between rows of ``pebbles.history("embryo")``.

    Returns
    -------
    A `Pebbles`, whose `sim` is ready to integrate.

    Examples
    --------
    >>> pebbles = rp.scenarios.giant_and_embryo(integrator="whfast")
    >>> pebbles.sim.integrate(1000)
    >>> round(pebbles.sim.particles["embryo"].a, 1)
    1.6
    """
    sim = host().rebound.Simulation()
    sim.units = ("au", "yr", "msun")
    units = _units.Units.of(sim)
    giant = units.number("giant_mass", giant_mass, _units.MASS, _checks.POSITIVE_FRACTION)
    embryo = units.number("embryo_mass", embryo_mass, _units.MASS, _checks.POSITIVE_FRACTION)
    ratio = _checks.number("period_ratio", period_ratio, _checks.Range(1.0001, 1e6, "above 1"))
    sim.integrator = _checks.choice(
        "integrator", integrator, ("ias15", "whfast", "mercurius", "trace", "saba", "bs", "leapfrog", "eos")
    )
    sim.dt = 1 / _STEPS_AN_ORBIT

    sim.add(m=1)
    sim.add(m=giant, a=1, name="giant")
    sim.add(
        m=embryo,
        a=ratio ** (2 / 3),
        f=_checks.number("phase", phase, _checks.FINITE),
        primary=sim.particles[0],
        name="embryo",
    )
    sim.move_to_com()

    surface_density = 5000 / units.scale("", _units.SURFACE_DENSITY)
    disk = Disk(surface_density=surface_density, surface_density_slope=1, aspect_ratio=0.033, flaring=0.25)
    pebbles = attach(sim, disk, frame="star")
    pebbles.add_damping("giant", tau_e=1000)
    pebbles.add_migration("embryo", migrate=migrate)
    density = 3000 / units.scale("", _units.DENSITY)
    pebbles.add_growth("embryo", flux=flux, stokes=stokes, density=density, history_interval=history_interval)
    return pebbles
