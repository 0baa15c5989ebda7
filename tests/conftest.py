"""Its presence puts this folder on the path, so that every test can import `builders` and `reference`."""

import math
from numbers import Real

import numpy as np
import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")

_lenient_approx = pytest.approx


def _approx(expected, rel=None, abs=None, **options):
    """pytest allows 1e-12 beside any `rel`. That is the mass of an asteroid, so small values could not fail."""
    values = np.ravel(np.array(list(expected.values()) if isinstance(expected, dict) else expected, object))
    if abs is None and all(isinstance(value, Real) for value in values):
        rel = 1e-6 if rel is None else rel
        abs = min([1e-12, *(rel * math.fabs(value) for value in values if value != 0)])
    return _lenient_approx(expected, rel=rel, abs=abs, **options)


pytest.approx = _approx
