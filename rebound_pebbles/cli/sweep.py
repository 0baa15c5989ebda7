"""Measure every case in a table. Running it again resumes.

Flags give the inputs that the table lacks.
"""

import argparse
import json
import math
from pathlib import Path

from .._sweep.results import prepare
from . import _options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("cases", metavar="CASES.csv", help="a table with a header, and one row for each case")
    parser.add_argument("-o", "--output", metavar="FILE", help="the table of results (CASES-results.csv)")
    _options.add_columns(parser)
    _options.add_planet_and_disk(parser)
    _options.add_measurement(parser, threads="for each case (1, or the cores left over)")
    _options.add_executors(parser, workers="local processes (one for each core)")


def run(options: argparse.Namespace) -> int:
    cases, source = _options.cases_of(options), Path(options.cases)
    if options.output is None and not source.is_file():
        raise ValueError(f"{source} is not a regular file, so --output must name the table of results")
    output = source.with_name(f"{source.stem}-results.csv") if options.output is None else options.output
    flags = _options.flags_as_case(options)
    results = prepare(cases, flags, options.seed, output)

    def starting() -> None:
        _options.note_columns(cases, flags)
        if done := sum("status" in row for row in results.rows):
            _options.say("note", f"resuming: {output} already has {done} of the {len(cases.given)} cases")
        if results.rows[0]["format_version"] == 1 and options.launch is None:
            _options.say("note", f"{output} was begun with rings, and keeps them; --launch steady measures it anew")

    with _options.dask_client(options.scheduler) as client:
        where = {"executor": client, "workers": options.workers, "threads": options.threads}
        table = results.run(output=output, progress=True, starting=starting, **where)
    failed = int((table["status"] == "failed").sum())
    if options.json:
        plain = [[None if isinstance(x, float) and math.isnan(x) else x for x in row] for row in table.tolist()]
        print(json.dumps([dict(zip(table.dtype.names or (), row, strict=True)) for row in plain], indent=2))
    else:
        print(f"{len(table) - failed} of {len(table)} cases are measured, in {output}")
    return int(failed > 0)
