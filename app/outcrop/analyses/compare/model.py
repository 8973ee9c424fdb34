"""What a comparison says of new rows: the group of each, and that group's outcome."""

from dataclasses import dataclass

import numpy as np

from outcrop.table import CategoryColumn, Column, NumberColumn, Table
from outcrop.table.arrays import Floats
from outcrop.table.building import as_categories

_GROUP = "Compared group"


@dataclass(frozen=True, eq=False)
class CompareModel:
    """The column of the groups, with the level and the name of each."""

    by: str | None
    levels: tuple[str, ...]
    names: tuple[str, ...]
    outcome: str = ""
    """The name for `risks`, if an event was compared."""
    risks: Floats | None = None
    """(n_groups,): the share with the event, or its risk by the time that was quoted."""

    def apply(self, table: Table) -> Table:
        """Return each row's group and its risk, which are missing if its value is a new one."""
        if self.by is None:
            unknown = CategoryColumn(_GROUP, np.full(table.n_rows, -1, np.int32), self.names)
            return Table([unknown]).with_notices(
                ["The compared rows were listed, so no others can be placed."]
            )
        found = as_categories(table[self.by])
        indices = {level: index for index, level in enumerate(self.levels)}
        recoding = np.array([*(indices.get(level, -1) for level in found.levels), -1], np.int32)
        groups = recoding[found.values]
        columns: list[Column] = [CategoryColumn(_GROUP, groups, self.names)]
        if self.risks is not None:
            columns.append(NumberColumn(self.outcome, np.append(self.risks, np.nan)[groups]))
        return Table(columns)
