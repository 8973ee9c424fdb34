"""Merging rows and columns a pair at a time, always the pair that loses least of the scatter."""

from dataclasses import dataclass

import numpy as np

from core_cy.merging import cheapest_pair, cheapest_shared_pair, draw_nearer
from outcrop.analyses.crosstab.contingency_table import NEGLIGIBLE, ContingencyTable
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Floats, Integers

_LEAST_MASS = 1e-150  # stands for none, and keeps one over it finite


@dataclass(frozen=True, eq=False)
class Merges:
    """Of one side. Its categories are nodes 0 to n - 1, and each merge makes the next node."""

    pairs: Integers
    steps: Integers
    """The place of each merge among those of both sides."""
    lost: Floats
    """The share of the scatter, after each."""

    def __len__(self) -> int:
        """The number of categories."""
        return len(self.pairs) + 1

    def n_groups_after(self, step: int) -> int:
        return len(self) - int(np.count_nonzero(self.steps <= step))

    def groups(self, n_groups: int) -> Integers:
        tops = np.arange(2 * len(self) - 1)
        for merge in reversed(range(len(self) - n_groups)):
            tops[self.pairs[merge]] = tops[len(self) + merge]
        return np.unique(tops[: len(self)], return_inverse=True)[1]

    def members(self) -> list[list[int]]:
        """Of each node."""
        members = [[category] for category in range(len(self))]
        for first, second in self.pairs:
            members.append(members[first] + members[second])
        return members


def agglomerate(
    flows: ContingencyTable, is_shared: bool, progress: Progress
) -> tuple[Merges, Merges]:
    changes = flows.changes.copy()
    rows = _Side(changes, flows.row_masses, flows.column_masses)
    columns = _Side(changes.T, flows.column_masses, flows.row_masses)
    n_at_first, lost, step = rows.n + columns.n, 0.0, 0
    scatter = max(flows.scatter, NEGLIGIBLE)
    while rows.n + columns.n > 2:
        progress.report(1 - ((rows.n + columns.n) / n_at_first) ** 3, "Merging categories")
        sides, pair = _shared_choice(rows, columns) if is_shared else _choice(rows, columns)
        for side in sides:
            lost += side.merge(*pair, other=columns if side is rows else rows) / scatter
        for side in sides:
            side.steps.append(step)
            side.lost.append(min(lost, 1))
        step += 1
    return rows.merges(), columns.merges()


class _Side:
    """The first `n` rows of `changes` are the profiles of its groups. Both sides share them."""

    def __init__(self, changes: Floats, masses: Floats, other_masses: Floats) -> None:
        self.changes, self.n = changes, len(masses)
        self.masses = np.maximum(masses, _LEAST_MASS)
        products = (changes * other_masses) @ changes.T
        lengths = np.diag(products)
        self.distances = np.ascontiguousarray(lengths[:, None] + lengths - 2 * products)
        self.nodes = list(range(self.n))
        self.pairs: list[tuple[int, int]] = []
        self.steps: list[int] = []
        self.lost: list[float] = []

    @property
    def lightness(self) -> Floats:
        return 1 / self.masses[: self.n]

    def merge(self, first: int, second: int, other: "_Side") -> float:
        """Into the place of the first; the last group moves to the second's. Returns the loss."""
        masses, distances, changes = self.masses, self.distances, self.changes[:, : other.n]
        share = masses[second] / (masses[first] + masses[second])
        weight, gap = masses[first] * share, changes[second] - changes[first]
        draw_nearer(other.distances, np.ascontiguousarray(gap), weight)

        to_merged = (1 - share) * distances[first] + share * distances[second]
        to_merged -= share * (1 - share) * distances[first, second]
        distances[first], distances[:, first] = to_merged, to_merged
        changes[first] += share * gap
        masses[first] += masses[second]
        self.pairs.append((self.nodes[first], self.nodes[second]))
        self.nodes[first] = len(masses) + len(self.pairs) - 1

        self.n -= 1
        for array in (distances, distances.T, changes, masses):
            array[second] = array[self.n]
        self.nodes[second] = self.nodes[self.n]
        return float(weight * gap**2 @ other.masses[: other.n])

    def merges(self) -> Merges:
        return Merges(np.array(self.pairs), np.array(self.steps), np.array(self.lost))


def _choice(rows: _Side, columns: _Side) -> tuple[list[_Side], tuple[int, int]]:
    """A side keeps two groups while the other has more, since one would leave nothing to lose."""
    sides = [side for side in (rows, columns) if side.n > 2]
    offers = {
        side: cheapest_pair(side.distances, side.lightness, side.n)
        for side in sides or [side for side in (rows, columns) if side.n > 1]
    }
    side = min(offers, key=lambda side: offers[side][0])
    return [side], offers[side][1:]


def _shared_choice(rows: _Side, columns: _Side) -> tuple[list[_Side], tuple[int, int]]:
    _, first, second = cheapest_shared_pair(
        rows.distances, rows.lightness, columns.distances, columns.lightness, rows.changes, rows.n
    )
    return [rows, columns], (first, second)
