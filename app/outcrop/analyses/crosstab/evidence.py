"""Whether a box in a table of counts is more than chance."""

import math

import numpy as np
from scipy import special

from outcrop.analyses.crosstab.boxes import Box
from outcrop.analyses.crosstab.contingency_table import ContingencyTable

_WIDEST_EXACT = 10_000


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
    log_p = math.log(2) + _log_upper_tail(inside, in_rows, in_columns, total)
    for members, masses in [(box.rows, flows.row_masses), (box.columns, flows.column_masses)]:
        log_p += _log_allowance(int((masses[members] > 0).sum()), int((masses > 0).sum()))
    return math.exp(min(log_p, 0))


def _log_allowance(size: int, n_all: int) -> float:
    """A set and its complement make the same test."""
    n_sets = math.comb(n_all, size) // (2 if 2 * size == n_all else 1)
    return math.log(n_sets * (n_all // 2))


def _log_upper_tail(inside: int, in_rows: int, in_columns: int, total: int) -> float:
    """Of the hypergeometric distribution, from a count above its mean."""
    mean = in_rows * in_columns / total
    deviation = math.sqrt(mean * (total - in_rows) * (total - in_columns) / total / (total - 1))
    if deviation > _WIDEST_EXACT:
        return float(special.log_ndtr((mean + 0.5 - inside) / deviation))
    counts = np.arange(inside, min(in_rows, in_columns, inside + 50 + 10 * int(deviation)) + 1)
    cells = counts, in_rows - counts, in_columns - counts, total - in_rows - in_columns + counts
    margins = np.array([in_rows, total - in_rows, in_columns, total - in_columns])
    logs = -special.gammaln(np.array(cells) + 1).sum(axis=0)
    return float(
        special.logsumexp(logs) + special.gammaln(margins + 1).sum() - math.lgamma(total + 1)
    )
