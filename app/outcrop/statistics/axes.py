"""A column as the axis of a figure."""

import numpy as np

from outcrop.results.figures import Axis
from outcrop.statistics.sorted_column import bulk_of
from outcrop.table import QuantityColumn
from outcrop.table.arrays import Integers

_GLIMPSE = 50_000


def axis_of(
    column: QuantityColumn, table_rows: Integers | None = None, n_table_rows: int = 0
) -> Axis:
    """The column may hold only some of a table's rows."""
    values = column.as_numbers()
    if np.isinf(values).any():
        values = np.where(np.isinf(values), np.nan, values)
    known = values[~np.isnan(values)]
    known = known if len(known) else np.zeros(1)
    if len(values) < n_table_rows:
        values, own = np.full(n_table_rows, np.nan), values
        values[table_rows] = own
    glimpse = np.sort(known[:: len(known) // _GLIMPSE + 1])
    gaps = np.diff(np.unique(glimpse / 2))
    step = 2 * float(gaps.min()) if len(gaps) else 0
    extent = float(known.min()), float(known.max())
    return Axis(column.name, values, extent, bulk_of(glimpse), step, column.kind == "date")
