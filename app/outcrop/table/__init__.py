"""Tables and their columns. Neither changes once it is made."""

from outcrop.table.columns import (
    CategoryColumn,
    Column,
    DateColumn,
    Kind,
    NumberColumn,
    QuantityColumn,
    TextColumn,
)
from outcrop.table.table import Table

__all__ = [
    "CategoryColumn",
    "Column",
    "DateColumn",
    "Kind",
    "NumberColumn",
    "QuantityColumn",
    "Table",
    "TextColumn",
]
