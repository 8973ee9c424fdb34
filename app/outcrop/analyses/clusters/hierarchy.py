"""A binary hierarchy (section 4.3), built by splitting the rows or by joining them."""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from outcrop.analyses.clusters import sequential
from outcrop.analyses.clusters.kmeans import (
    columns_at,
    k_means,
    sample_of,
    spread_out,
    squared_lengths,
)
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Codes, Floats, Integers, Mask

MOST_ROWS_JOINED = 2_000
FINE_CLUSTERS = 400
_PASSES_ON_ALL_ROWS = 5
_RANDOM_STARTS = 6
_NOTHING = 1e-12


@dataclass(frozen=True, eq=False)
class Plane:
    """The rows with `normal · row > level` go to the second child."""

    normal: Floats
    level: float
    words: tuple[str, str] = ("", "")
    """What each side is, if a single column decides."""

    def sides(self, points: Floats) -> Mask:
        return np.asarray(self.normal @ points > self.level)


@dataclass(eq=False)
class Node:
    size: int
    mean: Floats
    leaves: list[int]
    children: "tuple[Node, Node] | None" = None
    plane: Plane | None = None

    @property
    def loads(self) -> Floats:
        """Eq. 13. Their products, summed over all the splits, are the features' covariances."""
        assert self.children
        first, second = self.children
        return np.asarray(
            np.sqrt(first.size * second.size / self.size) * (first.mean - second.mean)
        )

    @property
    def gain(self) -> float:
        return float(self.loads @ self.loads)


@dataclass(frozen=True, eq=False)
class Hierarchy:
    splits: list[Node]
    """From the root, each after its parent and otherwise the greatest first."""
    leaf_of_row: Codes
    leaf_centres: Floats | None = None
    """If rows find their leaves by nearness, and not by planes."""

    def cut(self, n_clusters: int) -> list[Node]:
        clusters = [self.splits[0]]
        for node in self.splits[: n_clusters - 1]:
            place = clusters.index(node)
            clusters[place : place + 1] = node.children or ()
        return clusters

    def path_to(self, leaf: int) -> Iterator[tuple[Node, int]]:
        """Each split above a leaf, with the side that it is on."""
        node = self.splits[0]
        while node.children:
            side = int(leaf in node.children[1].leaves)
            yield node, side
            node = node.children[side]


Splitter = Callable[[Floats], Plane | None]


def divided(points: Floats, n_leaves: int, splitter: Splitter, progress: Progress) -> Hierarchy:
    """Always by the split that gains most."""
    waiting: list[tuple[float, int, Node, Node, list[Integers]]] = []
    rows_of: dict[Node, Integers] = {}
    tickets = count()

    def consider(node: Node, rows: Integers) -> None:
        rows_of[node] = rows
        own = columns_at(points, rows)
        if len(rows) < 2 or (plane := splitter(own)) is None:
            return
        sides = plane.sides(own)
        if 0 < (n_second := int(sides.sum())) < len(rows):
            second = own @ sides.astype(float) / n_second
            first = (node.mean * len(rows) - second * n_second) / (len(rows) - n_second)
            halves = Node(len(rows) - n_second, first, []), Node(n_second, second, [])
            plan = Node(node.size, node.mean, [], halves, plane)
            if plan.gain > _NOTHING:
                heapq.heappush(
                    waiting, (-plan.gain, next(tickets), node, plan, [rows[~sides], rows[sides]])
                )

    splits: list[Node] = []
    consider(Node(points.shape[1], points.mean(axis=1), []), np.arange(points.shape[1]))
    while waiting and len(splits) < n_leaves - 1:
        progress.report(0.1 + 0.6 * (len(splits) / n_leaves) ** 0.5, "Splitting")
        _, _, node, plan, halves = heapq.heappop(waiting)
        node.children, node.plane = plan.children, plan.plane
        splits.append(node)
        del rows_of[node]
        for child, rows in zip(node.children or (), halves, strict=True):
            consider(child, rows)

    leaf_of_row = np.empty(points.shape[1], dtype=np.int32)
    for leaf, (node, rows) in enumerate(rows_of.items()):
        node.leaves, leaf_of_row[rows] = [leaf], leaf
    for node in reversed(splits):
        node.leaves = [leaf for child in node.children or () for leaf in child.leaves]
    return Hierarchy(splits, leaf_of_row)


def two_means(own: Floats, rng: np.random.Generator, progress: Progress) -> Plane | None:
    """From the most deviant cluster, from the main axis, and from a few pairs of rows."""
    sample = sample_of(own, rng)
    mean = sample.mean(axis=1)
    centred = sample - mean[:, None]
    deviant = axis = sequential.most_deviant(centred, progress).centre
    for _ in range(10):
        axis = centred @ (axis @ centred)
        axis /= np.linalg.norm(axis) or 1
    pairs = sample.T[rng.integers(sample.shape[1], size=(_RANDOM_STARTS, 2))]
    starts = [mean + np.array([deviant, 0 * deviant]), mean + np.array([axis, -axis]), *pairs]
    best = max(
        (k_means(sample, start, progress, 50) for start in starts), key=lambda p: p.explained
    )
    if sample is not own:
        if len(best.sizes) < 2:  # the sample missed the few rows that differ
            return _between(mean, own[:, squared_lengths(own - mean[:, None]).argmax()])
        best = k_means(own, best.centres, progress, _PASSES_ON_ALL_ROWS)
    return _between(*best.deciders) if len(best.sizes) == 2 else None


def _between(first: Floats, second: Floats) -> Plane:
    return Plane(second - first, float((second - first) @ (first + second) / 2))


def joined(points: Floats, rng: np.random.Generator, progress: Progress) -> Hierarchy:
    """Ward's method, by following nearest neighbours until two are each other's nearest."""
    sizes: Floats | Integers
    if points.shape[1] <= MOST_ROWS_JOINED:
        deciders, places, sizes = np.unique(
            points.T, axis=0, return_inverse=True, return_counts=True
        )
        means, labels = deciders.copy(), places.ravel().astype(np.int32)
    else:
        sample = sample_of(points, rng, 40 * FINE_CLUSTERS)
        seeds = spread_out(sample, np.empty((0, len(points))), FINE_CLUSTERS, rng)
        seeds = k_means(sample, seeds, progress, 20).centres
        if len(seeds) < FINE_CLUSTERS:
            seeds = spread_out(points, seeds, FINE_CLUSTERS, rng)
        fine = k_means(points, seeds, progress, 2)
        deciders, labels, sizes, means = fine.deciders, fine.labels, fine.sizes, fine.centres.copy()

    nodes = [
        Node(int(size), mean.copy(), [leaf])
        for leaf, (size, mean) in enumerate(zip(sizes, means, strict=True))
    ]
    weights, is_gone = sizes.astype(float), np.zeros(len(nodes), dtype=bool)
    chain, splits = list[int](), list[Node]()
    while len(splits) < len(nodes) - 1:
        progress.report(0.3 + 0.4 * len(splits) / len(nodes), "Joining")
        chain = chain or [int(is_gone.argmin())]
        a = chain[-1]
        losses = squared_lengths((means - means[a]).T) / (1 / weights + 1 / weights[a])
        losses[is_gone] = losses[a] = np.inf
        if len(chain) == 1 or losses.min() < losses[chain[-2]] * (1 - _NOTHING):
            chain.append(int(losses.argmin()))
            continue
        a, b = chain.pop(), chain.pop()
        means[a] = np.average(means[[a, b]], axis=0, weights=weights[[a, b]])
        weights[a], is_gone[b] = weights[a] + weights[b], True
        pair = nodes[a], nodes[b]
        nodes[a] = Node(int(weights[a]), means[a].copy(), pair[0].leaves + pair[1].leaves, pair)
        splits.append(nodes[a])
    return Hierarchy(_greatest_first(splits[-1]), labels, deciders)


def _greatest_first(root: Node) -> list[Node]:
    tickets, ordered = count(), []
    waiting = [(-root.gain, next(tickets), root)]
    while waiting:
        ordered.append(node := heapq.heappop(waiting)[2])
        for child in node.children or ():
            if child.children:
                heapq.heappush(waiting, (-child.gain, next(tickets), child))
    return ordered
