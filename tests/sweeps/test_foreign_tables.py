"""Tables in the shapes that other programs write give the disk, or the cases, that they were made from."""

import re

import numpy as np
import pandas as pd
import pytest
import rebound
from astropy import constants
from astropy import units as u
from astropy.table import QTable, Table
from sweep_helpers import Serial

import rebound_pebbles as rp
from rebound_pebbles._sweep._cases import read_cases
from rebound_pebbles.cli import main

STAR = 0.6
R = np.geomspace(0.5, 50, 9)
SIGMA, ASPECT = 1700 / R, 0.033 * R**0.25
AU = u.au.to(u.cm)
SOUND = ASPECT * np.sqrt(constants.G * STAR * u.Msun / (R * u.au)).cgs.value
TEMPERATURE = SOUND**2 * 2.34 * constants.m_p.cgs.value / constants.k_B.cgs.value
RHO = SIGMA / (np.sqrt(2 * np.pi) * ASPECT * R * AU)
PLAIN = R, SIGMA, ASPECT
UNITS = {"radius": "au", "surface_density": "g/cm2"}
DISK = QTable({"r": R * u.au, "sigma": SIGMA * u.g / u.cm**2, "aspect_ratio": ASPECT})
FRAME = pd.DataFrame({"r [au]": R, "sigma [g/cm2]": SIGMA, "H/r": ASPECT})


def rows(*columns, between=" "):
    return "".join(between.join(f"{value:.10e}" for value in row) + "\n" for row in zip(*columns, strict=True))


def assert_is_the_disk(disk, rel=1e-4):
    sim = rebound.Simulation()
    sim.units = ("au", "yr", "msun")
    sim.add(m=STAR)
    gas = disk.profile(3.0, sim=sim)
    assert gas["surface_density"] == pytest.approx((1700 / 3 * u.g / u.cm**2).to_value("Msun/au2"), rel=rel)
    assert gas["aspect_ratio"] == pytest.approx(0.033 * 3**0.25, rel=rel)
    assert gas["eta"] == pytest.approx(1.375 * 0.033**2 * 3**0.5, rel=rel)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "table.dat"


KNOWN = {
    "two-word names": "# Radius [au]   Surface density [g/cm^2]   Aspect ratio\n" + rows(*PLAIN),
    "two-word names, single spaces": "# Radius (au) Surface density (g/cm2) Aspect ratio\n" + rows(*PLAIN),
    "a label before the names": "# Columns: r [au], sigma [g/cm^2], H/r\n" + rows(*PLAIN),
    "numbered names": "# 1:r[au] 2:sigma[g/cm2] 3:H/r\n" + rows(*PLAIN),
    "numbers in brackets": "# [1]=r [au]  [2]=sigma [g/cm2]  [3]=H/r\n" + rows(*PLAIN),
    "a line for each column": "# Column 1: r [au]\n# Column 2: sigma [g/cm2]\n# Column 3: H/r\n" + rows(*PLAIN),
    "counts above the header": "# radii\n9\n# version\n2\n# R [au]   gas surface density [gcm^-2]   small dust [gcm^-2]"
    "   H [au]\n" + rows(R, SIGMA, SIGMA / 100, ASPECT * R),
    "dust beside the gas": "r_au sigma_gas_gcm2 sigma_d H/r v_r_dust\n" + rows(R, SIGMA, SIGMA / 100, ASPECT, -R),
    "names of attributes": "grid.r [cm],gas.Sigma [g/cm²],gas.Hp [cm]\n"
    + rows(R * AU, SIGMA, ASPECT * R * AU, between=","),
    "latex": "$r$ [au];$\\Sigma$ [$\\mathrm{g\\,cm^{-2}}$];$H/r$\n" + rows(*PLAIN, between=";"),
    "scaled units": "r [100 au],sigma [1e3 kg/m2],H/r [%]\n" + rows(R / 100, SIGMA / 100, ASPECT * 100, between=","),
    "units that only astropy knows": "r [Gm],sigma [mg/mm2],H/r\n"
    + rows(R * AU / 1e11, SIGMA * 10, ASPECT, between=","),
    "log10": "log10(r/au) log10_sigma_gcm2 lg(H/r)\n" + rows(*np.log10(PLAIN)),
    "log10 behind the name": "r[au] sigma_log10[g/cm2] H/r\n" + rows(R, np.log10(SIGMA), ASPECT),
    "a count below the header": "# r [au], sigma [g/cm2], H/r\n9\n" + rows(*PLAIN),
    "ln": "ln r [au],ln(sigma) [g/cm2],H/r\n" + rows(np.log(R), np.log(SIGMA), ASPECT, between=","),
    "dex": "r sigma H/r\nau dex(g/cm2) -\n" + rows(R, np.log10(SIGMA), ASPECT),
    "brackets around too large a number": "r sigma H/r\nau [g/cm2] -\n" + rows(*PLAIN),
    "zeros at the edge": "r[au] sigma[g/cm2] H/r\n" + rows(R, np.where(R > 40, 0, SIGMA), ASPECT),
    "a temperature, and dust": "# time: 0yr\n# R[au] Sigma[g/cm2] T epsilon[0] a[0]\n"
    + rows(R, SIGMA, TEMPERATURE, R, R),
    "a sound speed": "r,sigma,c_s\nau,g/cm2,km/s\n" + rows(R, SIGMA, SOUND / 1e5, between=","),
    "a midplane density": "r [au]  rho [g/ccm]  T_mid [K]\n" + rows(R, RHO, TEMPERATURE),
    "falling radii": "r[au] sigma[g/cm2] H[au]\n" + rows(R[::-1], SIGMA[::-1], (ASPECT * R)[::-1]),
    "everything twice": "r[au] r[cm] sigma[g/cm2] log_sigma H/r H[au] T[K] cs[cm/s] rho[g/cm3] x x\n"
    + rows(R, R * AU, SIGMA, np.log10(SIGMA), ASPECT, ASPECT * R, TEMPERATURE, SOUND, RHO, R, R),
    "pandas with its index": FRAME.to_csv(sep=" "),
    "pandas as printed": FRAME.to_string(float_format="%.9g"),
    "R with its row names": '"r_au" "sigma_gcm2" "H/r"\n'
    + "".join(f'"{i}" {row}' for i, row in enumerate(rows(*PLAIN).splitlines(keepends=True), 1)),
}


@pytest.mark.parametrize("content", KNOWN.values(), ids=KNOWN)
def test_read_without_help(path, content):
    path.write_text(content, encoding="utf-8")
    assert_is_the_disk(rp.Disk.from_file(path))


TOLD = {
    "no header": (rows(*PLAIN), {"columns": ["r [au]", "sigma [g/cm2]", "H/r"]}),
    "counts, and no header": (
        "1\n9 1\n" + rows(R * AU, R, SIGMA, ASPECT),
        {"columns": ["radius", None, "surface_density", "aspect_ratio"], "units": "cgs"},
    ),
    "a frame, and no header": (
        "".join(f"| {row} |\n" for row in rows(*PLAIN, between=" | ").splitlines()),
        {"columns": ["r", "sigma", "H/r"], "units": UNITS},
    ),
    "pandas' numbers for names": (
        pd.DataFrame(np.transpose(PLAIN[::-1])).to_csv(index=False),
        {"columns": ["H/r", "sigma", "r"], "units": UNITS},
    ),
    "prose, and no header": (
        "# r is first, and the gas last\n" + rows(R, ASPECT, SIGMA, between=","),
        {"columns": {"radius": 0, "aspect_ratio": 1, "surface_density": 2}, "units": UNITS},
    ),
    "own names, with their units": (
        "# x[au] y[g/cm2] z\n" + rows(*PLAIN),
        {"columns": {"radius": "x", "surface_density": "y[g/cm2]", "aspect_ratio": "z"}},
    ),
    "own names, over a row of units": (
        "one two three\nau g/cm2 -\n" + rows(*PLAIN),
        {"columns": {"radius": 0, "surface_density": "two", "aspect_ratio": 2}},
    ),
    "a known name that means something else": (
        "r sigma gas H/r time\n" + rows(R, R, SIGMA, ASPECT, R),
        {"columns": {"surface_density": "gas", "time": None}, "units": UNITS},
    ),
    "a wrong unit in the file": ("r[pc] sigma[g/cm2] H/r\n" + rows(*PLAIN), {"units": {"r": u.au}}),
    "logarithms without a header": (
        rows(np.log(R), np.log10(SIGMA), ASPECT),
        {"columns": ["ln r [au]", "sigma", "H/r"], "units": {"sigma": u.dex(u.g / u.cm**2)}},
    ),
    "a chosen column that says it is a logarithm": (
        "r[au] log10(gas)[g/cm2] H/r\n" + rows(R, np.log10(SIGMA), ASPECT),
        {"columns": {"sigma": 1}},
    ),
    "a hydrodynamic code's units, and no H/r": (
        rows(R / 5.2, SIGMA / (u.Msun / (5.2 * u.au) ** 2).to_value("g/cm2")),
        {
            "columns": ["r", "sigma"],
            "units": {"r": 5.2 * u.au, "sigma": u.Msun / (5.2 * u.au) ** 2},
            "aspect_ratio": 0.033 * 5.2**0.25,
            "flaring": 0.25,
        },
    ),
    "H/r at a radius with a unit": (
        "r[cm] sigma[g/cm2]\n" + rows(R * AU, SIGMA),
        {"aspect_ratio": 0.033, "flaring": 0.25, "reference_radius": "1 au"},
    ),
}


@pytest.mark.parametrize(("content", "options"), TOLD.values(), ids=TOLD)
def test_read_as_told(path, content, options):
    path.write_text(content)
    assert_is_the_disk(rp.Disk.from_file(path, **options))


@pytest.mark.parametrize("kind", ["ecsv", "mrt", "ipac"])
@pytest.mark.parametrize("logarithm", [False, True])
def test_formats_that_astropy_writes(path, kind, logarithm):
    table = Table(DISK)
    if logarithm:
        table["sigma"] = np.log10(SIGMA) * u.dex(u.g / u.cm**2)
    table["r"].meta, table["sigma"].description = {"grid": "logarithmic"}, "gas, " + "and nothing else " * 9
    table.write(path, format=f"ascii.{kind}")
    assert_is_the_disk(rp.Disk.from_file(path))


@pytest.mark.parametrize("kind", ["fixed_width", "fixed_width_two_line", "rst"])
def test_fixed_width_with_spaces_and_blanks(path, kind):
    table = Table({"planet mass": [1.5, 2], "my label": ["one two", "007"], "inc": np.ma.array([0, 0.1], mask=[1, 0])})
    table.write(path, format=f"ascii.{kind}")
    cases = read_cases(path)
    assert (cases.given, cases.extras) == ([{"mass": 1.5}, {"mass": 2, "inc": 0.1}], {"my label": ["one two", "007"]})


def test_a_catalogue_with_its_readme(path):
    DISK.write(path, format="ascii.mrt")
    lines = path.read_text().splitlines(keepends=True)
    path.with_name("ReadMe").write_text("".join(lines[: -len(R)]))
    path.write_text("".join(lines[-len(R) :]))
    assert_is_the_disk(rp.Disk.from_file(path))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("r[au] logSigma[g/cm2] H/r\n" + rows(R, np.log10(SIGMA), ASPECT), "logarithm to base 10"),
        ("r\tsigma\tH/r\nAU\t[g/cm2]\t\n" + rows(R, np.log10(SIGMA), ASPECT, between="\t"), "read as a logarithm"),
        ("r[au] sigma[g/cm2] H/r\n0 0 0\n" + rows(*PLAIN) + "60 nan 0.1\n", "line 2, .* from 0.5 to 50"),
    ],
)
def test_what_is_assumed_is_announced(path, content, message):
    path.write_text(content)
    with pytest.warns(UserWarning, match=message) as caught:
        assert_is_the_disk(rp.Disk.from_file(path))
    assert caught[0].filename == __file__


UNKNOWN = {
    "no header": (rows(*PLAIN), "0 .starting 5.0000000000"),
    "own names": ("# x y z\n" + rows(R * AU, SIGMA, ASPECT), "0 'x', 1 'y', 2 'z'"),
    "bare numbers and a temperature": (rows(R, SIGMA, TEMPERATURE), "2 .starting"),
    "own names with units": ("n,gas [g/cm2],z [au],H/r\n" + rows(R, SIGMA, R, ASPECT, between=","), "1 'gas .g/cm2.'"),
    "an own name for a logarithm": ("r[au] gas_log10[g/cm2] H/r\n" + rows(R, np.log10(SIGMA), ASPECT), "1 'gas_"),
    "a unit left out": ("r[au] sigma H/r\n" + rows(*PLAIN), "1 'sigma'"),
    "two that differ": ("r[au] sigma[g/cm2] sigma_gas[g/cm2] H/r\n" + rows(R, SIGMA, R, ASPECT), "2 'sigma_gas"),
}


@pytest.mark.parametrize(("content", "listed"), UNKNOWN.values(), ids=UNKNOWN)
def test_a_refusal_shows_the_call_that_reads_the_file(path, content, listed):
    path.write_text(content)
    with pytest.raises(ValueError, match=f"The columns are .*{listed}") as refusal:
        rp.Disk.from_file(path)
    assert_is_the_disk(eval(re.search(r"Disk\.from_file\(.*", str(refusal.value))[0], {"Disk": rp.Disk}))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"radios": 0}}, "did you mean 'radius'"),
        ({"columns": {"radius": "R0"}}, "no column 'R0' for radius. The columns are 0 'r'"),
        ({"columns": {"radius": 3}}, "no column 3 for radius"),
        ({"columns": {"radius": -1}}, "position of radius must be"),
        ({"columns": {"radius": 0, "sigma": 0}}, "two meanings"),
        ({"columns": {"sigma": 1, "midplane_density": 2}}, "only one can be used"),
        ({"columns": "r sigma"}, "columns must be a dict"),
        ({"units": {"time": "yr"}}, "a unit is given for time, but no column"),
        ({"units": {"r": "kg"}}, "'kg' is not a known unit like m"),
        ({"units": {"r": 3}}, "a unit must be a string"),
        ({"units": "imperial"}, "units must be one of"),
        ({"aspect_ratio": 0.05}, "aspect_ratio is also an argument"),
        ({"flaring": 0.25}, "flaring needs aspect_ratio"),
    ],
)
def test_bad_choices_are_refused(path, options, message):
    path.write_text("r sigma H/r\n" + rows(*PLAIN))
    with pytest.raises((ValueError, TypeError), match=message):
        rp.Disk.from_file(path, **options)


def test_profiles_of_eta_and_alpha_are_used_only_on_request(path):
    path.write_text("r[au] sigma[g/cm2] H/r eta alpha\n" + rows(*PLAIN, R * 1e-4, R * 1e-5))
    with pytest.warns(UserWarning, match="is not used. To use it, give columns="):
        assert_is_the_disk(rp.Disk.from_file(path))
    gas = rp.Disk.from_file(path, columns={"eta": "eta", "alpha": "alpha"}).profile(R[4], star_mass=1)
    assert (gas["eta"], gas["alpha"]) == pytest.approx((R[4] * 1e-4, R[4] * 1e-5))


def test_no_row_of_a_file_without_a_header_vanishes(path):
    path.write_text("0.4 4250.0\n" + rows(*PLAIN))
    with pytest.raises(ValueError, match="line 1: 2 cells, where the last rows have 3"):
        rp.Disk.from_file(path, columns=["r", "sigma", "H/r"])


def test_a_lone_number_that_is_no_count_is_refused(path):
    path.write_text("r sigma H/r\n10\n" + rows(*PLAIN))
    with pytest.raises(ValueError, match="line 2: a lone 10, which is not the number of rows, 9"):
        rp.Disk.from_file(path)


def test_a_gap_inside_the_disk_is_refused(path):
    path.write_text("r sigma H/r\n" + rows(R, np.where(R[4] == R, np.nan, SIGMA), ASPECT))
    with pytest.raises(ValueError, match="line 6, column 'sigma': 'nan' is not a number"):
        rp.Disk.from_file(path)


def test_cases_by_position_and_on_the_command_line(path, capsys):
    path.write_text("-2 0.01 first\n-3 0.02 second\n")
    shared = {"headwind": 30, "density": 3, "n": 4}
    told = {"columns": ["log10 mass", "St"], "units": {"mass": "Mjup"}}
    table = rp.sweep(path, **told, defaults=shared, executor=Serial())
    assert table["mass"] == pytest.approx([3.178284, 0.3178284])
    assert table[["stokes", "column_3"]].tolist() == [(0.01, "first"), (0.02, "second")]
    assert main(["formula", str(path)]) == 1
    assert "--column mass=0 --column stokes=1" in capsys.readouterr().err
    assert main(["formula", str(path), "--column", "mass=0", "--column", "St=1", "--unit", "mass=dex(Mjup)"]) == 0
    assert "\nfirst,3.17828" in capsys.readouterr().out


def test_our_own_tables_are_case_files(path, tmp_path):
    case = {"mass": 1, "headwind": 30, "density": 3, "stokes": 0.1, "n": 20}
    first = rp.sweep([case], output=path, executor=Serial())
    again = rp.sweep(path, executor=Serial())
    assert again[["q", "seed", "value"]] == first[["q", "seed", "value"]]
    path.write_text("q,mass\n3e-6,1\n3e-6,2\n")
    with pytest.raises(ValueError, match=r"line 3, column 'mass': q and mass .* differ"):
        rp.sweep(path, defaults=case, executor=Serial())


def test_a_short_word_behind_a_name_is_no_unit(path):
    path.write_text("mass,a_mm,a_min\n1,2,3\n")
    assert read_cases(path).given == [{"mass": 1}]
