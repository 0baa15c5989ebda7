"""Copies the output of `rebound-pebbles paper` and validate_3d.py into docs/validation.md and docs/figures.

python benchmarks/update_validation.py [FOLDER]
"""

import argparse
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from PIL import Image  # comes with Matplotlib

from rebound_pebbles._paper.common import gap, with_error
from rebound_pebbles._tables import Column, Names, read_table
from rebound_pebbles._tables.cells import NUMBER

DOCS = Path(__file__).parents[1] / "docs"
Row = dict[str, str]


def read_rows(file: Path) -> list[Row]:
    """Also after a spreadsheet has saved the table again."""
    columns = read_table(file, Names([Column("format_version"), Column("error")]), lambda *_: "")
    texts = {heading.text: columns.text(i) for i, heading in enumerate(columns.headings)}
    plain = (
        [cell.replace(",", ".") if NUMBER.fullmatch(cell) else cell for cell in column] for column in texts.values()
    )
    return [dict(zip(texts, row, strict=True)) for row in zip(*plain, strict=True)]


def number(cell: str) -> float | None:
    return float(cell) if cell else None


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "".join(f"| {' | '.join(cells)} |\n" for cells in [header, ["---"] * len(header), *rows])


def measured(row: Row) -> str:
    undecided = f" ({row['undecided']} of {row['n']} undecided)" if int(row["undecided"]) else ""
    return with_error(float(row["value"]), float(row["error"])) + undecided


def quoted(rows: list[Row]) -> str:
    def cells(row: Row) -> list[str]:
        paper, ours = number(row["paper"]), float(row["ours"])
        both = with_error(paper, number(row["paper_error"])), with_error(ours, number(row["error"]))
        return [row["what"] + (f" ({row['note']})" if row["note"] else ""), *both, gap(ours, paper)]

    return markdown(["Quantity", "Paper", "Ours", "Difference"], map(cells, rows))


def methods(rows: list[Row]) -> str:
    cases: dict[tuple[float, float], dict[str, Row]] = {}
    for row in rows:
        cases.setdefault((float(row["mass_earth"]), float(row["stokes"])), {})[row["method"]] = row
    names = ("hybrid", "direct", "local")
    lines = [
        [
            f"{mass:g}",
            f"{stokes:.2g}",
            *(measured(case[name]) if name in case else "" for name in names),
            gap(float(case["local"]["value"]), float(case["hybrid"]["value"])),
            with_error(number(case["hybrid"]["fit"]), None),
        ]
        for (mass, stokes), case in cases.items()
    ]
    return markdown(["Earth masses", "St", *names, "local over hybrid", "Fit"], lines)


def spatial(rows: list[Row]) -> str:
    lines = [
        [
            *(f"{float(row[name]):g}" for name in ("mass_earth", "stokes", "alpha", "inc", "e")),
            measured(row),
            with_error(float(row["fit"]), None),
            gap(float(row["value"]), float(row["fit"])),
        ]
        for row in rows
    ]
    return markdown(["Earth masses", "St", "α", "inc", "e", "Measured", "Fit", "Difference"], lines)


def update(page: str, folder: Path, figures: Path) -> str:
    """Refills what lies between <!-- NAME.csv --> and <!-- end -->, and shrinks the page's pictures into `figures`."""
    formats: dict[str, Callable[[list[Row]], str]] = {"methods.csv": methods, "3d.csv": spatial}

    def refill(match: re.Match[str]) -> str:
        if not (file := folder / match[1]).exists():
            print(f"{file} is missing, so its table is unchanged")
            return match[0]
        rows = read_rows(file)
        return f"<!-- {match[1]} -->\n{formats.get(match[1], quoted)(rows)}<!-- end -->"

    for name in re.findall(r"\(figures/([\w-]+\.png)\)", page):
        if (folder / name).exists():
            with Image.open(folder / name) as picture:
                picture.convert("RGB").quantize(64, Image.Quantize.FASTOCTREE).save(figures / name, optimize=True)
    return re.sub(r"<!-- ([\w-]+\.csv) -->.*?<!-- end -->", refill, page, flags=re.DOTALL)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", default="paper", type=Path, help="(paper)")
    folder, page = parser.parse_args().folder, DOCS / "validation.md"
    if not folder.is_dir():
        parser.error(f"there is no folder {folder}: run `rebound-pebbles paper` first")
    page.write_text(update(page.read_text(encoding="utf-8"), folder, DOCS / "figures"), encoding="utf-8")


if __name__ == "__main__":
    main()
