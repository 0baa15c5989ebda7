import pickle
import traceback

import numpy as np
import pytest
from astropy import units as u
from builders import INTEGRATORS, MAIN_INTEGRATORS, about_star
from worlds import CGS, EARTH, G, World

import rebound_pebbles as rp
from rebound_pebbles.effects import Custom, Damping, Migration, PebbleAccretion

DISK = rp.Disk(surface_density="300 g/cm2", aspect_ratio=0.04, flaring=0.25, reference_radius="1 au")


def start(rates, *others, **setting):
    world = World({"m": 1e-8, "a": 1.3, "name": "b"}, **{"star": 0.4} | setting)
    pebbles = rp.attach(world.sim, DISK, seed=0)
    pebbles.add_effects("b", [Custom(rates), *others])
    return world, pebbles


def growing(time, bodies, gas):
    return {"mass_rate": bodies["mass"] / 300, "tau_m": 2e4}


@pytest.mark.sanitize
@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_closed_forms_over_several_e_foldings_with_few_calls(integrator):
    calls = []

    def rates(time, bodies, gas):
        calls.append(time)
        return {"mass_rate": bodies["mass"] / 400, "tau_m": -1500 if integrator != "ias15" else 6000}

    world, _ = start(rates, integrator=integrator, steps={"leapfrog": 200, "eos": 50}.get(integrator, 20.3))
    world.run(2000)
    expected = 1e-8 * np.exp(5), 1.3 * np.exp(-4000 / rates(0, {"mass": 0}, None)["tau_m"])
    assert world.elements()[:2] == pytest.approx(expected, rel=0.002)
    assert len(calls) < 700
    assert calls[:-1] == sorted(calls[:-1])


@pytest.mark.parametrize(
    ("law", "gain"),
    [
        (lambda t, m: m / 0.5 * (t < 3), np.exp(6)),  # many e-foldings in a few steps
        (lambda t, m: m / 500 * (t > 1000), np.exp(2)),
        (lambda t, m: m * np.sin(t / 100) / 200, np.exp((1 - np.cos(20)) / 2)),
        (lambda t, m: -m / 700, np.exp(-2000 / 700)),
        (lambda t, m: m**2 / 1e-8 / 2200, 11),
        (lambda t, m: m / 300 * (m < 5e-8), 5),
    ],
)
def test_the_interval_follows_the_rates(law, gain):
    world, _ = start(lambda time, bodies, gas: {"mass_rate": law(time, bodies["mass"])})
    world.run(2000)
    assert world.elements()[0] / 1e-8 == pytest.approx(gain, rel=0.012 if gain in (5, np.exp(6), np.exp(2)) else 0.005)


def type_one(time, bodies, gas):
    h, star = gas["aspect_ratio"], bodies["star_mass"]
    wave = star**2 * h**4 / (bodies["mass"] * gas["surface_density"] * np.sqrt(G * star * bodies["a"]))
    e, i = bodies["e"] / h, bodies["inc"] / h
    p = (1 + (e / 2.25) ** 1.2 + (e / 2.84) ** 6) / (1 - (e / 2.02) ** 4)
    tilt = 0.070 * i + 0.085 * i**4 - 0.080 * e * i**2
    return {
        "tau_m": 2 * wave * (p + np.sign(p) * tilt) / ((2.7 + 1.1 * gas["surface_density_slope"]) * h**2),
        "tau_e": wave * (1 - 0.14 * e**2 + 0.06 * e**3 + 0.18 * e * i**2) / 0.780,
        "tau_inc": wave * (1 - 0.30 * i**2 + 0.24 * i**3 + 0.14 * e**2 * i) / 0.544,
    }


@pytest.mark.parametrize("integrator", MAIN_INTEGRATORS)
def test_type_one_restated_equals_the_built_in(integrator):
    changes = []
    for effect in Custom(type_one), Migration():
        world = World(
            {"m": 1e-5, "a": 1, "e": 0.1, "inc": 0.03},
            {"m": 3e-6, "a": 4, "e": 0.02, "inc": 0.01},
            star=0.4,
            integrator=integrator,
        )
        rp.attach(world.sim, DISK).add_effects([1, 2], effect)
        before = np.array([world.elements(1), world.elements(2)])
        world.run(1000)
        changes.append(np.log([world.elements(1), world.elements(2)] / before)[:, 1:])
    assert changes[1][0, 1] < -1
    assert changes[0] == pytest.approx(changes[1], rel=0.005)


def test_it_adds_to_other_effects_and_takes_quantities():
    def slow(time, bodies, gas):
        return {"tau_m": "20 kyr", "mass_rate": [1e-6] * u.Mearth / u.yr}

    supply = rp.Supply(flux="1e-6 Mearth/yr", stokes=0.1)
    others = [Damping(tau_m="10 kyr"), PebbleAccretion(supply), Custom(lambda *_: {"tau_m": 4e4 * u.yr})]
    world, pebbles = start(slow, *others, units=CGS)
    world.run(500)
    mass, a = world.elements()[:2]
    assert a == pytest.approx(1.3 * np.exp(-1000 * (1 / 1e4 + 1 / 2e4 + 1 / 4e4)), rel=1e-4)
    assert mass - 1e-8 == pytest.approx(5e-4 * EARTH + pebbles.ledger.accreted / world.sun, rel=1e-6)
    assert pebbles.ledger.accreted > 0


def test_the_function_sees_its_own_bodies_and_their_gas():
    seen = []
    world = World({"m": 1e-8, "a": 1}, {"m": 2e-8, "a": 2, "e": 0.1}, {"m": 3e-8, "a": 3}, star=0.4)
    pebbles = rp.attach(world.sim, DISK)
    pebbles.add_effects([3, 2], Custom(lambda *arguments: seen.append(arguments) or {}))
    pebbles.add_effects(1, Custom(lambda *_: {}))
    world.run(0.01)
    time, bodies, gas = seen[0]
    assert (type(time), time, list(bodies["id"]), list(bodies["mass"])) == (float, 0, [2, 3], [2e-8, 3e-8])
    assert (bodies["a"], bodies["e"][0]) == (pytest.approx([2, 3], rel=1e-6), pytest.approx(0.1, rel=1e-5))
    assert gas.tolist() == DISK.profile(bodies["a"], sim=world.sim).tolist()


def broken(time, bodies, gas):
    return {"tau_m": {}["missing"]}


@pytest.mark.sanitize
@pytest.mark.parametrize("when", [-1, 20])
@pytest.mark.parametrize(
    ("fault", "error", "message"),
    [
        (broken, KeyError, "missing"),
        (lambda *_: {"tau_e": np.nan}, ValueError, "tau_e is nan for the body with id 1"),
        (lambda *_: {"mass_rate": np.inf}, ValueError, "mass_rate is inf"),
        (lambda *_: {"tau_inc": 0}, ValueError, "tau_inc is 0"),
        (lambda *_: {"tau_m": [1e5, 1e5]}, ValueError, r"tau_m has shape \(2,\)"),
        (lambda *_: {"tau_a": 1e5}, ValueError, "not 'tau_a'"),
        (lambda *_: {"tau_m": None}, TypeError, "tau_m must be a number"),
        (lambda *_: {"tau_m": 3 * u.kg}, ValueError, "tau_m must have units like s"),
        (lambda *_: None, TypeError, "must return a dict"),
    ],
)
def test_a_faulty_function_stops_the_run_which_can_go_on(when, fault, error, message):
    mended = []

    def rates(time, bodies, gas):
        return (fault if time > when and not mended else growing)(time, bodies, gas)

    world, pebbles = start(rates)
    pebbles.add_ring(3, 3, stokes=0.01)
    with pytest.raises(error, match=message) as caught:
        world.run(100)
    assert when < world.sim.t < when + 12
    assert fault is not broken or "in broken" in "".join(traceback.format_tb(caught.tb))
    mended.append(True)
    world.run(100)
    whole, twin = start(growing)
    twin.add_ring(3, 3, stokes=0.01)
    whole.run(100)
    assert world.elements()[:2] == pytest.approx(whole.elements()[:2], rel=5e-4)
    assert pebbles.state["x"] == pytest.approx(twin.state["x"], abs=1e-4)


@pytest.mark.parametrize(
    ("rate", "message"), [(lambda m: -1e-9, "taken all of its mass"), (lambda m: m**2 / 1e-7, "heavier than the star")]
)
def test_a_mass_that_runs_out_or_away_is_an_error(rate, message):
    world, _ = start(lambda time, bodies, gas: {"mass_rate": rate(bodies["mass"])})
    with pytest.raises(Exception, match=f"mass_rate of 'b'.*({message}|too fast)"):
        world.run(20)
    assert world.sim.t == pytest.approx(10, abs=0.3)
    assert np.isfinite(world.elements()).all()


def test_the_function_cannot_pull_the_run_from_under_itself():
    world, pebbles = start(lambda *_: pebbles.remove_effects("b"))
    with pytest.raises(RuntimeError, match="inside a step"):
        world.run(1)


def continued(pebbles):
    pebbles.sim.integrate(200)
    return about_star(pebbles.sim, 1).tolist(), pebbles.sim.particles[1].m


@pytest.mark.sanitize
def test_a_checkpoint_holds_no_code_and_asks_for_the_function(tmp_path):
    world, pebbles = start(growing, Custom(type_one))
    world.run(50)
    pebbles.save(path := tmp_path / "run")
    copies = [pebbles.copy(), pickle.loads(pickle.dumps(pebbles)), rp.load(path, custom=[type_one, Custom(growing)])]
    assert growing.__code__.co_code not in path.read_bytes()
    with pytest.warns(RuntimeWarning, match=r"growing, type_one.*custom="):
        loaded = rp.load(path)
    with pytest.raises(RuntimeError, match="growing"):
        loaded.sim.integrate(60)
    assert loaded.sim.t == 50
    with pytest.raises(ValueError, match="custom has 1 functions"):
        rp.load(path, custom=growing)
    loaded.add_effects("b", [Custom(growing), Custom(type_one)])
    expected = continued(pebbles)
    assert [continued(each) for each in copies] == [expected] * 3
    assert continued(loaded)[1] == pytest.approx(expected[1], rel=1e-4)


@pytest.mark.parametrize("way", ["grow", "n-body", "by hand"])
@pytest.mark.parametrize("loss", [0.5, 1.5])
def test_lost_mass_is_gas_first(way, loss):
    """A core takes gas until the disk disperses, and then loses `loss` times as much."""
    disk = rp.Disk.accreting(rate=1e-8, accretion_alpha=1e-2, alpha=1e-3, dispersal=1e3)
    core, accretion = 1e-4, rp.effects.GasAccretion(opacity=0.05)
    gas = float(rp.grow(disk, accretion, mass=core, a=5, end=1e3)["gas"])
    stripping = Custom(lambda time, bodies, _: {"mass_rate": -loss * gas * np.clip(time - 1e3, 0, None) / 5e7})
    if way == "grow":
        planet = rp.grow(disk, [accretion, stripping], mass=core, a=5, end=1.1e4)
    else:
        world = World({"m": core, "a": 5}, steps=20)
        pebbles = rp.attach(world.sim, disk)
        pebbles.add_effects(1, [accretion, stripping] if way == "n-body" else accretion)
        world.sim.integrate(1.1e4)
        world.sim.particles[1].m -= loss * gas * (way == "by hand")
        planet = pebbles.planets[0]
    assert gas > 0.03 * core
    assert planet["gas"] == pytest.approx(max(1 - loss, 0) * gas, abs=0.005 * gas)
    assert planet["rock"] == pytest.approx(core - max(loss - 1, 0) * gas, abs=0.005 * gas)
