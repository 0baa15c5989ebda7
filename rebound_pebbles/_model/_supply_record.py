"""Reads a run's supply back from C's record."""

import math
from typing import Any

import numpy as np

from ._ring import Ring
from ._supply import KINDS, Supply
from ._supply_table import SupplyTable


def supply_from(record: Any, table: np.ndarray, **grain: Any) -> Supply:
    """The supply that a struct rp_supply stands for, with pebbles of this `stokes`, or `size` and `density`."""
    kind, options = KINDS[record["kind"]], dict(grain)
    number = {name: float(record[name]) for name in record.dtype.names}
    if kind == "table":
        options["_table"] = SupplyTable.unpacked(
            record, table, with_stokes=not (grain.get("stokes") or grain.get("size"))
        )
    elif kind == "ring":
        options["_ring"] = Ring(
            mass=number["reservoir"], radius=number["ring_radius"], width=number["ring_width"] or None
        )
    elif kind == "lambrechts_johansen":
        options |= {"flux": kind, "metallicity": number["metallicity"], "disk_age": number["age"]}
    else:
        options["flux" if kind == "constant" else kind] = number["flux"]
    if number["reservoir"] < math.inf and kind != "ring":
        options["reservoir"] = number["reservoir"]
    if number["snow_radius"] or number["snow_temperature"]:
        options |= {"snowline": number["snow_radius"] or True, "ice_fraction": number["ice_fraction"]}
        options["snow_temperature"] = number["snow_temperature"] or None
    options.setdefault("snowline", False)
    return Supply(**options)
