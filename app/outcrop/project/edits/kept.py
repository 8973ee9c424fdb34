"""The edit that makes a result's new columns part of the table."""

from dataclasses import dataclass, field, replace
from typing import Any

from outcrop import phrases
from outcrop.catalogue import ANALYSES
from outcrop.errors import OutcropError
from outcrop.project.edits.edit import Edit, Outcome
from outcrop.results.parameters import Rows
from outcrop.results.result import Result
from outcrop.table import Column, Table


@dataclass(frozen=True)
class KeepColumns(Edit):
    """With the result at hand, other rows are placed by its model. Without, it is run afresh."""

    tag = "keep-columns"
    analysis: str
    columns: list[str]
    settings: dict[str, Any]
    seed: int
    result: Result | None = field(default=None, compare=False)
    found_in: Table | None = field(default=None, compare=False)

    @classmethod
    def of(cls, result: Result, found_in: Table) -> "KeepColumns":
        made = result.provenance
        return cls(made.analysis, made.columns, made.parameters, made.seed, result, found_in)

    def describe(self) -> str:
        return f"Keep the columns made by {self.analysis.capitalize()}"

    def apply(self, table: Table) -> Outcome:
        if self.result and self._has_the_same_cells(table):
            return self.adding(table, self.result.new_columns)
        if self.result:
            applied = self.result.apply(table)
            return self.adding(
                table, [applied[own.name] for own in self.result.new_columns if own.name in applied]
            )
        if self.analysis not in ANALYSES:
            raise OutcropError(f"There is no analysis named {phrases.quoted(self.analysis)}.")
        declared = ANALYSES[self.analysis].parameters.declarations()
        if any(isinstance(declared.get(name), Rows) and own for name, own in self.settings.items()):
            raise OutcropError("It is about rows that were picked by hand in another table.")
        result = ANALYSES[self.analysis].run(table, self.columns, self.settings, self.seed)
        return self.adding(table, result.new_columns)

    def _has_the_same_cells(self, table: Table) -> bool:
        return self.found_in is not None and all(
            name in table and table[name].to_list() == self.found_in[name].to_list()
            for name in self.columns
        )

    def adding(self, table: Table, columns: list[Column]) -> Outcome:
        extended = table.extended(replace(c, made_by=self.analysis.capitalize()) for c in columns)
        return Outcome(extended, [f"Added {phrases.listed(extended.names[len(table.columns) :])}."])
