"""How well the fits match the measurements, as the tables of the manual."""

import re
from collections.abc import Iterable

import numpy as np

from rebound_pebbles import formula

from .design import TABLES, is_corner
from .tables import ROOT, inputs_of, is_flat, read, read_for_fitting

PAGE = ROOT / "docs" / "calibrated-fit.md"
#: A point counts if its efficiency is above the first, and its relative error is at most the second.
BRIGHT, PRECISE = 1e-3, 0.02
_USES = {
    "training": "fits the constants, and judges the form",
    "corners": "the same, on the faces and edges of the range",
    "survey": "finds the random cases that are bright enough to hold out",
    "held_out": "gives the accuracy, and nothing else",
    "direct": "checks the strong coupling approximation",
    "large_stokes": "checks the [fit for large Stokes numbers](large-stokes.md)",
}


def published(table: np.ndarray) -> np.ndarray:
    return formula.efficiency_3d(**inputs_of(table), turbulence="vertical")


def calibrated(table: np.ndarray) -> np.ndarray:
    return formula.efficiency_calibrated(**inputs_of(table))


def is_precise(table: np.ndarray, precision: float = PRECISE) -> np.ndarray:
    # The slack is for the rounding of the table's errors.
    return (table["value"] > BRIGHT) & (table["error"] <= 1.001 * precision * table["value"])


def kinds(table: np.ndarray) -> dict[str, np.ndarray]:
    flat = is_flat(table)
    return {
        "in the plane": flat,
        "– circular": flat & (table["e"] == 0),
        "– eccentric": flat & (table["e"] > 0),
        "in 3D": ~flat,
        "– turbulent": table["alpha"] > 0,
        "– inclined, without turbulence": ~flat & (table["alpha"] == 0),
    }


def ratios(table: np.ndarray) -> dict[str, np.ndarray]:
    """The numbers that set the regime, by the published fits."""
    circle = {name: table[name] for name in ("q", "eta", "stokes")}
    layer = formula.pebble_scale_height(stokes=table["stokes"], alpha=table["alpha"], aspect=table["aspect"])
    speed = np.hypot(formula.relative_velocity(**circle, e=table["e"]), 0.68 * table["inc"])
    return {
        "epicycle": 0.76 * table["e"] / formula.circular_velocity(**circle),
        "speed": speed / formula.transition_velocity(q=table["q"], stokes=table["stokes"]),
        "height": np.hypot(layer, table["inc"]) / formula.settling_radius(**circle, e=table["e"]),
    }


def errors(table: np.ndarray, predicted: np.ndarray) -> np.ndarray:
    """The median relative error, that which nine in ten stay under, and the largest."""
    return np.quantile(np.abs(predicted / table["value"] - 1), [0.5, 0.9, 1])


def _markdown(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in (header, *rows)]
    return "\n".join([lines[0], "|---" * (lines[0].count("|") - 1) + "|", *lines[1:]])


def _percents(values: Iterable[float]) -> list[str]:
    return [f"{value:.1%}" if value < 0.1 else f"{value:.0%}" for value in values]


def accuracy(table: np.ndarray, predicted: np.ndarray, **groups: np.ndarray) -> str:
    rows = []
    for kind, chosen in (kinds(table) | groups).items():
        part = table[chosen := chosen & is_precise(table)]
        rows.append([kind, len(part), *_percents([*errors(part, predicted[chosen]), *errors(part, published(part))])])
    header = ["cases", "number", "calibrated: median", "9 in 10", "worst", "published: median", "9 in 10", "worst"]
    return _markdown(header, rows)


def _held_out(table: np.ndarray) -> str:
    corner, flat = is_corner(table["seed"]), is_flat(table)
    hard = {"corners, in the plane": corner & flat, "corners, in 3D": corner & ~flat}
    return accuracy(table, calibrated(table), **hard, **{"efficiency under 0.01": table["value"] < 0.01})


def _regimes() -> str:
    """The published fit, which has seen none of the training cases."""
    table = read_for_fitting()
    table = table[is_precise(table, 0.03)]
    flat, (epicycle, speed, height) = is_flat(table), ratios(table).values()
    small, slow = table["stokes"] <= 0.3, speed < 1
    settling = small & slow & (table["value"] < 0.2)
    regimes = {
        "plane, 0.76 e under 0.3 v_cir": flat & settling & (epicycle < 0.3),
        "plane, 0.76 e from 0.3 to 3 v_cir": flat & settling & (epicycle >= 0.3) & (epicycle < 3),
        "plane, 0.76 e over 3 v_cir": flat & settling & (epicycle >= 3),
        "3D, thinner than 3 settling radii": ~flat & settling & (height < 3),
        "3D, thicker": ~flat & settling & (height >= 3),
        "efficiency over 0.2": small & slow & ~settling,
        "fast encounters, Δv over v*": small & ~slow,
        "St over 0.3": ~small,
    }
    rows = []
    for name, chosen in regimes.items():
        part = table[chosen]
        low, middle, high = np.quantile(published(part) / part["value"] - 1, [0.05, 0.5, 0.95])
        rows.append([name, len(part), f"{middle:+.0%}", f"{low:+.0%} to {high:+.0%}"])
    return _markdown(["regime", "cases", "published over measured: median", "9 in 10 lie from"], rows)


def _rough(table: np.ndarray) -> str:
    """The bright cases that `accuracy` leaves out."""
    rows = []
    for kind in "in the plane", "in 3D":
        part = table[kinds(table)[kind] & (table["value"] > BRIGHT) & ~is_precise(table)]
        noise = np.median(part["error"] / part["value"])
        misses = (error for fit in (calibrated, published) for error in errors(part, fit(part))[:2])
        rows.append([kind, len(part), *_percents([noise, *misses])])
    header = ["cases", "number", "median error bar", "calibrated: median", "9 in 10", "published: median", "9 in 10"]
    return _markdown(header, rows)


def direct_beside_hybrid() -> tuple[np.ndarray, np.ndarray]:
    direct, training = read("direct"), read("training")
    return direct, training[np.searchsorted(training["seed"], direct["seed"])]


def _direct() -> str:
    direct, hybrid = direct_beside_hybrid()
    change = hybrid["value"] / direct["value"] - 1
    noise = np.hypot(hybrid["error"], direct["error"]) / direct["value"]
    rows = []
    for kind in "– circular", "– eccentric", "in 3D":
        part = change[chosen := kinds(direct)[kind]]
        mean = f"{part.mean():+.1%} ± {part.std(ddof=1) / np.sqrt(len(part)):.1%}"
        worst = np.argmax(np.abs(part) / noise[chosen])
        rows.append([kind.removeprefix("– "), len(part), mean, f"{part[worst]:+.1%} ± {noise[chosen][worst]:.1%}"])
    return _markdown(["cases", "number", '"hybrid" over "direct": mean', "the most significant difference"], rows)


def _sizes() -> str:
    rows = [[f"`{name}.csv`", f"{len(read(name)):,}", f"{read(name)['n'].sum():,.0f}", _USES[name]] for name in TABLES]
    return _markdown(["table", "cases", "pebbles", "use"], rows)


def tables_of_the_manual() -> dict[str, str]:
    held_out = read("held_out")
    return {
        "accuracy": _held_out(held_out),
        "regimes": _regimes(),
        "rough": _rough(held_out),
        "direct": _direct(),
        "sizes": _sizes(),
    }


def updated_page() -> str:
    """The page's text, with the table after each mark such as ``<!-- accuracy -->`` made anew."""
    tables = tables_of_the_manual()
    return re.sub(r"(<!-- (\w+) -->\n)(\|.*\n)*", lambda mark: f"{mark[1]}{tables[mark[2]]}\n", PAGE.read_text())
