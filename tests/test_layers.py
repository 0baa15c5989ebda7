"""Imports and includes run one way: the way of the tables in docs/architecture.md."""

import ast
import re
from pathlib import Path

import pytest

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
