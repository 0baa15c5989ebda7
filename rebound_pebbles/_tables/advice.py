"""Guesses at what the columns of a refused table are."""

from collections.abc import Collection, Mapping

from . import units
from .names import Names
from .table import Table


def suggested_columns(
    table: Table, names: Names, known: Mapping[str, str | int], groups: Collection[str]
) -> dict[str, int]:
    """The positions of the `known` columns, and for absent `groups`, of the first with a unit of the right kind."""
    texts = [heading.text for heading in table.headings]
    positions = {name: source if isinstance(source, int) else texts.index(source) for name, source in known.items()}
    for column in names.columns.values():
        present = [names.columns[name].group for name in names.columns if name in positions or name in table]
        if column.group in groups and column.group not in present and column.dimension:
            for i, heading in enumerate(table.headings):
                unit = units.split_logarithm(table.stated_unit(i))[1]
                if not heading.column and i not in positions.values() and units.size(unit, column.dimension):
                    positions[column.name] = i
                    break
    return positions
