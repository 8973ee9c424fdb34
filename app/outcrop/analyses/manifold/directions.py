"""Step A of the paper's Algorithm 2: the direction along which to lay the next component."""

import numpy as np
from scipy import linalg

from core_cy.contiguity import sum_neighbours
from outcrop.analyses.manifold.subspace import NEGLIGIBLE, eigen
from outcrop.table.arrays import Floats

MOST_ROWS_FOR_CONTIGUITY = 1_000


def by_variance(residuals: Floats) -> Floats:
    """Return the first principal axis of (n_rows, n_dimensions) centred residuals."""
    return _leading_eigenvector(residuals.T @ residuals)


def by_contiguity(residuals: Floats, n_neighbours: int, ridge: float, steps: Floats) -> Floats:
    """Return the direction that maximises the contiguity index.

    The index is the scatter of all the rows over that between neighbours, so this is a generalised
    eigenproblem. `residuals` is (n_rows, n_dimensions), and the result is not normalised.

    `steps` has a row for each rounded column. Neighbours always agree on a column of few values,
    such as a year, so they are charged what rounding hides: a sixth of the squared step.
    """
    count = min(n_neighbours, len(residuals) - 1)
    local = _scatter_between_neighbours(residuals, count)
    overall = residuals.T @ residuals
    if local.trace() <= 1e-14 * overall.trace():  # each row lies on its neighbours
        return by_variance(residuals)
    penalty = ridge * local.trace()
    if ridge:
        local += penalty * np.eye(len(local))
        local += count * len(residuals) * steps.T @ steps / 6
    if penalty > NEGLIGIBLE * local.trace():  # no eigenvalue is negligible, so it can be inverted
        return _leading_eigenvector(overall, local)
    values, vectors = eigen(local)
    whitening = vectors / np.sqrt(values)
    return whitening @ _leading_eigenvector(whitening.T @ overall @ whitening)


def _leading_eigenvector(matrix: Floats, metric: Floats | None = None) -> Floats:
    """Return the x that maximises x' matrix x over x' metric x, or over x' x."""
    last = len(matrix) - 1
    _, vectors = linalg.eigh(matrix, metric, subset_by_index=[last, last], check_finite=False)
    if not vectors.size:  # LAPACK can miss the largest of several equal eigenvalues
        _, vectors = linalg.eigh(matrix, metric)
    return np.asarray(vectors[:, -1])


def _scatter_between_neighbours(rows: Floats, count: int) -> Floats:
    """Sum (row - neighbour)(row - neighbour)', multiplied out to spare the differences."""
    sums, n_times = sum_neighbours(rows, count)
    half = rows.T @ ((count + n_times[:, None]) / 2 * rows - sums)
    return np.asarray(half + half.T)
