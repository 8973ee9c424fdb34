"""The boxes, which say which regions a new row lies in."""

from dataclasses import dataclass

import numpy as np

from outcrop.results.labels import membership_columns
from outcrop.statistics.rules.terms import Rule
from outcrop.table import Table


@dataclass(frozen=True)
class BoxesModel:
    """The rules of the confirmed boxes, in the findings' order."""

    rules: list[Rule]

    def apply(self, table: Table) -> Table:
        """Return the first region that each row is in, and whether it is in each of them."""
        members = [np.flatnonzero(rule.covers(table)) for rule in self.rules]
        return Table(membership_columns("region", members, table.n_rows, overlaps=True))
