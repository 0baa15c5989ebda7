"""Measures growth in a ring from trajectories, and judges the formula of docs/rings.md by it."""

import argparse
import itertools
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import rebound
from scipy.special import ndtri

import rebound_pebbles as rp

TABLE = Path(__file__).with_name("measurements") / "ring.csv"
SEED, CASES, PEBBLES = 1, 200, 800
#: A case with fewer hits is too noisy to judge by.
FEWEST_HITS = 100
#: `offset` is in widths of the ring, `bump` in its radius, `star` in solar masses and `radius` in au.
INPUTS = ("q", "stokes", "alpha_radial", "alpha", "offset", "e", "bump", "aspect", "star", "radius")
#: A run ends when the body has taken this share of the ring, or after this many radians of its orbit.
SHARE, LONGEST = 1 / 3, 15_000
#: Cases that take a smaller share in a radian, by a rough estimate, cost too much to measure.
SLOWEST = 2e-5
#: In au, the radius of a body of one solar mass and 2 g/cm3.
UNIT_BODY = 4.14e-3


def width_of(case: Any) -> Any:
    """The ring's, in ln r."""
    return case["bump"] * np.sqrt(case["alpha_radial"] / (case["alpha_radial"] + case["stokes"]))


def place_of(case: Any) -> tuple[Any, Any]:
    """The radius at which the ring has most mass, and the body's semi-major axis, over the radius of the bump."""
    centre = np.exp(3 * width_of(case) ** 2)
    return centre, centre * (1 + case["offset"] * width_of(case))


def body_radius(case: Any) -> Any:
    return UNIT_BODY * np.cbrt(case["q"] * case["star"])


def rough_rate(case: dict[str, float]) -> float:
    """Owes nothing to the fit, so that the choice of cases does not."""
    reach, width = np.cbrt(case["q"] * case["stokes"]), width_of(case)
    layer = case["aspect"] * np.sqrt(case["alpha"] / (case["alpha"] + case["stokes"]))
    spread = np.linalg.norm([width, reach, case["e"]])
    density = np.exp(-0.5 * (case["offset"] * width / spread) ** 2) / (2.5 * spread)
    return 0.33 * reach**2 / np.hypot(1, 0.4 * layer / reach) * density


def draw(seed: int) -> Iterator[dict[str, float]]:
    random = np.random.default_rng(seed)

    def between(low: float, high: float) -> float:
        return np.exp(random.uniform(np.log(low), np.log(high)))

    while True:
        alpha, aspect = between(1e-4, 1e-2), between(0.03, 0.08)
        stirred, off_centre, eccentric = random.random(3) < (0.5, 0.75, 0.4)
        values = (
            *(between(3e-8, 3e-5), between(0.003, 0.5), alpha, stirred * alpha * between(0.1, 1)),
            *(off_centre * random.uniform(-2.5, 2.5), eccentric * between(1e-3, 0.05), aspect * between(1, 2.5)),
            *(aspect, between(0.2, 2), between(1, 100)),
        )
        case = {name: float(f"{value:.3g}") for name, value in zip(INPUTS, values, strict=True)}
        if rough_rate(case) > SLOWEST and width_of(case) < 0.1:
            yield case


def start(case: Any) -> tuple[Any, float]:
    """A body in a bump whose pressure is a Gaussian in ln r. Returns the pebbles' handle, and the body's frequency."""
    x = case["bump"] * np.linspace(-5, 5, 401)
    density = 1e-5 / case["radius"] ** 2 * np.exp(2 * x - 0.5 * (x / case["bump"]) ** 2)
    turbulence = {"alpha_radial": case["alpha_radial"], "alpha": case["alpha"]}
    disk = rp.Disk.from_table(case["radius"] * np.exp(x), density, np.full(len(x), case["aspect"]), **turbulence)
    sim = rebound.Simulation()
    sim.units = ("au", "yr", "msun")
    sim.add(m=case["star"])
    sim.add(m=case["q"] * case["star"], a=case["radius"] * place_of(case)[1], e=case["e"], r=body_radius(case))
    sim.move_to_com()
    frequency = sim.particles[1].n
    sim.integrator, sim.dt = "whfast", 0.3 / frequency
    return rp.attach(sim, disk, seed=1, threads=1), frequency


def measure(case: Any, n: int) -> tuple[int, float]:
    """How many of `n` massless pebbles the body takes, and in how many radians. They start in their steady ring."""
    pebbles, frequency = start(case)
    width, enough = width_of(case), round(SHARE * n)
    quantiles = np.random.default_rng(0).permutation(ndtri((np.arange(n) + 0.5) / n))
    pebbles.add_ring(n, case["radius"] * np.exp(4 * width**2 + width * quantiles), stokes=case["stokes"])
    for end in np.geomspace(50, LONGEST, 60):
        pebbles.sim.integrate(end / frequency)
        times = np.sort(pebbles.events["time"][pebbles.events["fate"] == "accreted"])
        if len(times) >= enough:
            return enough, times[enough - 1] * frequency
    return len(times), LONGEST


def measure_table() -> None:
    rows = [[*case.values(), PEBBLES, *measure(case, PEBBLES)] for case in itertools.islice(draw(SEED), CASES)]
    np.savetxt(TABLE, rows, "%.5g", ",", header=",".join((*INPUTS, "n", "caught", "radians")), comments="")


def predicted(case: Any) -> tuple[float, bool]:
    """The share of the ring that the formula takes in a radian, and whether it warns."""
    pebbles, frequency = start(case)
    mass = 1e-6 * case["q"] * case["star"]
    ring = rp.Supply.ring(mass=mass, radius=case["radius"], stokes=case["stokes"])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        pebbles.add_effects(1, rp.effects.PebbleAccretion(ring, turbulence="vertical"))
        pebbles.sim.integrate(10 / frequency)
    return pebbles.ledger.accreted / mass / 10, bool(caught)


def summary() -> str:
    """The formula's rate over the measured one, as the rows of the manual's table."""
    table = np.genfromtxt(TABLE, delimiter=",", names=True)
    table = table[table["caught"] >= FEWEST_HITS]
    rates, warned = np.array([predicted(case) for case in table]).T
    ratios = rates * table["radians"] / -np.log(1 - table["caught"] / table["n"])
    rows = []
    for name, part in {"without a warning": ratios[warned == 0], "with one": ratios[warned == 1]}.items():
        least, low, median, high, most = (f"{value:.2f}" for value in np.quantile(part, [0, 0.05, 0.5, 0.95, 1]))
        rows.append(f"| {name} | {len(part)} | {median} | {low} to {high} | {least} to {most} |")
    return "\n".join(rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m calibration.ring", description=__doc__)
    parser.add_argument("--measure", action="store_true", help="measure the table again first")
    if parser.parse_args().measure:
        measure_table()
    print(summary())
