import numpy as np
import pytest
from builders import DEFAULT_RUN, system
from reference import agrees_in_3d

import rebound_pebbles as rp


def stirred(n, stokes, alpha, method="hybrid", **options):
    """Pebbles that start in the midplane, so that the layer is the integrator's own work."""
    pebbles = rp.attach(system(), rp.Disk(eta=0, alpha=alpha, aspect_ratio=0.04), **options)
    pebbles.add(np.tile([1.0, 0, 0], (n, 1)), stokes=stokes, method=method)
    return pebbles


@pytest.mark.parametrize(
    ("stokes", "alpha", "method"),
    [*[(st, 1e-3, "hybrid") for st in (1e-3, 0.01, 0.1, 0.3)], (0.01, 1e-4, "hybrid"), (0.1, 1e-4, "direct")],
)
def test_the_layer_has_the_height_of_youdin_and_lithwick(stokes, alpha, method):
    pebbles, heights = stirred(800, stokes, alpha, method, seed=0), []
    for settling_times in range(3, 8):
        pebbles.sim.integrate(settling_times * (1 / (stokes + alpha) + 2))
        heights.append(pebbles.state["z"])
    expected = 0.04 * np.sqrt(alpha / (alpha + stokes) / (1 + stokes / (1 + stokes)))
    print(stokes, alpha, method, np.std(heights) / expected)
    assert np.std(heights) == pytest.approx(expected, rel=0.05)


@pytest.mark.sanitize
def test_turbulence_depends_on_the_seed_and_not_on_the_threads():
    states = []
    for seed, threads in ((1, 1), (1, 3), (2, 1)):
        pebbles = stirred(500, 0.02, 1e-3, seed=seed, threads=threads)
        pebbles.sim.integrate(100)
        states.append(pebbles.state.tobytes())
    assert states[0] == states[1] != states[2]


@pytest.mark.parametrize("third_dimension", [{"inc": 1e-6}, {"e": 1e-9}, {"alpha": 1e-11, "aspect": 0.03}])
def test_the_planar_efficiency_returns_as_the_layer_thins(third_dimension):
    case = DEFAULT_RUN | {"stokes": 0.05, "q": 3e-6, "n": 16_000, "seed": 0}
    planar = rp.measure_efficiency(**case)
    assert rp.measure_efficiency(**case, **third_dimension).value == pytest.approx(planar.value, rel=0.01)


@pytest.mark.parametrize(
    ("case", "layer"), [("inclined", {"inc": 0.03}), ("turbulent", {"alpha": 1e-2, "aspect": 0.03})]
)
def test_a_thick_layer_or_a_tilted_planet_catches_what_a_separate_integration_does(case, layer):
    planet = {"q": 3.0035e-5, "eta": 1e-3, "stokes": 0.1, "radius_ratio": 1.124e-4}
    result = rp.measure_efficiency(**planet, **layer, launch="ring", n=3000, seed=0)
    assert agrees_in_3d(case, result.value, result.error)
