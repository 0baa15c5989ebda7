import pickle

import numpy as np
import pytest
from builders import columns, orbit, system
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

import rebound_pebbles as rp

RADII = np.geomspace(0.5, 3, 40)
POWER_LAW = rp.Disk(surface_density=1e-3, surface_density_slope=1.5, aspect_ratio=0.05, flaring=0.25)
TABLE = rp.Disk.from_table(RADII, 1e-3 * RADII**-1.5, 0.05 * RADII**0.25)


def bump(radius):
    return 1e-4 / radius * (1 + 2 * np.exp(-0.5 * ((radius - 1.5) / 0.1) ** 2))


def test_eta_follows_from_the_pressure():
    radii = np.array([0.6, 1, 2.7])
    for disk in (POWER_LAW, TABLE):
        assert disk.profile(radii)["eta"] == pytest.approx(0.5 * 0.05**2 * radii**0.5 * 3.25, rel=1e-9)


@pytest.mark.sanitize
def test_a_tabulated_power_law_gives_the_analytic_disks_results():
    results = []
    for disk in (POWER_LAW, TABLE):
        sim = system({"m": 1e-5, "a": 1, "e": 0.01, "r": 1e-4})
        pebbles = rp.attach(sim, disk, inner_edge=0.9)
        pebbles.add_migration(1)
        pebbles.add_growth(1, flux=1e-8, stokes=0.05)
        pebbles.add_ring(1000, 1.1, stokes=0.2)
        sim.integrate(300)
        assert len(pebbles.state) == 0
        planet = orbit(sim)
        results.append(
            [
                pebbles.efficiency(1).value,
                pebbles.events["time"].mean(),
                1 - planet.a,
                planet.e,
                pebbles.ledger.accreted,
            ]
        )
    assert results[1] == pytest.approx(results[0], rel=0.005, abs=0)


@pytest.mark.parametrize("method", ["hybrid", "direct"])
def test_pebbles_stop_at_a_pressure_maximum(method):
    radii = np.geomspace(0.5, 3, 300)
    pebbles = rp.attach(system(), rp.Disk.from_table(radii, bump(radii), 0.05))
    pebbles.add_ring(6, [1.35, 1.4, 1.6, 1.8, 2, 1.7], stokes=[0.05, 1, 0.05, 0.3, 1, 3], method=method)
    pebbles.sim.integrate(6000)
    peak = minimize_scalar(lambda r: -bump(r) / r**2, bounds=(1.3, 1.7), options={"xatol": 1e-9}).x
    assert np.hypot(*columns(pebbles.state, "xy").T) == pytest.approx(peak, abs=1e-4)


def test_a_table_over_time_changes_the_drift():
    aspect = np.array([[0.02], [0.04]]) * np.ones_like(RADII)
    pebbles = rp.attach(system(), rp.Disk.from_table(RADII, 1e-3 / RADII, aspect, time=[0, 100]))
    pebbles.add([1, 0, 0], stokes=0.01)
    pebbles.sim.integrate(100)
    drift = quad(lambda t: 2 * 0.01 * 1.5 * (0.02 * 2 ** (t / 100)) ** 2, 0, 100)[0]
    assert 1 - np.hypot(*columns(pebbles.state, "xy")[0]) == pytest.approx(drift, rel=0.005)
    with pytest.raises(Exception, match="outside the times of the disk's table"):
        pebbles.sim.integrate(110)


def test_a_sharp_gap_does_not_ring_into_false_traps():
    density = np.where(RADII < 1, 1e-6, 1e-3) / RADII
    eta = rp.Disk.from_table(RADII, density, 0.05).profile(np.geomspace(0.5, 3, 5000))["eta"]
    assert np.count_nonzero(np.diff(np.sign(eta))) == 2


def test_the_tables_ends_are_edges():
    pebbles = rp.attach(system(), TABLE)
    with pytest.raises(ValueError, match="not between the edges"):
        pebbles.add_ring(1, 3.1, stokes=1)
    pebbles.add([[0.52, 0, 0], [2.9, 0, 0]], [[0, 1.39, 0], [0.5, 0.6, 0]], stokes=1)
    pebbles.sim.integrate(50)
    assert list(np.sort(pebbles.events, order="id")["fate"]) == ["inner_edge", "outer_edge"]
    with pytest.raises(ValueError, match="outside the disk's table"):
        TABLE.profile(4)


def test_a_planet_outside_the_table_is_left_alone_with_one_warning():
    sim = system({"m": 1e-5, "a": 4})
    rp.attach(sim, TABLE).add_migration(1)
    with pytest.warns(RuntimeWarning, match="outside the radii") as caught:
        sim.integrate(500)
    assert len(caught) == 1
    assert orbit(sim).a == pytest.approx(4, rel=1e-12)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"radius": [1, 3, 2]}, "radius must increase or decrease"),
        ({"radius": [1, 2, 2]}, "radius must increase or decrease"),
        ({"radius": [1]}, "at least 2"),
        ({"surface_density": [1, -1, 1]}, "surface_density must be zero or positive"),
        ({"surface_density": [1, 1]}, "surface_density has shape"),
        ({"aspect_ratio": [0.1, np.nan, 0.1]}, "aspect_ratio must be"),
        ({"time": [1, 0]}, "time must increase"),
    ],
)
def test_bad_tables_are_refused(change, message):
    with pytest.raises(ValueError, match=message):
        rp.Disk.from_table(**{"radius": [1, 2, 3], "surface_density": [3, 2, 1], "aspect_ratio": 0.05} | change)


@pytest.mark.parametrize("disk", [POWER_LAW, TABLE])
def test_disks_are_immutable_and_picklable(disk):
    assert pickle.loads(pickle.dumps(disk)) == disk
    with pytest.raises(AttributeError):
        disk.eta = 0.1


def test_a_short_episode_in_a_long_table_is_not_stepped_over():
    times, aspect = [0, 3000, 3010, 3200, 3210, 1e4], np.array([0.03, 0.03, 0.1, 0.1, 0.03, 0.03])
    disk = rp.Disk.from_table(RADII, 1e-4 / RADII, np.outer(aspect, np.ones_like(RADII)), time=times)
    pebbles = rp.attach(system({"m": 1e-12, "a": 1}), disk)
    pebbles.add([2.5, 0, 0], stokes=0.001)
    pebbles.sim.integrate(1e4)

    def gravity_deficit(t):
        return 1 - (1 - 1.5 * np.exp(2 * np.interp(t, times, np.log(aspect)))) ** 2

    expected = 1.5e-3 * quad(gravity_deficit, 0, 1e4, points=times)[0]
    assert 2.5**1.5 - np.hypot(*columns(pebbles.state, "xy")[0]) ** 1.5 == pytest.approx(expected, rel=1e-4)
