"""The supply from coagulation, against an adaptive solution of its equations and their reference values."""

import pickle

import astropy.constants as constants
import astropy.units as u
import numpy as np
import pytest
import rebound
from numpy.testing import assert_allclose
from scipy.integrate import quad, solve_ivp, trapezoid
from scipy.interpolate import RegularGridInterpolator

import rebound_pebbles as rp
from rebound_pebbles._base._units import SOLAR_G, SOLAR_UNITS
from rebound_pebbles._gas import CompiledDisk
from rebound_pebbles.effects import Custom, Migration, PebbleAccretion

EARTH = 1 / 332946
CGS, SPEED = (u.g / u.cm**2).to("Msun/au2"), (u.m / u.s).to("au/yr")
RADII = np.geomspace(0.05, 1000, 300)
SPREADING = {"mass": 0.01, "radius": 20, "viscous_time": 1e6, "aspect_ratio": 0.04, "flaring": 0.25, "alpha": 3e-4}


def density(r):
    return 1000 * CGS / r * np.exp(-r / 100)


def sound_speed(r):
    return np.sqrt(constants.k_B * 280 * u.K / (2.3 * constants.m_p)).to_value("au/yr") * r**-0.25


def reference_disk(alpha):
    return rp.Disk.from_table(
        RADII * u.au, density(RADII) * u.Msun / u.au**2, sound_speed=sound_speed(RADII) * u.au / u.yr, alpha=alpha
    )


def tables(supply, disk, star_mass=1.0):
    """The times, the logarithms of the radii, the flux and the Stokes number."""
    compiled = supply._compiled(CompiledDisk(disk, SOLAR_UNITS, G=SOLAR_G, star_mass=star_mass))
    n_times, n_radii = compiled.fields["n_times"], compiled.fields["n_radii"]
    times, x, values = np.split(compiled.table, [n_times, n_times + n_radii])
    return times, x, *values.reshape(2, n_times, n_radii)


def solved(r, times, alpha, breaking, star_mass):
    """The flux in the reference disk, and the mass that has passed."""
    kepler, sound = np.sqrt(SOLAR_G * star_mass / r), sound_speed(r)
    eta = 0.5 * (sound / kepler) ** 2 * (2.75 + r / 100)
    growth_time = np.cbrt(1e-4 / alpha * r) * r / (0.01 * kepler)
    monomer = np.pi / 2 * 1.25e-4 * CGS / density(r)
    outside = quad(lambda x: 0.02 * np.pi * x * density(x), r, 1000)[0]

    def flux(t, left):
        limits = 0.37 * breaking**2 / (3 * alpha * sound**2), 0.37 * breaking / (2 * eta * kepler), left / (3000 * eta)
        stokes = max(monomer, min(monomer * np.exp(min(t / growth_time, 50)), *limits))
        speed = min(2 * eta * kepler * stokes / (1 + stokes**2), r / (30 * growth_time))
        return 0.02 * np.pi * r * speed * left * density(r)

    left = solve_ivp(
        lambda t, w: -flux(t, w[0]) / outside, (0, times[-1]), [1.0], t_eval=times, rtol=1e-7, atol=1e-12
    ).y[0]
    return np.array(list(map(flux, times, left))), outside * (1 - left)


@pytest.mark.parametrize(
    ("alpha", "breaking", "time", "stokes", "flux"),
    [(1e-4, 10, 1e5, 0.038480, 4.9436e-4), (1e-4, 10, 1e6, 0.0058578, 2.2705e-5), (1e-3, 1, 1e6, 3.8812e-4, 1.5505e-5)],
)
def test_the_reference_values(alpha, breaking, time, stokes, flux):
    *axes, fluxes, stokeses = tables(
        rp.Supply.from_coagulation(fragmentation_velocity=breaking * SPEED), reference_disk(alpha)
    )
    found = [RegularGridInterpolator(axes, values)((time, np.log(10))) for values in (stokeses, fluxes / EARTH)]
    assert_allclose(found, [stokes, flux], rtol=2e-3)


@pytest.mark.parametrize(("alpha", "breaking", "star_mass"), [(1e-4, 10, 1), (1e-3, 3, 2), (1e-5, 1, 0.3)])
def test_the_flux_follows_the_equations_everywhere(alpha, breaking, star_mass):
    supply = rp.Supply.from_coagulation(fragmentation_velocity=f"{breaking} m/s")
    *axes, fluxes, _ = tables(supply, reference_disk(alpha), star_mass)
    times = np.geomspace(1e3, 1e7, 21)
    for r in 0.3, 3, 30, 300:
        expected, _ = solved(r, times, alpha, breaking * SPEED, star_mass)
        error = abs(RegularGridInterpolator(axes, fluxes)((times, np.log(r))) / expected - 1)
        assert error.max() < 0.06
        assert (error[expected.argmax() + 1 :] < 0.01).all()


@pytest.mark.parametrize("slope", [0.5, 1, 1.5])
def test_no_radius_passes_more_than_the_dust_outside_it(slope):
    disk = rp.Disk.self_similar(**SPREADING, surface_density_slope=slope)
    times, x, fluxes, _ = tables(rp.Supply.from_coagulation(metallicity=0.03), disk, star_mass=0.2)
    share = trapezoid(fluxes, times, axis=0) / (0.03 * 0.01 * np.exp(-((np.exp(x) / 20) ** (2 - slope))))
    assert share.max() < 1 + 1e-5
    assert share[x < np.log(20)].min() > 0.98


def star_and_planet(units, length, mass):
    sim = rebound.Simulation()
    sim.units = units
    sim.add(m=0.5 * mass)
    sim.add(m=0.01 * EARTH * mass, a=10 * length)
    sim.integrator, sim.dt = "whfast", sim.particles[1].P / 10
    return sim


@pytest.mark.sanitize
@pytest.mark.parametrize(
    ("units", "scales"),
    [(("au", "yr", "msun"), (1, 1, 1)), (("cm", "s", "g"), (1.495978707e13, 3.15576e7, 1.98841e33))],
)
def test_a_simulation_is_fed_as_the_equations_say_also_after_a_checkpoint(units, scales):
    length, year, mass = scales
    pebbles = rp.attach(star_and_planet(units, length, mass), reference_disk(1e-4))
    pebbles.add_effects(1, PebbleAccretion(rp.Supply.from_coagulation()))
    pebbles.sim.integrate(3e4 * year)
    twin = pebbles.copy()
    for run in pebbles, twin:
        run.sim.integrate(2e5 * year)
    assert pebbles.ledger.supplied / mass == pytest.approx(solved(10, [2e5], 1e-4, 10 * SPEED, 0.5)[1][0], rel=0.005)
    assert twin.sim.particles[1].m == pebbles.sim.particles[1].m > 0.02 * EARTH * mass
    assert "Drazkowska2021" in twin.cite()
    track = rp.grow(
        pebbles.disk, PebbleAccretion(rp.Supply.from_coagulation()), mass=0.01 * EARTH, a=10, star_mass=0.5, end=2e5
    )
    assert track["mass"] == pytest.approx(pebbles.sim.particles[1].m / mass, rel=0.01)


@pytest.mark.parametrize("more", [[], [Custom(lambda time, bodies, gas: {})]])
def test_each_disk_of_a_population_has_its_own_dust(more):
    def grown(rate, metallicity, star_mass):
        disk = rp.Disk.accreting(rate=rate, accretion_alpha=1e-2, alpha=1e-4)
        supply = rp.Supply.from_coagulation(metallicity=metallicity, outer_radius=50)
        model = [PebbleAccretion(supply), Migration(gap=True), *more]
        return rp.grow(disk, model, mass=0.01 * EARTH, a=[3, 8], star_mass=star_mass, end=1e5)["mass"]

    cases = np.array([[1e-8, 0.01, 1], [3e-8, 0.01, 1], [3e-8, 0.02, 1], [3e-8, 0.02, 0.5]])
    together = grown(*cases.T[:, :, None])
    assert len(np.unique(together)) == 8
    assert_allclose(together, [grown(*case) for case in cases], rtol=1e-12)


def test_a_planet_that_catches_everything_gets_no_more_than_the_dust():
    disk = rp.Disk.self_similar(**SPREADING | {"alpha": 1e-5, "mass": [0.01, 0.001]})
    model = [PebbleAccretion(rp.Supply.from_coagulation(snowline=False), model="2d"), rp.effects.Damping(tau_m=4e7)]
    gained = rp.grow(disk, model, mass=0.01, a=5, end=1e8)["mass"] - 0.01
    assert (gained <= [1e-4, 1e-5]).all()
    assert (gained > [7e-5, 7e-6]).all()


def test_the_supply_is_a_value():
    supply = rp.Supply.from_coagulation(metallicity=[0.01, 0.02], outer_radius="100 au", ice_fraction=0.3)
    twin = pickle.loads(pickle.dumps(supply))
    assert (twin, hash(twin)) == (supply, hash(supply))
    assert supply != rp.Supply.from_coagulation(metallicity=[0.01, 0.03], outer_radius="100 au", ice_fraction=0.3)
    assert repr(supply).startswith("Supply.from_coagulation(metallicity=")


@pytest.mark.parametrize(
    ("disk", "arguments", "message"),
    [
        (
            rp.Disk(surface_density=1e-4, aspect_ratio=0.05, alpha=1e-4),
            {},
            r"add Supply.from_coagulation\(outer_radius",
        ),
        (rp.Disk.self_similar(**SPREADING | {"alpha": None}), {}, r"add Disk.self_similar\(alpha=...\)"),
        (rp.Disk.self_similar(**SPREADING | {"alpha": 0}), {}, "an alpha above 0"),
        (rp.Disk.self_similar(**SPREADING, dispersal=0), {}, "already dispersed"),
        (reference_disk(1e-4), {"outer_radius": 0.01}, "outer_radius must lie outside"),
        (reference_disk(1e-4), {"fragmentation_velocity": 10}, "fragmentation_velocity comes to 47 km/s"),
        (reference_disk(1e-4), {"metallicity": 0}, "metallicity must be above 0"),
        (reference_disk(1e-4), {"metallicity": [0.01, 0.02]}, "those are for grow"),
        (reference_disk(1e-4), {"stokes": 0.1}, "an option of from_coagulation must be one of"),
    ],
)
def test_what_is_wrong_is_named_before_the_run(disk, arguments, message):
    pebbles = rp.attach(star_and_planet(("au", "yr", "msun"), 1, 1), disk)
    with pytest.raises(ValueError, match=message):
        pebbles.add_effects(1, PebbleAccretion(rp.Supply.from_coagulation(**arguments)))
