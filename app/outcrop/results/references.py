"""Where a result's tables and columns refer to its findings, so that their names can be shown."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from outcrop.results.labels import labels_of
from outcrop.table import Column, Table
from outcrop.table.arrays import Codes
from outcrop.table.building import as_categories


@dataclass(frozen=True, kw_only=True)
class FindingReferences:
    """The columns that number a result's findings, and those that are about one finding each."""

    in_tables: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """For a table, its columns that are among `own_columns`, or whose cells number findings."""
    label_column: str = ""
    """The new column with the number of each row's finding."""
    own_columns: Mapping[str, int] = field(default_factory=dict)
    """The finding that a new column is about, by the column's name."""
    spellings: Mapping[str, int] = field(default_factory=dict)
    """The finding that a cell stands for, where the cell is not just its number."""
    are_groups: bool = False
    """Whether the findings sort the rows into groups, which are then what is worth keeping."""
    described_levels: Sequence[int] = ()
    """If each finding is about a level of `described_column`, the position of that level."""
    described_column: str = ""

    def findings_in(self, column: Column, n_findings: int) -> Codes:
        """Return the index of the finding that each cell stands for, or -1, as (n_rows,)."""
        found = as_categories(column)
        indices = {str(index + 1): index for index in range(n_findings)} | dict(self.spellings)
        recoding = [*(indices.get(level, -1) for level in found.levels), -1]
        return np.asarray(np.array(recoding, dtype=np.int32)[found.values])

    def labels_in(self, applied: Table, n_findings: int) -> Codes | None:
        """Return the finding of each row that the model has placed, or None if it does not say.

        Without a label column, a row goes to the first finding whose own column says yes.
        """
        if self.label_column in applied:
            return self.findings_in(applied[self.label_column], n_findings)
        members = [np.zeros(0, dtype=np.int64)] * n_findings
        for name, finding in self.own_columns.items():
            if name not in applied or "yes" not in applied[name].levels:
                return None
            is_member = applied[name].values == applied[name].levels.index("yes")
            members[finding] = np.flatnonzero(is_member)
        return labels_of(members, applied.n_rows).astype(np.int32) if self.own_columns else None


def references_to_groups(
    label_column: str, in_tables: Mapping[str, Sequence[str]], own_columns: Sequence[Column] = ()
) -> FindingReferences:
    """Declare the references to groups. `own_columns` has none, or one for each group in turn."""
    return FindingReferences(
        in_tables=in_tables,
        label_column=label_column,
        own_columns=by_finding(own_columns),
        are_groups=True,
    )


def by_finding(columns: Sequence[Column]) -> dict[str, int]:
    """Return `own_columns` for the first findings, which have one of these columns each."""
    return {column.name: finding for finding, column in enumerate(columns)}
