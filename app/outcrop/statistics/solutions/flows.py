"""How the rows move from the groups of one solution to those of the next (an alluvial diagram).

Labels are (n_rows,), with -1 for a row in no group.
"""

import numpy as np

from outcrop.statistics.agreement import weighted_contingency
from outcrop.table.arrays import Floats, Integers


def flows_between(upper: Integers, lower: Integers, findings: Integers, weights: Floats) -> Floats:
    """Return the share of the rows in each cell, (n_upper, n_lower, n_findings + 1).

    The last index stands for the rows that are in no finding.
    """
    n_upper, n_lower, n_findings = (int(own.max()) + 1 for own in (upper, lower, findings))
    pairs = np.where(lower < 0, -1, lower * (n_findings + 1) + findings % (n_findings + 1))
    totals = weighted_contingency(upper, pairs, (n_upper, n_lower * (n_findings + 1)), weights)
    return np.asarray(totals.reshape(n_upper, n_lower, -1) / weights.sum())


def ordered_beneath(labels: Integers, above: Integers, weights: Floats) -> Integers:
    """Renumber groups by the mean position of their rows in the line above, so few flows cross."""
    sizes = np.bincount(labels + 1, weights)[1:]
    positions = np.bincount(labels + 1, weights * above)[1:] / sizes
    return np.append(np.argsort(np.argsort(positions.round(9), kind="stable")), -1)[labels]
