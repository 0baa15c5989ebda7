"""The other profiles that a table may hold, and tables with floors."""

import astropy.constants as constants
import astropy.units as u
import numpy as np
import pytest
from builders import system
from numpy.testing import assert_allclose

import rebound_pebbles as rp

R = np.geomspace(0.5, 50, 200)
SIGMA, ASPECT = 2e-4 / R, 0.033 * R**0.25
ETA = 0.5 * 2.75 * ASPECT**2
BETWEEN = np.geomspace(0.5, 50, 1777)


@pytest.mark.parametrize("star_mass", [0.1, 2])
@pytest.mark.parametrize("thickness", ["temperature", "sound_speed"])
@pytest.mark.parametrize("density", ["surface_density", "midplane_density"])
def test_other_profiles_can_stand_for_the_aspect_ratio_and_the_surface_density(star_mass, thickness, density):
    speed = ASPECT * np.sqrt(constants.G * star_mass * u.Msun / (R * u.au))
    profiles = {
        "sound_speed": speed,
        "temperature": (2.34 * constants.m_p * speed**2 / constants.k_B).to("K"),
        "surface_density": SIGMA,
        "midplane_density": SIGMA / (np.sqrt(2 * np.pi) * ASPECT * R) * u.Msun / u.au**3,
    }
    disk = rp.Disk.from_table(R, **{name: profiles[name] for name in (thickness, density)}, alpha=1e-3)
    expected = rp.Disk(surface_density=2e-4, aspect_ratio=0.033, flaring=0.25, alpha=1e-3)
    got, wanted = (each.profile(BETWEEN, star_mass=star_mass).tolist() for each in (disk, expected))
    assert_allclose(got, wanted, rtol=1e-7)


def test_eta_alpha_and_the_velocity_can_be_profiles_over_radius_and_time():
    def profiles(r, growth):
        return {
            "eta": 2e-3 * np.cos(np.log(r)) * growth,
            "alpha": 1e-4 * r * growth,
            "gas_velocity": -1e-5 * growth / r,
        }

    disk = rp.Disk.from_table(R, SIGMA, ASPECT, time=[0, 10], **profiles(R, np.array([[1], [3]])))
    gas = disk.profile(BETWEEN, time=5)
    for name, values in profiles(BETWEEN, 2).items():
        assert_allclose(gas[name], values, rtol=1e-6, atol=1e-4 * abs(values).min() + (name == "eta") * 3e-7)
    assert_allclose(gas["pressure_slope"], -2 * gas["eta"] / gas["aspect_ratio"] ** 2)
    assert_allclose(gas["accretion_rate"], 2 * np.pi * 2e-4 * 2e-5 / BETWEEN, rtol=1e-6)


def test_radii_may_fall():
    rising = {"radius": R, "surface_density": np.outer([2, 1], SIGMA), "aspect_ratio": ASPECT, "eta": ETA}
    falling = {name: values[..., ::-1] for name, values in rising.items()}
    assert rp.Disk.from_table(**falling, time=[0, 1]) == rp.Disk.from_table(**rising, time=[0, 1])


@pytest.mark.parametrize("floor", [0, 1e-100, 1e-20, 1e-10 * SIGMA, 0.2 * SIGMA])
@pytest.mark.parametrize(("first", "stop"), [(0, 186), (0, 199), (1, 200), (20, 150)])
def test_a_floor_leaves_the_good_rows_alone(floor, first, stop):
    good = (np.arange(200) >= first) & (np.arange(200) < stop)
    disk = rp.Disk.from_table(R, np.where(good, SIGMA, floor), ASPECT)
    radii = np.geomspace(R[first], R[stop - 1], 1000)[1:-1]
    gas = disk.profile(radii)
    assert_allclose(gas["eta"], 0.5 * 2.75 * 0.033**2 * radii**0.5, rtol=1e-8)
    assert_allclose(gas["surface_density"], 2e-4 / radii, rtol=1e-8)
    assert_allclose(disk.profile(R)["surface_density"], np.where(good, SIGMA, floor), rtol=1e-9)
    everywhere = disk.profile(BETWEEN)
    assert abs(everywhere["eta"]).max() <= 0.5
    assert (everywhere["eta"][radii[0] < BETWEEN] > 0).all()


@pytest.mark.parametrize("floor", [0, 1e-20])
def test_a_floor_that_moves_takes_the_gas_away_gradually(floor):
    density = np.where(np.arange(200) < [[186], [150], [0]], SIGMA, floor)
    disk = rp.Disk.from_table(R, density, ASPECT, time=[0, 1, 2])
    for time, rows, left in (0.25, slice(149), 1), (0.25, slice(151, 185), 0.75), (1.5, slice(149), 0.5):
        gas = disk.profile(R[rows], time=time)
        assert_allclose(gas["surface_density"], left * SIGMA[rows], rtol=1e-6)
        assert_allclose(gas["eta"], ETA[rows], rtol=1e-6)
    assert (disk.profile(BETWEEN, time=np.linspace(0, 2, 9)[:, None])["eta"] > 0).all()


def test_a_taper_that_meets_its_floor_makes_no_trap():
    disk = rp.Disk.from_table(R, np.maximum(SIGMA * np.exp(-((R / 8) ** 2)), 1e-12), ASPECT)
    assert (disk.profile(BETWEEN)["eta"] > 0.5 * 1.7 * 0.033**2 * BETWEEN**0.5).all()


@pytest.mark.parametrize("power", [30, 80, 120, 200])
def test_a_taper_that_falls_within_a_few_rows_leaves_those_before_it_alone(power):
    disk = rp.Disk.from_table(R, SIGMA * np.exp(-((R / 20) ** power)), ASPECT)
    radii = BETWEEN[power * (BETWEEN / 20) ** power < 0.1]
    assert_allclose(disk.profile(radii)["pressure_slope"], -2.75 - power * (radii / 20) ** power, rtol=0.05)


def test_no_mixture_of_floors_and_uneven_rows_throws_the_curve_far_past_its_values():
    random = np.random.default_rng(0)
    for rows in random.integers(2, 12, 100):
        radii = np.sort(10 ** random.uniform(-1, 2, rows))
        density = 10 ** random.uniform(-6, -4, (3, rows)) * random.choice([1, 1, 1, 0, 1e-100, 1e-300], (3, rows))
        disk = rp.Disk.from_table(radii, density + np.eye(3, rows) * 1e-5, 0.05, time=[0, 1, 2])
        between = np.geomspace(radii[0], radii[-1], 50)
        gas = disk.profile(between, time=np.linspace(0, 2, 7)[:, None])
        assert np.isfinite(gas.tolist()).all()
        assert (gas["surface_density"] / between**2).max() < 1.4 * ((density + 1e-5) / radii**2).max()


def test_a_pebble_beside_a_floor_drifts_as_if_the_table_ended_there():
    times = []
    for rows in 186, 200:
        disk = rp.Disk.from_table(R[:rows], np.where(np.arange(200) < 186, SIGMA, 0)[:rows], ASPECT[:rows])
        pebbles = rp.attach(system(), disk, inner_edge=30)
        pebbles.add_ring(1, R[184], stokes=0.05)
        pebbles.sim.integrate(1e5)
        times.extend(pebbles.events["time"])
    assert times[1] == pytest.approx(times[0], rel=1e-6)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"aspect_ratio": 0.05}, "either surface_density or midplane_density"),
        ({"surface_density": 1e-4}, "needs aspect_ratio, temperature or sound_speed"),
        ({"surface_density": 0, "aspect_ratio": 0.05}, "zero everywhere"),
        ({"surface_density": 1e-4, "temperature": "3 cm"}, "temperature must have units like K"),
        ({"surface_density": 1e-4, "sound_speed": 1e5}, "sound_speed gives an aspect ratio of"),
        ({"surface_density": 1e-4, "aspect_ratio": 0.05, "alpha": [1e-3] * 3}, "alpha has shape"),
    ],
)
def test_bad_profiles_are_named(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        rp.Disk.from_table([1, 2], **arguments).profile(1, star_mass=1)
