"""Each effect does to an orbit what its formula says: round any star, in any units, under any integrator."""

import itertools

import numpy as np
import pytest
from astropy import constants
from worlds import CGS, COLUMN, EARTH, SOLAR, G, World, gas_limits, migration_rates

import rebound_pebbles as rp
from rebound_pebbles import effects, formula

SETTINGS = [
    pytest.param({"star": star, "units": units, "integrator": integrator}, id=f"{star}-{units[0]}-{integrator}")
    for star, units, integrator in itertools.product((0.1, 1.0), (SOLAR, CGS), ("ias15", "whfast", "trace"))
]
A = 1.7
GAS = {"surface_density": 300 * COLUMN * (A / 3) ** -0.6, "slope": 0.6, "aspect": 0.05 * (A / 3) ** 0.2, "flaring": 0.2}


def disk(alpha=1e-3, column=300, **more):
    shape = {"surface_density_slope": 0.6, "aspect_ratio": 0.05, "flaring": 0.2, "reference_radius": "3 au"}
    return rp.Disk(surface_density=f"{column} g/cm2", alpha=alpha, **shape, **more)


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize(
    ("torque", "q", "options"),
    [
        ("cresswell_nelson", 1e-6, {}),
        ("cresswell_nelson", 3e-4, {"gap": True}),
        ("paardekooper", 1.5e-5, {}),
        ("paardekooper", 1e-4, {"gap": True, "thermal_alpha": 0.1}),
        ("ida", 1e-6, {}),
        ("ida", 3e-4, {"gap": True}),
    ],
)
def test_migration(setting, torque, q, options):
    mass, e, inc = q * setting["star"], 0.02, 0.01
    world = World({"m": mass, "a": A, "e": e, "inc": inc, "omega": np.pi / 4}, **setting)
    # Thin gas, so that the orbit hardly changes while it is measured.
    rp.attach(world.sim, disk(column=0.03)).add_effects(1, effects.Migration(torque=torque, **options))
    gas = GAS | {"surface_density": GAS["surface_density"] * 1e-4}
    expected = migration_rates(torque, mass, setting["star"], A, e, inc, **gas, alpha=1e-3, **options)
    assert world.log_rates(20, samples=83)[1:] == pytest.approx(expected, rel=0.005)


def test_idas_published_timescales():
    world = World({"m": 1e-9, "a": 1, "e": 0.1, "inc": 0.05, "omega": np.pi / 4}, steps=50.3)
    pebbles = rp.attach(world.sim, rp.Disk(surface_density=1e-5, aspect_ratio=0.05, flaring=0.25))
    pebbles.add_effects(1, effects.Migration(torque="ida"))
    _, a, e, inc = -world.log_rates(40) * 0.05**4 / (1e-9 * 1e-5 * np.sqrt(G))
    damping = (5 / 8 * 0.1**2 - 3 / 4 * 0.05**2) / 2.23764 + 2 * 0.05**2 / 2.79415
    assert (a, e, inc) == pytest.approx((1 / 136.820 + damping, 1 / 2.23764, 1 / 2.79415), rel=0.01)


@pytest.mark.parametrize("units", [SOLAR, CGS])
@pytest.mark.parametrize("opacity", [None, "0.01 m2/kg", 30])
def test_heat_diffuses_as_the_opacity_says(units, opacity):
    world = World({"m": 5 * EARTH, "a": A}, star=0.6, units=units)
    steady = rp.Disk.accreting(rate="1e-8 Msun/yr", accretion_alpha=3e-3, alpha=1e-3, luminosity=0.4)
    rp.attach(world.sim, steady).add_effects(1, effects.Migration(torque="paardekooper", opacity=opacity))
    gas = steady.profile(A, star_mass=0.6)
    height, omega = gas["aspect_ratio"] * A * 1.495978707e13, np.sqrt(G * 0.6 / A**3) / 3.15576e7
    density = gas["surface_density"] / COLUMN / (np.sqrt(2 * np.pi) * height)
    kappa = {None: 1, "0.01 m2/kg": 0.1, 30: 30}[opacity]
    chi = (
        16
        * 1.4
        * 0.4
        * constants.sigma_sb.cgs.value
        * gas["temperature"] ** 4
        / (3 * kappa * (density * height * omega) ** 2)
    )
    shape = float(gas["surface_density"]), float(gas["surface_density_slope"]), float(gas["aspect_ratio"])
    flaring = (1 - float(gas["temperature_slope"])) / 2
    expected = migration_rates(
        "paardekooper", 5 * EARTH, 0.6, A, 0, 0, *shape, flaring, 1e-3, thermal_alpha=chi / (height**2 * omega)
    )
    assert world.log_rates(3, samples=13)[1] == pytest.approx(expected[0], rel=0.003)


@pytest.mark.parametrize("setting", SETTINGS)
def test_damping(setting):
    world = World({"m": 1e-7, "a": A, "e": 0.03, "inc": 0.02}, **setting)
    rp.attach(world.sim, rp.Disk()).add_effects(1, effects.Damping(tau_e="30 kyr", tau_inc="50 kyr", tau_m="1 Myr"))
    expected = -np.array([2 / 1e6 + 2 * 0.03**2 / 3e4 + 2 * 0.02**2 / 5e4, 1 / 3e4, 1 / 5e4])
    assert world.log_rates(20, samples=83)[1:] == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("setting", SETTINGS)
def test_pebble_accretion(setting):
    mass, star = 0.1 * EARTH, setting["star"]
    world = World({"m": mass, "a": A, "e": 0.01, "inc": 0.002, "r": 2e-5}, **setting)
    supply = rp.Supply(flux="1e-7 Mearth/yr", stokes=0.05)
    rp.attach(world.sim, disk(1e-4)).add_effects(1, effects.PebbleAccretion(supply))
    case = {"eta": 1.2 * GAS["aspect"] ** 2, "aspect": GAS["aspect"], "alpha": 1e-4, "radius_ratio": 2e-5 / A}
    efficiency = formula.efficiency_3d(q=mass / star, stokes=0.05, e=0.01, inc=0.002, **case)
    assert world.log_rates(5, samples=9)[0] == pytest.approx(1e-7 * EARTH * efficiency / mass, rel=1e-4)


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize(
    ("limit", "q", "accretion_alpha", "options"),
    [
        (0, 3e-5, 1e-2, {"opacity": 0.5}),
        (1, 5e-3, 0.1, {"opacity": 1e-3}),
        (1, 5e-3, 0.1, {"opacity": 1e-3, "capture": "liu"}),
        (2, 1e-3, 1e-4, {"opacity": 1e-3, "supply_fraction": 0.8}),
    ],
)
def test_gas_accretion(setting, limit, q, accretion_alpha, options):
    mass, star = q * setting["star"], setting["star"]
    world = World({"m": mass, "a": A}, **setting)
    rp.attach(world.sim, disk(accretion_alpha=accretion_alpha)).add_effects(1, effects.GasAccretion(**options))
    options, column, aspect = dict(options), GAS["surface_density"], GAS["aspect"]
    supply = (
        options.pop("supply_fraction", 1) * 3 * np.pi * accretion_alpha * aspect**2 * np.sqrt(G * star * A) * column
    )
    limits = [*gas_limits(mass, star, A, column, aspect, 1e-3, **options), supply]
    assert np.argmin(limits) == limit
    assert world.log_rates(0.3, samples=5)[0] == pytest.approx(limits[limit] / mass, rel=0.002)


def averaged_drag(a, e, inc, omega, stopping, eta, flaring, aspect, gm):
    """dln a/dt, dln e/dt and dln inc/dt from the force, by differences of the elements. ρ ∝ r^-(2 + flaring)."""
    anomaly = (np.arange(720) + 0.5) / 720 * 2 * np.pi
    dwell, minor = 1 - e * np.cos(anomaly), np.sqrt(1 - e**2)
    along = np.array([np.cos(omega), np.sin(omega) * np.cos(inc), np.sin(omega) * np.sin(inc)])
    across = np.array([-np.sin(omega), np.cos(omega) * np.cos(inc), np.cos(omega) * np.sin(inc)])
    x = a * (np.outer(np.cos(anomaly) - e, along) + np.outer(minor * np.sin(anomaly), across))
    v = (
        np.sqrt(gm / a)
        / dwell[:, None]
        * (np.outer(minor * np.cos(anomaly), across) - np.outer(np.sin(anomaly), along))
    )
    r, distance = np.hypot(x[:, 0], x[:, 1]), np.linalg.norm(x, axis=1)
    slip = v - ((1 - eta) * np.sqrt(gm / distance**3))[:, None] * np.column_stack([-x[:, 1], x[:, 0], 0 * r])
    density = (r / a) ** (-2 - flaring) * np.exp(-0.5 * (x[:, 2] / (aspect * (r / a) ** flaring * r)) ** 2)
    force = -(density * np.linalg.norm(slip, axis=1))[:, None] * slip / (np.sqrt(gm / a) * stopping)

    def logs(v):
        h = np.cross(x, v)
        eccentricity = np.linalg.norm(np.cross(v, h) / gm - x / distance[:, None], axis=1)
        return np.log(
            [1 / (2 / distance - (v**2).sum(1) / gm), eccentricity, np.arctan2(np.hypot(h[:, 0], h[:, 1]), h[:, 2])]
        )

    step = 1e-4 * stopping
    return ((logs(v + step * force) - logs(v - step * force)) / (2 * step) * dwell).mean(axis=1)


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize(
    ("e", "mass", "coefficient"), [(0.01, 0, None), (0.06, 5.236e20 / 1.98841e33, None), (0.08, 0, 0.44)]
)
def test_drag_on_a_planetesimal_is_the_average_of_the_force(setting, e, mass, coefficient):
    size, gm = 5e6 / 1.495978707e13, G * setting["star"]
    world = World({"m": mass, "a": 1, "e": e, "inc": e / 2, "omega": 0.6, "r": size}, **setting)
    column = 1e-9 * np.sqrt(2 * np.pi) * 0.04 * 1.495978707e13
    gas = rp.Disk(eta=2e-3, surface_density=f"{column} g/cm2", aspect_ratio=0.04, flaring=0.25, reference_radius="1 au")
    rp.attach(world.sim, gas).add_effects(
        1, effects.GasDrag(density=None if mass else "1 g/cm3", drag_coefficient=coefficient)
    )
    stopping = 322.45 / np.sqrt(setting["star"])
    expected = averaged_drag(1, e, e / 2, 0.6, stopping, 2e-3, 0.25, 0.04, gm)
    start = world.elements()
    world.run(10 * world.period)
    assert np.log(world.elements()[1:] / start[1:]) / (10 * world.period) == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("units", [SOLAR, CGS])
def test_gas_that_flows_adds_to_the_speed_of_a_quadratic_drag(units):
    """An inflow of 4/3 of the headwind makes the speed, and so the decay of a circular orbit, 5/3 of what it was."""
    headwind, decays = 3e-3 * np.sqrt(G * 0.5), []
    for inflow in 0, 4 / 3 * headwind:
        world = World({"m": 0, "a": 1}, star=0.5, units=units)
        flow = {"gas_velocity": f"{-inflow} au/yr", "reference_radius": "1 au"}
        gas = rp.Disk(eta=3e-3, surface_density="1000 g/cm2", aspect_ratio=0.04, **flow)
        rp.attach(world.sim, gas).add_effects(1, effects.GasDrag(size="50 km", density="1 g/cm3"))
        decays.append(world.log_rates(10, samples=41)[1])
    assert decays[1] / decays[0] == pytest.approx(5 / 3, rel=1e-3)


def test_the_averaged_drag_has_its_reference_values():
    """In gas of one density, which the flaring of -2 gives, and over all directions of the pericentre."""
    gas = rp.Disk(
        eta=2e-3,
        surface_density=f"{1e-9 * np.sqrt(2 * np.pi) * 0.5 * 1.495978707e13} g/cm2",
        aspect_ratio=0.5,
        surface_density_slope=-1,
    )
    drag = effects.GasDrag(size="50 km", density="1 g/cm3", drag_coefficient=0.44)
    end = rp.grow(gas, drag, mass=0, a=1, e=0.01, inc=0.005, end=10)
    rates = -np.log([end["a"], end["e"] / 0.01, end["inc"] / 0.005]) / 10 * 322.45
    assert rates == pytest.approx([4.238e-5, 8.922e-3, 4.509e-3], rel=0.005)
