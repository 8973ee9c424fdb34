"""Whether a box in a table of counts is more than chance."""

import math

from outcrop.analyses.crosstab.boxes import Box
from outcrop.statistics.contingency_table import ContingencyTable
from outcrop.statistics.inference import log_hypergeometric_tail


def box_p_value(box: Box, table: ContingencyTable) -> float:
    """Test the box against the rest by Fisher's exact test, corrected for every possible box.

    The correction is a weighted Bonferroni's: the level is shared equally among the sizes of box,
    and then among the boxes of a size.
    """
    total = round(table.total)
    inside = round(box.observed(table))
    in_rows = round(table.cells[box.rows].sum())
    in_columns = round(table.cells[:, box.columns].sum())
    if box.intensity < 0:
        inside = in_rows - inside
        in_columns = total - in_columns
    log_p = math.log(2) + log_hypergeometric_tail(total, in_rows, in_columns, inside)
    for members, masses in [(box.rows, table.row_masses), (box.columns, table.column_masses)]:
        log_p += _log_bonferroni_factor(int((masses[members] > 0).sum()), int((masses > 0).sum()))
    return math.exp(min(log_p, 0))


def _log_bonferroni_factor(size: int, n_all: int) -> float:
    """Count the sets of this size, times the sizes. A set and its complement make the same test."""
    n_sets = math.comb(n_all, size) // (2 if 2 * size == n_all else 1)
    return math.log(n_sets * (n_all // 2))
