"""Regression by a cubic spline whose bends are penalised."""

import numpy as np
from scipy.interpolate import BSpline

from outcrop.analyses.manifold.curves import GRID_STEPS, Curve, Regression
from outcrop.runtime.threads import over_rows
from outcrop.table.arrays import Floats

_MOST_INTERVALS = 40
_PENALTIES = np.geomspace(1e5, 1e-5, 21)


def spline_curve(regression: Regression) -> Curve:
    """The penalty is the one that best predicts each row from the others."""
    scores, residuals = regression.scores, regression.residuals
    n_intervals = min(max(len(regression.left_out.rows) // 2, 2), _MOST_INTERVALS)
    step = (regression.high - regression.low) / n_intervals
    knots = regression.low + step * np.arange(-3, n_intervals + 4)

    def products(start: int, stop: int) -> Floats:
        basis = BSpline.design_matrix(scores[start:stop], knots, 3, extrapolate=True)
        return np.hstack([(basis.T @ basis).toarray(), basis.T @ residuals[start:stop]])

    def basis_at(places: Floats) -> Floats:
        return np.asarray(BSpline.design_matrix(places, knots, 3, extrapolate=True).toarray())

    sums = np.sum(over_rows(products, len(scores), regression.progress), axis=0)
    overlaps, moments = np.hsplit(sums, [n_intervals + 3])
    bends = np.diff(np.eye(len(overlaps)), 2, axis=0)
    basis, actual = basis_at(regression.left_out_scores), regression.left_out_residuals

    def inverse(penalty: float) -> Floats:
        return np.asarray(np.linalg.pinv(overlaps + penalty * bends.T @ bends, hermitian=True))

    def error(penalty: float) -> float:
        """Leaving a row out only stretches its miss, by the pull that it had on the curve."""
        influence = basis @ inverse(penalty)
        pull = regression.left_out.copies * np.einsum("ik,ik->i", influence, basis)
        misses = (actual - influence @ moments) / np.maximum(1 - pull, 1e-9)[:, None]
        return regression.error_of(actual - misses)

    coefficients = inverse(min(_PENALTIES, key=error)) @ moments
    return regression.curve(basis_at(regression.grid(GRID_STEPS)) @ coefficients)
