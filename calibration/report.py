"""How well the fits match the measurements, as the tables of the manual."""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from rebound_pebbles import formula

from .tables import ROOT, inputs_of, is_flat, read

PAGES = [ROOT / "docs" / name for name in ("calibrated-fit.md", "large-stokes.md")]
#: A point counts if its efficiency is above the first, and its relative error is at most the second.
BRIGHT, PRECISE = 1e-3, 0.02


def published(table: np.ndarray) -> np.ndarray:
    return formula.efficiency_3d(**inputs_of(table), turbulence="vertical")


def calibrated(table: np.ndarray) -> np.ndarray:
    return formula.efficiency_calibrated(**inputs_of(table))


def large_stokes(table: np.ndarray) -> np.ndarray:
    return formula.efficiency_large_stokes(**{name: table[name] for name in ("q", "eta", "stokes", "radius_ratio")})


def is_precise(table: np.ndarray) -> np.ndarray:
    # The slack is for the rounding of the table's errors.
    return (table["value"] > BRIGHT) & (table["error"] <= 1.001 * PRECISE * table["value"])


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


def errors(table: np.ndarray, predicted: np.ndarray) -> np.ndarray:
    """The median relative error, that which nine in ten stay under, and the largest."""
    return np.quantile(np.abs(predicted / table["value"] - 1), [0.5, 0.9, 1])


def _markdown(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in (header, *rows)]
    return "\n".join([lines[0], "|---" * (lines[0].count("|") - 1) + "|", *lines[1:]])


def _percents(values: Iterable[float]) -> list[str]:
    return [f"{value:.1%}" if value < 0.1 else f"{value:.0%}" for value in values]


def accuracy(table: np.ndarray, predicted: np.ndarray) -> str:
    rows = []
    for kind, chosen in kinds(table).items():
        part = table[chosen := chosen & is_precise(table)]
        rows.append([kind, len(part), *_percents([*errors(part, predicted[chosen]), *errors(part, published(part))])])
    header = ["cases", "number", "calibrated: median", "9 in 10", "worst", "published: median", "9 in 10", "worst"]
    return _markdown(header, rows)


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
    rows = [[f"`{name}.csv`", f"{len(table):,}", f"{table['n'].sum() / 1e6:.1f}", words] for name, words, table in (
        (name, words, read(name)) for name, words in [
            ("training", "fits the constants, and judges the form"),
            ("survey", "finds the random cases that are bright enough to hold out"),
            ("held_out", "gives the accuracy, and nothing else"),
            ("direct", "checks the strong coupling approximation"),
            ("large_stokes", "checks the [fit for large Stokes numbers](large-stokes.md)"),
        ]
    )]  # fmt: skip
    return _markdown(["table", "cases", "million pebbles", "use"], rows)


def tables_of_the_manual() -> dict[str, str]:
    held_out = read("held_out")
    return {
        "accuracy": accuracy(held_out, calibrated(held_out)),
        "rough": _rough(held_out),
        "direct": _direct(),
        "sizes": _sizes(),
    }


def updated(page: Path) -> str:
    """The page's text, with the table after each mark such as ``<!-- accuracy -->`` made anew."""
    tables = tables_of_the_manual()
    return re.sub(r"(<!-- (\w+) -->\n)(\|.*\n)*", lambda mark: f"{mark[1]}{tables[mark[2]]}\n", page.read_text())
