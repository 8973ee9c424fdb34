"""What every regression of the residuals on a component's scores is given, and gives back."""

from dataclasses import dataclass

import numpy as np

from core_cy.regression import interpolate
from outcrop.analyses.manifold.sample import DistinctRows
from outcrop.analyses.manifold.subspace import squared_norms
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Floats

GRID_STEPS = 1_024
_ROWS_LEFT_OUT = 2_000


@dataclass(frozen=True, eq=False)
class GridCurve:
    """A curve that is known at even steps from `low` to `high`, and is constant beyond them."""

    low: float
    high: float
    points: Floats
    """(n_steps + 1, n_dimensions)"""
    bandwidth: float | None = None

    def at(self, scores: Floats) -> Floats:
        """Interpolate linearly at (n,) scores, and return (n, n_dimensions) points."""
        values = np.empty((len(scores), self.points.shape[1]))
        interpolate(np.ascontiguousarray(scores), self.points, self.low, self.high, values)
        return values


class Regression:
    """The problem that a smoother solves: to regress the residuals on a component's scores.

    Smoothers are linear, so they work on whole residuals, and the axis is projected out afterwards.
    """

    def __init__(
        self,
        residuals: Floats,
        axis: Floats,
        scores: Floats,
        sample: DistinctRows,
        progress: Progress,
        is_draft: bool,
    ) -> None:
        self.residuals = residuals
        self.scores = scores
        self.progress = progress
        self.is_draft = is_draft
        """Whether the curve is only for measuring a method, and will not be kept."""
        self.axis = axis
        self.low, self.high = float(scores.min()), float(scores.max())
        self.left_out = sample.first(_ROWS_LEFT_OUT)
        """The rows for leave-one-out cross-validation of a smoother."""
        self.left_out_scores = scores[self.left_out.rows]
        self.left_out_residuals = residuals.take(self.left_out.rows, axis=0)

    def grid(self, n_steps: int) -> Floats:
        """Return `n_steps + 1` evenly spaced scores that span those of the rows."""
        return np.linspace(self.low, self.high, n_steps + 1)

    def error_of(self, predictions: Floats) -> float:
        """Return the sum of squared errors of (n_left_out, n_dimensions) predictions."""
        errors = self._across_axis(self.left_out_residuals - predictions)
        return float(squared_norms(errors) @ self.left_out.copies)

    def curve(self, points: Floats, bandwidth: float | None = None) -> GridCurve:
        """Make the curve through a smoother's points on a grid, less their part along the axis."""
        across = np.ascontiguousarray(self._across_axis(points))
        return GridCurve(self.low, self.high, across, bandwidth)

    def _across_axis(self, rows: Floats) -> Floats:
        return rows - np.outer(rows @ self.axis, self.axis)


def straight_line(regression: Regression) -> GridCurve:
    """Fit a line through the origin by least squares."""
    scores = regression.scores
    slopes = scores @ regression.residuals / (scores @ scores)
    return regression.curve(np.outer(regression.grid(1), slopes))
