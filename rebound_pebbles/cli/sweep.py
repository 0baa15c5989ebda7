"""Measure every case in a table. Running it again resumes.

Flags give the inputs that the table lacks.
"""

import argparse
import contextlib
import json
import logging
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .._sweep.results import prepare
from . import _options

_SECONDS_TO_CONNECT = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("cases", metavar="CASES.csv", help="a table with a header, and one row for each case")
    parser.add_argument("-o", "--output", metavar="FILE", help="the table of results (CASES-results.csv)")
    _options.add_columns(parser)
    _options.add_planet_and_disk(parser)
    _options.add_measurement(parser, threads="for each case (1, or the cores left over)")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help="local processes (one for each core)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")


@contextlib.contextmanager
def _client(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise ImportError('--scheduler needs Dask: pip install "dask[distributed]"') from None
    if not address.strip():
        raise ValueError("--scheduler needs an address, such as tcp://HOST:8786")
    # Dask logs tracebacks for what the table's messages say in a line.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL + 1)
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise OSError(f"--scheduler {address}: cannot connect ({error})") from None
    with client:
        if not client.nthreads():
            _options.say("note", f"the scheduler at {address} has no workers yet; waiting for them")
        yield client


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

    with _client(options.scheduler) as client:
        where = {"executor": client, "workers": options.workers, "threads": options.threads}
        table = results.run(output=output, progress=True, starting=starting, **where)
    failed = int((table["status"] == "failed").sum())
    if options.json:
        plain = [[None if isinstance(x, float) and math.isnan(x) else x for x in row] for row in table.tolist()]
        print(json.dumps([dict(zip(table.dtype.names or (), row, strict=True)) for row in plain], indent=2))
    else:
        print(f"{len(table) - failed} of {len(table)} cases are measured, in {output}")
    return int(failed > 0)
