"""Builds csrc/ into one shared library, which Python loads with ctypes and C or Fortran can link."""

import importlib.util
import sys
from pathlib import Path

from setuptools import Extension, setup


def package_folder(name: str) -> Path:
    spec = importlib.util.find_spec(name)
    if spec is None or spec.origin is None:
        sys.exit(f"{name} must be installed first: pip install --no-cache-dir rebound reboundx")
    return Path(spec.origin).parent


def files(pattern: str) -> list[str]:
    root = Path(__file__).parent
    return sorted(path.relative_to(root).as_posix() for path in (root / "csrc").rglob(pattern))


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
    # The run path lets rp_load_by_name find the librebound beside this package.
    extra_link_args=["-pthread", *(["-Wl,-rpath,$ORIGIN/.."] if sys.platform == "linux" else [])],
)

if __name__ == "__main__":
    # Forced, since a leftover build/ may have been compiled against another REBOUND.
    setup(ext_modules=[library], options={"build_ext": {"force": True}})
