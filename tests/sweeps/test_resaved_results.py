"""A sweep resumes from results that a spreadsheet or pandas has saved again, and never from changed ones."""

import csv
import io
import math
from pathlib import Path

import pandas as pd
import pytest
from sweep_helpers import Serial, saved_again

import rebound_pebbles as rp
from rebound_pebbles._tables import csv_line, sealed

SAMPLES = Path(__file__).parents[1] / "samples"
SAVERS = {
    "fifteen digits": saved_again,
    "semicolons and decimal commas": lambda data: saved_again(data, delimiter=";", encoding="cp1252"),
    "tabs in UTF-16": lambda data: saved_again(data, delimiter="\t", encoding="utf-16"),
    "sorted, without apostrophes": lambda data: saved_again(data, order=-1, apostrophes=False),
    "pandas": lambda data: pd.read_csv(io.BytesIO(data)).to_csv().encode(),
}


@pytest.fixture
def resume(tmp_path):
    def resume(data):
        """The table, and how many cases had to be measured."""
        (tmp_path / "results.csv").write_bytes(data)
        options = {"defaults": {"headwind": 30, "density": 3}, "output": tmp_path / "results.csv"}
        return rp.sweep(SAMPLES / "sweep-cases.csv", executor=(executor := Serial()), **options), len(executor.seen)

    return resume


def sample(version):
    return (SAMPLES / f"sweep-format-{version}.csv").read_bytes()


@pytest.mark.parametrize("version", ["1", "2-sealed"])
@pytest.mark.parametrize("save", SAVERS.values(), ids=SAVERS)
def test_resumes_with_every_digit(resume, version, save):
    table, measured = resume(save(sample(version)))
    assert (table.tobytes(), measured) == (resume(sample(version))[0].tobytes(), 0)


def from_another_machine(last_bits):
    """Format 1, with the last bits of some numbers changed before they were written."""
    names, *rows = csv.reader(io.StringIO(sample("1").decode()))
    for row in rows:
        for name, bits in last_bits.items():
            value = float(row[names.index(name)])
            row[names.index(name)] = str(value + bits * math.ulp(value))
        row[-1] = sealed.checksum(row[:-1])
    return "".join(map(csv_line, [names, *rows])).encode()


@pytest.mark.parametrize("bit", [-1, 1])
@pytest.mark.parametrize("names", ["q", "eta", "radius_ratio", "fit", "radius_ratio fit", "q radius_ratio fit"])
def test_format_1_resumes_where_computed_numbers_end_in_other_bits(resume, names, bit):
    table, measured = resume(saved_again(from_another_machine(dict.fromkeys(names.split(), bit))))
    assert (table.tobytes(), measured) == (resume(sample("1"))[0].tobytes(), 0)


def test_a_row_is_not_called_changed_when_the_search_was_cut_short(resume):
    with pytest.warns(UserWarning, match="rounded too far"):
        table, measured = resume(saved_again(from_another_machine({"eta": 1, "q": 1, "fit": 1}), digits=13))
    assert measured > 0
    assert list(table["status"]) == ["ok"] * 3


@pytest.mark.parametrize("digits", [3, 6])
def test_resumes_from_numbers_as_they_were_shown(resume, digits):
    table, measured = resume(saved_again(sample("2-sealed"), digits=digits))
    assert (table.tobytes(), measured) == (resume(sample("2-sealed"))[0].tobytes(), 0)


def test_format_1_is_measured_again_when_too_few_digits_are_left(resume):
    with pytest.warns(UserWarning, match="3 of the results .* rounded too far .*old1"):
        table, measured = resume(saved_again(sample("1"), digits=6))
    assert (set(table["launch"]), measured) == ({"ring"}, 3)


@pytest.mark.parametrize("version", ["1", "2-sealed"])
@pytest.mark.parametrize(
    ("old", "new"),
    [(",ok,0.02", ",ok,0.03"), ("0.00288675134", "0.00288675135"), (",200,0,", ",200,1,"), ("'007", "'008")],
)
def test_a_changed_value_is_refused(resume, version, old, new):
    data = saved_again(sample(version))
    assert old.encode() in data
    with pytest.raises(ValueError, match="line 2 was changed"):
        resume(data.replace(old.encode(), new.encode(), 1))


def test_the_users_additions_are_not_lost(resume, tmp_path):
    data = b"My results\n" + sample("2-sealed").replace(b"\n", b",noted\n")
    with pytest.warns(UserWarning, match="titles or columns that were added"):
        assert resume(data)[1] == 0
    assert (tmp_path / "results.old1.csv").read_bytes() == data
