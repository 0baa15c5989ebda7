"""Checkpoints with wrong contents under a right checksum, as a faulty tool might write them."""

import io
import json
import multiprocessing
import resource
import signal
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
import rebound

import rebound_pebbles as rp
from rebound_pebbles._plugin import _checkpoint

SAMPLE = Path(__file__).parents[1] / "samples" / f"checkpoint-v{_checkpoint.VERSION}.pebbles"
NASTY = {"f": [0, -1, 1e300, -1e300, np.inf, np.nan], "i": [0, -1, 3, 1000, -1000, 30_000], "u": [0, 1, 255]}


def spoil_json(value, random):
    if isinstance(value, dict | list) and value and random.random() < 0.85:
        key = random.choice(list(value)) if isinstance(value, dict) else random.integers(len(value))
        value[key] = spoil_json(value[key], random)
        return value
    return [None, -1, 1e300, 10**30, "x", [], {}, [[0]]][random.integers(8)]


def spoiled(seed):
    """What was done, and the file. REBOUND's own binary form is left alone: its reader trusts its input."""
    random, arrays = np.random.default_rng(seed), _checkpoint.unseal(SAMPLE.read_bytes(), "sample")
    name = str(random.choice([name for name in arrays if name != "simulation" and arrays[name].size]))
    values = arrays[name]
    if name == "description":
        text = json.dumps(spoil_json(json.loads(values.tobytes()), random))
        arrays[name] = np.frombuffer(text.encode(), np.uint8)
    elif random.random() < 0.15:
        arrays[name] = [values.ravel()[:0], values.ravel()[1:], np.tile(values, 2), np.zeros(3)][random.integers(4)]
    else:
        field = random.choice(values.dtype.names or [""])
        column = values[field] if field else values
        column.flat[random.integers(column.size)] = value = random.choice(NASTY[column.dtype.kind])
        name = f"{name}.{field} = {value}"
    payload = io.BytesIO()
    np.savez(payload, **arrays)
    return name, _checkpoint.seal(payload.getvalue())


def load_and_continue(path):
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.alarm(30)
    if sys.platform == "linux":
        in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (in_use + 2**30,) * 2)
    warnings.simplefilter("ignore")
    try:
        pebbles = rp.load(path, threads=1)
    except ValueError as error:
        assert str(path) in str(error)
        return
    try:
        pebbles.sim.integrate(pebbles.sim.t + 0.6)
        state, events = pebbles.state, pebbles.events
    except (RuntimeError, rebound.GenericError):
        return
    assert np.isfinite(state.tolist()).all()
    assert np.isfinite(events[["time", "speed", "mass"]].tolist()).all()
    assert np.isfinite([*vars(pebbles.ledger).values(), *vars(pebbles.mass_budget).values()]).all()


@pytest.mark.unsanitized
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("cases", [100, pytest.param(2000, marks=pytest.mark.slow)])
def test_no_content_crashes_hangs_or_gives_a_silent_nan(cases, tmp_path):
    rp.load(SAMPLE)  # so that the libraries are loaded before each fork
    failures = []
    for seed in range(cases):
        change, data = spoiled(seed)
        (tmp_path / "run").write_bytes(data)
        child = multiprocessing.get_context("fork").Process(target=load_and_continue, args=[tmp_path / "run"])
        child.start()
        child.join()
        if child.exitcode:
            failures.append(f"seed {seed}, {change}: exit {child.exitcode}")
    assert not failures, "\n".join(failures)
