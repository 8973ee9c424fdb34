"""The way from the rows that were analysed to the rows of a larger table."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from outcrop.figures.axis import Axis
from outcrop.table.arrays import Integers


@dataclass(frozen=True, eq=False)
class Renumbering:
    """A renumbering says where each of a figure's rows is in a table that may have more rows."""

    table_rows: Integers
    """The table's row for each of the figure's rows, ascending, (n_rows,)."""
    n_table_rows: int

    def indices(self, rows: Integers) -> Integers:
        """Return the table's indices for some of the figure's rows, in the same shape."""
        return self.table_rows[rows]

    def values(self, values: NDArray[Any], fill: float) -> NDArray[Any]:
        """Spread values, (n_rows,), over the table's rows, with `fill` for the others."""
        if len(self.table_rows) == self.n_table_rows:
            return values
        spread = np.full(self.n_table_rows, fill, dtype=values.dtype)
        spread[self.table_rows] = values
        return spread

    def axis(self, axis: Axis) -> Axis:
        """Return an axis with a value for each of the table's rows. The others are not drawn."""
        return replace(axis, values=self.values(axis.values, np.nan))
