"""Grains of three sizes drift into a pressure bump and stay there. Writes pressure_bump.png."""

import astropy.units as u
import matplotlib.pyplot as plt
import numpy as np
import rebound

import rebound_pebbles as rp

COLOURS = {0.3: "#56B4E9", 1: "#E69F00", 10: "black"}  # by the grains' radius in cm

radius = np.geomspace(1, 10, 300)
surface_density = u.Quantity("500 g/cm2") / radius * (1 + 2 * np.exp(-0.5 * ((radius - 5) / 0.4) ** 2))
disk = rp.Disk.from_table(radius, surface_density, 0.033 * radius**0.25)

sim = rebound.Simulation()
sim.units = ("au", "yr", "msun")
sim.add(m=1)
pebbles = rp.attach(sim, disk)
starts = np.linspace(3, 9, 7)
for size in COLOURS:
    pebbles.add_ring(len(starts), starts, size=size * u.cm, density="1.5 g/cm3")

times = np.linspace(0, 30_000, 150)
paths = np.full((len(times), len(COLOURS) * len(starts)), np.nan)
for path, time in zip(paths, times, strict=True):
    sim.integrate(time)
    state = pebbles.state
    path[state["id"]] = np.hypot(state["x"], state["y"])

eta = disk.profile(radius, sim=sim)["eta"]
peak = radius[eta < 0].max()
print(f"{np.sum(abs(paths[-1] - peak) < 0.05)} of {paths.shape[1]} grains are held at the maximum, {peak:.2f} au")

figure, (left, right) = plt.subplots(1, 2, sharey=True, width_ratios=[1, 3], layout="constrained")
left.plot(1000 * eta, radius, color="black")
left.axvline(0, color="grey", linewidth=0.5)
left.set(xlabel="η × 1000", ylabel="radius (au)")
for (size, colour), group in zip(COLOURS.items(), np.hsplit(paths, len(COLOURS)), strict=True):
    right.plot(times, group, color=colour, linewidth=1)[0].set_label(f"{size} cm")
right.set_xlabel("time (yr)")
right.legend()
figure.savefig("pressure_bump.png")
