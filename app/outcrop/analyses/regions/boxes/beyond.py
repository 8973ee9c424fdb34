"""Finding boxes that hold more rows than the columns' correlations would put there.

Against unrelated columns, the ends of a correlated cloud outscore a clump that lies beside it. So
this search scores each box against the count that a Gaussian copula expects.
"""

import math
from collections.abc import Sequence
from functools import cache
from itertools import combinations

import numpy as np
from scipy import special

from core_cy.bivariate import cell_probabilities
from core_cy.boxes import MAX_BINS
from outcrop.analyses.regions.boxes.binning import BinnedColumn, bits_of_run
from outcrop.analyses.regions.boxes.search import MOST_TERMS, BinnedBox, is_new, penalty_of_a_term
from outcrop.runtime.progress import Progress
from outcrop.statistics.copula import polychoric_correlations, quantile_bins
from outcrop.statistics.normal_boxes import (
    normal_quantiles,
    points_within,
    positive_definite,
    richtmyer_points,
)
from outcrop.table.arrays import Floats, Integers, Mask

_ROWS_SEARCHED = 20_000
_MOST_PAIRS = 300
_LEAST_Z = 4  # weaker correlations hide nothing from the search against unrelated columns
_N_STARTS = 8
_MOST_STEPS = 8
_MOST_BOXES = 3
_UNIFORMS = richtmyer_points(64)
# Nothing is expected far from a cloud, where a few stray rows would otherwise make the best box.
_LEAST_EXPECTED = 0.5

Run = tuple[int, int]
"""A run of bins, as (start, stop)."""
Runs = dict[int, Run]
"""It maps each of a few columns to a run of its bins."""


def find_boxes_beyond(columns: Sequence[BinnedColumn], progress: Progress) -> list[BinnedBox]:
    """Return the few boxes that most exceed the copula of these ordered columns, the best first.

    There is none unless some columns are correlated, and a box outweighs its terms' penalty.
    """
    if len(columns) < 2:
        return []
    search = _CopulaSearch(columns)
    starts = []
    for pair in search.pairs:
        progress.check()
        starts.append(search.best_windows(*pair))
    climbed = []
    for _, start in sorted(starts, key=lambda answer: -answer[0])[:_N_STARTS]:
        progress.check()
        climbed.append(search.hill_climb(start))
    boxes = list[BinnedBox]()
    covers = list[Mask]()
    for score, runs in sorted(climbed, key=lambda answer: -answer[0]):
        if score > 0 and is_new(inside := search.covers(runs), covers):
            boxes.append({column: bits_of_run(*run) for column, run in runs.items()})
            covers.append(inside)
    return boxes[:_MOST_BOXES]


class _CopulaSearch:
    """A sample of the searched rows, with the copula of their bins."""

    def __init__(self, columns: Sequence[BinnedColumn]) -> None:
        self._columns = columns
        stride = len(columns[0].bins) // _ROWS_SEARCHED + 1
        self._bins = np.array([column.bins[::stride] for column in columns], dtype=np.int64)
        self._n_rows = self._bins.shape[1]
        self._below = _cumulative_counts(self._bins)
        self._thresholds = normal_quantiles(self._below / self._n_rows)
        self._penalty = penalty_of_a_term(len(columns))
        self._windows = [column.windows() for column in columns]
        self._bins_in_windows = list(map(_indicators, self._windows))
        # Climbs from different starts soon meet.
        self._best_terms = cache(self._with_best_term)
        self.pairs = self._correlated_pairs()
        self._correlations = np.eye(len(columns))
        if self.pairs:
            self._correlations = self._fit_correlations()

    def _correlated_pairs(self) -> list[tuple[int, int]]:
        """List the pairs of columns that are clearly correlated, the closest first."""
        strengths = abs(self._correlations_of_scores())
        least = _LEAST_Z / math.sqrt(self._n_rows)
        pairs = [p for p in combinations(range(len(strengths)), 2) if strengths[p] > least]
        return sorted(pairs, key=lambda pair: -strengths[pair])[:_MOST_PAIRS]

    def _correlations_of_scores(self) -> Floats:
        middles = (self._below[:, 1:] + self._below[:, :-1]) / (2 * self._n_rows)
        scores = np.take_along_axis(normal_quantiles(middles), self._bins, axis=1)
        scores -= scores.mean(axis=1, keepdims=True)
        scores /= np.maximum(np.linalg.norm(scores, axis=1, keepdims=True), 1e-9)
        return np.asarray(scores @ scores.T)

    def _fit_correlations(self) -> Floats:
        """Fit polychoric correlations. In a wide table those of normal scores must do."""
        if math.comb(len(self._bins), 2) > _MOST_PAIRS:
            return positive_definite(self._correlations_of_scores())
        bins = [quantile_bins(own.astype(float)) for own in self._bins]
        return positive_definite(polychoric_correlations(bins, np.ones(self._n_rows)))

    def covers(self, runs: Runs) -> Mask:
        """Mark the sampled rows that lie in a box."""
        meets = [(a <= self._bins[c]) & (self._bins[c] < b) for c, (a, b) in runs.items()]
        return np.asarray(np.all(meets, axis=0))

    def best_windows(self, one: int, other: int) -> tuple[float, Runs]:
        """Return the best box of one window on each of two columns, and its score."""
        cells = self._bins[one] * MAX_BINS + self._bins[other]
        observed = np.bincount(cells, minlength=MAX_BINS**2).reshape(MAX_BINS, MAX_BINS)
        [shares] = cell_probabilities(
            self._thresholds[[one]], self._thresholds[[other]], self._correlations[one, [other]]
        )
        down, across = self._bins_in_windows[one], self._bins_in_windows[other]
        scores = _log_ratios(down @ observed @ across.T, self._n_rows * down @ shares @ across.T)
        first, second = divmod(int(scores.argmax()), len(across))
        runs = {one: self._windows[one][first], other: self._windows[other][second]}
        return float(scores.max()), runs

    def hill_climb(self, runs: Runs) -> tuple[float, Runs]:
        """Add or change one term at a time, while that raises the penalised score."""
        score = -math.inf
        for _ in range(_MOST_STEPS):
            moves = [
                self._best_terms(
                    tuple(own for own in runs.items() if own[0] != changed), (changed,)
                )
                for changed in runs
            ]
            unused = tuple(column for column in range(len(self._bins)) if column not in runs)
            if unused and len(runs) < MOST_TERMS:
                moves.append(self._best_terms(tuple(runs.items()), unused))
            best_score, best = max(moves, key=lambda move: move[0])
            if best_score <= score:
                break
            score, runs = best_score, best
        return score, runs

    def _with_best_term(
        self, terms: tuple[tuple[int, Run], ...], options: tuple[int, ...]
    ) -> tuple[float, Runs]:
        """Add the best term on any of these columns to a box, and return its score too."""
        runs = dict(terms)
        columns = list(options)
        observed = _cumulative_counts(self._bins[columns].compress(self.covers(runs), axis=1))
        expected = self._expected_below(runs, columns)
        scores = _log_ratios(_between(observed), _between(expected))
        widths = _between(self._below[columns])
        scores[(widths <= 0) | (widths == self._n_rows)] = -math.inf
        place, start, stop = map(int, np.unravel_index(scores.argmax(), scores.shape))
        score = float(scores.max()) - self._penalty * (len(runs) + 1)
        n_bins = len(self._columns[columns[place]].edges) + 1
        return score, runs | {columns[place]: (start, min(stop, n_bins))}

    def _expected_below(self, runs: Runs, columns: list[int]) -> Floats:
        """Return the box's expected rows below each edge of these columns, (n_columns, n_edges)."""
        given = list(runs)
        lower, upper = np.array([self._thresholds[c, list(run)] for c, run in runs.items()]).T
        within = self._correlations[np.ix_(given, given)]
        points, [probabilities] = points_within(lower[None], upper[None], within, _UNIFORMS)
        between = self._correlations[np.ix_(given, columns)]
        slopes = np.linalg.solve(within, between)
        means = slopes.T @ points[:, 0]
        deviations = np.sqrt(1 - (slopes * between).sum(axis=0))
        z = (self._thresholds[columns][:, :, None] - means[:, None]) / deviations[:, None, None]
        return np.asarray(self._n_rows * special.ndtr(z) @ probabilities)


def _indicators(runs: Sequence[Run]) -> Floats:
    """Return 1 for each bin of each run, as (n_runs, n_bins)."""
    starts, stops = np.reshape(runs, (-1, 2)).T[..., None]
    bins = np.arange(MAX_BINS)
    return np.asarray((starts <= bins) & (bins < stops), dtype=float)


def _cumulative_counts(bins: Integers) -> Floats:
    """Count the rows below each edge of each of (n_columns, n_rows), as (n_columns, n_edges)."""
    counts = np.array([np.bincount(own + 1, minlength=MAX_BINS + 1) for own in bins], dtype=float)
    return np.asarray(counts.cumsum(axis=1))


def _between(cumulative: Floats) -> Floats:
    """Return the count of every run of bins, indexed by column, start and stop."""
    return np.asarray(cumulative[:, None, :] - cumulative[:, :, None])


def _log_ratios(observed: Floats, expected: Floats) -> Floats:
    """Return Poisson log-likelihood ratios, which are 0 where a count is not above expectation."""
    expected = np.maximum(expected, _LEAST_EXPECTED)
    observed = np.maximum(observed, expected)
    return np.asarray(observed * np.log(observed / expected) - (observed - expected))
