"""A Gaussian for each event (section 6.1.4), and the few modes to which mean shift takes them."""

from dataclasses import dataclass
from string import ascii_uppercase

import numpy as np

from outcrop.analyses.regions.even.partitioned_rows import PartitionedRows
from outcrop.figures import Gaussians
from outcrop.runtime.progress import Progress
from outcrop.statistics.rounding import winsorised_moments
from outcrop.statistics.smoothing import cells_of, weighted_means_by
from outcrop.table.arrays import Floats, Integers

MOST_COLUMNS_FOR_MODES = 3
"""In more, the centroids are too sparse, and the modes follow the bandwidth and not the data."""
_ROWS_SAMPLED = 200_000
_N_STARTS = 200
_MOST_STEPS = 500
# Paths that come within this many bandwidths go on as one.
_MERGING_DISTANCE = 0.2
# A mode needs this share of the rows.
_LEAST_SHARE = 0.01
# In the Gaussians' unit.
_BANDWIDTH = 2


@dataclass(frozen=True, eq=False)
class Mode:
    """A local maximum of the smoothed events, with the events that mean shift takes to it."""

    name: str
    events: Integers
    centre: Floats
    lower: Floats
    upper: Floats
    """(n_columns,), as is `lower`: the middle 95% of its rows, column by column."""
    owner: str = ""
    """The title of its group, if each group has its own modes."""
    owner_index: int | None = None


def fit_gaussians(partitioned: PartitionedRows, smoothing: float) -> Gaussians:
    """Fit a Gaussian to the rows of each dense event, weighted by their number.

    The Gaussians' unit is half of the bandwidth, which narrows as the events grow many (Scott's
    rule) and is multiplied by `smoothing`.
    """
    events = partitioned.discovery.dense
    columns = partitioned.columns
    stride = len(partitioned.table_rows) // 20_000 + 1
    origin, deviations = np.array(
        [winsorised_moments(c.values[::stride], *c.bulk) for c in columns]
    ).T
    unit = deviations * smoothing * len(events) ** (-1 / (len(columns) + 4)) / _BANDWIDTH
    unit = np.maximum(unit, 1e-300)

    counts = events.cells.counts
    taken = np.minimum(counts, max(_ROWS_SAMPLED // len(events), 4))
    event_of = np.repeat(np.arange(len(events)), taken)
    ranks = np.arange(len(event_of)) - (taken.cumsum() - taken)[event_of]
    rows = partitioned.discovery.rows[
        events.cells.start[event_of] + ranks * counts[event_of] // taken[event_of]
    ]
    with np.errstate(over="ignore"):
        places = np.clip((np.array([c.values[rows] for c in columns]).T - origin) / unit, -1e6, 1e6)
    ones = np.ones(len(rows))
    means = weighted_means_by(event_of, places, ones)
    offsets = places - means[event_of]
    covariances = weighted_means_by(event_of, offsets[:, :, None] * offsets[:, None], ones)
    return Gaussians(origin, unit, events.masses, means, covariances)


def find_modes(
    partitioned: PartitionedRows, gaussians: Gaussians, progress: Progress
) -> list[Mode]:
    """Return the modes, found by mean shift, the largest first.

    An event whose mode is too small is in none.
    """
    centroids = gaussians.means / _BANDWIDTH
    weights = gaussians.weights
    by_size = np.argsort(-weights, kind="stable")
    starts = centroids[by_size[np.unique(np.linspace(0, len(weights) - 1, _N_STARTS).astype(int))]]
    ends = _mean_shift(starts, centroids, weights, progress)
    mode_of_start = _single_linkage(ends)
    mode_of = mode_of_start[_squared_distances(centroids, starts).argmin(axis=1)]

    sizes = np.bincount(mode_of, weights)
    modes = list[Mode]()
    for mode, name in zip(np.argsort(-sizes, kind="stable"), ascii_uppercase, strict=False):
        if sizes[mode] >= _LEAST_SHARE * len(partitioned.table_rows):
            progress.check()
            events = np.flatnonzero(mode_of == mode)
            mean_end = ends[mode_of_start == mode].mean(0)
            centre = gaussians.origin + gaussians.unit * _BANDWIDTH * mean_end
            lower, upper = _central_ranges(partitioned, events)
            modes.append(Mode(name, events, centre.clip(lower, upper), lower, upper))
    return modes


def _mean_shift(starts: Floats, centroids: Floats, weights: Floats, progress: Progress) -> Floats:
    """Return where Gaussian mean shift takes each start, (n_starts, n_columns).

    The bandwidth is 1. Thousands of centroids are pooled first, and paths that meet go on as one.
    """
    if len(weights) > 1_000:
        cells = cells_of(centroids)
        centroids = weighted_means_by(cells, centroids, weights)
        weights = np.bincount(cells, weights).astype(float)
    places = starts
    path_of = np.arange(len(starts))
    for _ in range(_MOST_STEPS):
        progress.check()
        kernel_weights = (
            np.exp(np.maximum(_squared_distances(places, centroids) / -2, -100)) * weights
        )
        before = places
        places = kernel_weights @ centroids / kernel_weights.sum(axis=1, keepdims=True)
        if np.abs(places - before).max() < 2e-3:
            break
        first_near = (_squared_distances(places, places) < _MERGING_DISTANCE**2).argmax(axis=1)
        kept, merged = np.unique(first_near, return_inverse=True)
        places = places[kept]
        path_of = merged[path_of]
    return places[path_of]


def _single_linkage(ends: Floats) -> Integers:
    """Label the end points, with the same number for those joined by steps of under a bandwidth."""
    is_near = _squared_distances(ends, ends) < 1
    groups = np.arange(len(ends))
    np.fill_diagonal(is_near, True)
    while True:
        lowest_near = np.where(is_near, groups, len(ends)).min(axis=1)
        if not (lowest_near < groups).any():
            return groups
        groups = lowest_near


def _squared_distances(these: Floats, those: Floats) -> Floats:
    ones = np.ones(len(these)), np.ones(len(those))
    left = np.c_[-2 * these, np.sum(these**2, axis=1), ones[0]]
    return np.asarray(left @ np.c_[those, ones[1], np.sum(those**2, axis=1)].T)


def _central_ranges(partitioned: PartitionedRows, events: Integers) -> tuple[Floats, Floats]:
    """Return the 2.5% and 97.5% quantiles of each column, on a sample of these events' rows."""
    cells = partitioned.discovery.dense.cells[events]
    ends = cells.counts.cumsum()
    ranks = np.arange(0, ends[-1], ends[-1] // 20_000 + 1)
    event_of = np.searchsorted(ends, ranks, "right")
    rows = partitioned.discovery.rows[cells.stop[event_of] - (ends[event_of] - ranks)]
    values = [column.values[rows] for column in partitioned.columns]
    lower, upper = np.quantile(values, [0.025, 0.975], axis=1, method="nearest")
    return lower, upper
