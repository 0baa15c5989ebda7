"""The paper's application: an embryo grows beside a giant, in its 2:1 resonance or without migrating."""

import dataclasses
import math
from pathlib import Path

import numpy as np

from .. import plot, scenarios
from .._base import _checks, _units
from .._base._progress import progress_bar
from .._plugin._pebbles import Pebbles, load
from ..plot import _style
from . import output

#: name: whether the embryo migrates, the label, and the colour.
CASES = {
    "resonant": (True, "in resonance", _style.BLACK),
    "non-resonant": (False, "without migration", _style.VERMILION),
}
FIGURE = "embryo.png"
_EARTH = _units.EARTH_MASS / _units.SOLAR_MASS
_ROWS = 4000
#: A run stops this often, to save and to show progress, but at most once in so many years.
_STOPS, _SHORTEST_STRETCH = 80, 1000
#: The share of the time so far over which the eccentricity is averaged.
_RECENT = 1 / 40


@dataclasses.dataclass(frozen=True, kw_only=True)
class Settings:
    """In years and Earth masses. The defaults are the paper's. Checked on creation."""

    years: float = 8e5
    embryo_mass: float = 0.1
    flux: float = 5e-5
    stokes: float = 0.05
    integrator: str = "whfast"

    def __post_init__(self) -> None:
        _checks.number("years", self.years, _checks.Range(1, 1e9, "from 1 to 1e9"))
        _checks.number("embryo_mass", self.embryo_mass, _checks.Range(1e-12, 1000, "from 1e-12 to 1000 Earth masses"))
        _checks.number("flux", self.flux, _checks.Range(1e-30, 1, "positive, and at most 1 Earth mass a year"))
        _checks.number("stokes", self.stokes, _checks.STOKES)

    def start(self, case: str) -> Pebbles:
        return scenarios.giant_and_embryo(
            migrate=CASES[case][0],
            integrator=self.integrator,
            embryo_mass=self.embryo_mass * _EARTH,
            flux=self.flux * _EARTH,
            stokes=self.stokes,
            history_interval=self.years / _ROWS,
        )

    def stops(self) -> np.ndarray:
        """They depend on nothing else, so a resumed run takes the same steps as an unbroken one."""
        return np.linspace(0, self.years, 1 + min(_STOPS, math.ceil(self.years / _SHORTEST_STRETCH)))[1:]


def checkpoint_of(folder: Path, case: str) -> Path:
    return folder / f"embryo-{case}.checkpoint"


def table_of(folder: Path, case: str) -> Path:
    return folder / f"embryo-{case}.csv"


def history_of(pebbles: Pebbles, settings: Settings) -> dict[str, np.ndarray]:
    """The columns of a case's table."""
    history = pebbles.history("embryo")
    return {
        "time_yr": history["time"],
        "supplied_earth": settings.flux * history["time"],
        "mass_earth": history["mass"] / _EARTH,
        "a_au": history["a"],
        "e": history["e"],
        "efficiency": history["efficiency"],
    }


def summary_at(history: dict[str, np.ndarray], time: float) -> dict[str, float]:
    """The columns at one time. The eccentricity and the efficiency oscillate, so theirs are recent means."""
    times = history["time_yr"]
    last = int(np.argmin(np.abs(times - time)))
    recent = slice(int(np.searchsorted(times, (1 - _RECENT) * times[last])), last + 1)
    return {
        name: float(values[recent].mean() if name in ("e", "efficiency") else np.interp(time, times, values))
        for name, values in history.items()
    }


def run(settings: Settings, folder: Path, *, checkpoints: bool) -> dict[str, dict[str, np.ndarray]]:
    """Writes both cases' tables and the figure, and returns the histories. Continues from checkpoints it finds."""
    runs = {
        case: load(file) if checkpoints and (file := checkpoint_of(folder, case)).exists() else settings.start(case)
        for case in CASES
    }
    histories = {}
    with progress_bar(sum(max(0, settings.years - each.sim.t) for each in runs.values()), "years") as advance:
        for case, pebbles in runs.items():
            for stop in settings.stops():
                if (stretch := stop - pebbles.sim.t) > 1e-9 * stop:
                    pebbles.sim.integrate(stop)
                    if checkpoints:
                        pebbles.save(checkpoint_of(folder, case))
                    advance(stretch)
            histories[case] = history = history_of(pebbles, settings)
            rows = np.column_stack(list(history.values())).tolist()
            output.write_table(table_of(folder, case), (dict(zip(history, row, strict=True)) for row in rows))
    _draw(folder / FIGURE, runs, settings)
    return histories


def _draw(path: Path, runs: dict[str, Pebbles], settings: Settings) -> None:
    figure = output.new_figure(6, 7.5)
    panels = figure.subplots(3, sharex=True)
    for ax, quantity in zip(panels, ("e", "efficiency", "mass"), strict=True):
        for case, (_, label, color) in CASES.items():
            plot.growth_history(runs[case], "embryo", quantity=quantity, label=label, color=color, ax=ax)
        ax.set(xlim=(0, settings.years), ylim=(0, None))
        ax.label_outer()
        ax.locator_params("x", nbins=5)
        if quantity != "mass":
            ax.legend().remove()
    supplied = panels[0].secondary_xaxis("top", functions=(lambda t: t * settings.flux, lambda m: m / settings.flux))
    supplied.set_xlabel("pebbles supplied (Earth masses)")
    output.write_figure(path, figure)
