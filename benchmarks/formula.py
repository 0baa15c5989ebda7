"""The formula on arrays against NumPy, and the cost of one call from Python and from Numba."""

import functools
from collections.abc import Callable

import numba
import numpy as np

from rebound_pebbles import formula
from tests.formula import numpy_fits

from .timing import least_times

N = 1_000_000
PYTHON_CALLS = 20_000


def numba_loop(name: str) -> Callable[..., float]:
    """A compiled loop that sums the efficiencies of many masses."""
    function = formula.compiled(name)

    @numba.njit
    def total(masses: np.ndarray, others: tuple[float, ...]) -> float:
        result = 0.0
        for q in masses:
            result += function(q, *others)
        return result

    return total


def measure(
    name: str, rate: Callable[..., np.ndarray], inputs: dict[str, np.ndarray], switches: tuple[int, ...]
) -> dict[str, str]:
    function = getattr(formula, name)
    one = {key: float(values[0]) for key, values in inputs.items()}

    def with_numpy() -> np.ndarray:
        return -np.expm1(-rate(**inputs))

    def one_by_one() -> None:
        for _ in range(PYTHON_CALLS):
            function(**one)

    from_numba = functools.partial(numba_loop(name), inputs["q"], (*list(one.values())[1:], *switches))
    np.testing.assert_allclose(function(**inputs), with_numpy(), rtol=1e-11)
    np.testing.assert_allclose(from_numba(), function(**one | {"q": inputs["q"]}).sum(), rtol=1e-9)

    plain, ours, python, compiled = least_times(with_numpy, lambda: function(**inputs), one_by_one, from_numba)
    return {
        "NumPy, ns an input": f"{plain / N * 1e9:.1f}",
        "arrays, ns an input": f"{ours / N * 1e9:.1f}",
        "times faster than NumPy (target: 3)": f"{plain / ours:.1f}",
        "one call from Python, µs (target: 10)": f"{python / PYTHON_CALLS * 1e6:.1f}",
        "one call from Numba, ns (target: 100)": f"{compiled / N * 1e9:.0f}",
    }


def calibrated_over_published(name: str, inputs: dict[str, np.ndarray], switches: tuple[int, ...]) -> dict[str, str]:
    one = {key: float(values[0]) for key, values in inputs.items()}
    ours = {"e": 0.0, "radius_ratio": 0.0, "inc": 0.0, "alpha": 0.0, "aspect": 0.05} | one
    ours_in_order = tuple(ours[key] for key in ("eta", "stokes", "e", "radius_ratio", "inc", "alpha", "aspect"))
    functions = formula.efficiency_calibrated, getattr(formula, name)
    pairs = {
        "arrays": [functools.partial(function, **inputs) for function in functions],
        "Python": [lambda function=function: [function(**one) for _ in range(PYTHON_CALLS)] for function in functions],
        "Numba": [
            functools.partial(numba_loop("efficiency_calibrated"), inputs["q"], ours_in_order),
            functools.partial(numba_loop(name), inputs["q"], (*list(one.values())[1:], *switches)),
        ],
    }
    ratios = {way: np.divide(*least_times(*jobs)) for way, jobs in pairs.items()}
    return {f"calibrated / published, {way} (target: 3)": f"{ratio:.2f}" for way, ratio in ratios.items()}


def main() -> None:
    inputs = numpy_fits.random_inputs(N, seed=0)
    flat = measure("efficiency_2d", numpy_fits.rate_2d, numpy_fits.planar(inputs), switches=(1,))
    thick = measure("efficiency_3d", numpy_fits.rate_3d, inputs, switches=(0, 1))
    inputs = numpy_fits.calibrated_inputs(N, seed=0)
    flat |= calibrated_over_published("efficiency_2d", numpy_fits.planar(inputs), switches=(1,))
    thick |= calibrated_over_published("efficiency_3d", inputs, switches=(0, 1))
    print(f"{f'The formula on {N:,} inputs, one thread':<44}{'2D':>8}{'3D':>8}")
    for label in flat:
        print(f"{label:<44}{flat[label]:>8}{thick[label]:>8}")
