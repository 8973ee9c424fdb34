"""Growing the tree of cells, a level at a time, on all threads."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from core_cy.descent import find_leaves
from core_cy.grid_search import GridSearch
from core_cy.partition import SortedRows
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import aside, both, map_in_threads, over_rows
from outcrop.statistics.sorted_column import SortedColumn
from outcrop.table.arrays import Floats, Integers, Mask

FEWEST_ROWS_TO_DIVIDE = 10
_ROWS_PER_TASK = 50_000


@dataclass(frozen=True, eq=False)
class PartitionCells:
    """Boxes (lower, upper], each with its range of positions in `RecursivePartition.rows`.

    `start` and `stop` are (n_cells,), and `lower` and `upper` are (n_cells, n_columns).
    """

    start: Integers
    stop: Integers
    lower: Floats
    upper: Floats

    def __len__(self) -> int:
        return len(self.start)

    def __getitem__(self, which: Integers | Mask) -> "PartitionCells":
        return PartitionCells(
            self.start[which], self.stop[which], self.lower[which], self.upper[which]
        )

    @property
    def counts(self) -> Integers:
        """Return the number of rows in each cell, (n_cells,)."""
        return self.stop - self.start

    @property
    def arrays(self) -> tuple[Integers, Integers, Floats, Floats]:
        """Return the four fields, in the order in which the kernels take them."""
        return self.start, self.stop, self.lower, self.upper

    def shares_of(self, whole: "PartitionCells") -> Floats:
        """Return each volume as a share of another, as volumes themselves can overflow a double."""
        widths = self.upper - self.lower
        whole_widths = whole.upper - whole.lower
        shares = np.divide(widths, whole_widths, out=np.ones_like(widths), where=whole_widths > 0)
        return np.asarray(shares.prod(axis=1))

    @staticmethod
    def joined(parts: Sequence["PartitionCells"]) -> "PartitionCells":
        """Concatenate several sets of cells, in order."""
        return PartitionCells(
            *map(np.concatenate, zip(*(part.arrays for part in parts), strict=True))
        )


@dataclass(frozen=True, eq=False)
class PartitionTree:
    """The splits of a partition. Nodes are numbered level by level, from 0 at the root."""

    split_of: Integers
    """(n_nodes,): each node's place in the two arrays below, or -1 for a leaf."""
    cuts: Floats
    """(n_splits, n_columns, MAX_CUTS), padded with infinity."""
    first_child: Integers
    """(n_splits,): the node at which each split's children start."""

    def leaf_of(self, values: Floats, progress: Progress) -> Integers:
        """Return the leaf that each row of (n_columns, n_rows) falls in, or beyond the edge of."""
        values = np.ascontiguousarray(values)
        leaves = np.empty(values.shape[1], dtype=np.int64)
        arrays = self.split_of, self.cuts, self.first_child
        over_rows(partial(find_leaves, values, *arrays, leaves=leaves), len(leaves), progress)
        return leaves


class RecursivePartition:
    """A tree that grows from one box around all the rows."""

    def __init__(
        self, columns: Sequence[SortedColumn], progress: Progress, weights: Floats | None = None
    ) -> None:
        self.progress = progress
        self.weights = weights
        values, orders = both(
            lambda: np.array([column.values for column in columns]),
            lambda: np.array([column.order for column in columns]),
            progress,
        )
        self._sorted = aside(lambda: SortedRows(values, orders), progress)
        self.n_rows = len(columns[0].values)
        self._intervals = [column.intervals for column in columns]
        self.root = _box_around(columns)
        self._levels = [self.root]
        self._divided: list[Integers] = []
        self._cuts: list[Floats] = []

    @property
    def rows(self) -> Integers:
        """Return the row at each position. Every cell's rows lie together."""
        return self._sorted.rows.astype(np.int64)

    def masses(self, cells: PartitionCells) -> Floats:
        """Return the case weight in each cell, which without weights is its count."""
        if self.weights is None:
            return cells.counts.astype(float)
        below = np.r_[0, self.weights[self.rows].cumsum()]
        return np.asarray(below[cells.stop] - below[cells.start])

    def refined(self, cells: PartitionCells) -> PartitionCells:
        """Shrink undivided cells onto their rows (section 3.3). Empty ones get NaN bounds."""
        return PartitionCells(
            cells.start, cells.stop, *self._sorted.extents(cells.start, cells.stop)
        )

    def grow(
        self, level: PartitionCells, eligible: Mask, make_search: Callable[[SortedRows], GridSearch]
    ) -> tuple[PartitionCells, Integers]:
        """Divide those cells of the newest level that the search finds uneven.

        Returns the next level and, for each of its cells, the parent's place in `level`.
        """

        def divide(task: Integers) -> tuple[Integers, Floats, PartitionCells]:
            cuts = make_search(self._sorted).best_cuts(*level[task].arrays)
            for k, intervals in enumerate(self._intervals):
                if intervals:
                    cuts[:, k] = intervals.between_intervals(cuts[:, k])
            uneven = np.isfinite(cuts[:, :, 0]).any(axis=1)
            children = self._sorted.divide(*level[task[uneven]].arrays, cuts[uneven])
            return task[uneven], cuts[uneven], PartitionCells(*children)

        candidates = np.flatnonzero(eligible & (level.counts >= FEWEST_ROWS_TO_DIVIDE))
        task_of = np.cumsum(level.counts[candidates]) // _ROWS_PER_TASK
        tasks = np.split(candidates, np.flatnonzero(np.diff(task_of)) + 1)
        answers = map_in_threads(
            divide, tasks, self.progress, lambda n_done: self._report(n_done / len(tasks))
        )
        divided, cuts, children = zip(*answers, strict=True)

        parents = np.concatenate(divided)
        self._divided.append(parents + sum(map(len, self._levels[:-1])))
        self._cuts.append(np.concatenate(cuts))
        self._levels.append(PartitionCells.joined(children))
        return self._levels[-1], np.repeat(parents, count_intervals(self._cuts[-1]).prod(axis=1))

    def nodes(self) -> PartitionCells:
        """Return the cell of every node so far, in the tree's numbering."""
        return PartitionCells.joined(self._levels)

    def tree(self) -> PartitionTree:
        """Return the splits that have been made so far."""
        divided = np.concatenate(self._divided)
        cuts = np.concatenate(self._cuts)
        split_of = np.full(sum(map(len, self._levels)), -1)
        split_of[divided] = np.arange(len(divided))
        n_children = count_intervals(cuts).prod(axis=1)
        return PartitionTree(split_of, cuts, 1 + np.cumsum(n_children) - n_children)

    def _report(self, share_of_level: float) -> None:
        # The depth is not known in advance; this is what halving every column would reach.
        likely_depth = 1 + math.log2(self.n_rows) / self.root.lower.shape[1]
        done = min((len(self._levels) - 1 + share_of_level) / likely_depth, 1)
        self.progress.report(done, "Dividing the space")


def count_intervals(cuts: Floats) -> Integers:
    """Return the number of intervals that each column's cuts make, along the last axis."""
    return np.asarray(np.isfinite(cuts).sum(axis=-1) + 1)


def _box_around(columns: Sequence[SortedColumn]) -> PartitionCells:
    """Return the root, half a step wider than the data, or rounded end values would look dense."""
    least, greatest = np.array([column.extent for column in columns]).T
    margin = np.array([column.step for column in columns]) / 2
    lower = least - margin
    upper = greatest + margin
    for k, column in enumerate(columns):
        if column.intervals:
            first, last = column.intervals.places_of(np.array(column.extent))
            lower[k] = column.intervals.lower[first]
            upper[k] = max(column.intervals.upper[last], greatest[k])
    lower = np.minimum(lower, np.nextafter(least, -np.inf))
    n_rows = len(columns[0].values)
    return PartitionCells(np.array([0]), np.array([n_rows]), lower[None], upper[None])
