"""The distance between rows, half Euclidean and half Mahalanobis, over the cells that they have."""

from collections.abc import Iterator

import numpy as np

from outcrop.table.arrays import Floats, Integers, Mask

# No direction is taken as narrower than a seventh of a spread, or rounding would look like a fault.
_LEAST_SHRINKAGE = 0.02
_CLIP = 4  # in spreads, so that no one row makes or breaks a correlation
_CELLS_AT_ONCE = 1_000_000


def fit_metric(features: Floats) -> Floats:
    """Return M, (n_features, n_features), such that a squared distance is d' M d.

    It is the mean of the identity and the inverse of the correlation matrix. That is shrunk by the
    ratio of features to rows, and scaled so that both halves count alike.
    """
    n_rows, n_features = features.shape
    is_known = ~np.isnan(features)
    deviations = np.nan_to_num(np.clip(features, -_CLIP, _CLIP) - clipped_means(features))
    products = deviations.T @ deviations
    # Each pair's correlation is over the rows that have both.
    squares = (deviations**2).T @ is_known.astype(float)
    correlations = products / np.maximum(np.sqrt(squares * squares.T), 1e-9)
    np.fill_diagonal(correlations, 1)
    variances, directions = np.linalg.eigh(correlations)
    variances = np.maximum(variances, 0)
    shrinkage = min(_LEAST_SHRINKAGE + n_features / n_rows, 1)
    precisions = 1 / ((1 - shrinkage) * variances + shrinkage)
    precisions /= np.mean(precisions * variances)
    return np.asarray((directions * (1 + precisions) / 2) @ directions.T)


def clipped_means(features: Floats) -> Floats:
    """Return each feature's winsorised mean over the rows that have it, (n_features,)."""
    sums = np.nansum(np.clip(features, -_CLIP, _CLIP), axis=0)
    return np.asarray(sums / np.maximum(np.count_nonzero(~np.isnan(features), axis=0), 1))


def best_shifts(gradients: Floats, is_missing: Mask, metric: Floats) -> Floats:
    """Return the changes to the missing features of some differences that make them shortest.

    What is then left is the distance in the other features alone. `gradients` are the differences
    times the metric, (n_rows, n_others, n_features), and `is_missing` is (n_rows, n_features).
    """
    shifts = np.zeros_like(gradients)
    for rows, missing in _by_count(is_missing):
        blocks = metric[missing[:, :, None], missing[:, None, :]]
        cells = rows[:, None], slice(None), missing
        shifts[cells] = -np.linalg.solve(blocks, gradients[cells])
    return shifts


def _by_count(is_missing: Mask) -> Iterator[tuple[Integers, Integers]]:
    """Yield batches of rows that lack equally many features, and the indices of those."""
    counts = is_missing.sum(axis=1)
    for count in np.unique(counts[counts > 0]).tolist():
        rows = np.flatnonzero(counts == count)
        size = _CELLS_AT_ONCE // count**2 + 1
        for batch in np.split(rows, range(size, len(rows), size)):
            yield batch, np.nonzero(is_missing[batch])[1].reshape(len(batch), count)
