"""Simulations in any units round any star, and the effects' equations in plain NumPy, in au, years and solar masses."""

import numpy as np
import rebound
from astropy import units as u

from rebound_pebbles import formula

G = 39.476926421373
EARTH = 3.0034893e-6
SOLAR, CGS = ("au", "yr", "msun"), ("cm", "s", "g")
#: One gram a square centimetre.
COLUMN = (u.g / u.cm**2).to(u.Msun / u.au**2)


class World:
    """A simulation that is set up and read in au, years and solar masses, whatever its own units."""

    def __init__(self, *planets, star=1.0, units=SOLAR, integrator="whfast", steps=20.3):
        self.sim = sim = rebound.Simulation()
        sim.units, sim.integrator = units, integrator
        self.au, self.year, self.sun = (1, 1, 1) if units == SOLAR else (u.au.to("cm"), u.yr.to("s"), u.Msun.to("g"))
        sim.add(m=star * self.sun)
        for planet in planets:
            scales = {"m": self.sun, "a": self.au, "r": self.au}
            sim.add(**{name: value * scales[name] if name in scales else value for name, value in planet.items()})
        sim.move_to_com()
        self.period = min(2 * np.pi * np.sqrt(planet["a"] ** 3 / (G * star)) for planet in planets)
        sim.dt = self.period * self.year / steps

    def run(self, years):
        self.sim.integrate(years * self.year)

    def elements(self, body=-1):
        """Mass, and Jacobi a, e and inc."""
        particle = self.sim.particles[body]
        return np.array([particle.m / self.sun, particle.a / self.au, particle.e, particle.inc])

    def log_rates(self, orbits, body=-1, samples=161):
        """The slopes of the logarithms of `elements`, in a year."""
        times, values = np.linspace(0, orbits * self.period, samples), []
        for time in times:
            self.run(time)
            values.append(self.elements(body))
        values = np.array(values)
        return np.polyfit(times, np.log(np.where(values[0] > 0, values, 1) / np.where(values[0] > 0, values[0], 1)), 1)[
            0
        ]


def wave_time(mass, star, a, surface_density, aspect):
    return star**2 / (mass * surface_density * a**2) * aspect**4 / np.sqrt(G * star / a**3)


def migration_rates(torque, mass, star, a, e, inc, surface_density, slope, aspect, flaring, alpha=None, **options):
    """dln a/dt, dln e/dt and dln inc/dt, to second order in e and inc. `options` are `gap` and `thermal_alpha`."""
    wave, big_e, big_i, b = wave_time(mass, star, a, surface_density, aspect), e / aspect, inc / aspect, 1 - 2 * flaring
    q = mass / star
    depth = 1 / (1 + 0.04 * q**2 / (alpha * aspect**5)) if options.get("gap") else 1
    if torque == "ida":
        speed = np.hypot(big_e, big_i)
        c_t, c_m = 2.73 + 1.08 * slope + 0.87 * b, 6 * (2 * slope - b + 2)
        tau_a = wave * (1 + speed * c_t / c_m) / (c_t * aspect**2)
        tau_e, tau_i = wave * (1 + speed**3 / 15) / 0.780, wave * (1 + speed**3 / 21.5) / 0.544
        return -depth * np.array(
            [1 / tau_a + (5 * e**2 / 8 - 3 * inc**2 / 4) / tau_e + 2 * inc**2 / tau_i, 1 / tau_e, 1 / tau_i]
        )
    t_e = wave / 0.780 * (1 - 0.14 * big_e**2 + 0.06 * big_e**3 + 0.18 * big_e * big_i**2) / depth
    t_i = wave / 0.544 * (1 - 0.30 * big_i**2 + 0.24 * big_i**3 + 0.14 * big_e**2 * big_i) / depth
    if torque == "paardekooper":
        disk = {"aspect": aspect, "surface_density_slope": slope, "temperature_slope": b, "alpha": alpha}
        gamma = formula.torque(q=q, e=e, inc=inc, **disk, **{"thermal_alpha": alpha} | options)
    else:
        p = (1 + (big_e / 2.25) ** 1.2 + (big_e / 2.84) ** 6) / (1 - (big_e / 2.02) ** 4)
        tilt = 0.070 * big_i + 0.085 * big_i**4 - 0.080 * big_e * big_i**2
        gamma = -depth * (2.7 + 1.1 * slope) / 2 / (p + np.sign(p) * tilt)
    return np.array([2 * gamma * aspect**2 / wave - 2 * e**2 / t_e - 2 * inc**2 / t_i, -1 / t_e, -1 / t_i])


def gas_limits(mass, star, a, surface_density, aspect, alpha, opacity=1.0, capture="tanigawa"):
    """Contraction and capture, in solar masses a year."""
    q, omega = mass / star, np.sqrt(G * star / a**3)
    flow = surface_density * a**2 * omega / (1 + 0.04 * q**2 / (alpha * aspect**5))
    taken = 0.29 * q ** (4 / 3) / aspect**2 if capture == "tanigawa" else 0.5 * (q / 3) ** (2 / 3)
    return 1e-5 * EARTH * (mass / (10 * EARTH)) ** 4 / opacity, taken * flow


def closes(ledger):
    total = ledger.accreted + ledger.passed + ledger.blocked
    return abs(total - ledger.supplied) <= 1e-14 * ledger.supplied and min(vars(ledger).values()) >= 0
