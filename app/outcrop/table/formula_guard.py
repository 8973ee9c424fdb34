"""The apostrophe that stops a spreadsheet from running text such as =A1 as a formula.

Text that already has apostrophes before a formula gets one more, so that the guard can be undone.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import polars as pl

from outcrop.table.columns import CategoryColumn, Column, TextColumn
from outcrop.table.frames import as_series, as_text_column
from outcrop.table.table import Table

_NEEDS_GUARD = r"(?s)'*(?:[\t\r]|\s*[-=+@].)"


def guard(texts: pl.Series) -> pl.Series:
    """Put an apostrophe before each text that a spreadsheet would run."""
    return texts.str.replace(f"^({_NEEDS_GUARD})", "'${1}")


def unguard(texts: pl.Series) -> pl.Series:
    """Remove the apostrophes that `guard` added."""
    return texts.str.replace(f"^'({_NEEDS_GUARD})", "${1}")


def has_guards(texts: pl.Series) -> bool:
    """Say whether any text starts with an apostrophe that `guard` would have added."""
    return bool(texts.str.starts_with("'").any() and texts.str.contains(f"^'{_NEEDS_GUARD}").any())


def guard_each(texts: Sequence[str]) -> list[str]:
    """Guard a list of Python strings."""
    return _apply(guard, texts)


def unguard_each(texts: Sequence[str]) -> list[str]:
    """Unguard a list of Python strings."""
    return _apply(unguard, texts)


def guard_table(table: Table) -> Table:
    """Guard the names and the labels. Numbers and dates are left as they are."""
    columns = zip(table.columns, guard_each(table.names), strict=True)
    return table.with_columns(_guard_labels(column).renamed(name) for column, name in columns)


def _guard_labels(column: Column) -> Column:
    if isinstance(column, CategoryColumn):
        return replace(column, levels=tuple(guard_each(column.levels)))
    if isinstance(column, TextColumn):
        return as_text_column(column.name, guard(as_series(column)))
    return column


def _apply(change: Callable[[pl.Series], pl.Series], texts: Sequence[str]) -> list[str]:
    return change(pl.Series(texts, dtype=pl.String)).to_list()
