"""A supply in one disk's units, as C takes it."""

from typing import Any, NamedTuple

import numpy as np

from .._gas import CompiledDisk
from .._native import _library


class CompiledSupply(NamedTuple):
    """The fields of struct rp_supply, each a number or an array, and the table that goes with it."""

    fields: dict[str, Any]
    table: np.ndarray
    references: list[dict[str, Any]]
    dust: dict[str, Any] | None = None  # of struct rp_coagulation, where each disk needs a table of its own

    def records(self, shape: tuple[int, ...]) -> np.ndarray:
        records = np.zeros(shape, _library.dtype_of("rp_supply"))
        for name, value in self.fields.items():
            records[name] = value
        return records

    def check_covers(self, name: str, times: np.ndarray, disk: CompiledDisk) -> None:
        """Raises if the supply is another code's run, and the gas is there at a time outside it."""
        if self.fields.get("ends_with_table") and self.fields["n_times"] > 1:
            first, last = self.table[[0, self.fields["n_times"] - 1]]
            times, rounding = np.ravel(np.minimum(times, disk.record["dispersal"])), 1e-12 * last
            if (outside := times[(times < first - rounding) | (times > last + rounding)]).size:
                raise ValueError(
                    f"{name} {outside[0]:g} is outside the times of the supply's run, {first:g} to {last:g}"
                )
