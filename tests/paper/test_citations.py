import re

import pytest
from builders import system

import rebound_pebbles as rp

ALWAYS = {"ReinLiu2012", "Tamayo2020", "LiuOrmel2018"}
GROWTH = {"flux": 1e-10, "stokes": 0.1}


def attached(alpha):
    sim = system({"m": 3e-6, "a": 1}, units=("au", "yr", "msun"))
    return rp.attach(sim, rp.Disk(surface_density=5e-5, surface_density_slope=1, aspect_ratio=0.04, alpha=alpha))


def keys(pebbles):
    return set(re.findall(r"^@article\{(\w+),$", pebbles.cite(), re.MULTILINE))


@pytest.mark.parametrize(
    ("alpha", "use", "cited"),
    [
        (1e-3, lambda p: None, set()),
        (0, lambda p: p.add_ring(1, 2, stokes=0.1), set()),
        (0, lambda p: p.add_damping(1, tau_e=100), set()),
        (1e-3, lambda p: p.add_ring(1, 2, stokes=0.1), {"OrmelLiu2018"}),
        (1e-3, lambda p: p.inject(1e-9, 2, pebble_mass=1e-9, stokes=0.1), {"OrmelLiu2018"}),
        (0, lambda p: p.add_ring(1, 2, size=1e-13, density=2e6), {"Weidenschilling1977"}),
        (0, lambda p: p.add_migration(1), {"CresswellNelson2008"}),
        (1e-3, lambda p: p.add_growth(1, **GROWTH), {"OrmelLiu2018"}),
        (1e-3, lambda p: p.add_growth(1, **GROWTH, model="2d", isolation="lambrechts"), {"Lambrechts2014"}),
        (1e-3, lambda p: p.add_growth(1, **GROWTH, model="2d", isolation="bitsch"), {"Bitsch2018"}),
        (0, lambda p: p.add_growth(1, flux="lambrechts_johansen", stokes=0.1, model="2d"), {"LambrechtsJohansen2014"}),
    ],
)
def test_only_the_physics_in_use_is_cited(alpha, use, cited):
    pebbles = attached(alpha)
    use(pebbles)
    assert keys(pebbles) == keys(pebbles.copy()) == ALWAYS | cited
    pebbles.detach()
    assert keys(pebbles) == ALWAYS | cited


def test_entries_are_whole_bibtex():
    for entry in attached(0).cite().strip().split("\n\n"):
        assert entry.count("{") == entry.count("}")
        assert re.findall(r"^  (\w+) = \{.+\},$", entry, re.MULTILINE) == [
            "author", "title", "journal", "year", "volume", "pages",
        ]  # fmt: skip
        assert not re.search(r"(?<!\\)&", entry)
