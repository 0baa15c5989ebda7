"""The manual's pictures of the fits beside the measurements."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from rebound_pebbles import formula

from . import report
from .tables import is_flat, read, read_for_fitting

_FITS = {"published": (report.published, "tab:orange"), "calibrated": (report.calibrated, "tab:blue")}
#: In percent. Larger residuals are drawn at the limit.
_LIMIT, _MAP_LIMIT = 40, 25


def _percent(table: np.ndarray, predicted: np.ndarray) -> np.ndarray:
    return 100 * (predicted / table["value"] - 1)


def residuals() -> Figure:
    table = read("held_out")
    table = table[report.is_precise(table)]
    labels = {"q": "q", "stokes": "Stokes number", "e": "eccentricity", "value": "measured efficiency"}
    figure = Figure(figsize=(10, 5.4), layout="constrained")
    grid = figure.subplots(2, len(labels), sharex="col", sharey=True)
    for row, kind in zip(grid, ("in the plane", "in 3D"), strict=True):
        part = table[report.kinds(table)[kind]]
        for axes, name in zip(row, labels, strict=True):
            axes.axhspan(-5, 5, color="0.9")
            for fit, (function, colour) in _FITS.items():
                misses = np.clip(_percent(part, function(part)), -_LIMIT, _LIMIT)
                axes.plot(part[name], misses, ".", color=colour, markersize=4, label=fit)
            if name == "e":
                axes.set_xscale("symlog", linthresh=1e-3, linscale=0.5)
            else:
                axes.set_xscale("log")
        row[0].set_ylabel(f"{kind}: fit over measured, %")
    for axes, label in zip(grid[1], labels.values(), strict=True):
        axes.set_xlabel(label)
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=2, markerscale=3)
    return figure


def maps() -> Figure:
    table = read_for_fitting()
    table = table[report.is_precise(table, 0.04)]
    flat, ratios = is_flat(table), report.ratios(table)
    panels = {
        "circular": (flat & (table["e"] == 0), table["q"] / table["eta"] ** 3, table["stokes"], "q / η³", "St"),
        "eccentric": (flat & (table["e"] > 0), ratios["epicycle"], ratios["speed"], "0.76 e / v_cir", "Δv / v*"),
        "3D": (~flat, ratios["height"], table["stokes"], "height over settling radius", "St"),
    }
    figure = Figure(figsize=(10, 6), layout="constrained")
    grid = figure.subplots(2, len(panels), sharex="col", sharey="col")
    for row, (fit, (function, _)) in zip(grid, _FITS.items(), strict=True):
        misses = _percent(table, function(table))
        for axes, (kind, (chosen, x, y, x_label, y_label)) in zip(row, panels.items(), strict=True):
            dots = axes.scatter(x[chosen], y[chosen], 12, misses[chosen], cmap="RdBu_r", linewidths=0)
            dots.set_clim(-_MAP_LIMIT, _MAP_LIMIT)
            axes.set(xscale="log", yscale="log", xlabel=x_label, ylabel=y_label, facecolor="0.8")
            axes.set_title(f"{fit}, {kind}")
    figure.colorbar(dots, ax=grid, label="fit over measured, %", extend="both", aspect=40)
    return figure


def large_stokes() -> Figure:
    table = read("large_stokes")
    planets = np.unique(table[["q", "eta", "radius_ratio"]])
    figure = Figure(figsize=(8, 5.6), layout="constrained")
    grid = figure.subplots(2, len(planets) // 2, sharex=True, sharey=True)
    stokes = np.geomspace(1, 600, 1000)
    for axes, (q, eta, radius_ratio) in zip(grid.flat, planets.tolist(), strict=True):
        part = table[(table["q"] == q) & (table["eta"] == eta)]
        curve = formula.efficiency_large_stokes(q=q, eta=eta, stokes=stokes, radius_ratio=radius_ratio)
        axes.plot(stokes, curve, color="tab:orange", label="Huang & Ormel's fit")
        axes.errorbar(part["stokes"], part["value"], part["error"], fmt="o", markersize=4, label="caught")
        held = part[part["undecided"] > 0]
        axes.plot(held["stokes"], held["undecided"] / held["n"], "x", color="0.3", label="undecided")
        axes.set(xscale="log", title=f"q = {q:g}, η = {eta:g}")
        axes.set_yscale("symlog", linthresh=0.01, linscale=0.5)
    figure.supxlabel("Stokes number")
    figure.supylabel("share of the pebbles")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def draw(folder: Path) -> None:
    for name, picture in {"fit_residuals": residuals, "fit_maps": maps, "large_stokes": large_stokes}.items():
        picture().savefig(folder / f"{name}.png", dpi=90)
