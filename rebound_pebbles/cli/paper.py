"""Reproduce every result figure of Liu & Ormel (2018), and print its numbers beside ours.

Each figure's data is written beside it as a table. Files of an earlier run in the folder are replaced.
"""

import argparse
import dataclasses
import json
import time

from .._base import _checks
from .._paper import angles, application, curves, methods, output, scalings
from .._paper.common import Job, Quote, gap, with_error
from . import _options

_PARTS = {
    "methods": methods.reproduce,
    "eccentricity": curves.reproduce,
    "angles": angles.reproduce,
    "scalings": scalings.reproduce,
    "embryo": application.reproduce,
}
_EFFORT = _checks.Range(1e-3, 1e3, "from 0.001 to 1000")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", default="paper", metavar="FOLDER", help="for the results (paper)")
    parser.add_argument("--only", nargs="+", choices=_PARTS, metavar="PART", help=f"some of: {', '.join(_PARTS)}")
    parser.add_argument("--full", action="store_true", help='add the slow "direct" points below St = 0.01')
    parser.add_argument("--effort", type=float, default=1.0, metavar="X", help="multiplies the numbers of pebbles (1)")
    _options.add_threads_and_seed(parser)


def _line(quote: Quote) -> str:
    paper, ours = with_error(quote.paper, quote.paper_error), with_error(quote.ours, quote.error)
    return f"  {quote.what:<55}{paper:<15}{ours:<19}{gap(quote.ours, quote.paper):>6}  {quote.note}".rstrip()


def run(options: argparse.Namespace) -> None:
    effort, seed = _checks.number("effort", options.effort, _EFFORT), _checks.seed(options.seed)
    threads = _checks.threads(options.threads)
    job = Job(folder=output.make_folder(options.output), effort=effort, full=options.full, threads=threads, seed=seed)
    start, rows = time.process_time(), []
    for part in (part for part in _PARTS if part in (options.only or _PARTS)):
        quotes = _PARTS[part](job)
        own = [{"part": part, **dataclasses.asdict(quote)} for quote in quotes]
        output.write_table(job.folder / f"quoted-{part}.csv", own)
        rows += own
        if not options.json:
            print(f"{part:<57}{'paper':<15}ours", *map(_line, quotes), sep="\n", flush=True)
    seconds = time.process_time() - start
    if options.json:
        print(json.dumps({"folder": str(job.folder), "cpu_seconds": seconds, "quoted": rows}, indent=2))
    else:
        print(f"The figures and tables are in {job.folder}. That took {seconds:.0f} s of processor time.")
