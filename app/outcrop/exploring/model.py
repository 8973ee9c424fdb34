"""Which of Explore's findings a new row belongs to."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from outcrop.results.labels import numbered_column, yes_or_no_column
from outcrop.results.selectors import ModelLabel, RowSelector
from outcrop.table import Column, Table
from outcrop.table.arrays import Integers, Mask


@dataclass(frozen=True, eq=False)
class ExploreModel:
    """Assigns the rows of any table with the same columns to Explore's findings."""

    selectors: Mapping[int, RowSelector]
    """A selector for each finding that is a group of rows, by the finding's index."""
    set_aside: list[tuple[str | None, float]]
    """Pairs of a column's name and a value that counts as missing in it."""

    def apply(self, table: Table) -> Table:
        """Return each row's first finding, and a yes or no for each finding."""
        table = Table(map(self._cleaned, table.columns))
        models = {
            id(selector.model): selector.model
            for selector in self.selectors.values()
            if isinstance(selector, ModelLabel)
        }
        applied = {key: model.apply(table) for key, model in models.items()}

        def rows_of(selector: RowSelector) -> Mask:
            if isinstance(selector, ModelLabel):
                return selector.among(applied[id(selector.model)])
            return selector.covers(table)

        members = {k: np.flatnonzero(rows_of(selector)) for k, selector in self.selectors.items()}
        _, columns = columns_for(members, table.n_rows)
        return Table(columns)

    def _cleaned(self, column: Column) -> Column:
        bad = [value for name, value in self.set_aside if name == column.name]
        if not bad or column.kind != "number":
            return column
        return replace(column, values=np.where(np.isin(column.values, bad), np.nan, column.values))


def columns_for(members: Mapping[int, Integers], n_rows: int) -> tuple[Integers, list[Column]]:
    """Return each row's first finding or -1, and new columns for that and for each finding.

    `members` holds the rows of each finding, by its index.
    """
    labels = np.full(n_rows, -1)
    columns = list[Column]()
    for finding, rows in reversed(list(members.items())):
        labels[rows] = finding
        columns.insert(0, yes_or_no_column(f"In finding {finding + 1}", rows, n_rows))
    return labels, [numbered_column("Finding", labels), *columns]
