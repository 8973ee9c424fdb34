"""The clusterings of one set of points: for each number of clusters, and merged or split."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial.distance import cdist

from outcrop.analyses.clusters.hierarchy import ClusterTree
from outcrop.analyses.clusters.kmeans import points_at
from outcrop.analyses.clusters.methods import N_LEAVES, Clusterer, Clustering
from outcrop.analyses.clusters.model import MergedAssigner, SplitAssigner
from outcrop.analyses.clusters.model_selection import calinski_harabasz
from outcrop.analyses.clusters.parameters import ClustersParameters
from outcrop.analyses.clusters.weighting import mean_of, total_weight, weighted, weights_at
from outcrop.errors import OutcropError
from outcrop.runtime.progress import Progress
from outcrop.statistics.solutions.family import MOST_OFFERED, Criterion
from outcrop.statistics.stability import memberships
from outcrop.table.arrays import Floats, Integers

_ROWS_FOR_SILHOUETTES = 1_000  # their distances are a million
_EXPLAINED = Criterion(
    "Explained, %", 1, None, "Explained is the between-cluster share of the sum of squares."
)
_VARIANCE_RATIO = Criterion(
    "Calinski–Harabasz",
    1,
    "highest",
    "Calinski–Harabasz is the ratio of between- to within-cluster variance.",
)
_SILHOUETTE = Criterion(
    "Silhouette",
    2,
    "highest",
    "Silhouette, from −1 to 1, is how much nearer rows are to their own cluster than to the next.",
)


class Clusterings:
    """The `SolutionFamily` of Clusters. Each fit gets its own count, generator and progress."""

    def __init__(
        self,
        clusterer: Clusterer,
        parameters: ClustersParameters,
        seed: int,
        placed: tuple[Floats, Floats] | None = None,
    ) -> None:
        self._placed = placed
        """For a refit, the points that it places, and the origin of its own points among them."""
        self._shared_points: Floats | None = None
        self._clusterer = clusterer
        self._parameters = parameters
        self._seed = seed
        self._trees: dict[int, ClusterTree] = {}
        """By the number of leaves that they were grown to."""
        self._clusterings: dict[int | None, Clustering] = {}
        self._criteria: dict[Clustering, dict[Criterion, float]] = {}

    def counts(self, progress: Progress) -> Sequence[int]:
        if not self._parameters.is_partition:
            return []
        points = self._clusterer.points
        n_different = np.unique(points[:, :: points.shape[1] // 500 + 1], axis=1).shape[1]
        if self._parameters.method != "k-means":
            n_different = len(self._tree(None, progress).splits) + 1
        return range(2, min(MOST_OFFERED, n_different, max(points.shape[1] // 2, 2)) + 1)

    def of_count(self, count: int | None, progress: Progress) -> Clustering:
        if count not in self._clusterings:
            self._clusterings[count] = self._clustered(count, progress)
        return self._clusterings[count]

    def merged(self, solution: Clustering, groups: Sequence[int], progress: Progress) -> Clustering:
        assigner = MergedAssigner(solution.assigner, tuple(groups))
        return self._regrouped(solution, assigner, assigner.regrouped(solution.members))

    def split(self, solution: Clustering, group: int, progress: Progress) -> Clustering | None:
        points = self._clusterer.points
        rows = solution.members[group]
        if len(rows) < 2:
            return None
        own = points_at(points, rows)
        weights = weights_at(self._clusterer.weights, rows)
        plane = self._for_one_fit(None, progress).splitter(self._parameters.method)(own, weights)
        if plane is None or (sides := plane.sides(own)).all() or not sides.any():
            return None
        leaving_side = bool(np.average(sides, weights=weights) <= 0.5)
        assigner = SplitAssigner(solution.assigner, group, plane, leaving_side)
        return self._regrouped(solution, assigner, assigner.regrouped(solution.members, points))

    def members(self, solution: Clustering, progress: Progress) -> Sequence[Integers]:
        if self._placed is None:
            return solution.members
        points, origin = self._placed
        return solution.assigner.members(points - origin)

    def criteria(self, solution: Clustering, progress: Progress) -> dict[Criterion, float]:
        if solution not in self._criteria:
            n_clusters = len(solution.members)
            ratio = calinski_harabasz(
                solution.explained, 1, n_clusters, self._clusterer.points.shape[1]
            )
            is_defined = n_clusters > 1 and not np.isclose(solution.explained, 1)
            self._criteria[solution] = {
                _EXPLAINED: 100 * solution.explained,
                _VARIANCE_RATIO: ratio if is_defined else np.nan,
                _SILHOUETTE: self._silhouette(solution),
            }
        return self._criteria[solution]

    def refitted(
        self, rows: Integers, placed: Integers, seed: int, progress: Progress
    ) -> "Clusterings":
        whole = self._clusterer
        if self._shared_points is None:  # every refit places the same rows
            self._shared_points = points_at(whole.points, placed)
        points = points_at(whole.points, rows)
        weights = weights_at(whole.weights, rows)
        if not np.ptp(points, axis=1).any():
            raise OutcropError("These rows are all the same.")
        origin = mean_of(points, weights)[:, None]
        clusterer = replace(whole, points=points - origin, weights=weights, has_curve=False)
        return Clusterings(clusterer, self._parameters, seed, (self._shared_points, origin))

    def _for_one_fit(self, count: int | None, progress: Progress) -> Clusterer:
        rng = np.random.default_rng(self._seed)
        return replace(self._clusterer, count=count, rng=rng, progress=progress)

    def _clustered(self, count: int | None, progress: Progress) -> Clustering:
        clusterer = self._for_one_fit(count, progress)
        match self._parameters.method:
            case "k-means":
                return clusterer.k_means()
            case "anomalous":
                return clusterer.anomalous()
            case "overlapping":
                return clusterer.overlapping(self._parameters.refitting)
        return clusterer.cut(self._tree(count, progress))

    def _tree(self, count: int | None, progress: Progress) -> ClusterTree:
        method = self._parameters.method
        n_leaves = 0 if method == "ward" else max(N_LEAVES, count or 0)
        if n_leaves not in self._trees:
            self._trees[n_leaves] = self._for_one_fit(count, progress).tree(method)
        return self._trees[n_leaves]

    def _regrouped(
        self, before: Clustering, assigner: MergedAssigner | SplitAssigner, members: list[Integers]
    ) -> Clustering:
        """Describe clusters that were made by hand. No row moves, and they are no cut of a tree."""
        clusterer = self._clusterer
        parts = (
            (points_at(clusterer.points, rows), weights_at(clusterer.weights, rows))
            for rows in members
        )
        means, totals = zip(*((mean_of(*own), total_weight(*own)) for own in parts), strict=True)
        centres = np.array(means)
        weights = np.array(totals, dtype=float)
        return Clustering(
            members=members,
            centres=centres,
            weights=weights,
            assigner=assigner,
            curve={},
            explained=float(weights @ np.sum(centres**2, axis=1)) / clusterer.scatter,
            deciding_features=before.deciding_features,
        )

    def _silhouette(self, solution: Clustering) -> float:
        points = self._clusterer.points
        n_rows = points.shape[1]
        rng = np.random.default_rng(self._seed)
        rows = rng.choice(n_rows, min(n_rows, _ROWS_FOR_SILHOUETTES), replace=False)
        weights = weighted(np.ones(len(rows)), weights_at(self._clusterer.weights, rows))
        return mean_silhouette(points.T[rows], memberships(solution.members, rows), weights)


def mean_silhouette(rows: Floats, is_member: Floats, weights: Floats) -> float:
    """Return the weighted mean silhouette width (Rousseeuw, 1987), or NaN for one cluster.

    `rows` is (n_rows, n_features), and `is_member` (n_clusters, n_rows). A row alone counts as 0.
    """
    is_member = is_member[is_member.any(axis=1)]
    if len(is_member) < 2:
        return np.nan
    masses = is_member * weights
    others = masses @ (1 - np.eye(len(rows)))
    distances = masses @ cdist(rows, rows) / np.where(others > 0, others, 1)
    within = (distances * is_member).sum(axis=0)
    nearest = np.where(is_member > 0, np.inf, distances).min(axis=0)
    greater = np.maximum(within, nearest)
    is_defined = ((others * is_member).sum(axis=0) > 0) & (greater > 0)
    widths = np.divide(nearest - within, greater, out=np.zeros(len(rows)), where=is_defined)
    return float(np.average(widths, weights=weights))
