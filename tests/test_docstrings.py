"""Every public function, class, method and property says what it returns, and has an example that runs."""

import doctest
import inspect
import re
import shutil
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
import rebound

import rebound_pebbles as rp


def public(owner, prefix=""):
    """Yields (name, object) for a module's `__all__`, and for its classes' own methods and properties."""
    is_module = inspect.ismodule(owner)
    for name in owner.__all__ if is_module else [name for name in dir(owner) if not name.startswith("_")]:
        found = getattr(owner, name)
        if isinstance(found, property) or inspect.isfunction(found) or inspect.ismethod(found):
            yield prefix + name, found
        elif is_module and (inspect.ismodule(found) or inspect.isclass(found)):
            if inspect.isclass(found):
                yield prefix + name, found
            yield from public(found, f"{prefix}{name}.")
        else:
            assert not (is_module and callable(found)), f"{name} would escape these tests"


PUBLIC = dict([*public(rp), *public(rp.plot, "plot.")])


def test_the_search_finds_each_kind_of_name():
    kinds = {"grow", "Disk", "Disk.from_table", "Pebbles.add", "Pebbles.state", "effects.Migration", "plot.torque_map"}
    assert kinds <= set(PUBLIC)


def test_functions_say_what_they_return():
    functions = {name: found for name, found in PUBLIC.items() if inspect.isroutine(found)}
    returning = {name: f for name, f in functions.items() if inspect.signature(f).return_annotation is not None}
    assert [name for name, function in returning.items() if not re.search(r"\b[Rr]eturns\b", function.__doc__)] == []


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs_and_prints_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("agg")
    if "dustpy" in name:
        shutil.copytree(Path(__file__).parent / "disks" / "dustpy_run", "data")
    imports = {"np": np, "rebound": rebound, "rp": rp}  # all that the reference tells its reader to import
    test = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, imports, name, None, None)
    assert any(name.split(".")[-1] in example.source for example in test.examples) or inspect.isclass(PUBLIC[name])
    assert not any(doctest.SKIP in example.options for example in test.examples)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(test)
    plt.close("all")
    assert attempted and not failed
