"""A checked population, and the work on one part of it."""

import itertools
import math
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from .._base import _checks, _units
from .._gas import CompiledDisk, Disk, shapes
from .._gas._parameters import broadcast
from .._model import _custom
from .._model._study import Study, rock_radius
from .._native import _library
from .._native._library import lib
from ..effects import Custom

RULES = {
    "mass": (_units.MASS, _checks.NOT_NEGATIVE),
    "a": (_units.LENGTH, _checks.POSITIVE),
    "e": (None, _checks.Range(0, 0.99, "from 0 to 0.99")),
    "inc": (None, _checks.INCLINATION),
    "radius": (_units.LENGTH, _checks.NOT_NEGATIVE),
    "start": (_units.TIME, _checks.FINITE),
    "end": (_units.TIME, _checks.FINITE),
    "star_mass": (_units.MASS, _checks.POSITIVE),
    "star_radius": (_units.LENGTH, _checks.POSITIVE),
}
OF_THE_SYSTEM = ("star_mass", "star_radius", "end")
_DONE, _NO_MEMORY = map(_library.enumeration("population").index, ("done", "no_memory"))
#: A result, and the records that C works on.
_BYTES_AN_EMBRYO, _BYTES_A_SNAPSHOT = 300, 140


def plain(name: str, value: Any) -> np.ndarray:
    dimension, allowed = RULES[name]
    if dimension:
        return _units.SOLAR_UNITS.array(name, value, dimension, allowed)
    return _checks.array(name, _units.parsed(name, value) if name == "inc" else value, allowed)


class Population:
    """The arguments are those of `grow`; `given` holds the numbers. Embryos are counted in the order of their array."""

    def __init__(self, disk: Disk, effects: Any, given: dict[str, Any], times: Any, *, shared: bool) -> None:
        if not isinstance(disk, Disk):
            raise TypeError(f"disk must be a rebound_pebbles.Disk, not {disk!r:.60}")
        self.values = values = {name: plain(name, value) for name, value in given.items() if value is not None}
        self.disk = CompiledDisk(disk, _units.SOLAR_UNITS, G=_units.SOLAR_G, star_mass=values["star_mass"])
        self.study = study = Study(effects, self.disk)
        self.times = np.zeros(0) if times is None else self._checked_times(times)

        of_system = {name: values[name].shape for name in OF_THE_SYSTEM}
        of_system |= {f"the disk's {name}": shape for name, shape in shapes(disk).items()}
        if study.supply:
            numbers = study.supply.fields | (study.supply.dust or {})
            of_system |= {f"the supply's {name}": np.shape(value) for name, value in numbers.items()}
        of_embryo = {name: value.shape for name, value in values.items()}
        for effect in study.effects:
            of_embryo |= {f"{effect.descriptor.name}'s {name}": np.shape(v) for name, v in effect.values.items()}
        self.shape = broadcast(of_embryo | of_system)
        #: That of its first embryo, if it is part of a larger one.
        self.first_id = 0
        self.size = math.prod(self.shape)
        self.n_embryos = max(1, self.shape[-1]) if shared and self.shape else 1
        for name, shape in of_system.items():
            if shared and shape and shape[-1] > 1:
                raise ValueError(
                    f"with shared=True the last axis runs over the embryos of one disk, so {name} cannot change "
                    f"along it: give it the shape {(*shape, 1)}, not {shape}"
                )
        _checks.memory(f"{self.size} tracks", self.size * (_BYTES_AN_EMBRYO + _BYTES_A_SNAPSHOT * len(self.times)))
        self._check_values()

    @staticmethod
    def _checked_times(times: Any) -> np.ndarray:
        values = np.array(_units.SOLAR_UNITS.array("times", times, _units.TIME, _checks.FINITE), order="C")
        if values.ndim != 1 or (np.diff(values) < 0).any():
            raise ValueError("times must be a list that never decreases")
        return values

    def _check_values(self) -> None:
        values = self.values
        if np.any(values["start"] > values["end"]):
            raise ValueError("end must not be before start")
        if np.any(values["mass"] >= values["star_mass"]):
            raise ValueError(f"mass must be below star_mass. Plain numbers are in solar masses: try {'0.01 Mearth'!r}")
        self.disk.check_covers("time", values["start"])
        self.disk.check_covers("time", np.minimum(values["end"], self.disk.record["dispersal"]))
        if supply := self.study.supply:
            supply.check_covers("start", values["start"], self.disk)
            supply.check_covers("end", values["end"], self.disk)
        if "radius" in values and self.study.sets_radii:
            raise TypeError("radius and PebbleAccretion's density say the same thing: keep one")
        radius = values["radius"] if "radius" in values else rock_radius(values["mass"], _units.SOLAR_UNITS)
        masses, radii = np.broadcast_arrays(values["mass"], radius)
        self.study.check_bodies(lambda index: f"mass: embryo {index}", masses, radii)
        values["radius"] = self.study.radii(masses, radii)

    def _part(self, values: Any, embryos: slice, *, each_system: bool = False) -> np.ndarray:
        step = self.n_embryos if each_system else 1
        return np.broadcast_to(values, self.shape).flat[embryos.start : embryos.stop : step]

    def _records(self, record: str, fields: dict[str, Any], embryos: slice, *, each_system: bool = False) -> np.ndarray:
        n = (embryos.stop - embryos.start) // (self.n_embryos if each_system else 1)
        records = np.zeros(n, _library.dtype_of(record))
        for name, value in fields.items():
            records[name] = self._part(value, embryos, each_system=each_system) if np.ndim(value) else value
        return records

    def _effects(self, embryos: slice) -> np.ndarray:
        """A Custom effect's function is known by the effect's place in the list."""
        records = np.zeros((embryos.stop - embryos.start, len(self.study.effects)), _library.dtype_of("rp_attached"))
        for column, effect in enumerate(self.study.effects):
            values = {name: self._part(v, embryos) if np.ndim(v) else v for name, v in effect.values.items()}
            if "function" in values:
                values["function"] = column + 1
            records[:, column] = effect._replace(values=values).records((len(records),))
        return records

    def run(self, embryos: slice, stop: threading.Event) -> tuple[np.ndarray, np.ndarray]:
        """Whole systems' records of struct rp_outcome and rp_snapshot. They are unfinished if `stop` was set."""
        values, supply = self.values, self.study.supply
        state = {f"state.{name}": values[name] for name in ("mass", "a", "e", "inc", "radius")}
        n, n_effects = embryos.stop - embryos.start, len(self.study.effects)
        arrays = {
            "disks": self._part(self.disk.record, embryos, each_system=True),
            "supplies": self._records("rp_supply", supply.fields if supply else {}, embryos, each_system=True),
            "supply_table": supply.table if supply else np.zeros(0),
            "systems": self._records(
                "rp_system_inputs", {name: values[name] for name in OF_THE_SYSTEM}, embryos, each_system=True
            ),
            "effects": self._effects(embryos),
            "outcomes": self._records("rp_outcome", state | {"state.time": values["start"]}, embryos),
            "times": self.times,
            "snapshots": np.zeros((n, len(self.times)), _library.dtype_of("rp_snapshot")),
            "questions": np.zeros(n * n_effects * self.has_custom, _library.dtype_of("rp_question")),
        }
        if supply and supply.dust:
            arrays["dusts"] = self._records("rp_coagulation", supply.dust, embryos, each_system=True)
        job = np.zeros(1, _library.dtype_of("rp_population"))
        for name, array in arrays.items():
            job[name] = array.ctypes.data
        job["n_systems"], job["n_embryos"], job["n_effects"] = n // self.n_embryos, self.n_embryos, n_effects
        job["n_times"], job["first_id"], job["G"] = len(self.times), self.first_id + embryos.start, _units.SOLAR_G
        job["units.length"], job["units.mass"], job["units.time"] = _units.AU, _units.SOLAR_MASS, _units.YEAR
        answer, address = self._answering(), job.ctypes.data
        try:
            while not stop.is_set() and (progress := lib.rp_grow_population(address)) != _DONE:
                if progress == _NO_MEMORY:
                    raise MemoryError(f"not enough memory to grow {n} embryos at once")
                if asked := int(job["n_questions"][0]):
                    _custom.by_function(arrays["questions"][:asked], answer)
        finally:
            lib.rp_free_population(address)
        return arrays["outcomes"], arrays["snapshots"]

    @property
    def has_custom(self) -> bool:
        return any(isinstance(effect, Custom) for effect in self.study.given)

    def _answering(self) -> Callable[[int, np.ndarray], None]:
        """Each system has its own time. A function that cannot take an array of them is asked about each in turn."""
        needs_one_time: set[int] = set()

        def answer(column: int, questions: np.ndarray) -> None:
            function, times = self.study.given[column].rates, questions["time"].copy()
            if column not in needs_one_time and times.min() < times.max():
                try:
                    return _custom.ask(function, times, questions, self.disk, strict=False)
                except (TypeError, ValueError):
                    needs_one_time.add(column)
            starts = [0, *np.flatnonzero(np.diff(times)) + 1, len(times)]
            for start, end in itertools.pairwise(starts):
                _custom.ask(function, float(times[start]), questions[start:end], self.disk, strict=False)

        return answer
