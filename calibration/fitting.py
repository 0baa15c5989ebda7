"""Fits the constants of csrc/physics/calibrated_form.h to the training table, and writes them as C."""

import ctypes
import functools
import os
import re
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from .tables import INPUTS, ROOT, is_flat

FORM = ROOT / "csrc" / "physics" / "calibrated_form.h"
CONSTANTS = FORM.with_name("calibrated_constants.h")

#: Where the constants start: at the published value, if there is one.
PLANAR = {
    "transition": 5.7, "shear": 0.52, "shear_stokes": 1, "epicycle": 0.76, "against_headwind": 0.5,
    "fast_headwind": 0.5, "fast_shear": 0.5, "fast_epicycle": 0.29,
    "settling": 0.32, "settling_stokes": 0.5, "ballistic": 0.16, "ballistic_epicycle": 0.76, "single_passage": 0.3,
}  # fmt: skip
LAYER = {
    "tilt_height": 1.57, "tilt_onset": 1, "fast_tilt": 0.23, "fast_gusts": 0.33, "ballistic_tilt": 0.68,
    "settling_3d": 0.39, "settling_3d_stokes": 1, "ballistic_3d": 0.1, "swing": 2,
}  # fmt: skip
NAMES = [*PLANAR, *LAYER]
#: The relative misfit that is allowed besides a point's own error, and more for efficiencies below _FAINT.
_MISFIT, _FAINT_MISFIT, _FAINT = 0.015, 0.05, 3e-4
#: The expected sizes of a step's slopes and height, and of the change in a constant's logarithm when steps are added.
_SLOPE, _HEIGHT, _CHANGE = 1.2, 0.18, 0.1
_ROUNDS = 150
_WIDTH = 4


@functools.cache
def _library() -> ctypes.CDLL:
    fields = re.findall(r"^    double ([\w,\s]+);", FORM.read_text(), re.MULTILINE)
    if re.findall(r"\w+", " ".join(fields)) != NAMES:
        raise RuntimeError(f"PLANAR and LAYER must list the constants of {FORM.name}, in order")
    with tempfile.TemporaryDirectory() as folder:
        flags = ["-O3", "-march=native", "-fno-math-errno", "-shared", "-fPIC", f"-I{ROOT / 'csrc'}"]
        source = Path(__file__).with_name("form.c")
        subprocess.run([os.environ.get("CC", "cc"), *flags, source, "-o", f"{folder}/form.so", "-lm"], check=True)
        return ctypes.CDLL(f"{folder}/form.so")


def _shapes() -> list[tuple[int, int]]:
    """Those of the planar and the layer's table of steps."""
    sizes = (ctypes.c_int * 4).in_dll(_library(), "sizes")
    return [(sizes[0] + 2, sizes[1]), (sizes[2] + 2, sizes[3])]


class Points:
    """Measurements, and the form's misfit to them. `values` are the logarithms of the constants, then the tables."""

    def __init__(self, table: np.ndarray) -> None:
        self.table, self._flat = table, bool(is_flat(table).all())
        columns = np.array([np.resize(table[name], -(-len(table) // _WIDTH) * _WIDTH) for name in INPUTS])
        self._inputs = columns.reshape(len(INPUTS), -1, _WIDTH).transpose(1, 0, 2).copy()
        # The square root of a count has the same variance at any mean, even with few hits. Stratified counts have less.
        hits, variance = table["hits"], (table["error"] * table["n"]) ** 2
        known = (hits > 50) | (is_flat(table) & (table["e"] == 0))
        dispersion = np.where(known, np.clip(variance, 0.3, hits + 1) / (hits + 1), 1)
        misfit = _MISFIT + _FAINT_MISFIT * _FAINT / (_FAINT + (hits + 1) / table["n"])
        self._weight = 2 / np.sqrt(dispersion + misfit**2 * (hits + 1))
        self._root, self._offset, self._n = np.sqrt(hits + 3 / 8), 3 / 8 - dispersion / 4, table["n"].astype(float)

    def predict(self, values: np.ndarray) -> np.ndarray:
        constants = np.append(np.exp(values[: len(NAMES)]), values[len(NAMES) :])
        results = np.empty(len(self._inputs) * _WIDTH)
        count, flat = ctypes.c_size_t(len(self._inputs)), ctypes.c_bool(self._flat)
        _library().evaluate(constants.ctypes, count, self._inputs.ctypes, results.ctypes, flat)
        return results[: len(self.table)]

    def residuals(self, values: np.ndarray) -> np.ndarray:
        return self._weight * (self._root - np.sqrt(self._n * self.predict(values) + self._offset))


def _loss(residuals: np.ndarray) -> float:
    """The sum of squares, but only linear in residuals beyond 2, such as those of narrow resonances."""
    return float(np.sum(8 * (np.sqrt(1 + residuals**2 / 4) - 1)))


def _minimize(points: Points, values: np.ndarray, free: np.ndarray, centre: np.ndarray, spread: np.ndarray) -> None:
    """Levenberg-Marquardt on `values[free]`, with Gaussian priors. SciPy's takes ten times as long here."""

    def moved(index: np.ndarray, change: np.ndarray | float) -> np.ndarray:
        trial = values.copy()
        trial[index] += change
        return trial

    def total(trial: np.ndarray) -> float:
        return _loss(points.residuals(trial)) + float(np.sum(((trial[free] - centre) / spread) ** 2))

    damping, best = 100.0, total(values)
    for _ in range(_ROUNDS):
        residuals = points.residuals(values)
        robust = (1 + residuals**2 / 4) ** -0.25
        slopes = np.array([points.residuals(moved(i, 1e-6)) - residuals for i in free]) * (1e6 * robust)
        curvature = slopes @ slopes.T + np.diag(spread**-2.0)
        gradient = slopes @ (robust * residuals) + (values[free] - centre) / spread**2
        while damping < 1e9:
            trial = moved(free, -cho_solve(cho_factor(curvature + damping * np.eye(len(free))), gradient))
            if (loss := total(trial)) < best:
                break
            damping *= 3
        if not loss < best - 1e-3:
            return
        values[:], best, damping = trial, loss, damping / 3


def fit(table: np.ndarray, seed: int = 0) -> np.ndarray:
    """First the plane and then the layer, each first without its steps."""
    random, shapes = np.random.default_rng(seed), _shapes()
    values = np.append(np.log([*PLANAR.values(), *LAYER.values()]), np.zeros(sum(map(np.prod, shapes))))
    first = len(NAMES)
    for names, chosen, (rows, steps) in zip((PLANAR, LAYER), (is_flat(table), ~is_flat(table)), shapes, strict=True):
        points, constants = Points(table[chosen]), np.array([NAMES.index(name) for name in names])
        _minimize(points, values, constants, values[constants], np.ones(len(constants)))

        slopes = random.normal(0, 0.7, (rows - 2, steps))
        start = np.vstack([slopes, -0.4 * slopes.sum(axis=0), np.zeros(steps)]).ravel()
        free = np.append(constants, first + np.arange(start.size))
        values[first : first + start.size] = start
        spread = np.repeat([_CHANGE, _SLOPE, _HEIGHT], [len(constants), start.size - steps, steps])
        _minimize(points, values, free, np.append(values[constants], 0 * start), spread)
        first += start.size
    return values


def as_c(values: np.ndarray) -> str:
    lines = [f"    .{name} = {value:.5g}," for name, value in zip(NAMES, np.exp(values[: len(NAMES)]), strict=True)]
    tables = np.split(values[len(NAMES) :], [np.prod(_shapes()[0])])
    for name, table in zip(("planar", "layer"), tables, strict=True):
        rows = ["        " + " ".join(f"{value:8.5f}," for value in row) for row in table.reshape(-1, 8)]
        lines += [f"    .{name} = {{", *rows, "    },"]
    return "\n".join([
        "/* Written by `python -m calibration fit`. */",
        "#ifndef RP_CALIBRATED_CONSTANTS_H", "#define RP_CALIBRATED_CONSTANTS_H", "",
        '#include "calibrated_form.h"', "",
        "// clang-format off", "static const struct calibration CALIBRATION = {", *lines, "};",
        "// clang-format on", "", "#endif", "",
    ])  # fmt: skip


def from_c(text: str) -> np.ndarray:
    """The inverse of `as_c`."""
    numbers = np.array(re.findall(r"(?<= )-?\d[\d.e+-]*(?=,)", text), float)
    return np.append(np.log(numbers[: len(NAMES)]), numbers[len(NAMES) :])


def cross_validate(table: np.ndarray, folds: int = 5) -> np.ndarray:
    """Each row's efficiency by a fit that left it out."""
    fold_of, predicted = np.random.default_rng(0).integers(folds, size=len(table)), np.empty(len(table))
    for fold in range(folds):
        predicted[fold_of == fold] = Points(table[fold_of == fold]).predict(fit(table[fold_of != fold]))
    return predicted
