"""Edits that evaluate a formula.

With `by_reciprocal`, division by a constant may be off in the last digit. With `by_spelling`,
ordered levels are compared alphabetically. Only migrated steps have these, since their rows,
checksums and cuts may depend on them.
"""

from dataclasses import dataclass, replace

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.project.edits.edit import Edit, Outcome, remarks_on_substitutes, require_free
from outcrop.project.edits.labels import label_uses
from outcrop.project.edits.rows import keeping
from outcrop.project.formula import Evaluation, evaluate
from outcrop.project.formula.columns import columns_in
from outcrop.readers.cells.inference import column_of_labels
from outcrop.table import CategoryColumn, Column, DateColumn, NumberColumn, Table
from outcrop.table.lineage import as_derived_from


@dataclass(frozen=True)
class AddColumn(Edit):
    """Adds the values of a formula as a column."""

    tag = "add-column"
    name: str
    formula: str
    by_reciprocal: bool = False
    by_spelling: bool = False

    def describe(self) -> str:
        return f"Add {self.name} = {self.formula}"

    def apply(self, table: Table) -> Outcome:
        evaluation = _evaluated(self, table)
        require_free(self.name, table)
        sources = [table[name] for name in columns_in(self.formula)]
        column = as_derived_from(_as_column(self.name, evaluation), sources)
        remark = f"The formula has no answer for {phrases.counted(column.n_missing, 'row')}."
        remarks = [remark] if column.n_missing else []
        if evaluation.type == "a number":
            remarks += _remarks_on_limits(self, table)
        outcome = Outcome(table.extended([column]), remarks)
        return _with_fit(outcome, self, evaluation, table)


@dataclass(frozen=True)
class Filter(Edit):
    """Keeps the rows for which a formula is true."""

    tag = "filter"
    formula: str
    by_reciprocal: bool = False
    by_spelling: bool = False

    def describe(self) -> str:
        return f"Keep rows where {self.formula}"

    def apply(self, table: Table) -> Outcome:
        evaluation = _evaluated(self, table)
        evaluation.require_condition("filter")
        verdicts = evaluation.values
        if not verdicts.any():
            raise OutcropError("No row meets this condition.")
        outcome = keeping(table, verdicts.fill_null(False).to_numpy())
        if n_unknown := verdicts.null_count():
            cause = "missing"
            if _remarks_on_limits(self, table):
                cause += ", or is beyond a detection limit that leaves the answer open"
            outcome.remarks.append(f"For {n_unknown:,} of those, a value that it needs is {cause}.")
        return _with_fit(outcome, self, evaluation, table)


FormulaEdit = AddColumn | Filter


def _evaluated(edit: FormulaEdit, table: Table) -> Evaluation:
    return evaluate(
        edit.formula, table, by_reciprocal=edit.by_reciprocal, by_spelling=edit.by_spelling
    )


def _remarks_on_limits(edit: FormulaEdit, table: Table) -> list[str]:
    return remarks_on_substitutes(table[name] for name in columns_in(edit.formula))


def _as_column(name: str, evaluation: Evaluation) -> Column:
    values = evaluation.values
    if evaluation.type == "a number":
        finite = values.set(values.is_infinite(), None)
        return NumberColumn(name, finite.to_numpy()).with_meta(role="data")
    if evaluation.type == "a date":
        return DateColumn(name, values.to_numpy())
    if evaluation.type == "text":
        return column_of_labels(name, values.set(values == "", None))
    codes = values.cast(int).fill_null(-1).to_numpy().astype(np.int32)
    return CategoryColumn(name, codes, ("no", "yes"))


def _with_fit(outcome: Outcome, edit: FormulaEdit, evaluation: Evaluation, table: Table) -> Outcome:
    """Add to an outcome what the formula took from the table."""
    return replace(
        outcome,
        fitted=replace(edit, formula=evaluation.fitted_formula),
        labels=label_uses(table, evaluation.labels),
        counts_rows=evaluation.counts_rows,
    )
