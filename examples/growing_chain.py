"""Four embryos migrate and grow on one stream of pebbles. Each stops at its isolation mass.

Writes growing_chain.png.
"""

import astropy.units as u
import matplotlib.pyplot as plt
import rebound

import rebound_pebbles as rp

EARTH = u.Mearth.to(u.Msun)
ORBITS = {"b": 3, "c": 4.2, "d": 6, "e": 8.5}

sim = rebound.Simulation()
sim.units = ("au", "yr", "msun")
sim.integrator, sim.dt = "mercurius", 0.12
sim.add(m=1)
for name, a in ORBITS.items():
    sim.add(m=0.3 * EARTH, a=a, f=a, name=name)
sim.move_to_com()

pebbles = rp.attach(sim, rp.Disk(surface_density="500 g/cm2", aspect_ratio=0.025, flaring=0.25))
pebbles.add_migration(ORBITS, inner_edge=2)
pebbles.add_growth(
    ORBITS, flux="6e-4 Mearth/yr", stokes=0.03, density="3 g/cm3", isolation="lambrechts", history_interval=200
)
sim.integrate(100_000)

figure, (top, bottom) = plt.subplots(2, sharex=True, layout="constrained")
for name in ORBITS:
    rp.plot.growth_history(pebbles, name, quantity="mass", ax=top)
    rp.plot.growth_history(pebbles, name, quantity="a", ax=bottom)
top.label_outer()
figure.savefig("growing_chain.png")
for part in "supplied", "accreted", "passed", "blocked":
    print(f"{part:>9}: {getattr(pebbles.ledger, part) / EARTH:5.1f} Earth masses")
