"""Nadaraya-Watson regression with a Gaussian kernel: a local average along the scores."""

import math
from collections.abc import Iterator

import numpy as np

from core_cy.smoothing import bin_linearly, convolve
from outcrop.analyses.manifold.curves import GRID_STEPS, GridCurve, Regression
from outcrop.runtime.threads import ROWS_PER_TASK, aside
from outcrop.table.arrays import Floats

_MOST_ROWS_EXACT = 250
_BANDWIDTHS = np.geomspace(3, 0.01, 15)  # in standard deviations of the scores
_LEAST_STEPS = 2.5  # in a bandwidth; with fewer, the grid shows in the curve
_FINEST_GRID = 16 * GRID_STEPS
_KERNEL_RADIUS = 6  # bandwidths, beyond which a row has no weight
_LEAST_WEIGHT = 1e-6  # of the weight of one row


def kernel_curve(regression: Regression, bandwidth: float | None) -> GridCurve:
    """Fit the kernel regression. With no bandwidth, choose one by leave-one-out error."""
    if bandwidth:
        widths = np.array([bandwidth])
    else:
        widths = _BANDWIDTHS * aside(regression.scores.std, regression.progress)
    is_small = len(regression.scores) <= _MOST_ROWS_EXACT
    smoother = _ExactSmoother(regression) if is_small else _BinnedSmoother(regression, widths[-1])
    if bandwidth is None:
        errors = list(map(regression.error_of, smoother.predictions(widths)))
        bandwidth = float(widths[np.argmin(errors)])
    return regression.curve(smoother.curve(bandwidth), bandwidth)


def _steps_for(regression: Regression, bandwidth: float, fewest: int = GRID_STEPS) -> int:
    """Return a grid's size as a power of two, so that one grid can be made from a finer one."""
    needed = _LEAST_STEPS * (regression.high - regression.low) / bandwidth
    return int(2 ** math.ceil(math.log2(min(max(needed, fewest), _FINEST_GRID))))


class _ExactSmoother:
    """Sums the kernel over every row, which takes time quadratic in the rows."""

    def __init__(self, regression: Regression) -> None:
        self._regression = regression

    def curve(self, bandwidth: float) -> Floats:
        grid = self._regression.grid(_steps_for(self._regression, bandwidth))
        return self._averages((grid[:, None] - self._regression.scores) ** 2, bandwidth)

    def predictions(self, bandwidths: Floats) -> Iterator[Floats]:
        """Yield the leave-one-out predictions for each bandwidth. A row's copies leave with it."""
        regression = self._regression
        gaps = (regression.left_out_scores[:, None] - regression.scores) ** 2
        ranks = gaps.argsort(axis=1).argsort(axis=1)
        gaps[ranks < regression.left_out.copies[:, None]] = np.inf
        return (self._averages(gaps, bandwidth) for bandwidth in bandwidths)

    def _averages(self, squared_gaps: Floats, bandwidth: float) -> Floats:
        # Measured from the nearest row, or far from all of them every weight would be zero.
        beyond_nearest = squared_gaps - squared_gaps.min(axis=1, keepdims=True)
        weights = np.exp(-np.minimum(beyond_nearest / (2 * bandwidth**2), 200))
        return np.asarray(weights @ self._regression.residuals / weights.sum(axis=1)[:, None])


class _BinnedSmoother:
    """Shares the rows onto a grid by linear binning, once, and smooths only the grid."""

    def __init__(self, regression: Regression, narrowest: float) -> None:
        self._regression = regression
        self._range = regression.high - regression.low
        scores = regression.scores
        rows = regression.residuals
        self._sums = np.zeros((_steps_for(regression, narrowest) + 1, rows.shape[1] + 1))
        for start in range(0, len(rows), ROWS_PER_TASK):
            regression.progress.check()
            part = slice(start, start + ROWS_PER_TASK)
            bin_linearly(scores[part], rows[part], regression.low, regression.high, self._sums)

    def curve(self, bandwidth: float) -> Floats:
        convolved, _ = self._convolved(bandwidth, _steps_for(self._regression, bandwidth))
        known = np.flatnonzero(convolved[:, -1] > _LEAST_WEIGHT)
        averages = convolved[known, :-1] / convolved[known, -1:]
        # A stretch with no row in reach is bridged by a straight line.
        return np.array(
            [np.interp(np.arange(len(convolved)), known, dimension) for dimension in averages.T]
        ).T

    def predictions(self, bandwidths: Floats) -> Iterator[Floats]:
        """Yield the leave-one-out predictions for each bandwidth, from wide to narrow.

        A row with no other in reach keeps its last prediction.
        """
        regression = self._regression
        scores = regression.left_out_scores
        copies = regression.left_out.copies
        own_rows = np.c_[regression.left_out_residuals, np.ones(len(scores))]
        predictions = np.zeros_like(regression.left_out_residuals)
        for bandwidth in bandwidths[bandwidths >= _LEAST_STEPS * self._range / _FINEST_GRID]:
            n_steps = _steps_for(regression, bandwidth, fewest=32)
            convolved, weights = self._convolved(bandwidth, n_steps)
            # A row was shared between two points, and is read back from the same two.
            share = (scores - regression.low) / self._range * n_steps % 1
            own_weight = copies * (1 - 2 * share * (1 - share) * (1 - weights[1]))
            others = GridCurve(regression.low, regression.high, convolved).at(scores)
            others -= own_weight[:, None] * own_rows
            total = others[:, -1:]
            np.divide(others[:, :-1], total, out=predictions, where=total > _LEAST_WEIGHT)
            yield predictions

    def _convolved(self, bandwidth: float, n_steps: int) -> tuple[Floats, Floats]:
        """Return the binned sums smoothed on a grid of `n_steps`, and one half of the kernel."""
        sums = self._sums
        while len(sums) - 1 > n_steps:
            halves = sums[1::2] / 2
            sums = sums[::2].copy()
            sums[:-1] += halves
            sums[1:] += halves
        in_steps = bandwidth / self._range * n_steps
        radius = min(math.ceil(_KERNEL_RADIUS * in_steps), n_steps)
        weights = np.exp(-((np.arange(radius + 1) / in_steps) ** 2) / 2)
        convolved = np.zeros_like(sums)
        convolve(sums, weights, convolved)
        return convolved, weights
