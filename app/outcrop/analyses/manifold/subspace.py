"""The space in which the curves are fitted: the columns, or fewer axes that span the rows."""

from dataclasses import dataclass

import numpy as np

from outcrop.table.arrays import Floats

MOST_DIMENSIONS = 150
_MOST_ROWS = 1_000
_NEGLIGIBLE = 1e-10  # as a share of the largest eigenvalue


@dataclass(frozen=True, eq=False)
class Subspace:
    """The centred columns or, if there are too many, their leading principal axes."""

    mean: Floats
    basis: Floats | None
    """(n_columns, n_dimensions), orthonormal. None if the dimensions are the columns."""
    steps: Floats
    """Along each dimension, the least gap between values. Zero if it is not a column."""

    @classmethod
    def of(cls, points: Floats) -> "Subspace":
        """Choose the subspace for (n_rows, n_columns) points."""
        mean = np.einsum("ik->k", points) / len(points)
        if points.shape[1] <= min(len(points), MOST_DIMENSIONS):
            return cls(mean, None, _steps_of(points[:: len(points) // _MOST_ROWS + 1]))
        if min(points.shape) > _MOST_ROWS:
            points = points[np.random.default_rng(0).choice(len(points), _MOST_ROWS, replace=False)]
        basis = principal_axes(points - mean)[:, :MOST_DIMENSIONS]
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
    kept = np.flatnonzero(values > _NEGLIGIBLE * values[-1])[::-1]
    return values[kept], vectors[:, kept]


def principal_axes(centred: Floats) -> Floats:
    """Return the principal axes of centred rows as (n_columns, n_axes), largest variance first.

    They come from the smaller of the scatter matrix and the Gram matrix.
    """
    if centred.shape[1] <= len(centred):
        return eigen(centred.T @ centred)[1]
    left_vectors = eigen(centred @ centred.T)[1][:, :MOST_DIMENSIONS]
    return np.linalg.qr(centred.T @ left_vectors).Q
