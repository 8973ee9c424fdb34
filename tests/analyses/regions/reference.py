"""The calibrated algorithm in plain NumPy and SciPy, sharing no code with the product."""

import numpy as np
from scipy.stats import binom, false_discovery_control

ALPHA = 0.05


def equal_count_cuts(values, size):
    distinct, counts = np.unique(values, return_counts=True)
    middles = (distinct[1:] + distinct[:-1]) / 2
    if len(distinct) <= size:
        return middles
    below = np.cumsum(counts)[:-1]
    nearest = [np.argmin(abs(below * size - k * len(values))) for k in range(1, size)]
    return middles[np.unique(nearest)]


def lay_grid(points, lower, upper, size):
    """The cell of each point, and the cells' lower and upper corners."""
    edges = [
        np.r_[low, equal_count_cuts(values, size), high]
        for values, low, high in zip(points.T, lower, upper, strict=True)
    ]
    shape = [len(e) - 1 for e in edges]
    intervals = [np.searchsorted(e[1:-1], v) for e, v in zip(edges, points.T, strict=True)]
    every = list(zip(edges, np.indices(shape).reshape(len(shape), -1), strict=True))
    corners = [np.array([e[i + side] for e, i in every]).T for side in (0, 1)]
    return np.ravel_multi_index(intervals, shape), *corners


def leaves(points):
    """The rows of each leaf, and its share of the volume."""
    n_all, n_columns = points.shape
    margin = np.array([np.diff(np.unique(values)).min() / 2 for values in points.T])
    root = points.min(axis=0) - margin, points.max(axis=0) + margin

    def divide(rows, lower, upper):
        n = len(rows)
        sizes = [q for q in range(2, 11) if n >= 10 and (q == 2 or 5 * q**n_columns <= n)]
        grids = [lay_grid(points[rows], lower, upper, size) for size in sizes]
        scores = []
        for size, (cells, lows, highs) in zip(sizes, grids, strict=True):
            level = ALPHA * (n / n_all) / (2 * sum(len(grid[1]) for grid in grids))
            counts = np.bincount(cells, minlength=len(lows))
            shares = np.prod((highs - lows) / (upper - lower), axis=1)
            tails = np.minimum(binom.sf(counts - 1, n, shares), binom.cdf(counts, n, shares))
            scores.append(np.sum(tails <= level) / size**n_columns)
        if not any(scores):
            yield rows, np.prod((upper - lower) / (root[1] - root[0]))
            return
        cells, lows, highs = grids[np.argmax(scores)]
        for cell, box in enumerate(zip(lows, highs, strict=True)):
            yield from divide(rows[cells == cell], *box)

    return list(divide(np.arange(n_all), *root))


def dense_events(points):
    """The p-value of each event, by its rows."""
    found = leaves(points)
    tails = [binom.sf(len(rows) - 1, len(points), min(share, 1)) for rows, share in found]
    p_values = 2 * false_discovery_control(tails)
    return {tuple(rows): p for (rows, _), p in zip(found, p_values, strict=True) if p <= ALPHA}
