"""Step A of the paper's Algorithm 2: the direction along which to lay the next component."""

import numpy as np
from scipy import sparse

from outcrop.analyses.manifold.subspace import eigen
from outcrop.runtime.progress import Progress
from outcrop.statistics.neighbours import Neighbours
from outcrop.table.arrays import Floats

MOST_ROWS_FOR_CONTIGUITY = 1_000


def by_variance(residuals: Floats) -> Floats:
    """Return the first principal axis of (n_rows, n_dimensions) centred residuals."""
    return eigen(residuals.T @ residuals)[1][:, 0]


def by_contiguity(
    residuals: Floats, n_neighbours: int, ridge: float, steps: Floats, progress: Progress
) -> Floats:
    """Return the direction that maximises the contiguity index.

    The index is the scatter of all the rows over that between neighbours, so this is a generalised
    eigenproblem. `residuals` is (n_rows, n_dimensions), and the result is not normalised.

    `steps` has a row for each rounded column. Neighbours always agree on a column of few values,
    such as a year, so they are charged what rounding hides: a sixth of the squared step.
    """
    count = min(n_neighbours, len(residuals) - 1)
    local = _scatter_between_neighbours(residuals, count, progress)
    overall = residuals.T @ residuals
    if local.trace() <= 1e-14 * overall.trace():  # each row lies on its neighbours
        return by_variance(residuals)
    if ridge:
        local += ridge * local.trace() * np.eye(len(local))
        local += count * len(residuals) * steps.T @ steps / 6
    values, vectors = eigen(local)
    whitening = vectors / np.sqrt(values)
    return np.asarray(whitening @ eigen(whitening.T @ overall @ whitening)[1][:, 0])


def _scatter_between_neighbours(rows: Floats, count: int, progress: Progress) -> Floats:
    """Sum (row - neighbour)(row - neighbour)', multiplied out to spare the differences."""
    nearest = Neighbours(list(np.ascontiguousarray(rows.T)), progress).nearest(count)[0].ravel()
    starts = np.arange(0, len(nearest) + 1, count)
    links = sparse.csr_array((np.ones(len(nearest)), nearest, starts), (len(rows), len(rows)))
    n_links = count + np.bincount(nearest, minlength=len(rows))
    crossed = rows.T @ (links @ rows)
    return np.asarray((rows.T * n_links) @ rows - crossed - crossed.T)
