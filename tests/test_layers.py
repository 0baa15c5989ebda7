"""Imports, includes and calls run one way, that of docs/architecture.md, and records are described whole."""

import ast
import graphlib
import re
import subprocess
from pathlib import Path

import pytest
from building import compiled_objects

from rebound_pebbles._native import _library
from rebound_pebbles._plugin._engine import ARRAYS

ROOT = Path(__file__).parents[1]


def python_uses(file):
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level and file.parents[node.level - 1].name == "rebound_pebbles":
            yield from [node.module.split(".")[0]] if node.module else (alias.name for alias in node.names)


def c_uses(file):
    return re.findall(r'#include "(\w+)/', file.read_text())


@pytest.mark.parametrize(
    ("top", "pattern", "uses"), [("csrc", "*.[ch]", c_uses), ("rebound_pebbles", "*.py", python_uses)]
)
def test_each_layer_uses_only_those_above_it(top, pattern, uses):
    table = (ROOT / "docs" / "architecture.md").read_text().split(f"| `{top}/` |")[1].split("\n\n")[0]
    layers = ["_version", *re.findall(r"^\| `(\w+)", table, re.MULTILINE), "__main__", "__init__"]
    for file in (ROOT / top).rglob(pattern):
        layer = Path(file.relative_to(ROOT / top).parts[0]).stem
        assert set(uses(file)) <= set(layers[: layers.index(layer) + 1]), file


def symbols(path, which):
    listing = subprocess.check_output(["nm", "--extern-only", which, path], text=True)
    return {line.split()[-1] for line in listing.splitlines()}


@pytest.mark.unsanitized
def test_calls_between_c_files_form_no_circle():
    with compiled_objects(ROOT, ["cc"], ["-O0"]) as (_, objects):
        defined = {symbol: source for source, path in objects.items() for symbol in symbols(path, "--defined-only")}
        calls = {
            source: {defined[symbol] for symbol in symbols(path, "--undefined-only") if symbol in defined}
            for source, path in objects.items()
        }
    assert "csrc/rebound/step.c" in calls["csrc/rebound/hooks.c"]
    assert len(list(graphlib.TopologicalSorter(calls).static_order())) == len(calls)  # raises at a circle


def test_each_c_file_opens_with_a_header_of_its_own():
    for file in (ROOT / "csrc").rglob("*.c"):
        assert re.findall(r'#include "(.*)"', file.read_text())[0] == f"{file.stem}.h", file


def test_one_folder_includes_rebounds_headers():
    files = (ROOT / "csrc").rglob("*.[ch]")
    assert {file.parent.name for file in files if re.search(r'#include ["<]reboundx?\.h', file.read_text())} == {
        "rebound"
    }


@pytest.mark.parametrize("record", sorted({"rp_numbers", *ARRAYS.values()} - {"double"}))
def test_every_byte_of_a_saved_record_is_in_a_saved_field(record):
    fields = dict(_library.layout()[record])
    _, _, size = fields.pop("")
    covered = [byte for _, offset, length in fields.values() for byte in range(offset, offset + length)]
    assert sorted(covered) == list(range(size))
