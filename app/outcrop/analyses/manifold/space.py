"""The space in which the curves are fitted: the columns, or fewer axes that span the rows."""

from dataclasses import dataclass

import numpy as np

from outcrop.table.arrays import Floats

MOST_DIMENSIONS = 150
_MOST_ROWS = 1_000
NEGLIGIBLE = 1e-10
"""As a share of the largest eigenvalue."""


@dataclass(frozen=True, eq=False)
class Space:
    mean: Floats
    basis: Floats | None
    """(n_columns, n_dimensions), orthonormal."""
    steps: Floats
    """Along each dimension, the least gap between values. Zero if it is not a column."""

    @classmethod
    def of(cls, points: Floats) -> "Space":
        mean = np.einsum("ik->k", points) / len(points)
        if points.shape[1] <= min(len(points), MOST_DIMENSIONS):
            return cls(mean, None, _steps_of(points[:: len(points) // _MOST_ROWS + 1]))
        if min(points.shape) > _MOST_ROWS:
            points = points[np.random.default_rng(0).choice(len(points), _MOST_ROWS, replace=False)]
        basis = principal_axes(points - mean)[:, :MOST_DIMENSIONS]
        return cls(mean, basis, np.zeros(basis.shape[1]))

    def enter(self, points: Floats) -> tuple[Floats, Floats]:
        """Also the square of each row's distance from the space. `points` is used up."""
        points -= self.mean
        if self.basis is None:
            return points, np.zeros(len(points))
        inside = points @ self.basis
        return inside, np.maximum(squares(points) - squares(inside), 0)

    def leave(self, inside: Floats) -> Floats:
        return self.mean + self.along_columns(inside)

    def along_columns(self, directions: Floats) -> Floats:
        return directions if self.basis is None else directions @ self.basis.T


def _steps_of(points: Floats) -> Floats:
    gaps = np.diff(np.sort(points, axis=0), axis=0)
    widest = gaps.max(axis=0, initial=0)
    return np.asarray(np.where(gaps > 0, gaps, widest).min(axis=0))


def squares(rows: Floats) -> Floats:
    return np.asarray(np.einsum("ik,ik->i", rows, rows))


def eigen(matrix: Floats) -> tuple[Floats, Floats]:
    """Of a symmetric matrix: the values that are not negligible, largest first, and vectors."""
    values, vectors = np.linalg.eigh(matrix)
    kept = np.flatnonzero(values > NEGLIGIBLE * values[-1])[::-1]
    return values[kept], vectors[:, kept]


def principal_axes(centred: Floats) -> Floats:
    """As columns, widest first. They come from the smaller of the two square products."""
    if centred.shape[1] <= len(centred):
        return eigen(centred.T @ centred)[1]
    mixtures = eigen(centred @ centred.T)[1][:, :MOST_DIMENSIONS]
    return np.linalg.qr(centred.T @ mixtures).Q
