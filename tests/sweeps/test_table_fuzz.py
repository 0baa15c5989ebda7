import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize(("seed", "count"), [(1, 600), pytest.param(2, 20_000, marks=pytest.mark.slow)])
def test_damaged_tables_are_read_or_refused(tmp_path, seed, count):
    command = [sys.executable, Path(__file__).with_name("fuzz_tables.py"), str(seed), str(count), tmp_path]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert 0.05 * count < int(result.stdout) < 0.95 * count
