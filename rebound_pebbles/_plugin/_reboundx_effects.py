"""REBOUNDx's own effects as plain data, for checkpoints.

REBOUNDx's file cannot be read back while a custom effect is attached, and it drops strings.
"""

import ctypes
import gc
from typing import Any

from .._native._host import address, host
from . import _registration
from ._registration import linked_list

_FUNCTIONS = {"force": "_update_accelerations", "operator": "_step_function"}
_CALLBACKS = ("heartbeat", "coefficient_of_restitution", "gravity_custom")
_SWITCHES: dict[str, dict[str, tuple[str, ...]]] = {
    "mercurius": {"L": ("L_mercury", "L_infinity", "L_C4", "L_C5")},
    "trace": {"S": ("switch_default",), "S_peri": ("switch_peri_default", "switch_peri_none")},
}
_COLLISION_RESOLVERS = ("merge", "hardsphere", "halt")


class _Step(ctypes.Structure):
    _fields_ = (("operator", ctypes.c_void_p), ("dt_fraction", ctypes.c_double))


def _type_name(code: int) -> str:
    return str(host().reboundx.extras.REBX_C_TO_CTYPES[code][0])


def _scratch_extras() -> tuple[Any, Any]:
    sim = host().rebound.Simulation()
    return sim, host().reboundx.Extras(sim)


def _is_built_in(kind: str, effect: Any) -> bool:
    sim, extras = _scratch_extras()
    load = getattr(host().reboundx.clibreboundx, f"rebx_load_{kind}")
    load.restype = ctypes.POINTER(type(effect))
    # Not through Extras, whose methods raise the messages that loading may queue.
    fresh = load(ctypes.byref(extras), effect.name or b"")
    same = bool(fresh) and address(getattr(fresh.contents, _FUNCTIONS[kind])) == address(
        getattr(effect, _FUNCTIONS[kind])
    )
    del sim
    return same


def _describe_params(owner: Any, label: str, forces: list[int], lost: list[str]) -> list[list[Any]]:
    params = []
    for param in reversed(list(linked_list(owner.ap, host().reboundx.Param))):
        name, kind = param.name.decode(), _type_name(param.type)
        if kind in ("REBX_TYPE_DOUBLE", "REBX_TYPE_INT", "REBX_TYPE_UNIT32", "REBX_TYPE_STRING"):
            params.append([name, "value", owner.params[name]])
        elif kind == "REBX_TYPE_VEC3D":
            params.append([name, "value", list(owner.params[name])])
        elif kind == "REBX_TYPE_FORCE" and param.value in forces:
            params.append([name, "force", forces.index(param.value)])
        elif kind == "REBX_TYPE_ODE" and label == "the force 'tides_spin'":
            params.append([name, "spin_ode", None])
        elif not name.startswith(("im_", "rk2_", "rk4_")):  # integrate_force's work space
            lost.append(f"the parameter {name!r} of {label}")
    return params


def describe(sim: Any) -> tuple[dict[str, Any], list[str]]:
    """The simulation's effects, parameters and collision rule, and the names of what cannot be described."""
    reboundx = host().reboundx
    extras = _registration.extras_of(sim)
    lost: list[str] = []
    kept: dict[str, list[Any]] = {}
    for kind, effects in zip(_FUNCTIONS, _registration.others_effects(extras), strict=True):
        built_in = [_is_built_in(kind, effect) for effect in effects]
        kept[kind] = [effect for effect, known in zip(effects, built_in, strict=True) if known][::-1]
        lost += [
            f"the custom {kind} {(e.name or b'').decode()!r}"
            for e, known in zip(effects, built_in, strict=True)
            if not known
        ]
    forces, operators = ([ctypes.addressof(effect) for effect in kept[kind]] for kind in _FUNCTIONS)

    data: dict[str, Any] = {
        kind: [
            [e.name.decode(), _describe_params(e, f"the {kind} {e.name.decode()!r}", forces, lost)] for e in kept[kind]
        ]
        for kind in _FUNCTIONS
    }
    _, scratch = _scratch_extras()
    standard = {p.name for p in linked_list(scratch._registered_params, reboundx.Param)} | {
        _registration.PARAMETER.encode()
    }
    registered = linked_list(extras._registered_params, reboundx.Param)
    data["registered"] = [[p.name.decode(), _type_name(p.type)] for p in registered if p.name not in standard]
    data["particles"] = [
        [i, _describe_params(particle, f"particle {i}", forces, lost)]
        for i, particle in enumerate(sim.particles)
        if particle.ap
    ]
    # In the order of running, which decides the rounding. None is our own force; the engine places our operators.
    added = linked_list(extras._additional_forces, reboundx.Force)
    data["added"] = [
        None if f.name == _registration.FORCE.encode() else forces.index(ctypes.addressof(f))
        for f in added
        if ctypes.addressof(f) in forces or f.name == _registration.FORCE.encode()
    ]
    for timing in _registration.OPERATORS:
        steps = linked_list(getattr(extras, f"_{timing}_timestep_modifications"), _Step)
        data[timing] = [[operators.index(s.operator), s.dt_fraction] for s in steps if s.operator in operators]

    data["collision_resolve"] = resolver = _collision_rule(sim)
    if sim._collision_resolve and not resolver:
        lost.append("sim.collision_resolve")
    for name in _CALLBACKS:
        if name == "gravity_custom" and sim.integrator in ("mercurius", "trace"):
            continue  # their own
        if getattr(sim, f"_{name}"):
            lost.append(f"sim.{name}")
    lost += [f"sim.{hook}" for hook in _registration.users_hooks(sim)]
    data["switches"] = _describe_switches(sim, lost)
    if sim._N_odes > sum(kind == "spin_ode" for _, params in data["force"] for _, kind, _ in params) + (
        sim.integrator == "bs"
    ):
        lost.append("the ODEs of sim.create_ode")
    if sim.simulationarchive_filename:
        lost.append("the automatic saves of sim.save_to_file")
    return data, lost


def _switching_functions(sim: Any) -> dict[str, dict[str, int]]:
    """For each switching function of the integrator, REBOUND's own choices and their addresses."""
    library, integrator = host().rebound.clibrebound, str(sim.integrator)
    return {
        field: {name: address(getattr(library, f"reb_integrator_{integrator}_{name}")) for name in names}
        for field, names in _SWITCHES.get(integrator, {}).items()
    }


def _describe_switches(sim: Any, lost: list[str]) -> dict[str, str]:
    switches = {}
    for field, choices in _switching_functions(sim).items():
        names = {function: name for name, function in choices.items()}
        # Not as an attribute, which REBOUND cannot read while it is NULL.
        offset = sim.integrator.callbacks.field_descriptor_list.field_descriptor_for_name(field).offset
        if (present := ctypes.c_void_p.from_address(sim.integrator.state + offset).value or 0) in names:
            switches[field] = names[present]
        elif present:
            lost.append(f"sim.integrator.{field}")
    return switches


def _collision_rule(sim: Any) -> str | None:
    """The name of sim.collision_resolve, if it is one of REBOUND's own."""
    library = host().rebound.clibrebound
    rules = {address(getattr(library, f"reb_collision_resolve_{name}")): name for name in _COLLISION_RESOLVERS}
    # REBOUND wraps its own C function in a ctypes callback, and ctypes keeps that with the simulation.
    field = f"{[name for name, *_ in sim._fields_].index('_collision_resolve'):x}:"
    kept = [
        value
        for key, value in (sim._b_base_._objects or {}).items()
        if key.startswith(field) and isinstance(value, dict)
    ]
    wrapped = [
        item for value in kept for item in gc.get_referents(*value.values()) if isinstance(item, library._FuncPtr)
    ]
    return rules.get(address(wrapped[0] if wrapped else sim._collision_resolve))


def restore(sim: Any, data: dict[str, Any]) -> None:
    """Adds what `describe` found to a simulation that has the pebbles' operators and no other."""
    extras = _registration.extras_of(sim)
    for name, kind in data["registered"]:
        extras.register_param(name, kind)
    forces = [extras.load_force(name) for name, _ in data["force"]]
    operators = [extras.load_operator(name) for name, _ in data["operator"]]
    owners = [
        *((sim.particles[index], params) for index, params in data["particles"]),
        *zip(forces + operators, (params for _, params in data["force"] + data["operator"]), strict=True),
    ]
    for owner, params in owners:
        for name, kind, value in params:
            if kind == "spin_ode":
                extras.initialize_spin_ode(owner)
            else:
                owner.params[name] = forces[value] if kind == "force" else value

    for index in reversed(data["added"]):
        if index is not None:
            extras.add_force(forces[index])
    _move_last_to(extras._additional_forces, data["added"])
    for timing in _registration.OPERATORS:
        for index, fraction in reversed(data[timing]):
            extras.add_operator(operators[index], dtfraction=fraction, timing=timing)
    for field, name in data.get("switches", {}).items():
        setattr(sim.integrator, field, _switching_functions(sim)[field][name])
    if data["collision_resolve"]:
        sim.collision_resolve = data["collision_resolve"]


def _move_last_to(node: Any, order: list[Any]) -> None:
    """Ours was added first, and so is last in the list. Moves it to where `order` has None."""
    nodes = []
    while node:
        nodes.append(node.contents)
        node = node.contents.next
    if None in order and len(nodes) == len(order):
        objects = [each.object for each in nodes]
        objects.insert(order.index(None), objects.pop())
        for each, item in zip(nodes, objects, strict=True):
            each.object = item
