"""Edits that leave rows out."""

from dataclasses import dataclass

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.project.edits.edit import Edit, Outcome
from outcrop.project.formula import evaluate
from outcrop.table import Table
from outcrop.table.arrays import Mask
from outcrop.table.quality import totals_rows


@dataclass(frozen=True)
class Filter(Edit):
    tag = "filter"
    formula: str

    def describe(self) -> str:
        return f"Keep rows where {self.formula}"

    def apply(self, table: Table) -> Outcome:
        verdicts, kind = evaluate(self.formula, table)
        if kind != "true or false":
            raise OutcropError(f"This gives {kind}. A filter is a condition, such as age >= 18.")
        if not verdicts.any():
            raise OutcropError("No row meets this condition.")
        outcome = keeping(table, verdicts.fill_null(False).to_numpy())
        if n_unknown := verdicts.null_count():
            outcome.remarks.append(f"For {n_unknown:,} of those, a value that it needs is missing.")
        return outcome


@dataclass(frozen=True)
class DropTotals(Edit):
    """They are found afresh, since in another file they would be at other places."""

    tag = "drop-totals"

    def describe(self) -> str:
        return "Leave out totals"

    def apply(self, table: Table) -> Outcome:
        return keeping(table, ~np.isin(np.arange(table.n_rows), totals_rows(table)))


def keeping(table: Table, kept: Mask) -> Outcome:
    n_dropped = table.n_rows - int(kept.sum())
    remark = f"Left out {n_dropped:,} of {phrases.counted(table.n_rows, 'row')}."
    return Outcome(table.take(kept), [remark], kept) if n_dropped else Outcome(table, [remark])
