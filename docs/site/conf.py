"""Sphinx's settings. `make docs` runs it on the pages that assemble.py lays out."""

import re
from typing import Any

import rebound_pebbles

project = "rebound_pebbles"
release = rebound_pebbles.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc"]
myst_heading_anchors = 4
smartquotes = False  # it would turn the -- of an option into a dash
default_role = "py:obj"
autodoc_typehints = "none"
autodoc_member_order = "alphabetical"
toc_object_entries_show_parents = "hide"
maximum_signature_line_length = 400

html_theme = "furo"
html_title = f"{project} {release}"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_show_copyright = html_copy_source = False
html_theme_options = {"top_of_page_buttons": []}


def format_docstring(app: Any, what: str, name: str, thing: Any, options: Any, lines: list[str]) -> None:
    """Napoleon would read each line of a plain sentence under "Returns" as a type, so we mark the sections up here."""
    text = re.sub(r"^(\w+)\n-+$", r".. rubric:: \1\n", "\n".join(lines), flags=re.MULTILINE)
    text = re.sub(r"^([\w*]+(?:, \w+)*)(?=\n    \S)", r"``\1``", text, flags=re.MULTILINE)
    lines[:] = re.sub(r"docs/([\w-]+)\.md", r":doc:`/docs/\1`", text).split("\n")


def hide_private_arguments(
    app: Any, what: str, name: str, thing: Any, options: Any, signature: str | None, returned: str | None
) -> tuple[str | None, str | None]:
    if thing is rebound_pebbles.Pebbles:  # made by attach and load alone
        return "", None
    return signature and re.sub(r", _\w+=None", "", signature), returned


def setup(app: Any) -> None:
    app.connect("autodoc-process-docstring", format_docstring)
    app.connect("autodoc-process-signature", hide_private_arguments)
