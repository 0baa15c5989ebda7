import matplotlib
import numpy as np
import pytest
from builders import DEFAULT_RUN, system
from matplotlib.figure import Figure

import rebound_pebbles as rp

EARTH = 3.00349e-6
RESULTS = [rp.Efficiency(0.05, 0.001, 50, 1000, 0), rp.Efficiency(0.18, 0.01, 180, 1000, 0)]


@pytest.fixture
def ax():
    return Figure().subplots()


def legend_of(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def ring(*others, n=24, **options):
    sim = system({"m": 3e-5, "a": 1, "r": 1e-4, "name": "planet"}, *others)
    pebbles = rp.attach(sim, rp.Disk(eta=4e-3), inner_edge=0.8, **options)
    pebbles.add_ring(n, 1.08, stokes=0.2)
    return pebbles


def paths_of(ax):
    return {collection.get_label(): collection.get_segments() for collection in ax.collections}


def test_curve_shows_the_measurements_and_the_fit(ax):
    assert rp.plot.efficiency_curve([0, 0.03], RESULTS, fit=DEFAULT_RUN, ax=ax) is ax
    e, curve = ax.lines[0].get_data()
    assert e[0] == 0 and e[-1] > 0.03
    assert curve == pytest.approx(rp.formula.efficiency_2d(**DEFAULT_RUN, e=e))
    points, _, (bars,) = ax.containers[0]
    assert points.get_xydata().tolist() == [[0, 0.05], [0.03, 0.18]]
    assert bars.get_segments()[1][:, 1] == pytest.approx([0.17, 0.19])
    assert ax.get_xlim()[0] <= 0 and ax.get_ylim()[0] <= 0
    assert legend_of(ax) == ["fit", "measured"]


def test_curve_uses_the_turbulent_fit(ax):
    inputs = DEFAULT_RUN | {"alpha": 1e-3, "aspect": 0.03}
    e, curve = rp.plot.efficiency_curve([0.01, 0.9], RESULTS, fit=inputs, ax=ax).lines[0].get_data()
    assert curve == pytest.approx(rp.formula.efficiency_3d(**inputs, e=e, turbulence="vertical"))


def test_second_curve_looks_different_and_keeps_zero_in_view(ax):
    rp.plot.efficiency_curve([0, 0.03], RESULTS, label="one", ax=ax)
    rp.plot.efficiency_curve([0.001, 0.5], RESULTS, label="two", ax=ax)
    one, two = (container[0] for container in ax.containers)
    assert one.get_color() != two.get_color() and one.get_marker() != two.get_marker()
    assert ax.get_xlim()[0] <= 0 and ax.get_xlim()[1] >= 0.5


def test_without_axes_a_figure_is_made():
    matplotlib.use("agg")
    from matplotlib import pyplot

    ax = rp.plot.efficiency_curve(0, RESULTS[:1], fit=DEFAULT_RUN)
    assert ax.figure is pyplot.gcf()
    ax.figure.canvas.draw()
    pyplot.close(ax.figure)


@pytest.mark.parametrize(
    ("units", "time_scale", "mass_scale", "words"),
    [
        (("au", "day", "msun"), 1 / 365.25, 1 / EARTH, ("time (yr)", "mass (Earth masses)")),
        (None, 1, 1, ("time (simulation units)", "mass (simulation units)")),
    ],
)
def test_growth_history_has_units(ax, units, time_scale, mass_scale, words):
    pebbles = rp.attach(system({"m": EARTH, "a": 1}, units=units), rp.Disk(eta=1e-3))
    pebbles.add_growth(1, flux=1e-8, stokes=0.1, history_interval=50)
    pebbles.sim.integrate(400)
    history = pebbles.history(1)
    time, mass = rp.plot.growth_history(pebbles, 1, ax=ax).lines[0].get_data()
    assert time == pytest.approx(history["time"] * time_scale)
    assert mass == pytest.approx(history["mass"] * mass_scale, rel=1e-4)
    assert (ax.get_xlabel(), ax.get_ylabel()) == words
    assert legend_of(ax) == ["body 1"]


def test_trajectories_are_coloured_by_the_true_fates(ax):
    pebbles = ring()
    before = pebbles.state
    paths = paths_of(rp.plot.trajectories(pebbles, "planet", duration=250, samples=1000, ax=ax))
    assert pebbles.sim.t == 0 and np.array_equal(pebbles.state, before)

    pebbles.sim.integrate(250)
    hits = pebbles.efficiency("planet").hits
    assert set(paths) == {"caught", "missed"}
    assert sum(not path[-1].any() for path in paths["caught"]) == hits > 0
    # The shear carries pebbles outside the planet backward, and those inside forward.
    far = [path for path in paths["missed"] if len(path) > 1 and np.abs(path[:, 0]).min() > 2]
    assert far and all(np.sign(path[-1, 1] - path[0, 1]) == -np.sign(path[0, 0]) for path in far)
    assert "Hill radii" in ax.get_xlabel()


def test_trajectories_tell_other_catchers_and_survivors(ax):
    pebbles = ring({"m": 3e-5, "a": 0.9, "f": 3, "r": 1e-4}, n=60, keep_events=False)
    paths = paths_of(rp.plot.trajectories(pebbles, 1, duration=125, samples=200, ax=ax))
    assert {"caught", "caught by another body", "still drifting"} <= set(paths)


def test_trajectories_of_no_pebbles_draw_only_the_planet(ax):
    assert not rp.plot.trajectories(ring(n=0), 1, duration=1, samples=5, ax=ax).collections


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda ax: rp.plot.efficiency_curve([0.1], RESULTS, ax=ax), "e has 1 values and measured 2"),
        (lambda ax: rp.plot.efficiency_curve([0, 1], RESULTS, ax=ax), "e must be"),
        (lambda ax: rp.plot.efficiency_curve([0.1], [0.05], ax=ax), "measured must be"),
        (lambda ax: rp.plot.efficiency_curve([0, 0.1], RESULTS, fit={"q": 1e-6}, ax=ax), "eta"),
        (lambda ax: rp.plot.efficiency_curve([0, 0.1], RESULTS, ax=ax.figure), "ax must be"),
        (lambda ax: rp.plot.growth_history(ring(), 1, quantity="mas", ax=ax), "did you mean 'mass'"),
        (lambda ax: rp.plot.growth_history(ring(), 1, ax=ax), "has no history"),
        (lambda ax: rp.plot.trajectories(ring().sim, 1, duration=1, ax=ax), "pebbles must be"),
        (lambda ax: rp.plot.trajectories(ring(), 1, duration=-1, ax=ax), "duration must be"),
        (lambda ax: rp.plot.trajectories(ring(), 1, duration=1, samples=1, ax=ax), "samples must be"),
        (lambda ax: rp.plot.trajectories(ring({"a": 2}), 2, duration=1, ax=ax), "has no mass"),
    ],
)
def test_bad_input_draws_nothing(ax, call, words):
    with pytest.raises((ValueError, TypeError), match=words):
        call(ax)
    assert not ax.has_data()
