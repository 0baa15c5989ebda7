import contextlib
import copy
import io
import json
import pickle
import signal
import struct
import subprocess
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import everything
import numpy as np
import pytest
import rebound
from builders import MAIN_INTEGRATORS, python_command, quick_run, run_python

import rebound_pebbles as rp
from rebound_pebbles._plugin import _checkpoint

HERE = Path(__file__).parent
SAMPLES = sorted((HERE.parent / "samples").glob("checkpoint-*.pebbles"))


def continued(pebbles):
    pebbles.sim.integrate(14)
    return json.dumps(everything.summary(pebbles))


@pytest.mark.sanitize
@pytest.mark.parametrize("integrator", MAIN_INTEGRATORS)
def test_a_run_continued_in_a_new_process_has_the_same_bits(integrator, tmp_path):
    pebbles = everything.build(integrator)
    pebbles.save(tmp_path / "run")
    script = """
        sys.path.append(sys.argv[2])
        import json, everything, rebound_pebbles as rp
        pebbles = rp.load(sys.argv[1], threads=3)
        pebbles.sim.integrate(14)
        print(json.dumps(everything.summary(pebbles)), end="")
    """
    before = len(pebbles.events)
    assert run_python(script, tmp_path / "run", HERE) == continued(pebbles)
    assert len(pebbles.events) > before > 0


@pytest.mark.sanitize
@pytest.mark.parametrize("duplicate", [rp.Pebbles.copy, copy.deepcopy, lambda p: pickle.loads(pickle.dumps(p))])
def test_copies_are_exact_and_independent(duplicate):
    pebbles = everything.build()
    twin = duplicate(pebbles)
    result = continued(twin)
    assert pebbles.sim.t == 6
    assert twin.disk == pebbles.disk
    assert continued(pebbles) == result


def test_worker_processes_match_a_serial_run():
    pebbles = everything.build("whfast")
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert pool.submit(continued, pebbles).result() == continued(pebbles)


def test_there_is_a_sample_of_every_format_version():
    assert [sample.stem for sample in SAMPLES] == [f"checkpoint-v{n + 1}" for n in range(_checkpoint.VERSION)]


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.stem)
def test_a_kept_sample_opens_whole_and_continues(sample):
    pebbles = rp.load(sample)
    found, expected = everything.summary(pebbles), json.loads(sample.with_suffix(".json").read_text())
    for name, values in expected.items():
        np.testing.assert_allclose(found[name], values, rtol=1e-12, err_msg=name)
    assert pebbles.rebx.get_force("gr_potential").params["c"] == 6.3e4
    injected = pebbles.mass_budget.injected
    continued(pebbles)
    assert pebbles.mass_budget.injected == pytest.approx(injected + 16e-9, rel=1e-12, abs=0)


def test_an_old_run_outside_a_giant_goes_on_in_its_frame_and_says_so():
    with pytest.warns(RuntimeWarning, match="about the star alone.*start the run again"):
        pebbles = rp.load(HERE.parent / "samples" / "giant-checkpoint-v1.pebbles")
    pebbles.sim.integrate(20_000)
    assert pebbles.sim.particles["embryo"].m == pytest.approx(2.76074e-6, rel=5e-3)  # as version 0.1 went on


def test_a_checkpoint_opens_after_rebound_has_dropped_a_field(tmp_path):
    arrays, payload = _checkpoint.unseal(SAMPLES[-1].read_bytes(), "sample"), io.BytesIO()
    archive, field = arrays["simulation"].tobytes(), struct.pack("=2Q8sd", 8, 8, b"retired", 1.0)
    np.savez(payload, **arrays | {"simulation": np.frombuffer(archive[:64] + field + archive[64:], np.uint8)})
    (tmp_path / "run").write_bytes(_checkpoint.seal(payload.getvalue()))
    assert everything.summary(rp.load(tmp_path / "run")) == everything.summary(rp.load(SAMPLES[-1]))


def test_a_run_with_periodic_checkpoints_resumes_to_the_same_bits(tmp_path):
    whole, split = everything.build("whfast"), everything.build("whfast")
    whole.run(14, checkpoint=tmp_path / "whole", every=2)
    split.run(10, checkpoint=tmp_path / "split", every=2)
    rp.load(tmp_path / "split").run(14, checkpoint=tmp_path / "split", every=2)
    assert everything.summary(rp.load(tmp_path / "split")) == everything.summary(whole)


def test_a_fresh_run_replaces_neither_a_later_checkpoint_nor_another_file(tmp_path):
    quick_run(2).run(4, checkpoint=tmp_path / "run", every=2)
    (tmp_path / "notes").write_text("a day's work")
    for name, message in (("run", "holds a run at t = 4"), ("notes", "notes is not a")):
        before = (tmp_path / name).read_bytes()
        with pytest.raises(ValueError, match=message):
            quick_run(2).run(8, checkpoint=tmp_path / name, every=2)
        assert (tmp_path / name).read_bytes() == before


def test_what_cannot_be_saved_is_named(tmp_path):
    pebbles = quick_run(2)
    pebbles.sim.heartbeat = lambda _: None
    force = pebbles.rebx.create_force("wind")
    force.force_type, force.update_accelerations = "pos", lambda *_: None
    pebbles.rebx.add_force(force)
    for action in (pebbles.save, rp.load):
        with pytest.warns(RuntimeWarning, match=r"custom force 'wind', sim\.heartbeat"):
            action(tmp_path / "run")


def test_rebounds_own_copies_keep_the_bodies_and_drop_the_physics(tmp_path):
    pebbles = quick_run(2)
    pebbles.add_damping(1, tau_e=10)
    pebbles.sim.save_to_file(str(tmp_path / "archive.bin"))
    for make in (pebbles.sim.copy, lambda: rebound.Simulation(str(tmp_path / "archive.bin"))):
        with pytest.warns(RuntimeWarning, match="reset function pointers"):
            sim = make()
        sim.integrate(30)
        assert sim.particles[1].e == pytest.approx(0.02)
    with pytest.raises(ValueError, match=r"not a rebound_pebbles checkpoint; open REBOUND's own"):
        rp.load(tmp_path / "archive.bin")


def test_a_process_killed_while_saving_leaves_a_whole_checkpoint(tmp_path):
    script = """
        from builders import quick_run
        pebbles = quick_run(100_000)
        while True:
            pebbles.save(sys.argv[1])
            print(flush=True)
    """
    with subprocess.Popen(python_command(script, tmp_path / "run"), stdout=subprocess.PIPE) as process:
        try:
            process.stdout.readline()
            deadline = time.monotonic() + 60
            while not any(tmp_path.glob(".*.partial")):
                assert time.monotonic() < deadline
        finally:
            process.send_signal(signal.SIGKILL)
    assert len(rp.load(tmp_path / "run").state) == 100_000


def test_a_full_disk_is_a_clear_error_and_loses_nothing(tmp_path):
    script = """
        import resource
        from builders import quick_run
        quick_run(3).save(sys.argv[1])
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))
        try:
            quick_run(10_000).save(sys.argv[1])
        except OSError as error:
            print(error)
    """
    assert "which is unchanged" in run_python(script, tmp_path / "run")
    assert [file.name for file in tmp_path.iterdir()] == ["run"]
    assert len(rp.load(tmp_path / "run").state) == 3


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: b"", "not a rebound_pebbles checkpoint"),
        (lambda data: b"x,y\n1,2\n", "not a rebound_pebbles checkpoint"),
        (lambda data: pickle.dumps(print), "not a rebound_pebbles checkpoint"),
        (lambda data: data[:20], "truncated"),
        (lambda data: data[:-1], "truncated"),
        (lambda data: data + b"\n", "damaged"),
        (lambda data: data[:999] + bytes([data[999] ^ 1]) + data[1000:], "checksum"),
        (lambda data: _checkpoint.seal(data[28:-32], _checkpoint.VERSION + 1), "upgrade rebound_pebbles"),
        (lambda data: _checkpoint.seal(b"no archive"), "damaged"),
    ],
)
def test_a_spoiled_file_is_refused_with_the_reason(spoil, message, tmp_path):
    (tmp_path / "run").write_bytes(spoil(SAMPLES[-1].read_bytes()))
    with pytest.raises(ValueError, match=message):
        rp.load(tmp_path / "run")


def test_random_damage_is_always_refused(tmp_path):
    data, random = SAMPLES[-1].read_bytes(), np.random.default_rng(0)
    for _ in range(300):
        start = random.integers(60 if random.random() < 0.5 else len(data))
        spoiled = data[:start] + random.bytes(random.integers(9)) + data[start + random.integers(1, 9) :]
        (tmp_path / "run").write_bytes(spoiled)
        with pytest.raises(ValueError, match="run") if spoiled != data else contextlib.nullcontext():
            rp.load(tmp_path / "run")
