"""Discrete attributes. A block of them is one table, with a cell for each combination of levels.

All the tables that any class uses lie end to end, in an array with a column for each class.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
from scipy.special import gammaln

from core_cy.em import CLASSES_PER_VECTOR
from outcrop.analyses.classes.fitting.structure import Block, Structure, n_cells
from outcrop.table.arrays import Floats, Integers


class Tables:
    def __init__(self, blocks: Iterable[Block], n_levels: Sequence[int]) -> None:
        self.blocks, self.n_levels = sorted(set(blocks)), n_levels
        ends = np.cumsum([0, *(n_cells(block, n_levels) for block in self.blocks)])
        self.n_cells = int(ends[-1])
        self.first_cells = ends[:-1].astype(np.int32)
        self.cells = dict(zip(self.blocks, map(slice, ends.tolist(), ends[1:]), strict=False))
        n_reals = n_levels.count(0)
        steps = [
            (table, attribute - n_reals, n_cells(block[place + 1 :], n_levels))
            for table, block in enumerate(self.blocks)
            for place, attribute in enumerate(block)
        ]
        self.steps = np.array(steps, dtype=np.int32).reshape(-1, 3)

    def zeros(self, n_classes: int) -> Floats:
        return np.zeros((self.n_cells, n_classes + -n_classes % CLASSES_PER_VECTOR))

    def moved(self, values: Floats, source: "Tables") -> Floats:
        """Laid out as these tables, with zeros in those that `source` lacks."""
        if source.blocks == self.blocks:
            return values
        moved = np.zeros((self.n_cells, values.shape[1]))
        for block in self.cells.keys() & source.cells.keys():
            moved[self.cells[block]] = values[source.cells[block]]
        return moved


class DiscreteTerms:
    """The discrete terms of one structure, as index arrays that treat them all at once.

    An entry is a cell of a table in one class. Classes that share a term pool their entries.
    """

    def __init__(self, structure: Structure) -> None:
        terms = structure.discrete_terms
        self.tables = Tables((block for _, block in terms), structure.n_levels)
        self._n_classes = structure.n_classes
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
        self._entries = _runs(first_cells, lengths), np.repeat(classes, lengths)
        self._pool_of_entry = _runs((np.cumsum(sizes) - sizes)[used_terms], lengths)

    def log_chances(self, counts: Floats) -> Floats:
        """F2 of the paper. A class adds nothing through a table that it does not use."""
        logs = self.tables.zeros(self._n_classes)
        if self.tables.n_cells:
            pooled, totals = self._pool(counts)
            chances = (pooled + self._prior_of_pool) / (totals + 1)[self._term_of_pool]
            logs[self._entries] = np.log(chances)[self._pool_of_entry]
        return logs

    def marginal(self, counts: Floats) -> float:
        """The sum of the terms' F1."""
        pooled, totals = self._pool(counts)
        levels = gammaln(pooled + self._prior_of_pool) - gammaln(self._prior_of_pool)
        return float(levels.sum() - gammaln(totals + 1).sum())

    def _pool(self, counts: Floats) -> tuple[Floats, Floats]:
        pooled = np.bincount(self._pool_of_entry, counts[self._entries])
        return pooled, np.bincount(self._term_of_pool, pooled)  # type: ignore[return-value]


discrete_terms = lru_cache(maxsize=32)(DiscreteTerms)


def _runs(starts: Integers, lengths: Integers) -> Integers:
    """The ranges from each start, end to end."""
    offsets = np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)
    return np.asarray(offsets + np.arange(len(offsets)))
