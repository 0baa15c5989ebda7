"""A run with every feature on. `python tests/survival/everything.py FILE` saves it, to make a sample."""

import sys
from dataclasses import astuple
from pathlib import Path

import numpy as np

sys.path.append(str(Path(__file__).parents[1]))

from builders import about_star, launch, system

import rebound_pebbles as rp

HISTORY = ["time", "mass", "a", "e", "inc", "efficiency"]
PLANETS = ["id", "mass", "a", "radius", "ice", "gas", "isolation_time"]


def build(integrator="ias15"):
    planets = [
        {"m": 1e-5, "a": 0.5, "name": "doomed"},
        {"m": 3e-5, "a": 1, "e": 0.02, "inc": 1e-3, "r": 1e-4, "name": "planet"},
        {"m": 1e-6, "a": 2, "e": 0.01, "name": "embryo"},
        {"m": 1e-4, "a": 3.5, "e": 0.01, "name": "giant"},
        {"a": 2.6, "e": 0.05, "inc": 0.01, "name": "planetesimal"},
    ]
    sim = system(*planets, integrator=integrator, dt=0.01, units=("au", "yr", "msun"))
    sim.collision, sim.collision_resolve = "direct", "merge"
    radii = np.geomspace(0.3, 4, 12)
    density = np.outer([1, 0.5], 5e-5 / radii)
    gas = {"gas_velocity": -1e-5, "alpha": 1e-5, "alpha_radial": 1e-5, "lifetime": 1e4, "dispersal": 500}
    disk = rp.Disk.from_table(radii, density, 0.05, time=[0, 1e3], **gas)
    pebbles = rp.attach(sim, disk, inner_edge=0.9, outer_edge=3, seed=5)

    force = pebbles.rebx.load_force("gr_potential")
    force.params["c"] = 6.3e4
    pebbles.rebx.add_force(force)
    if integrator == "whfast":
        pebbles.rebx.add_operator(pebbles.rebx.load_operator("modify_mass"), dtfraction=1, timing="post")
        sim.particles["doomed"].params["tau_mass"] = -1e4
    pebbles.add_migration(["planet", "embryo"], inner_edge=0.6)
    pebbles.add_damping("doomed", tau_e=100)
    supply = rp.Supply(flux=([0, 1e3], [1e-8, 2e-8]), stokes=0.05, snowline=1.5)
    pebbles.add_effects(
        ["embryo", "doomed"], rp.effects.PebbleAccretion(supply, isolation="bitsch"), history_interval=1
    )
    migration = rp.effects.Migration(torque="paardekooper", gap=True, inner_edge=0.6)
    pebbles.add_effects("giant", [migration, rp.effects.GasAccretion()])
    pebbles.add_effects("planetesimal", rp.effects.GasDrag(size="1 km", density="1 g/cm3"))
    pebbles.add_gaps("giant")
    pebbles.add_ring(6, 2.9, sizes=rp.SizeDistribution.power_law(stokes=(0.01, 0.1), bins=3))
    pebbles.add_ring(20, 1.03, stokes=0.3, mass=1e-9)
    pebbles.add_ring(3, 1.5, size=1e-12, density=3e6, method="direct")
    pebbles.inject(2e-9, 1.05, pebble_mass=1e-9, stokes=[0.05, 0.5], weights=[1, 2])
    launch(pebbles, [[1.2, 0, 0, 0, 5.7, 0], [0.91, 0, 0, 0, 6.5, 0]], "adopted", stokes=0.1)
    if integrator == "ias15":
        launch(pebbles, [0, 1.3, 0, -5.5, 0, 0], "ias15", stokes=1)
    sim.integrate(3)
    sim.remove("doomed")
    sim.integrate(6)
    return pebbles


def summary(pebbles):
    """Everything that a user can read, as arrays of numbers."""
    sim = pebbles.sim
    return {
        "time": [sim.t],
        "particles": [[*about_star(sim, i), p.m, p.r] for i, p in enumerate(sim.particles)],
        "state": pebbles.state.tolist(),
        "events": pebbles.events[["id", "time", "body", "speed", "true_anomaly", "mass"]].tolist(),
        "history": [row for name in ("embryo", "doomed") for row in pebbles.history(name)[HISTORY].tolist()],
        "totals": [*astuple(pebbles.ledger)[:4], *vars(pebbles.mass_budget).values(), pebbles.efficiency(1).hits],
        "ledger": astuple(pebbles.ledger),
        "planets": np.nan_to_num(pebbles.planets[PLANETS].tolist(), posinf=-1).tolist(),
        "by size": pebbles.efficiency_by_size(1)[["stokes", "hits", "n"]].tolist(),
    }


if __name__ == "__main__":
    import json

    run = build()
    run.save(sys.argv[1])
    Path(sys.argv[1]).with_suffix(".json").write_text(json.dumps(summary(run)) + "\n")
