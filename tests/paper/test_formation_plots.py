"""The pictures of tracks, systems and torques show the numbers that they claim to."""

import numpy as np
import pytest
import rebound
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

import rebound_pebbles as rp

EARTH = 3.00349e-6
DISK = rp.Disk.accreting(rate=2e-8, accretion_alpha=3e-3, alpha=1e-3)
GROWTH = rp.effects.PebbleAccretion(rp.Supply(flux="2e-4 Mearth/yr", stokes=0.05), isolation="bitsch")


@pytest.fixture
def ax():
    return Figure().subplots()


def legend_of(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def labelled(ax, label):
    (found,) = [artist for artist in [*ax.lines, *ax.collections] if artist.get_label() == label]
    return found


def points_of(ax):
    return [line.get_xydata() for line in ax.lines if line.get_linestyle() == "None" and len(line.get_xdata())]


def crowd(n, units=("au", "yr", "msun")):
    sim = rebound.Simulation()
    sim.units = units
    sim.integrator = "whfast"
    sim.add(m=1)
    for i in range(n):
        sim.add(m=1e-10 * (1 + i), a=1 + 0.1 * i, e=0.02, f=i, name=f"e{i}")
    sim.dt = sim.particles[1].P / 20
    pebbles = rp.attach(sim, rp.Disk(eta=2e-3))
    pebbles.add_effects(range(1, n + 1), rp.effects.Damping(tau_e="10 yr"), history_interval=4 * sim.dt)
    sim.integrate(10 * sim.dt)
    return pebbles


def test_tracks_of_grow_are_drawn_in_earth_masses_and_by_make_up(ax):
    model = [GROWTH, rp.effects.GasAccretion()]
    a, start = [0.3, 5, 60], [0, 0, 1e6]
    planets, tracks = rp.grow(DISK, model, mass="0.01 Mearth", a=a, start=start, end=2e6, times=np.linspace(0, 2e6, 9))
    assert rp.plot.mass_distance((planets, tracks), ax=ax) is ax
    paths = np.array(ax.collections[0].get_segments())
    assert paths == pytest.approx(np.stack([tracks["a"], tracks["mass"] / EARTH], axis=-1), rel=1e-5)
    kinds = dict(zip(legend_of(ax), points_of(ax), strict=True))
    assert {kind: points[:, 0].tolist() for kind, points in kinds.items()} == {
        "rocky": [0.3],
        "mostly gas": [5],
        "icy": [60],
    }
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("semi-major axis (au)", "mass (Earth masses)")
    assert ax.get_ylim()[0] < 0.01 and ax.get_ylim()[1] > planets["mass"].max() / EARTH


def test_a_large_population_has_all_its_planets_and_says_how_few_tracks(ax):
    a = np.geomspace(1, 30, 100_000).reshape(100, -1)
    _, tracks = rp.grow(DISK, rp.effects.Damping(tau_e=1), mass=EARTH, a=a, end=0, times=[0, 0])
    rp.plot.mass_distance(tracks, ax=ax)
    assert np.array_equal(points_of(ax)[0][:, 0], a.ravel())
    drawn = np.array(ax.collections[0].get_segments())[:, 0, 0]
    assert len(drawn) == 100 and drawn.min() < 2 and drawn.max() > 20
    assert legend_of(ax) == ["100 of 100,000 tracks"]


def test_labelled_runs_get_one_colour_each(ax):
    for name in "ab":
        rp.plot.mass_distance(rp.grow(DISK, GROWTH, mass=EARTH, a=[0.3, 5], end=1e4), label=name, ax=ax)
    assert legend_of(ax) == ["a", "b"]
    colors = [line.get_color() for line in ax.lines]
    assert colors[0] == colors[1] != colors[2] == colors[3]


def test_tracks_of_a_run_reach_the_present_in_any_units(ax):
    pebbles = crowd(2, ("au", "day", "msun"))
    rp.plot.mass_distance(pebbles, ax=ax)
    now = np.column_stack([pebbles.planets["a"], pebbles.planets["mass"] / EARTH])
    assert labelled(ax, "e1").get_xydata()[-1] == pytest.approx(now[1], rel=1e-4)
    assert points_of(ax)[0] == pytest.approx(now, rel=1e-4)
    top, _ = rp.plot.system_history(pebbles, axes=Figure().subplots(2))
    assert labelled(top, "e0").get_xdata()[-1] == pytest.approx(0.5, rel=1e-3)


def test_a_system_shows_its_eccentricities_mergers_and_isolation():
    sim = rebound.Simulation()
    sim.collision, sim.collision_resolve = "direct", "merge"
    sim.add(m=1)
    sim.add(m=2e-6, a=1, r=0.004, name="b")
    sim.add(m=1e-6, a=1.005, f=0.02, r=0.004, name="c")
    sim.add(m=1e-6, r=1e-3, a=3, e=0.2, name="d")
    pebbles = rp.attach(sim, rp.Disk(eta=1e-3))
    pebbles.add_effects(["b", "c"], rp.effects.Damping(tau_e=10), history_interval=1)
    pebbles.add_effects("d", rp.effects.PebbleAccretion(rp.Supply(flux=1e-5, stokes=0.5), isolation=1.01e-6))
    sim.integrate(300)
    _, merged, isolated = pebbles.planets
    assert merged["merger_time"] < 300 and isolated["isolation_time"] < 300

    top, bottom = rp.plot.system_history(pebbles, axes=Figure().subplots(2))
    assert legend_of(top) == ["b", "d", "isolation", "merger"]
    assert labelled(bottom, "isolation").get_xydata()[0] == pytest.approx([isolated["isolation_time"], 1.01e-6])
    assert labelled(bottom, "merger").get_xydata()[0] == pytest.approx([merged["merger_time"], 1e-6])
    b, c, d = top.lines[:3]
    assert b.get_color() == c.get_color() != d.get_color()
    band = top.collections[-1].get_paths()[0].vertices[:, 1]
    assert (band.min(), band.max()) == pytest.approx((2.4, 3.6), rel=1e-3)
    assert bottom.get_ylabel() == "mass (simulation units)"


def legend_fits(ax):
    ax.figure.draw_without_rendering()
    legend, frame = ax.get_legend().get_window_extent(), ax.get_window_extent()
    return legend.height < frame.height and legend.width * legend.height < 0.25 * frame.width * frame.height


@pytest.mark.parametrize("n", [25, 500])
def test_a_crowded_system_names_its_heaviest_bodies(ax, n):
    pebbles = crowd(n)
    heaviest = [f"e{i}" for i in range(n - 7, n)]
    top, bottom = rp.plot.system_history(pebbles, axes=Figure().subplots(2))
    assert legend_of(top) == heaviest and len(bottom.lines) == n
    assert legend_of(rp.plot.mass_distance(pebbles, most_tracks=n, ax=ax)) == heaviest and legend_fits(ax)


@pytest.mark.parametrize(("n", "named"), [(14, 14), (25, 5)])
def test_many_histories_can_be_told_apart(ax, n, named):
    pebbles = crowd(n)
    for i in range(n):
        rp.plot.growth_history(pebbles, f"e{i}", ax=ax)
    assert len({(to_rgba(line.get_color()), line.get_linestyle()) for line in ax.lines}) == n
    assert len(legend_of(ax)) == named and legend_fits(ax)
    for handle, name in zip(ax.get_legend().legend_handles, legend_of(ax), strict=True):
        assert handle.get_color() == labelled(ax, name).get_color()
    rp.plot.growth_history(pebbles, "e3", label="mine", color="red", ax=ax)
    assert "mine" in legend_of(ax) and labelled(ax, "mine").get_color() == "red"


def test_many_efficiency_curves_can_be_told_apart(ax):
    for i in range(25):
        rp.plot.efficiency_curve([0.03, 0.1], [rp.Efficiency(0.01 * i, 0.001, i, 100, 0)] * 2, label=f"run {i}", ax=ax)
    assert len({container[0].get_color() for container in ax.containers}) == 25
    assert legend_of(ax) == [f"run {i}" for i in range(0, 25, 6)] and legend_fits(ax)


def test_the_map_is_the_published_torque(ax):
    disk = rp.Disk(surface_density=1e-4, surface_density_slope=0.5, aspect_ratio=0.05, alpha=1e-3)
    migration = rp.effects.Migration(torque="paardekooper")
    rp.plot.torque_map(disk, migration, mass=(1.5e-6, 1.5e-5), star_mass=0.1, ax=ax)
    mesh = ax.collections[0].get_array()
    assert np.array(mesh[0]) == pytest.approx(0.42196, abs=1e-5)
    assert ax.get_ylim() == pytest.approx((1.5e-6 / EARTH, 1.5e-5 / EARTH), rel=1e-5)
    other = rp.plot.torque_map(disk, migration, mass=(1.5e-5, 1e-4), e=0.03, inc=0.01, ax=Figure().subplots())
    assert np.array(other.collections[0].get_array()[0]) == pytest.approx(-1.26357, abs=1e-5)


@pytest.mark.parametrize(
    ("migration", "start"),
    [
        (rp.effects.Migration(torque="paardekooper"), 3),
        (rp.effects.Migration(torque="ida", inner_edge=0.5, edge_width=0.002), 1),
        (rp.effects.Migration(inner_edge=0.5, trap=False), 1),
    ],
)
def test_a_planet_stops_at_the_trap_that_the_map_shows(ax, migration, start):
    rp.plot.torque_map(DISK, migration, a=(0.4, 10), mass=("0.9 Mearth", "1.1 Mearth"), ax=ax)
    (trap,) = labelled(ax, "trap").get_segments()
    stopped = rp.grow(DISK, migration, mass="1 Mearth", a=start, end=1e8)["a"]
    assert np.interp(1, trap[:, 1], trap[:, 0]) == pytest.approx(stopped, rel=3e-3)


def test_the_map_is_the_same_in_a_simulations_own_units(ax):
    sim = rebound.Simulation()
    sim.units = ("m", "s", "kg")
    sim.add(m=0.3 * 1.98841e30)
    disk = rp.Disk.accreting(rate="1e-8 Msun/yr", accretion_alpha=3e-3, alpha=1e-3, lifetime="1 Myr")
    options = {"migration": rp.effects.Migration(torque="paardekooper", gap=True), "time": "1 Myr"}
    si = rp.plot.torque_map(disk, sim=sim, **options, ax=ax)
    solar = rp.plot.torque_map(disk, star_mass=0.3, **options, ax=Figure().subplots())
    assert np.allclose(si.collections[0].get_array(), solar.collections[0].get_array(), atol=1e-3)
    assert si.get_xlim() == pytest.approx(solar.get_xlim())


MIGRATION = rp.effects.Migration()
GONE = rp.Disk(surface_density=1e-4, aspect_ratio=0.05, dispersal=1)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda ax: rp.plot.mass_distance([1, 2], ax=ax), "source must be"),
        (lambda ax: rp.plot.mass_distance(crowd(1).history(), ax=ax), "give the Pebbles"),
        (lambda ax: rp.plot.system_history(crowd(1), axes=ax), "two sets"),
        (lambda ax: rp.plot.torque_map(DISK, GROWTH, ax=ax), "must be an effects.Migration"),
        (lambda ax: rp.plot.torque_map(rp.Disk(eta=1e-3), MIGRATION, ax=ax), "surface_density"),
        (lambda ax: rp.plot.torque_map(DISK, MIGRATION, mass=(0.1, 100), ax=ax), "Give its unit"),
        (lambda ax: rp.plot.torque_map(DISK, MIGRATION, a=(3, 1), ax=ax), "lowest and the highest"),
        (lambda ax: rp.plot.torque_map(DISK, rp.effects.Migration(inner_edge=[1, 2]), ax=ax), "a map is of one"),
        (lambda ax: rp.plot.torque_map(GONE, MIGRATION, time=2, ax=ax), "no gas"),
    ],
)
def test_bad_input_draws_nothing(ax, call, words):
    with pytest.raises((ValueError, TypeError), match=words):
        call(ax)
    assert not ax.has_data()
