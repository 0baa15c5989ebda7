"""Lays out the site's sources in a folder, so that the pages in the repository can stay plain Markdown.

The README becomes the front page. Each example gets a page, and each public name a place in the reference.
"""

import contextlib
import inspect
import json
import operator
import re
import shutil
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

import rebound_pebbles as rp

ROOT = Path(__file__).parents[2]
#: The sidebar. A page of docs/ that is not named here joins "Reference".
SECTIONS = {
    "Start": "install glossary gallery conventions",
    "Simulations": "disks pebbles sizes planets supply rings coagulation dustpy checkpoints",
    "Many runs": "populations ensembles measuring sweeps",
    "Physics": "physics planet-physics formula calibrated-fit large-stokes disk-formulas validation",
    "Reference": "api command-line table-files performance upgrading",
    "Development": "architecture extending",
}
LANGUAGES = {".py": "python", ".c": "c", ".f90": "fortran", ".toml": "toml", ".csv": "text", ".ipynb": None}
IMPORTS = "The examples need ``import numpy as np``, ``import rebound`` and ``import rebound_pebbles as rp``."


def toctree(pages: Iterable[str], *options: str) -> str:
    return "\n".join(["\n```{toctree}", *options, "", *(f"/{page}" for page in pages), "```\n"])


def sidebar() -> str:
    sections = {caption: names.split() for caption, names in SECTIONS.items()}
    named = " ".join(SECTIONS.values()).split()
    sections["Reference"] += sorted(page.stem for page in ROOT.glob("docs/*.md") if page.stem not in named)
    pages = {caption: [f"docs/{name}" for name in names] for caption, names in sections.items()}
    pages["Development"].insert(0, "CONTRIBUTING")
    return "".join(toctree(paths, ":hidden:", f":caption: {caption}") for caption, paths in pages.items())


def example_page(file: Path) -> str:
    download = f"[Download {file.name}](path:{file.name})"
    if file.suffix == ".ipynb":
        cells = [(cell["cell_type"], "".join(cell["source"])) for cell in json.loads(file.read_text())["cells"]]
        first, *others = (f"```python\n{text}\n```" if kind == "code" else text for kind, text in cells)
        return "\n\n".join([first, download, *others])
    picture = f"docs/gallery/{file.stem}.png"
    shown = f"![What {file.name} draws](../{picture})" if file.suffix == ".py" and (ROOT / picture).exists() else ""
    return f"# {file.name}\n\n{shown}\n\n```{LANGUAGES[file.suffix]}\n{file.read_text()}```\n\n{download}\n"


def reference_pages() -> Iterator[tuple[str, str]]:
    """A page for the functions, one for each module and each class with methods, and one for the other classes."""
    groups: dict[str, list[str]] = {"Functions": []}
    for name in sorted({*rp.__all__, "plot"}):
        found = getattr(rp, name)
        if inspect.ismodule(found):
            groups[name] = [f".. automodule:: {found.__name__}\n   :members:\n   :imported-members:"]
        elif inspect.isclass(found):
            has_methods = any(key[0] != "_" for key, _ in inspect.getmembers(found, inspect.isroutine))
            entry = f".. autoclass:: {name}\n   :members:\n   :inherited-members:"
            groups.setdefault(name if has_methods else "Results", []).append(entry)
        elif callable(found):
            groups["Functions"].append(f".. autofunction:: {name}")
    for title, entries in groups.items():
        head = [f"{title}\n{'=' * len(title)}", ".. currentmodule:: rebound_pebbles", IMPORTS]
        yield f"reference/{title.lower()}", "\n\n".join([*head, *entries]) + "\n"


def link_names(text: str, owners: list[str]) -> str:
    """Links each name in backticks to the reference, if one of `owners` has it. "" stands for the package."""

    def link(match: re.Match[str]) -> str:
        for path in (f"{owner}.{match[1]}".lstrip(".") for owner in owners):
            with contextlib.suppress(AttributeError):
                operator.attrgetter(path)(rp)
                return f"{{py:obj}}`{match[1]} <rebound_pebbles.{path}>`"
        return match[0]

    return re.sub(r"`(\w[\w.]*)`", link, text)


def relink(text: str) -> str:
    text = re.sub(r"\]\(((?:\.\./)?examples/[\w.]+)\)", r"](\1.md)", text)
    return re.sub(r"\]\(examples/?\)", "](docs/gallery.md)", text).replace("README.md)", "index.md)")


def assemble(folder: Path) -> None:
    ignored = shutil.ignore_patterns("site", "__pycache__")
    for name in ("docs", "examples", "rebound_pebbles/include"):
        shutil.copytree(ROOT / name, folder / name, ignore=ignored)
    for name in ("LICENSE", "CITATION.cff"):
        shutil.copy(ROOT / name, folder)

    sources = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *ROOT.glob("docs/*.md")]
    pages = {page.relative_to(ROOT).as_posix(): relink(page.read_text()) for page in sources}
    examples = {f"examples/{f.name}": example_page(f) for f in sorted(ROOT.glob("examples/*")) if f.suffix in LANGUAGES}
    reference = dict(reference_pages())
    pages["index.md"] = pages.pop("README.md") + sidebar()
    pages["docs/gallery.md"] += toctree((f"{name}.md" for name in examples), ":hidden:")
    names, heading, methods = pages["docs/api.md"].partition("## `Pebbles`")
    linked = link_names(names, ["", "effects", "plot", "scenarios"]) + heading + link_names(methods, ["Pebbles"])
    pages["docs/api.md"] = linked + toctree(reference, ":hidden:")
    pages |= {f"{name}.md": text for name, text in examples.items()}
    pages |= {f"{name}.rst": text for name, text in reference.items()}

    (folder / "reference").mkdir()
    for name, text in pages.items():
        (folder / name).write_text(text)


if __name__ == "__main__":
    assemble(Path(sys.argv[1]))
