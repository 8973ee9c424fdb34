"""A binary hierarchy (section 4.3), built by splitting the rows or by joining them."""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

import numpy as np

from outcrop.analyses.clusters import sequential
from outcrop.analyses.clusters.kmeans import (
    k_means,
    k_means_plus_plus,
    points_at,
    sample_of,
    squared_lengths,
)
from outcrop.analyses.clusters.weighting import (
    CaseWeights,
    mean_of,
    mean_of_members,
    total_weight,
    weight_of,
    weighted,
    weights_at,
)
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Codes, Floats, Integers, Mask

MOST_ROWS_JOINED = 2_000
"""With more rows, Ward's method starts from FINE_CLUSTERS clusters of K-Means."""
FINE_CLUSTERS = 400
_PASSES_ON_ALL_ROWS = 5
_RANDOM_STARTS = 6
_TOLERANCE = 1e-12


@dataclass(frozen=True, eq=False)
class Hyperplane:
    """The boundary of a split. Rows with `normal · row > threshold` go to the second child."""

    normal: Floats
    threshold: float
    words: tuple[str, str] = ("", "")
    """Each side as a condition, if a single column decides."""

    def sides(self, points: Floats) -> Mask:
        """Return a mask of the rows of (n_features, n_rows) that go to the second child."""
        return np.asarray(self.normal @ points > self.threshold)


@dataclass(eq=False)
class ClusterNode:
    """A cluster in a hierarchy, with the numbers of the leaves below it and any split of it."""

    size: int
    mean: Floats
    leaves: list[int]
    children: "tuple[ClusterNode, ClusterNode] | None" = None
    plane: Hyperplane | None = None
    case_weight: float | None = None
    """The sum of the case weights of its `size` rows. A tree that was saved without has None."""

    @property
    def weight(self) -> float:
        """Return what the cluster counts for in a fit: its case weight, or else its size."""
        return self.size if self.case_weight is None else self.case_weight

    @property
    def loadings(self) -> Floats:
        """Return the split's loading on each feature (eq. 13), (n_features,).

        The products of two features' loadings, summed over all the splits, give their covariance.
        """
        assert self.children
        first, second = self.children
        return np.asarray(
            np.sqrt(first.weight * second.weight / self.weight) * (first.mean - second.mean)
        )

    @property
    def gain(self) -> float:
        """Return the scatter that the split explains: Ward's distance between its sides."""
        return float(self.loadings @ self.loadings)


@dataclass(frozen=True, eq=False)
class ClusterTree:
    """A binary tree of clusters, and the leaf that each row is in."""

    splits: list[ClusterNode]
    """The inner nodes, each after its parent and otherwise by gain, the greatest first."""
    leaf_of_row: Codes
    leaf_centres: Floats | None = None
    """(n_leaves, n_features), if rows go to the nearest leaf and not down the hyperplanes."""

    def cut(self, n_clusters: int) -> list[ClusterNode]:
        """Return the nodes that the first `n_clusters - 1` splits leave."""
        clusters = [self.splits[0]]
        for node in self.splits[: n_clusters - 1]:
            place = clusters.index(node)
            clusters[place : place + 1] = node.children or ()
        return clusters

    def path_to(self, leaf: int) -> Iterator[tuple[ClusterNode, int]]:
        """Yield each split above a leaf, from the root, with the side (0 or 1) that it is on."""
        node = self.splits[0]
        while node.children:
            side = int(leaf in node.children[1].leaves)
            yield node, side
            node = node.children[side]


Splitter = Callable[[Floats, CaseWeights], Hyperplane | None]
"""A function that proposes a split of one node's points, given their weights, or None."""


def divisive_tree(
    points: Floats, weights: CaseWeights, n_leaves: int, splitter: Splitter, progress: Progress
) -> ClusterTree:
    """Grow a tree by divisive clustering, always making the split that gains most."""
    heap: list[tuple[float, int, ClusterNode, ClusterNode, list[Integers]]] = []
    rows_of: dict[ClusterNode, Integers] = {}
    tie_breakers = count()

    def consider(node: ClusterNode, rows: Integers) -> None:
        rows_of[node] = rows
        own = points_at(points, rows)
        own_weights = weights_at(weights, rows)
        plane = splitter(own, own_weights) if len(rows) >= 2 else None
        if plane is None:
            return
        sides = plane.sides(own)
        if sides.any() and not sides.all():
            proposal = replace(node, children=_halves(node, own, own_weights, sides), plane=plane)
            if proposal.gain > _TOLERANCE:
                parts = [rows[~sides], rows[sides]]
                heapq.heappush(heap, (-proposal.gain, next(tie_breakers), node, proposal, parts))

    splits: list[ClusterNode] = []
    n_rows = points.shape[1]
    root = ClusterNode(
        n_rows, mean_of(points, weights), [], case_weight=total_weight(points, weights)
    )
    consider(root, np.arange(n_rows))
    while heap and len(splits) < n_leaves - 1:
        progress.report(0.1 + 0.6 * (len(splits) / n_leaves) ** 0.5, "Splitting")
        _, _, node, proposal, halves = heapq.heappop(heap)
        node.children = proposal.children
        node.plane = proposal.plane
        splits.append(node)
        del rows_of[node]
        for child, rows in zip(node.children or (), halves, strict=True):
            consider(child, rows)

    leaf_of_row = np.empty(points.shape[1], dtype=np.int32)
    for leaf, (node, rows) in enumerate(rows_of.items()):
        node.leaves = [leaf]
        leaf_of_row[rows] = leaf
    for node in reversed(splits):
        node.leaves = [leaf for child in node.children or () for leaf in child.leaves]
    return ClusterTree(splits, leaf_of_row)


def _halves(
    node: ClusterNode, points: Floats, weights: CaseWeights, sides: Mask
) -> tuple[ClusterNode, ClusterNode]:
    """Return the children of a node whose rows, `points`, go to these sides."""
    first, second = (
        ClusterNode(int(own.sum()), node.mean, leaves=[], case_weight=weight_of(own, weights))
        for own in (~sides, sides)
    )
    second.mean = mean_of_members(points, sides, weights)
    if weights is None:  # this saves a pass, but a slight weight would be lost in its rounding
        first.mean = (node.mean * node.size - second.mean * second.size) / first.size
    else:
        first.mean = mean_of_members(points, ~sides, weights)
    return first, second


def two_means(
    points: Floats, weights: CaseWeights, rng: np.random.Generator, progress: Progress
) -> Hyperplane | None:
    """Split points, (n_features, n_rows), by the best of several runs of 2-means.

    They start from the anomalous cluster, from the first principal axis, and from a few random
    pairs of rows.
    """
    sample, sample_weights = sample_of(points, weights, rng)
    mean = mean_of(sample, sample_weights)
    about_mean = two_means_starts(sample - mean[:, None], sample_weights, progress)
    pairs = sample.T[rng.integers(sample.shape[1], size=(_RANDOM_STARTS, 2))]
    starts = [*(mean + about_mean), *pairs]
    fits = (
        k_means(sample, own, progress, most_passes=50, weights=sample_weights) for own in starts
    )
    best = max(fits, key=lambda fit: fit.explained)
    if sample is not points:
        if len(best.sizes) < 2:  # the sample missed the few rows that differ
            return bisector(mean, points[:, squared_lengths(points - mean[:, None]).argmax()])
        best = k_means(points, best.centres, progress, _PASSES_ON_ALL_ROWS, weights=weights)
    return bisector(*best.labelling_centres) if len(best.sizes) == 2 else None


def two_means_starts(centred: Floats, weights: CaseWeights, progress: Progress) -> Floats:
    """Return two pairs of centres: by the anomalous cluster, and by the first principal axis."""
    deviant = axis = sequential.anomalous_cluster(centred, weights, progress).centre
    for _ in range(10):  # power iteration
        axis = centred @ weighted(axis @ centred, weights)
        axis /= np.linalg.norm(axis) or 1
    return np.array([[deviant, 0 * deviant], [axis, -axis]])


def bisector(first: Floats, second: Floats) -> Hyperplane:
    """Return the perpendicular bisector of two points."""
    return Hyperplane(second - first, float((second - first) @ (first + second) / 2))


class _Leaves(NamedTuple):
    """The clusters from which agglomeration starts. Both arrays are (n_leaves, n_features)."""

    labels: Codes
    means: Floats
    labelling_centres: Floats


def _leaves_to_join(
    points: Floats, weights: CaseWeights, rng: np.random.Generator, progress: Progress
) -> _Leaves:
    """Return the distinct rows or, if there are too many, some fine clusters of K-Means."""
    if points.shape[1] <= MOST_ROWS_JOINED:
        distinct, places = np.unique(points.T, axis=0, return_inverse=True)
        return _Leaves(places.ravel().astype(np.int32), distinct, distinct)
    sample, sample_weights = sample_of(points, weights, rng, 40 * FINE_CLUSTERS)
    no_centres = np.empty((0, len(points)))
    seeds = k_means_plus_plus(sample, no_centres, FINE_CLUSTERS, rng, sample_weights)
    seeds = k_means(sample, seeds, progress, most_passes=20, weights=sample_weights).centres
    if len(seeds) < FINE_CLUSTERS:
        seeds = k_means_plus_plus(points, seeds, FINE_CLUSTERS, rng, weights)
    fine = k_means(points, seeds, progress, most_passes=2, weights=weights)
    return _Leaves(fine.labels, fine.centres, fine.labelling_centres)


def ward_tree(
    points: Floats, case_weights: CaseWeights, rng: np.random.Generator, progress: Progress
) -> ClusterTree:
    """Build a tree by Ward's agglomerative method, with the nearest-neighbour chain algorithm."""
    leaves = _leaves_to_join(points, case_weights, rng, progress)
    labels = leaves.labels
    means = leaves.means.copy()
    weights = np.bincount(labels, case_weights).astype(float)
    nodes = [
        ClusterNode(int(size), means[leaf].copy(), [leaf], case_weight=float(weights[leaf]))
        for leaf, size in enumerate(np.bincount(labels))
    ]
    is_merged = np.zeros(len(nodes), dtype=bool)
    chain = list[int]()
    splits = list[ClusterNode]()
    while len(splits) < len(nodes) - 1:
        progress.report(0.3 + 0.4 * len(splits) / len(nodes), "Joining")
        chain = chain or [int(is_merged.argmin())]
        a = chain[-1]
        losses = squared_lengths((means - means[a]).T) / (1 / weights + 1 / weights[a])
        losses[is_merged] = losses[a] = np.inf
        if len(chain) == 1 or losses.min() < losses[chain[-2]] * (1 - _TOLERANCE):
            chain.append(int(losses.argmin()))
            continue
        a, b = chain.pop(), chain.pop()
        means[a] = np.average(means[[a, b]], axis=0, weights=weights[[a, b]])
        weights[a] = weights[a] + weights[b]
        is_merged[b] = True
        pair = nodes[a], nodes[b]
        nodes[a] = ClusterNode(
            pair[0].size + pair[1].size,
            means[a].copy(),
            leaves=pair[0].leaves + pair[1].leaves,
            children=pair,
            case_weight=float(weights[a]),
        )
        splits.append(nodes[a])
    return ClusterTree(_greatest_first(splits[-1]), labels, leaves.labelling_centres)


def _greatest_first(root: ClusterNode) -> list[ClusterNode]:
    tie_breakers = count()
    ordered = []
    heap = [(-root.gain, next(tie_breakers), root)]
    while heap:
        _, _, node = heapq.heappop(heap)
        ordered.append(node)
        for child in node.children or ():
            if child.children:
                heapq.heappush(heap, (-child.gain, next(tie_breakers), child))
    return ordered
