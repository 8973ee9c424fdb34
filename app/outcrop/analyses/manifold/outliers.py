"""How far from the manifold is unusually far."""

import numpy as np
from scipy.spatial import KDTree
from scipy.special import ndtri

from outcrop.table.arrays import Floats, Integers, Mask

_FAMILY_WISE_ERROR_RATE = 0.01  # the chance of any far row, were the residuals normal
_DEVIATIONS_IN_A_MAD = 1.4826
_LEAST_MULTIPLE = 2.5  # of the median distance
_LEAST_SHARE = 0.2  # of the rows' own spread
_N_NEIGHBOURS = 5
_LEAST_SHARED = 2  # times the usual distance; noise seldom puts most neighbours so far one way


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


def are_outliers(
    distances: Floats, far: float, coordinates: Floats, residuals: Floats, sample: Integers
) -> Mask:
    """Mark the rows beyond `far`, but for those where it is the manifold that lacks fit.

    There the ordinary rows of `sample` that are nearest on the map miss it in the same direction,
    as around the tip of a narrow dip, and the row is not far once their miss is taken off.
    `coordinates` is (n_components, n_rows), and `residuals` is (n_rows, n_dimensions), in the units
    of `distances` and `far`.
    """
    is_far = distances > far
    ordinary = sample[~is_far[sample]]
    # Ordinary rows miss by `far` at most, so they cannot excuse more than that.
    doubtful = np.flatnonzero(is_far & (distances <= 2 * far))
    if not len(doubtful) or len(ordinary) < _N_NEIGHBOURS:
        return is_far
    size = np.abs(coordinates[:, ordinary]).max() or 1  # so that no square overflows
    tree = KDTree(coordinates[:, ordinary].T / size)
    _, nearest = tree.query(coordinates[:, doubtful].T / size, _N_NEIGHBOURS)
    own = residuals[doubtful]
    products = [np.einsum("ij,ij->i", own, residuals[rows]) for rows in ordinary[nearest].T]
    least = np.maximum(_LEAST_SHARED * np.median(distances[sample]), distances[doubtful] - far)
    is_far[doubtful] = np.median(products, axis=0) <= least * np.linalg.norm(own, axis=1)
    return is_far
