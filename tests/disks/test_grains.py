"""Sized grains, in cgs units, against the drag laws written out by hand."""

import functools

import numpy as np
import pytest
import rebound
from builders import launch
from scipy.integrate import solve_ivp

import rebound_pebbles as rp

AU, SUN, DENSITY = 1.496e13, 1.989e33, 1.5
DISK = rp.Disk(surface_density=500, aspect_ratio=0.033, reference_radius=AU, eta=1.5e-3)


def attached(disk=DISK):
    sim = rebound.Simulation()
    sim.units = ("cm", "s", "g")
    sim.add(m=SUN)
    sim.dt = 1e4
    return rp.attach(sim, disk), sim.G * SUN


def stopping_time(size, speed, gm, radius=AU, z=0):
    """And the regime's name."""
    height = 0.033 * radius
    gas = 500 * AU / radius / (np.sqrt(2 * np.pi) * height) * np.exp(-0.5 * (z / height) ** 2)
    thermal, free_path = np.sqrt(8 / np.pi * gm / radius**3) * height, 2.34 * 1.6735e-24 / (gas * 2e-15)
    if size < 9 * free_path / 4:
        return DENSITY * size / (gas * thermal), "epstein"
    reynolds = 4 * size * speed / (free_path * thermal)
    laws = [(1, 24 / reynolds, "stokes"), (800, 24 * reynolds**-0.6, "between"), (np.inf, 0.44, "quadratic")]
    _, coefficient, regime = next(law for law in laws if reynolds <= law[0])
    return 8 * DENSITY * size / (3 * coefficient * gas * speed), regime


@pytest.mark.sanitize
@pytest.mark.parametrize(
    ("size", "z", "regime"),
    [(0.1, 0, "epstein"), (0.1, 0.03, "epstein"), (15, 0, "stokes"), (1e3, 0, "between"), (1e6, 0, "quadratic")],
)
def test_stopping_times_match_the_closed_forms(size, z, regime):
    pebbles, gm = attached()
    omega = np.sqrt(gm / np.hypot(AU, z * AU) ** 3)
    pebbles.add([AU, 0, z * AU], [3000, (1 - 1.5e-3) * omega * AU, 0], size=size, density=DENSITY)
    expected, found = stopping_time(size, 3000, gm, z=z * AU)
    assert found == regime
    assert pebbles.state["stokes"][0] / omega == pytest.approx(expected, rel=1e-3)


@functools.cache
def radius_by_scipy(size, gm):
    def rates(_, y):
        radius = np.hypot(*y[:2])
        slip = (1 - 1.5e-3) * np.sqrt(gm / radius**3) * np.array([-y[1], y[0]]) - y[2:]
        return [*y[2:], *(slip / stopping_time(size, np.hypot(*slip), gm, radius)[0] - gm * y[:2] / radius**3)]

    kepler = np.sqrt(gm / AU)
    return np.hypot(*solve_ivp(rates, (0, 1e8), [AU, 0, 0.02 * kepler, kepler], "DOP853", rtol=1e-10).y[:2, -1])


@pytest.mark.parametrize("method", ["hybrid", "direct", "ias15"])
def test_grains_of_every_size_in_one_run_move_as_scipy_says(method):
    pebbles, gm = attached()
    sizes, kepler = [3, 15, 100, 1e3, 1e5], np.sqrt(gm / AU)
    pebbles.sim.N_active = 1
    launch(pebbles, [[AU, 0, 0, 0.02 * kepler, kepler, 0]] * len(sizes), method, size=sizes, density=DENSITY)
    pebbles.sim.integrate(1e8)
    drifts = np.hypot(pebbles.state["x"], pebbles.state["y"]) - AU
    assert drifts == pytest.approx([radius_by_scipy(size, gm) - AU for size in sizes], rel=0.005)


def test_drag_on_a_grain_fades_with_the_disk():
    pebbles, _ = attached(rp.Disk(surface_density=500, aspect_ratio=0.033, reference_radius=AU, eta=0, lifetime=1e8))
    pebbles.add([AU, 0, 0], size=0.1, density=DENSITY)
    pebbles.sim.integrate(1e8)
    assert pebbles.state["stokes"][0] == pytest.approx(np.e * np.pi / 2 * DENSITY * 0.1 / 500, rel=1e-6)


def test_sizes_need_a_gas_density():
    pebbles, _ = attached(rp.Disk(eta=1e-3))
    with pytest.raises(ValueError, match="size needs the disk's surface_density and aspect_ratio"):
        pebbles.add([AU, 0, 0], size=1, density=1)
    with pytest.raises(TypeError, match="both size and density"):
        pebbles.add([AU, 0, 0], size=1)
