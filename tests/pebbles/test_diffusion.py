"""Radial diffusion, against closed forms. Each tolerance is at least three times the counting error."""

import numpy as np
import pytest
from builders import add_test_particles, columns, system

import rebound_pebbles as rp

slow = pytest.mark.slow


def radii(pebbles):
    return np.hypot(pebbles.state["x"], pebbles.state["y"])


def spread_ring(disk, n, stokes, method, seed=0):
    pebbles = rp.attach(system(dt=1), disk, seed=seed)
    if method in ("hybrid", "direct"):
        pebbles.add_ring(n, 1, stokes=stokes, method=method)
        return pebbles
    pebbles.sim.N_active = 1
    particles = add_test_particles(pebbles.sim, np.tile([1, 0, 0, 0, 1, 0], (n, 1)))
    pebbles.adopt(particles, stokes=stokes, method=method.replace("adopted", "hybrid"))
    return pebbles


@pytest.mark.parametrize(
    ("method", "stokes", "n", "tolerance"),
    [
        ("hybrid", 0.01, 3000, 0.05),
        ("hybrid", 1, 3000, 0.05),
        ("adopted", 0.3, 1000, 0.08),
        ("ias15", 1, 30, 0.45),
        pytest.param("direct", 0.01, 3000, 0.05, marks=slow),
        pytest.param("direct", 1, 3000, 0.05, marks=slow),
        pytest.param("ias15", 1, 500, 0.12, marks=slow),
    ],
)
def test_the_diffusivity_is_that_of_youdin_and_lithwick(method, stokes, n, tolerance):
    alpha, aspect, interval = 1e-4, 0.05, 15
    pebbles = spread_ring(rp.Disk(eta=0, aspect_ratio=aspect, alpha_radial=alpha), n, stokes, method)
    path = []
    for time in interval * np.arange(1, 14):
        pebbles.sim.integrate(time)
        path.append(radii(pebbles))
    path = np.array(path)
    # The difference between two lags is free of the gusts' memory.
    growth = np.mean((path[2:] - path[:-2]) ** 2) - np.mean((path[1:] - path[:-1]) ** 2)
    assert growth / (2 * interval) == pytest.approx(alpha * aspect**2 / (1 + stokes**2), rel=tolerance)
    assert not pebbles.state["z"].any()


@pytest.mark.parametrize("stokes", [pytest.param(1e-3, marks=slow), 1e-2, 1e-1])
def test_a_ring_in_a_gaussian_bump_has_the_width_of_dullemond(stokes):
    alpha, aspect, width = 1e-3, 0.02, 0.05
    grid = np.linspace(0.7, 1.3, 200)
    pressure = np.exp(-0.5 * ((grid - 1) / width) ** 2)
    disk = rp.Disk.from_table(grid, 1e-4 * pressure * grid**2, np.full(200, aspect), alpha_radial=alpha)
    pebbles = spread_ring(disk, 600, stokes, "hybrid")
    relaxation, variances = (width / aspect) ** 2 / (alpha + stokes), []
    for time in relaxation * np.arange(2.5, 7.5):
        pebbles.sim.integrate(time)
        variances.append(radii(pebbles).var())
    assert np.mean(variances) ** 0.5 == pytest.approx(width * (alpha / (alpha + stokes)) ** 0.5, rel=0.05)


@pytest.mark.parametrize(("n", "tolerance"), [(2000, 0.06), pytest.param(20_000, 0.03, marks=slow)])
def test_a_tracer_becomes_well_mixed_in_a_disk_with_steep_gradients(n, tolerance):
    """The gas falls off on both sides, so that no edge is needed, and the diffusivity varies by a factor of 20."""
    grid = np.geomspace(0.25, 4, 300)
    density = 1e-4 * grid**-3.0 * np.exp(-((np.log(grid) / 0.6) ** 4))
    disk = rp.Disk.from_table(grid, density, 0.1 * grid, alpha_radial=0.05)
    pebbles = spread_ring(disk, n, 1e-6, "hybrid")
    mass = np.cumsum(grid**2 * density) - grid**2 * density / 2
    edges = np.interp([0, 0.2, 0.4, 0.6, 0.8, 1], mass / mass[-1], grid)
    counts = 0
    for time in np.linspace(1000, 2500, 8):
        pebbles.sim.integrate(time)
        counts += pebbles.radial_profile(edges)["n"]
    assert counts / (8 * n / 5) == pytest.approx(1, abs=tolerance)


def turbulent_run(method="hybrid", n=60, **options):
    sim = system({"m": 3e-5, "a": 1, "r": 1e-4}, {"m": 1e-3, "a": 0.3}, integrator="whfast", dt=0.04)
    disk = rp.Disk(aspect_ratio=0.05, flaring=0.25, alpha=1e-4, alpha_radial=1e-3)
    pebbles = rp.attach(sim, disk, inner_edge=0.88, seed=3, **options)
    pebbles.add_ring(n, 1.2, stokes=0.08, method=method)
    return pebbles


@pytest.mark.sanitize
def test_threads_and_a_checkpoint_change_no_bit():
    one, three = turbulent_run(threads=1), turbulent_run(threads=3)
    for pebbles in (one, three):
        pebbles.add_gaps(1, alpha=0.01)
        pebbles.sim.integrate(100)
    runs = one, three.copy()
    for pebbles in runs:
        pebbles.sim.integrate(400)
    assert 0 < len(one.events) < 60
    assert len({pebbles.state.tobytes() + pebbles.events.tobytes() for pebbles in runs}) == 1


def test_the_gusts_do_not_depend_on_the_times_of_output():
    once, often = turbulent_run(), turbulent_run()
    once.sim.integrate(30)
    for time in np.linspace(0, 30, 78):
        often.sim.integrate(time)
        assert len(often.state) == 60
    assert radii(once).std() > 5e-3
    assert columns(often.state) == pytest.approx(columns(once.state), abs=2e-4)


def test_the_seed_sets_the_gusts():
    ends = []
    for seed in (1, 1, 2):
        pebbles = spread_ring(rp.Disk(aspect_ratio=0.05, alpha_radial=1e-3), 3, 0.01, "hybrid", seed)
        pebbles.sim.integrate(10)
        ends.append(radii(pebbles).tolist())
    assert ends[0] == ends[1] != ends[2]


@slow
def test_hybrid_and_direct_catch_the_same_share():
    found = []
    for method, n in (("hybrid", 8000), ("direct", 3000)):
        disk = rp.Disk(eta=4e-3, aspect_ratio=0.05, alpha_radial=3e-3)
        pebbles = rp.attach(system({"m": 3e-5, "a": 1, "r": 1e-4}, integrator="whfast"), disk, inner_edge=0.85, seed=n)
        pebbles.add_ring(n, 1.15, stokes=0.05, method=method)
        pebbles.sim.integrate(3000)
        found.append(pebbles.efficiency(1))
    hybrid, direct = found
    assert hybrid.undecided == direct.undecided == 0
    assert hybrid.value == pytest.approx(direct.value, abs=3 * np.hypot(hybrid.error, direct.error))
