"""Users' tables: the one reader of case files and disk files, and CSV output. See docs/table-files.md."""

from .advice import suggested_columns
from .names import Column, Heading, Names
from .reading import read_table
from .table import AGREEMENT, Table
from .units import ANGLE, TEMPERATURE
from .writing import apart_from, checked_text, csv_line, guarded

__all__ = [
    "AGREEMENT",
    "ANGLE",
    "TEMPERATURE",
    "Column",
    "Heading",
    "Names",
    "Table",
    "apart_from",
    "checked_text",
    "csv_line",
    "guarded",
    "read_table",
    "suggested_columns",
]
