"""A model file: the arguments of `grow` in TOML, with units and distributions. See docs/command-line.md.

It is data. Its keys are checked against the signatures of the functions that get them, and nothing is evaluated.
"""

import contextlib
import dataclasses
import inspect
import json
import os
import sys
import zlib
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .. import effects
from .._base import _checks, _units
from .._gas import Disk
from .._model._supply import Supply
from .._sweep._cases import LARGEST_SEED
from .._tables.text import read_lines
from ._distributions import check_keys, draw
from ._grow import grow
from ._population import OF_THE_SYSTEM, RULES, plain

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

FORMAT_VERSION = 1
_TOP = ("format_version", "n", "seed", "embryos", "disk", "supply", "effects")
_EFFECTS = {name: getattr(effects, name) for name in effects.__all__ if name != "Custom"}
#: In these kinds a list is a profile over radius or time, and not a value for each disk.
_TABULATED = ("table", "file", "dustpy")
_ONLY_PROFILES = ("surface_density", "aspect_ratio", "gas_velocity", "flaring", "reference_radius", "flux", "stokes")
_LONGEST_LIST, _BYTES_A_DRAW = 200, 500

Parameters = dict[str, inspect.Parameter]


class Model(NamedTuple):
    """`text` is the file's content as one line of JSON, with the `n` and the `seed` that were used."""

    disk: Disk
    effects: list[Any]
    embryos: dict[str, Any]
    seed: int
    text: str


@contextlib.contextmanager
def blaming(place: str) -> Iterator[None]:
    try:
        yield
    except (ValueError, TypeError, OSError) as error:
        raise ValueError(f"{place}: {error}") from None


def _kinds(owner: type, plain: str) -> dict[str, Callable[..., Any]]:
    """The class's own constructor, under the name `plain`, and its other ones."""
    others = [name for name, value in vars(owner).items() if isinstance(value, classmethod) and name[0] != "_"]
    return {plain: owner} | {name.removeprefix("from_"): getattr(owner, name) for name in others}


def _parameters(function: Callable[..., Any]) -> Parameters:
    """Where a constructor takes further options, they are its class's."""
    found = {name: each for name, each in inspect.signature(function).parameters.items() if name[0] != "_"}
    named = {name: each for name, each in found.items() if each.kind != each.VAR_KEYWORD}
    return named if len(named) == len(found) else _parameters(function.__self__) | named  # type: ignore[attr-defined]


def _section(table: Mapping[str, Any], name: str) -> dict[str, Any]:
    if not isinstance(section := table.get(name), dict):
        raise ValueError(
            f"{name} must be a section in single square brackets" if name in table else f"[{name}] is missing"
        )
    return dict(section)


class _Reader:
    """`shape` is that of what is drawn for each disk."""

    def __init__(self, folder: Path, shape: tuple[int, ...], seed: int) -> None:
        self._folder, self.shape, self._seed = folder, shape, seed

    def value(self, section: str, key: str, value: Any, shape: tuple[int, ...]) -> Any:
        """A list has one value for each disk, or with `per_disk` for each embryo of a disk."""
        with blaming(key):
            if isinstance(value, dict):
                return draw(value, f"{section}.{key}", int(np.prod(shape)), self._seed).reshape(shape)
            if not isinstance(value, list):
                return value
            if len(value) == 2 and all(isinstance(item, list) for item in value):
                return tuple(value)
            of_embryos = shape != self.shape
            if len(value) != shape[-of_embryos] or any(isinstance(item, list | dict | bool) for item in value):
                count = f"{'per_disk' if of_embryos else 'n'} = {shape[-of_embryos]}"
                raise ValueError(f"a list must hold {count} numbers, not {value!r:.60}")
            values = _units.parsed(key, value)
            values = values if hasattr(values, "unit") else _checks.array(key, values, _checks.FINITE)
            return values if of_embryos else values.reshape(shape)

    def made(self, function: Callable[..., Any], section: str, given: Mapping[str, Any], **others: Any) -> Any:
        check_keys(given, {name: each for name, each in _parameters(function).items() if name not in others})
        return function(**{key: self.value(section, key, value, self.shape) for key, value in given.items()}, **others)

    def of_kind(self, owner: Any, plain: str, section: str, given: dict[str, Any]) -> Any:
        kinds = _kinds(owner, plain)
        kind = _checks.choice("kind", given.pop("kind", plain), list(kinds))
        if kind not in _TABULATED:
            return self.made(kinds[kind], section, given)
        check_keys(given, _parameters(kinds[kind]))
        for key in given.keys() & {"path", "folder"}:
            given[key] = self._folder / Path(str(given[key])).expanduser()
        drawn = {
            key: self.value(section, key, value, self.shape)
            for key, value in given.items()
            if isinstance(value, dict) and key not in ("columns", "units")
        }
        for key in drawn:
            if key in _ONLY_PROFILES or key not in _parameters(owner):
                raise ValueError(f"{key} cannot be drawn where kind is {kind!r}")
        # The constructor would take an array for a profile.
        table = kinds[kind](**given | {key: value.flat[0] for key, value in drawn.items()})
        return dataclasses.replace(table, **drawn) if drawn else table


def _abridged(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _abridged(item) for key, item in value.items()}
    if isinstance(value, list) and len(text := repr(value)) > 10 * _LONGEST_LIST:
        return f"<{len(value)} values with CRC-32 {zlib.crc32(text.encode()):08x}>"
    return value


def _effects(reader: _Reader, content: Mapping[str, Any]) -> list[Any]:
    sections, made, supply = _section(content, "effects"), [], None
    if "supply" in content or "PebbleAccretion" in sections:
        given = _section(content, "supply")
        with blaming("[supply]"):
            supply = reader.of_kind(Supply, "flux", "supply", given)
    for name in sections:
        with blaming(f"[effects.{name:.60}]"):
            close = [known for known in _EFFECTS if known.lower() == name.lower().replace("_", "")]
            if name not in _EFFECTS:
                hint = f"; did you mean {close[0]!r}?" if close else _checks.suggestion(name, list(_EFFECTS))
                raise ValueError(f"the effects are {', '.join(_EFFECTS)}{hint}")
            others = {"supply": supply} if "supply" in _parameters(_EFFECTS[name]) else {}
            made.append(reader.made(_EFFECTS[name], name, _section(sections, name), **others))
    if supply and "PebbleAccretion" not in sections:
        raise ValueError("[supply] feeds nothing: add [effects.PebbleAccretion]")
    return made


def _model(content: dict[str, Any], folder: Path) -> Model:
    optional = inspect.Parameter("key", inspect.Parameter.KEYWORD_ONLY, default=None)
    if (version := _checks.integer("format_version", content.get("format_version", 1), 1)) > FORMAT_VERSION:
        raise ValueError(f"it has format {version}, and this version reads up to {FORMAT_VERSION}")
    check_keys(content, dict.fromkeys(_TOP, optional))
    if "n" not in content:
        raise ValueError("n, the number of disks, is missing; it goes above the first section")
    n, seed = _checks.integer("n", content["n"], 1, 10**9), _checks.integer("seed", content["seed"], 0, LARGEST_SEED)
    embryos, disk = _section(content, "embryos"), _section(content, "disk")
    with blaming("[embryos]"):
        check_keys(embryos, {name: _parameters(grow)[name] for name in RULES} | {"per_disk": optional})
        per_disk = _checks.integer("per_disk", embryos.pop("per_disk", 1), 1, 10**6)
        _checks.memory(f"{n * per_disk} embryos", _BYTES_A_DRAW * n * per_disk)
        shape = (n, per_disk) if per_disk > 1 else (n,)
        reader = _Reader(folder, (n, 1) if per_disk > 1 else shape, seed)
        for key, value in embryos.items():
            embryos[key] = reader.value("embryos", key, value, reader.shape if key in OF_THE_SYSTEM else shape)
            embryos[key] = plain(key, embryos[key])
        embryos |= {"mass": np.broadcast_to(embryos["mass"], shape), "shared": per_disk > 1}
    with blaming("[disk]"):
        gas = reader.of_kind(Disk, "power_law", "disk", disk)
    return Model(gas, _effects(reader, content), embryos, seed, json.dumps(_abridged(content), default=str))


def read_model(path: str | os.PathLike[str], *, n: int | None = None, seed: int | None = None) -> Model:
    """`n` and `seed` overrule the file's."""
    lines, _ = read_lines(os.fsdecode(path))
    with blaming(os.fsdecode(path)):
        try:
            content = {"seed": 0} | tomllib.loads("\n".join(lines) + "\n")
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            hint = 'Text and numbers with units need straight quotes, as in mass = "0.01 Mearth"'
            raise ValueError(f"this is not valid TOML: {error}. {hint}") from None
        content |= {name: value for name, value in {"n": n, "seed": seed}.items() if value is not None}
        return _model(content, Path(path).parent)
