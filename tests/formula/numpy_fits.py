"""Both fits before saturation in plain NumPy, as the papers print them.

The tests check the C against these, and the benchmark times it against them, so each
subexpression is worked out once and no general power is taken.
"""

import numpy as np


def circular_velocity(q, eta, stokes):
    q_stokes = q * stokes
    return eta / (1 + 5.7 * q_stokes / (eta * eta * eta)) + 0.52 * np.cbrt(q_stokes)


def relative_velocity(q, eta, stokes, e):
    return np.maximum(circular_velocity(q, eta, stokes), 0.76 * e)


def rate_2d(q, eta, stokes, e, radius_ratio):
    """Liu & Ormel (2018)."""
    speed = relative_velocity(q, eta, stokes, e)
    q_over_stokes = q / stokes
    f = np.exp(-0.5 * (speed / np.cbrt(q_over_stokes)) ** 2)
    settling = 0.32 * np.sqrt(q_over_stokes * speed) * f
    ballistic = radius_ratio * np.sqrt(2 * q / radius_ratio + speed**2) * (1 - f) / (2 * np.pi * stokes)
    return (settling + ballistic) / eta


def _mix(a, b):
    with np.errstate(divide="ignore", over="ignore"):
        return 1 / np.sqrt(1 / a**2 + 1 / b**2)


def rate_3d(q, eta, stokes, alpha, aspect, e, inc, radius_ratio, turbulence="isotropic"):
    """Ormel & Liu (2018), with the authors' erratum."""
    stirring = alpha * aspect**2 / (1 + stokes / (1 + stokes))
    layer2 = stirring / (alpha + stokes)
    height = np.sqrt(layer2 + np.pi / 2 * inc**2 * (1 - np.exp(-0.5 * inc / np.sqrt(layer2))))

    speed = relative_velocity(q, eta, stokes, e)
    q_over_stokes = q / stokes
    along2, up2, sigma2 = speed**2, (0.68 * inc) ** 2, stirring / (1 + stokes)
    calm2 = np.cbrt(q_over_stokes) ** 2
    stirred2 = calm2 + 0.33 * sigma2
    if turbulence == "isotropic":
        narrowing = calm2 / stirred2
        f = narrowing * np.sqrt(narrowing) * np.exp(-0.5 * (along2 + up2) / stirred2)
        total2 = along2 + up2 + 3 * sigma2
    else:
        f = np.sqrt(calm2 / stirred2) * np.exp(-0.5 * (along2 / calm2 + up2 / stirred2))
        total2 = along2 + up2 + sigma2

    f2, focused2, size = f**2, 2 * q / radius_ratio + total2, radius_ratio / stokes
    settling = _mix(0.32 * np.sqrt(q_over_stokes * speed) * f, 0.39 * q * f2 / height)
    ballistic = _mix(
        size * np.sqrt(focused2) * (1 - f) / (2 * np.pi),
        size * radius_ratio * focused2 * (1 - f2) / (4 * np.sqrt(2 * np.pi) * np.sqrt(total2) * height),
    )
    return (settling + ballistic) / eta


def random_inputs(n, seed):
    """The inputs of `rate_3d`, log-uniform over every regime of the fits."""
    ranges = {
        "q": (1e-9, 1e-4),
        "eta": (3e-4, 1e-2),
        "stokes": (1e-3, 0.99),
        "alpha": (1e-6, 1e-2),
        "aspect": (0.02, 0.1),
        "e": (1e-5, 0.3),
        "inc": (1e-5, 0.1),
        "radius_ratio": (1e-7, 1e-4),
    }
    random = np.random.default_rng(seed)
    return {name: np.exp(random.uniform(*np.log(limits), n)) for name, limits in ranges.items()}


def calibrated_inputs(n, seed):
    """The same, moved into the range of the calibrated fit."""
    x = random_inputs(n, seed)
    largest_radius = 0.08 * np.cbrt(x["q"] / 3)
    return x | {
        "eta": np.maximum(x["eta"], 5e-4),
        "inc": x["inc"] / 2,
        "radius_ratio": np.minimum(x["radius_ratio"], largest_radius),
    }


def planar(inputs):
    """Those of `inputs` that `rate_2d` takes."""
    return {name: inputs[name] for name in ("q", "eta", "stokes", "e", "radius_ratio")}
