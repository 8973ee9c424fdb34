"""Taking cells from a column for rows that it may not have."""

from dataclasses import replace
from typing import Any

import numpy as np

from outcrop.table.arrays import Integers
from outcrop.table.columns import Column

MISSING_VALUES: dict[str, Any] = {"number": np.nan, "category": -1, "date": "NaT", "text": None}
"""What stands for a missing cell in the values of each kind of column."""


def taken_or_missing(column: Column, places: Integers) -> Column:
    """Return a column's cells at these positions, with a missing cell for each that is -1."""
    values = column.values[places]
    values[places < 0] = MISSING_VALUES[column.kind]
    limits = column.meta.limits and column.meta.limits.take(places).only_in(places >= 0)
    return replace(column, values=values, meta=replace(column.meta, limits=limits))
