"""An ordinary REBOUND script, with three lines that add pebbles. The embryo catches nearly a fifth of them."""

import rebound

import rebound_pebbles as rp

sim = rebound.Simulation()
sim.add(m=1)
sim.add(m=3e-7, a=1, e=0.03, r=2.4e-5, name="embryo")
sim.move_to_com()

pebbles = rp.attach(sim, rp.Disk(eta=1e-3), inner_edge=0.95)  # 1
pebbles.add_ring(n=2000, radius=1.06, stokes=0.01)  # 2

sim.integrate(7000)

print(pebbles.efficiency("embryo"))  # 3
