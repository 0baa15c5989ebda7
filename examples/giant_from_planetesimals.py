"""Gas giants grow from a ring of planetesimals, in the style of Liu et al. (2019).

The ring is as the streaming instability might leave it: many small bodies, and a few large ones. The largest stir the
rest, which makes those poor at catching pebbles. So a few run away, reach pebble isolation, and take in gas.
The giants then scatter some planetesimals so far that a warning says that the fits no longer hold for those.

Writes giant_from_planetesimals.png, in about a minute. With --short it stops early.
"""

import sys

import astropy.units as u
import matplotlib.pyplot as plt
import numpy as np
import rebound

import rebound_pebbles as rp

EARTH = u.Mearth.to(u.Msun)
END = 3000 if "--short" in sys.argv else 500_000
N = 20

sim = rebound.Simulation()
sim.units = ("au", "yr", "msun")
sim.integrator, sim.dt = "mercurius", 0.6
sim.collision, sim.collision_resolve = "direct", "merge"
sim.add(m=1)
random = np.random.default_rng(1)
for rank in range(1, N + 1):  # the number of bodies above a mass m goes as m^-0.6
    node, pericentre, anomaly = random.uniform(0, 2 * np.pi, 3)
    orbit = {"a": random.uniform(11.5, 12.5), "e": random.rayleigh(1e-4), "inc": random.rayleigh(5e-5)}
    sim.add(m=3e-3 * EARTH * rank ** (-1 / 0.6), **orbit, Omega=node, omega=pericentre, M=anomaly)
sim.move_to_com()

disk = rp.Disk.accreting(rate="5e-8 Msun/yr", accretion_alpha=1e-2, alpha=1e-4, lifetime="1 Myr")
model = [
    rp.effects.PebbleAccretion(rp.Supply(flux="5e-4 Mearth/yr", stokes=0.03), isolation="bitsch", density="1.5 g/cm3"),
    rp.effects.Migration(torque="paardekooper", gap=True),
    rp.effects.GasAccretion(opacity=0.05),
    rp.effects.GasDrag(),
]
pebbles = rp.attach(sim, disk)
pebbles.add_effects(range(1, sim.N), model, history_interval=END / 500)
sim.integrate(END)

planets = pebbles.planets[pebbles.planets["present"]]
for planet in np.sort(planets, order="mass")[:-4:-1]:
    print(
        f"{planet['mass'] / EARTH:.3g} Earth masses at {planet['a']:.1f} au, {planet['gas'] / planet['mass']:.0%} gas"
    )

figure, panels = plt.subplot_mosaic("at;mt", figsize=(10, 5.5), layout="constrained")
rp.plot.system_history(pebbles, axes=[panels["a"], panels["m"]])
rp.plot.mass_distance(pebbles, ax=panels["t"])
figure.savefig("giant_from_planetesimals.png")
