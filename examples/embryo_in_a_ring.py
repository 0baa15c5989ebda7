"""An embryo eats the ring at a pressure bump: pebble by pebble, and by the formula. Writes embryo_in_a_ring.png."""

import sys

import astropy.units as u
import matplotlib.pyplot as plt
import numpy as np
import rebound

import rebound_pebbles as rp

EARTH = u.Mearth.to(u.Msun)
SEED, RING, STOKES = 0.2 * EARTH, 4 * EARTH, 0.05
PEAK = 29.0  # where the pressure is highest, in au
PEBBLES = 200 if "--short" in sys.argv else 2000
TIMES = np.linspace(0, 200_000, 41)

radius = np.geomspace(15, 60, 400)
surface_density = u.Quantity("500 g/cm2") / radius * (1 + 2 * np.exp(-0.5 * ((radius - 30) / 2.7) ** 2))
disk = rp.Disk.from_table(radius, surface_density, 0.025 * radius**0.25, alpha=1e-4, alpha_radial=1e-3)

sim = rebound.Simulation()
sim.units = ("au", "yr", "msun")
sim.integrator, sim.dt = "whfast", 7
sim.t = -40_000
sim.add(m=1)
pebbles = rp.attach(sim, disk, seed=1)
pebbles.add_ring(PEBBLES, PEAK, stokes=STOKES, mass=RING / PEBBLES)
sim.integrate(0)  # until turbulence has spread the ring
sim.add(m=SEED, a=PEAK, r=3e-5, name="embryo")

figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8), layout="constrained")
masses = []
for time in TIMES:
    sim.integrate(time)
    masses.append(sim.particles["embryo"].m)
    if time in TIMES[[0, 10, 20]]:
        rp.plot.radial_profile(pebbles, np.linspace(27, 31, 21), label=f"{time:,.0f} yr", ax=right)

model = rp.effects.PebbleAccretion(rp.Supply.ring(mass=RING, radius=PEAK, stokes=STOKES))
_, track = rp.grow(disk, model, mass=SEED, a=PEAK, radius=3e-5, end=TIMES[-1], times=TIMES)
for label, colour, curve in [("caught pebbles", "#D55E00", np.array(masses)), ("formula", "#0072B2", track["mass"])]:
    left.plot(TIMES / 1000, curve / EARTH, color=colour, label=label)
    print(
        f"{label}: {curve[10] / EARTH:.2f} Earth masses at {TIMES[10]:,.0f} yr, and {curve[-1] / EARTH:.2f} at the end"
    )
left.set(xlabel="time (thousands of years)", ylabel="embryo's mass (Earth masses)", ylim=0)
left.legend()
figure.savefig("embryo_in_a_ring.png")
