"""Four embryos migrate and grow on one stream of pebbles. Each stops at its isolation mass.

Writes growing_chain.png.
"""

import matplotlib.pyplot as plt
import rebound

import rebound_pebbles as rp

EARTH = 3.003e-6  # solar masses
GRAMS_PER_CM2, GRAMS_PER_CM3 = 1.125e-7, 1.684e6  # in solar masses and au
ORBITS = {"b": 3, "c": 4.2, "d": 6, "e": 8.5}

sim = rebound.Simulation()
sim.units = ("au", "yr", "msun")
sim.integrator, sim.dt = "mercurius", 0.12
sim.add(m=1)
for name, a in ORBITS.items():
    sim.add(m=0.3 * EARTH, a=a, f=a, name=name)
sim.move_to_com()

pebbles = rp.attach(sim, rp.Disk(surface_density=500 * GRAMS_PER_CM2, aspect_ratio=0.025, flaring=0.25))
pebbles.add_migration(ORBITS, inner_edge=2)
pebbles.add_growth(
    ORBITS, flux=6e-4 * EARTH, stokes=0.03, density=3 * GRAMS_PER_CM3, isolation="lambrechts", history_interval=200
)
sim.integrate(100_000)

figure, (top, bottom) = plt.subplots(2, sharex=True, layout="constrained")
for name in ORBITS:
    rp.plot.growth_history(pebbles, name, quantity="mass", ax=top)
    rp.plot.growth_history(pebbles, name, quantity="a", ax=bottom)
top.label_outer()
figure.savefig("growing_chain.png")
for part, mass in vars(pebbles.ledger).items():
    print(f"{part:>9}: {mass / EARTH:5.1f} Earth masses")
