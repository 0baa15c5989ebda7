"""What Python does before and after `sim.integrate` and `sim.steps`, for a simulation with pebbles."""

import contextlib
import ctypes
import functools
import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from .._native._host import address, host
from .._native._library import lib
from ._engine import Engine

#: REBOUND ends an integration once it is within this fraction of the time asked for.
_ROUNDING = 1e-12


def hold_users_hooks(sim: Any, engine: Engine) -> None:
    """C calls a hook that it has taken over until it sees another, though `sim` may have dropped it by then."""
    held = engine.users_hooks
    latest = {id(hook): hook for slot in ("_pretmp", "_posttmp", "_afp") if (hook := getattr(sim, slot, None))}
    if latest.keys() - held.keys():
        called = {engine.plugin_field(f"users.{name}", ctypes.c_void_p).value for name in ("pre", "post", "force")}
        engine.users_hooks = latest | {key: hook for key, hook in held.items() if address(hook) in called}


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
            sim.dt = -sim.dt  # or a later sim.steps() would be refused
        if (error := engine.pending_error) is not None:
            engine.pending_error = None
            _discard_errors(sim)
            raise error from error.__cause__  # REBOUND's own exception would only repeat it
        give_warnings(sim, engine)


def _quarter_of_fastest_orbit(sim: Any) -> float:
    masses, positions = np.empty(sim.N), np.empty((sim.N, 3))
    sim.serialize_particle_data(m=masses, xyz=positions)
    distances = np.linalg.norm(positions[1:] - positions[:1], axis=1)
    return math.pi / 2 * math.sqrt(distances.min() ** 3 / (sim.G * masses[0])) if len(distances) else 0.0


def _pause(sim: Any, engine: Engine, time: float, step: float) -> None:
    """Lets the simulation go back to `time` under gravity alone, or refuses if that is more than a little way."""
    engine.catch_up()
    waiting = engine.paused_until(sim.t)
    latest = sim.t if waiting is None else waiting
    if latest - time > step:
        if time <= engine.last_start or latest - time > _quarter_of_fastest_orbit(sim):
            raise RuntimeError(
                f"drag, damping and growth cannot be integrated backwards, from t = {latest:g} to {time:g}: detach "
                "first. Only a search within the last interval, over up to a quarter of an orbit, may go back"
            )
        if not engine.warned_of_pause:
            engine.warned_of_pause = True
            message = "integrating backwards: gravity alone acts until sim.t is back, while pebbles and effects wait"
            warnings.warn(message, RuntimeWarning, stacklevel=4)
    engine.numbers["paused_from"], engine.numbers["paused_until"] = time - 2 * step, latest


def _integrate(sim: Any, engine: Engine, plain: Callable[..., Any], time: float, exact: Any) -> Any:
    if time < sim.t and lib.rp_has_work(engine.handle):
        step = max(abs(sim.dt), float(engine.numbers["last_step"])) * (1 + 1e-9)
        if sim.t - time <= (2 * _ROUNDING * abs(time) if exact == 1 else step):
            time = sim.t  # reached already: no step is taken, but the heartbeat runs
        else:
            _pause(sim, engine, time, step)
    elif time > sim.t and (latest := engine.paused_until(sim.t)) is not None:
        if time > latest:
            _run(sim, engine, plain, latest, 1)
            if not math.isclose(sim.t, latest, rel_tol=2 * _ROUNDING):
                return None  # by sim.stop()
            sim.t = engine.last_start = latest
    elif time > sim.t:
        engine.last_start = sim.t
    return _run(sim, engine, plain, time, exact)


@functools.cache
def wrap_simulation(engine_of: Callable[[Any], Engine | None]) -> None:
    """Wraps three methods, once for the process. They are unchanged for a simulation without pebbles."""
    cls = host().rebound.Simulation
    plain_integrate, plain_steps, plain_process_messages = cls.integrate, cls.steps, cls.process_messages

    @functools.wraps(plain_integrate)
    def integrate(self: Any, tmax: Any, exact_finish_time: Any = 1) -> Any:
        if (engine := engine_of(self)) is None:
            return plain_integrate(self, tmax, exact_finish_time)
        return _integrate(self, engine, plain_integrate, ctypes.c_double(tmax).value, exact_finish_time)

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
