"""Whether a table of counts, or a box in it, is more than chance."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from outcrop.analyses.crosstab.boxes import Box
from outcrop.analyses.crosstab.flows import Flows
from outcrop.progress import Progress

_N_SHUFFLES = 1_999
_MOST_CELLS_SHUFFLED = 10_000
_WIDEST_EXACT = 10_000


@dataclass(frozen=True)
class ChiSquare:
    value: float
    degrees_of_freedom: int
    p_value: float
    is_sparse: bool
    """Whether the expected counts are too small for the chi-square curve."""
    was_shuffled: bool
    is_bound: bool
    """Whether no shuffle came as far, so that the true p-value is smaller."""


def chi_square(flows: Flows, seed: int, progress: Progress) -> ChiSquare:
    flows = Flows(flows.cells[flows.row_masses > 0][:, flows.column_masses > 0])
    value, expected = flows.total * flows.scatter, flows.total * flows.expected
    is_sparse = bool(expected.min() < 1 or np.mean(expected < 5) > 0.2)  # Cochran's rule
    shuffles = is_sparse and expected.size <= _MOST_CELLS_SHUFFLED and flows.total <= 1e7
    if shuffles:
        p_value = _share_of_shuffles_as_far(flows, seed, progress)
    else:
        p_value = float(special.chdtrc(flows.degrees_of_freedom, value))
    is_bound = shuffles and p_value * _N_SHUFFLES < 1
    return ChiSquare(value, flows.degrees_of_freedom, p_value, is_sparse, shuffles, is_bound)


def _share_of_shuffles_as_far(flows: Flows, seed: int, progress: Progress) -> float:
    from scipy.stats import random_table  # takes half a second

    margins = (flows.cells.sum(axis=axis).astype(np.int64) for axis in (1, 0))
    tables, n_as_far = random_table(*margins, seed=np.random.default_rng(seed)), 0
    for batch in np.array_split(np.arange(_N_SHUFFLES), 40):
        progress.check()
        shares = tables.rvs(len(batch)) / flows.total
        scatters = ((shares - flows.expected) ** 2 / flows.expected).sum(axis=(1, 2))
        n_as_far += int(np.count_nonzero(scatters >= flows.scatter * (1 - 1e-9)))
    return (n_as_far + 1) / (_N_SHUFFLES + 1)


def box_p_value(box: Box, flows: Flows) -> float:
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
