"""Adding, listing, changing and removing effects; what is refused; and what is recorded."""

import dataclasses
import inspect
import pickle

import numpy as np
import pandas as pd
import pytest
from astropy import units as u
from astropy.table import Table
from builders import MAIN_INTEGRATORS, about_star
from worlds import CGS, EARTH, World, closes

import rebound_pebbles as rp
from rebound_pebbles import effects
from rebound_pebbles._model._descriptors import descriptors
from rebound_pebbles.effects import Damping, GasAccretion, GasDrag, Migration, PebbleAccretion

DISK = rp.Disk.accreting(rate="1e-8 Msun/yr", accretion_alpha=1e-2, alpha=1e-4, lifetime="1 Myr")
SUPPLY = rp.Supply(flux="0.02 Mearth/yr", stokes=0.03)
MODEL = [
    Damping(tau_inc="1 kyr"),
    Migration(torque="paardekooper", gap=True, inner_edge="0.1 au"),
    PebbleAccretion(SUPPLY, isolation="bitsch"),
    GasAccretion(opacity=1e-4),
]


def system(model=MODEL, disk=DISK, **setting):
    planets = [{"m": EARTH, "a": a, "e": 0.01, "inc": 1e-3, "name": name} for name, a in (("b", 0.4), ("c", 3))]
    world = World(*planets, **{"star": 0.7} | setting)
    pebbles = rp.attach(world.sim, disk)
    pebbles.add_effects(["b", "c"], model, history_interval="20 yr")
    return world, pebbles


def everything(pebbles):
    states = [about_star(pebbles.sim, i).tolist() for i in range(1, pebbles.sim.N)]
    return states, pebbles.planets.tolist(), pebbles.history().tolist(), pebbles.ledger


def test_each_descriptor_has_a_class_with_its_parameters():
    assert sorted(descriptors()) == sorted(effects.__all__)
    for name in descriptors().keys() - {"Custom", "PebbleAccretion"}:
        assert set(inspect.signature(getattr(effects, name)).parameters) == set(descriptors()[name].parameters)


def test_effects_are_immutable_comparable_and_picklable():
    times = np.array([1.0, 2.0])
    table = rp.Supply.from_table([1, 2] * u.au, [1e-9, 2e-9], 0.1)
    for effect in [*MODEL, GasDrag(size=[1, 2] * u.km), Damping(tau_e=times), PebbleAccretion(table)]:
        twin = pickle.loads(pickle.dumps(effect))
        assert (twin, hash(twin), repr(twin)) == (effect, hash(effect), repr(effect))
        with pytest.raises(dataclasses.FrozenInstanceError):
            effect.gap = True
    damping = Damping(tau_e=times)
    times[0] = 5
    assert damping == Damping(tau_e=[1, 2]) != Damping(tau_inc=[1, 2])
    assert Damping(tau_e="1 kyr") == Damping(tau_e=1000 * u.yr) != Damping(tau_e=1000)


def test_the_shorthands_give_the_same_bits():
    results = []
    for short in True, False:
        world, pebbles = system([], rp.Disk(surface_density=1e-4, aspect_ratio=0.04, flaring=0.25, alpha=1e-4))
        if short:
            pebbles.add_migration([1, 2], inner_edge=0.38)
            pebbles.add_damping(2, tau_e=500)
            pebbles.add_damping([1, 2], tau_m=1e6)
            pebbles.add_growth([1, 2], flux=1e-8, stokes=[0.03, 0.1], isolation="bitsch", density="3 g/cm3")
        else:
            growth = PebbleAccretion(rp.Supply(flux=1e-8, stokes=[0.03, 0.1]), isolation="bitsch", density="3 g/cm3")
            damping = Damping(tau_e=[np.inf, 500], tau_m=1e6)
            pebbles.add_effects([1, 2], [growth, damping, Migration(inner_edge=0.38, trap=False)])
        world.run(100)
        results.append(everything(pebbles))
    assert results[0] == results[1]


@pytest.mark.sanitize
def test_effects_can_be_listed_changed_and_removed_during_a_run():
    world, pebbles = system([Damping(tau_m=1e4), PebbleAccretion(SUPPLY)])
    assert pebbles.effects("c") == [Damping(tau_m=1e4), PebbleAccretion(SUPPLY)]
    world.run(50)
    pebbles.add_effects("c", Damping(tau_m=2e3))
    pebbles.remove_effects("b", PebbleAccretion)
    mass = world.elements(1)[0]
    world.run(100)
    pebbles.remove_effects(["b", "c"])
    world.run(150)
    assert pebbles.effects("b") == pebbles.effects(2) == []
    assert world.elements(1)[:2] == pytest.approx((mass, 0.4 * np.exp(-0.02)), rel=1e-4)
    assert world.elements(2)[1] == pytest.approx(3 * np.exp(-0.01 - 0.05), rel=1e-4)
    assert pebbles.history("c")["time"][-1] == pytest.approx(100)
    with pytest.raises(ValueError, match="none of these bodies has Migration"):
        pebbles.remove_effects("b", Migration)


def test_the_supply_can_be_replaced_for_all_bodies_at_once():
    world, pebbles = system(PebbleAccretion(rp.Supply(flux=1e-9, stokes=0.1, reservoir=3e-8)))
    world.run(50)
    second = PebbleAccretion(rp.Supply(flux=2e-9, stokes=0.1, reservoir=5e-8))
    with pytest.raises(ValueError, match="one stream"):
        pebbles.add_effects("b", second)
    pebbles.add_effects(["b", "c"], second)
    world.run(100)
    assert pebbles.ledger.supplied == pytest.approx(8e-8, rel=1e-12)


def test_after_loading_the_listed_effects_act_as_the_given_ones():
    _, given = system(units=CGS)
    _, rebuilt = system(given.copy().effects("b"), units=CGS)
    for pebbles in given, rebuilt:
        pebbles.sim.integrate(1e9)
    assert everything(given) == everything(rebuilt)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Migration(torque="pardekooper"), "did you mean 'paardekooper'"),
        (lambda: Migration(torque=None), "torque"),
        (lambda: Migration(gap="yes"), "gap must be True or False"),
        (lambda: Migration(inner_edge="0.1 kg"), "inner_edge must have units like m"),
        (lambda: Migration(inner_edge="0.1 lightyears"), "inner_edge must be a number"),
        (lambda: Migration(opacity=1), "for torque"),
        (lambda: Damping(tau_e=[1, np.nan]), "tau_e"),
        (lambda: GasAccretion(opacity="1 g/cm2"), "opacity must have units like cm2/g"),
        (lambda: GasAccretion(supply_fraction=2), "supply_fraction"),
        (lambda: GasDrag(size=-1), "size"),
        (lambda: PebbleAccretion(1e-9), "must be a Supply"),
        (lambda: effects.Custom(3), "rates must be a function"),
        (lambda: rp.Supply(flux=1e-9), "either stokes"),
        (lambda: rp.Supply(flux=1e-9, gas_fraction=0.01, stokes=0.1), "either flux or gas_fraction"),
        (lambda: rp.Supply(flux=[1, 2], stokes=[0.1] * 3), r"flux \(2,\), stokes \(3,\)"),
        (lambda: rp.Supply(flux=1, stokes=0.1, snowline=False, ice_fraction=0.3), "needs a snowline"),
        (lambda: rp.Supply.from_table([1, 2], [1, 2, 3], 0.1), "flux has shape"),
        (lambda: rp.Supply.from_table([1, 2], [1, 2], 0.1, time=[0, 1]), "times or the radii"),
    ],
)
def test_a_bad_parameter_is_named(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()


@pytest.mark.parametrize(
    ("gas", "model", "message"),
    [
        ({"eta": 1e-3}, Migration(), r"Migration needs .*surface_density=..., aspect_ratio="),
        ({"surface_density": 1e-4, "aspect_ratio": 0.05}, Migration(gap=True), r"gap=True\) needs the disk's alpha"),
        ({"surface_density": 1e-4, "aspect_ratio": 0.05}, GasAccretion(), "GasAccretion needs .*alpha"),
        ({"eta": 1e-3}, GasDrag(size=1e-7), "GasDrag needs .*surface_density"),
        ({"eta": 1e-3}, PebbleAccretion(rp.Supply(flux=1, stokes=0.1, snowline=True)), "snowline needs"),
        ({"eta": 1e-3}, PebbleAccretion(rp.Supply(gas_fraction=0.01, stokes=0.1)), "accretion_rate"),
        ({"surface_density": 1e-4, "aspect_ratio": 0.05}, GasDrag(), "particle 1 has no radius"),
        ({}, Migration, r"write Migration\(\)"),
        ({}, [Damping(tau_e=1), Damping(tau_m=1)], "Damping twice"),
        ({}, Damping(tau_e=[1, 2, 3]), "one number or 2 of them"),
    ],
)
def test_what_the_disk_or_a_body_lacks_is_said_before_the_run(gas, model, message):
    _, pebbles = system([], rp.Disk(**gas))
    with pytest.raises((ValueError, TypeError), match=message):
        pebbles.add_effects([1, 2], [Damping(tau_inc=1), model] if isinstance(model, GasDrag) else model)
    assert pebbles.effects(1) == []


def test_a_body_beyond_a_formulas_range_gets_one_warning():
    world = World({"m": 1e-3, "a": 1, "name": "giant"}, {"m": 1e-7, "a": 8, "e": 0.4})
    rp.attach(world.sim, rp.Disk(surface_density=1e-7, aspect_ratio=0.04)).add_effects([1, 2], Migration())
    with pytest.warns(RuntimeWarning) as said:
        for years in 10, 20, 100:
            world.run(years)
    assert sorted(str(each.message)[:44] for each in said) == [
        "'giant' (particle 1) is heavy enough to open",
        "particle 2 has an eccentricity or inclinatio",
    ]


def test_warnings_for_a_crowd_are_counted():
    world = World(*({"m": 1e-9, "a": 1 + i, "e": 0.4} for i in range(8)))
    rp.attach(world.sim, rp.Disk(surface_density=1e-5, aspect_ratio=0.05)).add_effects(range(1, 9), Migration())
    with pytest.warns(RuntimeWarning) as caught:
        world.run(10)
    assert [str(each.message)[:15] for each in caught] == [
        *(f"particle {i} has " for i in (1, 2, 3)),
        "5 more warnings",
    ]


def test_gas_accretion_that_would_never_start_is_pointed_out():
    with pytest.warns(UserWarning, match="give PebbleAccretion an isolation"):
        system([PebbleAccretion(SUPPLY), GasAccretion()])


@pytest.mark.parametrize(
    ("effect", "message"), [(Damping(tau_e=1e-3), "half its damping time"), (Damping(tau_m=50), "fifth of its period")]
)
def test_a_step_that_is_too_long_names_the_body_and_the_cause(effect, message):
    world, pebbles = system([])
    pebbles.add_effects("c", Damping(tau_e=1e4))
    pebbles.add_effects("b", effect)
    with pytest.raises(Exception, match=rf"'b' \(particle 1\).*{message}"):
        world.run(100)


@pytest.mark.sanitize
@pytest.mark.parametrize("integrator", MAIN_INTEGRATORS)
def test_a_run_split_by_a_checkpoint_equals_one_that_never_stopped(integrator, tmp_path):
    model = [
        *MODEL[:2],
        PebbleAccretion(rp.Supply(flux="2 Mearth/yr", stokes=0.03), isolation="bitsch"),
        MODEL[3],
        GasDrag(size="1 km", density="1 g/cm3"),
    ]
    (_, whole), (_, split) = system(model, integrator=integrator), system(model, integrator=integrator)
    whole.sim.integrate(60, exact_finish_time=0)
    for time in 3, 31:
        split.sim.integrate(time, exact_finish_time=0)
        split.save(tmp_path / "run")
        split = rp.load(tmp_path / "run")
    split.sim.integrate(60, exact_finish_time=0)
    assert whole.ledger.gas > 0
    assert everything(split) == everything(whole)
    assert split.cite() == whole.cite()


def test_what_is_used_is_cited():
    cited = system()[1].cite()
    for key in "Paardekooper2011", "Kanagawa2018", "Bitsch2018", "OrmelLiu2018", "TanigawaTanaka2016":
        assert cited.count(f"{{{key},") == 1
    assert not any(key in cited for key in ("Ida2020", "Lambrechts2014", "Adachi1976"))


def test_the_records_add_up_and_go_into_pandas_and_astropy():
    world, pebbles = system()
    world.run(1500)
    planets, history, ledger = pebbles.planets, pebbles.history(), pebbles.ledger
    assert closes(ledger)
    assert planets["mass"].sum() - 2 * EARTH == pytest.approx(ledger.accreted + ledger.gas, rel=1e-13)
    assert (planets["ice"].sum(), planets["gas"].sum()) == pytest.approx((ledger.ice, ledger.gas), rel=1e-12, abs=0)
    assert planets["rock"] + planets["ice"] + planets["gas"] == pytest.approx(planets["mass"], rel=1e-14, abs=0)
    # The inner planet lies inside the snowline.
    assert (planets["ice"][0], planets["ice"][1]) == (0, pytest.approx(planets["rock"][1] - EARTH, rel=1e-9))
    assert ledger.evaporated > 0

    inner = pebbles.history("b", composition=True)
    isolated = inner["time"] > planets["isolation_time"][0]
    assert isolated.any() and ((inner["gas"] > 0) == isolated).all() and ((inner["efficiency"] == 0) == isolated).all()
    assert pd.DataFrame(history).groupby("name")["mass"].last().tolist() == planets["mass"].tolist()
    assert list(Table(planets)["name"]) == ["b", "c"]
    pebbles.detach()
    assert (pebbles.planets.tolist(), len(pebbles.history())) == (planets.tolist(), len(history))


def test_a_body_that_is_only_damped_has_a_history():
    world, pebbles = system(Damping(tau_e=100))
    world.run(100)
    history = pebbles.history("b", composition=True)
    assert history["e"] == pytest.approx(0.01 * np.exp(-history["time"] / 100), rel=2e-3)


def test_the_radius_follows_the_composition():
    world = World({"m": 0.01 * EARTH, "a": 5})
    pebbles = rp.attach(world.sim, DISK)
    growth = PebbleAccretion(rp.Supply(flux="1 Mearth/yr", stokes=0.1, ice_fraction=0.4), isolation="10 Mearth")
    pebbles.add_effects(1, [growth, GasAccretion(opacity=1e-3)], history_interval=20)
    world.run(20_000)
    rows = pebbles.history(1, composition=True)
    solid, giant = rows[rows["gas"] == 0], rows[rows["gas"] > 0.05 * rows["mass"]]
    volume = ((solid["rock"] / 3 + solid["ice"]) * u.Msun / (u.g / u.cm**3)).to_value("au3")
    assert solid["ice"][-1] == pytest.approx(0.4 * (solid["mass"][-1] - 0.01 * EARTH))
    assert solid["radius"] == pytest.approx(np.cbrt(volume * 3 / (4 * np.pi)), rel=2e-3)
    observed = 3.13672 * (giant["mass"] / (10 * EARTH)) ** 0.589 * u.Rearth.to("au")
    assert 20 < giant["mass"][-1] / EARTH < 131
    assert giant["radius"] == pytest.approx(observed, rel=3e-3)


@pytest.mark.sanitize
@pytest.mark.parametrize("integrator", MAIN_INTEGRATORS)
def test_a_merger_keeps_the_composition_and_the_heavier_bodys_effects(integrator):
    planets = [
        {"m": EARTH, "a": 4, "r": 0.1, "name": "small"},
        {"m": 3 * EARTH, "a": 4.15, "f": 0.15, "r": 0.1, "name": "big"},
    ]
    world = World(*planets, integrator=integrator, steps=200)
    pebbles = rp.attach(world.sim, DISK)
    pebbles.add_effects(["small", "big"], PebbleAccretion(SUPPLY))
    pebbles.add_effects("small", GasDrag(size="1 km", density="1 g/cm3"))
    pebbles.add_effects("big", [Migration(), Damping(tau_m=1e9)])
    pebbles.add_effects("small", Damping(tau_e=1e9))
    world.sim.collision, world.sim.collision_resolve = "direct", "merge"
    world.run(8)
    small, big = pebbles.planets
    assert (big["present"], big["merged_into"], small["merged_into"], small["merger_time"]) == (False, 1, -1, np.inf)
    assert 2 < big["merger_time"] < 3.5
    assert 0 < big["ice"] < small["ice"] == pytest.approx(pebbles.ledger.ice, rel=1e-12)
    assert pebbles.effects("small") == [Damping(tau_e=1e9), Migration(), PebbleAccretion(SUPPLY)]


def test_after_dispersal_only_fixed_damping_goes_on():
    gone = rp.Disk.accreting(rate="1e-8 Msun/yr", accretion_alpha=1e-2, alpha=1e-4, dispersal=300)
    world, pebbles = system([*MODEL, GasDrag(size="1000 km")], gone)
    world.run(300)
    before, ledger = pebbles.planets, pebbles.ledger
    world.run(400)
    after = pebbles.planets
    assert ledger.gas > 0 and ledger.supplied == pytest.approx(6 * EARTH, rel=1e-4)
    assert (after["mass"].tolist(), pebbles.ledger) == (before["mass"].tolist(), ledger)
    assert after["inc"][1] / before["inc"][1] == pytest.approx(np.exp(-0.1), rel=0.01)
    assert all(np.isfinite(pebbles.history("b").tolist()).all(axis=0))
