"""Disk.from_file gives the disk that Disk.from_table gives for the same numbers."""

import numpy as np
import pytest
import rebound

import rebound_pebbles as rp

RADII, SIGMA, ASPECT = [1.0, 2.0, 4.0], [8.0, 4.0, 2.0], [0.03, 0.04, 0.05]
ROWS = "1 8 0.03\n2 4 0.04\n4 2 0.05\n"


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "disk.dat").write_text(content, encoding="utf-8")
        return rp.Disk.from_file(tmp_path / "disk.dat", **options)

    return read


@pytest.mark.parametrize(
    "content",
    [
        "radius surface_density aspect_ratio\n" + ROWS,
        "Disk model 3\n# R  Sigma  H/r\n" + ROWS,
        "r [code] Σ [code] aspect\n" + ROWS,
        "r;sigma;aspect;T\n4;2;0,05;100\n2;4;0,04;150\n1;8;0,03;200\n",
        "r,sigma,scale_height\n1,8,0.03\n2,4,0.08\n4,2,0.2\n",
        "time r sigma aspect\n5 1 8 3d-2\n5 2 4 4d-2\n5 4 2 5d-2\n",
    ],
)
def test_steady_disk(read, content):
    assert read(content, alpha=1e-3) == rp.Disk.from_table(RADII, SIGMA, ASPECT, alpha=1e-3)


@pytest.mark.parametrize("order", [[0, 1, 2, 3, 4, 5], [0, 3, 1, 4, 2, 5], [5, 4, 3, 2, 1, 0]])
def test_rows_by_time_or_by_radius(read, order):
    rows = [
        f"{t} {r} {s / (1 + t)} {h} {-t - r}\n" for t in (0, 1) for r, s, h in zip(RADII, SIGMA, ASPECT, strict=True)
    ]
    expected = rp.Disk.from_table(
        RADII, [SIGMA, [4, 2, 1]], [ASPECT] * 2, time=[0, 1], gas_velocity=[[-1, -2, -4], [-2, -3, -5]]
    )
    assert read("time r sigma aspect v_r\n" + "".join(rows[i] for i in order)) == expected


@pytest.mark.parametrize(
    "header",
    [
        "t [kyr] r [au] sigma [g/cm^2] H [au] v_r [cm/s]",
        "# t(kyr) r(AU) Sigma(g cm-2) H(AU) v_r(cm s^-1)",
        "time_kyr r_au sigma_gcm2 scale_height_au v_r_cm_s",
        "t r sigma H v_r\nkyr au g/cm² au cm/s",
        "# t r sigma H v_r\n# [kyr] [au] [g cm^-2] [au] [cm/s]",
    ],
)
def test_units_are_converted_to_the_simulations(read, header):
    disk = read(f"{header}\n0 1 800 0.05 -3\n0 2 400 0.1 -3\n2 1 200 0.05 -3\n2 2 100 0.1 -3\n")
    sim = rebound.Simulation()
    sim.units = ("m", "yr", "kg")
    gas = disk.profile(1.5 * 1.495978707e11, time=1000, sim=sim)
    assert gas["surface_density"] == pytest.approx(4000 / 1.5)
    assert gas["aspect_ratio"] == pytest.approx(0.05)
    assert gas["gas_velocity"] == pytest.approx(-0.03 * 365.25 * 86400)
    with pytest.raises(ValueError, match="needs physical units"):
        disk.profile(1.5)


def test_a_saved_power_law_has_the_analytic_headwind(tmp_path):
    r = np.geomspace(0.1, 100, 50)
    np.savetxt(tmp_path / "a", np.transpose([r, r**-1.5, 0.03 * r**0.25]), header="r sigma h/r")
    eta = rp.Disk.from_file(tmp_path / "a").profile(3.0)["eta"]
    assert eta == pytest.approx(0.5 * 3.25 * 0.03**2 * 3**0.5, rel=1e-9)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("# radius in au\nr sigma aspect\n" + ROWS, "line 1 mentions au"),
        ("All values are cgs\nr sigma aspect\n" + ROWS, "line 1 mentions cgs"),
        ("r sigma aspect eta\n1 8 0.03 0.001\n2 4 0.04 0.002\n", "the column eta is not used"),
    ],
)
def test_what_cannot_be_used_is_announced(read, content, message):
    with pytest.warns(UserWarning, match=message) as caught:
        read(content)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("r aspect\n1 0.1\n2 0.1\n", "line 1: it needs one column named surface_density"),
        ("r sigma h\n" + ROWS, "aspect_ratio or scale_height .*; h could be H/r or H"),
        ("r [au] sigma aspect\n" + ROWS, "column 'sigma': other columns state a unit"),
        ("r [au] sigma [g/cm3] aspect\n" + ROWS, "'g/cm3' is not a known unit like kg m-2"),
        ("r [r_0] sigma aspect\n" + ROWS, "'r_0' is not a known unit"),
        ("r [code] sigma [code] H [au]\n" + ROWS, "must both have physical units"),
        ("r sigmma aspect\n" + ROWS, "'sigmma' looks like surface_density"),
        ("r sigma aspect gas_velocty\n1 1 0.1 0\n2 1 0.1 0\n", "looks like gas_velocity"),
        ("r sigma aspect\n1 8 0.03\n", "line 2, column 'r': a profile needs at least two radii"),
        ("r sigma aspect\n1 8 0.03\n2 -4 0.04\n", "line 3, column 'sigma': it must be zero or positive"),
        ("r sigma scale_height\n1 8 0.5\n2 4 3\n", "line 3, column 'scale_height': it must be less than"),
        ("r sigma aspect\n" + ROWS + "3 1 0.1\n", "line 5, column 'r': .* 3 follows 4"),
        ("r sigma aspect\n" + ROWS + ROWS, "line 5, .*Several times need a column named time"),
        ("time r sigma aspect\n0 1 1 .1\n0 2 1 .1\n1 1 1 .1\n", "line 4, column 'time': every time needs the same"),
        ("time r sigma aspect\n0 1 1 .1\n0 2 1 .1\n1 1 1 .1\n1 3 1 .1\n", "line 5, .*this is 3 and line 3 has 2"),
    ],
)
def test_refused_with_the_place_and_the_cause(read, content, message):
    with pytest.raises(ValueError, match=rf"disk\.dat.*{message}"):
        read(content)


@pytest.mark.parametrize(
    ("heading", "advice"), [("T [deg_C]", "convert it from deg_C to kelvin$"), ("h", "columns={'aspect_ratio': 'h'}")]
)
def test_a_refusal_suggests_no_call_that_reads_another_disk(tmp_path, heading, advice):
    (file := tmp_path / "disk.csv").write_text(f"r [au],sigma [g/cm2],{heading}\n1,100,0.05\n20,10,2\n")
    with pytest.raises(ValueError, match=advice):
        rp.Disk.from_file(file)
