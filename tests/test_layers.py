"""Imports, includes and calls run one way, that of docs/architecture.md, and records are described whole."""

import ast
import functools
import graphlib
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from building import compiled_objects, copy_project

import rebound_pebbles as rp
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


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    """A copy of the project with the effect that docs/extending.md adds, its library, and its object files."""
    project = copy_project(tmp_path_factory.mktemp("extended") / "project")
    page = (ROOT / "docs" / "extending.md").read_text()
    descriptor, python_class = (re.search(rf"```{kind}\n(.*?)```", page, re.DOTALL)[1] for kind in ("c", "py"))
    (project / "csrc/effects/planetesimal_accretion.h").write_text(descriptor)
    listing, classes = project / "csrc/effects/list.c", project / "rebound_pebbles/effects.py"
    text = listing.read_text().replace('"custom.h"', '"custom.h"\n#include "planetesimal_accretion.h"')
    listing.write_text(text.replace("&damping_effect,", "&planetesimal_accretion_effect, &damping_effect,"))
    classes.write_text(f"{classes.read_text()}\n\n{python_class}")
    with compiled_objects(project, ["cc"], ["-O0"]) as (library, objects):
        output = project / "rebound_pebbles" / Path(rp.get_library()).name
        subprocess.run(["cc", "-shared", *objects.values(), "-lm", *library.extra_link_args, "-o", output], check=True)
        yield project, objects


@pytest.mark.unsanitized
def test_calls_between_c_files_form_no_circle(extended):
    _, objects = extended
    defined = {symbol: source for source, path in objects.items() for symbol in symbols(path, "--defined-only")}
    calls = {
        source: {defined[symbol] for symbol in symbols(path, "--undefined-only") if symbol in defined}
        for source, path in objects.items()
    }
    assert "csrc/rebound/step.c" in calls["csrc/rebound/hooks.c"]
    assert len(list(graphlib.TopologicalSorter(calls).static_order())) == len(calls)  # raises at a circle


@pytest.mark.unsanitized
def test_the_manuals_three_files_make_a_whole_effect(extended):
    """It equals the Python one in both engines and is saved, and older checkpoints load though the list has changed."""
    project, _ = extended
    in_python = re.search(r"```python\n(.*?)```", (ROOT / "docs" / "extending.md").read_text(), re.DOTALL)[1]
    in_c = in_python.replace("rp.effects.Custom(planetesimals)", "rp.effects.PlanetesimalAccretion()")
    samples = sorted(map(str, (ROOT / "tests" / "samples").glob("checkpoint-*.pebbles")))
    listing = f"print([rp.load(sample).effects('embryo') for sample in {samples}])"
    script = f"""{in_python}\nexpected = sim.particles[1].m - 3e-8\n{in_c}
assert abs((sim.particles[1].m - 3e-8) / expected - 1) < 1e-4 and expected > 1e-8
assert pebbles.copy().effects(1) == model
{listing}"""
    run = functools.partial(subprocess.check_output, text=True, cwd=project)
    found = run([sys.executable, "-W", "error", "-c", script], env=os.environ | {"PYTHONPATH": str(project)})
    assert found == f"{[rp.load(sample).effects('embryo') for sample in samples]}\n"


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
