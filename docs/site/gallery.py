"""Runs the examples that draw, or only those named, and keeps small copies of their pictures in docs/gallery/."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).parents[2]
WIDEST = 1100  # pixels


def redraw(example: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run([sys.executable, example], cwd=scratch, env=os.environ | {"MPLBACKEND": "agg"}, check=True)
        for file in Path(scratch).glob("*.png"):
            picture = Image.open(file).convert("RGB")
            picture.thumbnail((WIDEST, WIDEST), Image.Resampling.LANCZOS)
            small = picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
            small.save(ROOT / "docs" / "gallery" / file.name, optimize=True)


if __name__ == "__main__":
    drawing = [file.stem for file in sorted(ROOT.glob("examples/*.py")) if ".png" in file.read_text()]
    for name in sys.argv[1:] or drawing:
        print(name, flush=True)
        redraw(ROOT / "examples" / f"{name}.py")
