"""What a box must pass on held-out rows, and the rows that may not be among them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from outcrop.sampling.repeats import n_sharing, repeating_rows
from outcrop.statistics.rules.box_counts import BoxCounts
from outcrop.statistics.rules.terms import Rule
from outcrop.table import Column
from outcrop.table.arrays import Integers

_RAREST_COINCIDENCE = 0.01


def repeated_records(columns: Sequence[Column]) -> Integers:
    """Return the rows that repeat an earlier one, where chance would not explain that.

    A record that is both searched and held out would confirm itself.
    """
    n_rows = len(columns[0])
    repeats = repeating_rows(columns)
    expected_matches = np.full(len(repeats), float(n_rows))
    if len(repeats):
        for column in columns:
            expected_matches *= (n_sharing(column.values, repeats) - 1) / n_rows
    return repeats[expected_matches < _RAREST_COINCIDENCE]


@dataclass(frozen=True, eq=False)
class ConfirmedBox:
    """A box that passed its test on the held-out rows."""

    rule: Rule
    rows: Integers
    tally: BoxCounts
    """Its counts among all the rows in use."""
    held_out: BoxCounts
    p_value: float
    """It comes from the held-out rows, and is Bonferroni-corrected for the number of boxes."""
