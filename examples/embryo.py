"""An embryo in a giant's 2:1 resonance is kept eccentric, and so grows faster than one that does not migrate.

Writes embryo.png. This embryo is ten times the paper's, so that it reaches the resonance in a few seconds.
`rebound-pebbles embryo` runs the paper's own.
"""

import astropy.units as u
import matplotlib.pyplot as plt

import rebound_pebbles as rp

EARTH = u.Mearth.to(u.Msun)
YEARS = 25_000

figure, (top, bottom) = plt.subplots(2, sharex=True, layout="constrained")
for label, migrate in [("migrating into resonance", True), ("without migration", False)]:
    pebbles = rp.scenarios.giant_and_embryo(migrate=migrate, embryo_mass=EARTH, integrator="whfast")
    pebbles.sim.integrate(YEARS)

    rp.plot.growth_history(pebbles, "embryo", quantity="e", label=label, ax=top)
    rp.plot.growth_history(pebbles, "embryo", quantity="mass", label=label, ax=bottom)
    print(f"{label}: {pebbles.sim.particles['embryo'].m / EARTH:.2f} Earth masses after {YEARS:,} years")

top.label_outer()
figure.savefig("embryo.png")
