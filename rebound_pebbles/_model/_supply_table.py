"""A supply's flux and Stokes number over radius and time."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base import _checks, _units
from .._gas._values import checked, key_of, numbers_of

_RULES = {
    "time": (_units.TIME, _checks.FINITE),
    "radius": (_units.LENGTH, _checks.POSITIVE),
    "flux": (_units.MASS_FLUX, _checks.NOT_NEGATIVE),
    "stokes": (None, _checks.STOKES),
}
_AXES = {"time": "times", "radius": "radii"}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SupplyTable:
    """Columns as the user gave them: plain, or in SI."""

    flux: Any
    time: Any = None
    radius: Any = None
    stokes: Any = None
    origin: str | None = None  # the code whose run it is
    smooth: bool = False  # a model's, which knows nothing of pressure bumps

    def __post_init__(self) -> None:
        for name, rule in _RULES.items():
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, checked(name, value, *rule))
        if (radius := numbers_of(self.radius)) is not None and radius.ndim == 1 and (np.diff(radius) < 0).all():
            self._reverse_radii()
        for name, plural in _AXES.items():
            axis = numbers_of(getattr(self, name))
            if axis is not None and (axis.ndim != 1 or len(axis) < 2 or (np.diff(axis) <= 0).any()):
                raise ValueError(f"the supply's table needs at least two increasing {plural}")
        for name in ("flux", "stokes"):
            if getattr(self, name) is not None:
                self._on_grid(name, numbers_of(getattr(self, name)))

    def _reverse_radii(self) -> None:
        for name in ("radius", "flux", "stokes"):
            column = getattr(self, name)
            if column is not None and (values := numbers_of(column)).shape[-1:] == self._shape[1:]:
                values = values[..., ::-1]
                reversed_column = _units.InSI(values) if isinstance(column, _units.InSI) else values
                object.__setattr__(self, name, checked(name, reversed_column, *_RULES[name]))

    @property
    def _shape(self) -> tuple[int, ...]:
        return tuple(1 if (axis := getattr(self, name)) is None else len(numbers_of(axis)) for name in _AXES)

    def _on_grid(self, name: str, values: np.ndarray) -> np.ndarray:
        n_times, n_radii = shape = self._shape
        if values.shape == (n_times,) == (n_radii,):
            raise ValueError(f"{name} could go with the times or the radii: give it the shape {shape}")
        if values.shape not in ((), (n_times,), (n_radii,), shape, (n_times, 1), (1, n_radii)):
            raise ValueError(f"{name} has shape {values.shape}, where the times and radii ask for {shape}")
        return np.broadcast_to(values[:, None] if values.shape == (n_times,) else values, shape)

    def _key(self) -> tuple[Any, ...]:
        return self.origin, self.smooth, *(key_of(getattr(self, name)) for name in _RULES)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SupplyTable) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        sizes = [f"{n} {plural}" for n, plural in zip(self._shape, _AXES.values(), strict=True) if n > 1]
        return f"<{' and '.join(sizes)}>"

    def packed(self, units: _units.Units) -> tuple[dict[str, int], np.ndarray]:
        """The table's fields of struct rp_supply, and the one array that C reads."""

        def plain(name: str, absent: float) -> np.ndarray:
            value, (dimension, allowed) = getattr(self, name), _RULES[name]
            if value is None:
                return np.array(absent)
            return units.array(name, value, dimension, allowed) if dimension else value

        flux, stokes = (self._on_grid(name, plain(name, 0.0)) for name in ("flux", "stokes"))
        axes = [plain("time", 0.0).ravel(), np.log(plain("radius", 1.0)).ravel()]
        shape = {"n_times": len(flux), "n_radii": flux.shape[1], "ends_with_table": int(self.origin is not None)}
        shape["includes_traps"] = int(not self.smooth and (flux != flux[:, :1]).any())
        return shape, np.concatenate([*axes, flux.ravel(), stokes.ravel()])

    @classmethod
    def unpacked(cls, record: Any, table: np.ndarray, *, with_stokes: bool) -> "SupplyTable":
        n_times, n_radii = int(record["n_times"]), int(record["n_radii"])
        if min(n_times, n_radii) < 1 or len(table) != n_times + n_radii + 2 * n_times * n_radii:
            raise ValueError("the supply's table has the wrong size")
        time, log_radius, values = np.split(table, [n_times, n_times + n_radii])
        flux, stokes = values.reshape(2, n_times, n_radii)
        axes = {"time": time, "radius": np.exp(log_radius)}
        given = {name: axis for name, axis in axes.items() if len(axis) > 1}
        smooth = not record["includes_traps"] and bool((flux != flux[:, :1]).any())
        origin = "dustpy" if record["ends_with_table"] else None
        return cls(flux=flux, stokes=stokes if with_stokes else None, origin=origin, smooth=smooth, **given)
