"""Regression by a P-spline: cubic B-splines, with a penalty on second differences."""

import numpy as np
from scipy.interpolate import BSpline

from outcrop.analyses.manifold.curves import GRID_STEPS, GridCurve, Regression
from outcrop.runtime.threads import over_rows
from outcrop.table.arrays import Floats

_MOST_INTERVALS = 40
_PENALTIES = np.geomspace(1e5, 1e-5, 21)


def spline_curve(regression: Regression) -> GridCurve:
    """Fit the penalised spline, with the penalty that has the least leave-one-out error."""
    scores = regression.scores
    residuals = regression.residuals
    n_intervals = min(max(len(regression.left_out.rows) // 2, 2), _MOST_INTERVALS)
    step = (regression.high - regression.low) / n_intervals
    knots = regression.low + step * np.arange(-3, n_intervals + 4)

    def products(start: int, stop: int) -> Floats:
        basis = BSpline.design_matrix(scores[start:stop], knots, 3, extrapolate=True)
        return np.hstack([(basis.T @ basis).toarray(), basis.T @ residuals[start:stop]])

    def basis_at(positions: Floats) -> Floats:
        return np.asarray(BSpline.design_matrix(positions, knots, 3, extrapolate=True).toarray())

    sums = np.sum(over_rows(products, len(scores), regression.progress), axis=0)
    gram, moments = np.hsplit(sums, [n_intervals + 3])
    second_differences = np.diff(np.eye(len(gram)), 2, axis=0)
    basis = basis_at(regression.left_out_scores)
    actual = regression.left_out_residuals

    def inverse(penalty: float) -> Floats:
        penalised = gram + penalty * second_differences.T @ second_differences
        return np.asarray(np.linalg.pinv(penalised, hermitian=True))

    def error(penalty: float) -> float:
        """Leaving a row out divides its residual by 1 - leverage, so nothing is refitted."""
        influence = basis @ inverse(penalty)
        leverage = regression.left_out.copies * np.einsum("ik,ik->i", influence, basis)
        errors = (actual - influence @ moments) / np.maximum(1 - leverage, 1e-9)[:, None]
        return regression.error_of(actual - errors)

    coefficients = inverse(min(_PENALTIES, key=error)) @ moments
    return regression.curve(basis_at(regression.grid(GRID_STEPS)) @ coefficients)
