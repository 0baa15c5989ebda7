"""Case files as people save them read as clean ones do, and unclear ones are refused."""

import math
import os

import numpy as np
import pandas as pd
import pytest
from astropy import units as u
from astropy.table import QTable

from rebound_pebbles._sweep._cases import MOST_CASES, read_cases
from rebound_pebbles._tables import header, reading, text

CLEAN = "mass,stokes,e,label\n0.1,0.01,0,007\n1.5,0.001,0.03,Zoë\n"
GIVEN = [{"mass": 0.1, "stokes": 0.01, "e": 0.0}, {"mass": 1.5, "stokes": 0.001, "e": 0.03}]
HEAD, FIRST, SECOND = CLEAN.splitlines(keepends=True)


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "cases.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_cases(tmp_path / "cases.csv")

    return read


SAVED = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "windows line ends": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "tabs and decimal commas": CLEAN.replace(",", "\t").replace(".", ","),
    "tabs that align": "mass\t\tstokes\te\tlabel\n0.1\t\t0.01\t0\t007\n1.5\t0.001\t0.03  Zoë\n",
    "spaces": CLEAN.replace(",", "   "),
    "spaces and decimal commas": CLEAN.replace(",", " ").replace(".", ","),
    "padding": CLEAN.replace(",", " , "),
    "comma and space": CLEAN.replace(",", ", "),
    "markdown": "".join(f"|{line}|\n" for line in [HEAD[:-1], "---,---", FIRST[:-1], SECOND[:-1]]).replace(",", "|"),
    "capitals and aliases": "MASS,St,Eccentricity,label\n" + FIRST + SECOND,
    "quotes": '"mass","stokes","e","label"\n"0,1","0,01",0,"007"\n"1,5" , "0,001",0.03,"Zoë"\n',
    "titles": "Scan over mass and stokes\nmass\nRun 2, 3 May,,\n\n" + CLEAN,
    "comments": f'# mass, stokes\n{HEAD}% e\n{FIRST}#2,0.1,0,off\n"# quoted, by Excel",,,\n{SECOND}// end\n',
    "closing comments": "mass stokes e label # header\n0.1 0.01 0 007 # a, b\n1.5 0.001 0.03 Zoë\n",
    "header behind a sign": "# stokes scan\n# " + HEAD + "# made by hand\n" + FIRST + SECOND,
    "blank rows": f"\n,,,\n{HEAD}\n{FIRST} \n,,,\n{SECOND}\n\n",
    "blank columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "two files joined": HEAD + FIRST + "\ufeff" + HEAD + SECOND,
    "fortran": HEAD + "1d-1,1.D-2,0.,007\n+.15E+01,0.1-002,3.0d-02,Zoë\n",
    "subheadings": f"{HEAD}# Earth mass\n{FIRST}# Jupiter\n{SECOND}",
    "row of units": HEAD + "Mearth,-,-,\n" + FIRST + SECOND,
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_reads_as_the_clean_file(read, content):
    cases = read(content)
    assert cases.given == GIVEN
    assert cases.extras == {"label": ["007", "Zoë"]}


def test_a_guessed_code_page_is_announced(read):
    with pytest.warns(UserWarning, match="Windows-1252"):
        assert read(CLEAN.encode("cp1252")).extras == {"label": ["007", "Zoë"]}


@pytest.mark.parametrize(
    ("delimiter", "names"), [(" ", "mass stokes e"), (",", "mass stokes e"), ("\t", "mass,stokes,e")]
)
def test_numpy_savetxt(tmp_path, delimiter, names):
    rows = [list(case.values()) for case in GIVEN]
    np.savetxt(tmp_path / "a", rows, delimiter=delimiter, header=f"A scan\n{names}", footer="end")
    assert read_cases(tmp_path / "a").given == GIVEN


def test_pandas_index_passes_through(tmp_path):
    pd.DataFrame(GIVEN).to_csv(tmp_path / "a")
    cases = read_cases(tmp_path / "a")
    assert (cases.given, cases.extras) == (GIVEN, {"column_1": ["0", "1"]})


def test_units_of_an_ecsv_file(tmp_path):
    QTable({"mass": [1] * u.jupiterMass, "density": [500] * u.kg / u.m**3}).write(tmp_path / "a.ecsv")
    assert read_cases(tmp_path / "a.ecsv").given == [pytest.approx({"mass": 317.8284, "density": 0.5})]


@pytest.mark.parametrize(
    ("heading", "name", "value"),
    [
        ("inc [deg]", "inc", math.pi / 90),
        ("inc_deg", "inc", math.pi / 90),
        ("Mass (M_jup)", "mass", 2 * 317.8284),
        ("mass/M⊕", "mass", 2),
        ("Star mass in solar masses", "star_mass", 2),
        ("headwind [km s^-1]", "headwind", 2000),
        ("headwind_cms", "headwind", 0.02),
        ("density [kg/m³]", "density", 0.002),
        ("a [cm]", "a", 2 / 1.495978707e13),
        ("stokes [-]", "stokes", 2),
    ],
)
def test_units_are_converted(read, heading, name, value):
    assert read(f"{heading},e\n2,0\n").given[0][name] == pytest.approx(value, abs=0, rel=1e-6)


def test_a_unit_in_a_comment_is_not_lost_in_silence(read):
    with pytest.warns(UserWarning, match="line 1 mentions degrees"):
        read("# inclinations in degrees\ninc,e\n1,0\n")


def test_text_and_blanks(read):
    cases = read('note,n,e,seed,Method\n"a ""b"",\nc",,0,9007199254740993,DIRECT\n"#2",1e3,0,,\n')
    assert cases.extras == {"note": ['a "b",\nc', "#2"]}
    assert cases.given == [{"e": 0, "seed": 9007199254740993, "method": "direct"}, {"e": 0, "n": 1000}]


def test_a_first_row_is_not_taken_for_units(read):
    assert read("label,mass\nd,1\ne,2\n").extras == {"label": ["d", "e"]}


def test_other_numbers_settle_what_a_comma_means(read):
    assert read("mass;e\n1,500;0,1\n").given == [{"mass": 1.5, "e": 0.1}]
    assert read("mass\n0,5\n2\n").given == [{"mass": 0.5}, {"mass": 2}]


REFUSED = [
    ("", "is empty"),
    ("0.1,0.01\n", "has no header"),
    ("mass,e\n", "no rows below its header on line 1"),
    ("title\n\nmass,e\n1,0\nabc,0\n", "line 5, column 'mass': 'abc' is not a number"),
    ("mass,e\nabc,def\n", "line 2, column 'e': 'def' is not a number"),
    ("mass,e\n1,0\n#DIV/0!,0\n", "line 3, column 'mass': '#DIV/0!' is not a number"),
    ("mass,e\nnan,0\n", "line 2, column 'mass': 'nan' is not"),
    ("mass,e\n1_0,0\n", "line 2, column 'mass': '1_0' is not"),
    ("mass,e\n1e999,0\n", "line 2, column 'mass': it must be positive and finite"),
    ("mass,e\n1,1\n", "line 2, column 'e': it must be at least 0 and below 1"),
    ("mass,e\n1,0\n,0.1\n", "line 3, column 'mass': the cell is blank"),
    ("n,e\n2.5,0\n", "line 2, column 'n': n must be a whole number"),
    ("seed,e\n1.23457E+18,0\n", "line 2, column 'seed': write so large a seed in full"),
    ("e,method\n0,hybird\n", "line 2, column 'method': .*did you mean 'hybrid'"),
    ("mass;e\n1,500;0\n", "line 2, column 'mass': 1,500 could be 1.5 or 1500"),
    ("mass;e\n1.125;0,1\n", "line 2, column 'mass': 1.125 could be 1.125 or 1125; write 1.1250"),
    ("n,e\n10.000,0.1\n", "line 2, column 'n': 10.000 could be 10 or 10000"),
    ("mass,e\n1,5,0,1\n", "line 2: 4 cells, where line 1 names 2"),
    ("mass,e,label\n1,0,a\n1,0\n", "line 3: only 2 of the 3 cells.*column 'label'"),
    ("mass e label\n1 0 two words\n", "line 2: 4 cells.*needs quotes"),
    ('mass,label\n1,"open\n2,b\n', "line 2: a quotation mark is not closed"),
    ('mass,label\n1,"\n2,"\n', "line 2: a quotation mark opens here"),
    ("label,e\n#1,0\nb,0.1\n", "line 2: this could be a comment, or a row"),
    ("1,0\nmass,e\n2,0\n", "line 1: a row above the header"),
    ("# mass e\n# e mass\n0.1 0.2\n", "either line 1 or line 2 could be the header"),
    ("# mass e\n0.1 0.2\n# e mass\n0.1 0.2\n", "line 3: a second header"),
    ("label,mass\na,1\nb,2\nTotal,3\n", "line 4: this looks like a row of totals"),
    ("St,stokes\n1,2\n", "line 1: the columns 'St' and 'stokes' both give stokes"),
    ("mass,stoks\n1,0.1\n", "line 1: the column 'stoks' looks like stokes"),
    ("mass,log10_e\n1,0.5\n", "line 2, column 'log10_e': .*below 1, but 0.5 as a logarithm is 3.16"),
    ("e,mass_lb\n0,1\n", "line 1: the column 'mass_lb' looks like mass"),
    ("mass,i\n1,0.1\n", "line 1: the column 'i' looks like inc"),
    ("M [Mearth],e\n1,0.1\n", "line 1: the column 'M .Mearth.' looks like mass"),
    ("mass [stone],e\n1,0\n", r"line 1, column 'mass \[stone\]': 'stone' is not a known unit"),
    ("a [kg],e\n1,0\n", "'kg' is not a known unit like m\\. The columns are"),
    ("mass,stokes [s]\n1,1\n", "it is a plain number"),
    ("mass,a\n[stone],[au]\n1,1\n", "'stone' is not a known unit"),
    ("# mass e a\n# Mjup km\n1 0 1\n", "line 2: the units do not line up"),
    ("mass [Mjup],a\n[kg],[au]\n1,1\n", "is also said to be in 'kg'"),
    ("mass,e\n1,0\0\n", "line 2: the control character"),
    (CLEAN.encode("utf-16")[:-1], "line 3: not valid utf-16"),
    (b"PK\x03\x04rest of a workbook", "save it as CSV"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED)
def test_refused_with_the_place_and_the_cause(read, content, message):
    with pytest.raises(ValueError, match=rf"cases\.csv.*{message}"):
        read(content)


@pytest.mark.parametrize(
    ("content", "limit"),
    [
        (lambda: "e\n" + "0\n" * (MOST_CASES + 1), "200,000 rows"),
        (lambda: "e\n" + "\n" * text.MOST_LINES + "0", "2,000,000 lines"),
        (lambda: "e\n" + "0" * (text.LONGEST_LINE + 1), "100,000 characters"),
        (lambda: "e" + ",x" * header.MOST_COLUMNS + "\n0\n", "1000 columns"),
        (lambda: "e" + ",x" * 99 + "\n0" * (reading.MOST_CELLS // 100 + 1), "10,000,000 cells"),
    ],
)
def test_limits(read, content, limit):
    with pytest.raises(ValueError, match=f"limit of {limit}"):
        read(content())


def test_too_large_a_file(tmp_path):
    (tmp_path / "a").touch()
    os.truncate(tmp_path / "a", text.MOST_BYTES + 1)
    with pytest.raises(ValueError, match="limit of 128 MB"):
        read_cases(tmp_path / "a")


def test_paths_that_hold_no_table(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"cannot read .*absent"):
        read_cases(tmp_path / "absent")
    with pytest.raises(IsADirectoryError):
        read_cases(tmp_path)
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(ValueError, match="is empty"):
        read_cases(tmp_path / "pipe")
