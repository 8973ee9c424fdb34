"""Which pairs of columns may not be tested, because one was made from the other.

Groups that were cut from noise differ in the columns that they were cut on, at any p-value.
"""

from collections.abc import Sequence

from outcrop.table import Column
from outcrop.table.lineage import lineage_of


def are_circular(one: Column, other: Column) -> bool:
    """Say whether either column came from the other, or was made from a source of the other.

    Groups are thus circular with the logarithm of a column that made them. Two columns that only
    re-express the same sources, such as two centred items, are not circular.
    """
    return one.name == other.name or _draws_on(one, other) or _draws_on(other, one)


def circular_among(columns: Sequence[Column]) -> list[str]:
    """Name the columns that a result or a subset made from others among these.

    The gap test omits them, or groups that were kept from an earlier run would confirm themselves.
    """
    measured = [column for column in columns if not column.meta.made_from]
    return [
        column.name
        for column in columns
        if column.meta.made_from and any(are_circular(column, other) for other in measured)
    ]


def _draws_on(column: Column, source: Column) -> bool:
    meta = column.meta
    if source.name in meta.derived_from:
        return True
    return bool(meta.made_from) and not set(lineage_of(source)).isdisjoint(meta.made_from)
