"""Which attributes covary. With the memberships frozen, any block can be scored in any class."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property

import numpy as np
from scipy.special import gammaln

from core_cy.agglomeration import PythonJudge
from core_cy.normals import Blocks
from outcrop.analyses.classes.fitting import priors, steps
from outcrop.analyses.classes.fitting.fitter import Fit, Fitter
from outcrop.analyses.classes.fitting.structure import (
    MOST_CELLS,
    Block,
    Structure,
    Term,
    by_type,
    n_cells,
    singles,
)
from outcrop.table.arrays import Codes, Floats

MOST_SEARCHED = 40
"""Attributes of one type. The search costs their square times the cube of a block."""
_LEAST_SHARE = 1e-3
_CYCLES_BETWEEN_SEARCHES = 15


class Evidence:
    """The marginals of blocks, given the memberships of a fit."""

    def __init__(self, fitter: Fitter, fit: Fit) -> None:
        self._fitter, self._mixture, cases = fitter, fit.mixture, fitter.cases
        summary, tallying = fit.summary, fit.mixture.tallying(fit.mixture.tables, covariances=True)
        if not fit.mixture.is_covariant:
            summary = fitter.expect(tallying)
        elif fit.structure.block_numbers.any():
            # Its cycles left out the covariances between blocks, but were charged for them.
            summary = steps.expect(cases, tallying, fitter.progress)
        self.weights: list[float] = summary.weights.tolist()
        self.n_levels = cases.n_levels
        self._real_blocks = steps.real_blocks(cases, summary)
        self._scores: dict[tuple[int, ...], dict[Block, float]] = defaultdict(dict)
        self._counts: dict[tuple[int, Block], Floats] = {}
        self._partitions: dict[Term, list[Block]] = {}

    def scores(self, classes: tuple[int, ...], blocks: Sequence[Block]) -> list[float]:
        """Of each block, if these classes share it."""
        known = self._scores[classes]
        new = [block for block in blocks if block not in known]
        if reals := [block for block in new if not self.n_levels[block[0]]]:
            with self._scoring_reals() as judge:
                known.update(zip(reals, judge.marginals_in(classes, reals), strict=True))
        for block in new if len(reals) < len(new) else ():
            if block not in known:
                known[block] = self._table_marginal(classes, block)
        return [known[block] for block in blocks]

    def partition(self, classes: tuple[int, ...], attributes: Iterable[int]) -> list[Block]:
        """The best blocks that can be found for these attributes."""
        blocks = []
        for alike in filter(None, by_type(attributes, self.n_levels)):
            if (classes, alike) not in self._partitions:
                self._partitions[classes, alike] = self._agglomerate(classes, alike)
            blocks += self._partitions[classes, alike]
        return blocks

    def _agglomerate(self, classes: tuple[int, ...], attributes: Block) -> list[Block]:
        if len(attributes) > MOST_SEARCHED:
            return singles(attributes)
        by_count = [priors.partition_prior(len(attributes), n + 1) for n in range(len(attributes))]
        if self.n_levels[attributes[0]]:
            return PythonJudge(self._score_if_tabulated).best_blocks(classes, attributes, by_count)
        with self._scoring_reals() as judge:
            return judge.best_blocks(classes, attributes, by_count)

    @contextmanager
    def _scoring_reals(self) -> Iterator[Blocks]:
        self._fitter.progress.check()
        judge = self._real_blocks
        judge.n_scored = judge.n_entries_scored = 0
        yield judge
        self._fitter.work += 1e-9 * (5_000 * judge.n_scored + 100 * judge.n_entries_scored)

    def _score_if_tabulated(self, classes: tuple[int, ...], block: Block) -> float:
        if len(block) > 1 and n_cells(block, self.n_levels) > MOST_CELLS:
            return -math.inf
        return self.scores(classes, [block])[0]

    def _table_marginal(self, classes: tuple[int, ...], block: Block) -> float:
        counts = np.sum([self._counts_in(c, block) for c in classes], axis=0)
        seen, each = counts[counts > 0], 1 / len(counts)
        self._fitter.work += 2e-5
        return float((gammaln(seen + each) - gammaln(each)).sum() - gammaln(seen.sum() + 1))

    def _counts_in(self, c: int, block: Block) -> Floats:
        if (c, block) not in self._counts:
            shares, codes = self._members[c]
            n_reals = self._fitter.cases.n_reals
            cells = codes[block[0] - n_reals]
            for attribute in block[1:]:
                cells = cells * self.n_levels[attribute] + codes[attribute - n_reals]
            counts = np.bincount(cells, shares, minlength=n_cells(block, self.n_levels))
            self._counts[c, block] = counts.astype(float, copy=False)
            self._fitter.work += 5e-9 * len(shares)
        return self._counts[c, block]

    @cached_property
    def _members(self) -> list[tuple[Floats, list[Codes]]]:
        """Tables cannot be had from sums, as covariances can, so each class lists its rows."""
        cases = self._fitter.cases
        members = []
        for shares in steps.memberships(cases, self._mixture, 0, cases.n_rows)[0]:
            rows = np.flatnonzero(shares > _LEAST_SHARE)
            members.append((shares[rows], [codes[rows] for codes in cases.codes]))
        return members


def with_best_blocks(fitter: Fitter, fit: Fit, n_rounds: int = 3) -> Fit:
    """A flat block model from a fit of any kind, by turns of block search and EM."""
    n_levels = fitter.cases.n_levels
    for _ in range(n_rounds):
        evidence = Evidence(fitter, fit)
        blocks = [evidence.partition((c,), range(len(n_levels))) for c in range(fit.n_classes)]
        structure = Structure.flat("block", blocks, n_levels)
        if fit.model == "block" and set(structure.terms) == set(fit.structure.terms):
            break
        found = fitter.recast(fit.mixture, structure, _CYCLES_BETWEEN_SEARCHES)
        if fit.model == "block" and found.score <= fit.score:
            break
        fit = found
        if fitter.is_spent:
            break
    return fit
