"""Builds csrc/ into one shared library, which Python loads with ctypes and C or Fortran can link."""

import importlib.util
import os
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext


def package_folder(name: str) -> Path:
    spec = importlib.util.find_spec(name)
    if spec is None or spec.origin is None:
        sys.exit(f"{name} must be installed first: pip install --no-cache-dir rebound reboundx")
    return Path(spec.origin).parent


def files(pattern: str) -> list[str]:
    root = Path(__file__).parent
    return sorted(path.relative_to(root).as_posix() for path in (root / "csrc").rglob(pattern))


def link_arguments(platform: str) -> list[str]:
    """The run path lets rp_load_by_name find the librebound beside this package."""
    if platform == "darwin":
        name = f"librebound_pebbles{sysconfig.get_config_var('EXT_SUFFIX')}"
        return ["-Wl,-rpath,@loader_path/..", f"-Wl,-install_name,@rpath/{name}"]
    return ["-pthread", "-Wl,-rpath,$ORIGIN/.."]


class BuildLibrary(build_ext):
    def build_extensions(self) -> None:
        # On macOS Python's extensions are bundles, which a C program cannot link.
        self.compiler.linker_so = ["-dynamiclib" if word == "-bundle" else word for word in self.compiler.linker_so]
        compile_in_turn = self.compiler.compile

        def compile_at_once(sources: list[str], **options: Any) -> list[str]:
            with ThreadPoolExecutor(min(8, os.cpu_count() or 1)) as pool:
                return list(pool.map(lambda source: compile_in_turn([source], **options)[0], sources))

        self.compiler.compile = compile_at_once
        super().build_extensions()


library = Extension(
    "rebound_pebbles.librebound_pebbles",
    sources=files("*.c"),
    depends=[*files("*.h"), "rebound_pebbles/include/rebound_pebbles.h"],
    include_dirs=["csrc", "rebound_pebbles/include"],
    libraries=["m", "dl"],
    extra_compile_args=[
        # As system headers, so that their warnings are not ours.
        f"-isystem{package_folder('rebound').parent / 'src'}",
        f"-isystem{package_folder('reboundx')}",
        "-std=gnu11",
        "-O3",
        "-g0",
        "-pthread",
        "-fvisibility=hidden",
        "-fno-math-errno",
        "-fno-trapping-math",
        "-ffp-contract=fast",
    ],
    extra_link_args=link_arguments(sys.platform),
)

if __name__ == "__main__":
    # Forced, since a leftover build/ may have been compiled against another REBOUND.
    setup(ext_modules=[library], cmdclass={"build_ext": BuildLibrary}, options={"build_ext": {"force": True}})
