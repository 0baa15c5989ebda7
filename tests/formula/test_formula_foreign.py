"""The formula from C, Fortran and Numba."""

import inspect
import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import numpy_fits
import pytest
from building import ROOT, build_library
from numpy.testing import assert_allclose

import rebound_pebbles as rp
from rebound_pebbles import formula
from rebound_pebbles._native import _library

INCLUDE = Path(rp.get_include())
LIBRARY = f"'{rp.get_library()}' -Wl,-rpath,'{Path(rp.get_library()).parent}'"
#: The names of each function's arguments in the header, and their C types.
DECLARED = {
    name: {words.split()[1]: words.split()[0] for words in arguments.split(",")}
    for name, arguments in re.findall(r"rp_(\w+)\(([^)]+)\);", (INCLUDE / "rebound_pebbles.h").read_text())
}
VALUES = {name: float(values[0]) for name, values in numpy_fits.random_inputs(1, seed=5).items()}
VALUES |= {"rate": 0.3, "pressure_slope": -2.75, "vertical_only": 1, "saturate": 0}
VALUES |= {"surface_density_slope": 0.5, "temperature_slope": 0.9, "thermal_alpha": 0.02, "x": 1.03, "gap": 1}
VALUES |= {"mass": 1e-4, "star_mass": 0.7, "a": 3.0, "surface_density": 1e-6, "opacity": 0.1}
VALUES |= {"accretion_rate": 1e-7, "liu": 1}
REGIMES = ["headwind", "shear", "eccentric", "ballistic"]

needs_fortran = pytest.mark.skipif(not shutil.which("gfortran"), reason="there is no gfortran")


def from_python(name):
    keywords = VALUES | {"turbulence": "vertical", "saturate": False, "gap": True, "capture": "liu"}
    function = getattr(formula, name)
    value = function(**{key: keywords[key] for key in inspect.signature(function).parameters})
    return REGIMES.index(value) if name == "regime" else value


def shell(script, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return subprocess.check_output(["sh", "-ec", script], cwd=folder, env=os.environ | {"PATH": path}, text=True)


def assert_is_the_table(output):
    e, flat, thick = np.loadtxt(output.splitlines(), skiprows=1).T
    assert_allclose(e, np.linspace(0, 0.1, 6))
    planet = {"q": 3e-7, "eta": 1e-3, "stokes": 0.01, "e": e, "radius_ratio": 2.4e-5}
    assert_allclose(flat, -np.expm1(-numpy_fits.rate_2d(**planet)), rtol=1e-6)
    assert_allclose(thick, -np.expm1(-numpy_fits.rate_3d(**planet, alpha=1e-4, aspect=0.033, inc=0)), rtol=1e-6)


@pytest.mark.parametrize("name", ["formula_from_c.c", pytest.param("formula_from_fortran.f90", marks=needs_fortran)])
def test_an_example_runs_by_the_commands_at_its_top(name, tmp_path):
    source = Path(shutil.copy(ROOT / "examples" / name, tmp_path))
    commands = re.findall(r"^(?: \*|!)   (.*)", source.read_text(), re.MULTILINE)
    assert_is_the_table(shell("\n".join(commands), tmp_path))


@pytest.mark.slow
@pytest.mark.unsanitized
@pytest.mark.skipif(not all(map(shutil.which, ["aarch64-linux-gnu-gcc", "qemu-aarch64"])), reason="no aarch64 tools")
def test_the_c_example_on_aarch64(tmp_path):
    compiler, library = "aarch64-linux-gnu-gcc", tmp_path / "librebound_pebbles.so"
    build_library(ROOT, library, [compiler], ["-Wall", "-Werror"], ["-Wl,--no-undefined"])
    build = f"{compiler} -I'{INCLUDE}' '{ROOT}/examples/formula_from_c.c' '{library}'"
    assert_is_the_table(shell(f"{build} && qemu-aarch64 -L /usr/aarch64-linux-gnu a.out", tmp_path))


def test_compiled_follows_the_header():
    assert set(DECLARED) == set(_library.FORMULAS)
    for name, arguments in DECLARED.items():
        function = formula.compiled(name)
        assert [kind.__name__ for kind in function.argtypes] == [f"c_{kind}" for kind in arguments.values()]
        assert function(*(VALUES[key] for key in arguments)) == pytest.approx(from_python(name), rel=1e-14, abs=0)


@pytest.mark.parametrize("compiler", ["cc -std=c99", "c++ -x c++"])
def test_the_header_is_standard(compiler, tmp_path):
    if not shutil.which(compiler.split()[0]):
        pytest.skip(f"there is no {compiler}")
    prints = [f'printf("%d\\n", RP_{regime.upper()});' for regime in REGIMES]
    prints.append('printf("%g\\n", rp_transition_mass(0.5, 0.25));')
    (tmp_path / "all.c").write_text(
        f"#include <rebound_pebbles.h>\n#include <stdio.h>\nint main(void) {{{''.join(prints)}}}\n"
    )
    build = f"{compiler} -pedantic -Wall -Werror -I'{INCLUDE}' all.c -x none {LIBRARY}"
    assert shell(f"{build} && ./a.out", tmp_path).split() == ["0", "1", "2", "3", "0.5"]


@needs_fortran
def test_the_fortran_module_follows_the_header(tmp_path):
    lines = ["use rebound_pebbles", "implicit none"]
    for name, arguments in DECLARED.items():
        # By keyword, so that an argument in the wrong place changes the result.
        given = [f"{key}={VALUES[key]}{'_c_double' if kind == 'double' else ''}" for key, kind in arguments.items()]
        lines.append(f"print *, rp_{name}(" + ", &\n".join(given) + ")")
    lines += [f"print *, rp_{regime}" for regime in REGIMES]
    (tmp_path / "all.f90").write_text("\n".join([*lines, "end\n"]))
    build = f"gfortran -std=f2003 -Wall -Werror '{INCLUDE}/rebound_pebbles.f90' all.f90 {LIBRARY}"
    printed = np.array(shell(f"{build} && ./a.out", tmp_path).split(), float)
    # Python goes through the vector code, which adds up the calibrated fit's terms in another order.
    assert_allclose(printed, [*map(from_python, DECLARED), 0, 1, 2, 3], rtol=1e-14)


def test_the_numba_example_inverts_growth_track(capsys):
    pytest.importorskip("numba")
    earth = runpy.run_path(str(ROOT / "examples" / "formula_from_numba.py"))["EARTH"]
    rows = np.loadtxt(capsys.readouterr().out.splitlines(), skiprows=1)
    assert len(rows) == 3
    embryo = {"q": 0.1 * earth, "eta": 1e-3, "stokes": 0.01, "radius_ratio": 5.2e-5 * 0.1 ** (1 / 3)}
    for e, pebbles in rows:
        assert formula.growth_track(**embryo, e=e, supplied=pebbles * earth) == pytest.approx(earth, rel=1e-4)
