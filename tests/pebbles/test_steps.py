"""The long steps past a body that moves in its frame: the pair that takes them, and what they must not miss."""

import re
from pathlib import Path

import numpy as np
import pytest
from builders import columns, system

import rebound_pebbles as rp

SOURCE = (Path(__file__).parents[2] / "csrc/pebbles/kernel/pairs.h").read_text()


def numbers(field):
    text = re.search(rf"\.{field} =(.*?)\}},\s*(?:\.|\}};)", SOURCE, re.DOTALL)[1]
    return np.array(re.findall(r"-?\d+\.\d+", text), float)


def test_lobattos_pair_has_the_orders_that_it_claims():
    c, b, error = map(numbers, ["time", "result", "error"])
    a = np.zeros((6, 6))
    a[np.tril_indices(6, -1)] = numbers("weight")
    u = a @ c
    assert a.sum(axis=1) == pytest.approx(c, abs=1e-14)
    assert [b @ c**n for n in range(10)] == pytest.approx(1 / np.arange(1, 11), abs=1e-14)
    # Butcher's conditions, each with the inverse of its value.
    fourth = {6: u, 8: c * u, 12: a @ c**2, 24: a @ u}
    fifth = [(10, c * c * u), (15, c * (a @ c**2)), (30, c * (a @ u)), (20, u * u), (20, a @ c**3)]
    fifth += [(40, a @ (c * u)), (60, a @ a @ c**2), (120, a @ a @ u)]
    assert max(abs(b @ tree - 1 / inverse) for inverse, tree in fourth.items()) < 1e-14
    assert max(abs(b @ tree - 1 / inverse) for inverse, tree in fifth) < 1e-4
    assert max(abs(error @ tree) for tree in [u, *(c**n for n in range(5))]) < 1e-14
    assert abs(error @ c**5) > 1e-4
    decays = [1 - z * b @ np.linalg.solve(np.eye(6) + z * a, np.ones(6)) for z in np.linspace(0.1, 3, 30)]
    assert max(np.abs(decays)) < 1


@pytest.mark.parametrize(("e", "inc"), [(0.003, 0), (0.01, 0), (0.03, 0.01), (0.1, 0)])
def test_pebbles_beside_an_eccentric_planet_follow_the_full_equation(e, inc):
    """They pass it several times, without coming where the SCA fails. A passage that is stepped over shows in the
    azimuth, as the shift in radius that it should have made is sheared out."""

    def ends(method, mass):
        sim = system({"m": mass, "a": 1, "e": e, "inc": inc}, integrator="whfast", dt=0.2)
        pebbles = rp.attach(sim, rp.Disk(eta=4e-4), frame="star")
        pebbles.add_ring(24, 1.04 + e, stokes=0.03, method=method)
        sim.integrate(700)
        return columns(pebbles.state)[:, :3]

    direct = ends("direct", 1e-6)
    error, effect = (np.linalg.norm(ends("hybrid", mass) - direct, axis=1) for mass in (1e-6, 1e-12))
    assert error.max() < 0.02 * np.median(effect)
