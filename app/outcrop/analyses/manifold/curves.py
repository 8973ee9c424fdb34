"""What every regression of the residuals on a component's scores is given, and gives back."""

from dataclasses import dataclass

import numpy as np

from core_cy.smoothing import read_off
from outcrop.analyses.manifold.sample import Sample
from outcrop.analyses.manifold.space import squares
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Floats

GRID_STEPS = 1_024
_ROWS_LEFT_OUT = 2_000


@dataclass(frozen=True, eq=False)
class Curve:
    """Known at even steps from `low` to `high`, and level beyond them."""

    low: float
    high: float
    points: Floats
    bandwidth: float | None = None

    def at(self, scores: Floats) -> Floats:
        values = np.empty((len(scores), self.points.shape[1]))
        read_off(np.ascontiguousarray(scores), self.points, self.low, self.high, values)
        return values


class Regression:
    """Smoothers are linear, so they work on whole residuals and the axis is taken out after."""

    def __init__(
        self, residuals: Floats, axis: Floats, scores: Floats, sample: Sample, progress: Progress
    ) -> None:
        self.residuals, self.scores, self.progress, self._axis = residuals, scores, progress, axis
        self.low, self.high = float(scores.min()), float(scores.max())
        self.left_out = sample.first(_ROWS_LEFT_OUT)
        """Each in turn, to judge how well a smoother predicts."""
        self.left_out_scores = scores[self.left_out.rows]
        self.left_out_residuals = residuals[self.left_out.rows]

    def grid(self, n_steps: int) -> Floats:
        return np.linspace(self.low, self.high, n_steps + 1)

    def error_of(self, predictions: Floats) -> float:
        misses = self._across_axis(self.left_out_residuals - predictions)
        return float(squares(misses) @ self.left_out.copies)

    def curve(self, points: Floats, bandwidth: float | None = None) -> Curve:
        across = np.ascontiguousarray(self._across_axis(points))
        return Curve(self.low, self.high, across, bandwidth)

    def _across_axis(self, rows: Floats) -> Floats:
        return rows - np.outer(rows @ self._axis, self._axis)


def straight_line(regression: Regression) -> Curve:
    scores = regression.scores
    slopes = scores @ regression.residuals / (scores @ scores)
    return regression.curve(np.outer(regression.grid(1), slopes))
