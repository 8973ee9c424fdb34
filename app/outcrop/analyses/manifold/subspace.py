"""The space in which the curves are fitted: the columns, or fewer axes that span the rows."""

from dataclasses import dataclass

import numpy as np

from outcrop.table.arrays import Floats

MOST_DIMENSIONS = 150
FEWEST_DIMENSIONS = 80  # with 40, noisy spectra lose 0.01 of their information ratio
_MOST_ROWS = 1_000
NEGLIGIBLE = 1e-10  # as a share of the largest eigenvalue
_THRESHOLD_BY_ASPECT = [0.56, -0.95, 1.82, 1.43]  # a cubic, in medians of the singular values


@dataclass(frozen=True, eq=False)
class Subspace:
    """The centred columns or, if there are too many, their leading principal axes."""

    mean: Floats
    basis: Floats | None
    """(n_columns, n_dimensions), orthonormal. None if the dimensions are the columns."""
    steps: Floats
    """Along each dimension, the least gap between values. Zero if it is not a column."""

    @classmethod
    def of(cls, points: Floats, n_components: int) -> "Subspace":
        """Choose the subspace in which to fit some components to (n_rows, n_columns) points."""
        mean = np.einsum("ik->k", points) / len(points)
        if points.shape[1] <= min(len(points), MOST_DIMENSIONS):
            return cls(mean, None, _steps_of(points[:: len(points) // _MOST_ROWS + 1]))
        if min(points.shape) > _MOST_ROWS:
            points = points[np.random.default_rng(0).choice(len(points), _MOST_ROWS, replace=False)]
        basis = _leading_axes(points - mean, fewest=max(FEWEST_DIMENSIONS, 2 * n_components))
        return cls(mean, basis, np.zeros(basis.shape[1]))

    def project(self, points: Floats) -> tuple[Floats, Floats]:
        """Return the (n_rows, n_dimensions) projections, and the squared distances from them.

        `points` is centred in place, and may be the array that is returned.
        """
        points -= self.mean
        if self.basis is None:
            return points, np.zeros(len(points))
        inside = points @ self.basis
        return inside, np.maximum(squared_norms(points) - squared_norms(inside), 0)

    def reconstruct(self, inside: Floats) -> Floats:
        """Map (n_rows, n_dimensions) points back to (n_rows, n_columns)."""
        return self.mean + self.to_columns(inside)

    def to_columns(self, directions: Floats) -> Floats:
        """Express (..., n_dimensions) directions as (..., n_columns), without adding the mean."""
        return directions if self.basis is None else directions @ self.basis.T


def _leading_axes(centred: Floats, fewest: int) -> Floats:
    """Return the principal axes worth fitting in, (n_columns, n_axes): all, if they are few.

    Otherwise they are twice as many as stand above the noise, by the threshold on singular values
    of Gavish and Donoho (2014), since a curve can gather what is too weak for a straight axis.
    """
    shorter, longer = sorted(centred.shape)
    if shorter <= MOST_DIMENSIONS:
        return principal_axes(centred)
    values, vectors = _eigen_of_smaller_product(centred)
    median = np.median(np.pad(values, (0, shorter - len(values))))
    threshold = np.polyval(_THRESHOLD_BY_ASPECT, shorter / longer) ** 2 * median
    count = min(max(2 * np.count_nonzero(values > threshold), fewest), MOST_DIMENSIONS)
    return _as_axes(vectors[:, :count], centred)


def _steps_of(points: Floats) -> Floats:
    gaps = np.diff(np.sort(points, axis=0), axis=0)
    widest = gaps.max(axis=0, initial=0)
    return np.asarray(np.where(gaps > 0, gaps, widest).min(axis=0))


def squared_norms(rows: Floats) -> Floats:
    """Return the sum of squares of each row of a matrix."""
    return np.asarray(np.einsum("ik,ik->i", rows, rows))


def eigen(matrix: Floats) -> tuple[Floats, Floats]:
    """Return a symmetric matrix's eigenvalues, largest first, and its eigenvectors as columns.

    Negligible eigenvalues are left out.
    """
    values, vectors = np.linalg.eigh(matrix)
    kept = np.flatnonzero(values > NEGLIGIBLE * values[-1])[::-1]
    return values[kept], vectors[:, kept]


def principal_axes(centred: Floats) -> Floats:
    """Return the principal axes of centred rows as (n_columns, n_axes), largest variance first."""
    _, vectors = _eigen_of_smaller_product(centred)
    return _as_axes(vectors, centred)


def _eigen_of_smaller_product(centred: Floats) -> tuple[Floats, Floats]:
    """Decompose the scatter matrix or the Gram matrix, which have the same eigenvalues."""
    is_long = centred.shape[1] <= len(centred)
    return eigen(centred.T @ centred if is_long else centred @ centred.T)


def _as_axes(vectors: Floats, centred: Floats) -> Floats:
    """Turn eigenvectors of the Gram matrix into axes. Those of the scatter matrix already are."""
    if len(vectors) == centred.shape[1]:
        return np.ascontiguousarray(vectors)
    return np.linalg.qr(centred.T @ vectors).Q
