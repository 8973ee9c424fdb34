"""Whether a box in a table of counts is more than chance."""

import math

from outcrop.analyses.crosstab.boxes import Box
from outcrop.analyses.crosstab.contingency_table import ContingencyTable
from outcrop.statistics.inference import log_hypergeometric_tail


def box_p_value(box: Box, flows: ContingencyTable) -> float:
    """Fisher's exact test of the box against the rest, allowing for every box that there is.

    The allowance is shared equally among the sizes of box, and then among the boxes of a size.
    """
    total, inside = round(flows.total), round(box.observed(flows))
    in_rows, in_columns = (
        round(flows.cells[box.rows].sum()),
        round(flows.cells[:, box.columns].sum()),
    )
    if box.intensity < 0:
        inside, in_columns = in_rows - inside, total - in_columns
    log_p = math.log(2) + log_hypergeometric_tail(total, in_rows, in_columns, inside)
    for members, masses in [(box.rows, flows.row_masses), (box.columns, flows.column_masses)]:
        log_p += _log_allowance(int((masses[members] > 0).sum()), int((masses > 0).sum()))
    return math.exp(min(log_p, 0))


def _log_allowance(size: int, n_all: int) -> float:
    """A set and its complement make the same test."""
    n_sets = math.comb(n_all, size) // (2 if 2 * size == n_all else 1)
    return math.log(n_sets * (n_all // 2))
