"""A project's subsets, each within its parent. A change makes a new tree."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.project.keys import new_key
from outcrop.project.rows import RowSet
from outcrop.project.subsets.definitions import Definition
from outcrop.table import Table
from outcrop.table.arrays import Integers


@dataclass(frozen=True)
class Subset:
    """The rows of its parent that its definition takes."""

    name: str
    parent: str | None
    """The key of another subset, or None for the whole table."""
    definition: Definition
    key: str = field(default_factory=new_key)
    """It stays the same when the name or the definition changes."""


@dataclass(frozen=True, eq=False)
class Membership:
    """The rows that a subset has in one table, or the reason why they cannot be told."""

    rows: Integers | None
    """Ascending positions in the table, or None if there is a problem."""
    problem: str = ""
    """Sentences that name the subset at fault, which may be an ancestor, and the cause."""


@dataclass(frozen=True)
class SubsetTree:
    """The subsets in the order of their making, so that a parent comes before its children."""

    subsets: tuple[Subset, ...] = ()

    def __len__(self) -> int:
        return len(self.subsets)

    def __getitem__(self, key: str) -> Subset:
        for subset in self.subsets:
            if subset.key == key:
                return subset
        raise OutcropError("That subset is no longer in the project.")

    def children_of(self, key: str | None) -> list[Subset]:
        """List the subsets that lie directly within one or, for None, within the whole table."""
        return [subset for subset in self.subsets if subset.parent == key]

    def lineage_of(self, key: str) -> list[Subset]:
        """List a subset's ancestors from the outermost inwards, and then the subset itself."""
        lineage = [self[key]]
        while (parent := lineage[0].parent) is not None:
            lineage.insert(0, self[parent])
        return lineage

    def columns_of(self, key: str) -> list[str]:
        """List the columns that made a subset or any of its ancestors."""
        names = (name for subset in self.lineage_of(key) for name in subset.definition.columns)
        return list(dict.fromkeys(names))

    def membership(self, key: str, table: Table, rows: RowSet | None = None) -> Membership:
        """Find a subset's rows in a table. `rows` says which rows of a reading that has, if any."""
        is_member = np.ones(table.n_rows, dtype=bool)
        for subset in self.lineage_of(key):
            try:
                is_member &= subset.definition.mask(table, rows)
            except OutcropError as error:
                name = phrases.quoted(subset.name)
                return Membership(None, f"The subset {name} does not fit this table. {error.cause}")
        return Membership(np.flatnonzero(is_member))

    def adding(self, subset: Subset) -> "SubsetTree":
        """Add a subset, whose parent must be in the tree."""
        if subset.parent is not None:
            _ = self[subset.parent]  # raises the error for a parent that has gone
        if any(own.key == subset.key for own in self.subsets):
            raise OutcropError(
                f"The subset {phrases.quoted(subset.name)} is in the project already."
            )
        self._check_name(subset)
        return SubsetTree((*self.subsets, subset))

    def renaming(self, key: str, name: str) -> "SubsetTree":
        """Give a subset another name."""
        renamed = replace(self[key], name=name)
        self._check_name(renamed)
        return self._replacing(renamed)

    def redefining(self, key: str, definition: Definition) -> "SubsetTree":
        """Give a subset another definition, as when its gate is moved. Its children stay in it."""
        return self._replacing(replace(self[key], definition=definition))

    def without(self, key: str) -> "SubsetTree":
        """Remove a subset, with all that lie within it."""
        removed = {self[key].key}
        for subset in self.subsets:
            if subset.parent in removed:
                removed.add(subset.key)
        return SubsetTree(tuple(own for own in self.subsets if own.key not in removed))

    def with_columns_renamed(self, new_name: Callable[[str], str]) -> "SubsetTree":
        """Return the same subsets for columns that have other names."""
        return SubsetTree(
            tuple(replace(own, definition=own.definition.renamed(new_name)) for own in self.subsets)
        )

    def _replacing(self, subset: Subset) -> "SubsetTree":
        return SubsetTree(tuple(subset if own.key == subset.key else own for own in self.subsets))

    def _check_name(self, subset: Subset) -> None:
        """Only siblings must differ in name, since one gate is often drawn in several parents."""
        if not subset.name.strip():
            raise OutcropError("Give the subset a name.")
        siblings = (own for own in self.children_of(subset.parent) if own.key != subset.key)
        if any(own.name == subset.name for own in siblings):
            raise OutcropError(f"There is already a subset named {phrases.quoted(subset.name)}.")
