"""Resident memory, measured in a fresh process."""

import sys

import pytest
from builders import run_python

pytestmark = [pytest.mark.unsanitized, pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")]

PREAMBLE = """
        import gc, re
        import rebound_pebbles as rp
        from builders import launch, quick_run, system

        def memory(field="VmRSS"):
            gc.collect()
            with open("/proc/self/status") as status:
                return 1024 * int(re.search(field + r":\\s*(\\d+)", status.read())[1])
"""


def test_a_thousand_attach_and_detach_cycles_leak_nothing():
    """By the allocators' own counts, once Python's caches have filled. The smallest leak would be 32 bytes a cycle."""
    script = """
        import ctypes

        def allocated():
            gc.collect()
            counts = ctypes.CDLL(None).mallinfo2
            counts.restype = type("Counts", (ctypes.Structure,), {"_fields_": [("all", ctypes.c_size_t * 10)]})
            return counts().all[7] + 32 * sys.getallocatedblocks()

        sim = system({"m": 1e-6, "a": 1})
        for cycle in range(1600):
            if cycle in (0, 600):
                before = allocated()
            pebbles = rp.attach(sim, rp.Disk(eta=1e-3))
            pebbles.add_ring(50, 1.1, stokes=0.05)
            pebbles.add_growth(1, flux=1e-12, stokes=0.1, history_interval=0.1)
            launch(pebbles, [1.3, 0, 0, 0, 0.875, 0], "ias15" if cycle % 2 else "adopted", stokes=1)
            sim.integrate(sim.t + 0.3)
            pebbles.detach()
            sim.remove(2)
        print(allocated() - before)
    """
    assert int(run_python(PREAMBLE + script)) < 16 * 1000


def test_a_pebble_takes_at_most_300_bytes_at_the_peak():
    script = """
        quick_run(100).sim.integrate(400)
        before = memory()
        pebbles = rp.attach(system({"m": 1e-9, "a": 1}), rp.Disk(eta=4e-3), inner_edge=1.12)
        pebbles.add_ring(500_000, 1.13, stokes=0.09)
        pebbles.sim.integrate(20)
        assert len(pebbles.events) == 500_000
        print((memory("VmHWM") - before) / 500_000)
    """
    assert float(run_python(PREAMBLE + script)) < 300


def test_memory_does_not_grow_with_the_length_of_the_run():
    script = """
        sim = system({"m": 1e-7, "a": 1}, integrator="whfast", dt=0.3)
        pebbles = rp.attach(sim, rp.Disk(eta=4e-3), inner_edge=1.1, keep_events=False)
        pebbles.inject(1e-12, 1.13, pebble_mass=1e-12, stokes=0.09)
        pebbles.add_ring(5, 30, stokes=1e-4)
        sim.integrate(2e4)
        before = memory("VmHWM")
        sim.integrate(1e5)
        print(memory("VmHWM") - before)
    """
    assert int(run_python(PREAMBLE + script)) < 500_000


def test_saba_leaks_nothing_with_keep_unsynchronized():
    script = """
        sim = system({"m": 1e-7, "a": 1}, integrator="saba", dt=0.3)
        sim.integrator.safe_mode, sim.integrator.keep_unsynchronized = 0, 1
        rp.attach(sim, rp.Disk(eta=4e-3)).add_damping(1, tau_m=1e9)
        sim.integrate(1e3, exact_finish_time=0)
        before = memory("VmHWM")
        sim.integrate(2e4, exact_finish_time=0)
        print(memory("VmHWM") - before)
    """
    assert int(run_python(PREAMBLE + script)) < 500_000
