"""The six clustering methods, each from standardised points to a `Clustering`."""

from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from outcrop import phrases
from outcrop.analyses.clusters import hierarchy, model_selection, sequential
from outcrop.analyses.clusters.censoring import Censoring
from outcrop.analyses.clusters.conceptual import best_column_split
from outcrop.analyses.clusters.features import Feature, by_column
from outcrop.analyses.clusters.hierarchy import ClusterNode, ClusterTree
from outcrop.analyses.clusters.kmeans import k_means_in, sample_of, scatter_by_feature
from outcrop.analyses.clusters.model import (
    Assigner,
    NearestCentreAssigner,
    SequentialAssigner,
    TreeAssigner,
)
from outcrop.analyses.clusters.suggestion import suggested_fit
from outcrop.analyses.clusters.weighting import CaseWeights, effective_rows
from outcrop.errors import OutcropError
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.table.arrays import Floats, Integers, Mask

N_LEAVES = 40
"""A divisive tree is grown to this many leaves, unless more clusters are asked for."""
_PASSES_ON_ALL_ROWS = 100
# Unless more than a few are wanted, no anomalous cluster is sought in the last of the scatter.
_LEAST_LEFT = 0.01
_FEW_ANOMALOUS = 5


@dataclass(frozen=True, eq=False)
class Clustering:
    """The outcome of any method. Clusters come by contribution, or as found if they overlap."""

    members: list[Integers]
    centres: Floats
    """(n_clusters, n_features), standardised."""
    weights: Floats
    """(n_clusters,): the case weight of each cluster, or else its number of rows."""
    assigner: Assigner
    curve: dict[int, float]
    """The share of the scatter that each number of clusters explains."""
    explained: float
    """The share of the scatter that these clusters explain."""
    tree: ClusterTree | None = None
    nodes: list[ClusterNode] = field(default_factory=list)
    """The node of each cluster, if they were cut from a tree."""
    deciding_features: Mask | None = None
    """(n_features,): those by which K-Means placed the rows, if it did not go by all."""

    @cached_property
    def sizes(self) -> Integers:
        """Return the number of rows in each cluster, (n_clusters,)."""
        return np.array([len(rows) for rows in self.members])

    @cached_property
    def contributions(self) -> Floats:
        """Return the scatter explained by each cluster and feature, (n_clusters, n_features)."""
        return np.asarray(self.weights[:, None] * self.centres**2)


@dataclass(frozen=True, eq=False)
class Clusterer:
    """Clusters one set of points, (n_features, n_rows), by any of the methods."""

    points: Floats
    weights: CaseWeights
    features: list[Feature]
    censoring: Censoring
    count: int | None
    """The number of clusters that was asked for, or None to suggest one."""
    rng: np.random.Generator
    progress: Progress
    has_curve: bool = True
    """Whether K-Means also tries the other numbers of clusters, for the elbow curve."""

    @cached_property
    def scatter(self) -> float:
        """Return the sum of squares of all the points."""
        return float(self._scatters.sum())

    @cached_property
    def _scatters(self) -> Floats:
        return scatter_by_feature(self.points, self.weights)

    def k_means(self) -> Clustering:
        """Run K-Means on all the rows, from a start that is chosen on a sample."""
        sample, weights = sample_of(self.points, self.weights, self.rng)
        if self.count:
            start = model_selection.best_of_restarts(
                sample, weights, self.count, self.rng, self.progress
            )
        else:
            n_columns = len(by_column(self.features))
            start = suggested_fit(
                sample, weights, self.censoring, n_columns, self.rng, self.progress
            )
        curve = {}
        if self.has_curve:
            curve = model_selection.explained_by_count(sample, start, self.progress, weights)
        self.progress.report(0.4, "Placing all the rows")
        found = k_means_in(
            start.features,
            self.points,
            start.centres,
            self.progress,
            _PASSES_ON_ALL_ROWS,
            weights=self.weights,
        )
        least = self.count or 2
        if len(found.sizes) < least:  # the sample missed some rare rows
            found = model_selection.k_means_with_refills(
                self.points, found.centres, least, self.rng, self.progress, self.weights
            )
            self._check_count(len(found.sizes))
        order = np.argsort(-found.sizes * np.sum(found.centres**2, axis=1).round(12), kind="stable")
        members = map_in_threads(lambda c: np.flatnonzero(found.labels == c), order, self.progress)
        assigner = NearestCentreAssigner(found.labelling_centres, np.argsort(order))
        return Clustering(
            members=members,
            centres=found.centres[order],
            weights=found.sizes[order],
            assigner=assigner,
            curve=curve,
            explained=found.explained / self.scatter,
            deciding_features=found.features,
        )

    def anomalous(self) -> Clustering:
        """Extract anomalous clusters, and keep the greatest. They need not take every row."""
        least_left = 0 if self.count and self.count > _FEW_ANOMALOUS else _LEAST_LEFT
        found = sequential.anomalous_clusters(self.points, self.weights, self.progress, least_left)
        ranked = sorted(found, key=lambda cluster: -cluster.contribution)
        chosen = ranked[: self.count] if self.count else sequential.substantial(found, self.scatter)
        assigner = SequentialAssigner(
            np.array([c.centre for c in found]),
            reported=list(map(found.index, chosen)),
            overlaps=False,
        )
        explained = sum(cluster.contribution for cluster in chosen)
        return self._of_clusters(
            chosen, assigner, ranked[: max(N_LEAVES // 2, len(chosen))], explained
        )

    def overlapping(self, refitting: str) -> Clustering:
        """Fit additive clusters by SEFIT. A row can be in several, or in none."""
        found, left = sequential.overlapping_clusters(
            self.points, self.weights, self.count, refitting, self.rng, self.progress
        )
        assigner = SequentialAssigner(
            np.array([c.centre for c in found]), reported=list(range(len(found))), overlaps=True
        )
        return self._of_clusters(
            found, assigner, found if refitting == "none" else [], self.scatter - left
        )

    def tree(self, method: str) -> ClusterTree:
        """Build the hierarchy of the method "ward", "conceptual" or "divisive"."""
        if method == "ward":
            return hierarchy.ward_tree(self.points, self.weights, self.rng, self.progress)
        n_leaves = max(N_LEAVES, self.count or 0)
        return hierarchy.divisive_tree(
            self.points, self.weights, n_leaves, self.splitter(method), self.progress
        )

    def splitter(self, method: str) -> hierarchy.Splitter:
        """Return what splits one cluster: a single column for "conceptual", and else 2-means."""
        if method == "conceptual":
            return partial(
                best_column_split, features=self.features, rng=self.rng, progress=self.progress
            )
        return partial(hierarchy.two_means, rng=self.rng, progress=self.progress)

    def cut(self, tree: ClusterTree) -> Clustering:
        """Cut a hierarchy into the number of clusters that was asked for, or a suggested one."""
        if not tree.splits:
            raise OutcropError(
                "Nearly all the rows are the same, and no way to split them was found."
            )
        self._check_count(len(tree.splits) + 1)
        explained = np.cumsum([0, *(node.gain for node in tree.splits)]).tolist()
        count = self.count or self._suggested_cut(tree, explained)
        nodes = sorted(
            tree.cut(count), key=lambda node: -node.weight * round(float(node.mean @ node.mean), 12)
        )
        cluster_of = np.empty(len(tree.splits) + 1, dtype=np.int64)
        for c, node in enumerate(nodes):
            cluster_of[node.leaves] = c
        labels = cluster_of[tree.leaf_of_row]
        assigner: Assigner = TreeAssigner(tree.splits[: count - 1], nodes)
        if tree.leaf_centres is not None:
            assigner = NearestCentreAssigner(tree.leaf_centres, cluster_of)
        shown = explained[: max(model_selection.MOST_SUGGESTED, count)]
        return Clustering(
            members=[np.flatnonzero(labels == c) for c in range(count)],
            centres=np.array([node.mean for node in nodes]),
            weights=np.array([node.weight for node in nodes]),
            assigner=assigner,
            curve={n: part / self.scatter for n, part in enumerate(shown, 1)},
            explained=explained[count - 1] / self.scatter,
            tree=tree,
            nodes=nodes,
        )

    def _suggested_cut(self, tree: ClusterTree, explained: list[float]) -> int:
        """Choose the number of clusters as for K-Means, among cuts that leave no row alone."""
        n_rows = self.points.shape[1]
        counts = range(2, min(model_selection.MOST_SUGGESTED, n_rows // 2, len(explained)) + 1)
        without_lone_rows = [n for n in counts if min(node.size for node in tree.cut(n)) > 1]
        candidates = without_lone_rows or counts or [2]

        def index_of(count: int) -> float:
            between = explained[count - 1]
            return model_selection.calinski_harabasz(between, self.scatter, count, n_rows)

        most = max(candidates, key=index_of)
        cuts = [tree.cut(n) for n in candidates if n <= most]

        def likelihood_of(cut: list[ClusterNode]) -> float:
            sizes = np.array([node.weight for node in cut], float)
            centres = np.array([node.mean for node in cut])
            return model_selection.penalised_log_likelihood(
                self._scatters,
                sizes,
                centres,
                self.censoring,
                effective_rows(self.points, self.weights),
            )

        return len(max(cuts, key=likelihood_of))

    def _of_clusters(
        self,
        chosen: list[sequential.Cluster],
        assigner: Assigner,
        for_curve: list[sequential.Cluster],
        explained: float,
    ) -> Clustering:
        parts = np.cumsum([cluster.contribution for cluster in for_curve]) / self.scatter
        members = [c.rows for c in chosen]
        centres = np.array([c.centre for c in chosen])
        return Clustering(
            members=members,
            centres=centres,
            weights=np.array([c.weight for c in chosen]),
            assigner=assigner,
            curve=dict(enumerate(parts.tolist(), 1)),
            explained=explained / self.scatter,
        )

    def _check_count(self, n_different: int) -> None:
        if self.count and n_different < self.count:
            raise too_many_clusters(self.count, n_different)


def too_many_clusters(count: int, n_different: int) -> OutcropError:
    """Return the error for asking for more clusters than there are different rows."""
    return OutcropError(
        f"{count} clusters were asked for, but there are only "
        f"{phrases.counted(n_different, 'different row')} in these columns. Ask for fewer."
    )
