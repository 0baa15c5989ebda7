"""What reaches each planet of the pebbles and the gas, and whether real pebbles agree."""

import numpy as np
import pytest
from scipy.integrate import quad
from worlds import CGS, COLUMN, EARTH, SOLAR, G, World, closes

import rebound_pebbles as rp
from rebound_pebbles import formula
from rebound_pebbles.effects import GasAccretion, PebbleAccretion

RADII = np.geomspace(1, 12, 300)
BUMP = 1 + 2 * np.exp(-0.5 * ((RADII - 5) / 0.4) ** 2)
STEADY = rp.Disk.accreting(rate=1e-8, accretion_alpha=1e-3, alpha=1e-4)


def fed(disk, supply, radii, years=100, mass=EARTH, isolation=None, **setting):
    """The run, and each planet's gain. The planets are too light to disturb one another."""
    world = World(*({"m": mass, "a": a, "f": 7 * a} for a in radii), **setting)
    world.sim.N_active, world.sim.testparticle_hidewarnings = 1, 1
    pebbles = rp.attach(world.sim, disk)
    pebbles.add_effects(range(1, world.sim.N), PebbleAccretion(supply, isolation=isolation), history_interval=1e30)
    world.run(years)
    assert closes(pebbles.ledger)
    return pebbles, pebbles.planets["mass"] / world.sun - mass


def efficiencies(pebbles):
    return pebbles.history()["efficiency"]


@pytest.mark.parametrize("units", [SOLAR, CGS])
@pytest.mark.parametrize("star", [0.3, 1.0])
def test_the_flux_of_lambrechts_and_johansen_fades_and_stops_at_its_front(units, star):
    disk = rp.Disk(surface_density="100 g/cm2", reference_radius="5 au", aspect_ratio=0.05, lifetime="1 Myr")
    supply = rp.Supply(flux="lambrechts_johansen", metallicity=0.02, disk_age="10 kyr", stokes=0.03)
    front = np.cbrt(3 / 16 * G * star * (0.05 * 0.02 * np.array([1e4, 3e4])) ** 2)
    radii = [0.98 * front[0], 0.7 * front[1], 1.01 * front[1]]
    pebbles, gains = fed(disk, supply, radii, 2e4, mass=0.01 * EARTH, star=star, units=units)

    def flux(time):
        scale = np.pi * 500 * COLUMN * np.cbrt(G * star * (2 / 3 * 0.05) ** 2 * 0.02**5)
        return scale * (1e4 + time) ** (-1 / 3) * np.exp(-time / 1e6)

    sun = pebbles.sim.particles[0].m / star
    assert pebbles.ledger.supplied / sun == pytest.approx(quad(flux, 0, 2e4)[0], rel=1e-4)
    arrival = 3e4 * 0.7**1.5 - 1e4
    supplied = quad(flux, arrival, 2e4)[0] / star
    grown = star * formula.growth_track(q=0.01 * EARTH / star, eta=0.00375, stokes=0.03, supplied=supplied)
    assert gains[1] == pytest.approx(grown - 0.01 * EARTH, rel=0.005)
    assert (gains[0] > gains[1], gains[2]) == (True, pytest.approx(0, abs=1e-22))


@pytest.mark.parametrize("star", [0.3, 2.0])
@pytest.mark.parametrize(
    ("isolation", "earth_masses"),
    [("7 Mearth", lambda star: 7), ("lambrechts", lambda star: 20 * star), ("bitsch", lambda star: 17.917 * star)],
)
def test_isolation_masses_round_other_stars_and_with_a_given_eta(star, isolation, earth_masses):
    disk = rp.Disk(eta=1e-3, aspect_ratio=0.05, alpha=1e-3)
    pebbles, gains = fed(disk, rp.Supply(flux=1e-2, stokes=0.01), [1], 3, isolation=isolation, star=star)
    assert gains[0] / EARTH + 1 == pytest.approx(earth_masses(star), rel=1e-4)
    assert 0 < pebbles.planets["isolation_time"][0] < 3


def test_a_pressure_bump_holds_the_stream_until_it_fades():
    columns = 5.6e-5 / RADII * np.array([BUMP, BUMP, 1 + 0 * BUMP, 1 + 0 * BUMP])
    disk = rp.Disk.from_table(RADII, columns, 0.033 * RADII**0.25, time=[0, 1000, 1001, 2000])
    supply = rp.Supply(flux=1e-13, stokes=0.1)
    pebbles, gains = fed(disk, supply, [3, 7], 1000)
    assert (gains[0], pebbles.ledger.blocked) == (0, pytest.approx(1e-10 - gains[1], rel=1e-9))
    pebbles.sim.integrate(2000)
    free = fed(rp.Disk(surface_density=5.6e-5, aspect_ratio=0.033, flaring=0.25), supply, [3, 7], 1000)[1]
    assert pebbles.planets["mass"][0] - EARTH == pytest.approx(free[0], rel=0.015)


def test_gas_that_flows_outward_faster_than_pebbles_drift_is_reported():
    with pytest.warns(RuntimeWarning, match="gas carries the pebbles outward"):
        pebbles, gains = fed(rp.Disk(eta=1e-3, gas_velocity=1e-3), rp.Supply(flux=1e-12, stokes=0.01), [1])
    assert (gains[0], pebbles.ledger.passed) == (0, 0)


@pytest.mark.parametrize(("snowline", "inner", "ice"), [(None, 0.5, 0.5), ("2.5 au", 0.5, 0.5), (False, 1, 0)])
def test_the_flux_drops_at_the_snowline(snowline, inner, ice):
    radii = [1.15, 1.25] if snowline is None else [2.4, 2.6]
    pebbles, gains = fed(STEADY, rp.Supply(flux=1e-12, stokes=0.05, snowline=snowline), radii)
    dry, icy = efficiencies(pebbles)
    assert gains == pytest.approx([1e-10 * (1 - icy) * inner * dry, 1e-10 * icy], rel=1e-4)
    assert pebbles.planets["ice"] == pytest.approx([0, ice * gains[1]], rel=1e-6, abs=0)
    assert pebbles.ledger.evaporated == pytest.approx(1e-10 * (1 - icy) * (1 - inner), rel=1e-4, abs=0)


def test_the_ice_evaporates_once_however_many_planets_are_inside():
    pebbles, gains = fed(STEADY, rp.Supply(flux=1e-12, stokes=0.05, snowline="2.5 au"), [1, 1.5, 2])
    inner, middle, outer = efficiencies(pebbles)
    shares = [(1 - outer) * (1 - middle) * inner, (1 - outer) * middle, outer]
    assert gains == pytest.approx(5e-11 * np.array(shares), rel=1e-4)
    assert pebbles.ledger.evaporated == pytest.approx(5e-11, rel=1e-4)


def test_a_table_gives_each_planet_its_own_flux_and_stokes_number():
    flux = 1e-12 * np.outer([1, 3], [1, 2, 4])
    supply = rp.Supply.from_table([1, 4, 16], flux, [0.01, 0.03, 0.09], time=[0, 2000])
    _, gains = fed(rp.Disk(eta=2e-3), supply, [2, 8], 1000)
    inner, outer = formula.efficiency_2d(q=EARTH, eta=2e-3, stokes=np.array([0.02, 0.06]))
    assert gains == pytest.approx(1.5e-9 * np.array([1.5 * (1 - outer) * inner, 3 * outer]), rel=1e-3)
    with pytest.warns(RuntimeWarning, match="outside the radii of the supply's table"):
        assert fed(rp.Disk(eta=2e-3), supply, [20])[1] == [0]


def test_a_flux_that_is_a_fraction_of_the_gas_fades_with_it():
    fading = rp.Disk.accreting(rate=1e-8, accretion_alpha=1e-3, alpha=1e-4, lifetime=5000)
    pebbles, _ = fed(fading, rp.Supply(gas_fraction=0.01, stokes=0.05), [5], 1e4)
    assert pebbles.ledger.supplied == pytest.approx(1e-10 * 5000 * (1 - np.exp(-2)), rel=1e-4)


@pytest.mark.parametrize("units", [SOLAR, CGS])
def test_pebbles_of_one_size_have_the_local_stokes_number(units):
    disk = rp.Disk(eta=2e-3, surface_density="300 g/cm2", reference_radius="1 au", aspect_ratio=0.05)
    pebbles, _ = fed(disk, rp.Supply(flux="1e-9 Mearth/yr", size="5 mm", density="1.5 g/cm3"), [3, 20], units=units)
    stokes = np.pi / 2 * 0.5 * 1.5 / (300 / np.array([3, 20]))
    assert efficiencies(pebbles) == pytest.approx(formula.efficiency_2d(q=EARTH, eta=2e-3, stokes=stokes), rel=1e-4)


def test_giants_share_the_gas_from_the_outside_in():
    world = World({"m": 3e-4, "a": 2}, {"m": 3e-4, "a": 6}, {"m": 3e-4, "a": 18})
    pebbles = rp.attach(world.sim, rp.Disk.accreting(rate=1e-8, accretion_alpha=1e-2, alpha=1e-2))
    pebbles.add_effects([1, 2, 3], GasAccretion(supply_fraction=0.6))
    world.run(100)
    assert pebbles.planets["gas"] == pytest.approx(1e-6 * 0.6 * 0.4 ** np.array([2, 1, 0]), rel=1e-9)


SMOOTH = {"surface_density": 500 * COLUMN, "aspect_ratio": 0.035, "flaring": 0.25}
TABLE = {"radius": RADII, "surface_density": 500 * COLUMN / RADII, "aspect_ratio": 0.035 * RADII**0.25}
DISKS = {
    "eta": rp.Disk(eta=2e-3),
    "pressure": rp.Disk(**SMOOTH, surface_density_slope=1.5, reference_radius=2),
    "eta beside a pressure": rp.Disk(**SMOOTH, eta=5e-3),
    "inflow": rp.Disk(eta=2e-3, gas_velocity=-1e-3),
    "outflow": rp.Disk(eta=4e-3, gas_velocity=7e-4),
    "turbulence": rp.Disk(**SMOOTH, alpha=3e-4),
    "radial diffusion": rp.Disk(**SMOOTH, alpha_radial=1e-5),
    "lifetime": rp.Disk(**SMOOTH, lifetime=3e3),
    "table": rp.Disk.from_table(**TABLE, gas_velocity=-5e-4),
    "flank of a bump": rp.Disk.from_table(
        **TABLE | {"surface_density": 500 * COLUMN / RADII ** np.linspace(1, 4, 300)}
    ),
    "accreting": rp.Disk.accreting(rate=1e-8, accretion_alpha=0.03, alpha=1e-5),
    "self-similar": rp.Disk.self_similar(mass=0.02, radius=20, viscous_time=2e4, aspect_ratio=0.035),
}


@pytest.mark.parametrize("name", DISKS)
def test_the_formula_agrees_with_real_pebbles_in_the_same_disk(name):
    """The fit is good to about 15% here. Pebbles start over a range of radii, as in a steady flow."""
    world = World({"m": 2e-6, "a": 3, "r": 1e-5}, star=0.7)
    pebbles = rp.attach(world.sim, DISKS[name], inner_edge=2.88, seed=1, threads=1)
    supply = rp.Supply(flux=1e-20, stokes=0.05, snowline=False)
    pebbles.add_effects(1, PebbleAccretion(supply, turbulence="vertical"))
    pebbles.add_ring(4000, np.random.default_rng(0).uniform(3.15, 3.2, 4000), stokes=0.05)
    while len(pebbles.state):
        world.run(world.sim.t + 500)
    counted, ledger = pebbles.efficiency(1), pebbles.ledger
    assert ledger.accreted / ledger.supplied == pytest.approx(counted.value, abs=0.15 * counted.value + counted.error)


def test_a_supplys_radii_may_fall_and_a_zero_needs_no_unit():
    radius, flux = np.array([1, 3, 10]), np.array([[1, 2, 3], [4, 5, 6]]) * 1e-10
    rising = rp.Supply.from_table(radius, flux, 0.01 * radius, time=["0 yr", "2 Myr"])
    assert rp.Supply.from_table(radius[::-1], flux[:, ::-1], 0.01 * radius[::-1], time=[0, "2 Myr"]) == rising
    with pytest.raises(ValueError, match="time mixes numbers with and without units: give 1 one too"):
        rp.Supply.from_table(radius, flux, 0.1, time=[1, "2 Myr"])
