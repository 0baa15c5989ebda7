"""A table that fills as its tasks finish, and the file from which it resumes."""

import abc
import contextlib
import errno
import itertools
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .._base._files import write_atomically
from .outcomes import Row

_WIDEST_FIXED_TEXT = 500
#: The system's locks do not keep out another thread of this process.
_in_use: set[Path] = set()


class Job(abc.ABC):
    """What a sweep, an ensemble and a population have in common. Each task has a key, which its inputs decide."""

    #: What the job and its tasks are called in messages.
    name: str
    tasks: str

    @abc.abstractmethod
    def resume(self, path: Path) -> str:
        """Takes over the outcomes in an earlier run's file. Says what writing it again would lose, if anything."""

    @abc.abstractmethod
    def waiting(self) -> Mapping[str, Any]:
        """The inputs of the tasks that have no outcome, by key."""

    @abc.abstractmethod
    def call(self, threads: int) -> tuple[Callable[..., Row], Any]:
        """The function that a worker calls with a task's inputs, and its second argument."""

    @abc.abstractmethod
    def finish(self, key: str, outcome: Row) -> None:
        """Takes a task's outcome, whose "status" is "ok" or "failed". After Ctrl-C the same one may come again."""

    @abc.abstractmethod
    def header(self) -> str:
        """The start of the file. It may change as outcomes come in."""

    @abc.abstractmethod
    def lines(self, key: str) -> str:
        """A finished task's rows."""

    @abc.abstractmethod
    def parts(self) -> Iterable[str]:
        """The whole file, with its rows in order."""


def losses(path: Path, tasks: str, dropped: int, has_additions: bool) -> str:
    """What `Job.resume` returns."""
    if dropped:
        return f"{dropped} of the results in {path} no longer match any of the {tasks}"
    return f"{path} has titles or columns that were added to it" if has_additions else ""


def structured(columns: Mapping[str, Sequence[Any]], kinds: Mapping[str, type]) -> np.ndarray:
    """A blank becomes NaN, 0 or empty text."""
    arrays: dict[str, np.ndarray] = {}
    for name, kind in kinds.items():
        blank = np.nan if kind is float else kind()
        values: list[Any] = [blank if value is None else kind(value) for value in columns[name]]
        wide = kind is str and max(map(len, values)) > _WIDEST_FIXED_TEXT
        arrays[name] = np.array(values, object if wide else kind)
    table = np.empty(len(values), [(name, array.dtype) for name, array in arrays.items()])
    for name, array in arrays.items():
        table[name] = array
    return table


@contextlib.contextmanager
def _locked(path: Path, job: str) -> Iterator[None]:
    """The lock is on a file of its own, as the table is replaced. It ends with the process, however that ends."""
    import fcntl

    name = path.with_name(f".{path.name[:100]}.lock")
    busy = RuntimeError(f"another {job} is writing to {path}")
    if name in _in_use:
        raise busy
    try:
        lock = name.open("a")
    except OSError as error:
        raise type(error)(f"cannot write {path}: {error.strerror}") from None
    with lock:
        try:
            fcntl.lockf(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if not os.path.samestat(os.fstat(lock.fileno()), name.stat()):
                raise busy
        except OSError as error:
            # Any other error is from a file system without locks.
            if error.errno in (errno.EACCES, errno.EAGAIN, errno.ENOENT):
                raise busy from None
        _in_use.add(name)
        try:
            yield
        finally:
            name.unlink(missing_ok=True)
            _in_use.discard(name)


def stacklevel_outside() -> int:
    """For a warning that points at the user's call, however deep the job runs."""
    frame, level = sys._getframe(1), 1
    while frame.f_back and frame.f_globals["__name__"].partition(".")[0] in (__name__.partition(".")[0], "contextlib"):
        frame, level = frame.f_back, level + 1
    return level


def _resume(path: Path, job: Job) -> None:
    if path.exists() and path.stat().st_size and (lost := job.resume(path)):
        names = (path.with_name(f"{path.stem}.old{i}{path.suffix}") for i in itertools.count(1))
        write_atomically(kept := next(name for name in names if not name.exists()), path.read_bytes())
        warnings.warn(f"{lost}. The table as it was is now {kept.name}", stacklevel=stacklevel_outside())


def _append(path: Path, lines: str) -> None:
    try:
        with path.open("ab") as stream:
            stream.write(lines.encode())
            stream.flush()
            os.fsync(stream.fileno())
    except OSError as error:
        raise OSError(error.errno, f"cannot add to {path}, whose rows are kept: {error.strerror}") from None


@contextlib.contextmanager
def kept_in(output: str | os.PathLike[str] | None, job: Job) -> Iterator[Callable[[Sequence[str]], None]]:
    """Takes over what the file holds, yields a function that stores finished tasks, and leaves the file in order."""
    if output is None:
        yield lambda keys: None
        return
    path = Path(output).resolve()
    if path.exists() and not path.is_file():
        raise ValueError(f"output {output} is not a regular file")

    header = ""

    def rewrite() -> None:
        nonlocal header
        write_atomically(path, (part.encode() for part in job.parts()))
        header = job.header()

    def store(keys: Sequence[str]) -> None:
        if job.header() == header:
            _append(path, "".join(map(job.lines, keys)))
        else:
            rewrite()

    with _locked(path, job.name):
        _resume(path, job)
        rewrite()
        try:
            yield store
        finally:
            rewrite()
