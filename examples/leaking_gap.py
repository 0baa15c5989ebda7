"""A growing planet's gap stops large grains first, and small ones go on leaking. Writes leaking_gap.png."""

import matplotlib.pyplot as plt
import numpy as np
import rebound

import rebound_pebbles as rp

EARTH = 3.0035e-6
SIZES = ["1 cm", "3 cm", "10 cm"]
MASSES = [3, 10, 20, 30, 45, 65, 90]  # in Earth masses, each for one STAGE
STAGE, PEBBLES_A_STAGE = 15_000, 300

sim = rebound.Simulation()
sim.units = ("au", "yr", "msun")
sim.integrator, sim.dt = "whfast", 0.5
sim.add(m=1)
sim.add(m=MASSES[0] * EARTH, a=5, r=1e-4, name="planet")

disk = rp.Disk(surface_density="1000 g/cm2", aspect_ratio=0.033, flaring=0.25, alpha=3e-3, alpha_radial=3e-3)
pebbles = rp.attach(sim, disk, inner_edge=4.2, seed=1)
pebbles.add_gaps("planet")
# The pebbles are light enough not to feed the planet, whose growth we set by hand.
pebbles.inject(1e-12 * PEBBLES_A_STAGE / STAGE, 6.8, pebble_mass=1e-12, size=SIZES, density="1.5 g/cm3")
sim.integrate(2 * STAGE)  # until the flow is steady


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
grains = pebbles.state["size"]
for size, grain, leak in zip(SIZES, np.unique(grains), np.transpose(leaks), strict=True):
    rp.plot.radial_profile(pebbles, np.linspace(4.2, 9, 33), where=grains == grain, label=size, ax=right)
    left.plot(MASSES, leak, "o-", color=right.patches[-1].get_edgecolor())
left.set(xscale="log", xlabel="planet's mass (Earth masses)", ylabel="flux that passes, over that supplied")
figure.savefig("leaking_gap.png")
