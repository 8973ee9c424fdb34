"""The suggested number of clusters: groups with valleys between them, or else usable segments."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from outcrop.analyses.clusters.censoring import Censoring
from outcrop.analyses.clusters.kmeans import KMeansFit, k_means, k_means_in, nearest, points_at
from outcrop.analyses.clusters.model_selection import segments_by_index
from outcrop.analyses.clusters.separated import Subspace, means_by_label
from outcrop.analyses.clusters.subspaces import Projector, far_rows
from outcrop.analyses.clusters.weighting import CaseWeights, mean_of, weights_at
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Codes, Floats, Mask

_MOST_IN_ONE_SEGMENT = 0.9  # with more, the others are only the tails of one cloud
_LEAST_SEGMENT = 0.02  # of the rows, when tails have to be kept from becoming segments
_ROWS_OF_A_RARE_GROUP = 20  # so many behind a valley are a group, however small their share
# The share of the rows that K-Means must leave in their groups. It cannot hold a ring or a chain.
_LEAST_AGREEMENT = 0.85
# Where noise in the other features blurs the groups, K-Means goes by those that differ, provided
# that it then holds nearly all the rows, and that they are neither one odd column nor the majority.
_NEARLY_ALL = 0.95
_FEWEST_FEATURES = 3
_MOST_FEATURES = 0.5
_SCREENING_ROUNDS = 2
_LEAST_KEPT = 0.5  # of a cluster's rows; with fewer, far rows have drawn its centre away
_MOST_FAR_CLUSTERS = 5


def suggested_fit(
    points: Floats,
    weights: CaseWeights,
    censoring: Censoring,
    n_columns: int,
    rng: np.random.Generator,
    progress: Progress,
) -> KMeansFit:
    """Choose the number of clusters, and return K-Means with that many.

    Groups with valleys between them compete by likelihood with segments, which need none. Far rows
    have no say in the groups, nor in the segments if they would leave the rest undivided.
    """
    if not np.ptp(points, axis=1).any():  # a sample can miss the few rows that differ
        return k_means(points, points[:, :1].T, progress, weights=weights)
    bulk = _Bulk.of(points, weights, progress)
    segments = segments_by_index(points, weights, censoring, progress)
    if segments.sizes.max() > _MOST_IN_ONE_SEGMENT * segments.sizes.sum():
        fewest = max(2, _LEAST_SEGMENT * bulk.n_rows)
        in_bulk = segments_by_index(bulk.points, bulk.weights, censoring, progress, fewest)
        segments = _with_far_rows(points, weights, in_bulk, bulk.mean, progress)

    projector = Projector.of(bulk.points, bulk.weights, censoring, n_columns, rng)
    search = _GroupSearch(bulk, projector, rng)
    groups = search.better_than(nearest(bulk.points, segments.centres - bulk.mean, progress))
    return _with_far_rows(points, weights, groups, bulk.mean, progress) if groups else segments


@dataclass(frozen=True, eq=False)
class _Bulk:
    """All but the far rows, with their points centred on their own mean."""

    points: Floats
    weights: CaseWeights
    mean: Floats
    progress: Progress

    @classmethod
    def of(cls, points: Floats, weights: CaseWeights, progress: Progress) -> "_Bulk":
        rows = np.flatnonzero(~far_rows(points))
        points = points_at(points, rows)
        weights = weights_at(weights, rows)
        mean = mean_of(points, weights)
        return cls(points - mean[:, None], weights, mean, progress)

    @property
    def n_rows(self) -> int:
        return int(self.points.shape[1])


class _GroupSearch:
    """Looks for separated groups in several subspaces, and keeps those that K-Means can hold."""

    def __init__(self, bulk: _Bulk, projector: Projector, rng: np.random.Generator) -> None:
        self._bulk = bulk
        self._projector = projector
        self._rng = rng
        self._subspaces: list[Subspace] = []
        self._fits: list[KMeansFit] = []
        self._features_tried: set[bytes] = set()

    def better_than(self, segments: Codes) -> KMeansFit | None:
        """Return the most likely groups, if they are more likely than these segments."""
        segments = np.unique(segments, return_inverse=True)[1].astype(np.int32)
        partitions = [segments, *map(self._search, self._projector.first_views())]
        for _ in range(_SCREENING_ROUNDS if self._projector.is_wide else 0):
            partitions = [self._search(view) for view in self._new_views(partitions)]
        if not self._fits:
            return None
        best = max(self._fits, key=lambda fit: self._gain(fit.labels))
        rivals = [segments]
        if len(best.sizes) < len(np.bincount(segments)):
            if not self._projector.views_cover_all:
                return None
            # Round clusters score poorly where features correlate, whatever their number.
            rivals += [subspace.reassigned(segments) for subspace in self._subspaces]
        return best if self._gain(best.labels) > max(map(self._gain, rivals)) else None

    def _new_views(self, partitions: list[Codes]) -> Iterator[Floats]:
        """Yield a view of the features in which each partition differs, unless it was searched.

        A rough partition is enough to tell those from the features of mere noise.
        """
        for labels in filter(np.any, partitions):
            features = self._projector.differing_features(labels)
            if features.tobytes() not in self._features_tried and not features.all():
                self._features_tried.add(features.tobytes())
                if len(view := self._projector.view_of(features)):
                    yield view

    def _search(self, view: Floats) -> Codes:
        """Return the groups in one subspace, and keep K-Means from them if it agrees."""
        bulk = self._bulk
        subspace = Subspace(view, bulk.weights, bulk.progress)
        self._subspaces.append(subspace)
        labels = subspace.separated_groups(self._rng)
        fewest = np.clip(_LEAST_SEGMENT * bulk.n_rows, 2, _ROWS_OF_A_RARE_GROUP)
        if np.count_nonzero(np.bincount(labels) >= fewest) < 2:
            return labels
        agreement = self._keep(labels, None, _LEAST_AGREEMENT)
        if agreement < _NEARLY_ALL and self._projector.is_wide:
            features = self._projector.differing_features(labels)
            if _FEWEST_FEATURES <= features.sum() <= _MOST_FEATURES * len(features):
                self._keep(labels, features, _NEARLY_ALL)
        return labels

    def _keep(self, labels: Codes, features: Mask | None, least_agreement: float) -> float:
        """Run K-Means from some groups, keep it if enough rows stay, and return their share."""
        bulk = self._bulk
        _, centres = means_by_label(bulk.points, bulk.weights, labels)
        fit = k_means_in(features, bulk.points, centres, bulk.progress, weights=bulk.weights)
        agreement = float(np.mean(fit.labels == labels))
        if agreement >= least_agreement:
            self._fits.append(fit)
        return agreement

    def _gain(self, labels: Codes) -> float:
        """Return a partition's gain in likelihood, in the subspace where that is greatest."""
        return round(max(subspace.gain(labels) for subspace in self._subspaces), 9)


def _with_far_rows(
    points: Floats, weights: CaseWeights, in_bulk: KMeansFit, mean: Floats, progress: Progress
) -> KMeansFit:
    """Run K-Means on all the rows, from the clusters of their bulk, whose origin is `mean`.

    If far rows draw a centre away, they keep it as a cluster of their own, and it starts again.
    """
    centres = starts = in_bulk.centres + mean
    for _ in range(_MOST_FAR_CLUSTERS + 1):
        fit = k_means_in(in_bulk.features, points, starts, progress, weights=weights)
        if len(fit.counts) < len(starts):
            break
        kept = fit.counts[: len(centres)] / in_bulk.counts
        if kept.min() > _LEAST_KEPT:
            break
        starts = np.r_[centres, fit.centres[len(centres) :], [fit.centres[kept.argmin()]]]
    return fit
