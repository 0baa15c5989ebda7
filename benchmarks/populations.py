"""`grow`, against SciPy on the same equations, and over the size of the population."""

import math
import resource
import time
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

import rebound_pebbles as rp
from rebound_pebbles import effects, formula

from . import numpy_tracks
from .timing import least_times, report, seconds

EARTH, G = 3.0034893e-6, 39.476926
COLUMN, ASPECT, ALPHA, ACCRETION_ALPHA, LIFETIME = 9e-5, 0.03, 2e-4, 3e-3, 1e6
FLUX, STOKES, SEED, END = 3e-4 * EARTH, 0.03, 0.01 * EARTH, 3e6
#: A seed of 3 g/cm³, in au.
RADIUS = 1.12e-5
RADII = np.geomspace(8, 40, 12)


def ours(radii: np.ndarray) -> np.ndarray:
    disk = rp.Disk(
        surface_density=COLUMN,
        aspect_ratio=ASPECT,
        flaring=0.25,
        alpha=ALPHA,
        accretion_alpha=ACCRETION_ALPHA,
        lifetime=LIFETIME,
    )
    growth = effects.PebbleAccretion(rp.Supply(flux=FLUX, stokes=STOKES), isolation="bitsch")
    model = [growth, effects.Migration(torque="paardekooper", gap=True), effects.GasAccretion()]
    planets = rp.grow(disk, model, mass=SEED, a=radii, end=END, radius=RADIUS, threads=1)
    return np.column_stack([planets["mass"], planets["a"]])


def by_scipy(start: float, method: str, tolerance: float, fits: Any) -> np.ndarray:
    """In logarithms, which suits SciPy best. `fits` is the module that gives the torque and the efficiency."""

    def rates(time: float, y: np.ndarray, isolated: bool) -> tuple[float, float]:
        q, a = math.exp(min(y[0], -3)), math.exp(min(max(y[1], -5), 5))  # a trial step can overshoot
        column, h, speed = COLUMN / a * math.exp(-time / LIFETIME), ASPECT * a**0.25, math.sqrt(G * a)
        local = {"aspect": h, "alpha": ALPHA}
        torque = fits.torque(
            q=q, surface_density_slope=1.0, temperature_slope=0.5, thermal_alpha=ALPHA, gap=True, **local
        )
        if isolated:
            flow = column * speed / (1 + 0.04 * q * q / (ALPHA * h**5))
            supply = 3 * math.pi * ACCRETION_ALPHA * h * h * speed * column
            growth = min(1e-5 * EARTH * (q / (10 * EARTH)) ** 4, 0.29 * q ** (4 / 3) / h**2 * flow, supply)
        else:
            size = RADIUS * (q / SEED) ** (1 / 3) / a
            growth = FLUX * fits.efficiency_3d(q=q, eta=1.375 * h * h, stokes=STOKES, radius_ratio=size, **local)
        return growth / q, 2 * torque * q * column * speed / h**2

    def isolation(time: float, y: np.ndarray, isolated: bool) -> float:
        h = ASPECT * math.exp(y[1] / 4)
        return y[0] - math.log(formula.isolation_mass_bitsch(aspect=h, alpha=ALPHA, pressure_slope=-2.75))

    isolation.terminal = True  # type: ignore[attr-defined]
    options: dict[str, Any] = {"method": method, "rtol": 1e-13, "atol": tolerance}
    core = solve_ivp(rates, (0, END), np.log([SEED, start]), args=(False,), events=isolation, max_step=3e5, **options)
    if core.t[-1] < END:
        core = solve_ivp(rates, (core.t[-1], END), core.y[:, -1], args=(True,), max_step=3e5, **options)
    return np.exp(core.y[:, -1])


def against_scipy(label: str, fits: Any, target: str) -> None:
    def solve(method: str, tolerance: float) -> np.ndarray:
        return np.array([by_scipy(a, method, tolerance, fits) for a in RADII])

    exact = solve("DOP853", 1e-11)
    error = np.abs(ours(RADII) / exact - 1).max()
    # For each method, the loosest tolerance that is as accurate as we are.
    peers = {}
    for method in "RK45", "DOP853", "LSODA":
        tolerance = next(t for t in 10 ** -np.arange(4, 12, 0.5) if np.abs(solve(method, t) / exact - 1).max() <= error)
        peers[method] = lambda method=method, tolerance=tolerance: solve(method, tolerance)
    many = np.tile(RADII, 200)
    mine, *theirs = least_times(lambda: ours(many), *peers.values(), repeats=3)
    best, mine = min(theirs) / len(RADII), mine / len(many)
    detail = f"{list(peers)[np.argmin(theirs)]}, {best * 1e6:,.0f} and {mine * 1e6:.0f} µs, both within {error:.0e}"
    report(f"solve_ivp {label} / ours", best / mine, target, detail)


def population(n: int) -> None:
    random = np.random.default_rng(0)
    star = random.uniform(0.3, 1.5, n)
    disk = rp.Disk.accreting(
        rate=10 ** random.uniform(-8.5, -7.5, n),
        accretion_alpha=1e-2,
        alpha=10 ** random.uniform(-4, -3, n),
        luminosity=star**2,
        lifetime="2 Myr",
    )
    supply = rp.Supply(flux=EARTH * 10 ** random.uniform(-4.5, -3.5, n), stokes=0.03)
    migration = effects.Migration(torque="paardekooper", gap=True, inner_edge=0.1)
    model = [effects.PebbleAccretion(supply, isolation="bitsch"), migration, effects.GasAccretion()]
    rp.grow(disk, model, mass=SEED, a=10 ** random.uniform(0, 1.5, n), e=1e-3, inc=5e-4, end=END, star_mass=star)


def main() -> None:
    against_scipy("on NumPy", numpy_tracks, "≥ 100")
    against_scipy("on our compiled fits", formula, "none")
    first = None
    for n in 10_000, 100_000, 1_000_000:
        wall = seconds(lambda n=n: population(n), time.perf_counter)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
        first = first or wall / n
        report(
            f"a track of {n:,} / of 10,000",
            wall / n / first,
            "about 1",
            f"{wall:.1f} s on all cores, {peak:.0f} MB at the peak",
        )
