"""A population as a job: in parts, on any executor, and in a file from which it resumes. See docs/ensembles.md."""

import contextlib
import functools
import os
import threading
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._base import _checks
from .._sweep.job import Job, losses
from .._sweep.outcomes import VERSIONS, Row, as_message, failure, versions
from .._sweep.running import execute, warn_of_messages
from .._sweep.systems import Portable
from .._tables import sealed
from . import _results
from ._parts import Inputs
from ._population import Population
from ._running import Grown, grown_by, pieces_of

FORMAT_VERSION = 1
#: Embryos in a task: about a second's work. It is fixed, so that a file resumes on any executor.
_PART = 2048
_FIRST = "embryo_number"
_RESULTS = list(_results.PLANET.names or ())
_ENDING = [*_RESULTS, "status", "message", "seed", "model", *VERSIONS, "format_version", "key"]
_OUR_WORDS = ("reason", "status", "model", *VERSIONS)
#: A spreadsheet's cell holds little more.
_LONGEST_MODEL = 30_000
_BETWEEN_DOUBTS = " | "


class Labelled(NamedTuple):
    """An `output` with the model file and the seed that its table is to record."""

    path: str | os.PathLike[str]
    model: str
    seed: int | None = None


def _grow_part(population: Callable[[], Population], threads: int, stop: threading.Event | None = None) -> Row:
    """Runs on a worker, whose versions are the ones that count."""
    try:
        grown = grown_by(population(), threads, stop=stop)
    except Exception as error:
        return failure(error) | versions()
    return {"status": "ok", "message": "", "grown": grown} | versions()


class _Spread(Job):
    name, tasks = "population", "parts"

    def __init__(self, population: Population, inputs: Inputs, label: Labelled) -> None:
        self._shape, self._label = population.shape, label
        self.grown = Grown.empty(population)
        self._parts: dict[str, tuple[slice, Inputs]] = {}
        for embryos in pieces_of(population, _PART):
            part = inputs.part(embryos, population.shape)
            self._parts[part.key()] = embryos, part
        varying = {name: inputs.given[name] for name in ("mass", "a")} | inputs.arrays()
        self._inputs = {f"initial_{name}" if name in _RESULTS else name: value for name, value in varying.items()}
        self._names = [_FIRST, *self._inputs, *_ENDING]
        self._outcomes: dict[str, Row] = {}
        self._lines: dict[str, str] = {}
        #: Ends the tasks of this process's own threads.
        self.stop: threading.Event | None = None

    def waiting(self) -> Mapping[str, Any]:
        """Each part is wrapped so that it can hold a Custom effect's function from a script."""
        parts = {key: part for key, (_, part) in self._parts.items() if key not in self._outcomes}
        return {key: Portable(part.population) for key, part in parts.items()}

    def call(self, threads: int) -> tuple[Callable[..., Row], Any]:
        return functools.partial(_grow_part, stop=self.stop), threads

    def finish(self, key: str, outcome: Row) -> None:
        embryos = self._parts[key][0]
        self._outcomes[key] = {name: value for name, value in outcome.items() if name != "grown"}
        if outcome["status"] == "ok":
            for whole, part in zip(self.grown, outcome["grown"], strict=True):
                whole[embryos] = part
            return
        for table in self.grown.planets, self.grown.tracks:
            for name in table.dtype.names or ():
                table[name][embryos] = "" if name == "reason" else np.nan

    def messages(self) -> list[tuple[int, Row]]:
        return [(number, self._outcomes[key]) for number, key in enumerate(self._parts, 1)]

    def header(self) -> str:
        return sealed.header_line(self._names)

    def lines(self, key: str) -> str:
        if key not in self._lines:
            embryos, outcome = self._parts[key][0], self._outcomes[key]
            columns = {name: np.broadcast_to(value, self._shape).flat[embryos] for name, value in self._inputs.items()}
            columns |= {name: self.grown.planets[name][embryos] for name in _RESULTS}
            columns[_FIRST] = np.arange(embryos.start, embryos.stop) + 1
            shared = outcome | {"seed": self._label.seed, "format_version": FORMAT_VERSION, "key": key}
            cells = {name: columns[name].tolist() if name in columns else shared.get(name) for name in self._names}
            if outcome["status"] == "ok":
                cells["message"] = list(map(_in_words, self.grown.doubts[embryos].tolist()))
            else:
                cells["reason"] = "failed"
            if not embryos.start:
                cells["model"] = [self._label.model[:_LONGEST_MODEL], *[None] * (embryos.stop - 1)]
            self._lines[key] = sealed.sealed_lines(cells, _OUR_WORDS)
        return self._lines[key]

    def parts(self) -> Iterable[str]:
        return self.header(), *(self.lines(key) for key in self._parts if key in self._outcomes)

    def resume(self, path: Path) -> str:
        saved = sealed.Saved(path, _FIRST, "grow")
        names, records = saved.read()
        if names[-len(_ENDING) :] != _ENDING:
            raise saved.changed()
        found, dropped = np.zeros(len(self.grown.planets), bool), 0
        outcomes: dict[str, Row] = {}
        for row in saved.sealed_rows(names, records, [FORMAT_VERSION]):
            if row["status"] == "ok" and row["key"] in self._parts:
                found[index := row[_FIRST] - 1] = True
                self.grown.planets[index] = tuple(row[name] for name in _RESULTS)
                self.grown.doubts[index] = _in_bits(row["message"])
                outcomes[row["key"]] = row
            else:
                dropped += row["status"] == "ok"
        # A kill can fall within a part.
        for key in (key for key in outcomes if found[self._parts[key][0]].all()):
            self._outcomes[key] = {"status": "ok", "message": ""} | {name: outcomes[key][name] for name in VERSIONS}
        return losses(path, "embryos", dropped, saved.has_additions)


@functools.cache
def _in_words(doubts: int) -> str | None:
    """The bits mean nothing outside this version."""
    return _BETWEEN_DOUBTS.join(text for bit, text in enumerate(_results.doubt_texts()) if doubts >> bit & 1) or None


@functools.cache
def _in_bits(message: str | None) -> int:
    texts = (message or "").split(_BETWEEN_DOUBTS)
    return sum(1 << bit for bit, text in enumerate(_results.doubt_texts()) if text in texts)


def spread(
    population: Population, inputs: Inputs, *, executor: Any, workers: Any, output: Any, threads: Any, progress: bool
) -> Grown:
    """The options are those of `grow`. The embryos of a part that failed have no reason."""
    if output is not None and len(population.times):
        raise TypeError("output holds the planets at their ends, and no tracks: leave out either it or times")
    if not isinstance(output, Labelled):
        described = (as_message(repr(each)) for each in (inputs.disk, *inputs.effects))
        numbers = (f"{name}={value}" for name, value in inputs.given.items() if not value.ndim)
        output = Labelled(output, ", ".join([*described, *numbers, f"shared={inputs.shared}"]))
    job = _Spread(population, inputs, output)
    with contextlib.ExitStack() as stack:
        if executor is None and workers is None:
            executor = stack.enter_context(ThreadPoolExecutor(1 if population.has_custom else _checks.threads(threads)))
            job.stop, threads = threading.Event(), 1
            stack.callback(job.stop.set)
        for effect in inputs.effects:
            if hasattr(effect, "rates"):
                Portable(effect.rates).check(executor)
        execute(job, executor=executor, output=output.path, workers=workers, threads=threads, progress=progress)
    warn_of_messages(job, job.messages(), "")
    return job.grown
