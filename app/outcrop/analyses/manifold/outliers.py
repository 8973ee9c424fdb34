"""How far from the manifold is unusually far."""

import numpy as np
from scipy.special import ndtri

from outcrop.table.arrays import Floats

_FAMILY_WISE_ERROR_RATE = 0.01  # the chance of any far row, were the residuals normal
_DEVIATIONS_IN_A_MAD = 1.4826
_LEAST_MULTIPLE = 2.5  # of the median distance
_LEAST_SHARE = 0.2  # of the rows' own spread


def far_distance(squared_distances: Floats, n_rows: int, spread: float) -> float:
    """Return the distance beyond which a row is an outlier, with a Bonferroni correction.

    The cube root of a sum of squares is nearly normal (Wilson and Hilferty, 1931), so the threshold
    comes from the median and the MAD of the cube roots. On a near-perfect fit the worst rows are
    still close, so it has floors.
    """
    roots = np.cbrt(squared_distances)
    median = np.median(roots)
    deviation = _DEVIATIONS_IN_A_MAD * np.median(np.abs(roots - median))
    unusual = (median - ndtri(_FAMILY_WISE_ERROR_RATE / n_rows) * deviation) ** 1.5
    return float(max(unusual, _LEAST_MULTIPLE * median**1.5, _LEAST_SHARE * spread))
