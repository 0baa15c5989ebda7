"""Builds the library as setup.py describes it, but with any compiler and further flags."""

import contextlib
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
    built = shutil.ignore_patterns(".*", "*.so", "*.egg-info", "__pycache__", "build", "dist", "wheelhouse", "output")

    def ignore(folder, names):
        return built(folder, names) | {name for name in names if Path(folder, name, "pyvenv.cfg").exists()}

    return shutil.copytree(ROOT, destination, ignore=ignore)


@contextlib.contextmanager
def compiled_objects(project, compiler, flags=()):
    """Yields the extension of setup.py, and each source's object file. `flags` override those of setup.py."""
    library = runpy.run_path(str(project / "setup.py"))["library"]
    options = ["-fPIC", *(f"-I{folder}" for folder in library.include_dirs), *library.extra_compile_args, *flags]

    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(min(4, os.cpu_count() or 1)) as pool:
        objects = {source: f"{scratch}/{number}.o" for number, source in enumerate(library.sources)}
        commands = [[*compiler, *options, "-c", source, "-o", target] for source, target in objects.items()]
        list(pool.map(lambda command: subprocess.run(command, cwd=project, check=True), commands))
        yield library, objects


def build_library(project, output, compiler, flags=(), link_flags=(), link_arguments=None):
    """`compiler` is a command as a list. `link_arguments` replace those of setup.py, and `link_flags` add to them."""
    with compiled_objects(project, compiler, flags) as (library, objects):
        libraries = [f"-l{name}" for name in library.libraries]
        options = [*libraries, *(link_arguments or library.extra_link_args), *flags, *link_flags]
        subprocess.run([*compiler, "-shared", *objects.values(), *options, "-o", output], cwd=project, check=True)
