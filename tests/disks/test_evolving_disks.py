"""Self-similar and accreting disks, against their closed forms and the equations that they solve."""

import pickle

import astropy.constants as constants
import astropy.units as u
import numpy as np
import pytest
import rebound
from builders import columns
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import rebound_pebbles as rp
from rebound_pebbles import _gas
from rebound_pebbles._base._units import SOLAR_G, SOLAR_UNITS

CGS = (u.Msun / u.au**2).to("g/cm2")
SPREADING = {"mass": 0.05, "radius": 50, "viscous_time": 5e5, "aspect_ratio": 0.033, "flaring": 0.25}
STEADY = {"rate": 1e-8, "accretion_alpha": 1e-3}
RADII = np.geomspace(0.1, 300, 41)


def star(mass=1.0, units=("au", "yr", "msun")):
    sim = rebound.Simulation()
    sim.units = units
    sim.add(m=mass)
    return sim


def test_the_self_similar_reference_disk():
    gas = rp.Disk.self_similar(**SPREADING).profile([10, 1e-7], time=1e6)
    assert gas["surface_density"][0] * CGS == pytest.approx(25.4589, rel=3e-6)
    assert gas["accretion_rate"][1] == pytest.approx(9.6225e-9, rel=3e-6)


@pytest.mark.parametrize("slope", [-0.5, 0.6, 1, 1.5])
def test_a_self_similar_disk_has_its_mass_and_conserves_it(slope):
    disk = rp.Disk.self_similar(**SPREADING, surface_density_slope=slope)

    def mass_outside(radius, time):
        def ring(x):
            return 2 * np.pi * np.exp(2 * x) * disk.profile(np.exp(x), time=time)["surface_density"]

        x, weights = np.polynomial.legendre.leggauss(400)
        half = (15 - np.log(radius)) / 2
        return half * weights @ ring(15 - half * (1 + x))

    assert mass_outside(1e-14, 0) == pytest.approx(0.05, rel=1e-6)
    radii = np.array([3, 30, 200])
    gas = disk.profile(radii, time=3e5)
    loss = [(mass_outside(r, 3e5 - 100) - mass_outside(r, 3e5 + 100)) / 200 for r in radii]
    assert_allclose(gas["accretion_rate"], loss, rtol=1e-5)
    assert_allclose(-2 * np.pi * radii * gas["surface_density"] * gas["gas_velocity"], loss, rtol=1e-5)
    assert gas["accretion_rate"][0] > 0 > gas["accretion_rate"][-1]


def test_the_accreting_reference_disks():
    gas = rp.Disk.accreting(**STEADY).profile(10)
    assert_allclose([gas["temperature"], gas["aspect_ratio"]], [55.914, 0.047152], rtol=2e-5)
    assert gas["surface_density"] * CGS == pytest.approx(213.41, rel=3e-5)
    for heating, snowline in ("ida", 1.19791), ("liu", 2.60893):
        disk = rp.Disk.accreting(**STEADY, heating=heating)
        assert brentq(lambda r, d=disk: d.profile(r)["temperature"] - 170, 0.1, 10) == pytest.approx(snowline, abs=6e-6)


@pytest.mark.parametrize("units", [("au", "yr", "msun"), ("cm", "s", "g"), ("km", "day", "mjupiter")])
@pytest.mark.parametrize("heating", ["ida", "liu", "irradiation"])
def test_an_accreting_disk_round_any_star_in_any_units(heating, units):
    from rebound.units import lengths_SI, masses_SI, times_SI

    length, time, mass = lengths_SI[units[0]] * u.m, times_SI[units[1]] * u.s, masses_SI[units[2]] * u.kg
    M, L, a3, m8 = 0.1, 0.02, 5, 3 * np.exp(-0.5)
    options = {"opacity_coefficient": 0.04} if heating == "liu" else {}
    disk = rp.Disk.accreting(
        rate="3e-8 Msun/yr", accretion_alpha=5e-3, luminosity=L * u.Lsun, lifetime="2 Myr", heating=heating, **options
    )
    gas = disk.profile(RADII / 10 * u.au, time="1 Myr", sim=star(float(M * u.Msun / mass), units))
    r = RADII / 10
    viscous = {
        "ida": 200 * M**0.3 * a3**-0.2 * m8**0.4 * r**-0.9,
        "liu": 500 * M**0.375 * (4 / a3) ** 0.25 * m8**0.5 * r**-1.125,
        "irradiation": 0,
    }[heating]
    T = np.maximum(viscous, 150 * L ** (2 / 7) * M ** (-1 / 7) * r ** (-3 / 7))
    omega = np.sqrt(constants.G * M * u.Msun / (r * u.au) ** 3)
    height = np.sqrt(constants.k_B * T * u.K / (2.34 * constants.m_p)) / omega
    viscosity, rate = 5e-3 * height**2 * omega, m8 * 1e-8 * u.Msun / u.yr
    expected = {
        "temperature": T * u.one,
        "aspect_ratio": height / (r * u.au),
        "surface_density": rate / (3 * np.pi * viscosity) * length**2 / mass,
        "gas_velocity": -1.5 * viscosity / (r * u.au) * time / length,
        "accretion_rate": rate * time / mass,
    }
    for name, values in expected.items():
        assert_allclose(gas[name], values.to_value(""), rtol=1e-4, err_msg=name)


@pytest.mark.parametrize(
    ("disk", "reach"),
    [
        (rp.Disk.self_similar(**SPREADING, surface_density_slope=0.8), 1e-5),
        (rp.Disk.accreting(**STEADY), 0.05),
        (rp.Disk.accreting(**STEADY, heating="liu", lifetime=1e6), 0.05),
        (rp.Disk(surface_density=1e-4, aspect_ratio=0.03, flaring=0.3, surface_density_slope=1.2), 1e-5),
    ],
)
def test_the_slopes_are_those_of_the_profiles_also_where_the_heating_changes(disk, reach):
    radii = np.geomspace(0.5, 100, 500)
    inner, gas, outer = disk.profile(np.outer(np.exp([-reach, 0, reach]), radii), time=4e5, star_mass=0.7)

    def slope(name):
        return np.log(outer[name] / inner[name]) / (2 * reach)

    assert_allclose(gas["surface_density_slope"], -slope("surface_density"), atol=1e-8)
    assert_allclose(gas["temperature_slope"], -slope("temperature"), atol=1e-8)
    assert_allclose(gas["pressure_slope"], slope("surface_density") + slope("aspect_ratio") - 2, atol=1e-8)
    assert_allclose(gas["eta"], -0.5 * gas["aspect_ratio"] ** 2 * gas["pressure_slope"], rtol=1e-14)


def test_a_tabulated_rate_sets_the_temperature_at_each_time():
    disk = rp.Disk.accreting(rate=([0, 1, 3] * u.Myr, [1e-7, 1e-8, 0]), accretion_alpha=1e-3)
    for time, rate in (0, 1e-7), (5e5, 5.5e-8), (2e6, 5e-9):
        steady = rp.Disk.accreting(rate=rate, accretion_alpha=1e-3).profile(RADII)
        assert_allclose(disk.profile(RADII, time=time).tolist(), steady.tolist(), rtol=1e-12)
    empty = disk.profile(RADII, time=3e6)
    assert not empty["surface_density"].any()
    assert_allclose(empty["temperature"], 150 * RADII ** (-3 / 7))
    with pytest.raises(ValueError, match="outside the disk's table"):
        disk.profile(1, time=4e6)


@pytest.mark.parametrize("method", ["hybrid", "direct"])
@pytest.mark.parametrize(
    "disk",
    [
        rp.Disk.accreting(rate=1e-7, accretion_alpha=1e-2, lifetime=2000),
        rp.Disk.accreting(rate=([0, 500, 3000], [1e-7, 2e-8, 1e-8]), accretion_alpha=1e-2, heating="liu"),
        rp.Disk.self_similar(mass=0.01, radius=2, viscous_time=2000, aspect_ratio=0.04),
    ],
)
def test_pebbles_ride_the_gas_and_drift_through_it(disk, method):
    sim, stokes = star(0.5), 0.02
    pebbles = rp.attach(sim, disk)
    pebbles.add_ring(1, 5, stokes=stokes, method=method)
    sim.integrate(2000)

    def drift(t, r):
        gas = disk.profile(r, time=t, sim=sim)
        headwind = gas["eta"] * (1 - gas["eta"] / 2) * np.sqrt(sim.G * 0.5 / r)
        return (gas["gas_velocity"] - 2 * stokes * headwind) / (1 + stokes**2)

    expected = solve_ivp(drift, (0, 2000), [5.0], rtol=1e-5).y[0, -1]
    assert abs(expected - 5) > 0.5
    assert np.hypot(*columns(pebbles.state, "xy")[0]) - 5 == pytest.approx(expected - 5, rel=2e-3)


def dispersing(**options):
    return [
        rp.Disk(surface_density=1e-4, aspect_ratio=0.05, gas_velocity=-1e-5, **options),
        rp.Disk.from_table([0.01, 1e9], [1e-2, 1e-22], 0.05, time=[0, 50], gas_velocity=-1e-5, **options),
        rp.Disk.self_similar(**SPREADING, **options),
        rp.Disk.accreting(**STEADY, **options),
    ]


@pytest.mark.parametrize("disk", dispersing(dispersal=40))
def test_no_gas_is_left_after_dispersal(disk):
    before, at, after = disk.profile(RADII, time=[[39.999], [40], [1e9]], star_mass=1)
    assert before["surface_density"].all()
    for gas in at, after:
        assert np.isfinite(gas.tolist()).all()
        assert not np.any(gas[["surface_density", "accretion_rate", "gas_velocity"]].tolist())
        assert gas["temperature"].all()


@pytest.mark.parametrize("disk", dispersing(lifetime=0.01))
def test_nothing_is_nan_where_the_gas_underflows(disk):
    gas = disk.profile(np.geomspace(0.01, 1e9, 30), time=[[0], [7.3], [50]], star_mass=1)
    assert np.isfinite(gas.tolist()).all()
    assert not gas["surface_density"][-1].any()


@pytest.mark.parametrize("method", ["hybrid", "direct", "ias15"])
@pytest.mark.parametrize("grain", [{"stokes": 0.05}, {"size": "20 cm", "density": "1 g/cm3"}])
@pytest.mark.parametrize("alpha", [None, 1e-4])
def test_pebbles_drift_until_dispersal_and_then_keep_their_orbits(method, grain, alpha):
    def orbits(dispersal, end):
        sim = star()
        pebbles = rp.attach(
            sim, rp.Disk(surface_density=1e-4, aspect_ratio=0.05, alpha=alpha, dispersal=dispersal), seed=1
        )
        if method == "ias15":
            sim.add(a=1, inc=1e-3)
            pebbles.adopt(1, method=method, **grain)
        else:
            pebbles.add_ring(3, 1, method=method, **grain)
        sim.integrate(end)
        x, v = columns(pebbles.state, "xyz"), columns(pebbles.state, ["vx", "vy", "vz"])
        return 1 / (2 / np.linalg.norm(x, axis=1) - (v**2).sum(axis=1) / sim.G)

    at_dispersal = orbits(None, 7.3)
    assert (at_dispersal < 0.995).all()
    assert_allclose(orbits(7.3, 30), at_dispersal, rtol=2e-5)
    assert_allclose(orbits(-1, 5), 1, rtol=2e-5)


def test_where_a_plain_disks_accretion_rate_comes_from():
    def rate(**options):
        return rp.Disk(surface_density=1e-4, aspect_ratio=0.05, **options).profile(4, star_mass=0.5)["accretion_rate"]

    per_alpha = 3 * np.pi * 0.05**2 * np.sqrt(SOLAR_G * 0.5 * 4) * 1e-4 / 4
    assert rate(accretion_alpha=1e-2, gas_velocity=-1e-5, alpha=1e-4) == pytest.approx(1e-2 * per_alpha, rel=1e-12)
    assert rate(gas_velocity=-1e-5, alpha=1e-4) == pytest.approx(2 * np.pi * 1e-9, rel=1e-12)
    assert rate(alpha=1e-4) == pytest.approx(1e-4 * per_alpha, rel=1e-12)
    assert not {"accretion_rate", "temperature"} & set(rp.Disk(aspect_ratio=0.05).profile(1).dtype.names)


def test_a_given_eta_sets_the_pressure_slope_and_so_the_isolation_mass():
    disk = rp.Disk(eta=1e-3, aspect_ratio=0.05, alpha=1e-3)
    assert disk.profile(2)["pressure_slope"] == pytest.approx(-0.8)
    sim = star()
    sim.add(m=3e-6, a=1, r=2e-5)
    rp.attach(sim, disk).add_growth(1, flux=1e-2, stokes=0.01, isolation="bitsch")
    sim.integrate(2)
    assert sim.particles[1].m * 332946 == pytest.approx(25 * (1 - 1.7 / 6), rel=1e-3)


def test_a_disk_keeps_the_star_that_it_was_attached_to_or_its_own():
    sim = star(0.3)
    pebbles = rp.attach(sim, rp.Disk.accreting(**STEADY))
    sim.particles[0].m = 0.4
    assert pebbles.copy()._engine.disk.record["star_gm"] == 0.3 * sim.G
    binary = rp.Disk.accreting(**STEADY, star_mass="1.5 Msun").profile(RADII, sim=sim)
    assert_allclose(binary.tolist(), rp.Disk.accreting(**STEADY).profile(RADII, star_mass=1.5).tolist(), rtol=1e-4)


EVERY_KIND = [
    rp.Disk(surface_density="500 g/cm2", aspect_ratio=0.04, alpha=1e-5, dispersal="1 Myr", star_mass=2),
    rp.Disk.self_similar(**SPREADING | {"radius": 50 * u.au}, alpha=1e-5),
    rp.Disk.accreting(rate="1e-8 Msun/yr", accretion_alpha=1e-3, heating="liu", lifetime=1e3, luminosity=2),
    rp.Disk.accreting(rate=(["0 yr", "1 Myr"], [1e-8, 1e-9]), accretion_alpha=1e-3),
    rp.Disk.from_table(RADII * u.au, midplane_density=1e-3 / RADII**3, temperature=200 / RADII**0.5, eta=1e-4 * RADII),
]
POPULATION = rp.Disk.accreting(rate=[[1e-9], [1e-8]] * u.Msun / u.yr, accretion_alpha=[1e-3, 3e-3, 1e-2], alpha=1e-4)


@pytest.mark.parametrize("disk", [*EVERY_KIND, POPULATION], ids=repr)
def test_a_disk_is_a_value(disk):
    for twin in pickle.loads(pickle.dumps(disk)), _gas.disk_from_saved(*_gas.disk_to_saved(disk)):
        assert twin == disk
        assert hash(twin) == hash(disk)
    assert sum(other == disk for other in [*EVERY_KIND, POPULATION]) == 1


@pytest.mark.sanitize
@pytest.mark.parametrize("disk", EVERY_KIND, ids=repr)
def test_a_copy_of_a_run_continues_bit_for_bit(disk):
    pebbles = rp.attach(star(0.6), disk, seed=1)
    pebbles.add_ring(5, 3, size="1 cm", density="1 g/cm3")
    pebbles.sim.integrate(10)
    twin = pebbles.copy()
    for run in pebbles, twin:
        run.sim.integrate(30)
    assert twin.state.tobytes() == pebbles.state.tobytes()


def test_a_population_is_its_disks_one_by_one():
    masses = np.array([0.2, 1, 2])
    gas = POPULATION.profile(2, star_mass=masses)
    assert _gas.shapes(POPULATION) == {"accretion_alpha": (3,), "rate": (2, 1)}
    for i, j in np.ndindex(2, 3):
        one = _gas.map_arrays(POPULATION, lambda values, at=(i, j): np.broadcast_to(values, (2, 3))[at])
        assert one == rp.Disk.accreting(rate=f"1e{i - 9} Msun/yr", accretion_alpha=[1e-3, 3e-3, 1e-2][j], alpha=1e-4)
        assert gas[i, j] == one.profile(2, star_mass=masses[j])
    table = EVERY_KIND[-1]
    assert table.profile(2, star_mass=masses).tolist() == [table.profile(2, star_mass=m).item() for m in masses]


def test_a_population_is_refused_where_it_makes_no_sense():
    with pytest.raises(ValueError, match=r"rate.* array.*rebound_pebbles\.grow"):
        rp.attach(star(), POPULATION)
    with pytest.raises(ValueError, match=r"do not broadcast: alpha \(2,\), .*rate \(3,\)"):
        rp.Disk.accreting(rate=[1e-9, 1e-8, 1e-7], accretion_alpha=1e-3, alpha=[1e-4, 1e-3])
    with pytest.raises(ValueError, match=r"do not broadcast: .*star_mass \(4,\)"):
        _gas.CompiledDisk(POPULATION, SOLAR_UNITS, G=SOLAR_G, star_mass=np.ones(4))


@pytest.mark.parametrize(
    ("disk", "name", "advice"),
    [
        (rp.Disk(eta=1e-3), "temperature", r"add Disk\(aspect_ratio=...\)"),
        (rp.Disk(aspect_ratio=0.05), "accretion_rate", r"add Disk\(surface_density=..., accretion_alpha=...\)"),
        (rp.Disk.from_table([1, 2], 1e-4, 0.05), "accretion_rate", r"add Disk.from_table\(accretion_alpha=...\)"),
        (rp.Disk.accreting(**STEADY), "alpha", r"add Disk.accreting\(alpha=...\).*weaker than accretion_alpha"),
    ],
)
def test_a_disk_says_what_it_lacks(disk, name, advice):
    with pytest.raises(ValueError, match=f"this needs the disk's {name}: {advice}"):
        _gas.require(disk, "this", name)


@pytest.mark.parametrize(
    ("make", "arguments", "message"),
    [
        (rp.Disk.accreting, STEADY | {"rate": -1}, "rate must be positive"),
        (rp.Disk.accreting, STEADY | {"rate": "1 au"}, "rate must have units"),
        (rp.Disk.accreting, STEADY | {"rate": ([1, 0], [1e-8, 1e-8])}, "rate's times must increase"),
        (rp.Disk.accreting, STEADY | {"rate": ([0, 1], [1e-8] * 3)}, "rate has 2 times"),
        (rp.Disk.accreting, STEADY | {"accretion_alpha": 0}, "accretion_alpha must be above 0"),
        (rp.Disk.accreting, STEADY | {"accretion_alpha": None}, "accretion_alpha must be a number"),
        (rp.Disk.accreting, STEADY | {"heating": "lui"}, "did you mean 'liu'"),
        (rp.Disk.accreting, STEADY | {"luminosity": 3.8e33}, "luminosity must be .* in solar units"),
        (rp.Disk.accreting, STEADY | {"opacity_coefficient": 1}, 'belongs to heating="liu"'),
        (rp.Disk.self_similar, SPREADING | {"surface_density_slope": 2}, "surface_density_slope must be below 2"),
        (rp.Disk.self_similar, SPREADING | {"viscous_time": np.nan}, "viscous_time must be"),
        (rp.Disk, {"eta": 1e-3, "alpha_radial": 1e-3}, "alpha_radial needs the disk's aspect_ratio"),
    ],
)
def test_bad_arguments_are_named(make, arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make(**arguments)


def test_profile_says_what_it_cannot_give():
    with pytest.raises(ValueError, match=r"surface_density needs physical units: give profile a sim=.*star_mass="):
        rp.Disk(surface_density="500 g/cm2").profile(1)
    with pytest.raises(ValueError, match="profiles overflow"):
        rp.Disk.accreting(**STEADY, lifetime=1).profile(1, time=-1e4)


def test_some_disks_of_a_population_may_never_disperse():
    disks = rp.Disk.accreting(rate=[[1e-8], [2e-8]], accretion_alpha=1e-3, dispersal=[10, np.inf])
    assert disks.profile(1, time=20)["accretion_rate"].tolist() == [[0, 1e-8], [0, 2e-8]]
    assert rp.attach(star(), rp.Disk(eta=1e-3, dispersal=np.inf)).copy().disk.dispersal == np.inf


def test_an_accreting_disk_needs_units():
    sim = rebound.Simulation()
    sim.add(m=1)
    with pytest.raises(ValueError, match=r"Disk\.accreting needs physical units"):
        rp.attach(sim, rp.Disk.accreting(**STEADY))


@pytest.mark.parametrize(
    "disk",
    [
        rp.Disk.from_table(RADII, 1700 / RADII, 0.033),
        rp.Disk.from_table(RADII, midplane_density=1, temperature=100),
        rp.Disk.self_similar(**SPREADING | {"mass": 1e32}),
        rp.Disk.accreting(rate=6e17, accretion_alpha=1e-3, heating="irradiation"),
        rp.Disk.accreting(rate=([0, 1], [0, 1]), accretion_alpha=1e-3),
    ],
)
def test_any_disk_that_outweighs_its_star_gets_a_warning(disk):
    with pytest.warns(UserWarning, match="heavier than the star") as caught:
        rp.attach(star(), disk)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("disk", "key"), list(zip(EVERY_KIND[1:4], ["LyndenBellPringle1974", "Liu2019", "Ida2016"], strict=True))
)
def test_a_disks_paper_is_cited(disk, key):
    assert f"@article{{{key}," in rp.attach(star(), disk).copy().cite()
    assert key not in rp.attach(star(), rp.Disk(eta=1e-3)).cite()
