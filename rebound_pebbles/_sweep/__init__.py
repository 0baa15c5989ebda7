"""`sweep`."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._plugin._registration import give_ctrl_c_to_python
from ._cases import read_cases
from .results import prepare


def sweep(
    cases: Any,
    *,
    executor: Any = None,
    output: str | os.PathLike[str] | None = None,
    defaults: Mapping[str, Any] | None = None,
    columns: Any = None,
    units: Any = None,
    workers: int | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: bool = False,
) -> np.ndarray:
    """`measure_efficiency` for many cases, in parallel and resumable. See docs/sweeps.md.

    Every case is checked before any is measured. The table does not depend on where or in what order they run.

    Parameters
    ----------
    cases
        Up to 200,000, as a case file's path, a list of dicts, a dict of columns, a DataFrame, an astropy table
        or a structured array. The columns are the arguments of `measure_efficiency`. `mass` (Earth masses),
        `headwind` (m/s) and `density` (g/cm³) may stand in for `q`, `eta` and `radius_ratio`, with `star_mass`
        (solar masses) and `a` (au), both 1 by default. Other columns pass through as text.
    executor
        A `concurrent.futures` executor or a Dask client, which is left open. By default, local processes.
    output
        A CSV file that gets each case as it finishes. Cases that it already holds are not measured again.
    defaults
        Inputs for the cases that lack them, such as ``{"precision": 0.02}``.
    columns, units
        For a file whose names are not known: which column is which, and its unit, as in `Disk.from_file`.
    workers
        The number of local processes: by default, one for each core.
    threads
        For each case: by default the cores that `workers` leaves over, or 1 on an `executor`.
    seed
        From 0 to 2⁶³ - 1. A case without a seed of its own gets one from this and its inputs.
    progress
        Show a bar, if standard error is a terminal.

    Returns
    -------
    A structured array with a row for each case, in order: its inputs and seed, the fields of `Efficiency`, the
    `fit` and the versions. A case that failed has ``status == "failed"``, a `message` and a `value` of NaN, and
    a warning counts those.

    Examples
    --------
    >>> planet = {"q": 3e-7, "eta": 1e-3, "stokes": 0.01, "radius_ratio": 2.4e-5, "n": 1000}
    >>> table = rp.sweep({"e": [0, 0.03]}, defaults=planet, workers=1)
    >>> print(round(table["value"][1], 1))
    0.2
    """
    give_ctrl_c_to_python()
    results = prepare(read_cases(cases, columns, units), defaults, seed, output)
    return results.run(executor=executor, output=output, workers=workers, threads=threads, progress=progress)
