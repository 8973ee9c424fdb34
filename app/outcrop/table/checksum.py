"""A short text that is the same for two tables only if their names and cells are."""

import hashlib
import json
from dataclasses import replace

import numpy as np

from outcrop.table.arrays import Floats
from outcrop.table.building import in_order, natural_order
from outcrop.table.columns import CategoryColumn, Column, NumberColumn
from outcrop.table.table import Table

_ROWS_AT_A_TIME = 50_000
_BITS_KEPT = 24  # of a mantissa


def checksum(table: Table) -> str:
    """Return the start of a table's SHA-256. Steps store it, so the recipe must not change."""
    digest = hashlib.sha256()
    for column in table.columns:
        levels = column.levels if isinstance(column, CategoryColumn) else ()
        digest.update(json.dumps([column.name, column.kind, len(column), levels]).encode())
        for start in range(0, len(column), _ROWS_AT_A_TIME):
            values = column.values[start : start + _ROWS_AT_A_TIME]
            if column.kind == "text":
                digest.update(json.dumps(values.tolist()).encode())
                continue
            if column.kind == "number":
                values = np.where(np.isnan(values), np.nan, values + 0.0)  # one NaN, and one zero
            digest.update(values.astype(values.dtype.newbyteorder("<")).tobytes())
        if (limits := column.meta.limits) is not None and limits.sides.any():
            digest.update(limits.sides.tobytes())
            digest.update((limits.bounds[limits.sides != 0] + 0.0).astype("<f8").tobytes())
    return digest.hexdigest()[:16]


def portable_checksum(table: Table) -> str:
    """Return a checksum that ignores the last digits, in which processors' logarithms differ."""
    return checksum(table.with_columns(map(_rounded, table.columns)))


def has_checksum(table: Table, expected: str) -> bool:
    """Say whether either kind of checksum is of these cells, even if they had less meaning then.

    A file that is read without its limits and the order of its scales still has the same rows. So
    has one whose logarithms were taken on another processor.
    """
    if portable_checksum(table) == expected or checksum(table) == expected:
        return True
    unlimited = table.with_columns(column.with_meta(limits=None) for column in table.columns)
    unordered = unlimited.with_columns(map(_sorted_by_name, unlimited.columns))
    return any(
        checksum(other) == expected
        for reading in (unlimited, unordered)
        for other in (reading, _with_logarithms_correctly_rounded(reading))
    )


def _rounded(column: Column) -> Column:
    if not isinstance(column, NumberColumn):
        return column
    limits = column.meta.limits
    rounded = replace(column, values=_rounded_values(column.values))
    return rounded.with_meta(limits=limits and limits.transformed(_rounded_values))


def _rounded_values(values: Floats) -> Floats:
    mantissas, exponents = np.frexp(values)
    with np.errstate(over="ignore"):
        return np.asarray(np.ldexp(np.round(mantissas * 2**_BITS_KEPT), exponents - _BITS_KEPT))


def _with_logarithms_correctly_rounded(table: Table) -> Table:
    """Take each column's logarithms again in extended precision, which AVX-512's nearly match."""
    numbers = {own.name: own for own in table.columns if isinstance(own, NumberColumn)}
    retaken: dict[str, Column] = {}
    for column in numbers.values():
        for name in numbers.keys() & set(column.meta.derived_from):
            source = numbers[name].values
            positive = np.where(source > 0, source, np.nan).astype(np.longdouble)
            for logarithm in (np.log10, np.log2, np.log):
                exact = logarithm(positive).astype(float)
                if np.allclose(exact, column.values, rtol=1e-14, atol=0, equal_nan=True):
                    retaken[column.name] = replace(column, values=exact)
    return table.with_columns(retaken.get(column.name, column) for column in table.columns)


def _sorted_by_name(column: Column) -> Column:
    if isinstance(column, CategoryColumn) and column.is_ordered and not column.meta.level_codes:
        return in_order(column, sorted(column.levels, key=natural_order))
    return column
