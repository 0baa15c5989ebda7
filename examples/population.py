"""10,000 embryos grow and migrate, each alone in a disk of its own, with no N-body integration."""

import astropy.units as u
import numpy as np
from matplotlib.figure import Figure

import rebound_pebbles as rp

EARTH = u.Mearth.to(u.Msun)
N = 10_000
TIMES = [0.5e6, 1.5e6, 4e6]  # years

random = np.random.default_rng(0)
disks = rp.Disk.accreting(
    rate=10 ** random.normal(-7.5, 0.3, N),  # solar masses a year
    accretion_alpha=1e-2,
    alpha=1e-4,
    lifetime="1.5 Myr",
)
model = [
    rp.effects.PebbleAccretion(rp.Supply(gas_fraction=0.01, stokes=0.03), isolation="bitsch"),
    rp.effects.Migration(torque="paardekooper", gap=True, inner_edge=random.uniform(0.05, 0.2, N)),
    rp.effects.GasAccretion(),
]
a = 10 ** random.uniform(-0.5, 1.5, N)  # au
start = random.uniform(1e5, 2e6, N)
planets, tracks = rp.grow(disks, model, mass=0.01 * EARTH, a=a, start=start, end=TIMES[-1], times=TIMES)

figure = Figure(figsize=(11, 3.8), layout="constrained")
panels = figure.subplots(1, len(TIMES), sharex=True, sharey=True, squeeze=False)[0]
for axes, time, state in zip(panels, TIMES, tracks.T, strict=True):
    born = state[start < time]
    isolated, giants = np.sum(planets["isolation_time"] < time), np.sum(born["mass"] > 30 * EARTH)
    print(f"after {time / 1e6:g} Myr: {len(born)} embryos, {isolated} of them isolated and {giants} giants")
    share = (born["ice"] + born["gas"]) / born["mass"]
    dots = axes.scatter(born["a"], born["mass"] / EARTH, 3, share, vmin=0, vmax=1, linewidths=0)
    axes.set(xscale="log", yscale="log", xlabel="semi-major axis (au)", title=f"after {time / 1e6:g} Myr")
panels[0].set_ylabel("mass (M⊕)")
figure.colorbar(dots, ax=panels, label="share of ice and gas")
figure.savefig("population.png", dpi=150)
print("The picture is in population.png")
