"""Remembering the rows of subsets, so that a change works out only those that it affects."""

from collections.abc import Callable, Hashable
from threading import Lock
from typing import Generic, TypeVar

import numpy as np

from outcrop.errors import OutcropError
from outcrop.project.document import Document
from outcrop.project.rows import RowSet
from outcrop.project.subsets.tree import Membership, Subset, SubsetTree
from outcrop.table import Column, Table
from outcrop.table.arrays import Mask
from outcrop.table.taking import taken_or_missing

Value = TypeVar("Value")

# Enough for the window's project, the one before it, and one that a job is still working on.
_VERSIONS_OF_A_SUBSET = 3
_MOST_TABLES = 4


class _Recent(Generic[Value]):
    """The values that were used last, by their keys. Any thread may use it."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._values: dict[Hashable, Value] = {}
        self._lock = Lock()

    def values(self) -> list[Value]:
        with self._lock:
            return list(self._values.values())

    def get(self, key: Hashable) -> Value | None:
        with self._lock:
            if key in self._values:
                self._values[key] = self._values.pop(key)
            return self._values.get(key)

    def get_or_make(self, key: Hashable, make: Callable[[], Value]) -> Value:
        """Return the value of a key. Threads that make it at once all get the same object."""
        if (value := self.get(key)) is not None:
            return value
        value = make()
        with self._lock:
            value = self._values.setdefault(key, value)
            if len(self._values) > self._most:
                del self._values[next(iter(self._values))]
        return value


class SubsetCache:
    """The latest memberships and tables of subsets, shared by the versions of a project.

    While a subset has the same rows, it has the same `RowSet`.
    """

    def __init__(self) -> None:
        self._masks: dict[str, _Recent[Mask]] = {}
        self._memberships: dict[str, _Recent[Membership]] = {}
        self._tables: _Recent[Table] = _Recent(_MOST_TABLES)
        self._carried: _Recent[list[Column]] = _Recent(1)

    def __reduce__(self) -> tuple[type, tuple[()]]:
        """Make a copy start empty, since locks cannot be copied."""
        return SubsetCache, ()

    def membership(self, subsets: SubsetTree, key: str, document: Document) -> Membership:
        """Find a subset's rows in a document, working out only what is not remembered."""
        lineage = subsets.lineage_of(key)
        return _versions(self._memberships, key).get_or_make(
            _inputs_of_all(lineage, document), lambda: self._find(subsets, key, document)
        )

    def known_membership(
        self, subsets: SubsetTree, key: str, document: Document
    ) -> Membership | None:
        """Return a subset's rows if they are remembered. This never takes long."""
        inputs = _inputs_of_all(subsets.lineage_of(key), document)
        return _versions(self._memberships, key).get(inputs)

    def table_of(self, rows: RowSet, document: Document) -> Table:
        """Return the table of some of a document's rows."""
        return self._tables.get_or_make((rows, document.table), lambda: document.table_of(rows))

    def carried(self, columns: list[Column], part: RowSet, whole: RowSet) -> list[Column]:
        """Lay out columns of some rows for the whole table, with missing cells elsewhere."""

        def carry() -> list[Column]:
            places = whole.places_in(part)
            return [taken_or_missing(column, places) for column in columns]

        return self._carried.get_or_make((part, whole, *columns), carry)

    def _find(self, subsets: SubsetTree, key: str, document: Document) -> Membership:
        subset = subsets[key]
        parent = self.membership(subsets, subset.parent, document) if subset.parent else None
        if parent and parent.rows is None:
            return parent
        try:
            mask = _versions(self._masks, key).get_or_make(
                _inputs_of(subset, document),
                lambda: subset.definition.mask(document.table, document.rows),
            )
        except OutcropError as error:
            return Membership.of_a_misfit(subset, error)
        among = parent.rows if parent else None
        rows = np.flatnonzero(mask) if among is None else among[mask[among]]
        row_set = document.rows.narrowed(rows)
        earlier = (own.row_set for own in _versions(self._memberships, key).values())
        same = (own for own in earlier if own is not None and own.has_the_rows_of(row_set))
        return Membership(rows, row_set=next(same, row_set))


def _versions(by_subset: dict[str, _Recent[Value]], key: str) -> _Recent[Value]:
    return by_subset.setdefault(key, _Recent(_VERSIONS_OF_A_SUBSET))


def _inputs_of(subset: Subset, document: Document) -> Hashable:
    """Return all that a definition's mask depends on. Columns and row sets compare by identity."""
    table = document.table
    names = subset.definition.columns
    return subset.definition, document.rows, *(table[name] for name in names if name in table)


def _inputs_of_all(lineage: list[Subset], document: Document) -> Hashable:
    """Return all that a membership depends on. That includes the names, which a problem quotes."""
    return tuple((subset.name, _inputs_of(subset, document)) for subset in lineage)
