"""Growth by the calibrated fit, by the fit for large Stokes numbers, and from a distribution of sizes."""

import functools

import numpy as np
import pytest
from builders import system
from scipy.integrate import quad, solve_ivp

import rebound_pebbles as rp
from rebound_pebbles import formula
from rebound_pebbles.effects import PebbleAccretion

ETA, Q, RADIUS, END = 2e-3, 1e-6, 3e-5, 500
SMOOTH, STIRRED = rp.Disk(eta=ETA), rp.Disk(eta=ETA, alpha=1e-4, aspect_ratio=0.04)
LAYER = {"alpha": 1e-4, "aspect": 0.04}
CALIBRATED = formula.efficiency_calibrated


def over_sizes(function, slope=3.5):
    return functools.partial(formula.size_average, function, size_slope=slope)


def in_rebound(disk, effect, end=END, **orbit):
    sim = system({"m": Q, "a": 1, "r": RADIUS, **orbit}, integrator="whfast")
    pebbles = rp.attach(sim, disk)
    pebbles.add_effects(1, effect)
    sim.integrate(end)
    return pebbles


@pytest.mark.filterwarnings("ignore::rebound_pebbles.formula.FitRangeWarning")
@pytest.mark.parametrize(
    ("disk", "options", "sizes", "orbit", "function", "layer"),
    [
        (SMOOTH, {"fit": "calibrated"}, {"stokes": 1}, {}, CALIBRATED, {}),
        (STIRRED, {"fit": "calibrated"}, {"stokes": 0.02}, {"e": 0.02, "inc": 1e-3}, CALIBRATED, LAYER),
        (STIRRED, {"fit": "calibrated", "model": "2d"}, {"stokes": 0.02}, {"e": 0.02}, CALIBRATED, {}),
        (SMOOTH, {"fit": "large_stokes"}, {"stokes": 20}, {}, formula.efficiency_large_stokes, {}),
        (SMOOTH, {}, {"stokes": 0.3, "size_slope": 3.5}, {"e": 0.05}, over_sizes(formula.efficiency_2d), {}),
        (STIRRED, {"fit": "calibrated"}, {"stokes": 0.5, "size_slope": 2.5}, {}, over_sizes(CALIBRATED, 2.5), LAYER),
    ],
)
def test_a_planet_grows_as_the_formula_says(disk, options, sizes, orbit, function, layer):
    def efficiency(q):
        return function(q=q, eta=ETA, stokes=sizes["stokes"], radius_ratio=RADIUS * np.cbrt(q / Q), **orbit, **layer)

    # The flux that doubles the mass in the time.
    flux = quad(lambda q: 1 / efficiency(q), Q, 2 * Q, epsabs=0, epsrel=1e-5)[0] / END
    effect = PebbleAccretion(rp.Supply(flux=flux, **sizes), **options)
    pebbles = in_rebound(disk, effect, **orbit)
    assert pebbles.sim.particles[1].m == pytest.approx(2 * Q, rel=1e-3)


@pytest.mark.filterwarnings("ignore::rebound_pebbles.formula.FitRangeWarning")
@pytest.mark.parametrize(
    ("fit", "sizes", "function"),
    [
        ("calibrated", {"stokes": 0.6}, CALIBRATED),
        ("calibrated", {"stokes": 0.6, "size_slope": 3.5}, over_sizes(CALIBRATED)),
        ("large_stokes", {"stokes": 3}, formula.efficiency_large_stokes),
    ],
)
def test_tracks_about_another_star_grow_as_the_formula_says(fit, sizes, function):
    effect = PebbleAccretion(rp.Supply(flux=2e-10, **sizes), fit=fit)
    mass = rp.grow(SMOOTH, effect, mass=1e-7, a=3, star_mass=0.3, radius=6e-5, end=2e5)["mass"]

    def rate(_, m):
        return 2e-10 * function(q=m / 0.3, eta=ETA, stokes=sizes["stokes"], radius_ratio=2e-5 * np.cbrt(m / 1e-7))

    expected = solve_ivp(rate, (0, 2e5), [1e-7], rtol=1e-5, atol=0).y[0, -1]
    assert expected > 2e-7
    assert mass == pytest.approx(expected, rel=1e-3)


def gain_of(disk, **options):
    fit = options.pop("fit", "published")
    effect = PebbleAccretion(rp.Supply(flux=1e-12, **options), fit=fit)
    return in_rebound(disk, effect, end=10).ledger.accreted / 1e-11


def test_the_calibrated_fit_follows_pebbles_through_flowing_gas():
    """The flow outruns the drift, but is too slow beside the headwind to change an encounter."""
    disk, stokes = rp.Disk(eta=ETA, gas_velocity=-2.5e-5), 0.005
    sim = system({"m": Q, "a": 1, "r": RADIUS}, integrator="whfast")
    pebbles = rp.attach(sim, disk, inner_edge=0.96)
    pebbles.add_ring(20_000, 1.05, stokes=stokes)
    sim.integrate(2400)
    assert gain_of(disk, stokes=stokes, fit="calibrated") == pytest.approx(pebbles.efficiency(1).value, rel=0.03)
    assert gain_of(disk, stokes=stokes, fit="calibrated") < 0.5 * gain_of(SMOOTH, stokes=stokes, fit="calibrated")


def test_flowing_gas_carries_the_small_sizes_too():
    def flux(x):  # x is the share of the mass in smaller grains
        return (2 * ETA * 0.1 * x**2 + 1e-4) / (1 + (0.1 * x**2) ** 2)

    def caught(x):
        stokes = max(0.1 * x**2, 1e-12)
        rate = formula.efficiency_2d(q=Q, eta=ETA, stokes=stokes, radius_ratio=RADIUS, saturate=False)
        return -flux(x) * np.expm1(-rate * 2 * ETA * stokes / (2 * ETA * stokes + 1e-4))

    gain = gain_of(rp.Disk(eta=ETA, gas_velocity=-1e-4), stokes=0.1, size_slope=3.5)
    assert gain == pytest.approx(quad(caught, 0, 1)[0] / quad(flux, 0, 1)[0], rel=1e-3)


def test_a_distribution_of_radii_is_one_of_stokes_numbers():
    disk = rp.Disk(eta=ETA, surface_density="100 g/cm2", aspect_ratio=0.04, reference_radius=10)
    supplies = [{"size": "1 cm", "density": "1 g/cm3"}, {"stokes": np.pi / 2 / 100}]
    effects = [PebbleAccretion(rp.Supply(flux=1e-10, size_slope=3.5, **each)) for each in supplies]
    by_size, by_stokes = (rp.grow(disk, effect, mass=1e-6, a=10, end=1e5)["mass"] for effect in effects)
    assert by_size == pytest.approx(by_stokes, rel=1e-6)
    assert by_size > 1.5e-6


@pytest.mark.parametrize(
    ("fit", "stokes", "e", "words"),
    [("calibrated", 1e-4, 0, "range of the calibrated"), ("calibrated", 2, 0, "range of the calibrated"),
     ("large_stokes", 5, 0.05, "too eccentric")],
)  # fmt: skip
def test_a_body_outside_its_fits_range_is_named(fit, stokes, e, words):
    effect = PebbleAccretion(rp.Supply(flux=1e-12, stokes=stokes), fit=fit)
    with pytest.warns(RuntimeWarning, match=f"1.*{words}"):
        in_rebound(SMOOTH, effect, end=10, e=e)
    with pytest.warns(RuntimeWarning, match=f"embryo 0.*{words}"):
        rp.grow(SMOOTH, effect, mass=Q, a=1, e=e, end=10)


def test_the_choices_survive_a_checkpoint(tmp_path):
    effect = PebbleAccretion(rp.Supply(flux=1e-9, stokes=0.1, size_slope=3.25), fit="calibrated")
    pebbles = in_rebound(SMOOTH, effect, end=50)
    pebbles.save(tmp_path / "run.pebbles")
    again = rp.load(tmp_path / "run.pebbles")
    for each in pebbles, again:
        each.sim.integrate(100)
    assert again.sim.particles[1].m == pebbles.sim.particles[1].m > 1.001 * Q


@pytest.mark.parametrize(
    ("fit", "sizes", "expected"),
    [
        ("calibrated", {}, []),
        ("large_stokes", {}, ["HuangOrmel2023"]),
        ("published", {"size_slope": 3.5}, ["Lyra2023"]),
    ],
)
def test_each_choice_cites_its_paper(fit, sizes, expected):
    cited = in_rebound(SMOOTH, PebbleAccretion(rp.Supply(flux=1e-12, stokes=0.1, **sizes), fit=fit), end=1).cite()
    assert [key for key in ("HuangOrmel2023", "Lyra2023") if key in cited] == expected
