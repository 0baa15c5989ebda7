"""Local worker processes.

ProcessPoolExecutor would either fork, which is unsafe after threads, or run the user's script again in each worker.
It also cannot stop a running task, and gives up when one worker dies.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

#: A task whose worker dies this often is taken to be the cause.
_TRIES = 3
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


def serve() -> None:
    """A worker's life: calls come pickled on standard input, and results leave on standard output."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    calls: queue.SimpleQueue[tuple[Any, ...]] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                calls.put(pickle.load(sys.stdin.buffer))
        finally:
            # The parent is gone, perhaps killed, and nobody waits for the task in hand.
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    try:
        while True:
            function, arguments = calls.get()
            pickle.dump(function(*arguments), replies)
            replies.flush()
    except BaseException as error:
        if not isinstance(error, BrokenPipeError):
            sys.excepthook(*sys.exc_info())
        os._exit(1)


def _end(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    with contextlib.suppress(OSError), process:
        pass


class LocalProcesses(ThreadPoolExecutor):
    """Each thread hands its tasks to a process of its own. Shutting down kills them."""

    def __init__(self, workers: int) -> None:
        super().__init__(workers)
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._starting = threading.Lock()
        self._stopped = False

    def _process(self) -> "subprocess.Popen[bytes]":
        with self._starting:
            if self._stopped:
                raise RuntimeError("the run was stopped")
            if threading.get_ident() not in self._processes:
                self._processes[threading.get_ident()] = subprocess.Popen(
                    [sys.executable, "-c", _START, *map(str, sys.path)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    # NumPy would start a thread for each core in each worker.
                    env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
                    # Ctrl-C is for the parent alone.
                    start_new_session=True,
                )
            return self._processes[threading.get_ident()]

    def _call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        for _ in range(_TRIES):
            process = self._process()
            assert process.stdin and process.stdout
            try:
                pickle.dump((function, arguments), process.stdin)
                process.stdin.flush()
                return pickle.load(process.stdout)
            except (OSError, EOFError, pickle.UnpicklingError):
                with self._starting:
                    _end(self._processes.pop(threading.get_ident()))
        code = process.returncode
        cause = f"by signal {-code}" if code < 0 else f"with exit status {code}"
        raise RuntimeError(f"its worker process died {_TRIES} times, the last {cause}")

    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Future[Any]:  # type: ignore[override]
        return super().submit(self._call, function, arguments)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        with self._starting:
            self._stopped = True
            for process in self._processes.values():
                process.kill()
        super().shutdown(cancel_futures=True)
        while self._processes:
            _end(self._processes.popitem()[1])
