"""The flux of pebbles decides between terrestrial planets and super-Earths, in the style of Lambrechts et al. (2019).

Ten Moon-sized embryos grow in the same disk, under a weak and a strong flux. Under the weak one they stay small, and
near where they began. Under the strong one they grow heavy enough to migrate, and gather at the disk's inner edge.

Writes super_earths.png, in about a minute. With --short it stops early.
"""

import sys

import astropy.units as u
import matplotlib.pyplot as plt
import numpy as np
import rebound

import rebound_pebbles as rp

EARTH = u.Mearth.to(u.Msun)
# Gas and pebbles are this much denser than in a real disk, and last this much less long. That saves steps, and changes
# no growth track. It does leave the embryos less time to disturb each other.
SPEED_UP = 30
LIFETIME = 1e6 / SPEED_UP
END = 3 * LIFETIME / (100 if "--short" in sys.argv else 1)

disk = rp.Disk(
    surface_density=SPEED_UP * u.Quantity("610 g/cm2"),
    surface_density_slope=0.5,
    aspect_ratio=0.04,
    alpha=3e-5,
    lifetime=LIFETIME,
)
figure, panels = plt.subplots(2, 2, figsize=(10, 5.5), sharex=True, sharey="row", layout="constrained")
outcomes = []
for total, axes in zip(["30 Mearth", "120 Mearth"], panels.T, strict=True):
    sim = rebound.Simulation()
    sim.units = ("au", "yr", "msun")
    sim.integrator, sim.dt = "mercurius", 0.025
    sim.collision, sim.collision_resolve = "direct", "merge"
    sim.add(m=1)
    for i, a in enumerate(np.geomspace(0.8, 3, 10)):
        sim.add(m=0.01 * EARTH, a=a, inc=1e-3, Omega=i, f=i**2)
    sim.move_to_com()

    times = np.linspace(0, 3 * LIFETIME, 50)
    supply = rp.Supply(flux=(times, u.Quantity(total) / (LIFETIME * u.yr) * np.exp(-times / LIFETIME)), stokes=3e-3)
    model = [
        rp.effects.PebbleAccretion(supply, isolation="lambrechts", density="3 g/cm3"),
        rp.effects.Migration(inner_edge="0.5 au"),
    ]
    pebbles = rp.attach(sim, disk)
    pebbles.add_effects(range(1, sim.N), model, history_interval=END / 400)
    sim.integrate(END)

    planets = pebbles.planets[pebbles.planets["present"]]
    outcomes.append(planets)
    print(f"{total} of pebbles: masses {np.round(planets['mass'] / EARTH, 2)} at {np.round(planets['a'], 2)} au")
    rp.plot.system_history(pebbles, axes=axes)
    axes[0].set_title(f"{u.Quantity(total).value:g} Earth masses of pebbles")

figure.savefig("super_earths.png")
