"""Builds the library as setup.py describes it, but with any compiler and further flags."""

import os
import runpy
import shutil
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def copy_project(destination):
    """Copies the sources, without environments or anything built."""
    built = shutil.ignore_patterns(".*", "*.so", "*.egg-info", "__pycache__", "build", "dist", "output")

    def ignore(folder, names):
        return built(folder, names) | {name for name in names if Path(folder, name, "pyvenv.cfg").exists()}

    return shutil.copytree(ROOT, destination, ignore=ignore)


def build_library(project, output, compiler, flags=(), link_flags=()):
    """`compiler` is a command as a list. `flags` come last, and so override those of setup.py."""
    library = runpy.run_path(str(project / "setup.py"))["library"]
    options = ["-fPIC", *(f"-I{folder}" for folder in library.include_dirs), *library.extra_compile_args, *flags]

    def run(*arguments):
        subprocess.run([*compiler, *arguments], cwd=project, check=True)

    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(min(4, os.cpu_count() or 1)) as pool:
        objects = [f"{scratch}/{number}.o" for number in range(len(library.sources))]
        list(pool.map(lambda source, target: run(*options, "-c", source, "-o", target), library.sources, objects))
        libraries = [f"-l{name}" for name in library.libraries]
        run("-shared", *objects, *libraries, *library.extra_link_args, *flags, *link_flags, "-o", output)
