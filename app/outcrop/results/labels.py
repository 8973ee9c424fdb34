"""Which group each row is in."""

import numpy as np

from outcrop.table import CategoryColumn, Column, NumberColumn
from outcrop.table.arrays import Integers, Mask


def labels_of(members: list[Integers], n_rows: int) -> Integers:
    """Return the first group that each row is in, or -1."""
    labels = np.full(n_rows, -1)
    for group, rows in reversed(list(enumerate(members))):
        labels[rows] = group
    return labels


def numbered_column(name: str, labels: Integers) -> Column:
    """Make a column of groups counted from 1. A row that is in none has no number."""
    return NumberColumn(name, np.where(labels >= 0, labels + 1.0, np.nan))


def yes_or_no_column(name: str, rows: Integers | Mask, n_rows: int) -> Column:
    """Make a column that says yes for these rows, and no for the rest."""
    codes = np.zeros(n_rows, dtype=np.int32)
    codes[rows] = 1
    return CategoryColumn(name, codes, ("no", "yes"))


def membership_columns(
    noun: str, members: list[Integers], n_rows: int, overlaps: bool
) -> list[Column]:
    """Make a column of each row's first group and, if they overlap, a yes or no for each."""
    return [
        numbered_column(noun.capitalize(), labels_of(members, n_rows)),
        *(
            yes_or_no_column(f"In {noun} {number}", rows, n_rows)
            for number, rows in enumerate(members if overlaps else [], 1)
        ),
    ]
