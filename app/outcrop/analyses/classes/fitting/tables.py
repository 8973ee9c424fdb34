"""Multinomial terms. A block of discretes is a table with a cell for each combination of levels.

All the tables that any class uses lie end to end, in an array with a column for each class.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
from scipy.special import gammaln

from core_cy.em import CLASSES_PER_VECTOR
from core_cy.estimators import TableEstimator
from outcrop.analyses.classes.fitting.structure import Block, Structure, n_cells
from outcrop.table.arrays import Floats, Integers


class TableLayout:
    """Where the table of each block of discretes lies in an array of cells.

    `cells` has each block's slice. `strides` is (n_steps, 3): a table, a column of codes, and the
    stride of that column in that table.
    """

    def __init__(self, blocks: Iterable[Block], n_levels: Sequence[int]) -> None:
        self.blocks = sorted(set(blocks))
        self.n_levels = n_levels
        ends = np.cumsum([0, *(n_cells(block, n_levels) for block in self.blocks)])
        self.n_cells = int(ends[-1])
        self.first_cells = ends[:-1].astype(np.int32)
        self.cells = dict(zip(self.blocks, map(slice, ends.tolist(), ends[1:]), strict=False))
        n_reals = n_levels.count(0)
        strides = [
            (table, attribute - n_reals, n_cells(block[place + 1 :], n_levels))
            for table, block in enumerate(self.blocks)
            for place, attribute in enumerate(block)
        ]
        self.strides = np.array(strides, dtype=np.int32).reshape(-1, 3)

    def zeros(self, n_classes: int) -> Floats:
        """Return zeros of (n_cells, n_classes), with the classes rounded up to whole vectors."""
        return np.zeros((self.n_cells, n_classes + -n_classes % CLASSES_PER_VECTOR))

    def rearranged(self, values: Floats, source: "TableLayout") -> Floats:
        """Return values that are laid out as `source` in this layout, with zeros for new tables."""
        if source.blocks == self.blocks:
            return values
        rearranged = np.zeros((self.n_cells, values.shape[1]))
        for block in self.cells.keys() & source.cells.keys():
            rearranged[self.cells[block]] = values[source.cells[block]]
        return rearranged


class DiscreteTerms:
    """The discrete terms of one structure, as index arrays that treat them all at once.

    An entry is a cell of a table in one class. Classes that share a term pool their entries.
    """

    def __init__(self, structure: Structure) -> None:
        terms = structure.discrete_terms
        self.tables = TableLayout((block for _, block in terms), structure.n_levels)
        sizes = np.array([n_cells(block, structure.n_levels) for _, block in terms], dtype=int)
        self._term_of_pool = np.repeat(np.arange(len(terms)), sizes)
        self._prior_of_pool = 1 / sizes[self._term_of_pool]

        uses = [
            (term, c, self.tables.cells[block].start)
            for term, (classes, block) in enumerate(terms)
            for c in classes
        ]
        used_terms, classes, first_cells = np.array(uses, dtype=int).reshape(-1, 3).T
        lengths = sizes[used_terms]
        pools = _runs((np.cumsum(sizes) - sizes)[used_terms], lengths)
        self._entries = np.array([_runs(first_cells, lengths), np.repeat(classes, lengths), pools])

    def estimator(self, counts: Floats, log_probabilities: Floats) -> TableEstimator:
        """Return the M step from these counts into an array that starts as `tables.zeros`.

        A class adds nothing through a table that it does not use.
        """
        return TableEstimator(
            counts, self._entries, self._term_of_pool, self._prior_of_pool, log_probabilities
        )

    def marginal(self, counts: Floats) -> float:
        """Return the sum of the terms' log Dirichlet-multinomial marginals, the paper's F1."""
        cells, classes, pools = self._entries
        pooled = np.bincount(pools, counts[cells, classes])
        totals = np.bincount(self._term_of_pool, pooled)
        levels = gammaln(pooled + self._prior_of_pool) - gammaln(self._prior_of_pool)
        return float(levels.sum() - gammaln(totals + 1).sum())


discrete_terms = lru_cache(maxsize=32)(DiscreteTerms)


def _runs(starts: Integers, lengths: Integers) -> Integers:
    """Return the ranges of these lengths from each start, end to end."""
    offsets = np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)
    return np.asarray(offsets + np.arange(len(offsets)))
