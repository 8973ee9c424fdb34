"""The groups and the boxes, for the rows of any table with the same columns."""

from dataclasses import dataclass, replace

import numpy as np

from outcrop import phrases
from outcrop.analyses.crosstab.aggregation import Aggregation
from outcrop.analyses.crosstab.boxes import Box
from outcrop.analyses.crosstab.crossing import OTHERS, Crossing, Side
from outcrop.results.labels import membership_columns
from outcrop.statistics.rules.terms import Quantity
from outcrop.table import CategoryColumn, Column, Kind, Table
from outcrop.table.arrays import Integers
from outcrop.table.building import as_categories
from outcrop.table.metadata import ColumnMeta


@dataclass(frozen=True, eq=False)
class GroupAssigner:
    """Assigns a table's rows to the groups of one side."""

    side: Side
    kind: Kind
    groups: Integers
    names: list[str]

    def placed(self, table: Table) -> Side:
        """Return the side, with the category of each row of this table."""
        side = self.side
        if side.column is None:
            labels = [f"row {row + 1:,}" for row in range(table.n_rows)]
            return replace(side, of_row=self._places(labels))
        column = table[side.column]
        if side.edges is not None:
            values = (side.source or Quantity(side.column, self.kind)).values_in(table)
            places = np.searchsorted(side.edges, values, side="right")
            return replace(side, of_row=np.where(np.isfinite(values), places, -1))
        found = as_categories(column)
        return replace(side, of_row=np.append(self._places(list(found.levels)), -1)[found.values])

    def column_for(self, side: Side) -> Column:
        """Make the column of each row's group, from a side that has been placed."""
        codes = np.append(self.groups, -1).astype(np.int32)[side.of_row]
        label = side.meaning.label and f"{side.meaning.label}, grouped"
        meta = ColumnMeta(label=label, is_ordered=side.is_ordered)
        return CategoryColumn(f"{side.title} group", codes, tuple(self.names), meta=meta)

    def _places(self, labels: list[str]) -> Integers:
        place_of = {name: place for place, name in enumerate(self.side.names)}
        unknown = place_of.get(OTHERS, -1)
        return np.array([place_of.get(label, unknown) for label in labels], dtype=np.int64)


@dataclass(frozen=True, eq=False)
class CrosstabModel:
    """Assigns the rows of a table to the groups and the boxes."""

    mergings: list[GroupAssigner]
    """One for the rows and, unless the table was a ready one, one for the columns."""
    boxes: list[Box]

    @classmethod
    def of(
        cls, table: Table, crossing: Crossing, aggregation: Aggregation, boxes: list[Box]
    ) -> "CrosstabModel":
        """Keep what is needed for new tables, without the links to this table's rows."""
        sides = [(crossing.rows, aggregation.rows), (crossing.columns, aggregation.columns)]
        mergings = [
            GroupAssigner(
                replace(side, of_row=None),
                table[side.column].kind if side.column else "text",
                grouping.groups,
                grouping.names,
            )
            for side, grouping in sides[: 1 if crossing.is_ready else 2]
        ]
        return cls(mergings, boxes)

    def apply(self, table: Table) -> Table:
        """Return each row's groups and boxes, with a notice of rows whose category is unknown."""
        columns = self.columns_for(
            [merging.placed(table) for merging in self.mergings], table.n_rows
        )
        notices = [
            f"{phrases.counted(column.n_missing, 'row')} had no {merging.side.meaning.title}, or "
            "one that was not in the crosstab."
            for merging, column in zip(self.mergings, columns, strict=False)
            if column.n_missing
        ]
        return Table(columns, notices=notices)

    def columns_for(self, sides: list[Side], n_rows: int) -> list[Column]:
        """Make the columns of groups and of boxes, from sides that have been placed."""
        columns = [
            merging.column_for(side) for merging, side in zip(self.mergings, sides, strict=False)
        ]
        if len(self.mergings) == 1:
            return columns
        members = [
            np.flatnonzero(sides[0].has(box.rows) & sides[1].has(box.columns)) for box in self.boxes
        ]
        return [*columns, *membership_columns("box", members, n_rows, overlaps=False)]
