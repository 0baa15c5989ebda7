"""Users' tables: the one reader of case files and disk files, and CSV output. See docs/table-files.md."""

from .names import Column, Heading, Names
from .table import Table, read_table
from .units import ANGLE
from .writing import apart_from, checked_text, csv_line, guarded

__all__ = [
    "ANGLE",
    "Column",
    "Heading",
    "Names",
    "Table",
    "apart_from",
    "checked_text",
    "csv_line",
    "guarded",
    "read_table",
]
