"""The one reader of users' tables: case files and disk files. docs/table-files.md lists what it accepts."""

from .names import Column, Heading, Names
from .table import Table, read_table

__all__ = ["Column", "Heading", "Names", "Table", "read_table"]
