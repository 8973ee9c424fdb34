"""A short text that is the same for two tables only if their names and cells are."""

import hashlib
import json

import numpy as np

from outcrop.table.building import in_order, natural_order
from outcrop.table.columns import CategoryColumn, Column
from outcrop.table.table import Table

_ROWS_AT_A_TIME = 50_000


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


def has_checksum(table: Table, expected: str) -> bool:
    """Say whether a checksum is of these cells, even if they were read with less meaning then.

    A file that is read without its limits and the order of its scales still has the same rows.
    """
    if checksum(table) == expected:
        return True
    unlimited = table.with_columns(column.with_meta(limits=None) for column in table.columns)
    unordered = unlimited.with_columns(map(_sorted_by_name, unlimited.columns))
    return any(checksum(other) == expected for other in (unlimited, unordered))


def _sorted_by_name(column: Column) -> Column:
    if isinstance(column, CategoryColumn) and column.is_ordered and not column.meta.level_codes:
        return in_order(column, sorted(column.levels, key=natural_order))
    return column
