"""The pebbles as a population: efficiencies by grain size, and their surface density and flux over radius."""

import math
from typing import Any

import numpy as np

from .._base import _checks, _units
from .._base._results import Efficiency, counting_error
from ._engine import Engine

BY_SIZE = np.dtype(
    [
        *[(name, "f8") for name in ("stokes", "size", "density", "flux_share", "value", "error")],
        *[(name, "i8") for name in ("hits", "n", "undecided")],
    ]
)
PROFILE = np.dtype(
    [*[(name, "f8") for name in ("radius", "inner", "outer", "surface_density", "flux", "flux_error")], ("n", "i8")]
)


def by_size(engine: Engine, serial: int) -> np.ndarray:
    species, tallies = engine.records("species"), engine.records("tallies")
    if not len(species):
        raise ValueError("no pebbles are in bins of size: use add_ring(..., sizes=...) or inject")
    grains = np.column_stack([species[f"grain.{name}"] for name in ("size", "stokes", "density")])
    kinds, kind_of = np.unique(grains, axis=0, return_inverse=True)
    kind_of = kind_of.ravel()

    def ended(rows: np.ndarray) -> np.ndarray:
        return np.bincount(kind_of[rows["species"] - 1], rows["count"], len(kinds))

    table = np.zeros(len(kinds), BY_SIZE)
    table["size"], table["stokes"], table["density"] = kinds.T
    table["n"] = np.bincount(kind_of, species["launched"])
    table["hits"] = ended(tallies[tallies["body"] == serial])
    table["undecided"] = table["n"] - ended(tallies)
    table["value"] = table["hits"] / np.maximum(table["n"], 1)
    table["error"] = [counting_error(hits, n) for hits, n in table[["hits", "n"]].tolist()]
    flux = np.bincount(kind_of, species["flux"])
    # A ring's flux and a supply's have no common measure.
    comparable = flux.any() and len(set(species["in_ring"])) == 1
    table["flux_share"] = flux / flux.sum() if comparable else 0
    return table


def weighted_by_flux(engine: Engine, serial: int) -> Efficiency:
    table = by_size(engine, serial)
    if table["n"].sum() != engine.numbers["next_id"]:
        raise ValueError(
            'weight="flux" needs all the pebbles to come from add_ring(..., sizes=...), or all from inject'
        )
    if not table["flux_share"].any():
        raise ValueError(
            'weight="flux" has no meaning where pebbles do not drift, nor for a mixture of rings and of inject'
        )
    sampled = table[table["n"] > 0]
    covered, hits, n = sampled["flux_share"].sum(), int(table["hits"].sum()), int(table["n"].sum())
    if not covered:
        return Efficiency(0.0, counting_error(0, 0), hits, n, engine.alive)
    shares = sampled["flux_share"] / covered
    # The bins' own errors each allow for one more hit, which many small bins would add up to far too much.
    variance = shares**2 @ (sampled["value"] * (1 - sampled["value"]) / sampled["n"])
    error = math.hypot(math.sqrt(variance), 1 / n, 1 - covered)
    return Efficiency(float(shares @ sampled["value"]), error, hits, n, engine.alive)


def radial_profile(engine: Engine, state: np.ndarray, edges: Any, where: Any) -> np.ndarray:
    bounds = engine.units.array("edges", edges, _units.LENGTH, _checks.NOT_NEGATIVE)
    if bounds.ndim != 1 or len(bounds) < 2 or not (np.diff(bounds) > 0).all():
        raise ValueError("edges must be two or more radii in rising order, such as np.geomspace(1, 10, 31)")
    mass = state["mass"] if engine.numbers["carries_mass"] else np.ones(len(state))
    if where is not None:
        chosen = np.asarray(where)
        if chosen.dtype != bool or chosen.shape != state.shape:
            raise ValueError(f"where must be {len(state)} booleans, one for each row of pebbles.state")
        state, mass = state[chosen], mass[chosen]
    radius, speed = engine.radial_motions(np.column_stack([state[name] for name in ("x", "y", "z", "vx", "vy", "vz")]))

    def total(weights: np.ndarray | None) -> np.ndarray:
        return np.histogram(radius, bounds, weights=weights)[0]

    table, width = np.zeros(len(bounds) - 1, PROFILE), np.diff(bounds)
    table["inner"], table["outer"], table["radius"] = bounds[:-1], bounds[1:], bounds[:-1] + width / 2
    table["n"] = total(None)
    table["surface_density"] = total(mass) / (2 * np.pi * table["radius"] * width)
    table["flux"] = total(-mass * speed) / width
    table["flux_error"] = np.sqrt(total((mass * speed) ** 2).clip(0)) / width
    return table
