"""Edits that leave every cell as it is."""

import math
from dataclasses import dataclass

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.project.edits.design import remarks_on_design
from outcrop.project.edits.edit import ColumnEdit, Edit, Outcome, numbers_in
from outcrop.table import Table


@dataclass(frozen=True)
class Rename(Edit):
    """Gives columns new names."""

    tag = "rename"
    names: dict[str, str]

    def describe(self) -> str:
        pairs = [f"{old} to {new}" for old, new in self.names.items()]
        return f"Rename {phrases.listed(pairs, 3)}"

    def apply(self, table: Table) -> Outcome:
        if not all(map(str.strip, self.names.values())):
            raise OutcropError("Give the column a name.")
        return Outcome(table.renamed(self.names))

    def within(self, table: Table) -> Edit | None:
        names = {old: new for old, new in self.names.items() if old in table}
        return Rename(names) if names else None


@dataclass(frozen=True)
class Remove(ColumnEdit):
    """Removes a column."""

    tag = "remove"
    column: str

    def describe_for(self, columns: str) -> str:
        return f"Remove {columns}"

    def apply(self, table: Table) -> Outcome:
        removed = table[self.column]
        if len(table.columns) == 1:
            raise OutcropError("A table needs at least one column.")
        rest = table.with_columns(c for c in table.columns if c is not removed)
        return Outcome(rest, remarks_on_design(table, rest))


@dataclass(frozen=True)
class SetIdentifier(ColumnEdit):
    """Says whether a column only names the rows, in place of the guess."""

    tag = "set-identifier"
    column: str
    identifies: bool

    def describe_for(self, columns: str) -> str:
        return f"Treat {columns} as {'an identifier' if self.identifies else 'data'}"

    def apply(self, table: Table) -> Outcome:
        role = "identifier" if self.identifies else "data"
        return Outcome(table.replacing(table[self.column].with_meta(role=role)))


@dataclass(frozen=True)
class SetStep(ColumnEdit):
    """Says in what step a column of numbers was recorded."""

    tag = "set-step"
    column: str
    step: float | None
    """None goes back to the inferred one."""

    def describe_for(self, columns: str) -> str:
        how = "an inferred step" if self.step is None else f"steps of {self.step:g}"
        return f"Take {columns} as recorded in {how}"

    def apply(self, table: Table) -> Outcome:
        if self.step is not None and not (math.isfinite(self.step) and 0 < self.step < 1e300):
            raise OutcropError("The recording step must be a number above zero.")
        return Outcome(table.replacing(numbers_in(table, self.column).with_meta(step=self.step)))
