"""The output of DustPy (Stammler & Birnstiel 2022): one HDF5 file for each time, in cgs."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from .._base import _checks
from .._base._units import InSI
from ._disk_table import DiskTable

_NAME = re.compile(r"(.*?)(\d+)\.(hdf5|h5)")
#: The axes of each field that we read: "r" the cells, "w" their walls, and "m" the bins of mass.
_AXES = {
    **dict.fromkeys(("t", "star/M"), ""),
    **dict.fromkeys(("grid/r", "gas/Sigma", "gas/Hp", "gas/T", "gas/eta", "gas/v/rad", "dust/delta/vert"), "r"),
    **dict.fromkeys(("dust/Sigma", "dust/St", "dust/a", "dust/rhos"), "rm"),
    "grid/ri": "w",
    "dust/Fi/tot": "wm",
}
#: In g/cm². DustPy's own floor is 1e-100, and in cells near it the gas's other fields mean nothing.
_NO_GAS = 1e-50
#: Of the largest flux of dust through any wall.
_NO_DUST = 1e-12


def _files(path: Path, snapshot: int | None) -> list[Path]:
    if not path.exists():
        raise FileNotFoundError(f"there is no folder {path}")
    if not path.is_dir():
        if snapshot is not None:
            raise TypeError(f"snapshot picks a file of a folder, but {path} is one file")
        return [path]
    series: dict[str, dict[int, Path]] = {}
    for file in path.iterdir():
        if (match := _NAME.fullmatch(file.name)) and not file.name.startswith("."):
            series.setdefault(match[1], {})[int(match[2])] = file
    if not series:
        hint = f"; did you mean {path / 'data'}?" if (path / "data").is_dir() else ""
        raise ValueError(f"{path} holds no DustPy output: no file has a name like data0000.hdf5{hint}")
    if len(series) > 1 and "data" not in series:
        raise ValueError(f"{path} holds several runs, {' and '.join(sorted(series))}: give each a folder of its own")
    numbered = dict(sorted((series.get("data") or series.popitem()[1]).items()))
    if snapshot is None:
        return list(numbered.values())
    number = _checks.integer("snapshot", snapshot, -len(numbered))
    if number >= 0 and number not in numbered:
        raise ValueError(f"{path} has no snapshot {number}: its files run from {min(numbered)} to {max(numbered)}")
    return [numbered[number] if number >= 0 else list(numbered.values())[number]]


def _read(file: Path, names: list[str]) -> dict[str, np.ndarray]:
    try:
        import h5py
    except ImportError:
        raise ImportError("reading DustPy's output needs h5py: pip install h5py") from None
    if not file.is_file():
        raise ValueError(f"{file} is not a regular file")
    try:
        # Without a lock, a run can be read while DustPy is still writing its later files.
        with h5py.File(file, "r", locking=False) as opened:
            found = {name: opened[name][()] for name in names if isinstance(opened.get(name), h5py.Dataset)}
    except PermissionError:
        raise
    except (OSError, KeyError, RuntimeError) as error:
        raise ValueError(f"{file} is cut short, damaged or not an HDF5 file: {error}") from None
    if missing := [name for name in names if name not in found]:
        raise ValueError(f"{file} lacks DustPy's field {', '.join(missing)}")
    # Beside the gas's floor DustPy's eta can overflow.
    anything = _checks.Range(-np.inf, np.inf, "a number")
    fields = {n: _checks.array(f"{file}: {n}", found[n], anything if n == "gas/eta" else _checks.FINITE) for n in names}
    lengths = {"r": fields["grid/r"].size, "w": fields["grid/r"].size + 1}
    for name, values in fields.items():
        if _AXES[name] == "" and values.size == 1:
            fields[name] = values = values.reshape(())
        expected = tuple(lengths.setdefault(axis, values.shape[-1] if values.ndim else 0) for axis in _AXES[name])
        if values.shape != expected:
            raise ValueError(f"{file}: {name} has shape {values.shape}, where the grid asks for {expected}")
    return fields


def snapshots(folder: str | os.PathLike[str], snapshot: int | None, *names: str) -> Iterator[dict[str, np.ndarray]]:
    """Only the named fields, "t" and "grid/r", of each file in turn or of the one numbered `snapshot`."""
    last: tuple[Path, dict[str, np.ndarray]] | None = None
    for file in _files(Path(os.fsdecode(folder)).expanduser(), snapshot):
        fields = _read(file, ["t", "grid/r", *names])
        if last and not np.array_equal(fields["grid/r"], last[1]["grid/r"]):
            raise ValueError(f"{file} has other radii than {last[0].name}: is it left from another run?")
        if last and fields["t"] <= last[1]["t"]:
            raise ValueError(f"{file} is not later than {last[0].name}: is it left from another run?")
        last = file, fields
        yield fields


def _over_time(rows: list[dict[str, np.ndarray]], name: str) -> np.ndarray:
    """With one snapshot there is no axis of time, and the result is steady."""
    return np.array([row[name] for row in rows]) if len(rows) > 1 else rows[0][name]


def _times(rows: list[dict[str, np.ndarray]]) -> InSI | None:
    return InSI(_over_time(rows, "t")) if len(rows) > 1 else None


def read_gas(folder: str | os.PathLike[str], snapshot: int | None, options: dict[str, Any]) -> dict[str, Any]:
    """The arguments of `Disk`, among them the user's `options`."""
    own_alpha = ["dust/delta/vert"] * ("alpha" not in options)
    rows = list(
        snapshots(folder, snapshot, "star/M", "gas/Sigma", "gas/Hp", "gas/T", "gas/eta", "gas/v/rad", *own_alpha)
    )
    radius = rows[0]["grid/r"]
    for row in rows:
        filled = row["gas/Sigma"] > _NO_GAS
        row["gas/Sigma"] = np.where(filled, row["gas/Sigma"], 0)
        # In the two boundary cells eta is a one-sided difference, and a quarter off.
        filled[[0, -1]] = False
        for name in ("gas/eta", "gas/v/rad"):
            row[name] = np.interp(radius, radius[filled], row[name][filled]) if filled.any() else 0 * radius
    alpha: Any = _over_time(rows, "dust/delta/vert") if own_alpha else None
    uniform = alpha is not None and np.ptp(alpha) == 0
    try:
        table = DiskTable(
            radius=InSI(radius / 100),
            time=_times(rows),
            surface_density=InSI(_over_time(rows, "gas/Sigma") * 10),
            aspect_ratio=_over_time(rows, "gas/Hp") / radius,
            temperature=_over_time(rows, "gas/T"),
            eta=_over_time(rows, "gas/eta").clip(-0.5, 0.5),
            gas_velocity=InSI(_over_time(rows, "gas/v/rad") / 100),
            alpha=None if uniform else alpha,
            origin="dustpy",
        )
    except ValueError as error:
        raise ValueError(f"{os.fsdecode(folder)}: {error}") from None
    own = {"star_mass": InSI(rows[0]["star/M"] / 1000), "alpha": np.max(alpha) if uniform else None}
    return own | options | {"_table": table}


def read_pebbles(folder: str | os.PathLike[str], snapshot: int | None) -> dict[str, Any]:
    """The net inward flux of dust through each wall, and the mean Stokes number of the dust that carries it."""
    rows = []
    for fields in snapshots(folder, snapshot, "grid/ri", "dust/Fi/tot", "dust/St"):
        walls = fields["grid/ri"]
        inward = -2 * np.pi * walls[:, None] * fields["dust/Fi/tot"]
        # Dust that crosses a wall comes from the cell upstream of it.
        padded = np.pad(fields["dust/St"], [(1, 1), (0, 0)], mode="edge")
        upstream = np.where(inward > 0, padded[1:], padded[:-1])
        crossing = abs(inward).sum(axis=1)
        # Where only DustPy's floor of dust crosses, the sizes mean nothing.
        used = crossing > _NO_DUST * crossing.max()
        mean = (abs(inward) * upstream)[used].sum(axis=1) / crossing[used]
        stokes = np.interp(walls, walls[used], mean) if used.any() else padded[1:, 0]
        flux = inward.sum(axis=1).clip(0)
        rows.append({"t": fields["t"], "radius": walls, "flux": flux, "stokes": stokes.clip(*_checks.STOKES[:2])})
    return {
        "radius": InSI(rows[0]["radius"] / 100),
        "time": _times(rows),
        "flux": InSI(_over_time(rows, "flux") / 1000),
        "stokes": _over_time(rows, "stokes"),
    }
