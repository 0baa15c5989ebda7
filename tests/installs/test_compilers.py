"""The library builds without a warning by other compilers, and for platforms that the tests may never run on."""

import ctypes
import importlib.util
import runpy
import shutil
import struct
import sys

import pytest
from building import ROOT, build_library

import rebound_pebbles as rp

pytestmark = [pytest.mark.slow, pytest.mark.unsanitized]

STRICT = ["-Wall", "-Wextra", "-Wshadow", "-Wvla", "-Werror"]


@pytest.mark.parametrize("compiler", ["gcc", "clang"])
def test_a_native_build(compiler, tmp_path):
    if not shutil.which(compiler):
        pytest.skip(f"there is no {compiler}")
    build_library(ROOT, tmp_path / "library.so", [compiler], STRICT)
    transition_mass = ctypes.CDLL(str(tmp_path / "library.so")).rp_transition_mass
    transition_mass.restype = ctypes.c_double
    assert transition_mass(ctypes.c_double(0.5), ctypes.c_double(0.25)) == 0.5


@pytest.mark.skipif(not importlib.util.find_spec("ziglang"), reason="there is no ziglang")
@pytest.mark.parametrize(("processor", "code"), [("aarch64", 0x0100000C), ("x86_64", 0x01000007)])
def test_a_build_for_macos(processor, code, tmp_path):
    """Zig brings Clang and macOS's C headers. Its linker refuses a symbol that macOS lacks."""
    compiler = [sys.executable, "-m", "ziglang", "cc", "-target", f"{processor}-macos"]
    link_arguments = runpy.run_path(str(ROOT / "setup.py"))["link_arguments"]("darwin")
    build_library(ROOT, tmp_path / "library.so", compiler, STRICT, link_arguments=link_arguments)
    content = (tmp_path / "library.so").read_bytes()
    magic, cpu, _, kind = struct.unpack_from("<4I", content)
    assert (magic, cpu, kind) == (0xFEEDFACF, code, 6)  # a 64-bit Mach-O dynamic library
    assert f"@rpath/{rp.get_library().rpartition('/')[2]}".encode() in content
