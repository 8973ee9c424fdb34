"""The edit that makes a column of subsets. It holds their definitions, so it can be replayed."""

from dataclasses import dataclass, replace

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.project.edits.edit import Edit, Outcome, require_free
from outcrop.project.rows import RowSet
from outcrop.project.subsets.tree import SubsetTree
from outcrop.results.labels import yes_or_no_column
from outcrop.table import CategoryColumn, Table
from outcrop.table.table import distinct_names


@dataclass(frozen=True)
class MarkSubsets(Edit):
    """Adds a column that says yes or no for one subset, or which of several a row is in.

    Of several, a row gets the first that has it, and is missing if none has.
    """

    tag = "mark-subsets"
    name: str
    subsets: SubsetTree
    """The marked subsets and their ancestors, as they were when the step was made."""
    marked: list[str]
    """The keys of those that the column is about."""

    @classmethod
    def of(cls, name: str, subsets: SubsetTree, marked: list[str], table: Table) -> "MarkSubsets":
        """Make the edit for some subsets of a tree. The name is numbered if the table has it."""
        return cls(distinct_names([*table.names, name])[-1], subsets.leading_to(*marked), marked)

    def describe(self) -> str:
        names = [self.subsets[key].name for key in self.marked]
        plural = "s" if len(names) > 1 else ""
        return f"Add {self.name} from the subset{plural} {phrases.listed(names, 4)}"

    def apply(self, table: Table) -> Outcome:
        return self.apply_to_rows(table, None)

    def apply_to_rows(self, table: Table, rows: RowSet | None) -> Outcome:
        require_free(self.name, table)
        if not self.marked:
            raise OutcropError("It names no subset.")
        masks = [self.subsets.mask(key, table, rows) for key in self.marked]
        remarks = [f"Added {self.name}.", *map(self.subsets.describe, self.marked)]
        if len(masks) == 1:
            column = yes_or_no_column(self.name, masks[0], table.n_rows)
        else:
            codes = np.select(masks, list(range(len(masks))), -1).astype(np.int32)
            names = distinct_names([self.subsets[key].name for key in self.marked])
            column = CategoryColumn(self.name, codes, tuple(names))
            if n_shared := int((np.sum(masks, axis=0) > 1).sum()):
                shared = phrases.counted(n_shared, "row")
                remarks.insert(1, f"The subsets share {shared}, which went to the first.")
        column = replace(column, meta=self.subsets.meta_of(self.marked, table))
        fitted = replace(self, subsets=self.subsets.fitted_to(table))
        return Outcome(table.extended([column]), remarks, fitted=fitted)
