"""What Python does before and after `sim.integrate` and `sim.steps`, for a simulation with pebbles."""

import contextlib
import functools
from collections.abc import Callable, Iterator
from typing import Any

from .._native._host import host
from ._engine import Engine


def _discard_errors(sim: Any) -> None:
    """Empties REBOUND's queue of messages. Its warnings are still given."""
    while True:
        with contextlib.suppress(RuntimeError):
            return sim.process_messages()


@contextlib.contextmanager
def _running(sim: Any, engine: Engine) -> Iterator[None]:
    try:
        yield
    finally:
        if (error := engine.pending_error) is not None:
            engine.pending_error = None
            _discard_errors(sim)
            raise error from error.__cause__  # REBOUND's own exception would only repeat it


@functools.cache
def wrap_simulation(engine_of: Callable[[Any], Engine | None]) -> None:
    """Wraps the two methods, once for the process. They are unchanged for a simulation without pebbles."""
    cls = host().rebound.Simulation
    plain_integrate, plain_steps = cls.integrate, cls.steps

    @functools.wraps(plain_integrate)
    def integrate(self: Any, *arguments: Any, **options: Any) -> Any:
        if (engine := engine_of(self)) is None:
            return plain_integrate(self, *arguments, **options)
        with _running(self, engine):
            return plain_integrate(self, *arguments, **options)

    @functools.wraps(plain_steps)
    def steps(self: Any, *arguments: Any, **options: Any) -> Any:
        if (engine := engine_of(self)) is None:
            return plain_steps(self, *arguments, **options)
        # C knows sim.integrate() by its clearing dt_last_done, so sim.steps() must not start with that clear.
        self.dt_last_done = self.dt_last_done or self.dt
        with _running(self, engine):
            return plain_steps(self, *arguments, **options)

    cls.integrate, cls.steps = integrate, steps
