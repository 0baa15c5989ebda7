"""What Python does before and after `sim.integrate` and `sim.steps`, for a simulation with pebbles."""

import contextlib
import ctypes
import functools
import warnings
from collections.abc import Callable
from typing import Any

from .._native._host import host
from .._native._library import lib
from ._engine import Engine

#: REBOUND ends an integration once it is within this fraction of the time asked for.
_ROUNDING = 1e-12


def hold_users_hooks(sim: Any, engine: Engine) -> None:
    """C calls a hook that it has taken over until it sees another, though `sim` may have dropped it by then."""
    for slot in ("_pretmp", "_posttmp", "_afp"):
        if (hook := getattr(sim, slot, None)) is not None:
            engine.users_hooks[id(hook)] = hook


def _discard_errors(sim: Any) -> None:
    """Empties REBOUND's queue of messages. Its warnings are still given."""
    while True:
        with contextlib.suppress(RuntimeError):
            return sim.process_messages()


def give_warnings(sim: Any, engine: Engine) -> None:
    """Raises what C has queued, which would otherwise wait until REBOUND next looks."""
    if (flag := engine.plugin_field("has_warned", ctypes.c_bool)).value:
        flag.value = False
        sim.process_messages()


def _run(sim: Any, engine: Engine, advance: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    hold_users_hooks(sim, engine)
    lib.rp_claim_callbacks(engine.handle)
    forwards = sim.dt > 0
    try:
        return advance(sim, *arguments, **options)
    finally:
        hold_users_hooks(sim, engine)
        lib.rp_end_run(engine.handle)
        if forwards and sim.dt < 0 and lib.rp_has_work(engine.handle):
            sim.dt = -sim.dt  # we have refused to go backwards
        if (error := engine.pending_error) is not None:
            engine.pending_error = None
            _discard_errors(sim)
            raise error from error.__cause__  # REBOUND's own exception would only repeat it
        give_warnings(sim, engine)


def _is_already_reached(sim: Any, engine: Engine, time: float, exact: Any) -> bool:
    """Whether `time` lies behind sim.t only because the last call went a little further than it was asked to."""
    behind = sim.t - time
    if not behind > 0 or not lib.rp_has_work(engine.handle):
        return False
    if behind <= 2 * _ROUNDING * abs(time):
        return True
    last_step = max(abs(sim.dt), float(engine.numbers["last_step"]))
    if behind > last_step * (1 + 1e-9) or (exact == 1 and sim.exact_finish_time == 1):
        return False
    if exact == 1:
        message = "sim.t stays a part of a step past the time asked for, since drag, damping and growth cannot go back"
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    return True


@functools.cache
def wrap_simulation(engine_of: Callable[[Any], Engine | None]) -> None:
    """Wraps three methods, once for the process. They are unchanged for a simulation without pebbles."""
    cls = host().rebound.Simulation
    plain_integrate, plain_steps, plain_process_messages = cls.integrate, cls.steps, cls.process_messages

    @functools.wraps(plain_integrate)
    def integrate(self: Any, tmax: Any, exact_finish_time: Any = 1) -> Any:
        if (engine := engine_of(self)) is None:
            return plain_integrate(self, tmax, exact_finish_time)
        if _is_already_reached(self, engine, ctypes.c_double(tmax).value, exact_finish_time):
            # Takes no step, but runs the heartbeat. The flag goes on saying how the last step was taken.
            tmax, exact_finish_time = self.t, min(self.exact_finish_time, exact_finish_time)
        return _run(self, engine, plain_integrate, tmax, exact_finish_time)

    @functools.wraps(plain_steps)
    def steps(self: Any, *arguments: Any, **options: Any) -> Any:
        if (engine := engine_of(self)) is None:
            return plain_steps(self, *arguments, **options)
        # C knows sim.integrate() by its clearing dt_last_done, so sim.steps() must not start with that clear.
        self.dt_last_done = self.dt_last_done or self.dt
        return _run(self, engine, plain_steps, *arguments, **options)

    @functools.wraps(plain_process_messages)
    def process_messages(self: Any) -> None:
        # REBOUND reads its messages as ASCII, but ours may hold a body's name.
        while True:
            try:
                return plain_process_messages(self)
            except UnicodeDecodeError as error:
                message = error.object.decode(errors="replace")
            if message.startswith("e"):
                raise RuntimeError(message[1:])
            warnings.warn(message[1:], RuntimeWarning, stacklevel=2)

    cls.integrate, cls.steps, cls.process_messages = integrate, steps, process_messages
