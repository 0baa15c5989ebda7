"""The giant and the embryo for 800,000 years, against the same bodies with no plugin."""

import warnings

import rebound_pebbles as rp

from .timing import report, seconds

YEARS = 8e5
#: The two runs take turns, so that both see the same state of the machine.
TURNS = 40


def main() -> None:
    for integrator, target in (("whfast", "≤ 2"), ("ias15", "≤ 1.5")):
        ours = rp.scenarios.giant_and_embryo(integrator=integrator).sim
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "You have to reset function pointers")
            bare = ours.copy()
        costs = [0.0, 0.0]
        for turn in range(1, TURNS + 1):
            for i, sim in enumerate((ours, bare)):
                costs[i] += seconds(lambda sim=sim, turn=turn: sim.integrate(YEARS * turn / TURNS))
        report(f"{integrator}: ours / bare", costs[0] / costs[1], target, f"{costs[0]:.0f} and {costs[1]:.0f} s")
