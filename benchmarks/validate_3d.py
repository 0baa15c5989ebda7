"""Measures efficiencies with turbulence and inclination, beside the fit of Ormel & Liu (2018).

python benchmarks/validate_3d.py [--output FOLDER] [--precision X]
"""

import argparse
import dataclasses
import time
from pathlib import Path
from typing import Any

import rebound_pebbles as rp
from rebound_pebbles._paper import output
from rebound_pebbles._paper.common import planet
from rebound_pebbles.plot import _style

ASPECT = 0.03
#: Earth masses, Stokes number, alpha, inclination, eccentricity.
CASES: dict[str, list[tuple[float, ...]]] = {
    "turbulent": [
        (0.1, 0.01, 1e-5, 0, 0),
        (0.1, 0.01, 1e-4, 0, 0),
        (0.1, 0.01, 1e-3, 0, 0),
        (0.01, 0.01, 1e-5, 0, 0),
        (1, 0.01, 1e-3, 0, 0),
        (1, 0.1, 1e-2, 0, 0),
    ],
    "inclined": [
        (0.1, 0.01, 0, 3e-3, 0),
        (0.1, 0.01, 0, 1e-2, 0),
        (0.01, 0.01, 0, 3e-3, 0),
        (1, 0.1, 0, 3e-2, 0),
    ],
    "both": [
        (0.1, 0.01, 1e-4, 1e-2, 0),
        (1, 0.01, 1e-4, 3e-2, 0),
        (1, 0.1, 1e-3, 1e-2, 0.02),
    ],
    "nearly flat": [
        (0.1, 0.01, 1e-6, 1e-3, 0),
        (0.1, 0.01, 1e-7, 3e-4, 0),
        (0.1, 0.01, 1e-9, 1e-5, 0),
        (0.1, 0.01, 0, 0, 0),
    ],
}
_INPUTS = ("mass_earth", "stokes", "alpha", "inc", "e")
#: The nearly flat cases differ by little, and are cheap to measure well.
_FINER = 10


def measure(group: str, case: tuple[float, ...], precision: float) -> dict[str, Any]:
    mass, stokes, alpha, inc, e = case
    experiment = planet(mass=mass, stokes=stokes, alpha=alpha, inc=inc, e=e, aspect=ASPECT)
    goal = precision / _FINER if group == "nearly flat" else precision
    result = rp.measure_efficiency(**dataclasses.asdict(experiment), precision=goal, seed=0)
    inputs = dict(zip(_INPUTS, case, strict=True))
    return {"group": group, **inputs, **dataclasses.asdict(result), "fit": experiment.fit()}


def draw(path: Path, rows: list[dict[str, Any]]) -> None:
    figure = output.new_figure(6, 3.8)
    ax = figure.subplots()
    ax.axhspan(0.7, 1.3, color=_style.GREY, alpha=0.2, linewidth=0, label="within 30%")
    ax.axhline(1, color=_style.BLACK, linewidth=0.8)
    for n, group in enumerate(CASES):
        points = [
            (row["fit"], row["value"] / row["fit"], row["error"] / row["fit"]) for row in rows if row["group"] == group
        ]
        fit, ratio, error = zip(*points, strict=True)
        ax.errorbar(fit, ratio, error, fmt=_style.nth_marker(n), color=_style.nth_color(n), label=group)
    ax.set(xscale="log", xlabel="the fit's efficiency", ylabel="measured / fit", ylim=(0.4, None))
    ax.legend(loc="lower center", ncols=3)
    output.write_figure(path, figure)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", default="paper", metavar="FOLDER", help="for 3d.csv and 3d.png (paper)")
    parser.add_argument("--precision", type=float, default=0.05, metavar="X", help="the relative error (0.05)")
    options = parser.parse_args()
    folder, start, rows = output.make_folder(options.output), time.process_time(), []
    for group, cases in CASES.items():
        for case in cases:
            rows.append(row := measure(group, case, options.precision))
            inputs = " ".join(f"{name}={row[name]:<7g}" for name in _INPUTS)
            measured = f"{row['value']:.4f} ± {row['error']:.4f}"
            print(f"{inputs} {measured}  fit {row['fit']:.4f}  {row['value'] / row['fit'] - 1:+.0%}", flush=True)
    output.write_table(folder / "3d.csv", rows)
    draw(folder / "3d.png", rows)
    print(f"3d.csv and 3d.png are in {folder}. That took {time.process_time() - start:.0f} s of processor time.")


if __name__ == "__main__":
    main()
