"""The k nearest neighbours of each row, found in batches so that no more need be kept."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from core_cy.neighbours import LEAF_SIZE, MOST_IN_ORDER, KDTree
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import aside, map_in_threads
from outcrop.table.arrays import Codes, Floats

Answer = TypeVar("Answer")

_LEAVES_PER_TASK = 2_048
_NEIGHBOURS_PER_TASK = 160_000
_CELLS_SCANNED_PER_TASK = 200_000_000
_N_PROBES = 6
_SHARE_SCANNED_FOR_BRUTE_FORCE = 0.85
_FEWEST_COLUMNS_TO_PROBE = 8


class Neighbours:
    """An exact nearest-neighbour search, by a k-d tree or, where that prunes little, brute force.

    Rows are named by their places in the tree's order, in which near rows tend to be near. Among
    equally distant rows the choice is arbitrary, but the same on any number of threads.

    `columns` must be finite. With `periods`, each wraps around after that length.
    """

    def __init__(
        self, columns: Sequence[Floats], progress: Progress, periods: Floats | None = None
    ) -> None:
        tree = aside(lambda: KDTree(columns, periods), progress)
        self._tree = tree
        self._progress = progress
        ranges = [(0, tree.n_leaves)]
        while ranges[0][1] > _LEAVES_PER_TASK:
            map_in_threads(lambda leaves: tree.divide(*leaves), ranges, progress)
            ranges = [half for a, b in ranges for half in [(a, (a + b) // 2), ((a + b) // 2, b)]]
        map_in_threads(lambda leaves: tree.grow(*leaves), ranges, progress)
        tree.compute_bounds()
        self.rows: Codes = tree.rows
        """The row at each place."""
        self._share_scanned = (
            self.share_scanned() if len(columns) >= _FEWEST_COLUMNS_TO_PROBE else 0
        )
        self.cells_per_query = self._share_scanned * len(self.rows) * len(columns)
        """How many cells the search for one row reads; 0 in few columns, where it is never many."""

    @property
    def uses_brute_force(self) -> bool:
        return self._share_scanned > _SHARE_SCANNED_FOR_BRUTE_FORCE

    def of(
        self, queries: Codes, count: int, guesses: Floats | None = None, tolerance: float = 0
    ) -> tuple[Codes, Floats]:
        """Return the places and distances of each query's neighbours, both (n_queries, count).

        The farthest is last, and all are in order if they are few. The search is quicker with
        `guesses`: for each query, a distance a little beyond the farthest. In many columns it is
        also quicker with a `tolerance`: the share by which a distance may be too great. Few are,
        and by far less.
        """
        if not 0 < count < len(self.rows):
            raise ValueError(f"{len(self.rows)} rows do not have {count} neighbours each")
        shape = len(queries), count
        places, distances = np.empty(shape, dtype=np.int32), np.empty(shape)
        if tolerance:  # that rules out leaves even where an exact search could not
            self._tree.search(queries, True, places, distances, guesses, tolerance)
        else:
            self._tree.search(queries, not self.uses_brute_force, places, distances, guesses)
        return places, distances

    def map(
        self,
        work: Callable[[Codes, Codes, Floats], Answer],
        count: int,
        queries: Codes | None = None,
        on_share_done: Callable[[float], None] = lambda share: None,
        guesses: Floats | None = None,
        tolerance: float = 0,
    ) -> list[Answer]:
        """Search in batches on several threads, and return what `work` makes of each batch.

        `work` gets a batch of the queries, or of all places, and then the two arrays that `of`
        returns.
        """
        chosen = np.arange(len(self.rows), dtype=np.int32) if queries is None else queries
        n_cells = self.cells_per_query + 1
        size = int(min(_NEIGHBOURS_PER_TASK / count, _CELLS_SCANNED_PER_TASK / n_cells))
        size = max(size - size % LEAF_SIZE or size, 1)
        batches = [slice(start, start + size) for start in range(0, len(chosen), size)]

        def searched(batch: slice) -> Answer:
            own_guesses = None if guesses is None else guesses[batch]
            return work(chosen[batch], *self.of(chosen[batch], count, own_guesses, tolerance))

        return map_in_threads(
            searched,
            batches,
            self._progress,
            lambda n_done: on_share_done(n_done / len(batches)),
        )

    def nearest(self, count: int) -> tuple[Codes, Floats]:
        """Return the neighbours of every row and their distances, both (n_rows, count).

        They are nearest first, and in the rows' own order and numbering.
        """
        shape = len(self.rows), count
        all_rows, all_distances = np.empty(shape, dtype=np.int32), np.empty(shape)

        def store(queries: Codes, places: Codes, distances: Floats) -> None:
            if count > MOST_IN_ORDER:
                order = distances.argsort(axis=1)
                places = np.take_along_axis(places, order, axis=1)
                distances = np.take_along_axis(distances, order, axis=1)
            self._tree.store(queries, places, distances, all_rows, all_distances)

        self.map(store, count)
        return all_rows, all_distances

    def share_scanned(self) -> float:
        """Estimate, from a few rows, the share of the leaves that the tree cannot rule out."""
        queries = np.linspace(0, len(self.rows) - 1, _N_PROBES).astype(np.int32)
        shape = _N_PROBES, min(20, len(self.rows) - 1)
        n_scans = self._tree.search(queries, True, np.empty(shape, dtype=np.int32), np.empty(shape))
        return n_scans / _N_PROBES / self._tree.n_leaves
