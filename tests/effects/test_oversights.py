"""Set-ups that run, but not as their user meant. Each must be put right or warned of, and only those."""

import numpy as np
import pytest
import rebound
from builders import system
from worlds import EARTH

import rebound_pebbles as rp
from rebound_pebbles._growing._results import doubt_texts
from rebound_pebbles.effects import Custom, Migration, PebbleAccretion

FLAT = rp.Disk(eta=2e-3, aspect_ratio=0.05)
FEEDING = PebbleAccretion(rp.Supply(flux=1e-10, stokes=0.03), isolation=2e-5)


def in_units(*units, star=1.0):
    sim = rebound.Simulation()
    sim.units = units
    sim.add(m=star)
    return sim


@pytest.mark.parametrize("star", [0.1, "0.1 Msun", [0.1, 2]])
def test_grow_takes_the_disks_star(star):
    def grown(disks_star, **star_mass):
        disk = rp.Disk.accreting(rate=1e-9, accretion_alpha=1e-2, alpha=1e-4, star_mass=disks_star)
        return rp.grow(disk, [FEEDING, Migration()], mass=0.1 * EARTH, a=2, end=1e5, **star_mass)

    assert (grown(star) == grown(None, star_mass=star)).all()
    assert (grown(star)["a"] != grown(None)["a"]).all()


@pytest.mark.parametrize("length", ["m", "cm", "km", "pc"])
@pytest.mark.parametrize("slope", [{"flaring": 0.25}, {"surface_density": "500 g/cm2"}])
def test_a_power_law_is_not_anchored_at_a_metre_in_silence(length, slope):
    with pytest.warns(UserWarning) as caught:
        rp.attach(in_units(length, "s", "kg", star=2e30), rp.Disk(aspect_ratio=0.03, **slope))
    assert "reference_radius = 1" in str(caught[-1].message)
    rp.attach(in_units(length, "s", "kg", star=2e30), rp.Disk(aspect_ratio=0.03, reference_radius="1 au", **slope))
    rp.attach(in_units(length, "s", "kg", star=2e30), FLAT)


@pytest.mark.parametrize("added_late", [False, True])
def test_a_binary_is_asked_which_mass_heats_its_disk(added_late):
    def start(**star_mass):
        sim, disk = in_units("au", "yr", "msun"), rp.Disk.accreting(rate=1e-8, accretion_alpha=1e-2, **star_mass)
        pebbles = rp.attach(sim, disk) if added_late else None
        sim.add(m=0.5, a=0.1)
        sim.add(m=EARTH, a=3)
        (pebbles or rp.attach(sim, disk)).add_effects(2, Migration())

    with pytest.warns(UserWarning, match="particle 1 is as heavy as a star. Give star_mass=") as caught:
        start()
    assert len(caught) == 1
    start(star_mass=1.5)


def test_planets_that_grow_past_n_active_are_told_that_they_ignore_each_other():
    sim = system({"m": 9e-7, "a": 1, "name": "b"}, {"m": 9e-7, "a": 2, "name": "c"}, integrator="whfast", dt=0.3)
    sim.N_active, sim.testparticle_type = 1, 1
    rp.attach(sim, FLAT).add_effects([1, 2], FEEDING)
    sim.integrate(100)
    with pytest.warns(RuntimeWarning, match="b.* and .*c.* do not feel each other") as caught:
        sim.integrate(1e5)
    assert len(caught) == 1


@pytest.mark.parametrize(("a", "fed", "warns"), [(5, [1], True), (5, [1, 2], False), (0.3, [1], False)])
def test_a_giant_that_lets_pebbles_pass_is_named(a, fed, warns, recwarn):
    sim = system({"m": 1e-6, "a": 1}, {"m": 1e-3, "a": a, "name": "giant"})
    pebbles = rp.attach(sim, FLAT)
    for body in fed:
        pebbles.add_effects(body, FEEDING)
    sim.integrate(50)
    assert [("giant" in str(each.message), "lets them pass" in str(each.message)) for each in recwarn] == [
        (True, True)
    ] * warns
    assert (sim.particles[1].m > 1e-6) == (fed == [1])


@pytest.mark.parametrize("cell", ["def law(t, b, g): return {'tau_m': 1e4}", "law = lambda t, b, g: {'tau_m': 1e4}"])
def test_a_cell_that_is_run_again_does_not_double_a_torque_in_silence(cell):
    pebbles, first, second = rp.attach(system({"m": 1e-6, "a": 1}), FLAT), {}, {}
    exec(cell, first), exec(cell, second)
    pebbles.add_effects(1, Custom(first["law"]))
    pebbles.add_effects(1, Custom(first["law"]))
    with pytest.warns(UserWarning, match="their rates now add up"):
        pebbles.add_effects(1, Custom(second["law"]))


def test_closures_of_one_definition_add_up_in_peace():
    def decay(key):
        return Custom(lambda time, bodies, gas: {key: 1e3})

    pebbles = rp.attach(sim := system({"m": 1e-6, "a": 1, "e": 0.01, "inc": 0.01}), FLAT)
    for key in "tau_e", "tau_inc":
        pebbles.add_effects(1, decay(key))
    sim.integrate(1e3)
    assert [sim.particles[1].e, sim.particles[1].inc] == pytest.approx([0.01 / np.e] * 2, rel=0.01)


def test_a_checkpoint_notices_another_function(tmp_path):
    def inward(time, bodies, gas):
        return {"tau_m": 1e4}

    def outward(time, bodies, gas):
        return {"tau_m": -1e4}

    pebbles = rp.attach(system({"m": 1e-6, "a": 1}), FLAT)
    pebbles.add_effects(1, Custom(inward))
    pebbles.save(tmp_path / "run")
    with pytest.warns(UserWarning, match="outward takes the place of the run's function inward"):
        rp.load(tmp_path / "run", custom=outward)


def test_tau_a_is_pointed_to_twice_itself():
    with pytest.raises(ValueError, match="'tau_m', which is twice"):
        rp.grow(FLAT, Custom(lambda time, bodies, gas: {"tau_a": 1e4}), mass=EARTH, a=1, end=10)


@pytest.mark.parametrize("fit", ["published", "calibrated"])
def test_an_inclined_planet_does_not_grow_as_a_planar_one_in_silence(fit):
    def gain(disk, inc):
        effect = PebbleAccretion(FEEDING.supply, fit=fit)
        return rp.grow(disk, effect, mass=EARTH, a=1, inc=inc, end=100)["mass"] - EARTH

    with pytest.warns(RuntimeWarning, match="is inclined.*Give the disk an alpha"):
        planar = gain(FLAT, 0.04)
    assert gain(FLAT, 1e-4) == planar
    assert gain(rp.Disk(eta=2e-3, aspect_ratio=0.05, alpha=0), 0.04) < planar / 4


def test_an_edge_that_takes_diffusing_pebbles_too_soon_is_named():
    def efficiency(edge):
        sim = system({"m": 1e-5, "a": 1, "r": 5e-5}, integrator="whfast", dt=0.3)
        pebbles = rp.attach(sim, rp.Disk(eta=3e-3, aspect_ratio=0.05, alpha_radial=1e-2), inner_edge=edge, seed=1)
        pebbles.add_ring(600, 1.12, stokes=0.04)
        sim.integrate(8000)
        return pebbles.efficiency(1)

    with pytest.warns(UserWarning, match="might have diffused back"):
        close = efficiency(0.94)
    far = efficiency(0.7)
    assert far.value - close.value > 2 * np.hypot(far.error, close.error)


def test_a_doubt_has_a_bit_of_its_own():
    assert len(set(doubt_texts())) == len(doubt_texts()) <= 64


def test_damping_that_would_take_for_ever_is_refused():
    pebbles = rp.attach(sim := system({"m": 1e-6, "a": 1, "e": 0.1, "name": "b"}), FLAT)
    pebbles.add_damping("b", tau_e=1e-9)
    with pytest.raises(RuntimeError, match=r"stops 'b'.* within 1e-09"):
        sim.integrate(1)
    pebbles.add_damping("b", tau_e=1)
    sim.integrate(20)
    assert sim.particles["b"].e < 1e-3
