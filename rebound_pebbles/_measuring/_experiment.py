"""The experiment of Liu & Ormel (2018): pebbles drift past one planet. G = M = a = 1."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import formula
from .._base import _checks
from .._gas._disk import Disk
from .._native._host import host
from .._plugin import _registration
from .._plugin._adding import SMALLEST_RESOLVED_STOKES
from .._plugin._pebbles import Pebbles, attach
from ._steady_flow import SteadyFlow

METHODS = ("hybrid", "direct", "ias15", "local")
LAUNCHES = ("steady", "ring")
FIT_INPUTS = ("q", "eta", "stokes", "radius_ratio", "e", "inc", "alpha", "aspect")
#: A pebble that has not crossed after this many drift times is undecided.
PATIENCE = 10
#: Longer drifts, in orbits, would take hours for the planet's path alone.
LONGEST_DRIFT = 1e8
_LOOKS_IN_A_DRIFT = 4
_RANGES = {
    "q": _checks.Range(1e-30, 0.1, "positive, and at most 0.1"),
    "eta": _checks.POSITIVE_FRACTION,
    "stokes": _checks.STOKES,
    "radius_ratio": _checks.FRACTION,
    "e": _checks.FRACTION,
    "inc": _checks.INCLINATION,
    "alpha": _checks.FRACTION,
    "hill_radii_inside": _checks.POSITIVE,
    "hill_radii_outside": _checks.Range(1, 1e6, "from 1 to 1e6"),
}

#: Told how many more pebbles' worth of work is done.
Progress = Callable[[float], object]


def predict(*, inc: Any = 0, alpha: Any = 0, aspect: Any = None, turbulence: str = "vertical", **planar: Any) -> Any:
    """Paper I's fit, or Paper II's if there is turbulence or inclination."""
    if not (np.any(inc) or np.any(alpha)):
        return formula.efficiency_2d(**planar)
    if aspect is None and np.any(alpha):
        raise ValueError("alpha needs aspect, the gas's H/r")
    # Without turbulence the aspect ratio drops out.
    return formula.efficiency_3d(
        **planar, inc=inc, alpha=alpha, aspect=0.05 if aspect is None else aspect, turbulence=turbulence
    )


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """Checked on creation. The fields are those of `measure_efficiency`."""

    q: float
    eta: float
    stokes: float
    radius_ratio: float
    e: float = 0.0
    inc: float = 0.0
    alpha: float = 0.0
    aspect: float | None = None
    method: str = "hybrid"
    hill_radii_inside: float = 4.0
    hill_radii_outside: float = 5.0
    launch: str = "steady"

    def __post_init__(self) -> None:
        for name, allowed in _RANGES.items():
            object.__setattr__(self, name, _checks.number(name, getattr(self, name), allowed))
        if self.aspect is not None:
            object.__setattr__(self, "aspect", _checks.number("aspect", self.aspect, _checks.POSITIVE_FRACTION))
        elif self.alpha:
            raise ValueError("alpha needs aspect, the gas's H/r")
        _checks.choice("method", self.method, METHODS)
        _checks.choice("launch", self.launch, LAUNCHES)
        if self.inc >= math.pi / 2:
            raise ValueError(f"inc is in radians and must be below pi/2, not {self.inc:g}")
        if self.method == "local" and (self.e or self.inc or self.alpha):
            raise ValueError('method="local" is for a circular orbit in a laminar disk: e, inc and alpha must be 0')
        if self.method != "hybrid" and self.stokes < SMALLEST_RESOLVED_STOKES:
            raise ValueError(f'stokes below {SMALLEST_RESOLVED_STOKES:g} needs method="hybrid"')
        if (orbits := self.drift_time / (2 * math.pi)) > LONGEST_DRIFT:
            raise ValueError(
                f"at eta = {self.eta:g} and stokes = {self.stokes:g}, pebbles take {orbits:.2g} orbits to drift past; "
                f"the limit is {LONGEST_DRIFT:g}"
            )

    @property
    def hill_radius(self) -> float:
        return (self.q / 3) ** (1 / 3)

    @property
    def drift_speed(self) -> float:
        return 2 * self.eta * self.stokes / (1 + self.stokes**2)

    @property
    def launch_radius(self) -> float:
        return 1 + self.e + self.hill_radii_outside * self.hill_radius + self.radius_ratio

    @property
    def inner_edge(self) -> float:
        closest = (1 - self.e) * math.cos(self.inc)
        return max(closest - self.hill_radii_inside * self.hill_radius - self.radius_ratio, closest / 4)

    @property
    def drift_time(self) -> float:
        return self._drift_time_from(self.launch_radius)

    def _drift_time_from(self, radius: float) -> float:
        return (radius**1.5 - self.inner_edge**1.5) / (1.5 * self.drift_speed)

    def _steady_flow(self) -> SteadyFlow:
        reach = 1 + self.e + self.radius_ratio
        return SteadyFlow(q=self.q, eta=self.eta, stokes=self.stokes, apocentre=reach, ring=self.launch_radius)

    @property
    def is_flat_circle(self) -> bool:
        """Whether nothing changes in the planet's frame, so that its phase does not matter."""
        return not (self.e or self.inc)

    def fit(self) -> float:
        """The formula's prediction, with the vertical turbulence that the trajectories have."""
        return float(predict(**{name: getattr(self, name) for name in FIT_INPUTS}))

    def start(
        self, phase: np.ndarray, anomaly: np.ndarray, *, pericentre: float, seed: int, threads: int | None
    ) -> Pebbles:
        """A simulation whose pebbles start on the launch radius `phase` turns ahead of the planet, when its mean
        anomaly is `anomaly` turns. Under "ias15" they start together, at the first one's anomaly.

        In a steady flow `phase` picks the path instead, and the pebble starts where that is opposite the planet.
        """
        radii: float | np.ndarray = self.launch_radius
        if self.launch == "steady":
            radii, head_start = self._steady_flow().place(phase % 1)
            phase = np.full(len(phase), 0.5)
            if not self.is_flat_circle:
                # Pebbles of one anomaly still arrive together, which keeps the patches of hits whole.
                anomaly = (anomaly - head_start * math.sqrt(1 + self.q) / (2 * np.pi)) % 1
        first = anomaly[0] if self.method == "ias15" else 0.0
        waits = 0 * anomaly if self.method == "ias15" else anomaly
        sim = host().rebound.Simulation()
        sim.add(m=1)
        orbit = {"a": 1, "e": self.e, "inc": self.inc, "omega": pericentre, "M": 2 * np.pi * first}
        sim.add(m=self.q, r=self.radius_ratio, name="planet", **orbit)
        sim.move_to_com()
        disk = Disk(eta=self.eta, alpha=self.alpha, aspect_ratio=self.aspect)
        pebbles = attach(sim, disk, inner_edge=self.inner_edge, threads=threads, seed=seed, frame="star")

        method = "direct" if self.method == "direct" else "hybrid"
        traits = pebbles._traits(len(phase), self.stokes, None, None, 0.0, method)
        pebbles._add_in_layer(radii, 2 * np.pi * (phase + first + waits) + pericentre, traits, method)
        # A pebble whose clock is ahead waits for the planet.
        pebbles._engine.records("swarm.pebbles")["t"] = 2 * np.pi * waits / math.sqrt(1 + self.q)
        if self.method == "ias15":
            return self._as_particles(pebbles, seed)
        # Two bodies follow a Kepler orbit, which WHFast gives exactly at a tenth of IAS15's cost.
        sim.integrator = "whfast"
        sim.dt = 0.3 * (1 - self.e) ** 0.5
        return pebbles

    def _as_particles(self, swarm: Pebbles, seed: int) -> Pebbles:
        sim, states = swarm.sim, swarm.state
        swarm.detach()
        sim.move_to_hel()
        sim.N_active = sim.N
        for row in states:
            sim.add(**{name: row[name] for name in ("x", "y", "z", "vx", "vy", "vz")})
        sim.move_to_com()
        pebbles = attach(sim, swarm.disk, inner_edge=self.inner_edge, seed=seed, frame="star")
        pebbles.adopt(range(2, sim.N), stokes=self.stokes, method="ias15")
        return pebbles

    def finish(self, pebbles: Pebbles, progress: Progress | None = None) -> None:
        """Integrates until every pebble is decided, or patience runs out."""
        engine, sim = pebbles._engine, pebbles.sim
        n, reported = engine.alive, 0.0
        # The slack lets the last look of a drift find unperturbed pebbles across the edge.
        outermost = self._steady_flow().outermost if self.launch == "steady" else self.launch_radius
        length = (1.02 * self._drift_time_from(outermost) + 2 * math.pi) / _LOOKS_IN_A_DRIFT
        try:
            for look in range(1, PATIENCE * _LOOKS_IN_A_DRIFT + 1):
                sim.integrate(look * length)
                done = n - engine.alive * max(
                    1 - look / _LOOKS_IN_A_DRIFT, 0.05 * (look < PATIENCE * _LOOKS_IN_A_DRIFT)
                )
                if progress:
                    progress(done - reported)
                reported = done
                if not engine.alive:
                    break
        finally:
            _registration.give_ctrl_c_to_python()
