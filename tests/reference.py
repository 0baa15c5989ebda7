"""The physics in plain NumPy and SciPy, sharing nothing with the package. G = M = 1."""

import numpy as np
from scipy.integrate import solve_ivp


def steady_drift(radius, azimuth, eta, stokes):
    """The state of a pebble in the drift of Nakagawa et al. (1986)."""
    kepler, coupling = radius**-0.5, 1 / (1 + stokes**2)
    radial, azimuthal = -2 * eta * stokes * coupling * kepler, (1 - eta * coupling) * kepler
    c, s = np.cos(azimuth), np.sin(azimuth)
    return np.array([radius * c, radius * s, 0 * c, radial * c - azimuthal * s, radial * s + azimuthal * c, 0 * c]).T


def trajectory(pebble, planet, q, eta, stokes, duration, radius=0.0):
    """A pebble and one planet about the star, with dense output. Stops if the pebble hits the planet."""

    def rates(_, y):
        x, v, xp, vp = y.reshape(4, 3)
        r, rp, gap = np.linalg.norm(x), np.linalg.norm(xp), xp - x
        omega = r**-1.5
        gas = (1 - eta) * omega * np.array([-x[1], x[0], 0])
        pull = -x / r**3 + q * (gap / np.linalg.norm(gap) ** 3 - xp / rp**3)
        return np.concatenate([v, pull + (gas - v) * omega / stokes, vp, -(1 + q) * xp / rp**3])

    def surface(_, y):
        return np.linalg.norm(y[:3] - y[6:9]) - radius

    surface.terminal = True
    start = np.concatenate([pebble, planet])
    return solve_ivp(rates, (0, duration), start, "DOP853", rtol=1e-12, atol=1e-14, events=surface, dense_output=True)


def type_one_times(q, surface_density, slope, aspect, a, e, inc):
    """The decay times of angular momentum, e and i of Cresswell & Nelson (2008)."""
    wave = aspect**4 * a**1.5 / (q * surface_density * a**2)
    big_e, big_i = e / aspect, inc / aspect
    t_e = wave / 0.780 * (1 - 0.14 * big_e**2 + 0.06 * big_e**3 + 0.18 * big_e * big_i**2)
    t_i = wave / 0.544 * (1 - 0.30 * big_i**2 + 0.24 * big_i**3 + 0.14 * big_e**2 * big_i)
    p = (1 + (big_e / 2.25) ** 1.2 + (big_e / 2.84) ** 6) / (1 - (big_e / 2.02) ** 4)
    tilt = 0.070 * big_i + 0.085 * big_i**4 - 0.080 * big_e * big_i**2
    return 2 * wave / ((2.7 + 1.1 * slope) * aspect**2) * (p + np.sign(p) * tilt), t_e, t_i


#: Of 6,000 pebbles from the paper's ring, those that ten Earth masses caught at η = 0.001 and St = 0.1: with α = 0.01
#: and h = 0.03, and at an inclination of 0.03. From a stand-alone Runge-Kutta integration of the full equation.
HITS_IN_3D = {"turbulent": 2117, "inclined": 1490}


def agrees_in_3d(case, value, error):
    """Within three sigma, which is 6% to 8%."""
    expected = HITS_IN_3D[case] / 6000
    return abs(value - expected) < 3 * np.sqrt(error**2 + expected * (1 - expected) / 6000)
