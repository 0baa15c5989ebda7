"""The two fits against the authors' own numbers."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from rebound_pebbles import formula

TABLE = np.genfromtxt(Path(__file__).with_name("published_rates.csv"), delimiter=",", skip_header=1, names=True)


@pytest.mark.sanitize
def test_published_rates():
    inputs = {name: TABLE[name] for name in ("q", "eta", "stokes", "e", "radius_ratio")}
    assert_allclose(formula.efficiency_2d(**inputs, saturate=False), TABLE["rate_2d"], rtol=1e-6)
