"""The torque and the efficiency of a growth track in NumPy, with the keywords of `rebound_pebbles.formula`."""

import numpy as np

from tests.formula.numpy_fits import rate_3d

GAMMA = 1.4


def _rising(p: float, n: int) -> float:
    """Paardekooper's G, for n = 8, and K, for n = 28."""
    z = p * np.sqrt(45 * np.pi / n)
    return 0.64 * z**1.5 if z < 1 else 1 - 0.36 * z ** (-8 / 3)


def torque(
    *,
    q: float,
    aspect: float,
    surface_density_slope: float,
    temperature_slope: float,
    alpha: float,
    thermal_alpha: float,
    gap: bool,
) -> float:
    """On a circular orbit in the midplane."""
    p, b, y = surface_density_slope, temperature_slope, 2 * GAMMA * thermal_alpha / (3 * aspect)
    root = np.sqrt((y * y + 1) ** 2 - 16 * (GAMMA - 1) * (y / GAMMA) ** 2)
    gamma = 2 * GAMMA / (GAMMA + (2 - GAMMA) * np.sqrt(2 / (root + 1 - y * y)))
    saturation = (1.1 * gamma**-0.25 * np.sqrt(q / aspect)) ** 3 / (2 * np.pi * aspect**2)
    nu, chi = 2 / 3 * np.sqrt(saturation / alpha), np.sqrt(saturation / thermal_alpha)
    f_nu, g_nu, k_nu = 1 / (1 + (nu / 1.3) ** 2), _rising(nu, 8), _rising(nu, 28)
    f_chi, g_chi, k_chi = 1 / (1 + (chi / 1.3) ** 2), _rising(chi, 8), _rising(chi, 28)
    horseshoe = 7.9 / gamma * f_nu * f_chi * np.sqrt(g_nu * g_chi)
    entropy = horseshoe + (2.2 - 1.4 / gamma) * np.sqrt((1 - k_nu) * (1 - k_chi))
    corotation = (1.5 - p) * (1.1 * f_nu * g_nu + 0.7 * (1 - k_nu)) + (b - (GAMMA - 1) * p) * entropy
    depth = gap * q * q / (alpha * aspect**5)
    return (-2.5 - 1.7 * b + 0.1 * p + corotation * np.exp(-depth / 20)) / (gamma * (1 + 0.04 * depth))


def efficiency_3d(*, q: float, eta: float, stokes: float, alpha: float, aspect: float, radius_ratio: float) -> float:
    return -np.expm1(-rate_3d(q, eta, stokes, alpha, aspect, 0.0, 0.0, radius_ratio))
