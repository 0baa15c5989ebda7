"""Measure a planet's efficiency from pebble trajectories, beside the fit."""

import argparse
import dataclasses
import json
from typing import Any

import numpy as np

from .._base._results import Efficiency
from .._measuring._experiment import FIT_INPUTS, Experiment
from .._measuring._measure import measure_efficiency
from .._sweep._cases import SETTINGS
from . import _options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    _options.add_planet_and_disk(parser, eccentricities=True)
    _options.add_measurement(parser)
    parser.add_argument("--plot", metavar="FILE", help="save the measurements beside the fit's curve over eccentricity")


def run(options: argparse.Namespace) -> None:
    settings = {name: getattr(options, name) for name in SETTINGS if getattr(options, name) is not None}
    experiments = [Experiment(**_options.dimensionless(options, e=e), **settings) for e in options.e]
    if options.plot is not None:
        _options.check_picture_path("--plot", options.plot)

    effort = {name: getattr(options, name) for name in ("n", "precision", "threads", "seed")}
    results, rows = [], []
    for experiment in experiments:
        inputs = dataclasses.asdict(experiment)
        results.append(result := measure_efficiency(**inputs, **effort, progress=True))
        fit = experiment.fit()
        rows.append(inputs | {"seed": options.seed, **dataclasses.asdict(result), "fit": fit})
        if not options.json:
            if len(rows) == 1:
                print(_options.summary(inputs, [name for name in FIT_INPUTS if name != "e"]))
            print(f"e = {experiment.e:<7g} fit {fit:<8.3g} measured {result}", flush=True)
    if options.json:
        print(json.dumps(rows if len(rows) > 1 else rows[0], indent=2))
    if options.plot is not None:
        _draw(options.plot, experiments, results)


def _draw(path: str, experiments: list[Experiment], results: list[Efficiency]) -> None:
    from matplotlib.figure import Figure

    from .. import plot

    first = experiments[0]
    fit: dict[str, Any] = {name: getattr(first, name) for name in FIT_INPUTS if name != "e"}
    figure = Figure(layout="constrained")
    axes = plot.efficiency_curve(np.array([each.e for each in experiments]), results, fit=fit, ax=figure.subplots())
    axes.set_title(f"q = {first.q:.3g}, η = {first.eta:.3g}, St = {first.stokes:g}")
    figure.savefig(path, dpi=150)
