"""Growing and migrating planets, against the same bodies with no plugin."""

import warnings
from typing import Any

import numpy as np
import rebound

import rebound_pebbles as rp
from rebound_pebbles import effects

from .timing import report, seconds

EARTH = 3.0035e-6
#: The runs take turns, so that all see the same state of the machine.
TURNS = 40
DISK = rp.Disk.accreting(rate=1e-8, accretion_alpha=1e-2, alpha=1e-4, lifetime="2 Myr")
GROWTH = effects.PebbleAccretion(rp.Supply(flux="2e-4 Mearth/yr", stokes=0.03), isolation="bitsch")


def bare_copy(sim: Any) -> Any:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "You have to reset function pointers")
        return sim.copy()


def costs(years: float, *sims: Any) -> list[float]:
    turns = [
        [seconds(lambda s=sim, t=time: s.integrate(t)) for sim in sims] for time in np.linspace(0, years, TURNS + 1)
    ]
    return list(np.sum(turns, axis=0))


def compare(what: str, target: str, years: float, ours: Any, peer: Any = None) -> None:
    mine, theirs = costs(years, ours, peer or bare_copy(ours))
    report(what, mine / theirs, target, f"{mine:.1f} and {theirs:.1f} s")


def embryos(model: Any, *, heaviest: float = 1) -> Any:
    """25 from 1 to 30 au, of 0.01 Earth masses up to `heaviest`, with 20 steps for the innermost orbit."""
    sim, random = rebound.Simulation(), np.random.default_rng(0)
    sim.units, sim.integrator, sim.dt = ("au", "yr", "msun"), "whfast", 0.05
    sim.add(m=1)
    for a, mass in zip(np.geomspace(1, 30, 25), random.permutation(np.geomspace(0.01, heaviest, 25)), strict=True):
        sim.add(m=mass * EARTH, a=a, e=1e-3, inc=5e-4, Omega=random.uniform(0, 7), f=random.uniform(0, 7))
    rp.attach(sim, DISK).add_effects(range(1, sim.N), model)
    return sim


def type_one(time: float, bodies: np.ndarray, gas: np.ndarray) -> dict[str, np.ndarray]:
    """Cresswell & Nelson's timescales, as a user would write them."""
    h, star = gas["aspect_ratio"], bodies["star_mass"]
    wave = star**2 * h**4 / (bodies["mass"] * gas["surface_density"] * np.sqrt(39.4769 * star * bodies["a"]))
    e, i = bodies["e"] / h, bodies["inc"] / h
    p = (1 + (e / 2.25) ** 1.2 + (e / 2.84) ** 6) / (1 - (e / 2.02) ** 4)
    tilt = 0.070 * i + 0.085 * i**4 - 0.080 * e * i**2
    return {
        "tau_m": 2 * wave * (p + np.sign(p) * tilt) / ((2.7 + 1.1 * gas["surface_density_slope"]) * h**2),
        "tau_e": wave * (1 - 0.14 * e**2 + 0.06 * e**3 + 0.18 * e * i**2) / 0.780,
        "tau_inc": wave * (1 - 0.30 * i**2 + 0.24 * i**3 + 0.14 * e**2 * i) / 0.544,
    }


def planetesimals(n: int) -> Any:
    sim, random = rebound.Simulation(), np.random.default_rng(0)
    sim.units, sim.integrator, sim.dt = ("au", "yr", "msun"), "whfast", 0.1
    sim.add(m=1)
    sim.add(m=EARTH, a=2)
    sim.N_active = 2
    for _ in range(n):
        sim.add(a=random.uniform(3, 5), e=0.01, inc=0.005, f=random.uniform(0, 7), primary=sim.particles[0])
    rp.attach(sim, DISK).add_effects(range(2, sim.N), effects.GasDrag(size="10 km", density="1 g/cm3"))
    return sim


def main() -> None:
    modern = effects.Migration(torque="paardekooper", gap=True, inner_edge=0.5)
    compare("25 embryos that grow and migrate / bare", "≤ 1.15", 1e4, embryos([GROWTH, effects.Migration()]))
    everything = embryos([GROWTH, modern, effects.GasAccretion()], heaviest=8)
    compare("with gaps, traps and gas accretion / bare", "≤ 1.5", 1e4, everything)
    compare(
        "type I as Custom / built in", "≤ 1.5", 1e4, embryos(effects.Custom(type_one)), embryos(effects.Migration())
    )
    for n in (500, 4000):
        compare(f"drag on {n} planetesimals / bare", "equal for both", 2e5 / n, planetesimals(n))
    for integrator, target, years in (("whfast", "≤ 1.4", 2e5), ("ias15", "≤ 1.5", 2e4)):
        sim = rp.scenarios.giant_and_embryo(integrator=integrator).sim
        compare(f"giant and embryo, {integrator} / bare", target, years, sim)
