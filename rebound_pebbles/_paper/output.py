"""Tables and figures in an output folder. docs/validation.md describes the tables."""

import csv
import io
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._base._files import write_atomically

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: A new column may be added at the right without changing it.
FORMAT_VERSION = 1


def make_folder(path: str | os.PathLike[str]) -> Path:
    """Refuses now what would otherwise fail after the work is done."""
    folder = Path(path)
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"--output {folder}: that is a file, and a folder is needed")
    folder.mkdir(parents=True, exist_ok=True)
    if not os.access(folder, os.W_OK | os.X_OK):
        raise ValueError(f"--output {folder}: that folder cannot be written to")
    return folder


def write_table(path: Path, rows: Iterable[Mapping[str, Any]]) -> None:
    """Plain CSV, which pandas and astropy read with no options. None is an empty cell."""
    versioned = [{"format_version": FORMAT_VERSION, **row} for row in rows]
    text = io.StringIO()
    writer = csv.DictWriter(text, versioned[0], lineterminator="\n")
    writer.writeheader()
    writer.writerows(versioned)
    write_atomically(path, text.getvalue().encode())


def new_figure(width: float, height: float) -> "Figure":
    """In inches. It stays out of pyplot, so it needs no display."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def write_figure(path: Path, figure: "Figure") -> None:
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=120)
    write_atomically(path, picture.getvalue())
