"""The long examples, run in full, show what they say that they do."""

import runpy
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest

pytestmark = pytest.mark.slow


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["example"])
    plt.switch_backend("agg")
    yield lambda name: runpy.run_path(str(Path(__file__).parents[2] / "examples" / name))
    plt.close("all")


def test_a_strong_flux_makes_super_earths_and_a_weak_one_does_not(run):
    study = run("super_earths.py")
    weak, strong = (planets["mass"] / study["EARTH"] for planets in study["outcomes"])
    assert weak.max() < 1
    assert strong.max() > 3
    assert study["outcomes"][1]["a"].min() > 0.5


def test_the_chain_of_a_low_mass_star_is_resonant(run, capsys):
    run("low_mass_star.py")
    swings = [float(line.split()[-1].rstrip("°")) for line in capsys.readouterr().out.splitlines()]
    assert len(swings) == 5
    assert max(swings) < 30


@pytest.mark.filterwarnings("ignore:particle .* (moves through the gas|has an eccentricity)")
def test_a_ring_of_planetesimals_makes_a_giant_and_leaves_most_small(run):
    study = run("giant_from_planetesimals.py")
    planets = np.sort(study["planets"], order="mass")
    assert planets["gas"][-1] > 30 * study["EARTH"]
    assert np.median(planets["mass"]) < 0.01 * study["EARTH"]
