"""The bins of a size distribution, as the engine keeps them. `traits` has a row of struct rp_traits for each."""

from typing import Any

import numpy as np

from .._base import _checks
from .._gas._sizes import SizeDistribution
from .._native import _library
from .._native._library import lib
from ._engine import Engine


def grains_of(sizes: SizeDistribution, **others: Any) -> tuple[int, Any, Any, Any]:
    """The number of bins, and their stokes, size and density. `others` are the arguments that `sizes` replaces."""
    if not isinstance(sizes, SizeDistribution):
        raise TypeError(f"sizes must be a rebound_pebbles.SizeDistribution, not {sizes!r:.60}; for radii, use size=")
    if given := [name for name, value in others.items() if value is not None]:
        raise TypeError(f"give either sizes or {given[0]}, not both")
    return len(sizes.weights), sizes.stokes, sizes.size, sizes.density


def given_shares(weights: Any, bins: int) -> np.ndarray:
    shares = np.ones(bins) if weights is None else _checks.array("weights", weights, _checks.NOT_NEGATIVE)
    if shares.shape != (bins,) or not shares.any():
        raise ValueError(f"weights must be {bins} numbers, one for each bin, and not all zero")
    return shares


def _velocities(engine: Engine, traits: np.ndarray, radius: float) -> np.ndarray:
    velocities = np.empty(len(traits))
    if not lib.rp_drift_velocities(engine.handle, radius, len(traits), traits.ctypes.data, velocities.ctypes.data):
        raise engine.failure()
    return velocities


def diffusion_length(engine: Engine, radius: float, time: float, star_gm: float) -> float:
    """How far typical pebbles of the latest launch diffuse against their inward drift, or 0."""
    alpha = engine.disk.plain.alpha_radial
    if not (alpha and radius > 0 and len(engine.latest_traits)):
        return 0.0
    inward = -np.median(_velocities(engine, engine.latest_traits, radius))
    diffusivity = alpha * engine.disk.gas_at(radius, time)["aspect"] ** 2 * np.sqrt(star_gm * radius)
    return float(diffusivity / inward) if inward > 0 else 0.0


def _fluxes(engine: Engine, traits: np.ndarray, masses: np.ndarray, radius: float) -> np.ndarray:
    """Each bin's mass times its speed. A bin that goes against the stream, carried by the gas, is no part of it."""
    velocities = _velocities(engine, traits, radius)
    return (masses * velocities * np.sign(masses @ velocities)).clip(0)


def flux_shares(engine: Engine, traits: np.ndarray, masses: np.ndarray, radius: float) -> np.ndarray:
    fluxes = _fluxes(engine, traits, masses, radius)
    if not fluxes.any():
        raise ValueError(
            f"sizes: pebbles do not drift at radius {radius:g}, so give their shares of the flux as weights"
        )
    return fluxes


def records(traits: np.ndarray, shares: np.ndarray, fluxes: np.ndarray) -> np.ndarray:
    """`shares` are of the number of pebbles."""
    species = np.zeros(len(shares), _library.dtype_of("rp_species"))
    species["grain.stokes"], species["grain.size"], species["grain.density"] = traits[:, :3].T
    species["share"], species["flux"] = np.cumsum(shares) / shares.sum(), fluxes
    return species


def of_ring(engine: Engine, traits: np.ndarray, masses: np.ndarray, radius: float, amount: float) -> np.ndarray:
    species = records(traits, masses, amount * _fluxes(engine, traits, masses, radius))
    species["in_ring"] = 1
    return species
