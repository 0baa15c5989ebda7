"""Makes the measurements behind the calibrated fit, fits its constants, and reports on it."""

import argparse
import warnings
from pathlib import Path

import rebound_pebbles as rp

from . import design, fitting, pictures, report, tables


def measure(names: list[str], folder: Path, workers: int | None) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, cases in design.TABLES.items():
        if name in names:
            results = rp.sweep(list(cases()), output=folder / f"{name}.csv", workers=workers, progress=True)
            if (results["status"] != "ok").any():
                raise SystemExit(f"some cases failed, so the table {name} is unchanged: see {folder / name}.csv")
            tables.write(name, results)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m calibration", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    measuring = commands.add_parser("measure", help="measure the tables again; it resumes if stopped")
    measuring.add_argument("--tables", nargs="+", choices=design.TABLES, default=list(design.TABLES))
    measuring.add_argument("--output", type=Path, default=tables.ROOT / "output" / "calibration", help="for the sweeps")
    measuring.add_argument("--workers", type=int)
    commands.add_parser("fit", help=f"fit the training and corner cases, and write {fitting.CONSTANTS.name}")
    commands.add_parser("cross-validate", help="judge the form on training cases that its fit left out")
    commands.add_parser("report", help="renew the manual's tables and pictures, from the library as built")
    options = parser.parse_args()

    warnings.simplefilter("ignore", rp.formula.FitRangeWarning)
    if options.command == "measure":
        measure(options.tables, options.output, options.workers)
    elif options.command == "fit":
        fitting.CONSTANTS.write_text(fitting.as_c(fitting.fit(tables.read_for_fitting())))
        print(f"Wrote {fitting.CONSTANTS}. Build the package again to use it.")
    elif options.command == "cross-validate":
        table = tables.read_for_fitting()
        print(report.accuracy(table, fitting.cross_validate(table)))
    else:
        report.PAGE.write_text(report.updated_page())
        pictures.draw(tables.ROOT / "docs" / "figures")


if __name__ == "__main__":
    main()
