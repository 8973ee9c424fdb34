"""What decides a subset's rows: a rule, a finding or a selection. `gates.py` has the shapes."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np

from outcrop import phrases
from outcrop.errors import AbsentColumn, OutcropError
from outcrop.project.formula import evaluate
from outcrop.project.formula.columns import columns_in, with_columns_renamed
from outcrop.project.rows import SELECTED_ELSEWHERE, RowSet
from outcrop.results.result import Result
from outcrop.table import Column, Table
from outcrop.table.arrays import Mask

if TYPE_CHECKING:  # they hold subsets themselves
    from outcrop.project.document import Document
    from outcrop.project.entry import Entry


class Definition(ABC):
    """A way to pick rows out of a table, as a frozen dataclass."""

    kind: ClassVar[str]
    is_gate: ClassVar[bool] = False

    @property
    @abstractmethod
    def columns(self) -> list[str]:
        """The columns that made it, on which it would be circular to test it."""

    @property
    def verdict(self) -> str:
        """A sentence on whether an analysis confirmed these rows, if one found them."""
        return ""

    @abstractmethod
    def mask(self, table: Table, rows: RowSet | None) -> Mask:
        """Mark the rows that it takes, (n_rows,), or raise an error that says why it cannot.

        `rows` says which rows of a reading the table has. It is None for a table of no project.
        """

    @abstractmethod
    def renamed(self, new_name: Callable[[str], str]) -> Self:
        """Return the same definition for columns that have other names."""

    @abstractmethod
    def describe(self) -> str:
        """Say which rows it takes, in words that can follow "the rows"."""

    def fitted_to(self, table: Table) -> Self:
        """Return the definition with whatever it estimates from this table fixed in it."""
        return self


@dataclass(frozen=True)
class RuleRows(Definition):
    """Takes the rows for which a formula is true.

    A statistic in it, such as a mean, is that of the whole table, whatever the subset's parent.
    """

    kind = "rule"
    formula: str

    @property
    def columns(self) -> list[str]:
        return columns_in(self.formula)

    def mask(self, table: Table, rows: RowSet | None) -> Mask:
        evaluation = evaluate(self.formula, table)
        evaluation.require_condition("rule")
        return evaluation.values.fill_null(False).to_numpy()

    def renamed(self, new_name: Callable[[str], str]) -> Self:
        return replace(self, formula=with_columns_renamed(self.formula, new_name))

    def describe(self) -> str:
        return f"where {self.formula}"

    def fitted_to(self, table: Table) -> Self:
        return replace(self, formula=evaluate(self.formula, table).fitted_formula)


@dataclass(frozen=True, eq=False)
class PickedRows(Definition):
    """Takes rows that were picked by hand, which only tables of the same reading have."""

    kind = "picked"
    picked: RowSet
    picked_by: tuple[str, ...] = ()
    """The columns of the plot in which they were picked, if they were. It can do without them."""

    @property
    def columns(self) -> list[str]:
        return list(self.picked_by)

    def mask(self, table: Table, rows: RowSet | None) -> Mask:
        if rows is None or rows.reading is not self.picked.reading:
            raise OutcropError(SELECTED_ELSEWHERE)
        return rows.are_in(self.picked)

    def renamed(self, new_name: Callable[[str], str]) -> Self:
        return replace(self, picked_by=tuple(map(new_name, self.picked_by)))

    def describe(self) -> str:
        return "that were selected by hand"


@dataclass(frozen=True, eq=False)
class FindingRows(Definition):
    """Takes the rows of a finding or, in another table, those that the result's model puts in it.

    It holds the result itself, so it is the same after that has been removed or run again.
    """

    kind = "finding"
    result: Result
    finding: int
    found_in: RowSet
    """The rows that the analysis was given."""
    names: Mapping[str, str]
    """The present name of each column that the analysis used, by its name at the time."""

    @classmethod
    def of(cls, entry: "Entry", finding: int, document: "Document") -> "FindingRows":
        """Define a subset by one of an entry's findings, with the names that a document uses."""
        if not 0 <= finding < len(entry.result.findings):
            raise OutcropError(f"The result has no finding number {finding + 1}.")
        new_name = entry.found_in.renaming_to(document)
        names = {name: new_name(name) for name in entry.columns_used}
        return cls(result=entry.result, finding=finding, found_in=entry.rows, names=names)

    @property
    def columns(self) -> list[str]:
        return list(self.names.values())

    @property
    def verdict(self) -> str:
        return self.result.verdict_on(self.finding)

    def mask(self, table: Table, rows: RowSet | None) -> Mask:
        if rows is None or rows.reading is not self.found_in.reading:
            return self._placed_by_the_model(table)
        for name in self.columns:
            _ = table[name]  # raises the error that names a column which has gone
        return rows.are_in(self.found_in.narrowed(self.result.findings[self.finding].rows))

    def renamed(self, new_name: Callable[[str], str]) -> Self:
        return replace(self, names={then: new_name(now) for then, now in self.names.items()})

    def describe(self) -> str:
        analysis = self.result.provenance.analysis.capitalize()
        headline = phrases.quoted(self.result.findings[self.finding].headline, 120)
        columns = phrases.listed(self.columns, 5)
        return f"of finding {self.finding + 1}, {headline}, by {analysis} on {columns}"

    def _placed_by_the_model(self, table: Table) -> Mask:
        if self._marker is not None:
            name, value = self._marker
            if name in (applied := self._applied_to(table)):
                return _cells_equal_to(applied[name], value)
        raise OutcropError("Its finding has no rule by which to place the rows of another table.")

    def _applied_to(self, table: Table) -> Table:
        used = [table[now].renamed(then) for then, now in self.names.items() if now in table]
        others = [column for column in table.columns if column.name not in self.names]
        try:
            return self.result.apply(table.with_columns([*others, *used]))
        except AbsentColumn as error:
            raise AbsentColumn(self.names.get(error.name, error.name), error.args[1]) from error

    @cached_property
    def _marker(self) -> tuple[str, str] | None:
        """The new column of the result, and the value in it, that only the finding's rows have.

        A yes or no comes before the finding's number, which goes to the first of two that overlap.
        """
        members = self.result.findings[self.finding].rows
        for value in ("yes", str(self.finding + 1)) if len(members) else ():
            for column in self.result.new_columns:
                if np.array_equal(np.flatnonzero(_cells_equal_to(column, value)), members):
                    return column.name, value
        return None


def _cells_equal_to(column: Column, value: str) -> Mask:
    if value in column.levels:
        return np.asarray(column.values == column.levels.index(value))
    if column.kind == "number" and value.isdecimal():
        return np.asarray(column.values == int(value))
    return np.zeros(len(column), dtype=bool)
