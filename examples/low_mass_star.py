"""Six embryos round a star of 0.09 solar masses grow, migrate to the disk's inner edge, and form a resonant chain.

Two neighbours are in the resonance (j + 1):j if their periods are near that ratio, and if their resonant angle,
(j + 1) λ_outer - j λ_inner - ϖ_inner, stays near one value instead of going round.

Writes low_mass_star.png, in about a minute. With --short it stops early.
"""

import itertools
import sys

import astropy.units as u
import matplotlib.pyplot as plt
import numpy as np
import rebound

import rebound_pebbles as rp

EARTH = u.Mearth.to(u.Msun)
END = 300 if "--short" in sys.argv else 30_000

sim = rebound.Simulation()
sim.units = ("au", "yr", "msun")
sim.integrator, sim.dt = "whfast", 0.0015
sim.add(m=0.09)
for name, a in zip("bcdefg", np.geomspace(0.055, 0.2, 6), strict=True):
    sim.add(m=0.03 * EARTH, a=a, f=100 * a, name=name)
sim.move_to_com()

disk = rp.Disk.accreting(rate="5e-9 Msun/yr", accretion_alpha=1e-3, alpha=1e-4, luminosity=0.01)
supply = rp.Supply(flux="1e-3 Mearth/yr", stokes=0.05, reservoir="15 Mearth")
model = [
    rp.effects.PebbleAccretion(supply, isolation="bitsch", density="3 g/cm3"),
    rp.effects.Migration(inner_edge="0.04 au"),
]
pebbles = rp.attach(sim, disk)
pebbles.add_effects(list("bcdefg"), model, history_interval=END / 400)
sim.integrate(0.98 * END)

orbits = []
for time in np.linspace(sim.t, END, 200):
    sim.integrate(time)
    orbits.append([(orbit.P, orbit.l, orbit.pomega) for orbit in sim.orbits()])
period, longitude, pericentre = np.transpose(orbits)

figure, panels = plt.subplot_mosaic("ar;mr", figsize=(10, 5.5), width_ratios=[2, 1], layout="constrained")
rp.plot.system_history(pebbles, axes=[panels["a"], panels["m"]])
labels = []
for inner, outer in itertools.pairwise(range(len(period))):
    ratio = np.mean(period[outer] / period[inner])
    j = max(1, round(1 / (ratio - 1)))
    angle = np.exp(1j * ((j + 1) * longitude[outer] - j * longitude[inner] - pericentre[inner]))
    swing = np.degrees(np.angle(angle / angle.mean()))
    labels.append(f"{'bcdefg'[inner : outer + 1]}\n{j + 1}:{j}")
    print(f"period ratio {ratio:.3f}, near {j + 1}:{j}; the angle swings by {np.abs(swing).max():.0f}°")
    panels["r"].plot(inner + np.linspace(-0.3, 0.3, len(swing)), swing, ".", color="black", markersize=2)
panels["r"].set_xticks(range(len(labels)), labels)
panels["r"].set(ylim=(-180, 180), ylabel="resonant angle about its mean (degrees)")
figure.savefig("low_mass_star.png")
