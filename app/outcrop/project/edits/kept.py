"""The edit that makes a result's new columns part of the table."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from outcrop import phrases
from outcrop.catalogue import ANALYSES
from outcrop.declaration.parameters import Rows
from outcrop.errors import OutcropError
from outcrop.figures import GroupsColumn
from outcrop.project.annotations import Annotations, groups_column_name
from outcrop.project.edits.edit import Edit, Outcome
from outcrop.project.rows import RowSet
from outcrop.project.subsets.tree import SubsetTree
from outcrop.results.result import Result
from outcrop.sampling import Sampling
from outcrop.sampling.detection import sampling_of
from outcrop.table import Column, Table
from outcrop.table.arrays import Integers
from outcrop.table.identifiers import take_with_roles
from outcrop.table.lineage import lineage_in
from outcrop.table.taking import taken_or_missing


@dataclass(frozen=True)
class KeepColumns(Edit):
    """Adds a result's groups, or some of its new columns, to the table.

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
    new_columns: list[str] | None = None
    """The names of the result's new columns that are kept. None stands for all of them."""
    keeps_groups: bool = False
    """Whether the groups are kept even if the analysis is run afresh, and they have no names."""
    part: str = ""
    """The name of the part of the table in which the result is found; empty for the whole."""
    rows: Integers | None = field(default=None, compare=False)
    """The ascending positions of that part's rows in the table. The others get missing cells."""
    subsets: SubsetTree = field(default_factory=SubsetTree)
    """If that part is a subset, its ancestors and then itself. They find it in any table."""
    ignores_order: bool = False
    """Whether ordered categories go into a fresh run as unordered ones."""
    new_names: dict[str, str] = field(default_factory=dict, compare=False)
    """The names that the result's sources had when it was kept, where they had been renamed."""
    ignores_design: bool = False
    """Whether a fresh run takes the rows as independent and unweighted, whatever they are."""

    @classmethod
    def of(
        cls,
        result: Result,
        found_in: Table,
        columns: list[Column],
        *,
        rows: Integers | None = None,
        within: str = "",
    ) -> "KeepColumns":
        """Make the edit that keeps exactly these columns of a result.

        For a result of some of the table's rows, `rows` has their positions, and `within` a name.
        """
        made = result.provenance
        groups = next((column for column in columns if isinstance(column, GroupsColumn)), None)
        edit = cls(
            analysis=made.analysis,
            columns=made.columns,
            settings=made.parameters,
            seed=made.seed,
            result=result,
            found_in=found_in,
            new_columns=[column.name for column in columns if column is not groups],
            keeps_groups=groups is not None,
            part="" if rows is None else within or "the selection",
            rows=rows,
        )
        return edit.with_groups(groups)

    def afresh(self, rows: Integers | None = None) -> "KeepColumns":
        """Return the edit that runs the analysis again: in these rows, if it is of a `part`."""
        return replace(self, result=None, found_in=None, groups=None, rows=rows)

    def with_groups(self, groups: GroupsColumn | None) -> "KeepColumns":
        """Return the edit that also keeps the groups, by the names and colours of this column."""
        if groups is None or self.result is None:
            return self
        name = groups_column_name(self.analysis)
        values = self.result.labels.astype(np.int32)
        return replace(self, groups=replace(groups, name=name, values=values))

    def describe(self) -> str:
        is_only_groups = self.keeps_groups and self.new_columns == []
        what = "groups found" if is_only_groups else "columns made"
        where = f" within {self.part}" if self.part else ""
        return f"Keep the {what} by {self.analysis.capitalize()}{where}"

    def apply(self, table: Table) -> Outcome:
        return self.apply_to_rows(table, None)

    def apply_to_rows(self, table: Table, rows: RowSet | None) -> Outcome:
        if not self.subsets or self.found_in is table:
            outcome = self._apply(table)
            fitted = replace(self, subsets=self.subsets.fitted_to(table)) if self.subsets else None
            return replace(outcome, fitted=fitted or outcome.fitted)
        is_member = self.subsets.mask(self.subsets.subsets[-1].key, table, rows)
        members = np.flatnonzero(is_member)
        if self.result is None:
            subsets = self.subsets.fitted_to(table)
            return replace(self, rows=members, subsets=subsets)._apply(table)
        has_moved = self.rows is not None and not np.array_equal(members, self.rows)
        outcome = (replace(self, found_in=None) if has_moved else self)._apply(table)
        places = np.where(is_member, np.arange(table.n_rows), -1)
        new = outcome.table.columns[len(table.columns) :]
        return replace(outcome, table=table.extended(taken_or_missing(c, places) for c in new))

    def _apply(self, table: Table) -> Outcome:
        if self.result is None:
            result = self._run(table)
            groups = Annotations().groups_of(result) if self.keeps_groups else None
            fitted = replace(self, result=result, found_in=table, groups=groups)
            return replace(fitted._apply(table), fitted=fitted)
        own = self.result.new_columns
        if self.new_columns is not None:
            own = [column for column in own if column.name in self.new_columns]
        if self.has_the_same_cells(table):
            columns = [*own, *filter(None, [self.groups])]
            return self._adding(table, self._laid_out(columns, table.n_rows))
        applied = self.result.apply(table)
        columns = [applied[column.name] for column in own if column.name in applied]
        labels = self.result.references.labels_in(applied, len(self.result.findings))
        if self.groups and labels is not None:
            columns.append(replace(self.groups, values=labels))
        return self._adding(table, columns)

    def has_the_same_cells(self, table: Table) -> bool:
        """Say whether a table has, in the columns that went in, what the result was found in."""
        if self.found_in is None or self.found_in is table:
            return self.found_in is table
        return all(
            name in table and table[name].to_list() == self.found_in[name].to_list()
            for name in self.columns
        )

    def _laid_out(self, columns: list[Column], n_rows: int) -> list[Column]:
        """Give the result's columns a cell for each row of the whole table."""
        if self.rows is None:
            return columns
        places = np.full(n_rows, -1)
        places[self.rows] = np.arange(len(self.rows))
        return [taken_or_missing(column, places) for column in columns]

    def _adding(self, table: Table, columns: list[Column]) -> Outcome:
        """Add these columns, marked as made by the analysis from its sources."""
        if not columns:
            return Outcome(table, ["The result gives this table none of the kept columns."])
        assert self.result is not None
        made_from = self.result.made_from
        sources = lineage_in(table, (self.new_names.get(name, name) for name in made_from))
        marked = self.result.marked_as_made(columns, sources)
        extended = table.extended(c.with_meta(made_by=self.analysis.capitalize()) for c in marked)
        added = extended.columns[len(table.columns) :]
        # A report puts a label in place of a name only if that is quoted.
        names = [f"“{own.name}”" if own.label else own.name for own in added]
        return Outcome(extended, [f"Added {phrases.listed(names)}."])

    def _run(self, table: Table) -> Result:
        if self.analysis not in ANALYSES:
            raise OutcropError(f"There is no analysis named {phrases.quoted(self.analysis)}.")
        declared = ANALYSES[self.analysis].parameters.declarations()
        if any(isinstance(declared.get(name), Rows) and own for name, own in self.settings.items()):
            raise OutcropError("It is about rows that were selected by hand in another table.")
        sampling = Sampling(table.n_rows) if self.ignores_design else sampling_of(table)
        if self.rows is not None:
            table = take_with_roles(table, self.rows)
            sampling = sampling.take(self.rows)
        elif self.part:
            raise OutcropError(f"It was found within {self.part}, which this table lacks.")
        if self.ignores_order:
            ordered = [column for column in table.columns if column.is_ordered]
            table = table.replacing(*(column.with_meta(is_ordered=False) for column in ordered))
        analysis = ANALYSES[self.analysis]
        return analysis.run(table, self.columns, self.settings, self.seed, sampling=sampling)
