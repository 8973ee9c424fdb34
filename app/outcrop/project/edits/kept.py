"""The edit that makes a result's new columns part of the table."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from outcrop import phrases
from outcrop.catalogue import ANALYSES
from outcrop.declaration.parameters import Rows
from outcrop.errors import OutcropError
from outcrop.figures import GroupsColumn
from outcrop.project.edits.edit import Edit, Outcome
from outcrop.results.result import Result
from outcrop.table import Column, Table
from outcrop.table.arrays import Codes
from outcrop.table.building import as_categories


@dataclass(frozen=True)
class KeepColumns(Edit):
    """Adds a result's new columns to the table.

    With the result at hand, other rows are placed by its model. Without, the analysis is run
    afresh.
    """

    tag = "keep-columns"
    analysis: str
    columns: list[str]
    settings: dict[str, Any] = field(metadata={"is_settings": True})
    seed: int
    result: Result | None = field(default=None, compare=False)
    found_in: Table | None = field(default=None, compare=False)
    groups: GroupsColumn | None = field(default=None, compare=False)
    """The column of the result's groups by the names that the analyst gave them, if any."""

    @classmethod
    def of(cls, result: Result, found_in: Table, columns: list[Column]) -> "KeepColumns":
        """Make the edit that keeps these columns of a result."""
        made = result.provenance
        edit = cls(made.analysis, made.columns, made.parameters, made.seed, result, found_in)
        return edit.with_groups(next((c for c in columns if isinstance(c, GroupsColumn)), None))

    def with_groups(self, groups: GroupsColumn | None) -> "KeepColumns":
        """Return the edit that also keeps the groups, by the names and colours of this column."""
        if groups is None or self.result is None:
            return self
        name = f"{self.analysis.capitalize()} group"
        values = self.result.labels.astype(np.int32)
        return replace(self, groups=replace(groups, name=name, values=values))

    def describe(self) -> str:
        return f"Keep the columns made by {self.analysis.capitalize()}"

    def apply(self, table: Table) -> Outcome:
        if self.result is None:
            fitted = replace(self, result=self._run(table), found_in=table)
            return replace(fitted.apply(table), fitted=fitted)
        if self.has_the_same_cells(table):
            return self.adding(table, [*self.result.new_columns, *filter(None, [self.groups])])
        applied = self.result.apply(table)
        columns = [applied[own.name] for own in self.result.new_columns if own.name in applied]
        if self.groups and (numbering := _numbering_column(self.result)) in applied:
            labels = _labels_in(applied[numbering], len(self.groups.levels))
            columns.append(replace(self.groups, values=labels))
        return self.adding(table, columns)

    def has_the_same_cells(self, table: Table) -> bool:
        """Say whether a table has, in the columns that went in, what the result was found in."""
        return self.found_in is not None and all(
            name in table and table[name].to_list() == self.found_in[name].to_list()
            for name in self.columns
        )

    def adding(self, table: Table, columns: list[Column]) -> Outcome:
        """Add these columns, marked as made by the analysis."""
        extended = table.extended(c.with_meta(made_by=self.analysis.capitalize()) for c in columns)
        return Outcome(extended, [f"Added {phrases.listed(extended.names[len(table.columns) :])}."])

    def _run(self, table: Table) -> Result:
        if self.analysis not in ANALYSES:
            raise OutcropError(f"There is no analysis named {phrases.quoted(self.analysis)}.")
        declared = ANALYSES[self.analysis].parameters.declarations()
        if any(isinstance(declared.get(name), Rows) and own for name, own in self.settings.items()):
            raise OutcropError("It is about rows that were picked by hand in another table.")
        return ANALYSES[self.analysis].run(table, self.columns, self.settings, self.seed)


def _numbering_column(result: Result) -> str:
    """Name the new column that holds the number of each row's finding; empty if there is none."""
    for column in result.new_columns:
        if np.array_equal(_labels_in(column, len(result.findings)), result.labels):
            return column.name
    return ""


def _labels_in(numbers: Column, n_findings: int) -> Codes:
    """Turn the numbers of findings, counted from 1, into their positions; others into -1."""
    found = as_categories(numbers)
    places = {str(finding + 1): finding for finding in range(n_findings)}
    recoding = [*(places.get(level, -1) for level in found.levels), -1]
    return np.asarray(np.array(recoding, dtype=np.int32)[found.values])
