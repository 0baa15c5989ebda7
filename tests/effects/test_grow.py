import signal
import subprocess
import time
import warnings

import numpy as np
import pytest
from astropy import units as u
from builders import python_command
from scipy.integrate import solve_ivp
from worlds import COLUMN, EARTH, G, World, gas_limits, migration_rates

import rebound_pebbles as rp
from rebound_pebbles import formula
from rebound_pebbles.effects import Custom, Damping, GasAccretion, GasDrag, Migration, PebbleAccretion

DISK = rp.Disk.accreting(rate=1e-8, accretion_alpha=1e-2, alpha=1e-4, lifetime="2 Myr")
SUPPLY = rp.Supply(flux="1e-4 Mearth/yr", stokes=0.03)
MIGRATION = Migration(torque="paardekooper", gap=True, inner_edge="0.1 au")
MODEL = [PebbleAccretion(SUPPLY, isolation="bitsch"), MIGRATION, GasAccretion()]
SEED = 0.01 * EARTH


def johansen(time, bodies, gas):
    """The laws behind the growth track of Johansen et al. (2019), for St = 0.01 and a flux ratio and α of 0.01."""
    p, b, mass, a = 15 / 14, 3 / 7, bodies["mass"], bodies["a"]
    omega, metallicity = np.sqrt(G / a**3), 0.01 / (1 + 2 / 3 * (p + b / 2 + 1.5))
    growth = 2 * 0.1 ** (2 / 3) * a**2 * (mass / 3) ** (2 / 3) * omega * metallicity * gas["surface_density"]
    speed = 2 * (1.36 + 0.62 * p + 0.43 * b) * mass * gas["surface_density"] * a**2 / gas["aspect_ratio"] ** 2 * omega
    return {"mass_rate": growth, "tau_m": np.where(a > 10, 2 / speed, np.inf)}


def test_the_closed_form_growth_track():
    aspect = 650 / np.sqrt(1.3271244e20 / 1.495978707e11)
    gas = rp.Disk(surface_density=2000 * COLUMN, surface_density_slope=15 / 14, aspect_ratio=aspect, flaring=2 / 7)
    times = np.linspace(0, 2e6, 3000)
    _, tracks = rp.grow(gas, Custom(johansen), mass=SEED, a=25, end=2e6, times=times)
    moving = tracks[tracks["a"] > 10.001]
    h, k, z = aspect * moving["a"] ** (2 / 7), 2 * (1.36 + 0.62 * 15 / 14 + 0.43 * 3 / 7), 0.01 / (1 + 2 / 3 * 39 / 14)
    expected = (SEED ** (4 / 3) + 8 / 3 * (0.01 / 0.3) ** (2 / 3) * z * (h[0] ** 2 - h**2) / (k * 4 / 7)) ** 0.75
    assert moving["a"][-1] < 10.5 and len(moving) < len(times)
    assert moving["mass"] == pytest.approx(expected, rel=1e-4)
    slope = (moving["mass"][-1] - moving["mass"][-2]) / (moving["a"][-1] - moving["a"][-2])
    assert (moving["mass"][-1] + slope * (10 - moving["a"][-1])) / EARTH == pytest.approx(5.95678, rel=1e-3)


def by_scipy(torque, star, a, e, end):
    """Pebbles until isolation and then gas, in a fading power-law disk. Returns the end, and the time of isolation."""

    def local(time, a):
        return 800 * COLUMN / a * np.exp(-time / 1e6), 0.03 * a**0.25

    def isolation(time, y):
        return y[0] / star - formula.isolation_mass_bitsch(
            aspect=local(time, y[1])[1], alpha=2e-4, pressure_slope=-2.75
        )

    def rates(time, y, isolated):
        mass, a, e = y[0], y[1], np.exp(y[2])
        column, h = local(time, a)
        orbit = migration_rates(torque, mass, star, a, e, 0, column, 1, h, 0.25, 2e-4, gap=True)
        if isolated:
            growth = min(
                *gas_limits(mass, star, a, column, h, 2e-4), 3 * np.pi * 3e-3 * h**2 * np.sqrt(G * star * a) * column
            )
        else:
            radius = np.cbrt(3 * mass / (4 * np.pi * (3 * u.g / u.cm**3).to_value("Msun/au3"))) / a
            case = {"eta": 1.375 * h**2, "aspect": h, "alpha": 2e-4, "e": e, "radius_ratio": radius}
            growth = 3e-4 * EARTH * formula.efficiency_3d(q=mass / star, stokes=0.03, **case)
        return [growth, a * orbit[0], orbit[1]]

    isolation.terminal = True
    options = {"rtol": 1e-9, "atol": [0, 0, 1e-9], "method": "DOP853"}
    core = solve_ivp(
        rates,
        (0, end),
        [SEED, a, np.log(e)],
        args=(False,),
        events=lambda t, y, _: isolation(t, y),
        dense_output=True,
        **options,
    )
    moment = core.t_events[0][0]
    return solve_ivp(rates, (moment, end), core.sol(moment), args=(True,), **options).y[:, -1], moment


@pytest.mark.parametrize(
    ("torque", "star", "a", "e"),
    [("cresswell_nelson", 1, 20, 1e-9), ("paardekooper", 1.5, 12, 0.01), ("ida", 0.5, 25, 0.005)],
)
def test_the_built_in_equations_agree_with_scipy(torque, star, a, e):
    gas = rp.Disk(
        surface_density="800 g/cm2", aspect_ratio=0.03, flaring=0.25, alpha=2e-4, accretion_alpha=3e-3, lifetime=1e6
    )
    growth = PebbleAccretion(rp.Supply(flux="3e-4 Mearth/yr", stokes=0.03), isolation="bitsch")
    model = [growth, Migration(torque=torque, gap=True), GasAccretion()]
    end = rp.grow(gas, model, mass=SEED, a=a, e=e, star_mass=star, end=2e6)
    expected, isolated = by_scipy(torque, star, a, e, 2e6)
    assert end["gas"] > 0.5 * end["mass"]
    assert [end["mass"], end["a"], end["isolation_time"]] == pytest.approx([*expected[:2], isolated], rel=2e-4)


def varied_case(seed, *, quick):
    """A lone planet. Quick cases have strong fluxes and dense gas, so that much happens in few orbits."""
    random = np.random.default_rng(seed)
    star, haste = random.uniform(0.3, 1.5), 10 if quick else 1
    options = {"alpha": 10 ** random.uniform(-4, -3), "lifetime": 2e6 / haste, "dispersal": 2.5e6 / haste}
    gas = [
        rp.Disk.accreting(rate=2e-8 * haste, accretion_alpha=1e-2, luminosity=star**2, **options),
        rp.Disk.self_similar(
            mass=0.02 * haste**0.7 * star,
            radius=60,
            viscous_time=1e6 / haste,
            aspect_ratio=0.03,
            flaring=0.25,
            **options,
        ),
        rp.Disk.accreting(rate=1e-8 * haste, accretion_alpha=3e-3, heating="liu", **options),
    ][seed % 3]
    supply = rp.Supply(flux=haste * EARTH * 10 ** random.uniform(-4, -3.3), stokes=10 ** random.uniform(-1.7, -1))
    torque = ("paardekooper", "cresswell_nelson", "ida", "paardekooper")[seed % 4]
    edge = 3.0 if quick else 1.0
    model = [
        PebbleAccretion(supply, isolation="bitsch"),
        Migration(torque=torque, gap=True, inner_edge=edge),
        GasAccretion(opacity=1 / haste),
    ]
    return (
        gas,
        model,
        {"a": random.uniform(4, 20), "e": random.uniform(0, 0.02), "inc": random.uniform(0, 0.005)},
        star,
        edge,
        3e6 / haste,
    )


@pytest.mark.parametrize(
    ("seeds", "quick"), [(range(4), True), pytest.param(range(100, 124), False, marks=pytest.mark.slow)]
)
def test_lone_planets_end_as_in_n_body(seeds, quick):
    kinds = set()
    for seed in seeds:
        gas, model, orbit, star, edge, end = varied_case(seed, quick=quick)
        world = World({"m": SEED, **orbit}, star=star)
        world.sim.dt = edge**1.5 / star**0.5 / 8.3
        pebbles = rp.attach(world.sim, gas)
        pebbles.add_effects(1, model)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*(hundredth of the star|does not flow inward)")
            world.run(end)
            averaged = rp.grow(gas, model, mass=SEED, star_mass=star, end=end, **orbit)
        names = ["mass", "a", "ice", "gas", "radius", "isolation_time"]
        print(seed, averaged[names], [pebbles.planets[0][name] / averaged[name] - 1 for name in names[:2]])
        assert pebbles.planets[0][names].tolist() == pytest.approx(averaged[names].tolist(), rel=0.01, abs=1e-3 * EARTH)
        kinds |= {"trap"} if averaged["edge_time"] < end else set()
        kinds |= {"giant"} if averaged["mass"] > 100 * EARTH else set()
    assert kinds == {"trap", "giant"}


def test_drag_and_damping_of_a_very_eccentric_orbit_are_as_in_n_body():
    gas = rp.Disk(surface_density="2000 g/cm2", aspect_ratio=0.1)
    model = [GasDrag(size="300 m", density="1 g/cm3", drag_coefficient=1), Damping(tau_e=2000, tau_m=1e5)]
    world = World({"m": 0, "a": 2, "e": 0.5}, steps=100.3)
    rp.attach(world.sim, gas).add_effects(1, model)
    world.run(300)
    end = rp.grow(gas, model, mass=0, a=2, e=0.5, end=300)
    assert np.log(world.elements()[1:3] / [2, 0.5]) == pytest.approx(np.log([end["a"] / 2, end["e"] / 0.5]), rel=0.01)


@pytest.mark.parametrize(("e", "inc"), [(0.6, 0), (0, 0.7)])
def test_damping_keeps_the_vertical_angular_momentum(e, inc):
    end = rp.grow(rp.Disk(), Damping(tau_e=1e3, tau_inc=2e3), mass=SEED, a=3, e=e, inc=inc, star_mass=0.4, end=5e4)
    assert end["a"] == pytest.approx(3 * (1 - e**2) * np.cos(inc) ** 2, rel=1e-5)


def test_a_track_ends_when_its_pericentre_reaches_the_star():
    pumping = Custom(lambda time, bodies, gas: {"tau_e": -1e4})
    end = rp.grow(rp.Disk(), pumping, mass=SEED, a=0.1, e=0.1, star_radius=0.06, end=1e6)
    # The angular momentum is kept, so the pericentre is a (1 - e²) / (1 + e).
    assert (end["reason"], end["e"]) == ("star", pytest.approx(0.099 / 0.06 - 1, rel=1e-4))


def test_events_are_found_and_not_stepped_over():
    steady = rp.Disk.accreting(rate=1e-8, accretion_alpha=1e-3, alpha=1e-4, dispersal=2e6)
    model = [
        PebbleAccretion(rp.Supply(flux=0, stokes=0.1)),
        Migration(migrate=False, inner_edge=0.5),
        Damping(tau_m=1e6),
    ]
    end = rp.grow(steady, model, mass=SEED, a=3, end=1e8)
    crossings = 5e5 * np.log(3 / np.array([1.19791, 0.55, 0.00465047]))
    assert end[["snowline_time", "edge_time", "time"]].tolist() == pytest.approx(crossings, rel=2e-5)
    assert (end["reason"], end["isolation_time"]) == ("star", np.inf)

    growth = PebbleAccretion(rp.Supply(flux=EARTH / 1e4, stokes=0.03, reservoir="150 Mearth"), isolation=[2 * EARTH, 1])
    capped, fed = rp.grow(rp.Disk(eta=2e-3, dispersal=2e6), growth, mass=SEED, a=3, end=3e6, radius=0)
    track = formula.growth_track(
        q=SEED, eta=2e-3, stokes=0.03, supplied=[capped["isolation_time"] * EARTH / 1e4, 150 * EARTH]
    )
    assert (capped["mass"], capped["time"], capped["reason"]) == (2 * EARTH, 2e6, "dispersal")
    assert track == pytest.approx([2 * EARTH, fed["mass"]], rel=2e-4)


def test_a_short_burst_of_pebbles_and_a_narrow_trap_are_not_missed():
    burst = rp.Supply(flux=([1e6, 1e6 + 5, 1e6 + 10], [0, 1e-6, 0]), stokes=0.03)
    end = rp.grow(rp.Disk(eta=2e-3), PebbleAccretion(burst), mass=SEED, a=3, end=3e6, radius=0)
    assert end["mass"] == pytest.approx(formula.growth_track(q=SEED, eta=2e-3, stokes=0.03, supplied=5e-6), rel=2e-4)
    radii = np.geomspace(1, 30, 1500)
    step = rp.Disk.from_table(radii, 1e-4 / radii * (1.5 + 0.5 * np.tanh((radii - 5) / 0.1)), 0.05)
    ends = rp.grow(step, Migration(), mass=5 * EARTH, a=[6, 13, 25], end=3e7)
    assert step.profile(ends["a"])["surface_density_slope"] == pytest.approx(-2.7 / 1.1, rel=1e-3)


@pytest.mark.sanitize
def test_all_parameters_broadcast_and_threads_change_nothing():
    rate, flux, star = np.array([[[3e-9]], [[2e-8]]]), np.array([[5e-5], [1e-4], [3e-4]]), np.linspace(0.5, 1.5, 100)

    def run(rate, flux, star, **options):
        gas = rp.Disk.accreting(rate=rate, accretion_alpha=1e-2, alpha=1e-4, luminosity=star**2, dispersal=star * 2e6)
        growth = PebbleAccretion(rp.Supply(flux=flux * u.Mearth / u.yr, stokes=0.03 * star), isolation="bitsch")
        model = [growth, Migration(gap=True, inner_edge=0.1 * star), GasAccretion(opacity=star)]
        return rp.grow(gas, model, mass="0.01 Mearth", a=5 * star, start=1e5 * star, end=2e6, star_mass=star, **options)

    planets = run(rate, flux, star, threads=1)
    assert planets.shape == (2, 3, 100)
    assert planets.tobytes() == run(rate, flux, star, threads=3).tobytes()
    assert set(planets["reason"].flat) == {"end", "dispersal"}
    for i, j, k in (0, 0, 0), (1, 2, 99), (0, 1, 57), (1, 0, 31):
        alone = run(rate[i, 0, 0], flux[j, 0], star[k])
        assert alone[["mass", "a", "ice"]].tolist() == pytest.approx(
            planets[i, j, k][["mass", "a", "ice"]].tolist(), rel=1e-4
        )


@pytest.mark.sanitize
def test_tracks_pass_through_the_states_at_their_times():
    times = [0, 1e5, 5e5, 1e6, 1e6, 3e6, 4e6]
    planets, tracks = rp.grow(DISK, MODEL, mass=SEED, a=[2, 9], start=1e5, end=3e6, times=times)
    stopped = rp.grow(DISK, MODEL, mass=SEED, a=[[2], [9]], start=1e5, end=np.clip(times, 1e5, 3e6))
    assert (tracks["time"] == times).all()
    for name in "mass", "a", "rock", "ice", "gas", "radius":
        assert tracks[name] == pytest.approx(stopped[name], rel=2e-4, abs=1e-12)
        assert (tracks[name][:, -1] == planets[name]).all()


@pytest.mark.sanitize
def test_embryos_of_one_disk_share_its_stream_as_in_n_body():
    radii, model = (
        [1.0, 3, 8],
        [
            PebbleAccretion(rp.Supply(flux="0.02 Mearth/yr", stokes=0.03), isolation="bitsch"),
            GasAccretion(opacity=1e-3),
        ],
    )
    world = World(*({"m": SEED, "a": a} for a in radii), steps=6)
    world.sim.N_active, world.sim.testparticle_hidewarnings = 1, 1
    pebbles = rp.attach(world.sim, DISK)
    pebbles.add_effects([2, 3], model)
    world.run(500)
    pebbles.add_effects(1, model)
    world.run(8000)
    inputs = {"mass": SEED, "a": radii, "start": [500, 0, 0], "end": 8000}
    together = rp.grow(DISK, model, **inputs, star_mass=[[1], [0.5]], shared=True)[0]
    assert together["mass"] == pytest.approx(pebbles.planets["mass"], rel=0.005)
    assert together["mass"][2] == pytest.approx(rp.grow(DISK, model, **inputs)["mass"][2], rel=1e-4)
    assert together["gas"][2] > 0


def test_a_function_that_needs_one_time_works_for_a_population():
    def switched(time, bodies, gas):
        return {"mass_rate": bodies["mass"] / taus[bodies["id"]] if time > 1e5 else 0}

    taus = np.array([1e5, 2e5, 4e5])
    planets = rp.grow(DISK, Custom(switched), mass=SEED, a=[1, 2, 3], start=[0, 5e4, 2e5], end=5e5)
    assert planets["mass"] == pytest.approx(SEED * np.exp([4, 2, 0.75]), rel=1e-3)


@pytest.mark.sanitize
@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize(
    "fault",
    [
        lambda time, mass: np.where(time > 1e5, np.nan, 0),
        lambda time, mass: mass**2 / SEED / 1e5,
        lambda time, mass: -SEED / 1e5 + 0 * mass,
    ],
)
def test_a_track_that_fails_is_marked_and_spoils_no_other(shared, fault):
    def rates(time, bodies, gas):
        return {"mass_rate": np.where(bodies["id"] == 1, fault(time, bodies["mass"]), bodies["mass"] / 1e6)}

    with pytest.warns(RuntimeWarning, match="embryo 1 could not be followed"):
        planets = rp.grow(DISK, Custom(rates), mass=SEED, a=[1, 2, 3], end=1e6, shared=shared)
    assert list(planets["reason"]) == ["end", "failed", "end"]
    assert planets["time"] == pytest.approx([1e6, 1e5, 1e6], rel=1e-3)
    assert planets["mass"][::2] == pytest.approx(SEED * np.e, rel=1e-5)
    assert np.isfinite(planets[["mass", "a", "e", "radius"]].tolist()).all()


def test_a_torque_that_jumps_holds_its_planet():
    end = rp.grow(
        DISK, Custom(lambda _, bodies, gas: {"tau_m": np.where(bodies["a"] > 2, 1e6, -1e6)}), mass=SEED, a=3, end=1e6
    )
    assert (end["reason"], end["a"]) == ("end", pytest.approx(2, rel=0.02))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"mass": [SEED] * 2, "a": [1, 2, 3]}, r"mass \(2,\), a \(3,\)"),
        ({"a": [1, 2, 3], "effects": Damping(tau_e=[1, 2])}, r"Damping's tau_e \(2,\)"),
        ({"a": "3 kg"}, "a must have units like m"),
        ({"mass": 1.5}, "mass must be below star_mass"),
        ({"mass": [SEED, 0]}, "embryo 1 has no mass"),
        ({"a": [1, np.nan]}, r"a must be .*item 1"),
        ({"start": 2e6}, "end must not be before start"),
        ({"times": [2, 1]}, "times"),
        ({"star_mass": [1, 2], "shared": True}, "star_mass cannot change"),
        ({"disk": rp.Disk(eta=1e-3)}, "needs the disk's"),
        ({"masses": 1}, "masses"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises((ValueError, TypeError), match=message):
        rp.grow(**{"disk": DISK, "effects": MODEL, "mass": SEED, "a": 5, "end": 1e6} | changes)


def test_no_embryos_and_no_effects_are_fine():
    assert rp.grow(DISK, MODEL, mass=SEED, a=np.zeros((0, 3)), end=1e6).shape == (0, 3)
    assert rp.grow(DISK, [], mass=SEED, a=5, end=1e6)[["mass", "a", "time"]].tolist() == (SEED, 5, 1e6)


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_stops_it(threads):
    script = f"""
        import signal, numpy as np, rebound_pebbles as rp
        signal.signal(signal.SIGINT, signal.default_int_handler)
        disk = rp.Disk(surface_density=1e-4, aspect_ratio=0.05)
        drag = rp.effects.GasDrag(size=1e-6, density=1e6)
        print(flush=True)
        try:
            rp.grow(disk, drag, mass=0, a=np.ones((3000, 300)), e=0.1, inc=0.1, end=1e9, shared=True, threads={threads})
        except KeyboardInterrupt:
            print("stopped")
    """
    with subprocess.Popen(python_command(script), stdout=subprocess.PIPE, text=True) as process:
        try:
            process.stdout.readline()
            time.sleep(0.5)
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=120)[0] == "stopped\n"
        finally:
            process.kill()


@pytest.mark.filterwarnings("ignore:embryo .* (takes pebbles|has passed|is inside)")
def test_a_planet_that_rides_along_a_threshold_does_not_fail():
    """Some of these keep crossing the snowline or their isolation mass, thousands of times."""
    random = np.random.default_rng(4)
    spans = (-10, -6.5), (-3, -1.5), (-5, -2), (5.5, 6.7), (-1.1, 0.5), (-0.7, 1.9), (-8.5, -5)
    rate, accretion_alpha, alpha, lifetime, star, a, mass = (10 ** random.uniform(*span, 600) for span in spans)
    disk = rp.Disk.accreting(
        rate=rate, accretion_alpha=accretion_alpha, alpha=alpha, lifetime=lifetime, luminosity=star**2, heating="liu"
    )
    growth = PebbleAccretion(rp.Supply(flux=3e-10, size="3 mm", density="1.5 g/cm3"), isolation="bitsch")
    model = [growth, Migration(torque="paardekooper", gap=True, inner_edge=0.1), GasAccretion(opacity=0.1)]
    assert set(rp.grow(disk, model, mass=mass, a=a, star_mass=star, end=5e6)["reason"]) == {"end"}
