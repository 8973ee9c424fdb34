"""Agglomerative clustering of rows and columns, by Ward's criterion on chi-square distances.

Each step merges the pair that loses least of the scatter. Of ordered categories, only neighbours
are a pair.
"""

from dataclasses import dataclass

import numpy as np

from core_cy.merging import cheapest_pair, cheapest_shared_pair, reduce_distances
from outcrop.runtime.progress import Progress
from outcrop.statistics.contingency_table import NEGLIGIBLE, ContingencyTable
from outcrop.table.arrays import Floats, Integers

_LEAST_MASS = 1e-150  # stands for none, and keeps one over it finite


@dataclass(frozen=True, eq=False)
class Merges:
    """The dendrogram of one side.

    Its categories are nodes 0 to n - 1, and each merge makes the next node.
    """

    pairs: Integers
    """(n - 1, 2): the two nodes that each merge joins."""
    steps: Integers
    """The place of each merge among those of both sides."""
    lost: Floats
    """The share of the scatter that has been lost after each merge."""

    def __len__(self) -> int:
        """The number of categories."""
        return len(self.pairs) + 1

    def n_groups_after(self, step: int) -> int:
        """Count this side's groups after a step of the agglomeration of both sides."""
        return len(self) - int(np.count_nonzero(self.steps <= step))

    def groups(self, n_groups: int) -> Integers:
        """Cut the tree into `n_groups`, and return the group of each category."""
        roots = np.arange(2 * len(self) - 1)
        for merge in reversed(range(len(self) - n_groups)):
            roots[self.pairs[merge]] = roots[len(self) + merge]
        return np.unique(roots[: len(self)], return_inverse=True)[1]

    def members(self) -> list[list[int]]:
        """List the categories under each node."""
        members = [[category] for category in range(len(self))]
        for first, second in self.pairs:
            members.append(members[first] + members[second])
        return members


def agglomerate(
    table: ContingencyTable,
    is_shared: bool,
    progress: Progress,
    are_ordered: tuple[bool, bool] = (False, False),
) -> tuple[Merges, Merges]:
    """Return the dendrograms of the rows and the columns, which compete at each step.

    If `is_shared`, the table is square, and each step merges the same pair on both sides.
    """
    changes = table.changes.copy()
    rows = _Clusters(changes, table.row_masses, table.column_masses, are_ordered[0])
    columns = _Clusters(changes.T, table.column_masses, table.row_masses, are_ordered[1])
    n_at_first = rows.n + columns.n
    lost = 0.0
    step = 0
    scatter = max(table.scatter, NEGLIGIBLE)
    while rows.n + columns.n > 2:
        progress.report(1 - ((rows.n + columns.n) / n_at_first) ** 3, "Merging categories")
        sides, pair = (
            _cheapest_shared_merge(rows, columns) if is_shared else _cheapest_merge(rows, columns)
        )
        for side in sides:
            lost += side.merge(*pair, other=columns if side is rows else rows) / scatter
        for side in sides:
            side.steps.append(step)
            side.lost.append(min(lost, 1))
        step += 1
    return rows.merges(), columns.merges()


class _Clusters:
    """The `n` clusters that are left of one side, with the squared distances between them.

    Their profiles are the first `n` rows of `changes`, an array that both sides share.
    """

    def __init__(
        self, changes: Floats, masses: Floats, other_masses: Floats, is_ordered: bool
    ) -> None:
        self.is_ordered = is_ordered
        self.changes = changes
        self.n = len(masses)
        self.masses = np.maximum(masses, _LEAST_MASS)
        products = (changes * other_masses) @ changes.T
        squared_norms = np.diag(products)
        self.distances = np.ascontiguousarray(squared_norms[:, None] + squared_norms - 2 * products)
        self.nodes = list(range(self.n))
        self.first_categories = np.arange(self.n)
        self.pairs: list[tuple[int, int]] = []
        self.steps: list[int] = []
        self.lost: list[float] = []

    @property
    def inverse_masses(self) -> Floats:
        return 1 / self.masses[: self.n]

    def neighbours(self) -> tuple[Integers, Integers]:
        """Return the (n - 1,) places of both clusters in each pair that is side by side."""
        order = np.argsort(self.first_categories[: self.n])
        return np.minimum(order[:-1], order[1:]), np.maximum(order[:-1], order[1:])

    def ward_weights(self, first: Integers, second: Integers) -> Floats:
        """Return what turns the squared distance of each pair into the loss from merging it."""
        return 1 / (self.inverse_masses[first] + self.inverse_masses[second])

    def cheapest_pair(self) -> tuple[float, int, int]:
        """Return the least loss from a merge, and the places of that pair, the lower first."""
        if not self.is_ordered:
            return cheapest_pair(self.distances, self.inverse_masses, self.n)
        first, second = self.neighbours()
        losses = self.distances[first, second] * self.ward_weights(first, second)
        best = np.argmin(losses)
        return float(losses[best]), int(first[best]), int(second[best])

    def merge(self, first: int, second: int, other: "_Clusters") -> float:
        """Merge two clusters, and return the scatter that is lost.

        The merged cluster takes the place of the first, and the last cluster moves to the second's.
        """
        masses = self.masses
        distances = self.distances
        changes = self.changes[:, : other.n]
        share = masses[second] / (masses[first] + masses[second])
        weight = masses[first] * share
        difference = changes[second] - changes[first]
        reduce_distances(other.distances, np.ascontiguousarray(difference), weight)

        to_merged = (1 - share) * distances[first] + share * distances[second]
        to_merged -= share * (1 - share) * distances[first, second]
        distances[first] = to_merged
        distances[:, first] = to_merged
        changes[first] += share * difference
        masses[first] += masses[second]
        pair = [first, second]
        if self.is_ordered:  # so that the tree's leaves are in order
            pair.sort(key=self.first_categories.__getitem__)
        self.pairs.append((self.nodes[pair[0]], self.nodes[pair[1]]))
        self.first_categories[first] = self.first_categories[pair].min()
        self.nodes[first] = len(masses) + len(self.pairs) - 1

        self.n -= 1
        for array in (distances, distances.T, changes, masses, self.first_categories):
            array[second] = array[self.n]
        self.nodes[second] = self.nodes[self.n]
        return float(weight * difference**2 @ other.masses[: other.n])

    def merges(self) -> Merges:
        return Merges(np.array(self.pairs), np.array(self.steps), np.array(self.lost))


def _cheapest_merge(rows: _Clusters, columns: _Clusters) -> tuple[list[_Clusters], tuple[int, int]]:
    """A side keeps two groups while the other has more, since one would leave nothing to lose."""
    sides = [side for side in (rows, columns) if side.n > 2]
    cheapest = {
        side: side.cheapest_pair()
        for side in sides or [side for side in (rows, columns) if side.n > 1]
    }
    side = min(cheapest, key=lambda side: cheapest[side][0])
    return [side], cheapest[side][1:]


def _cheapest_shared_merge(
    rows: _Clusters, columns: _Clusters
) -> tuple[list[_Clusters], tuple[int, int]]:
    if rows.is_ordered:
        return [rows, columns], _cheapest_shared_neighbours(rows, columns)
    _, first, second = cheapest_shared_pair(
        rows.distances,
        rows.inverse_masses,
        columns.distances,
        columns.inverse_masses,
        rows.changes,
        rows.n,
    )
    return [rows, columns], (first, second)


def _cheapest_shared_neighbours(rows: _Clusters, columns: _Clusters) -> tuple[int, int]:
    """The four cells that the two merges share count once, by their interaction."""
    a, b = rows.neighbours()
    down, across = rows.ward_weights(a, b), columns.ward_weights(a, b)
    changes = rows.changes
    interactions = changes[a, a] - changes[a, b] - changes[b, a] + changes[b, b]
    losses = down * rows.distances[a, b] + across * columns.distances[a, b]
    best = np.argmin(losses - down * across * interactions**2)
    return int(a[best]), int(b[best])
