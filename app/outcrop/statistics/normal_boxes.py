"""The probability of a box under a multivariate normal, by Genz's (1992) separation of variables.

Each variable is drawn within its own limits, given those before it. So even a tiny box, which no
plain draw would hit, gets an accurate probability from a few points.
"""

import numpy as np
from scipy import special

from outcrop.table.arrays import Floats

# Pairwise estimates need not fit together, and their errors leave no thinner direction credible.
_LEAST_EIGENVALUE = 0.005
_FAR = 8.0  # stands for an infinite limit
_IRRATIONALS = np.sqrt([2, 3, 5, 7, 11])


def positive_definite(correlations: Floats, least_eigenvalue: float = _LEAST_EIGENVALUE) -> Floats:
    """Return nearby correlations that can exist, and that leave each variable some room."""
    eigenvalues, eigenvectors = np.linalg.eigh(correlations)
    covariances = eigenvectors * np.maximum(eigenvalues, least_eigenvalue) @ eigenvectors.T
    deviations = np.sqrt(np.diag(covariances))
    return np.asarray(covariances / np.outer(deviations, deviations))


def normal_quantiles(shares: Floats) -> Floats:
    """Return the standard normal's quantiles, which are finite at 0 and 1 too."""
    return np.asarray(special.ndtri(shares.clip(0, 1)).clip(-_FAR, _FAR))


def richtmyer_points(n_points: int) -> Floats:
    """Spread points evenly through the unit cube of five variables, (5, n_points), with no seed."""
    return np.asarray((np.outer(_IRRATIONALS, np.arange(n_points)) + 0.5) % 1)


def box_probabilities(
    lower: Floats, upper: Floats, correlations: Floats, uniforms: Floats
) -> Floats:
    """Return the probability of each box, (n_boxes,). The arguments are as for `points_within`."""
    _, probabilities = points_within(lower, upper, correlations, uniforms)
    return np.asarray(probabilities.sum(axis=1))


def points_within(
    lower: Floats, upper: Floats, correlations: Floats, uniforms: Floats
) -> tuple[Floats, Floats]:
    """Map points of the unit cube into each box, and give each a probability.

    The limits are (n_boxes, n_variables). `uniforms` has a line of n_points for each variable, and
    may have more. The points are (n_variables, n_boxes, n_points), and the probabilities are
    (n_boxes, n_points).
    """
    factor = np.linalg.cholesky(correlations)
    n_points = uniforms.shape[1]
    normals = np.zeros((len(factor), len(lower), n_points))
    flat = normals.reshape(len(factor), -1)
    probabilities = np.full((len(lower), n_points), 1 / n_points)
    for k, loadings in enumerate(factor):
        means = (loadings @ flat).reshape(probabilities.shape)
        below = special.ndtr((lower[:, k, None] - means) / loadings[k])
        widths = special.ndtr((upper[:, k, None] - means) / loadings[k]) - below
        normals[k] = normal_quantiles(below + uniforms[k] * widths)
        probabilities *= widths
    return (factor @ flat).reshape(normals.shape), probabilities
