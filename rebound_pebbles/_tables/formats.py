"""The formats that astropy reads for us: MRT, CDS, IPAC, fixed width, and the description in an ECSV file."""

import contextlib
import itertools
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from . import cells
from .text import read_lines

_SEARCH_LINES = 1000
_BYTE_BY_BYTE = re.compile(r"(?i)\s*Byte-by-byte Description")
_IPAC_TYPES = re.compile(r"(?i)(\|[- ]*(d|double|r|real|f|float|i|int|integer|l|long|c|char|date)[- ]*)+\|\s*")
_RULE_FOR_EACH_COLUMN = re.compile(r" *(-+( +-+)+|=+( +=+)+) *")


class Parsed(NamedTuple):
    """A table as text. `lines` counts from 1."""

    names: list[str]
    units: list[str]
    columns: list[tuple[str, ...]]
    lines: list[int]


@contextlib.contextmanager
def _blaming(path: str, kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            # They are about units, of which we check those that matter.
            warnings.simplefilter("ignore")
            yield
    except Exception as error:
        # A damaged file can raise nearly anything in astropy's readers.
        cause = " ".join(str(error.__cause__ or error).split())
        raise ValueError(f"{path} looks like {kind}, but astropy cannot read it: {cause:.300}") from None


def _read(path: str, lines: list[str], kind: str, **options: Any) -> Parsed:
    from astropy.io import ascii

    with _blaming(path, kind):
        table = ascii.read(lines, guess=False, **options)
    columns = [tuple("" if cell is None else str(cell) for cell in column.tolist()) for column in table.itercols()]
    filled = [number for number, line in enumerate(lines, 1) if line.strip(" -=")]
    units = [str(column.unit or "") for column in table.itercols()]
    return Parsed(table.colnames, units, columns, filled[len(filled) - len(table) :])


def described(path: str, lines: list[str]) -> Parsed | None:
    """The table, if the file describes its own layout as MRT, CDS or IPAC."""
    start = lines[:_SEARCH_LINES]
    if any(map(_BYTE_BY_BYTE.match, start)):
        return _read(path, [line for line in lines if line.strip()], "an MRT or CDS table", format="cds")
    bare = [line for line in start if line.strip() and not line.startswith("\\")]
    bars = list(itertools.takewhile(lambda line: line.startswith("|"), bare))
    if (
        bars
        and len(bars) < min(len(bare), 5)
        and "|" not in bare[len(bars)]
        and cells.comment_in(bare[len(bars)]) is None
    ):
        rule = cells.is_empty(bare[len(bars)])
        if any(map(_IPAC_TYPES.fullmatch, bars[1:2])) or (len(bars) == 1 and not rule):
            return _read(path, lines, "an IPAC table", format="ipac")
    return None


def with_readme(path: str, lines: list[str]) -> Parsed | None:
    """The table, if a CDS catalogue's ReadMe lies beside the file and describes it."""
    readme, name = Path(path).with_name("ReadMe"), Path(path).name
    if not readme.is_file():
        return None
    text = read_lines(str(readme))[0]
    for start, line in enumerate(text):
        patterns = line.partition(":")[2].replace(",", " ").split() if _BYTE_BY_BYTE.match(line) else []
        if any(Path(name).match(pattern) for pattern in patterns):
            rules = [i for i in range(start, len(text)) if text[i].startswith(("------", "======"))]
            description = text[start : rules[2] + 1] if len(rules) > 2 else text[start:]
            parsed = _read(path, description + lines, f"a CDS table described by {readme}", format="cds")
            return parsed._replace(lines=[number - len(description) for number in parsed.lines])
    return None


def fixed_width(path: str, lines: list[str]) -> Parsed | None:
    """The table, if a rule under its header marks out the columns. Names and cells may then hold spaces."""
    kept = [line if cells.comment_in(line) is None else "" for line in lines]
    filled = [i for i, line in enumerate(kept[:_SEARCH_LINES]) if line.strip()][:4]
    rules = [i for i in filled if _RULE_FOR_EACH_COLUMN.fullmatch(kept[i])]
    if not rules or not (above := [i for i in filled if i < rules[-1] and i not in rules]):
        return None
    rule = kept[rules[-1]]
    kept = ["" if line == rule and i != rules[-1] else line for i, line in enumerate(kept)]
    # A cell that sticks out from its rule would be cut short.
    gaps = [i for i, sign in enumerate(rule) if sign == " "]
    if any(line[len(rule) :].strip() or any(line[i : i + 1].strip() for i in gaps) for line in kept):
        return None
    layout = {"header_rows": ["name", "unit", "description"][: len(above)], "position_char": rule.strip()[0]}
    return _read(path, kept, "a fixed-width table", format="fixed_width_two_line", converters={"*": str}, **layout)


def ecsv_units(path: str, lines: list[str]) -> dict[str, str]:
    """Each column's unit, if these lines above a header are an ECSV file's description."""
    # A spreadsheet pads the lines with blank cells.
    unquoted = (line.replace('"', "") if line.startswith('"') else line for line in lines)
    comments = [(cells.comment_in(line) or "").replace("\xa0", " ").rstrip(",;\t ")[1:] for line in unquoted]
    if "datatype:" not in comments:
        if any("%ECSV" in line for line in lines) and any("unit:" in line for line in lines):
            raise ValueError(f"{path} looks like an ECSV file, but the description of its units is damaged")
        return {}
    from astropy.table.meta import get_header_from_yaml

    below = comments[comments.index("datatype:") + 1 :]
    section = itertools.takewhile(lambda line: not line.startswith(("delimiter:", "meta:", "schema:")), below)
    # It also splits them at their commas, and may join them with another delimiter or add cells of its own.
    entries = [re.sub(r"[;\t](?= *\w+: )", ",", line) for line in section if not line[:1].isalpha()]
    entries = [re.sub(r"(?<=^- \{)([^{}]*\}).*", r"\1", line) for line in entries]
    if not any("unit" in line for line in entries):
        return {}
    with _blaming(path, "an ECSV file"):
        columns = get_header_from_yaml(["datatype:", *entries])["datatype"]
        return {str(column["name"]): str(column.get("unit") or "") for column in columns}
