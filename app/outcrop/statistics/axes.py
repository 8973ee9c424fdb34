"""A column as the axis of a figure."""

from dataclasses import replace

import numpy as np

from outcrop.figures import Axis
from outcrop.statistics.sorted_column import bulk_of
from outcrop.table import CategoryColumn, NumberColumn, QuantityColumn
from outcrop.table.arrays import Integers

_GLIMPSE = 50_000
_SHAKE = 0.3


def axis_of(
    column: QuantityColumn, table_rows: Integers | None = None, n_table_rows: int = 0
) -> Axis:
    """The column may hold only some of a table's rows."""
    values = known = column.as_numbers()
    if not (is_known := np.isfinite(values)).all():
        known = values[is_known]
        values = np.where(is_known, values, np.nan) if np.isinf(values).any() else values
    known = known if len(known) else np.zeros(1)
    if len(values) < n_table_rows:
        values, own = np.full(n_table_rows, np.nan), values
        values[table_rows] = own
    glimpse = np.sort(known[:: len(known) // _GLIMPSE + 1])
    gaps = np.diff(np.unique(glimpse / 2))
    step = 2 * float(gaps.min()) if len(gaps) else 0
    extent = float(known.min()), float(known.max())
    return Axis(column.name, values, extent, bulk_of(glimpse), step, column.kind == "date")


def log_axis_of(column: QuantityColumn) -> Axis:
    """Values that are not above zero have no place on it."""
    values = column.as_numbers()
    logs = np.log(values, out=np.full(len(values), np.nan), where=values > 0)
    return replace(axis_of(NumberColumn(column.name, logs)), is_log=True, step=0)


def axis_of_categories(column: CategoryColumn, is_shaken: bool) -> Axis:
    """Shaking spreads the rows of a category, which would otherwise hide each other."""
    values = np.where(column.missing(), np.nan, column.values)
    if is_shaken:
        rng = np.random.default_rng(list(column.name.encode(errors="replace")))
        values += rng.uniform(-_SHAKE, _SHAKE, len(values))
    span = 0.0, max(len(column.levels) - 1.0, 0)
    return Axis(column.name, values, span, span, 1, levels=column.levels)
