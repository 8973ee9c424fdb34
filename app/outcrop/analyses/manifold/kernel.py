"""Nadaraya-Watson regression with a Gaussian kernel: a local average along the scores."""

import math

import numpy as np

from core_cy.regression import BinnedRows
from outcrop.analyses.manifold.curves import GRID_STEPS, GridCurve, Regression
from outcrop.runtime.threads import ROWS_PER_TASK, aside
from outcrop.table.arrays import Floats

_MOST_ROWS_EXACT = 250
_BANDWIDTHS = np.geomspace(3, 0.01, 15)  # in standard deviations of the scores
_LEAST_STEPS = 2.5  # in a bandwidth; with fewer, the grid shows in the curve
_AMPLE_STEPS = 8  # in a bandwidth; more would hardly move an information ratio
_FINEST_GRID = 16 * GRID_STEPS


def kernel_curve(regression: Regression, bandwidth: float | None) -> GridCurve:
    """Fit the kernel regression. With no bandwidth, choose one by leave-one-out error."""
    if bandwidth:
        widths = np.array([bandwidth])
    else:
        widths = _BANDWIDTHS * aside(regression.scores.std, regression.progress)
    is_small = len(regression.scores) <= _MOST_ROWS_EXACT
    smoother = _ExactSmoother(regression) if is_small else _BinnedSmoother(regression, widths[-1])
    if bandwidth is None:
        bandwidth = float(widths[np.argmin(smoother.leave_one_out_errors(widths))])
    return regression.curve(smoother.curve(bandwidth), bandwidth)


def _steps_for(regression: Regression, bandwidth: float, fewest: float = GRID_STEPS) -> int:
    """Return a grid's size as a power of two, so that one grid can be made from a finer one."""
    needed = _LEAST_STEPS * (regression.high - regression.low) / bandwidth
    return int(2 ** math.ceil(math.log2(min(max(needed, fewest), _FINEST_GRID))))


def _steps_of_curve(regression: Regression, bandwidth: float) -> int:
    """Return the size of the grid that a curve is kept on, which is less for a smooth draft."""
    if not regression.is_draft:
        return _steps_for(regression, bandwidth)
    ample = _AMPLE_STEPS * (regression.high - regression.low) / bandwidth
    return _steps_for(regression, bandwidth, fewest=min(max(ample, GRID_STEPS / 8), GRID_STEPS))


class _ExactSmoother:
    """Sums the kernel over every row, which takes time quadratic in the rows."""

    def __init__(self, regression: Regression) -> None:
        self._regression = regression

    def curve(self, bandwidth: float) -> Floats:
        grid = self._regression.grid(_steps_of_curve(self._regression, bandwidth))
        gaps = (grid[:, None] - self._regression.scores) ** 2
        return self._averages(_beyond_the_nearest(gaps), bandwidth)

    def leave_one_out_errors(self, bandwidths: Floats) -> Floats:
        """Return each bandwidth's sum of squared errors. A row's copies leave with it."""
        regression = self._regression
        gaps = (regression.left_out_scores[:, None] - regression.scores) ** 2
        copies = regression.left_out.copies
        for _ in range(copies.max()):
            rows = np.flatnonzero(copies)
            gaps[rows, gaps[rows].argmin(axis=1)] = np.inf
            copies = np.maximum(copies - 1, 0)
        gaps = _beyond_the_nearest(gaps)
        return np.array([regression.error_of(self._averages(gaps, own)) for own in bandwidths])

    def _averages(self, squared_gaps: Floats, bandwidth: float) -> Floats:
        weights = squared_gaps * (-0.5 / bandwidth**2)
        np.exp(np.maximum(weights, -200, out=weights), out=weights)
        return np.asarray(weights @ self._regression.residuals / weights.sum(axis=1)[:, None])


def _beyond_the_nearest(squared_gaps: Floats) -> Floats:
    """Measure from the nearest row, since far from all of them every weight would be zero."""
    return np.asarray(squared_gaps - squared_gaps.min(axis=1, keepdims=True))


class _BinnedSmoother:
    """Shares the rows onto a grid by linear binning, once, and smooths only the grid."""

    def __init__(self, regression: Regression, narrowest: float) -> None:
        self._regression = regression
        rows = regression.residuals
        n_steps = _steps_for(regression, narrowest)
        self._binned = BinnedRows(n_steps, rows.shape[1], regression.low, regression.high)
        for start in range(0, len(rows), ROWS_PER_TASK):
            regression.progress.check()
            part = slice(start, start + ROWS_PER_TASK)
            self._binned.add(regression.scores[part], rows[part])

    def curve(self, bandwidth: float) -> Floats:
        averages = self._binned.averages(bandwidth, _steps_of_curve(self._regression, bandwidth))
        known = np.flatnonzero(~np.isnan(averages[:, 0]))
        if len(known) == len(averages):
            return averages
        # A stretch with no row in reach is bridged by a straight line.
        among_known = np.interp(np.arange(len(averages)), known, np.arange(len(known)))
        return GridCurve(0, len(known) - 1, averages[known]).at(among_known)

    def leave_one_out_errors(self, bandwidths: Floats) -> Floats:
        """Return the sums of squared errors, from wide to narrow, as far as the grid allows."""
        regression = self._regression
        narrowest = _LEAST_STEPS * (regression.high - regression.low) / _FINEST_GRID
        bandwidths = bandwidths[bandwidths >= narrowest]
        grid_sizes = [_steps_for(regression, own, fewest=32) for own in bandwidths.tolist()]
        return self._binned.leave_one_out_errors(
            regression.left_out_scores,
            regression.left_out_residuals,
            regression.left_out.copies.astype(np.float64),
            regression.axis,
            bandwidths,
            np.array(grid_sizes, dtype=np.intp),
        )
