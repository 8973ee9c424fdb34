"""A project's subsets, each within its parent. A change makes a new tree."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.project.keys import new_key
from outcrop.project.rows import RowSet
from outcrop.project.subsets.definitions import Definition
from outcrop.project.subsets.gates import QuadrantGate
from outcrop.table import Table
from outcrop.table.arrays import Integers, Mask
from outcrop.table.lineage import lineage_in
from outcrop.table.metadata import ColumnMeta
from outcrop.table.table import distinct_names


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
    row_set: RowSet | None = None
    """The same rows as a part of their reading, if they were found in a project."""

    @classmethod
    def of_a_misfit(cls, subset: Subset, error: OutcropError) -> "Membership":
        """Make the membership of a subset whose definition raised this error."""
        name = phrases.quoted(subset.name)
        return cls(None, f"The subset {name} does not fit this table. {error.cause}")


@dataclass(frozen=True)
class SubsetTree:
    """The subsets in the order of their making, so that a parent comes before its children."""

    subsets: tuple[Subset, ...] = ()

    def __len__(self) -> int:
        return len(self.subsets)

    def __contains__(self, key: object) -> bool:
        return any(subset.key == key for subset in self.subsets)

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

    def descendants_of(self, key: str | None) -> list[Subset]:
        """List all that lie within a subset or the whole table, each followed by its own."""
        children = self.children_of(key)
        return [own for child in children for own in (child, *self.descendants_of(child.key))]

    def leading_to(self, *keys: str) -> "SubsetTree":
        """Return the tree of only these subsets and their ancestors."""
        kept = {subset.key for key in keys for subset in self.lineage_of(key)}
        return SubsetTree(tuple(own for own in self.subsets if own.key in kept))

    def path_of(self, key: str) -> str:
        """Name a subset after its ancestors, as in `Cells / Live / T cells`."""
        return " / ".join(subset.name for subset in self.lineage_of(key))

    def name_of(self, key: str) -> str:
        """Return a subset's name or, if another has the same, its path."""
        name = self[key].name
        is_shared = sum(subset.name == name for subset in self.subsets) > 1
        return self.path_of(key) if is_shared else name

    def free_name(self, name: str, parent: str | None) -> str:
        """Return a name for a new child of this parent, numbered if a sibling has it."""
        return distinct_names([*(own.name for own in self.children_of(parent)), name])[-1]

    def describe(self, key: str) -> str:
        """Say how a subset is defined, with a sentence for it and for each of its ancestors."""
        sentences = []
        for subset in reversed(self.lineage_of(key)):
            among = f", within {phrases.quoted(self[subset.parent].name)}," if subset.parent else ""
            name = phrases.quoted(subset.name)
            sentences.append(
                f"The subset {name}{among} has the rows {subset.definition.describe()}."
            )
        return " ".join(sentences)

    def columns_of(self, key: str) -> list[str]:
        """List the columns that made a subset or any of its ancestors."""
        names = (name for subset in self.lineage_of(key) for name in subset.definition.columns)
        return list(dict.fromkeys(names))

    def meta_of(self, keys: Sequence[str], table: Table) -> ColumnMeta:
        """Return the lineage of a column that marks some subsets among all of a table's rows."""
        names = [name for key in keys for name in self.columns_of(key)]
        verdict = self[keys[0]].definition.verdict if len(keys) == 1 else ""
        return ColumnMeta(made_from=lineage_in(table, names), verdict=verdict)

    def membership(self, key: str, table: Table, rows: RowSet | None = None) -> Membership:
        """Find a subset's rows in a table. `rows` says which rows of a reading that has, if any."""
        is_member = np.ones(table.n_rows, dtype=bool)
        for subset in self.lineage_of(key):
            try:
                is_member &= subset.definition.mask(table, rows)
            except OutcropError as error:
                return Membership.of_a_misfit(subset, error)
        return Membership(np.flatnonzero(is_member))

    def mask(self, key: str, table: Table, rows: RowSet | None) -> Mask:
        """Mark a subset's rows, (n_rows,), or raise the error of a definition that does not fit."""
        masks = [subset.definition.mask(table, rows) for subset in self.lineage_of(key)]
        return np.asarray(np.all(masks, axis=0))

    def fitted_to(self, table: Table) -> "SubsetTree":
        """Fix in each definition what it estimates from this table, such as a rule's mean."""
        return SubsetTree(
            tuple(replace(own, definition=own.definition.fitted_to(table)) for own in self.subsets)
        )

    def adding(self, subset: Subset) -> "SubsetTree":
        """Add a subset, whose parent must be in the tree."""
        if subset.parent is not None:
            _ = self[subset.parent]  # raises the error for a parent that has gone
        if subset.key in self:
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

    def moving(self, key: str, definition: Definition) -> "SubsetTree":
        """Redefine a subset. If it is a quadrant, its siblings about the same centre move too."""
        old = self[key].definition
        tree = self.redefining(key, definition)
        if not (isinstance(old, QuadrantGate) and isinstance(definition, QuadrantGate)):
            return tree
        for sibling in tree.children_of(self[key].parent):
            own = sibling.definition
            if isinstance(own, QuadrantGate) and own.has_the_lines_of(old):
                tree = tree.redefining(sibling.key, replace(own, centre=definition.centre))
        return tree

    def without(self, key: str) -> "SubsetTree":
        """Remove a subset, with all that lie within it."""
        removed = {own.key for own in (self[key], *self.descendants_of(key))}
        return SubsetTree(tuple(own for own in self.subsets if own.key not in removed))

    def with_columns_renamed(self, new_name: Callable[[str], str]) -> "SubsetTree":
        """Return the same subsets for columns that have other names.

        A definition whose columns keep their names stays the same object, and so stays cached.
        """

        def renamed(subset: Subset) -> Subset:
            if all(new_name(name) == name for name in subset.definition.columns):
                return subset
            return replace(subset, definition=subset.definition.renamed(new_name))

        return SubsetTree(tuple(map(renamed, self.subsets)))

    def _replacing(self, subset: Subset) -> "SubsetTree":
        return SubsetTree(tuple(subset if own.key == subset.key else own for own in self.subsets))

    def _check_name(self, subset: Subset) -> None:
        """Only siblings must differ in name, since one gate is often drawn in several parents."""
        if not subset.name.strip():
            raise OutcropError("Give the subset a name.")
        siblings = (own for own in self.children_of(subset.parent) if own.key != subset.key)
        if any(own.name == subset.name for own in siblings):
            raise OutcropError(f"There is already a subset named {phrases.quoted(subset.name)}.")
