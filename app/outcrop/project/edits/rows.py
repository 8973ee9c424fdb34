"""Edits that leave rows out."""

from dataclasses import dataclass

import numpy as np

from outcrop import phrases
from outcrop.project.edits.edit import Edit, Outcome
from outcrop.table import Table
from outcrop.table.arrays import Mask
from outcrop.table.identifiers import take_with_roles
from outcrop.table.quality import totals_rows


@dataclass(frozen=True)
class DropTotals(Edit):
    """Leaves out rows of totals. They are found afresh, as another file has them elsewhere."""

    tag = "drop-totals"

    def describe(self) -> str:
        return "Leave out totals"

    def apply(self, table: Table) -> Outcome:
        return keeping(table, ~np.isin(np.arange(table.n_rows), totals_rows(table)))


def keeping(table: Table, kept: Mask) -> Outcome:
    """Keep the marked rows, and count the others."""
    n_dropped = table.n_rows - int(kept.sum())
    remark = f"Left out {n_dropped:,} of {phrases.counted(table.n_rows, 'row')}."
    if not n_dropped:
        return Outcome(table, [remark])
    return Outcome(take_with_roles(table, kept), [remark], kept)
