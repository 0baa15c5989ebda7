"""Growth in a ring, against trajectories and closed forms."""

import pickle
import warnings

import numpy as np
import pytest
from astropy import units as u
from builders import system
from scipy.special import ndtri
from worlds import CGS, EARTH, SOLAR, G, World, closes

import rebound_pebbles as rp
from calibration import ring as calibration

ASPECT, BUMP = 0.05, 0.1
slow = pytest.mark.slow


def gaussian_bump(radius=1.0, unit=1, **turbulence):
    x = np.linspace(0.55, 1.45, 601)
    density = 1e-5 * np.exp(-0.5 * ((x - 1) / BUMP) ** 2) * x**2
    return rp.Disk.from_table(radius * x * unit, density, np.full(601, ASPECT), **turbulence)


def bump_on_a_slope(**turbulence):
    """Its pressure peaks at 1.11."""
    r = np.geomspace(0.5, 2.5, 601)
    return rp.Disk.from_table(
        r, 1e-5 / r * (1 + 2 * np.exp(-0.5 * ((r - 1.15) / 0.1) ** 2)), 0.05 * r**0.25, **turbulence
    )


def width_of(stokes, alpha):
    return BUMP * (alpha / (alpha + stokes)) ** 0.5


def accretion(**ring):
    return rp.effects.PebbleAccretion(rp.Supply.ring(**ring))


def gains(disk, q, stokes, ring_mass, duration, a=1.0, e=0.0, start=(1, 0), settling=0, n=1000):
    """What a planet gains from trajectories, and by the formula. Pebbles `start` at a radius and with a width."""
    found = []
    for by_formula in (False, True):
        sim = system(integrator="whfast", dt=0.3)
        pebbles = rp.attach(sim, disk, seed=1)
        if not by_formula:
            offsets = np.random.default_rng(0).permutation(ndtri((np.arange(n) + 0.5) / n))
            pebbles.add_ring(n, start[0] + start[1] * offsets, stokes=stokes, mass=ring_mass / n)
        sim.integrate(settling)
        sim.add(m=q, a=a, e=e, r=5e-4 * q ** (1 / 3), primary=sim.particles[0])
        if by_formula:
            pebbles.add_effects(1, accretion(mass=ring_mass, radius=start[0], stokes=stokes))
        sim.integrate(settling + duration)
        found.append(sim.particles[1].m - q)
    return found


@pytest.mark.parametrize(
    ("q", "stokes", "alpha", "others", "duration"),
    [
        pytest.param(3e-6, 0.03, 1e-3, {}, 1500, id="wide ring"),
        pytest.param(3e-6, 0.1, 1e-4, {}, 1500, id="narrow ring"),
        pytest.param(3e-6, 0.1, 1e-3, {"thick": True}, 700, id="thick layer"),
        pytest.param(3e-6, 0.05, 1e-3, {"e": 0.03}, 1000, id="eccentric", marks=slow),
        pytest.param(3e-6, 0.05, 1e-3, {"offset": -1.5}, 2500, id="inside", marks=slow),
        pytest.param(1e-6, 0.02, 2e-4, {"offset": 1}, 4000, id="outside", marks=slow),
        pytest.param(3e-8, 0.1, 1e-2, {}, 15_000, id="gusts set the speed", marks=slow),
        pytest.param(3e-7, 0.5, 1e-3, {}, 6010, id="loose pebbles", marks=slow),
        pytest.param(3e-5, 0.01, 1e-3, {"thick": True}, 2000, id="ten Earths", marks=slow),
    ],
)
def test_a_body_grows_as_it_does_from_trajectories(q, stokes, alpha, others, duration):
    """The ring is as heavy as the body, which takes about a third of it. The counting error is 4%."""
    disk = gaussian_bump(alpha_radial=alpha, alpha=alpha if others.get("thick") else None)
    width = width_of(stokes, alpha)
    orbit = {"a": 1 + others.get("offset", 0) * width, "e": others.get("e", 0)}
    caught, formula = gains(disk, q, stokes, q, duration, start=(1, width), **orbit)
    assert 0.2 < caught / q < 0.7
    assert formula == pytest.approx(caught, rel=0.25)


def test_the_ring_is_where_pebbles_gather_in_a_bump_on_a_slope():
    caught, formula = gains(bump_on_a_slope(alpha_radial=1e-3), 3e-6, 0.05, 3e-6, 1500, 1.11, 0, (1.25, 0), 1000)
    assert caught > 5e-7
    assert formula == pytest.approx(caught, rel=0.25)


def test_in_a_thick_layer_growth_is_logistic():
    """There a body takes 4 pi G m t_s rho, whatever its speed, and the fit is 0.985 of that."""
    mass, ring, radius, width, stokes, alpha = 1e-9, 1e-8, 10, 1, 1e-3, 1e-3
    disk, omega = rp.Disk(aspect_ratio=ASPECT, alpha=alpha, alpha_radial=1e-7), (G / radius**3) ** 0.5
    height = radius * ASPECT * (alpha / (alpha + stokes)) ** 0.5
    rate = 0.985 * 4 * np.pi * G * stokes / omega / (2 * np.pi) ** 2 / (radius * width * height)
    times = np.array([1, 3, 6]) / (rate * (mass + ring))
    model = rp.effects.PebbleAccretion(
        rp.Supply.ring(mass=ring, radius=radius, width=width, stokes=stokes), turbulence="vertical"
    )
    _, track = rp.grow(disk, model, mass=mass, a=radius, radius=1e-12, end=times[-1], times=times)
    assert track["mass"] == pytest.approx((mass + ring) / (1 + 10 * np.exp([-1, -3, -6])), rel=0.02)


def test_a_given_width_stands_for_the_bump_that_would_hold_it():
    embryos = {"mass": 0.1 * EARTH, "a": [4.9, 5, 5.05], "end": 2e4}
    ring = {"mass": EARTH, "radius": 5, "stokes": 0.03}
    in_bump = rp.grow(gaussian_bump(5, alpha_radial=1e-3), accretion(**ring), **embryos)
    smooth = rp.Disk(aspect_ratio=ASPECT, alpha_radial=1e-3)
    given = rp.grow(smooth, accretion(**ring, width=5 * width_of(0.03, 1e-3)), **embryos)
    gain = given["mass"] - 0.1 * EARTH
    assert (gain > 0.01 * EARTH).all()
    assert in_bump["mass"] - 0.1 * EARTH == pytest.approx(gain, rel=0.1)


PAIR = [{"m": 0.3 * EARTH, "a": 4.8}, {"m": 0.1 * EARTH, "a": 5.1, "f": 3}]
DISK = rp.Disk(aspect_ratio=ASPECT, alpha_radial=1e-3)
RING = {"mass": "1 Mearth", "radius": "5 au", "width": "0.2 au", "stokes": 0.05}


def shared_ring(star=1.0, units=SOLAR, **options):
    world = World(*PAIR, star=star, units=units)
    pebbles = rp.attach(world.sim, DISK)
    pebbles.add_effects([1, 2], rp.effects.PebbleAccretion(rp.Supply.ring(**RING, **options), density="3 g/cm3"))
    return world, pebbles


@pytest.mark.parametrize(("star", "units"), [(1, SOLAR), (0.5, CGS)])
def test_bodies_share_the_ring_as_they_do_in_grow_and_the_ledger_closes(star, units):
    world, pebbles = shared_ring(star, units, snowline="5 au")
    world.run(2e4)
    model = pebbles.effects(1)
    embryos = {"mass": [each["m"] for each in PAIR], "a": [each["a"] for each in PAIR], "star_mass": star, "end": 2e4}
    shared, alone = (rp.grow(DISK, model, **embryos, shared=flag)["mass"] for flag in (True, False))
    masses, ledger = np.array([world.elements(body)[0] for body in (1, 2)]), pebbles.ledger
    assert masses == pytest.approx(shared, rel=0.02)
    assert (shared < 0.97 * alone).all()
    assert closes(ledger)
    assert ledger.supplied == ledger.accreted
    assert ledger.accreted / world.sun == pytest.approx(masses.sum() - 0.4 * EARTH, rel=1e-9)
    assert pebbles.planets["ice"] / world.sun == pytest.approx([0, (masses[1] - 0.1 * EARTH) / 2], rel=1e-6)


def test_the_ring_runs_dry():
    world, pebbles = shared_ring()
    pebbles.add_effects([1, 2], accretion(**RING | {"mass": EARTH}))
    world.run(3e5)
    assert pebbles.ledger.accreted == pytest.approx(EARTH, rel=1e-6)
    masses = EARTH * np.geomspace(1e-3, 10, 5)
    grown = rp.grow(DISK, accretion(**RING | {"mass": masses}), mass=EARTH, a=5, end=1e9)
    assert grown["mass"] == pytest.approx(EARTH + masses, rel=1e-5)


def test_an_isolated_body_leaves_the_rest_to_another():
    model = rp.effects.PebbleAccretion(rp.Supply.ring(**RING), isolation=[0.5 * EARTH, 5 * EARTH])
    grown = rp.grow(DISK, model, mass=0.3 * EARTH, a=[5.1, 4.9], end=1e7, shared=True)
    assert grown["mass"] / EARTH == pytest.approx([0.5, 1.1], rel=1e-4)


@pytest.mark.sanitize
@pytest.mark.parametrize("width", [None, 0.1])
def test_a_checkpoint_keeps_the_ring_and_its_citation(width, tmp_path):
    sim = system({"m": 3e-6, "a": 1}, integrator="whfast")
    pebbles = rp.attach(sim, gaussian_bump(alpha_radial=1e-3))
    supply = rp.Supply.ring(mass=1e-5, radius=1.1, width=width, stokes=0.05, snowline=False)
    model = rp.effects.PebbleAccretion(supply, model="2d")
    pebbles.add_effects(1, model)
    sim.integrate(500)
    pebbles.save(tmp_path / "ring.npz")
    resumed = rp.load(tmp_path / "ring.npz")
    for run in (pebbles, resumed):
        run.sim.integrate(1000)
    assert resumed.sim.particles[1].m == sim.particles[1].m > 3.1e-6
    assert resumed.effects(1) == [model] == [pickle.loads(pickle.dumps(model))]
    assert "Dullemond2018" in resumed.cite()


def test_the_ring_follows_a_bump_that_moves_and_ends_with_it():
    r, centres = np.geomspace(2, 12, 601), np.array([[5], [5], [6], [6], [6]])
    heights = np.array([[3], [3], [3], [3], [0]])
    density = 1e-5 / r * (1 + heights * np.exp(-0.5 * ((r - centres) / 0.4) ** 2))
    times = [0, 1e4, 1.001e4, 2e4, 2.001e4]
    disk = rp.Disk.from_table(r, density, np.full(601, ASPECT), time=times, alpha_radial=1e-3)
    model = accretion(mass=EARTH, radius=5.5, stokes=0.05)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        _, tracks = rp.grow(disk, model, mass=EARTH, a=[4.9, 5.9], end=times[-1], times=[1e4, 2e4])
    early, late = np.diff(tracks["mass"] / EARTH, prepend=1).T
    assert early[0] > 0.1 > 1e-3 > early[1]
    assert late[1] > 0.1 > 1e-3 > late[0]
    assert ["no pressure bump near" in str(each.message) for each in caught] == [True]


def coarse_bump(spacing, shift=0.5, **turbulence):
    """The peak is `shift` of the way from one row to the next."""
    x = 1 + spacing * (np.arange(-(0.6 // spacing), 0.6 // spacing) + shift)
    density = 1e-5 * np.exp(-0.5 * ((x - 1) / BUMP) ** 2) * x**2
    return rp.Disk.from_table(x, density, np.full(len(x), ASPECT), **turbulence)


@pytest.mark.parametrize("shift", [0, 0.3, 0.45, 0.5, 0.6])
@pytest.mark.parametrize("spacing", [0.02, 0.04, 0.06])
def test_a_peak_between_coarse_rows_keeps_its_curvature(spacing, shift):
    """The rows are 2 to 6 widths of this ring apart."""
    disk, x = coarse_bump(spacing, shift, alpha_radial=1e-3), np.linspace(0.97, 1.03, 13)
    assert disk.profile(x)["pressure_slope"] == pytest.approx(x * (1 - x) / BUMP**2, abs=0.01)
    model, embryo = accretion(mass=1e-6, radius=1, stokes=0.1), {"mass": 1e-7, "a": 1, "end": 100}
    gained = [rp.grow(each, model, **embryo)["mass"] - 1e-7 for each in (disk, gaussian_bump(alpha_radial=1e-3))]
    assert gained[0] == pytest.approx(gained[1], rel=0.01)


def test_rows_too_coarse_for_a_ring_are_warned_of():
    with pytest.warns(UserWarning, match="hardly wider than the table's rows"):
        rp.attach(system(), coarse_bump(0.12, alpha_radial=1e-3))
    rp.attach(system(), coarse_bump(0.12, alpha=1e-3))
    model, embryo = accretion(mass=1e-6, radius=1, stokes=0.1), {"mass": 1e-7, "a": 1, "end": 100}
    with pytest.warns(RuntimeWarning, match="narrower than the disk's rows"):
        rp.grow(coarse_bump(0.04, alpha=1e-3), model, **embryo)
    rp.grow(coarse_bump(0.01, alpha=1e-3), model, **embryo)


def test_a_flux_at_a_pressure_maximum_points_to_the_ring():
    model = rp.effects.PebbleAccretion(rp.Supply(flux=1e-10, stokes=0.05))
    with pytest.warns(RuntimeWarning, match=r"use Supply\.ring"):
        rp.grow(bump_on_a_slope(), model, mass=EARTH, a=1.112, end=10)
    with pytest.raises(ValueError, match=r"use Supply\.ring"):
        rp.grow(rp.Disk(eta=0), model, mass=EARTH, a=1, end=10)


def test_a_heavy_body_beside_a_narrow_ring_is_warned_of():
    disk, model = gaussian_bump(alpha_radial=1e-4), accretion(mass=1e-6, radius=1, stokes=0.1)
    with pytest.warns(RuntimeWarning, match="narrower than its reach"):
        rp.grow(disk, model, mass=3e-5, a=1.005, end=10)


@pytest.mark.parametrize(
    ("disk", "change", "error", "message"),
    [
        (DISK, {"mass": 0}, ValueError, "mass must be"),
        (DISK, {"radius": "3 g"}, ValueError, "radius must have units"),
        (DISK, {"width": 5 * u.au}, ValueError, "at most 0.25 of its radius"),
        (DISK, {"width": None}, ValueError, "no pressure bump"),
        (DISK, {"stokes": None}, TypeError, "either stokes"),
        (DISK, {"size_slope": 3.5}, ValueError, "an option of ring"),
        (rp.Disk(aspect_ratio=ASPECT), {}, ValueError, "alpha_radial"),
        (rp.Disk(eta=0), {}, ValueError, "aspect_ratio"),
    ],
)
def test_a_ring_that_is_not_defined_is_refused(disk, change, error, message):
    with pytest.raises(error, match=message):
        rp.grow(disk, accretion(**RING | change), mass=EARTH, a=5, end=1)


def test_the_fits_for_drifting_pebbles_are_refused():
    with pytest.raises(ValueError, match='a ring needs fit="published"'):
        rp.effects.PebbleAccretion(rp.Supply.ring(**RING), fit="calibrated")


def test_the_manual_gives_the_formulas_errors_on_the_measured_cases():
    assert calibration.summary() in (calibration.TABLE.parents[2] / "docs" / "rings.md").read_text()


def test_a_measured_case_comes_out_again():
    table = np.genfromtxt(calibration.TABLE, delimiter=",", names=True)
    case = table[table["radians"].argmin()]
    assert calibration.measure(case, int(case["n"])) == pytest.approx((case["caught"], case["radians"]), rel=0.2)
