"""A user's own callbacks run beside the plugin as they do without it."""

import pytest
from builders import quick_run


@pytest.mark.parametrize("advance", ["integrate", "steps"])
def test_an_exception_from_inside_a_step_reaches_the_caller_once(advance):
    pebbles = quick_run(2)
    sim = pebbles.sim

    def fail(_):
        pebbles._engine.pending_error = KeyError("mine")
        sim.G = 2  # makes the engine stop, and queue a message of its own

    sim.heartbeat = fail
    with pytest.raises(KeyError, match="mine"):
        getattr(sim, advance)(3)
    sim.heartbeat, sim.G = (lambda _: None), 1
    sim.integrate(4)
    assert sim.t == 4
