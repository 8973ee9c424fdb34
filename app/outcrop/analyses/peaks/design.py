"""Testing a peak again where rows depend on one another, or have case weights.

A crowd that is a few subjects, one stretch of a series or one patch of a field holds little
information, however many rows it has. So its neighbours count for their effective number.
"""

import math

import numpy as np
from scipy.special import log_ndtr

from outcrop.analyses.peaks.scan import Scan
from outcrop.sampling import Sampling
from outcrop.statistics.linearisation import weighted_mean
from outcrop.table.arrays import Codes, Floats

_UNIFORM_VARIANCE = 1 / 12


def log_p_under_design(
    scan: Scan, place: int, size: int, sampling: Sampling, greatest_mean: float = 0.5
) -> float:
    """Return the uncorrected log p of the mean test, weighted, for the effective neighbours.

    The tail is the normal one. It is longer than the exact tail, which would let two subjects pass
    if each had identical rows. A mean share above `greatest_mean` gives a p of 1.
    """
    rows, shares = _neighbourhood(scan, place, size)
    weights = sampling.case_weights[rows]
    mean = np.average(shares, weights=weights)
    if mean > greatest_mean:
        return 0
    scores = np.zeros(sampling.n_rows)
    scores[rows] = 0.5 - shares
    n_effective = weighted_mean(scores, sampling).n_effective * weights.sum() / sampling.n_rows
    n_effective = min(n_effective, weights.sum() ** 2 / (weights @ weights))
    return float(log_ndtr((mean - 0.5) * math.sqrt(n_effective / _UNIFORM_VARIANCE)))


def _neighbourhood(scan: Scan, place: int, size: int) -> tuple[Codes, Floats]:
    """Return the rows of all but the farthest neighbour, and their shares of the volume."""
    own = np.array([place], dtype=np.int32)
    near, distances = scan.neighbours.of(own, size)
    return scan.neighbours.rows[near[0, :-1]], scan.shares(own, distances)[0]
