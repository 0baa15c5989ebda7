"""What the tests of sweeps share."""

import contextlib
import csv
import io
import signal
import subprocess
import sys
import time
from concurrent.futures import Executor, Future

import psutil

#: A case that takes a few milliseconds, and one that outlasts any test.
QUICK = {"q": 3e-6, "eta": 0.003, "stokes": 0.1, "radius_ratio": 5e-5, "n": 100}
ENDLESS = QUICK | {"n": 10**10}
COMMAND = [sys.executable, "-m", "rebound_pebbles"]


def quick_cases(count):
    return [QUICK | {"e": i / 100, "label": f"run {i}"} for i in range(count)]


def write_cases(path, cases):
    rows = [cases[0], *(case.values() for case in cases)]
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return path


class Serial(Executor):
    """Runs each task as it is submitted, after `before` has seen its inputs."""

    def __init__(self, before=lambda inputs: None):
        self.before, self.seen = before, []

    def submit(self, function, inputs, *others):
        self.before(inputs)
        self.seen.append(inputs)
        future = Future()
        future.set_result(function(inputs, *others))
        return future


def saved_again(data, *, digits=15, delimiter=",", encoding="utf-8-sig", apostrophes=True, order=1):
    """A CSV file as a spreadsheet saves it, with decimal commas beside semicolons."""

    def shown(cell):
        try:
            return f"{float(cell):.{digits}G}".replace(".", "," if delimiter == ";" else ".")
        except ValueError:
            return cell.upper() if cell in ("True", "False") else cell if apostrophes else cell.removeprefix("'")

    header, *rows = csv.reader(io.StringIO(data.decode()))
    text = io.StringIO()
    padded = [header, *([*map(shown, row), ""] for row in rows[::order]), [""] * len(header)]
    csv.writer(text, delimiter=delimiter).writerows(padded)
    return text.getvalue().encode(encoding)


def cluster_of(workers):
    from distributed import LocalCluster

    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        dashboard_address=None,
        silence_logs=60,
    )


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.005)
    return result


def rows_in(path):
    return path.read_text().count("\n") - 1 if path.exists() else 0


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextlib.contextmanager
def started(*arguments):
    """The command line in a process of its own, which does not outlive the test."""
    # A test run in the background hands down a Ctrl-C that is ignored.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = psutil.Popen([*COMMAND, *map(str, arguments)], stderr=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    signal.signal(signal.SIGINT, previous)
    with process:
        try:
            yield process
        finally:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()
