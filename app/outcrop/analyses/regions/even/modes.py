"""Events as bells (section 6.1.4), and the few modes that they climb to."""

from dataclasses import dataclass
from string import ascii_uppercase

import numpy as np

from outcrop.analyses.regions.even.division import Division
from outcrop.figures import Gaussians
from outcrop.runtime.progress import Progress
from outcrop.statistics.rounding import bulk_moments
from outcrop.statistics.smoothing import cells_of, means_by
from outcrop.table.arrays import Floats, Integers

MOST_COLUMNS = 3
"""In more, the centroids are too sparse, and the modes follow the bandwidth and not the data."""
_ROWS_SAMPLED = 200_000
_N_STARTS = 200
_MOST_STEPS = 500
_MEETING = 0.2  # bandwidths
_LEAST_SHARE = 0.01
_BANDWIDTH = 2  # in the bells' unit


@dataclass(frozen=True, eq=False)
class Mode:
    name: str
    events: Integers
    centre: Floats
    lower: Floats
    upper: Floats
    """The middle 95% of its rows, column by column."""


def bells_of(division: Division, bandwidth: float) -> Gaussians:
    """Their unit is half of the bandwidth, which narrows as the events grow many."""
    events, columns = division.discovery.dense, division.columns
    stride = len(division.table_rows) // 20_000 + 1
    origin, deviations = np.array([bulk_moments(c.values[::stride], *c.bulk) for c in columns]).T
    unit = deviations * bandwidth * len(events) ** (-1 / (len(columns) + 4)) / _BANDWIDTH
    unit = np.maximum(unit, 1e-300)

    counts = events.cells.counts
    taken = np.minimum(counts, max(_ROWS_SAMPLED // len(events), 4))
    event_of = np.repeat(np.arange(len(events)), taken)
    ranks = np.arange(len(event_of)) - (taken.cumsum() - taken)[event_of]
    rows = division.discovery.rows[
        events.cells.start[event_of] + ranks * counts[event_of] // taken[event_of]
    ]
    with np.errstate(over="ignore"):
        places = np.clip((np.array([c.values[rows] for c in columns]).T - origin) / unit, -1e6, 1e6)
    ones = np.ones(len(rows))
    means = means_by(event_of, places, ones)
    offsets = places - means[event_of]
    covariances = means_by(event_of, offsets[:, :, None] * offsets[:, None], ones)
    return Gaussians(origin, unit, counts.astype(float), means, covariances)


def find_modes(division: Division, gaussians: Gaussians, progress: Progress) -> list[Mode]:
    """The largest first. An event whose mode is too small is in none."""
    centroids, weights = gaussians.means / _BANDWIDTH, gaussians.weights
    by_size = np.argsort(-weights, kind="stable")
    starts = centroids[by_size[np.unique(np.linspace(0, len(weights) - 1, _N_STARTS).astype(int))]]
    ends = _shifted(starts, centroids, weights, progress)
    peak_of_start = _linked(ends)
    peak_of = peak_of_start[_squared_distances(centroids, starts).argmin(axis=1)]

    sizes, modes = np.bincount(peak_of, weights), list[Mode]()
    for peak, name in zip(np.argsort(-sizes, kind="stable"), ascii_uppercase, strict=False):
        if sizes[peak] >= _LEAST_SHARE * len(division.table_rows):
            progress.check()
            events = np.flatnonzero(peak_of == peak)
            centre = gaussians.origin + gaussians.unit * _BANDWIDTH * ends[
                peak_of_start == peak
            ].mean(0)
            lower, upper = _middle_of(division, events)
            modes.append(Mode(name, events, centre.clip(lower, upper), lower, upper))
    return modes


def _shifted(starts: Floats, centroids: Floats, weights: Floats, progress: Progress) -> Floats:
    """Mean shift, with a bandwidth of 1. Thousands of centroids are pooled first, and paths that
    meet go on as one."""
    if len(weights) > 1_000:
        cells = cells_of(centroids)
        centroids, weights = (
            means_by(cells, centroids, weights),
            np.bincount(cells, weights).astype(float),
        )
    places, path_of = starts, np.arange(len(starts))
    for _ in range(_MOST_STEPS):
        progress.check()
        pulls = np.exp(np.maximum(_squared_distances(places, centroids) / -2, -100)) * weights
        before, places = places, pulls @ centroids / pulls.sum(axis=1, keepdims=True)
        if np.abs(places - before).max() < 2e-3:
            break
        first_near = (_squared_distances(places, places) < _MEETING**2).argmax(axis=1)
        kept, merged = np.unique(first_near, return_inverse=True)
        places, path_of = places[kept], merged[path_of]
    return places[path_of]


def _linked(ends: Floats) -> Integers:
    """The same number for those joined by steps of under a bandwidth."""
    is_near, groups = _squared_distances(ends, ends) < 1, np.arange(len(ends))
    np.fill_diagonal(is_near, True)
    while ((lower := np.where(is_near, groups, len(ends)).min(axis=1)) < groups).any():
        groups = lower
    return groups


def _squared_distances(these: Floats, those: Floats) -> Floats:
    ones = np.ones(len(these)), np.ones(len(those))
    left = np.c_[-2 * these, np.sum(these**2, axis=1), ones[0]]
    return np.asarray(left @ np.c_[those, ones[1], np.sum(those**2, axis=1)].T)


def _middle_of(division: Division, events: Integers) -> tuple[Floats, Floats]:
    cells = division.discovery.dense.cells[events]
    ends = cells.counts.cumsum()
    ranks = np.arange(0, ends[-1], ends[-1] // 20_000 + 1)
    event_of = np.searchsorted(ends, ranks, "right")
    rows = division.discovery.rows[cells.stop[event_of] - (ends[event_of] - ranks)]
    values = [column.values[rows] for column in division.columns]
    lower, upper = np.quantile(values, [0.025, 0.975], axis=1, method="nearest")
    return lower, upper
