"""Columns as polars series."""

import polars as pl

from outcrop.table.columns import CategoryColumn, Column, DateColumn, NumberColumn


def as_series(column: Column) -> pl.Series:
    if isinstance(column, NumberColumn):
        return pl.Series(column.name, column.values, nan_to_null=True)
    if isinstance(column, DateColumn):
        return pl.Series(column.name, column.values)
    if isinstance(column, CategoryColumn):
        codes = pl.Series(column.values)
        levels = pl.Series(column.name, column.levels, dtype=pl.String)
        return levels.gather(codes.set(codes < 0, None))
    return pl.Series(column.name, column.to_list(), dtype=pl.String)
