"""The code in the README, the docs and the examples runs, and their links and lists are true."""

import re
import runpy
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import rebound_pebbles as rp

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = sorted((ROOT / "examples").glob("*.py"))


def python_in(page):
    return "\n".join(re.findall(r"^```python\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE))


@pytest.mark.parametrize("page", [page for page in PAGES if python_in(page)], ids=lambda page: page.name)
def test_a_pages_code_runs_without_a_warning(page, tmp_path):
    (tmp_path / "page.py").write_text(python_in(page))
    done = subprocess.run([sys.executable, "-W", "error", "page.py"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert not re.search(r"\bnan\b", done.stdout)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_an_example_runs_and_draws_its_picture(example, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", [str(example), "--short"])
    plt.switch_backend("agg")
    runpy.run_path(str(example), run_name="__main__")
    plt.close("all")
    output = capsys.readouterr().out
    assert re.search(r"\d", output)
    assert not re.search(r"\bnan\b", output)
    assert {file.name for file in tmp_path.glob("*.png")} == set(re.findall(r"\w+\.png", example.read_text()))


def test_the_gallery_has_every_example_and_its_picture():
    """`make gallery ONLY=name` draws one."""
    gallery = (ROOT / "docs" / "gallery.md").read_text()
    assert set(re.findall(r"\(\.\./examples/(.*?)\)", gallery)) == {file.name for file in ROOT.glob("examples/*.*")}
    drawn = {name for example in EXAMPLES for name in re.findall(r"\w+\.png", example.read_text())}
    assert set(re.findall(r"\(gallery/(.*?)\)", gallery)) == drawn


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md"], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in PAGES[0].read_text()] == []


def test_every_public_name_is_listed_and_has_a_docstring():
    listed = set(re.findall(r"\w+", (ROOT / "docs" / "api.md").read_text()))
    methods = [name for name in dir(rp.Pebbles) if not name.startswith("_")]
    for owner, names in [(rp, rp.__all__), (rp.Pebbles, methods), (rp.plot, rp.plot.__all__)]:
        assert set(names) <= listed
        assert [name for name in names if not getattr(owner, name).__doc__] == []
