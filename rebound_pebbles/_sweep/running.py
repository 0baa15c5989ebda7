"""Hands cases to an executor, and collects their outcomes."""

import contextlib
import os
import queue
import threading
import warnings
from collections.abc import Callable, Mapping
from concurrent.futures import CancelledError, Future
from typing import Any

import numpy as np

from .._base import _checks
from .._base._progress import progress_bar
from .._plugin._registration import give_ctrl_c_to_python
from ._cases import LARGEST_SEED, Cases, checked_defaults
from .plan import INPUTS, Row, failure, key_of, measure, plan
from .processes import LocalProcesses
from .results import Results, append, kept_in, outcomes_of_format_1

#: Enough to keep a large cluster busy, and few enough to cancel quickly.
_MOST_IN_FLIGHT = 4000
_SECONDS_BETWEEN_LOOKS = 0.1
_SECONDS_TO_CANCEL = 0.3


def _outcome(future: Future[Row]) -> Row:
    try:
        return future.result()
    except (Exception, CancelledError) as error:
        return failure(error)


def _cancel_each(futures: list[Future[Row]]) -> None:
    """On a remote executor each takes a round trip, for which Ctrl-C must not wait."""
    thread = threading.Thread(target=lambda: [future.cancel() for future in futures], daemon=True)
    thread.start()
    thread.join(_SECONDS_TO_CANCEL)


def _run(executor: Any, tasks: dict[str, Row], threads: int, record: Callable[[dict[str, Row]], None]) -> None:
    """Measures each task's inputs, and calls `record` with outcomes by key as soon as there are any."""
    is_dask_client = hasattr(executor, "get_executor")
    if is_dask_client:
        # Dask would otherwise share one task between sweeps, and cancel it for both.
        executor = executor.get_executor(pure=False)
    in_flight: dict[Future[Row], str] = {}
    done: queue.SimpleQueue[Future[Row]] = queue.SimpleQueue()

    def collect(*, wait: bool) -> None:
        # Every sim.integrate(), in any thread, takes Ctrl-C away from Python.
        give_ctrl_c_to_python()
        arrived: list[Future[Row]] = []
        with contextlib.suppress(queue.Empty):
            while True:
                arrived.append(done.get(wait and not arrived, _SECONDS_BETWEEN_LOOKS))
        if arrived:
            record({in_flight[future]: _outcome(future) for future in arrived})
            for future in arrived:
                del in_flight[future]

    try:
        for key, inputs in tasks.items():
            try:
                future = executor.submit(measure, inputs, threads)
            except Exception as error:
                # A broken or closed executor. The cases that it finished are still worth having.
                future = Future()
                future.set_exception(error)
            in_flight[future] = key
            future.add_done_callback(done.put)
            collect(wait=False)
            while len(in_flight) >= _MOST_IN_FLIGHT:
                collect(wait=True)
        while in_flight:
            collect(wait=True)
    except KeyboardInterrupt:
        finished = {key: _outcome(future) for future, key in in_flight.items() if future.done()}
        record({key: outcome for key, outcome in finished.items() if outcome["status"] == "ok"})
        raise
    finally:
        if in_flight and is_dask_client:
            executor.shutdown(wait=False)  # cancels all in one message, and leaves the client open
        elif in_flight:
            _cancel_each(list(in_flight))


def _warn(rows: list[Row]) -> None:
    for status, words in ("ok", "fell short"), ("failed", "failed, and a rerun tries them again"):
        if noted := [row for row in rows if row["status"] == status and row["message"]]:
            first = f"The first is case {noted[0]['case_number']}: {noted[0]['message']}"
            warnings.warn(f"{len(noted)} of {len(rows)} cases {words}. {first}", RuntimeWarning, stacklevel=4)


def prepare(cases: Cases, defaults: Mapping[str, Any] | None, seed: int, output: object) -> Results:
    """Checks every case. A sweep that `output` shows to have begun with rings, in format 1, goes on that way."""
    seed = _checks.integer("seed", seed, 0, LARGEST_SEED)
    defaults = checked_defaults(defaults)
    if (earlier := outcomes_of_format_1(output)) is not None:
        rows = plan(cases, {"launch": "ring"} | defaults, seed)
        if not earlier or any(key_of(row) in earlier for row in rows):
            only_rings = all(row["launch"] == "ring" for row in rows)
            return Results(rows, cases.extras, 1) if only_rings else Results(rows, cases.extras)
    return Results(plan(cases, defaults, seed), cases.extras)


def execute(
    results: Results,
    *,
    executor: Any,
    output: str | os.PathLike[str] | None,
    workers: int | None,
    threads: int | None,
    progress: bool,
    starting: Callable[[int], object] = lambda waiting: None,
) -> np.ndarray:
    """The arguments are those of `sweep`. `starting` is told how many cases are left, once all checks have passed."""
    if executor is not None and (not hasattr(executor, "submit") or isinstance(executor, type)):
        raise TypeError(f"executor must be a concurrent.futures executor or a Dask client, not {executor!r:.60}")
    if not isinstance(output, str | os.PathLike | None):
        raise TypeError(f"output must be a file's path, not {output!r:.60}")
    if executor is not None and workers is not None:
        raise ValueError("workers is for local processes, and cannot be set together with an executor")
    cores = _checks.threads(None)
    workers = cores if workers is None else _checks.integer("workers", workers, 1, 4096)
    threads = None if threads is None else _checks.threads(threads)

    with contextlib.ExitStack() as stack:
        path = stack.enter_context(kept_in(output, results))
        waiting = {key: rows[0] for key, rows in results.by_key.items() if "status" not in rows[0]}
        starting(sum("status" not in row for row in results.rows))
        advance = stack.enter_context(progress_bar(len(waiting), "cases", enabled=progress))
        if executor is None:
            workers = max(1, min(workers, len(waiting)))
            executor = stack.enter_context(LocalProcesses(workers))
            threads = threads or max(1, cores // workers)

        def record(outcomes: dict[str, Row]) -> None:
            lines = "".join(results.finish(key, outcome) for key, outcome in outcomes.items())
            if path:
                append(path, lines)
            advance(len(outcomes))

        tasks = {key: {name: row.get(name) for name in INPUTS} for key, row in waiting.items()}
        _run(executor, tasks, threads or 1, record)
    _warn(results.rows)
    return results.array()
