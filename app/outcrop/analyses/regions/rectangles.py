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


def positive_definite(correlations: Floats) -> Floats:
    """Return nearby correlations that can exist, and that leave each variable some room."""
    eigenvalues, eigenvectors = np.linalg.eigh(correlations)
    covariances = eigenvectors * np.maximum(eigenvalues, _LEAST_EIGENVALUE) @ eigenvectors.T
    deviations = np.sqrt(np.diag(covariances))
    return np.asarray(covariances / np.outer(deviations, deviations))


def normal_quantiles(shares: Floats) -> Floats:
    """Return the standard normal's quantiles, which are finite at 0 and 1 too."""
    return np.asarray(special.ndtri(shares.clip(0, 1)).clip(-_FAR, _FAR))


def box_probabilities(lower: Floats, upper: Floats, correlations: Floats, n_points: int) -> Floats:
    """Return the probability of each box. Its limits are (n_boxes, n_variables)."""
    return np.asarray(points_within(lower, upper, correlations, n_points)[1].sum(axis=1))


def points_within(
    lower: Floats, upper: Floats, correlations: Floats, n_points: int
) -> tuple[Floats, Floats]:
    """Spread points through each box, in up to five variables, and give each a probability.

    The points are (n_variables, n_boxes, n_points), and the probabilities (n_boxes, n_points).
    They follow Richtmyer's sequence, so no seed is needed.
    """
    factor = np.linalg.cholesky(correlations)
    uniforms = (np.outer(_IRRATIONALS, np.arange(n_points)) + 0.5) % 1
    shocks = np.zeros((len(factor), len(lower), n_points))
    flat = shocks.reshape(len(factor), -1)
    probabilities = np.full((len(lower), n_points), 1 / n_points)
    for k, loadings in enumerate(factor):
        means = (loadings @ flat).reshape(probabilities.shape)
        below = special.ndtr((lower[:, k, None] - means) / loadings[k])
        widths = special.ndtr((upper[:, k, None] - means) / loadings[k]) - below
        shocks[k] = normal_quantiles(below + uniforms[k] * widths)
        probabilities *= widths
    return (factor @ flat).reshape(shocks.shape), probabilities
