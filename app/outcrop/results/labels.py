"""Which group each row is in."""

import numpy as np

from outcrop.table import CategoryColumn, Column, NumberColumn
from outcrop.table.arrays import Integers


def labels_of(members: list[Integers], n_rows: int) -> Integers:
    """The first group that each row is in, or -1."""
    labels = np.full(n_rows, -1)
    for group, rows in reversed(list(enumerate(members))):
        labels[rows] = group
    return labels


def membership_columns(
    noun: str, members: list[Integers], n_rows: int, overlaps: bool
) -> list[Column]:
    """The first group, numbered from 1; and if they overlap, a yes or no for each."""
    labels = labels_of(members, n_rows)
    columns: list[Column] = [
        NumberColumn(noun.capitalize(), np.where(labels >= 0, labels + 1.0, np.nan))
    ]
    for number, rows in enumerate(members if overlaps else [], 1):
        codes = np.zeros(n_rows, dtype=np.int32)
        codes[rows] = 1
        columns.append(CategoryColumn(f"In {noun} {number}", codes, ("no", "yes")))
    return columns
