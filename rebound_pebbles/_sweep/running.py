"""Hands a job's tasks to an executor, and collects their outcomes."""

import contextlib
import os
import queue
import threading
import warnings
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import CancelledError, Future
from typing import Any

from .._base import _checks
from .._base._progress import progress_bar
from .._plugin._registration import give_ctrl_c_to_python
from .job import Job, kept_in, stacklevel_outside
from .outcomes import Row, failure
from .processes import LocalProcesses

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


def _run(
    executor: Any,
    tasks: Mapping[str, Any],
    call: tuple[Callable[..., Row], Any],
    record: Callable[[dict[str, Row]], None],
) -> None:
    """Submits each task, and calls `record` with outcomes by key as soon as there are any."""
    is_dask_client = hasattr(executor, "get_executor")
    if is_dask_client:
        # Dask would otherwise share one task between jobs, and cancel it for both.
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
                future = executor.submit(call[0], inputs, call[1])
            except Exception as error:
                # A broken or closed executor. The tasks that it finished are still worth having.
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


def warn_of_messages(job: Job, outcomes: Sequence[tuple[int, Row]], meaning: str) -> None:
    """`outcomes` are numbered. `meaning` is that of a message from a task that did not fail."""
    for status, words in ("ok", meaning), ("failed", "failed, and a rerun tries them again"):
        if noted := [
            (number, row["message"]) for number, row in outcomes if row["status"] == status and row["message"]
        ]:
            first = "The first is {} {}: {}".format(job.tasks.removesuffix("s"), *noted[0])
            warnings.warn(
                f"{len(noted)} of {len(outcomes)} {job.tasks} {words}. {first}",
                RuntimeWarning,
                stacklevel=stacklevel_outside(),
            )


def execute(
    job: Job,
    *,
    executor: Any,
    output: str | os.PathLike[str] | None,
    workers: int | None,
    threads: int | None,
    progress: bool,
    starting: Callable[[], object] = lambda: None,
) -> None:
    """The arguments are those of `sweep`. `starting` is called once all checks have passed and the job has resumed."""
    if executor is not None and (not hasattr(executor, "submit") or isinstance(executor, type)):
        raise TypeError(f"executor must be a concurrent.futures executor or a Dask client, not {executor!r:.60}")
    if not isinstance(output, str | os.PathLike | None):
        raise TypeError(f"output must be a file's path, not {output!r:.60}")
    if executor is not None and workers is not None:
        raise ValueError("workers is for local processes, and cannot be set together with an executor")
    cores = _checks.threads(None)
    workers = cores if workers is None else _checks.integer("workers", workers, 1, 4096)
    threads = None if threads is None else _checks.threads(threads)

    give_ctrl_c_to_python()
    with contextlib.ExitStack() as stack:
        store = stack.enter_context(kept_in(output, job))
        waiting = job.waiting()
        starting()
        advance = stack.enter_context(progress_bar(len(waiting), job.tasks, enabled=progress))
        if executor is None:
            workers = max(1, min(workers, len(waiting)))
            executor = stack.enter_context(LocalProcesses(workers))
            threads = threads or max(1, cores // workers)

        def record(outcomes: dict[str, Row]) -> None:
            for key, outcome in outcomes.items():
                job.finish(key, outcome)
            store(list(outcomes))
            advance(len(outcomes))

        _run(executor, waiting, job.call(threads or 1), record)
