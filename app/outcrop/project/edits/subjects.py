"""The edit that leaves one row for each subject."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.project.edits.codes import coded_values, required_codes
from outcrop.project.edits.design import remarks_on_design
from outcrop.project.edits.edit import Edit, Outcome, remarks_on_substitutes
from outcrop.table import Column, NumberColumn, QuantityColumn, Table
from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.table.building import as_categories
from outcrop.table.identifiers import is_identifier, take_with_roles
from outcrop.table.metadata import DetectionLimits


@dataclass(frozen=True)
class OneRowEach(Edit):
    """Keeps each subject's first or last row, or the first with the means of its measurements."""

    tag = "one-row-each"
    subject: str
    keep: Literal["first", "last", "mean"]
    order_by: str | None = None
    """The column that says which row is first. Without one, the table's order does."""

    def describe(self) -> str:
        what = "the mean of the rows" if self.keep == "mean" else f"the {self.keep} row"
        order = f", by {self.order_by}" if self.order_by else ""
        return f"Keep {what} for each {self.subject}{order}"

    @property
    def reduction(self) -> str:
        return "means" if self.keep == "mean" else f"{self.keep} rows"

    def apply(self, table: Table) -> Outcome:
        subjects = as_categories(table[self.subject]).values
        kept = self._chosen_rows(table, subjects)
        if not kept.any():
            raise OutcropError(f"{phrases.quoted(self.subject)} has no values.")
        remarks = [f"Made {phrases.counted(int(kept.sum()), 'row')} out of {table.n_rows:,}."]
        if n_unknown := int((subjects < 0).sum()):
            remarks.append(f"Left out {phrases.counted(n_unknown, 'row')} with no {self.subject}.")
        reduced = take_with_roles(table, kept)
        if self.keep == "mean":
            measured = [own for own in table.columns if self._is_averaged(own)]
            means = [_means(own, subjects, subjects[kept]) for own in measured]
            reduced = reduced.replacing(*means)
            remarks.append("Categories, dates, text and labelled codes are the first row's.")
            remarks += remarks_on_substitutes(measured)
        if table.design.subject == self.subject:
            design = replace(table.design, subject=None, time=None)
            reduced = Table(reduced.columns, table.source, table.notices, design)
        remarks += remarks_on_design(table, reduced)
        return Outcome(reduced, remarks, kept=None if kept.all() else kept)

    def _chosen_rows(self, table: Table, subjects: Integers) -> Mask:
        """Mark one row of each subject. A row with no time is taken only if no other has one."""
        positions = np.arange(table.n_rows)
        times = _times(table[self.order_by]) if self.order_by else np.zeros(table.n_rows)
        sign = -1 if self.keep == "last" else 1
        order = np.lexsort((sign * positions, sign * times))  # NaN comes last
        found, firsts = np.unique(subjects[order], return_index=True)
        return np.isin(positions, order[firsts[found >= 0]])

    def _is_averaged(self, column: Column) -> bool:
        is_measurement = column.kind == "number" and not column.meta.level_labels
        return is_measurement and column.name != self.subject and not is_identifier(column)


def _times(column: Column) -> Floats:
    if isinstance(column, QuantityColumn):
        return column.as_numbers()
    return coded_values(column, required_codes(column))


def _means(column: Column, subjects: Integers, wanted: Integers) -> NumberColumn:
    """Average the values of the wanted subjects. If all of one's are beyond a limit, so is that."""
    assert isinstance(column, NumberColumn)
    counted = (subjects >= 0) & ~column.missing()
    n_subjects = int(subjects.max()) + 1
    counts = np.bincount(subjects[counted], minlength=n_subjects)[wanted]

    def mean_of(values: Floats) -> Floats:
        sums = np.bincount(subjects[counted], values[counted], minlength=n_subjects)[wanted]
        with np.errstate(invalid="ignore"):
            return np.asarray(sums / counts)

    means = mean_of(column.as_numbers())
    if (limits := column.meta.limits) is not None:
        sides = np.trunc(np.nan_to_num(mean_of(limits.sides.astype(float)))).astype(np.int8)
        limits = DetectionLimits(sides, mean_of(limits.bounds)).only_in(sides != 0)
        means = np.where(sides != 0, np.nan, means)
    meta = replace(column.meta, limits=limits, step=None, role="data")
    return NumberColumn(column.name, means, digits=min(column.digits, 7), meta=meta)
