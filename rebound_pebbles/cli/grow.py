"""Grow a population of planets from a model file. Running it again resumes.

It writes a table of the planets, and a picture of mass against distance.
"""

import argparse
import io
import json
from pathlib import Path
from typing import Any

import numpy as np

from .._base._files import write_atomically
from .._growing import grow
from .._growing._model_file import read_model
from .._growing._spreading import Labelled
from .._paper.output import new_figure
from ..plot import mass_distance
from . import _options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL.toml", help="the disk, the supply, the effects and the embryos")
    parser.add_argument("-o", "--output", metavar="FILE", help="the table of planets (MODEL-planets.csv)")
    parser.add_argument("--plot", metavar="FILE", help="the picture (the table's name, ending in .png)")
    parser.add_argument("-n", "--n", type=float, help="the number of disks, instead of the file's")
    parser.add_argument("--seed", type=int, metavar="N", help="instead of the file's")
    parser.add_argument("--threads", type=int, metavar="N", help=_options.ALL_CORES)
    _options.add_executors(parser, workers="local processes, instead of threads")


def _draw(planets: np.ndarray, path: Path, title: str) -> None:
    axes = (figure := new_figure(7, 5)).subplots()
    mass_distance(planets, ax=axes)
    axes.set_title(title, parse_math=False)
    figure.savefig(picture := io.BytesIO(), format=path.suffix[1:].lower(), dpi=150)
    write_atomically(path, picture.getvalue())


def run(options: argparse.Namespace) -> int:
    model, source = read_model(options.model, n=options.n, seed=options.seed), Path(options.model)
    if options.output is None and not source.is_file():
        raise ValueError(f"{source} is not a regular file, so --output must name the table of planets")
    output = source.with_name(f"{source.stem}-planets.csv") if options.output is None else Path(options.output)
    picture = output.with_suffix(".png") if options.plot is None else Path(options.plot)
    if picture.resolve() == output.resolve():
        raise ValueError(f"the table and the picture cannot both be {output}")
    _options.check_picture_path("--plot" if options.plot else "--output", str(picture))
    with _options.dask_client(options.scheduler) as client:
        where = {"executor": client, "workers": options.workers, "threads": options.threads, "progress": True}
        table: Any = Labelled(output, model.text, model.seed)
        planets = grow(model.disk, model.effects, **model.embryos, output=table, **where).ravel()
    shown = np.isin(planets["reason"], ["failed", "star", "unbound"], invert=True) & (planets["mass"] > 0)
    _draw(planets[shown], picture, f"{source.stem}: {shown.sum():,} of {len(planets):,} planets")
    reasons = dict(zip(*(each.tolist() for each in np.unique(planets["reason"], return_counts=True)), strict=True))
    if options.json:
        files = {"table": str(output), "picture": str(picture)}
        print(json.dumps({"planets": len(planets), "seed": model.seed, "reasons": reasons} | files, indent=2))
    else:
        endings = ", ".join(f"{reason} {count:,}" for reason, count in reasons.items())
        print(f"{len(planets):,} planets are in {output}, and their picture in {picture}")
        print(f"Their tracks ended by: {endings}")
    return int("failed" in reasons)
