"""Importing the package, also beside a moved, swapped or stale REBOUND or REBOUNDx."""

import ctypes
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import rebound_pebbles as rp
from rebound_pebbles._native import _host, _library

# AddressSanitizer's own dlopen ignores the run paths that these tests are about.
pytestmark = [pytest.mark.unsanitized, pytest.mark.skipif(sys.platform != "linux", reason="reads ELF files")]

JOB = """
import rebound_pebbles as rp
print(rp.measure_efficiency(q=3e-6, eta=1e-3, stokes=0.1, radius_ratio=5e-5, n=200, seed=1, threads=1).hits)
"""


@pytest.fixture(scope="module")
def host():
    return _host.host()


@pytest.fixture(scope="module")
def expected_hits():
    hits = rp.measure_efficiency(q=3e-6, eta=1e-3, stokes=0.1, radius_ratio=5e-5, n=200, seed=1, threads=1).hits
    assert hits > 0
    return str(hits)


def replace_in(path, old, new):
    """Edits a library in place, so the new text is padded to the length of the old."""
    content = path.read_bytes()
    assert old.encode() in content
    assert len(new) <= len(old)
    path.write_bytes(content.replace(old.encode(), new.encode().ljust(len(old), b"\0")))


def binutils(*command):
    return subprocess.check_output(command, text=True, env=os.environ | {"LC_ALL": "C"})


def set_run_path(library, new):
    replace_in(library, re.search(r"Library r(?:un)?path: \[(.*)\]", binutils("readelf", "-d", library))[1], new)


class Site:
    """A copy of the three packages in `root`/site, whose reboundx looks for librebound in `root`/old."""

    def __init__(self, root, host):
        self.root, self.folder = root, root / "site"
        for package in (rp, host.rebound, host.reboundx):
            shutil.copytree(Path(package.__file__).parent, self.folder / package.__name__)
        self.librebound = Path(shutil.copy(host.rebound.__libpath__, self.folder))
        set_run_path(Path(shutil.copy(host.reboundx.__libpath__, self.folder)), "$ORIGIN/../old")
        self.library = self.folder / "rebound_pebbles" / Path(rp.get_library()).name
        self.version = host.rebound.__version__

    def keep_old_rebound(self, version):
        (self.root / "old").mkdir()
        self.set_version(Path(shutil.copy(self.librebound, self.root / "old")), version)

    def set_version(self, library, version):
        replace_in(library, f"{self.version}\0", f"{version}\0")

    def run(self, code):
        environment = os.environ | {"PYTHONPATH": str(self.folder)}
        return subprocess.run(
            [sys.executable, "-c", code], cwd=self.root, env=environment, capture_output=True, text=True
        )

    def output(self, code):
        result = self.run(code)
        assert (result.returncode, result.stderr) == (0, "")
        return result.stdout.split()

    def refusal(self, code):
        result = self.run(code)
        assert result.returncode == 1
        assert result.stderr.splitlines()[-1].startswith("ImportError: "), result.stderr
        return result.stderr.splitlines()[-1]


@pytest.fixture
def site(tmp_path, host):
    return Site(tmp_path, host)


def test_import_is_silent_and_light(tmp_path):
    code = "import sys, rebound_pebbles; sys.exit(' '.join({'matplotlib', 'scipy', 'numba'} & set(sys.modules)) or 0)"
    result = subprocess.run([sys.executable, "-W", "error", "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")


def test_exported_symbols_share_one_prefix():
    names = [line.split()[-1] for line in binutils("nm", "-D", "--defined-only", rp.get_library()).splitlines()]
    assert "rp_efficiency_2d" in names
    assert {name for name in names if not name.startswith("rp_")} <= {"_init", "_fini", "_end", "_edata", "__bss_start"}


def test_the_library_needs_neither_python_nor_rebound():
    assert not re.search(r" (_?Py|rebx?_)\w+", binutils("nm", "-D", "--undefined-only", rp.get_library()))
    assert not re.search("NEEDED.*(python|rebound)", binutils("readelf", "-d", rp.get_library()))


def test_a_moved_tree_works_though_reboundx_points_at_a_deleted_environment(site, expected_hits):
    site.folder = site.folder.rename(site.root / "moved ü")
    assert "librebound" in site.run("import reboundx").stderr
    inside = f"assert all(p.startswith({str(site.folder)!r}) for p in (rp.get_library(), rp.get_include()))"
    assert site.output(JOB + inside) == [expected_hits]


def test_such_a_reboundx_gives_the_cure_where_rebound_is_not_beside_us(site):
    set_run_path(site.library, "$ORIGIN")
    assert "`pip install --no-cache-dir --force-reinstall --no-deps reboundx`" in site.refusal(JOB)


def test_reboundx_that_took_the_same_rebound_from_elsewhere_works(site, expected_hits):
    site.keep_old_rebound(site.version)
    assert site.output(f"import reboundx\n{JOB}") == [expected_hits]


def test_reboundx_that_points_at_another_rebound_is_steered_away_or_refused(site, expected_hits):
    site.keep_old_rebound("4.9.9")
    assert site.output(JOB) == [expected_hits]
    message = site.refusal(f"import reboundx\n{JOB}")
    assert "reboundx uses REBOUND 4.9.9" in message
    assert _host.REINSTALL_REBOUNDX in message


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        ("simulation.py", '("G", c_double)', '("gravity_constant", c_double)', "reb_simulation differs at G"),
        ("__init__.py", "__all__ =", "del integrator\n__all__ =", "has no attribute 'integrator'"),
    ],
)
def test_a_swapped_rebound_asks_for_a_rebuild(site, file, old, new, cause):
    source = site.folder / "rebound" / file
    source.write_text(source.read_text().replace(old, new))
    message = site.refusal(JOB)
    assert cause in message
    assert _library.REBUILD in message


@pytest.mark.parametrize("version", ["5.2.1", "6.0.0"])
def test_an_older_rebound_or_another_major_version_is_refused(site, version):
    site.set_version(site.librebound, version)
    assert f"needs REBOUND 5, from 5.2.2 on, not {version}" in site.refusal(JOB)


def test_a_missing_or_outdated_library_says_what_to_do(site):
    replace_in(site.library, "rp_growth_tracks", "rp_older_name")
    assert _library.REBUILD in site.refusal("import rebound_pebbles")
    site.library.unlink()
    assert "Install the package with pip" in site.refusal("import rebound_pebbles")


def with_class(module, name, fields):
    """A stand-in for `module` whose ctypes class `name` has other fields."""
    return SimpleNamespace(**vars(module) | {name: type(name, (ctypes.Structure,), {"_fields_": fields})})


def test_the_layout_check_sees_a_record_that_grew(host):
    assert _host.layout_difference(host.rebound, host.reboundx) is None
    grown = with_class(host.rebound, "Particle", [*host.rebound.Particle._fields_, ("spin", ctypes.c_double)])
    assert _host.layout_difference(grown, host.reboundx) == "struct reb_particle differs at its end"


def test_reboundx_built_for_another_layout_is_refused(host):
    _host.check_reboundx_layout(host.rebound, host.reboundx)
    shifted = with_class(host.rebound, "Simulation", [("new", ctypes.c_double), *host.rebound.Simulation._fields_])
    with pytest.raises(ImportError, match=r"Rebuild reboundx: .* --no-build-isolation .* reboundx`"):
        _host.check_reboundx_layout(shifted, host.reboundx)


@pytest.mark.parametrize("order", ["lmt", "tlm"])
def test_the_three_units_may_be_named_in_either_order(host, order):
    names = iter(f"python_unit_{letter}" for letter in order)
    fields = [
        (next(names) if name in _host.UNIT_FIELDS else name, kind) for name, kind in host.rebound.Simulation._fields_
    ]
    renamed = with_class(host.rebound, "Simulation", fields)
    assert _host.layout_difference(renamed, host.reboundx) is None
    sim = renamed.Simulation(**{f"python_unit_{letter}": code for code, letter in enumerate(order)})
    assert _host.unit_codes(sim) == [0, 1, 2]
