"""Which pairs of columns may not be tested, because one was made from the other.

Groups that were cut from noise differ in the columns that they were cut on, at any p-value.
"""

from outcrop.table import Column


def are_circular(one: Column, other: Column) -> bool:
    """Say whether one column was made from the other, or both were made from a third."""
    return not {one.name, *one.meta.made_from}.isdisjoint({other.name, *other.meta.made_from})
