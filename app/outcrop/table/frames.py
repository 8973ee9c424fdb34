"""Columns as polars series, and back."""

from collections.abc import Iterable

import numpy as np
import polars as pl

from outcrop.table.censoring import distinct_limits, format_limit
from outcrop.table.columns import CategoryColumn, Column, DateColumn, NumberColumn, TextColumn

_TEXTS_AT_ONCE = 10_000  # making strings holds the interpreter, which the window needs too


def as_series(column: Column) -> pl.Series:
    """Convert a column to polars, with categories as their labels and null for missing."""
    if isinstance(column, NumberColumn):
        return pl.Series(column.name, column.values, nan_to_null=True)
    if isinstance(column, DateColumn):
        return pl.Series(column.name, column.values)
    if isinstance(column, CategoryColumn):
        codes = pl.Series(column.values)
        levels = pl.Series(column.name, column.levels, dtype=pl.String)
        return levels.gather(codes.set(codes < 0, None))
    return pl.Series(column.name, column.to_list(), dtype=pl.String)


def as_typed_series(column: Column) -> pl.Series:
    """Convert a column as `as_series` does, but to strings if it has cells such as `<0.5`."""
    series = as_series(column)
    limits, places = distinct_limits(column)
    if not limits or not isinstance(column, NumberColumn):
        return series
    rows = np.flatnonzero(places >= 0)
    spellings = pl.Series(list(map(format_limit, limits))).gather(places[rows])
    return series.cast(pl.String).str.strip_suffix(".0").scatter(rows, spellings)


def as_frame(columns: Iterable[Column]) -> pl.DataFrame:
    """Convert columns to a frame, in which only an ordered category is an Enum."""

    def convert(column: Column) -> pl.Series:
        series = as_series(column)
        if not isinstance(column, CategoryColumn):
            return series
        return series.cast(pl.Enum(column.levels) if column.is_ordered else pl.Categorical)

    return pl.DataFrame({column.name: convert(column) for column in columns})


def as_text_column(name: str, texts: pl.Series) -> TextColumn:
    """Make a column of text from polars' strings."""
    values = np.empty(len(texts), dtype=object)
    for start in range(0, len(texts), _TEXTS_AT_ONCE):
        values[start : start + _TEXTS_AT_ONCE] = texts.slice(start, _TEXTS_AT_ONCE).to_numpy()
    return TextColumn(name, values)
