"""100,000 embryos grow by the formula, each alone in its disk, with no N-body integration."""

import numpy as np
from matplotlib.figure import Figure

from rebound_pebbles import formula

EARTH = 3.0035e-6  # solar masses
N = 100_000
PEBBLES = [10, 30, 100]  # Earth masses that have drifted past

random = np.random.default_rng(0)
a = 10 ** random.uniform(-0.5, 1.5, N)  # au
seed_mass = 10 ** random.uniform(-3, -1, N)  # Earth masses
e = random.rayleigh(0.003, N)
aspect = 0.033 * a**0.25
isolation = formula.isolation_mass_lambrechts(aspect=aspect)

q = formula.growth_track(
    q=seed_mass * EARTH,
    eta=1.5e-3 * np.sqrt(a),
    stokes=0.05,
    e=e,
    radius_ratio=5.2e-5 * np.cbrt(seed_mass) / a,  # 3 g/cm³
    alpha=1e-4,
    aspect=aspect,
    q_isolation=isolation,
    supplied=np.array(PEBBLES) * EARTH,
)

figure = Figure(figsize=(11, 3.8), layout="constrained")
panels = figure.subplots(1, len(PEBBLES), sharex=True, sharey=True, squeeze=False)[0]
radii, masses = np.geomspace(a.min(), a.max(), 80), np.geomspace(1e-3, 100, 80)
limit = formula.isolation_mass_lambrechts(aspect=0.033 * radii**0.25) / EARTH
for axes, pebbles, grown in zip(panels, PEBBLES, q.T, strict=True):
    isolated = np.mean(grown > 0.999 * isolation)
    print(f"after {pebbles:3} Earth masses of pebbles: {isolated:6.1%} of the embryos are at their isolation mass")
    counts = np.histogram2d(grown / EARTH, a, bins=(masses, radii))[0]
    picture = axes.pcolormesh(radii, masses, counts, norm="log", vmin=1, vmax=1000, cmap="viridis")
    axes.plot(radii, limit, color="black", linestyle="--", label="isolation mass")
    axes.set(xscale="log", yscale="log", xlabel="semi-major axis (au)", title=f"after {pebbles} M⊕ of pebbles")
panels[0].set_ylabel("mass (M⊕)")
panels[0].legend(loc="upper left")
figure.colorbar(picture, ax=panels, label="embryos in a cell")
figure.savefig("population.png", dpi=150)
print("The picture is in population.png")
