"""Registers an engine with a simulation's reboundx.Extras, and takes it out again."""

import contextlib
import ctypes
import functools
import signal
import warnings
from collections.abc import Iterator
from typing import Any

from .._native._host import address, host
from .._native._library import lib
from ._engine import Engine
from ._running import hold_users_hooks, wrap_simulation

OPERATORS = {"pre": "rebound_pebbles_before_step", "post": "rebound_pebbles_after_step"}
FORCE = "rebound_pebbles_drag"
PARAMETER = "rebound_pebbles_engine"
_OURS = [name.encode() for name in (FORCE, *OPERATORS.values())]
_VELOCITY_DEPENDENT = 2
#: The array in which an integrator keeps an entry for each particle between steps.
_OWN_ARRAYS = {"whfast": "p_jh", "saba": "p_jh", "mercurius": "dcrit"}
_HOOKS = {"pre": "pre_timestep_modifications", "post": "post_timestep_modifications", "force": "additional_forces"}


def extras_of(sim: Any) -> Any:
    return getattr(sim, "_extras_ref", None)


def engine_of(sim: Any) -> Engine | None:
    return getattr(extras_of(sim), "_pebble_engine", None)


def linked_list(node: Any, kind: Any) -> Iterator[Any]:
    """The objects in one of REBOUNDx's lists, newest first."""
    node = ctypes.cast(node, ctypes.POINTER(host().reboundx.Node))
    while node:
        yield kind.from_address(node.contents.object)
        node = node.contents.next


def others_effects(extras: Any) -> tuple[list[Any], list[Any]]:
    """The forces and the operators that are not ours."""
    reboundx = host().reboundx
    forces = [f for f in linked_list(extras._allocated_forces, reboundx.Force) if f.name not in _OURS]
    return forces, [o for o in linked_list(extras._allocated_operators, reboundx.Operator) if o.name not in _OURS]


def is_users_own(sim: Any, hook: str) -> bool:
    present = address(getattr(sim, f"_{hook}"))
    return present not in (0, address(getattr(host().reboundx.clibreboundx, f"rebx_{hook}")))


def check_attachable(sim: Any) -> None:
    if not isinstance(sim, host().rebound.Simulation) or not hasattr(sim, "_simulation_needsfree_"):
        raise TypeError(f"sim must be a rebound.Simulation (the original, not a callback's view), not {sim!r:.60}")
    if sim.N == 0 or not 0 < sim.particles[0].m < float("inf"):
        raise ValueError("sim has no star: particle 0 must have a positive mass, as from sim.add(m=1)")
    if not 0 < sim.G < float("inf"):
        raise ValueError(f"sim.G must be positive and finite, not {sim.G}")
    if engine_of(sim):
        raise RuntimeError("sim already has pebbles attached: use that object, or call its detach() first")


def check_between_steps(engine: Engine) -> None:
    if engine.field("in_step", ctypes.c_bool) or engine.plugin_field("in_users_hook", ctypes.c_bool):
        raise RuntimeError(
            "pebbles cannot be taken out from inside a step; use sim.heartbeat, which runs between steps"
        )


def _count_in_integrator(sim: Any) -> int:
    if (array := _OWN_ARRAYS.get(str(sim.integrator))) is None:
        return int(sim.N)
    field = sim.integrator.callbacks.field_descriptor_list.field_descriptor_for_name(array)
    return ctypes.c_size_t.from_address(sim.integrator.state + field.offset_N).value


def synchronize(sim: Any) -> None:
    """A snapshot from a Simulationarchive may hold the particles in the middle of a step."""
    # With keep_unsynchronized, that would undo what the user has added since taking the snapshot.
    if sim.is_synchronized or (sim.did_modify_particles and getattr(sim.integrator, "keep_unsynchronized", 0)):
        return
    if sim.did_modify_particles and _count_in_integrator(sim) != sim.N:
        raise ValueError(
            "sim: particles were added or removed while the others were in the middle of a step. "
            "Take the snapshot again, and call sim.synchronize() before you change it"
        )
    sim.synchronize()


def users_hooks(sim: Any) -> list[str]:
    """The names of the hooks to which the user has set functions of their own."""
    engine = engine_of(sim)
    return [
        hook
        for field, hook in _HOOKS.items()
        if is_users_own(sim, hook) or (engine and engine.plugin_field(f"users.{field}", ctypes.c_void_p).value)
    ]


@contextlib.contextmanager
def _keeping_users_hooks(sim: Any, engine: Engine) -> Iterator[None]:
    """REBOUNDx would overwrite them. Put back afterwards, they are called by C in its turn."""
    fields = {f"_{hook}": type(getattr(sim, f"_{hook}")) for hook in _HOOKS.values() if is_users_own(sim, hook)}
    own = {field: kind(address(getattr(sim, field))) for field, kind in fields.items()}
    hold_users_hooks(sim, engine)
    for field, kind in fields.items():
        setattr(sim, field, kind())
    try:
        yield
    finally:
        for field, function in own.items():
            setattr(sim, field, function)
        lib.rp_claim_callbacks(engine.handle)


def give_ctrl_c_to_python() -> None:
    """Any earlier sim.integrate() has left REBOUND's handler in place."""
    # Only the main thread may set a handler, and None stands for one that Python did not install.
    try:
        signal.signal(signal.SIGINT, signal.getsignal(signal.SIGINT))
        python_has_it = True
    except (ValueError, TypeError):
        python_has_it = False
    if host.cache_info().currsize:  # `grow` needs no REBOUND
        lib.rp_share_ctrl_c(host().functions, python_has_it)


def _quietly(create: Any, *arguments: Any) -> Any:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "REBOUNDx overwrites")  # we keep the user's hooks
        return create(*arguments)


def ensure_extras(sim: Any) -> Any:
    return extras_of(sim) or _quietly(host().reboundx.Extras, sim)


def register(sim: Any, engine: Engine) -> None:
    _guard_against_second_extras()
    _leave_ours_out_of_files()
    wrap_simulation(engine_of)
    extras, library = ensure_extras(sim), host().reboundx.clibreboundx
    if not library.rebx_get_type(ctypes.byref(extras), PARAMETER.encode()):
        extras.register_param(PARAMETER, "REBX_TYPE_POINTER")
    operators = [extras.create_operator(name) for name in OPERATORS.values()]
    lib.rp_prepare_operators(*map(ctypes.addressof, operators))
    with _keeping_users_hooks(sim, engine):
        for timing, operator in zip(OPERATORS, operators, strict=True):
            # An "updater" would warn under IAS15 and be refused by MERCURIUS and TRACE.
            operator.operator_type = "recorder"
            operator.params[PARAMETER] = ctypes.c_char.from_address(engine.handle)
            extras.add_operator(operator, dtfraction=1.0, timing=timing)
        lib.rp_connect(engine.handle, ctypes.addressof(sim), *map(ctypes.addressof, operators))
    extras._pebble_engine = engine
    give_ctrl_c_to_python()
    if len(engine.records("carried")):
        add_drag_force(sim, engine)


def add_drag_force(sim: Any, engine: Engine) -> None:
    extras = extras_of(sim)
    try:
        extras.get_force(FORCE)
    except AttributeError:
        force = extras.create_force(FORCE)
        force.force_type = "vel"
        lib.rp_prepare_force(ctypes.addressof(force))
        with _keeping_users_hooks(sim, engine):
            extras.add_force(force)
            lib.rp_note_force_added(engine.handle)


def unregister(sim: Any) -> None:
    """Leaves the simulation's callbacks as they would be had we never attached."""
    extras, reboundx = extras_of(sim), host().reboundx
    # Not through Extras, whose methods would raise any message that REBOUND has queued.
    for kind, cls in (("operator", reboundx.Operator), ("force", reboundx.Force)):
        remove = getattr(reboundx.clibreboundx, f"rebx_remove_{kind}")
        for effect in [e for e in linked_list(getattr(extras, f"_allocated_{kind}s"), cls) if e.name in _OURS]:
            remove(ctypes.byref(extras), ctypes.byref(effect))
            if kind == "force":
                others = linked_list(extras._additional_forces, cls)
                sim.force_is_velocity_dependent = any(other.force_type == _VELOCITY_DEPENDENT for other in others)
    for hook in _HOOKS.values():
        if not getattr(extras, f"_{hook}") and not is_users_own(sim, hook):
            setattr(sim, f"_{hook}", type(getattr(sim, f"_{hook}"))())
    sim.did_modify_particles = 1
    del extras._pebble_engine


@functools.cache
def _guard_against_second_extras() -> None:
    """A second Extras(sim) silently drops the first one's effects. Wrap it, to take ours along."""
    cls = host().reboundx.Extras
    original = cls.__init__

    @functools.wraps(original)
    def __init__(self: Any, sim: Any, *arguments: Any, **options: Any) -> None:
        engine = engine_of(sim)
        if engine is None:
            return original(self, sim, *arguments, **options)
        if any(others_effects(extras_of(sim))) or any(particle.ap for particle in sim.particles):
            raise RuntimeError("a second reboundx.Extras would drop the first one's effects: use pebbles.rebx instead")
        check_between_steps(engine)
        engine.catch_up()
        unregister(sim)
        host().reboundx.clibreboundx.rebx_detach(ctypes.byref(extras_of(sim)))
        extras_of(sim)._sim = None
        try:
            original(self, sim, *arguments, **options)
        finally:
            register(sim, engine)

    cls.__init__ = __init__


def _without_ours(extras: Any) -> Any:
    """A shallow copy of an Extras, whose lists skip what we have added. It owns nothing."""
    reboundx = host().reboundx
    copy = reboundx.Extras.from_buffer(bytearray(bytes(extras)))
    ours = {
        ctypes.addressof(item)
        for field, kind in (
            ("_allocated_forces", reboundx.Force),
            ("_allocated_operators", reboundx.Operator),
            ("_registered_params", reboundx.Param),
        )
        for item in linked_list(getattr(extras, field), kind)
        if item.name in (*_OURS, PARAMETER.encode())
    }
    for field in ("allocated_forces", "allocated_operators", "registered_params", *_HOOKS.values()):
        head = ctypes.POINTER(reboundx.Node)()
        for item in reversed(list(linked_list(getattr(extras, f"_{field}"), ctypes.c_void_p))):
            # A step of an operator starts with that operator's address.
            if (item.value if "timestep" in field else ctypes.addressof(item)) not in ours:
                head = ctypes.pointer(reboundx.Node(ctypes.addressof(item), head))
        setattr(copy, f"_{field}", head)
    return copy


@functools.cache
def _leave_ours_out_of_files() -> None:
    """REBOUNDx cannot read back a file that lists effects which it does not know."""
    cls = host().reboundx.Extras
    original = cls.save

    @functools.wraps(original)
    def save(self: Any, *arguments: Any, **options: Any) -> Any:
        return original(_without_ours(self) if hasattr(self, "_pebble_engine") else self, *arguments, **options)

    cls.save = save
