"""How far from the manifold is unusually far."""

import numpy as np
from scipy.special import ndtri

from outcrop.table.arrays import Floats

_CHANCE = 0.01  # of any one of the rows, were the residuals normal
_DEVIATIONS_IN_A_MAD = 1.4826
_LEAST_MULTIPLE = 2.5  # of the median distance
_LEAST_SHARE = 0.2  # of the rows' own spread


def far_distance(squares: Floats, n_rows: int, spread: float) -> float:
    """The cube root of a sum of squares is nearly normal (Wilson and Hilferty, 1931).

    On a near-perfect fit, the worst rows are still close, so there are floors.
    """
    roots = np.cbrt(squares)
    middle = np.median(roots)
    deviation = _DEVIATIONS_IN_A_MAD * np.median(np.abs(roots - middle))
    unusual = (middle - ndtri(_CHANCE / n_rows) * deviation) ** 1.5
    return float(max(unusual, _LEAST_MULTIPLE * middle**1.5, _LEAST_SHARE * spread))
