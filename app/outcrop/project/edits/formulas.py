"""Edits that evaluate a formula.

With `by_reciprocal`, division by a constant may be off in the last digit. Only migrated steps have
it, since their checksums and cuts may depend on that digit.
"""

from dataclasses import dataclass, replace

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.project.edits.edit import Edit, Outcome, require_free
from outcrop.project.edits.labels import label_uses
from outcrop.project.edits.rows import keeping
from outcrop.project.formula import Evaluation, evaluate
from outcrop.readers.cells.inference import column_of_labels
from outcrop.table import CategoryColumn, Column, DateColumn, NumberColumn, Table


@dataclass(frozen=True)
class AddColumn(Edit):
    """Adds the values of a formula as a column."""

    tag = "add-column"
    name: str
    formula: str
    by_reciprocal: bool = False

    def describe(self) -> str:
        return f"Add {self.name} = {self.formula}"

    def apply(self, table: Table) -> Outcome:
        evaluation = evaluate(self.formula, table, by_reciprocal=self.by_reciprocal)
        require_free(self.name, table)
        column = _as_column(self.name, evaluation)
        remark = f"The formula has no answer for {phrases.counted(column.n_missing, 'row')}."
        outcome = Outcome(table.extended([column]), [remark] if column.n_missing else [])
        return _with_fit(outcome, self, evaluation, table)


@dataclass(frozen=True)
class Filter(Edit):
    """Keeps the rows for which a formula is true."""

    tag = "filter"
    formula: str
    by_reciprocal: bool = False

    def describe(self) -> str:
        return f"Keep rows where {self.formula}"

    def apply(self, table: Table) -> Outcome:
        evaluation = evaluate(self.formula, table, by_reciprocal=self.by_reciprocal)
        verdicts = evaluation.values
        if evaluation.type != "true or false":
            raise OutcropError(
                f"This gives {evaluation.type}. A filter is a condition, such as age >= 18."
            )
        if not verdicts.any():
            raise OutcropError("No row meets this condition.")
        outcome = keeping(table, verdicts.fill_null(False).to_numpy())
        if n_unknown := verdicts.null_count():
            outcome.remarks.append(f"For {n_unknown:,} of those, a value that it needs is missing.")
        return _with_fit(outcome, self, evaluation, table)


FormulaEdit = AddColumn | Filter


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
