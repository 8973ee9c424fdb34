"""A row's cell in words, and the cells that are usual in its column."""

from functools import cached_property

import numpy as np

from outcrop import phrases
from outcrop.statistics.unusual.encoding import ROUNDING_ERROR, is_nominal
from outcrop.table import Column, NumberColumn, QuantityColumn
from outcrop.table.arrays import Floats, Integers
from outcrop.table.building import as_categories
from outcrop.table.formatting import format_number
from outcrop.table.measurement import Measurement

USUAL_SHARES = (0.05, 0.5, 0.95)
_MOST_DIGITS_KEPT = 5  # a cell with more was computed, and is rounded


class Cells:
    """The cells of one column. Its quantiles are cells too, so a median can be `<0.5`."""

    def __init__(self, column: Column) -> None:
        self.column = column
        self.measurement = Measurement.of(column)

    def in_words(self, row: int, with_unit: bool = True) -> str:
        """Write a cell with its label or its unit, and no more digits than matter."""
        column = self.column
        cell = column.format_cell(row)
        if not cell:
            return "missing"
        if column.kind in ("category", "text") or cell in self.measurement.level_labels:
            return phrases.quoted(self.measurement.words_for(cell))
        if column.kind == "number":
            cell = self._number_in_words(row)
        return self.measurement.with_unit(cell) if with_unit else cell

    def typical_of(self, rows: Integers) -> int | None:
        """Return which of some rows has their median or commonest cell, if any has a cell."""
        rows = rows[~np.isnan(self._keys[rows])]
        if not len(rows):
            return None
        keys = self._keys[rows]
        if is_nominal(self.column):
            return int(rows[np.argmax(keys == np.bincount(keys.astype(int)).argmax())])
        middle = (len(rows) - 1) // 2
        return int(rows[np.argpartition(keys, middle)[middle]])

    @cached_property
    def usual_rows(self) -> list[int]:
        """The rows at the 5th percentile, the median and the 95th percentile."""
        places = [round(share * (len(self._known) - 1)) for share in USUAL_SHARES]
        order = np.argpartition(self._keys[self._known], places)
        return list(map(int, self._known[order[places]]))

    @cached_property
    def typical(self) -> str:
        """The median or the commonest cell, in words."""
        row = self.typical_of(self._known) if is_nominal(self.column) else self.usual_rows[1]
        return "missing" if row is None else self.in_words(row)

    @cached_property
    def usual_range(self) -> str:
        """The range of the middle 90% of the cells, in words. A category has none."""
        if is_nominal(self.column):
            return ""
        low, _, high = self.usual_rows
        if self.in_words(low) == self.in_words(high):
            return self.in_words(high)
        return f"{self.in_words(low, with_unit=False)} to {self.in_words(high)}"

    def n_like(self, row: int) -> int:
        """Count the rows that have the same cell as this one, which is among them."""
        return int(np.count_nonzero(self._keys == self._keys[row]))

    @cached_property
    def _keys(self) -> Floats:
        """Numbers that are in the order of the cells, (n_rows,), with NaN for a missing one."""
        column = self.column
        if isinstance(column, NumberColumn):
            return column.for_ranks()
        if isinstance(column, QuantityColumn):
            return column.as_numbers()
        categories = as_categories(column)
        return np.where(categories.missing(), np.nan, categories.values)

    @cached_property
    def _known(self) -> Integers:
        return np.flatnonzero(~np.isnan(self._keys))

    def _number_in_words(self, row: int) -> str:
        value = float(self.column.values[row])
        if np.isnan(value):  # it is beyond a detection limit
            return self.column.format_briefly(row)
        if np.isinf(value):
            return "∞" if value > 0 else "-∞"
        if float(f"{value:.{_MOST_DIGITS_KEPT}g}") == value and abs(value) < 1e15:
            return format(value, ",.15g") if abs(value) >= 1e4 else format_number(value)
        low, _, high = self._keys[self.usual_rows].tolist()
        spread = high - low if high - low > ROUNDING_ERROR * abs(high) else np.inf
        return phrases.about(value, min(spread, abs(value)) / 10)
