"""Which attributes covary. With the memberships frozen, any block can be scored in any class."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from heapq import heappop, heappush
from itertools import combinations, count

import numpy as np
from scipy.special import gammaln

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
            self._fitter.progress.check()
            known.update(zip(reals, self._real_blocks.marginals_in(classes, reals), strict=True))
            self._fitter.work += 1e-9 * sum([5_000 + 100 * len(block) ** 2 for block in reals])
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
        """Join the best pair again and again, and keep the best level on the way down."""
        blocks = singles(attributes)
        if len(blocks) > MOST_SEARCHED:
            return blocks
        own = dict(zip(blocks, self.scores(classes, blocks), strict=True))
        queue: list[tuple[float, int, Block, Block]] = []  # by loss, and then by age
        fresh, levels, ages = list(combinations(blocks, 2)), [], count()
        while True:
            prior = priors.partition_prior(len(attributes), len(own))
            levels.append((sum(own.values()) + prior, sorted(own)))
            if self.n_levels[attributes[0]]:
                fresh = [(a, b) for a, b in fresh if n_cells(a + b, self.n_levels) <= MOST_CELLS]
            unions = self.scores(classes, [tuple(sorted(a + b)) for a, b in fresh])
            for (a, b), union in zip(fresh, unions, strict=True):
                heappush(queue, (-(union - own[a] - own[b]), next(ages), a, b))
            while queue and not (queue[0][2] in own and queue[0][3] in own):
                heappop(queue)  # one of the pair has joined another
            if not queue:
                return max(levels)[1]
            loss, _, a, b = heappop(queue)
            joined, score = tuple(sorted(a + b)), own.pop(a) + own.pop(b) - loss
            fresh = [(other, joined) for other in own]
            own[joined] = score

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
