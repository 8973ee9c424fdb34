"""The mean distance from a row to its nearest neighbours, as a multiple of the usual one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np
from scipy.special import ndtri

from outcrop.runtime.blas import one_blas_thread
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import aside, map_in_threads
from outcrop.statistics.unusual.encoding import Encoder, fit_encoders, owners_of_features
from outcrop.statistics.unusual.metric import clipped_means, fit_metric
from outcrop.statistics.unusual.reference import Reference
from outcrop.table import Table
from outcrop.table.arrays import Floats, Integers, Mask

N_NEIGHBOURS = 10
_MOST_REFERENCE_ROWS = 5_000
_MOST_REFERENCE_CELLS = 1_500_000
_ROWS_PER_NEIGHBOUR = 5  # so that in a small table the neighbours are still the near rows
_SHARE_TRIMMED = 0.05
_ROWS_PER_TASK = 1_000
_FAMILY_WISE_ERROR_RATE = 0.05
_MOST_ROWS_UNSCREENED = 150_000
_THINNING = 10  # of the reference rows, for the screening
_NEIGHBOURS_IN_SCREENING = 2
_ROWS_KEPT = 20_000  # by the screening, and as many at random


@dataclass(frozen=True, eq=False)
class Scores:
    """How unusual each of a table's rows is. Both arrays are (n_rows,)."""

    values: Floats
    """The scores, with NaN for a row that has no value in any column."""
    oddest: Integers
    """The index of the column that adds most to each score, or -1 if none adds anything."""

    def ranking(self) -> Integers:
        """Return the rows that have a score, the highest first, and ties in the table's order."""
        return np.argsort(-self.values, kind="stable")[: np.count_nonzero(~np.isnan(self.values))]

    def within(self, is_scored: Mask) -> "Scores":
        """Return the scores of a larger table, in which only the marked rows have one."""
        scores = Scores(np.full(len(is_scored), np.nan), np.full(len(is_scored), -1))
        scores.values[is_scored] = self.values
        scores.oddest[is_scored] = self.oddest
        return scores


@dataclass(frozen=True, eq=False)
class Scorer:
    """What it takes to score the rows of any table that has the same columns."""

    encoders: tuple[Encoder, ...]
    reference: Reference
    usual_distance: float = 0
    """The median distance, which is 0 if most rows have as many exact copies as neighbours."""
    far_distance: float = 1
    """The distance beyond which a row stands apart."""

    @property
    def names(self) -> list[str]:
        return [encoder.measurement.name for encoder in self.encoders]

    @property
    def unit(self) -> float:
        """The distance that scores 1."""
        return self.usual_distance or 1

    @property
    def far_score(self) -> float:
        """The score beyond which a row stands apart."""
        return self.far_distance / self.unit

    def features_of(self, table: Table, rows: Integers | slice) -> Floats:
        """Return the features of some of a table's rows, (n_rows, n_features)."""
        return _encoded(self.encoders, table, rows)

    def scores_of(self, table: Table, progress: Progress) -> Scores:
        """Score each row of a table."""
        distances, oddest = _measured(
            self.reference, lambda rows: self.features_of(table, rows), table.n_rows, progress
        )
        owners = np.append(owners_of_features(self.encoders), -1)
        return Scores(distances / self.unit, owners[oddest])


@dataclass(frozen=True, eq=False)
class Scoring:
    """A scorer, with the scores of the table to which it was fitted."""

    scorer: Scorer
    scores: Scores
    reference_rows: Integers
    """The table's row for each of the scorer's reference rows."""

    def within(self, is_scored: Mask) -> "Scoring":
        """Return the scoring of a larger table, in which only the marked rows have a score."""
        rows = np.flatnonzero(is_scored)
        return Scoring(self.scorer, self.scores.within(is_scored), rows[self.reference_rows])


def score_rows(
    table: Table,
    seed: int,
    progress: Progress,
    n_neighbours: int = N_NEIGHBOURS,
    finds_scales: bool = True,
    only_leading: bool = False,
) -> Scoring:
    """Fit a scorer to all the columns of a table, and score its rows. Two must have a value.

    With `only_leading`, most of a large table's ordinary rows are screened out, and get no score.
    """
    encoders = aside(lambda: fit_encoders(table.columns, finds_scales), progress)
    n_features = sum(encoder.n_features for encoder in encoders)
    known = np.flatnonzero(~are_blank(table))
    size = min(len(known), _MOST_REFERENCE_ROWS, _MOST_REFERENCE_CELLS // n_features)
    rows = np.sort(np.random.default_rng(seed).choice(known, size, replace=False))
    features = _encoded(encoders, table, rows)
    n_neighbours = max(min(n_neighbours, size // _ROWS_PER_NEIGHBOUR), 1)
    share = size / (size + table.n_rows)
    is_ordinary = _are_ordinary(features, n_neighbours, progress.between(0, share))
    metric = aside(lambda: fit_metric(features[is_ordinary]), progress)
    unscaled = Scorer(
        encoders, aside(lambda: Reference.of(features, metric, n_neighbours), progress)
    )
    if only_leading and len(known) > _MOST_ROWS_UNSCREENED:
        coarse = Reference.of(features[::_THINNING], metric, _NEIGHBOURS_IN_SCREENING)
        distances, usual = _screened(unscaled, coarse, table, seed, progress.between(share, 1))
    else:
        distances = unscaled.scores_of(table, progress.between(share, 1))
        usual = distances.values
    scorer = replace(
        unscaled,
        usual_distance=float(np.nanmedian(usual)),
        far_distance=_far_distance(usual, len(known), n_neighbours),
    )
    return Scoring(scorer, replace(distances, values=distances.values / scorer.unit), rows)


def _screened(
    scorer: Scorer, coarse: Reference, table: Table, seed: int, progress: Progress
) -> tuple[Scores, Floats]:
    """Score a random sample, and the rows that are farthest from a part of the reference rows.

    Also return the sample's scores alone, which stand for those of all the rows.
    """
    rough = replace(scorer, reference=coarse).scores_of(table, progress.between(0, 0.7))
    sample = np.random.default_rng([seed, 1]).choice(table.n_rows, _ROWS_KEPT, replace=False)
    rows = np.union1d(rough.ranking()[:_ROWS_KEPT], sample)
    is_scored = np.isin(np.arange(table.n_rows), rows)
    scores = scorer.scores_of(table.take(rows), progress.between(0.7, 1)).within(is_scored)
    return scores, scores.values[sample]


def are_blank(table: Table) -> Mask:
    """Mark the rows that have no value in any column, and so can have no score."""
    return np.asarray(reduce(np.logical_and, (column.missing() for column in table.columns)))


def _encoded(encoders: Sequence[Encoder], table: Table, rows: Integers | slice) -> Floats:
    return np.hstack(
        [own.encode(Table([table[own.measurement.name].take(rows)])) for own in encoders]
    )


def _are_ordinary(features: Floats, n_neighbours: int, progress: Progress) -> Mask:
    """Mark all but the most isolated rows, which should have no say in the correlations."""
    filled = np.where(np.isnan(features), clipped_means(features), features)
    euclidean = Reference(filled, np.eye(features.shape[1]), n_neighbours)
    distances, _ = _measured(euclidean, filled.__getitem__, len(filled), progress)
    return np.asarray(distances <= np.quantile(distances, 1 - _SHARE_TRIMMED, method="higher"))


def _measured(
    reference: Reference, features_in: Callable[[slice], Floats], n_rows: int, progress: Progress
) -> tuple[Floats, Integers]:
    """Return each row's mean distance to its neighbours and its oddest feature, both (n_rows,)."""
    distances = np.full(n_rows, np.nan)
    oddest = np.full(n_rows, -1)

    def measure(start: int) -> None:
        features = features_in(slice(start, start + _ROWS_PER_TASK))
        is_missing = np.isnan(features)
        is_complete = ~is_missing.any(axis=1)
        # Complete rows are searched for by themselves, which takes fewer candidates.
        for rows in map(np.flatnonzero, (is_complete, ~is_complete & ~is_missing.all(axis=1))):
            for first in range(0, len(rows), reference.batch_size):
                progress.check()
                batch = rows[first : first + reference.batch_size]
                found = reference.nearest(features[batch])
                distances[start + batch] = found.distances.mean(axis=1)
                oddest[start + batch] = found.oddest

    starts = range(0, max(n_rows, 1), _ROWS_PER_TASK)
    with one_blas_thread():
        map_in_threads(
            measure,
            starts,
            progress,
            lambda n_done: progress.report(n_done / len(starts), "Finding each row's neighbours"),
        )
    return distances, oddest


def _far_distance(distances: Floats, n_rows: int, n_neighbours: int) -> float:
    """Return the distance that an exponential tail would seldom reach in so many rows.

    The tail is fitted between the 70th and 90th percentiles. In few columns the rows lie so close
    that this is too little, so it is at least the gap that the last of a normal sample may leave.
    """
    low, high = np.nanquantile(distances, [0.7, 0.9])
    share = _FAMILY_WISE_ERROR_RATE / n_rows
    extrapolated = high + (high - low) / np.log(0.3 / 0.1) * np.log(0.1 / share)
    # In more than one column, the outermost rows lie all around, and only some are near that one.
    share_outermost = np.clip(2 * n_neighbours / n_rows, 0.02, 0.2)
    gap = ndtri(share_outermost) - ndtri(share / 2)
    return float(max(extrapolated, gap))
