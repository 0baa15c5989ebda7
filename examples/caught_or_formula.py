"""One embryo grows from the pebbles that it catches, another by the formula. Writes caught_or_formula.png."""

import astropy.units as u
import matplotlib.pyplot as plt
import numpy as np
import rebound

import rebound_pebbles as rp

EARTH = u.Mearth.to(u.Msun)
FLUX, STOKES = 1e-3 * EARTH, 0.05
TIMES = np.linspace(0, 6000, 61)

figure, ax = plt.subplots(layout="constrained")
for label, colour in [("caught pebbles", "#D55E00"), ("formula", "#0072B2")]:
    sim = rebound.Simulation()
    sim.units = ("au", "yr", "msun")
    sim.integrator, sim.dt = "whfast", 0.04
    sim.add(m=1)
    sim.add(m=0.3 * EARTH, a=1, r=3.5e-5, name="embryo")
    pebbles = rp.attach(sim, rp.Disk(eta=1.5e-3), inner_edge=0.94, seed=1, keep_events=False)
    if label == "formula":
        pebbles.add_growth("embryo", flux=FLUX, stokes=STOKES)
    else:
        pebbles.inject(FLUX, 1.06, pebble_mass=3e-4 * EARTH, stokes=STOKES)

    masses = []
    for time in TIMES:
        sim.integrate(time)
        masses.append(sim.particles["embryo"].m / EARTH)
    ax.plot(TIMES, masses, color=colour, label=label)
    print(f"{label}: {masses[-1]:.2f} Earth masses")

ax.set(xlabel="time (yr)", ylabel="mass (Earth masses)")
ax.legend()
figure.savefig("caught_or_formula.png")
