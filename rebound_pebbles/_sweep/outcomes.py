"""What all tasks have in common: a key, a seed, and an outcome that says how it went and with which versions."""

import contextlib
import functools
import hashlib
import threading
import warnings
from collections.abc import Iterable, Iterator
from typing import Any

from .._version import __version__

Row = dict[str, Any]

VERSIONS = [f"{package}_version" for package in ("rebound_pebbles", "rebound", "reboundx", "numpy")]
_LONGEST_MESSAGE = 500


def key_from(values: Iterable[Any]) -> str:
    """Rounded, as machines differ in a cube root's last bit."""
    return " ".join(f"{value + 0:.12g}" if isinstance(value, float) else str(value) for value in values)


def derived_seed(seed: int, key: str, repeat: int) -> int:
    """From the inputs and not the position, so that editing other rows changes nothing here."""
    digest = hashlib.sha256(f"{seed} {key} {repeat}".encode()).digest()
    return int.from_bytes(digest[:6], "little")  # a spreadsheet keeps 15 digits


@functools.cache
def versions() -> Row:
    from importlib import metadata

    others = [metadata.version(name.removesuffix("_version")) for name in VERSIONS[1:]]
    return dict(zip(VERSIONS, [__version__, *others], strict=True))


def as_message(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text[:_LONGEST_MESSAGE]).rstrip(": ")


def failure(error: BaseException) -> Row:
    return {"status": "failed", "message": as_message(f"{type(error).__name__}: {error}")}


class _Listener:
    """`warnings.catch_warnings` is unsafe in threads, so all tasks in a process share one."""

    def __init__(self) -> None:
        self._lock, self._stack = threading.Lock(), contextlib.ExitStack()
        self._heard: dict[int, dict[str, type[Warning]]] = {}

    def _start(self) -> None:
        self._stack.enter_context(warnings.catch_warnings())
        # Otherwise only the first task of each worker would hear a warning. The user's own filters come first.
        warnings.simplefilter("always", append=True)
        show = warnings.showwarning

        def hear(message: Any, category: type[Warning], *place: Any, **options: Any) -> None:
            if threading.get_ident() in self._heard and issubclass(category, UserWarning | RuntimeWarning):
                self._heard[threading.get_ident()][str(message)] = category
            else:
                show(message, category, *place, **options)

        warnings.showwarning = hear

    @contextlib.contextmanager
    def __call__(self) -> Iterator[dict[str, type[Warning]]]:
        """Yields the warnings of this thread, with their categories."""
        thread = threading.get_ident()
        with self._lock:
            if not self._heard:
                self._start()
            outer, self._heard[thread] = self._heard.get(thread), {}
        try:
            yield self._heard[thread]
        finally:
            with self._lock:
                del self._heard[thread]
                if outer is not None:
                    self._heard[thread] = outer
                if not self._heard:
                    self._stack.close()


warnings_heard = _Listener()
