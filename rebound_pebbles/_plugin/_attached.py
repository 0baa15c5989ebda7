"""The effects on a run's bodies, as the engine's records and back."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import effects as public
from .._base import _checks
from .._model._custom import missing_message, name_of
from .._model._descriptors import descriptors
from .._model._effect import Effect, inputs_of
from .._model._study import Study, listed
from .._model._supply import Supply
from .._model._supply_record import supply_from
from .._native import _library
from ._engine import Engine


def _kind(name: str) -> int:
    return descriptors()[name].kind


def records_on(engine: Engine, rows: Any = slice(None)) -> tuple[np.ndarray, np.ndarray]:
    """A copy of the effects' records on the bodies at these places, and which of those bodies each is on."""
    bodies = engine.records("bodies")
    counts, first = bodies["n_effects"][rows], bodies["first_effect"][rows]
    owners = np.repeat(np.arange(len(counts)), counts)
    within = np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]
    return engine.records("effects")[first[owners] + within], owners


def _store(engine: Engine, rows: np.ndarray, records: np.ndarray, owners: np.ndarray) -> None:
    """New lists go at the end, so that the work does not grow with the number of other bodies."""
    start = len(engine.records("effects"))
    engine.append("effects", records[np.lexsort((records["kind"], owners))])
    bodies, counts = engine.records("bodies"), np.bincount(owners, minlength=len(rows))
    bodies["n_effects"][rows], bodies["first_effect"][rows] = counts, start + np.cumsum(counts) - counts
    engine.numbers["rates_are_fresh"] = False
    # Each time that the array doubles, the lists that were replaced are dropped.
    if start and len(engine.records("effects")).bit_length() > start.bit_length():
        everything = records_on(engine)
        engine.clear("effects")
        _store(engine, np.arange(len(bodies)), *everything)


def _supply_record(engine: Engine) -> np.ndarray:
    start = _library.layout()["rp_numbers"]["supply.kind"][1]
    return _library.view(engine.address("numbers") + start, "rp_supply", 1)


def supply_of(engine: Engine, **grain: Any) -> Supply:
    return supply_from(_supply_record(engine)[0], engine.records("supply_table"), **grain)


def uses_supply(engine: Engine, study: Study) -> bool:
    """Whether the run's stream is the study's."""
    assert study.supply
    table = engine.records("supply_table")
    # A table that was read back from the run has been through exp and log.
    same_table = table.shape == study.supply.table.shape and np.allclose(table, study.supply.table, 1e-14, 0)
    return same_table and _supply_record(engine).tobytes() == study.supply.records((1,)).tobytes()


def check(engine: Engine, study: Study, rows: Sequence[int], n: int) -> None:
    """`rows` are the places of those of the `n` bodies that have a record already."""
    for effect in study.effects:
        for name, value in effect.values.items():
            if np.shape(value) not in ((), (n,)):
                raise ValueError(f"{name} must be one number or {n} of them, not of shape {np.shape(value)}")
    if not study.supply:
        return
    if study.supply.dust or any(np.ndim(value) for value in study.supply.fields.values()):
        raise ValueError(
            "a simulation has one supply, so its flux, dust, ring and snowline cannot be arrays: those are for grow"
        )
    if uses_supply(engine, study):
        return
    records, owners = records_on(engine)
    others = (engine.records("bodies")["index"][owners] >= 0) & ~np.isin(owners, rows)
    if (others & (records["kind"] == _kind("PebbleAccretion"))).any():
        raise ValueError(
            "there is one stream, so the supply must be the one that other bodies already take from, but for its "
            "stokes or size. To change it, give the new effect to all of them at once"
        )


def _number_of(engine: Engine, function: Any) -> int:
    if function not in engine.functions:
        engine.functions.append(function)
    return engine.functions.index(function) + 1


def _awaits_function(engine: Engine, records: np.ndarray) -> np.ndarray:
    missing = [number for number, function in enumerate(engine.functions, 1) if isinstance(function, str)]
    return (records["kind"] == _kind("Custom")) & np.isin(records["values"][:, 0], missing)


def warn_of_redefined(engine: Engine, study: Study, rows: np.ndarray, stacklevel: int) -> None:
    """Running a notebook's cell again makes a new function, whose rates would add to those of the old one."""
    new = [effect.rates for effect in study.given if isinstance(effect, public.Custom)]
    if not new:
        return
    records, _ = records_on(engine, rows)
    numbers = np.unique(records["values"][records["kind"] == _kind("Custom"), 0])
    for old in (engine.functions[int(number) - 1] for number in numbers):
        if hasattr(old, "__code__") and old not in new and any(_redefines(function, old) for function in new):
            message = (
                f"a body has a Custom effect with another function called {name_of(old)}, and their rates now add up. "
                "To replace it, call remove_effects(bodies, rp.effects.Custom) first"
            )
            warnings.warn(message, stacklevel=stacklevel + 1)


def _redefines(new: Any, old: Any) -> bool:
    """Closures from one definition share their code, and all lambdas share a name."""
    code = getattr(new, "__code__", old.__code__)
    alike = code == old.__code__ if name_of(old) == "<lambda>" else name_of(new) == name_of(old)
    return alike and code is not old.__code__


def add(engine: Engine, study: Study, rows: np.ndarray) -> None:
    """Each replaces the body's effect of its kind. A custom one replaces only itself, or one that lost its function."""
    records, owners = records_on(engine, rows)
    for given, effect in zip(study.given, study.effects, strict=True):
        new = effect.records(rows.shape)
        replaced = records["kind"] == effect.descriptor.kind
        if isinstance(given, public.Custom):
            new["values"][:, 0] = number = _number_of(engine, given.rates)
            replaced &= (records["values"][:, 0] == number) | _awaits_function(engine, records)
        elif len(new) and not any(map(np.ndim, effect.values.values())):
            engine.originals[new[0].tobytes()] = given
        records, owners = (
            np.concatenate([records[~replaced], new], dtype=new.dtype),
            np.append(owners[~replaced], np.arange(len(rows))),
        )
    if study.supply and not uses_supply(engine, study):
        engine.originals = {
            key: effect
            for key, effect in engine.originals.items()
            if effect in study.given or not isinstance(effect, public.PebbleAccretion)
        }
        _supply_record(engine)[:] = study.supply.records((1,))
        engine.clear("supply_table")
        engine.append("supply_table", study.supply.table)
        engine.clear("traps")
        engine.numbers["supplied_before"] = engine.numbers["supplied"].sum()
    engine.references |= {reference["key"]: reference for reference in study.references}
    _store(engine, rows, records, owners)


def remove(engine: Engine, rows: np.ndarray, which: list[Any] | None) -> None:
    """`which` holds effects or their classes. Each must be on one of the bodies."""
    records, owners = records_on(engine, rows)
    gone = np.full(len(records), which is None)
    for each in which or []:
        if not (isinstance(each, Effect) or (isinstance(each, type) and issubclass(each, Effect))):
            raise TypeError(f"effects must be effects or their classes, such as effects.Migration, not {each!r:.60}")
        matches = records["kind"] == each._descriptor().kind
        if isinstance(each, public.Custom):
            known = each.rates in engine.functions
            matches &= known and records["values"][:, 0] == engine.functions.index(each.rates) + 1
        if not matches.any():
            raise ValueError(f"effects: none of these bodies has {getattr(each, '__name__', each)}")
        gone = gone | matches
    if not (records["kind"][~gone] == _kind("PebbleAccretion")).any():
        engine.numbers["supply.ends_with_table"] = False  # so that the bodies can outlive the run that fed them
    _store(engine, rows, records[~gone], owners[~gone])


def _missing(name: str) -> Any:
    def rates(*_: Any) -> Any:
        raise RuntimeError(missing_message([name]))

    return rates


def effect_of(engine: Engine, record: np.void) -> Effect:
    """The effect as it was given if that is known, and else in the simulation's units."""
    if original := engine.originals.get(record.tobytes()):
        return original
    name, inputs = inputs_of(record)
    if name == "Custom":
        function = engine.functions[_checks.integer("function", inputs["function"], 1, len(engine.functions)) - 1]
        return public.Custom(_missing(function) if isinstance(function, str) else function)
    if name == "PebbleAccretion":
        grain = {"stokes": inputs.pop("stokes"), "size": inputs.pop("size"), "density": inputs.pop("grain_density")}
        grain["size_slope"] = inputs.pop("size_slope")
        inputs["supply"] = supply_of(engine, **grain)
    effect: Effect = getattr(public, name)(**inputs)
    return effect


def effects_on(engine: Engine, body: np.void) -> list[Effect]:
    first = body["first_effect"]
    return [effect_of(engine, record) for record in engine.records("effects")[first : first + body["n_effects"]]]


def values_on(engine: Engine, rows: np.ndarray, name: str) -> dict[str, np.ndarray]:
    """Each parameter of these bodies' effects of one kind; zero for a body that has none."""
    known = np.flatnonzero(rows >= 0)
    records, owners = records_on(engine, rows[known])
    values, chosen = np.zeros((len(rows), *records["values"].shape[1:])), records["kind"] == _kind(name)
    values[known[owners[chosen]]] = records["values"][chosen]
    return {key: values[:, parameter.slot] for key, parameter in descriptors()[name].parameters.items()}


def functions_in_use(engine: Engine) -> dict[int, Any]:
    """The Custom effects' functions by their place in the list, for the bodies that are still there."""
    records, owners = records_on(engine)
    used = (records["kind"] == _kind("Custom")) & (engine.records("bodies")["index"][owners] >= 0)
    return {int(number) - 1: engine.functions[int(number) - 1] for number in np.unique(records["values"][used, 0])}


def function_names(engine: Engine) -> list[str]:
    return [function if isinstance(function, str) else name_of(function) for function in engine.functions]


def give_functions(engine: Engine, custom: Any) -> None:
    """`custom` is that of `load`."""
    waiting, given = functions_in_use(engine), listed(custom)
    functions = [each.rates if isinstance(each, public.Custom) else public.Custom(each).rates for each in given]
    names = [name_of(function) for function in functions]
    if len(functions) != len(waiting):
        raise ValueError(f"custom has {len(functions)} functions, and the run had {list(waiting.values()) or 'none'}")
    if len(set(names)) == len(names) and set(names) == set(waiting.values()):
        functions = [functions[names.index(name)] for name in waiting.values()]
    elif any(name != saved and name in waiting.values() for name, saved in zip(names, waiting.values(), strict=True)):
        raise ValueError(f"custom has the functions {names}: give them in the order {list(waiting.values())}")
    for (number, saved), function in zip(waiting.items(), functions, strict=True):
        if name_of(function) != saved:
            warnings.warn(f"custom: {name_of(function)} takes the place of the run's function {saved}", stacklevel=3)
        engine.functions[number] = function
