"""The columns that a disk file can have, and the call that would read one whose columns are not known."""

import contextlib
from collections.abc import Mapping

import numpy as np

from .._base import _checks, _units
from .._tables import TEMPERATURE, Column, Names, Table, suggested_columns

NAMES = Names(
    [
        Column(
            "radius",
            "r rad radii",
            _units.LENGTH,
            rarer="r_c r_cell r_mid r_cyl grid.r grid/r distance",
            rarer_with_unit="a x",
        ),
        Column(
            "surface_density",
            "sigma sigma_g sigma_gas gas_surface_density Σ Σ_g Σ_gas",
            _units.SURFACE_DENSITY,
            rarer="sig sig_g sig_gas surf_dens gas_sigma gas.sigma gas/sigma surface_density_gas",
            rarer_with_unit="density dens gas_density column_density",
        ),
        Column(
            "midplane_density",
            "",
            _units.DENSITY,
            rarer="rho_mid rho_midplane rho_g rho_gas rho_0 gas.rho gas/rho ρ_mid ρ_g ρ_gas ρ_0",
            # Two-dimensional codes call the surface density rho.
            rarer_with_unit="rho ρ density dens gas_density",
            instead_of="surface_density",
        ),
        Column("aspect_ratio", "aspect h/r h_r h_over_r", rarer="h_p/r h_g/r h_gas/r"),
        Column(
            "scale_height",
            "",
            _units.LENGTH,
            alias_with_unit="h",
            rarer="H h_p h_gas gas.hp gas/hp gas_scale_height pressure_scale_height",
            rarer_with_unit="h_g height",
            instead_of="aspect_ratio",
        ),
        Column("sound_speed", "", _units.SPEED, rarer="c_s c_sound c_iso gas.cs gas/cs", instead_of="aspect_ratio"),
        Column(
            "temperature",
            "",
            TEMPERATURE,
            1.0,
            rarer="T temp t_mid t_midplane t_gas gas.t gas/t midplane_temperature gas_temperature",
            rarer_with_unit="t t_c t_g",
            instead_of="aspect_ratio",
        ),
        Column("gas_velocity", "v_r u_r v_rad v_gas v_r_gas radial_velocity", _units.SPEED),
        Column("time", "age", _units.TIME, alias_with_unit="t"),
        Column("eta", "η", on_request=True),
        Column("alpha", "α", on_request=True),
    ]
)
#: A disk needs one column of each group.
NEEDED = {
    group: [name for name, column in NAMES.columns.items() if column.group == group]
    for group in ("radius", "surface_density", "aspect_ratio")
}
_USUAL_UNITS = {
    "radius": "au",
    "surface_density": "g/cm2",
    "midplane_density": "g/cm3",
    "scale_height": "au",
    "sound_speed": "cm/s",
    "gas_velocity": "cm/s",
    "time": "yr",
}


def _largest(table: Table, position: int) -> float:
    with contextlib.suppress(ValueError):
        return float(np.fmax.reduce(table.numbers(position, _checks.FINITE, blanks=True, gaps=True)))
    return np.nan


def advice(table: Table, columns: Mapping[str, str | int], units: Mapping[str, str]) -> str:
    """Guesses from the headings' units, then from the order of the columns, and says that they are guesses."""
    positions = suggested_columns(table, NAMES, columns, list(NEEDED))
    taken = {*positions.values(), *(i for i, heading in enumerate(table.headings) if heading.column)}
    counting = tuple(map(str, range(len(table.lines))))
    free = [
        i for i, numeric in enumerate(table.holds_numbers) if numeric and i not in taken and table.text(i) != counting
    ]
    further = ""
    for group, names in NEEDED.items():
        if any(name in positions or name in table for name in names):
            continue
        if group != "aspect_ratio" and free:
            positions[group] = free.pop(0)
        elif unitless := [i for i in free if not table.stated_unit(i)] if group == "aspect_ratio" else []:
            positions[group if _largest(table, unitless[0]) < 1 else "temperature"] = unitless[0]
        elif group == "aspect_ratio":
            further = ", aspect_ratio=0.05"
    known = {heading.column.name: i for i, heading in enumerate(table.headings) if heading.column} | positions
    bare = [name for name, i in known.items() if name in _USUAL_UNITS and not table.stated_unit(i).strip("-")]
    stated = len(bare) < len(known.keys() & _USUAL_UNITS.keys())
    # No disk has a surface density of 1 in the units of its star and its orbit.
    physical = stated or "temperature" in known or _largest(table, known.get("surface_density", 0)) > 1
    guessed = {name: _USUAL_UNITS[name] for name in bare if physical}
    guessed |= {name: "cm" for name, unit in guessed.items() if unit == "au" and _largest(table, known[name]) > 1e9}
    call = table.arguments(positions, guessed | dict(units))
    return f"Say which is which, checking these guesses: Disk.from_file({table.path!r}{call}{further})"
