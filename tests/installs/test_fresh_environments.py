"""Real installs into new environments outside the checkout. They need pip's index and take minutes each."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
import zipfile

import pytest
from building import copy_project

pytestmark = [pytest.mark.slow, pytest.mark.unsanitized]

OLDEST = ["rebound==5.2.2", "reboundx==5.1.0", "numpy==1.24.*", "scipy==1.10.*", "matplotlib==3.7.*", "tqdm==4.60.*"]
OLDEST += ["astropy==5.3.*", "cloudpickle==2.2.*", "tomli==2.0.*"]
GROW = """
import rebound_pebbles as rp
disk = rp.Disk.accreting(rate="1e-8 Msun/yr", accretion_alpha=1e-2, alpha=1e-4)
model = rp.effects.PebbleAccretion(rp.Supply(flux="1e-4 Mearth/yr", stokes=0.03), isolation="bitsch")
print(rp.grow(disk, model, mass="0.01 Mearth", a=[2, 5], end="3 Myr")["mass"].tolist())
"""
MODEL = """
n = 2
embryos = { mass = "0.01 Mearth", a = [2, 5], end = "3 Myr" }
disk = { kind = "accreting", rate = "1e-8 Msun/yr", accretion_alpha = 1e-2, alpha = 1e-4 }
supply = { flux = "1e-4 Mearth/yr", stokes = 0.03 }
effects.PebbleAccretion = { isolation = "bitsch" }
"""


def run(*command, cwd, check=True, **variables):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"} | variables
    result = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert result.returncode == 0 or not check, result.stdout[-3000:] + result.stderr[-3000:]
    return result


class Environment:
    def __init__(self, folder, cache, python=sys.executable):
        self.folder, self.cache = folder, cache
        run(python, "-m", "venv", folder, cwd=folder.parent)

    def run(self, program, *arguments, **options):
        return run(self.folder / "bin" / program, *arguments, cwd=self.folder, PIP_CACHE_DIR=str(self.cache), **options)

    def install(self, *arguments, **variables):
        self.run("pip", "install", "--no-compile", *arguments, **variables)

    def main_job(self, **options):
        return self.run("rebound-pebbles", "efficiency", "--json", "--plot", "curve.png", **options)

    def assert_works(self):
        self.assert_measures_the_default_run()
        self.assert_grows_planets()

    def assert_grows_planets(self):
        """From Python and by the command, to the masses that the checkout gives."""
        expected = json.loads(subprocess.check_output([sys.executable, "-c", GROW], text=True))
        assert min(expected) > 1e-6
        assert json.loads(self.run("python", "-W", "error", "-c", GROW).stdout) == pytest.approx(expected, rel=1e-3)
        (self.folder / "model.toml").write_text(MODEL)
        self.run("rebound-pebbles", "grow", "model.toml", "-o", "planets.csv")
        with (self.folder / "planets.csv").open() as table:
            rows = list(csv.DictReader(line for line in table if not line.startswith("#")))
        assert [float(row["mass"]) for row in rows] == pytest.approx(expected, rel=1e-3)
        assert (self.folder / "planets.png").stat().st_size > 0

    def assert_measures_the_default_run(self):
        result = json.loads(self.main_job().stdout)
        assert result["value"] == pytest.approx(0.051, abs=0.002)
        assert (self.folder / "curve.png").stat().st_size > 0

    def assert_has_a_stale_reboundx(self):
        assert "librebound." in self.run("python", "-c", "import reboundx", check=False).stderr


@pytest.fixture
def project(tmp_path):
    return copy_project(tmp_path / "project")


@pytest.fixture(scope="module")
def stale_cache(tmp_path_factory):
    """A pip cache whose reboundx wheel was built for an environment that is gone."""
    folder = tmp_path_factory.mktemp("stale")
    first = Environment(folder / "first", folder / "cache")
    first.install("reboundx>=5.1,<6")
    shutil.rmtree(first.folder)
    assert list(first.cache.rglob("reboundx-*.whl"))
    return first.cache


@pytest.fixture
def new_environment(tmp_path):
    yield lambda cache=tmp_path / "cache", **options: Environment(tmp_path / "environment", cache, **options)
    shutil.rmtree(tmp_path / "environment", ignore_errors=True)


def wheel(project, environment):
    environment.run("pip", "wheel", "--no-deps", "--wheel-dir", project.parent, project)
    (built,) = project.parent.glob("*.whl")
    with zipfile.ZipFile(built) as archive:
        names = archive.namelist()
    assert all(name.startswith(("rebound_pebbles/", "rebound_pebbles-")) for name in names)
    assert {f"rebound_pebbles/include/rebound_pebbles.{ending}" for ending in ("h", "f90")} <= set(names)
    shutil.rmtree(project)
    return built


def sdist(project, _):
    run(sys.executable, "-c", "from setuptools import build_meta; build_meta.build_sdist('..')", cwd=project)
    shutil.rmtree(project)
    (built,) = project.parent.glob("*.tar.gz")
    return built


def git_url(project, _):
    author = ["-c", "user.name=test", "-c", "user.email=test@localhost"]
    for command in (["init"], ["add", "."], [*author, "commit", "-m", "Copy"]):
        run("git", *command, cwd=project)
    return f"git+{project.as_uri()}"


@pytest.mark.parametrize("source", [wheel, sdist, git_url])
def test_each_kind_of_source_with_a_stale_cache(source, project, new_environment, stale_cache):
    environment = new_environment(stale_cache)
    environment.install(source(project, environment))
    environment.assert_has_a_stale_reboundx()
    environment.assert_works()


def test_a_wheel(project, new_environment):
    environment = new_environment()
    environment.install(wheel(project, environment))
    environment.assert_works()


def test_the_cure_for_an_editable_install_with_a_stale_cache(project, new_environment, stale_cache):
    environment = new_environment(stale_cache)
    environment.install("--editable", project)
    refused = environment.main_job(check=False)
    assert refused.returncode == 1
    (message,) = refused.stderr.splitlines()
    environment.run(*re.search("`(.*)`", message)[1].split())
    environment.assert_works()


def test_the_cure_after_rebound_changes_its_layout(project, new_environment):
    """Against a real REBOUND, compiled with one more field at the top of its simulation."""
    environment = new_environment()
    environment.install(project)
    environment.run("pip", "download", "--no-deps", "--no-binary", "rebound", "rebound>=5.2.2,<6")
    (archive,) = environment.folder.glob("rebound-*.tar.gz")
    run("tar", "xf", archive, cwd=environment.folder)
    changed = archive.with_name(archive.name.removesuffix(".tar.gz"))
    for file, old, new in [
        ("src/rebound.h", "struct reb_simulation {", "struct reb_simulation {\n    double newcomer;"),
        ("rebound/simulation.py", "Simulation._fields_ = [", 'Simulation._fields_ = [("newcomer", c_double),'),
    ]:
        text = (changed / file).read_text()
        assert text.count(old) == 1
        (changed / file).write_text(text.replace(old, new))
    environment.install("--force-reinstall", "--no-deps", changed)

    path = f"{environment.folder / 'bin'}{os.pathsep}{os.environ['PATH']}"
    for package in ("rebound_pebbles", "reboundx"):
        refused = environment.main_job(check=False)
        assert refused.returncode == 1
        assert f"Rebuild {package}:" in refused.stderr
        for command in re.findall("`(.*?)`", refused.stderr):
            run("sh", "-c", command, cwd=project, PATH=path, PIP_CACHE_DIR=str(environment.cache))
    environment.assert_works()


def find_python(version):
    command = [f"python{version}", "-c", "import sys; print(sys.executable)"]
    found = shutil.which(command[0]) and run(*command, cwd=None, check=False, PYENV_VERSION=version).stdout.strip()
    return found or pytest.skip(f"there is no Python {version}")


def test_the_oldest_of_everything(project, new_environment):
    environment = new_environment(python=find_python("3.10"))
    environment.install("setuptools>=77", *OLDEST)
    environment.install("--no-build-isolation", project, *OLDEST)
    environment.assert_works()


def test_an_sdist_on_the_newest_python(project, new_environment):
    environment = new_environment(python=find_python("3.13"))
    environment.install(sdist(project, environment))
    environment.assert_works()


@pytest.mark.skipif(not shutil.which("clang"), reason="there is no clang")
def test_a_git_url_with_clang(project, new_environment):
    environment = new_environment()
    environment.install(git_url(project, environment), CC="clang")
    (library,) = environment.folder.glob("lib/*/site-packages/rebound_pebbles/*.so")
    assert b"clang version" in library.read_bytes()
    environment.assert_works()
