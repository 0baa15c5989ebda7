"""Effects in a checkpoint. They are stored by name, so that the lists of effects and parameters can change."""

import math
import warnings
from typing import Any

import numpy as np

from .._model._descriptors import descriptors
from .._model._study import Study
from .._model._supply import KINDS, Supply
from .._native import _library
from ..effects import Damping, Migration, PebbleAccretion
from . import _attached
from ._engine import PEBBLE_ARRAYS, Engine

#: The fields of version 1 that held the effects.
RETIRED = ("migration.", "growth.", "rates.momentum", "rates.e", "rates.inc", "time_kicked", "efficiency")
#: Outside a planet of this mass ratio, the star's frame changes the drift by 5% at η = 0.001.
_NOTICEABLE_RATIO = 1e-4
_ISOLATIONS_OF_VERSION_1 = (None, "own", "lambrechts", "bitsch")


def describe(engine: Engine) -> dict[str, Any]:
    kinds = [[each.name, {name: p.slot for name, p in each.parameters.items()}] for each in descriptors().values()]
    return {"kinds": kinds, "functions": _attached.function_names(engine), "references": engine.references}


def as_listed_now(saved: np.ndarray, description: dict[str, Any]) -> np.ndarray:
    """A parameter that the file lacks is one that was not given."""
    records = np.zeros(len(saved), _library.dtype_of("rp_attached"))
    for kind in np.unique(saved["kind"]):
        name, slots = description["kinds"][kind]
        rows, descriptor = saved["kind"] == kind, descriptors()[name]
        records["kind"][rows] = descriptor.kind
        for parameter, slot in slots.items():
            records["values"][rows, descriptor.parameters[parameter].slot] = saved["values"][rows, slot]
    return records


def restore(engine: Engine, description: dict[str, Any]) -> None:
    """Call once the records are in. Puts each through the checks that it passed when it was added."""
    engine.functions = [str(name) for name in description["functions"]]
    engine.references = {str(key): dict(fields) for key, fields in description["references"].items()}
    bodies = engine.records("bodies")
    ends = bodies["first_effect"] + bodies["n_effects"]
    if ((bodies["first_effect"] < 0) | (bodies["n_effects"] < 0) | (ends > len(engine.records("effects")))).any():
        raise ValueError("a body's effects are missing")
    if engine.numbers["supply.reservoir"] > 0:
        _attached.supply_of(engine, stokes=1.0)
    elif engine.numbers["supply.kind"] or engine.numbers["supply.n_radii"]:
        raise ValueError("its supply is empty")
    records, owners = _attached.records_on(engine)
    for record in np.unique(records[bodies["index"][owners] >= 0].view(f"V{records.itemsize}")).view(records.dtype):
        Study(_attached.effect_of(engine, record), engine.disk)


def _effects_of_version_1(body: np.void, supply: dict[str, Any]) -> list[Any]:
    effects: list[Any] = []
    rates = {"tau_m": "momentum", "tau_e": "e", "tau_inc": "inc"}
    if times := {name: 1 / rate for name, field in rates.items() if (rate := body[f"migration.fixed.{field}"])}:
        effects.append(Damping(**times))
    if body["migration.damps"]:
        edge, width = body["migration.edge"] or None, body["migration.edge_width"] or None
        migrate = bool(body["migration.migrates"])
        effects.append(Migration(migrate=migrate, inner_edge=edge, edge_width=width, trap=edge is None))
    if body["growth.grows"]:
        isolation = _ISOLATIONS_OF_VERSION_1[body["growth.isolation"]]
        accretion = PebbleAccretion(
            Supply(stokes=body["growth.stokes"], snowline=False, **supply),
            model="3d" if body["growth.three_dimensional"] else "2d",
            turbulence="vertical" if body["growth.vertical_only"] else "isotropic",
            isolation=body["growth.isolation_mass"] if isolation == "own" else isolation,
        )
        effects.append(accretion)
    return effects


def restore_version_1(engine: Engine, arrays: dict[str, np.ndarray]) -> None:
    """There the effects were fields of each body, and a tabulated flux was a list of knots."""
    numbers, knots = arrays["numbers"][0], arrays["flux_knots"]
    supply = {
        "constant": {"flux": numbers["supply.flux"]},
        "table": {"flux": (knots["time"], knots["flux"])},
        "lambrechts_johansen": {
            "flux": "lambrechts_johansen",
            "metallicity": numbers["supply.metallicity"],
            "disk_age": numbers["supply.age"],
        },
    }[KINDS[numbers["supply.kind"]]]
    if numbers["supply.reservoir"] < np.inf:
        supply["reservoir"] = numbers["supply.reservoir"]
    engine.numbers["supply.kind"] = engine.numbers["supply.reservoir"] = 0
    for row, body in enumerate(arrays["bodies"]):
        if effects := _effects_of_version_1(body, supply):
            _attached.add(engine, Study(effects, engine.disk), np.array([row]))
    engine.numbers["supplied_before"] = 0


def doubt_frame_of_version_1(sim: Any, engine: Engine) -> None:
    """Such a run keeps the frame that it began in."""
    heaviest = max((particle.m for particle in sim.particles[1:]), default=0) / sim.particles[0].m
    radii = np.concatenate(
        [engine.records(name)["y"][:, 0] for name in PEBBLE_ARRAYS] + [engine.records("sources")["radius"]]
    )
    distances = {i: math.dist(p.xyz, sim.particles[0].xyz) for i, p in enumerate(sim.particles) if i and p.m > 0}
    bodies = engine.records("bodies")
    radii = np.append(radii, [distances.get(i, 0) for i in bodies["index"][bodies["n_effects"] > 0]])
    heavy = [
        distance for i, distance in distances.items() if sim.particles[i].m > _NOTICEABLE_RATIO * sim.particles[0].m
    ]
    if heavy and (radii > 2 * min(heavy)).any():
        message = (
            "this checkpoint is from version 0.1, and goes on with the gas and the orbits about the star alone. "
            f"That is wrong outside its planet of {heaviest:.2g} stellar masses: start the run again"
        )
        warnings.warn(message, RuntimeWarning, stacklevel=6)
