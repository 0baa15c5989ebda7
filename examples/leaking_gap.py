"""A growing planet's gap stops large grains first, while small ones go on leaking.

Writes leaking_gap.png, in about a minute. With --short it uses few pebbles.
"""

import sys

import astropy.units as u
import matplotlib.pyplot as plt
import numpy as np
import rebound

import rebound_pebbles as rp

EARTH = u.Mearth.to(u.Msun)
SIZES = {"1 cm": "#56B4E9", "3 cm": "#E69F00", "20 cm": "black"}
MASSES = [10, 25, 45, 65, 90, 130, 190]  # in Earth masses: the planet is given each for one STAGE
STAGE, FLUX = 15_000, 1e-4 * EARTH
PEBBLES_A_STAGE = 15 if "--short" in sys.argv else 750

sim = rebound.Simulation()
sim.units = ("au", "yr", "msun")
sim.integrator, sim.dt = "whfast", 0.5
sim.add(m=1)
sim.add(m=MASSES[0] * EARTH, a=5, r=1e-4, name="planet")

disk = rp.Disk(surface_density="1000 g/cm2", aspect_ratio=0.033, flaring=0.25, alpha=1e-2, alpha_radial=1e-2)
pebbles = rp.attach(sim, disk, inner_edge=3.5, seed=1)
pebbles.add_gaps("planet")
pebbles.inject(FLUX, 7.5, pebble_mass=FLUX * STAGE / PEBBLES_A_STAGE, size=list(SIZES), density="1.5 g/cm3")
sim.integrate(3 * STAGE)  # until the flow is steady


def totals() -> np.ndarray:
    bins = pebbles.efficiency_by_size("planet")
    return np.array([bins["n"], bins["n"] - bins["hits"] - bins["undecided"]])


leaks = []
for mass in MASSES:
    sim.particles["planet"].m = mass * EARTH
    before = totals()
    sim.integrate(sim.t + STAGE)
    supplied, passed = totals() - before
    leaks.append(passed / supplied)
    print(f"{mass:3} Earth masses:", *(f"{leak:5.0%} of {size}" for leak, size in zip(leaks[-1], SIZES, strict=True)))

figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8), layout="constrained")
grains, edges = pebbles.state["size"], np.linspace(3.5, 12, 35)
for (size, colour), grain, leak in zip(SIZES.items(), np.unique(grains), np.transpose(leaks), strict=True):
    left.plot(MASSES, leak, "o-", color=colour, label=size)
    rp.plot.radial_profile(pebbles, edges, where=grains == grain, color=colour, ax=right)
left.set(xlabel="planet's mass (Earth masses)", ylabel="share of the flux that gets past", xlim=0, ylim=0)
left.legend(title="grain radius")
right.axvline(sim.particles["planet"].a, color="grey", linestyle=":")
right.set_title("at the end; the planet is at the dotted line", fontsize="medium")
figure.savefig("leaking_gap.png")
