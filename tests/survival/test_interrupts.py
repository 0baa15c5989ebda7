import signal
import subprocess
import time

import pytest
from builders import python_command

SCRIPT = """
    import os, signal, time
    import numpy as np
    import rebound_pebbles as rp
    from builders import DEFAULT_RUN, launch, quick_run
    from reference import steady_drift

    signal.signal(signal.SIGINT, signal.default_int_handler)
    pebbles = quick_run(10, threads=1)
    sim = pebbles.sim
    {setup}
    try:
        print("started", flush=True)
        {call}
    except KeyboardInterrupt:
        print("stopped", flush=True)
    {then}
    try:
        os.kill(os.getpid(), signal.SIGINT)
        time.sleep(30)
    except KeyboardInterrupt:
        print("heard")
"""
SLOW_RING = "pebbles.add_ring(48, 1.5, stokes=2e-5, method='direct')"
CONTINUE = (
    "sim.integrate(sim.t + 0.01); s = pebbles.state; assert len(s) + len(pebbles.events) == pebbles.efficiency(1).n"
)
RADII = "; assert np.allclose(np.hypot(s['x'], s['y'])[-48:], 1.5, atol=1e-3)"
CALLS = {
    "swarm": (SLOW_RING, "sim.integrate(60)", CONTINUE + RADII),
    "reading": (SLOW_RING + "; sim.steps(300)", "pebbles.state", CONTINUE + RADII),
    "adopted": (
        "launch(pebbles, steady_drift(1.5, np.arange(200.), 4e-3, 1e-5), 'adopted', stokes=1e-5)",
        "sim.integrate(1e9)",
        CONTINUE,
    ),
    "growth": ("pebbles.add_growth(1, flux=1e-15, stokes=0.1)", "sim.integrate(1e12)", CONTINUE),
    "measurement": ("", "rp.measure_efficiency(**DEFAULT_RUN, e=0.1, n=10**9)", ""),
    "direct": ("", "rp.measure_efficiency(**DEFAULT_RUN, method='direct', n=10**6)", ""),
    "ias15": ("", "rp.measure_efficiency(**DEFAULT_RUN, method='ias15', n=10**4)", ""),
    "local": ("", "rp.measure_efficiency(**DEFAULT_RUN, method='local', n=10**7)", ""),
}


def interrupt(case):
    """What the script prints after Ctrl-C, and how many seconds it took to stop."""
    script = SCRIPT.format(**dict(zip(("setup", "call", "then"), CALLS[case], strict=True)))
    with subprocess.Popen(python_command(script), stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline() == "started\n"
            time.sleep(0.2)
            process.send_signal(signal.SIGINT)
            sent = time.monotonic()
            stopped = process.stdout.readline()
            delay = time.monotonic() - sent
            return stopped + process.stdout.read(), delay
        finally:
            process.kill()


@pytest.mark.parametrize("case", CALLS)
def test_ctrl_c_stops_a_long_call_which_can_then_continue(case):
    output, delay = interrupt(case)
    print(f"{case} stopped in {delay:.2f} s")
    assert output == "stopped\nheard\n"
