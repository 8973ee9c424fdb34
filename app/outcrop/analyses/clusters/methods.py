"""The six methods, each from standardised points to the same kind of answer."""

from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from outcrop import phrases
from outcrop.analyses.clusters import choosing, hierarchy, sequential
from outcrop.analyses.clusters.conceptual import best_column_split
from outcrop.analyses.clusters.features import Feature
from outcrop.analyses.clusters.hierarchy import Hierarchy, Node
from outcrop.analyses.clusters.kmeans import k_means, sample_of, scatter_by_feature
from outcrop.analyses.clusters.model import ByDescent, ByNearness, OneByOne, Placer
from outcrop.errors import OutcropError
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.table.arrays import Floats, Integers

LEAVES = 40
_PASSES_ON_ALL_ROWS = 100
_LEAST_LEFT = 0.01


@dataclass(frozen=True, eq=False)
class Clustering:
    """The clusters come in order of their contributions, or as found if they overlap."""

    members: list[Integers]
    centres: Floats
    placer: Placer
    curve: dict[int, float]
    """The share of the scatter that each number of clusters explains."""
    explained: float
    tree: Hierarchy | None = None
    nodes: list[Node] = field(default_factory=list)

    @cached_property
    def sizes(self) -> Integers:
        return np.array([len(rows) for rows in self.members])

    @cached_property
    def contributions(self) -> Floats:
        """(n_clusters, n_features)"""
        return np.asarray(self.sizes[:, None] * self.centres**2)


@dataclass(frozen=True, eq=False)
class Methods:
    points: Floats
    features: list[Feature]
    count: int | None
    rng: np.random.Generator
    progress: Progress

    @cached_property
    def scatter(self) -> float:
        return float(self._scatters.sum())

    @cached_property
    def _scatters(self) -> Floats:
        return scatter_by_feature(self.points)

    def k_means(self) -> Clustering:
        """The start is chosen on a sample."""
        sample = sample_of(self.points, self.rng)
        if self.count:
            start = choosing.best_of(sample, self.count, self.rng, self.progress)
        else:
            start = choosing.suggested(sample, self.progress)
        curve = choosing.explained_by_count(sample, start, self.progress)
        self.progress.report(0.4, "Placing all the rows")
        found = k_means(self.points, start.centres, self.progress, _PASSES_ON_ALL_ROWS)
        if len(found.sizes) < (least := self.count or 2):  # the sample missed some rare rows
            found = choosing.filled_up(self.points, found.centres, least, self.rng, self.progress)
            self._require(len(found.sizes))
        order = np.argsort(-found.sizes * np.sum(found.centres**2, axis=1).round(12), kind="stable")
        members = map_in_threads(lambda c: np.flatnonzero(found.labels == c), order, self.progress)
        placer = ByNearness(found.deciders, np.argsort(order))
        return Clustering(
            members, found.centres[order], placer, curve, found.explained / self.scatter
        )

    def anomalous(self) -> Clustering:
        found = sequential.anomalous_clusters(
            self.points, self.progress, 0 if self.count and self.count > 5 else _LEAST_LEFT
        )
        ranked = sorted(found, key=lambda cluster: -cluster.contribution)
        chosen = ranked[: self.count] if self.count else sequential.weighty(found, self.scatter)
        placer = OneByOne(
            np.array([c.centre for c in found]), list(map(found.index, chosen)), False
        )
        explained = sum(cluster.contribution for cluster in chosen)
        return self._of_clusters(chosen, placer, ranked[: max(LEAVES // 2, len(chosen))], explained)

    def overlapping(self, refitting: str) -> Clustering:
        found, left = sequential.overlapping_clusters(
            self.points, self.count, refitting, self.rng, self.progress
        )
        placer = OneByOne(np.array([c.centre for c in found]), list(range(len(found))), True)
        return self._of_clusters(
            found, placer, found if refitting == "none" else [], self.scatter - left
        )

    def tree(self, method: str) -> Hierarchy:
        if method == "ward":
            return hierarchy.joined(self.points, self.rng, self.progress)
        splitter = partial(hierarchy.two_means, rng=self.rng, progress=self.progress)
        if method == "conceptual":
            splitter = partial(
                best_column_split, features=self.features, rng=self.rng, progress=self.progress
            )
        return hierarchy.divided(self.points, max(LEAVES, self.count or 0), splitter, self.progress)

    def cut(self, tree: Hierarchy) -> Clustering:
        if not tree.splits:
            raise OutcropError(
                "Nearly all the rows are the same, and no way to split them was found."
            )
        self._require(len(tree.splits) + 1)
        explained = np.cumsum([0, *(node.gain for node in tree.splits)]).tolist()
        count = self.count or self._suggested_cut(tree, explained)
        nodes = sorted(
            tree.cut(count), key=lambda node: -node.size * round(float(node.mean @ node.mean), 12)
        )
        cluster_of = np.empty(len(tree.splits) + 1, dtype=np.int64)
        for c, node in enumerate(nodes):
            cluster_of[node.leaves] = c
        labels = cluster_of[tree.leaf_of_row]
        placer: Placer = ByDescent(tree.splits[: count - 1], nodes)
        if tree.leaf_centres is not None:
            placer = ByNearness(tree.leaf_centres, cluster_of)
        shown = explained[: max(choosing.MOST_SUGGESTED, count)]
        return Clustering(
            [np.flatnonzero(labels == c) for c in range(count)],
            np.array([node.mean for node in nodes]),
            placer,
            {n: part / self.scatter for n, part in enumerate(shown, 1)},
            explained[count - 1] / self.scatter,
            tree,
            nodes,
        )

    def _suggested_cut(self, tree: Hierarchy, explained: list[float]) -> int:
        """As for K-Means, and before any row stands alone."""
        n_rows = self.points.shape[1]
        counts = range(2, min(choosing.MOST_SUGGESTED, n_rows // 2, len(explained)) + 1)
        sound = [n for n in counts if min(node.size for node in tree.cut(n)) > 1] or counts or [2]
        most = max(
            sound,
            key=lambda n: choosing.calinski_harabasz(explained[n - 1], self.scatter, n, n_rows),
        )
        cuts = [tree.cut(n) for n in sound if n <= most]
        shapes = [
            (np.array([node.size for node in cut], float), np.array([node.mean for node in cut]))
            for cut in cuts
        ]
        return len(max(shapes, key=lambda shape: choosing.likelihood(self._scatters, *shape))[0])

    def _of_clusters(
        self,
        chosen: list[sequential.Cluster],
        placer: Placer,
        for_curve: list[sequential.Cluster],
        explained: float,
    ) -> Clustering:
        parts = np.cumsum([cluster.contribution for cluster in for_curve]) / self.scatter
        members, centres = [c.rows for c in chosen], np.array([c.centre for c in chosen])
        return Clustering(
            members, centres, placer, dict(enumerate(parts.tolist(), 1)), explained / self.scatter
        )

    def _require(self, n_different: int) -> None:
        if self.count and n_different < self.count:
            raise too_many(self.count, n_different)


def too_many(count: int, n_different: int) -> OutcropError:
    return OutcropError(
        f"{count} clusters were asked for, but there are only "
        f"{phrases.counted(n_different, 'different row')} in these columns. Ask for fewer."
    )
