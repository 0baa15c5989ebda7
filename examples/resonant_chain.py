"""The share of the pebble flux that each planet of a resonant chain catches, beside the formula's prediction.

Writes resonant_chain.png.
"""

import matplotlib.pyplot as plt
import numpy as np
import rebound

import rebound_pebbles as rp

NAMES = ["b", "c", "d"]
Q, RADIUS, ETA, STOKES = 6e-6, 7e-5, 2e-3, 0.03

sim = rebound.Simulation()
sim.integrator, sim.dt = "whfast", 0.2
sim.add(m=1)
for i, name in enumerate(NAMES):
    sim.add(m=Q, r=RADIUS, a=1.515 ** (2 * i / 3), f=2 * i, name=name)
sim.move_to_com()

# Push the outer planet in until the three lock into 3:2 resonances, which keep them eccentric.
pebbles = rp.attach(sim, rp.Disk(eta=ETA), inner_edge=0.85)
pebbles.add_damping(NAMES, tau_e=2e4)
pebbles.add_damping("d", tau_m=6e6)
sim.integrate(2e5)

orbits = [sim.particles[name].orbit(primary=sim.particles[0]) for name in NAMES]
pebbles.add_ring(2000, 1.1 * orbits[-1].a, stokes=STOKES)
while len(pebbles.state):
    sim.integrate(sim.t + 2000)
measured = [pebbles.efficiency(name) for name in NAMES]

# By the formula, each planet takes its efficiency of what the ones outside it let through.
a, e = np.array([(orbit.a, orbit.e) for orbit in orbits]).T
alone = rp.formula.efficiency_2d(q=Q, eta=ETA, stokes=STOKES, e=e, radius_ratio=RADIUS / a)
predicted = [alone[i] * np.prod(1 - alone[i + 1 :]) for i in range(len(NAMES))]

print("period ratios:", np.round((a[1:] / a[:-1]) ** 1.5, 3))
for name, eccentricity, result, share in zip(NAMES, e, measured, predicted, strict=True):
    print(f"{name}: e = {eccentricity:.3f}, caught {result}, formula {share:.3f}")

figure, ax = plt.subplots(layout="constrained")
ax.bar(NAMES, predicted, color="#56B4E9", label="formula")
values, errors = np.array([(result.value, result.error) for result in measured]).T
ax.errorbar(NAMES, values, errors, fmt="o", color="black", capsize=4, label="measured")
ax.set(xlabel="planet, from the inside out", ylabel="share of the pebble flux")
ax.legend()
figure.savefig("resonant_chain.png")
