"""The rules, which place new rows in the subgroups."""

from dataclasses import dataclass

import numpy as np

from outcrop.results.labels import labels_of, numbered_column
from outcrop.statistics.rules.terms import Rule
from outcrop.table import Table

LABEL_COLUMN = "Subgroup"


@dataclass(frozen=True)
class SubgroupsModel:
    """The rules in the findings' order. A row goes to the first that it fits."""

    rules: tuple[Rule, ...]

    def apply(self, table: Table) -> Table:
        """Return the number of each row's subgroup, or none. The outcome is not needed."""
        fitting = [np.flatnonzero(rule.covers(table)) for rule in self.rules]
        return Table([numbered_column(LABEL_COLUMN, labels_of(fitting, table.n_rows))])
