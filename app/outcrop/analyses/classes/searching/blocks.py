"""The search for which attributes covary.

With the responsibilities held fixed, any block can be scored in any class.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, partial, reduce

import numpy as np
from scipy.sparse import csr_array
from scipy.special import gammaln

from core_cy.agglomeration import CallbackScorer
from core_cy.normals import GaussianBlocks
from outcrop.analyses.classes.fitting import priors, steps
from outcrop.analyses.classes.fitting.fitter import Fitter, MixtureFit
from outcrop.analyses.classes.fitting.mixture import as_matrices
from outcrop.analyses.classes.fitting.structure import (
    MOST_CELLS,
    Block,
    Structure,
    Term,
    by_type,
    n_cells,
)
from outcrop.analyses.classes.searching.linkage import best_cut
from outcrop.table.arrays import Codes, Floats

MOST_AGGLOMERATED = 40
"""Attributes of one type. Agglomeration costs their square times the cube of a block."""
_LEAST_RESPONSIBILITY = 1e-3
_LEAST_VARIANCE = 1e-100
_CYCLES_BETWEEN_SEARCHES = 15


class BlockMarginals:
    """The log marginal likelihoods of blocks, given the responsibilities of a fit."""

    def __init__(self, fitter: Fitter, fit: MixtureFit) -> None:
        self._fitter = fitter
        self._mixture = fit.mixture
        cases = fitter.cases
        statistics = fit.statistics
        gathering = fit.mixture.gathering(fit.mixture.tables, covariances=True)
        if not fit.mixture.is_covariant:
            statistics = fitter.e_step(gathering)
        elif fit.structure.block_numbers.any():
            # Its cycles left out the covariances between blocks, but were charged for them.
            statistics = steps.e_step(cases, gathering, fitter.progress)
        self.weights = steps.weights_for_priors(cases, statistics)
        self.n_levels = cases.n_levels
        self._statistics = statistics
        self._real_blocks = steps.real_blocks(cases, statistics)
        self._scores: dict[tuple[int, ...], dict[Block, float]] = defaultdict(dict)
        self._counts: dict[tuple[int, Block], Floats] = {}
        self._partitions: dict[Term, list[Block]] = {}

    def scores(self, classes: tuple[int, ...], blocks: Sequence[Block]) -> list[float]:
        """Return the log marginal likelihood of each block, if these classes share it."""
        cached = self._scores[classes]
        new = [block for block in blocks if block not in cached]
        reals = [block for block in new if not self.n_levels[block[0]]]
        if reals:
            with self._scoring_reals() as scorer:
                cached.update(zip(reals, scorer.shared_marginals(classes, reals), strict=True))
        for block in new:
            if block not in cached:
                cached[block] = self._table_marginal(classes, block)
        return [cached[block] for block in blocks]

    def partition(self, classes: tuple[int, ...], attributes: Iterable[int]) -> list[Block]:
        """Return the best blocks that are found for these attributes."""
        blocks = []
        for alike in filter(None, by_type(attributes, self.n_levels)):
            if (classes, alike) not in self._partitions:
                self._partitions[classes, alike] = self._search(classes, alike)
            blocks += self._partitions[classes, alike]
        return blocks

    def _search(self, classes: tuple[int, ...], attributes: Block) -> list[Block]:
        by_count = [priors.partition_prior(len(attributes), n + 1) for n in range(len(attributes))]
        are_discrete = bool(self.n_levels[attributes[0]])
        if len(attributes) > MOST_AGGLOMERATED:
            measure = self._cramers_v if are_discrete else self._absolute_correlations
            associations = np.clip(measure(classes, attributes), 0, 1)
            return best_cut(attributes, associations, partial(self.scores, classes), by_count)
        if are_discrete:
            tables = CallbackScorer(lambda classes, block: self.scores(classes, [block])[0])
            return tables.best_blocks(classes, attributes, by_count)
        with self._scoring_reals() as scorer:
            return scorer.best_blocks(classes, attributes, by_count)

    def _absolute_correlations(self, classes: tuple[int, ...], reals: Block) -> Floats:
        pooled = as_matrices(self._statistics.take(list(classes)).pooled().covariances)[0]
        lower = np.tril(pooled[np.ix_(reals, reals)])
        deviations = np.sqrt(np.maximum(lower.diagonal(), _LEAST_VARIANCE))
        return np.asarray(np.abs(lower + lower.T) / np.outer(deviations, deviations))

    def _cramers_v(self, classes: tuple[int, ...], discretes: Block) -> Floats:
        """Return Cramér's V of each pair of discretes, from the cross-products of indicators."""
        n_reals = self._fitter.cases.n_reals
        n_levels = np.array([self.n_levels[attribute] for attribute in discretes])
        firsts = n_levels.cumsum() - n_levels
        members = [self._members[c] for c in classes]
        weights = np.concatenate([own for own, _ in members])
        codes = np.hstack([[own[a - n_reals] for a in discretes] for _, own in members])
        rows = np.tile(np.arange(len(weights)), len(discretes))
        indicators = csr_array(
            (np.sqrt(weights)[rows], ((codes + firsts[:, None]).ravel(), rows)),
            shape=(n_levels.sum(), len(weights)),
        )
        counts = (indicators @ indicators.T).tocoo()
        margins = np.maximum(counts.diagonal(), _LEAST_VARIANCE)
        owners = np.repeat(np.arange(len(discretes)), n_levels)
        squares = np.full((len(discretes), len(discretes)), -1.0)
        ratios = counts.data**2 / (margins[counts.row] * margins[counts.col])
        np.add.at(squares, (owners[counts.row], owners[counts.col]), ratios)
        freedoms = np.maximum(np.minimum.outer(n_levels, n_levels) - 1, 1)
        return np.asarray(np.sqrt(np.maximum(squares, 0) / freedoms))

    @contextmanager
    def _scoring_reals(self) -> Iterator[GaussianBlocks]:
        self._fitter.progress.check()
        scorer = self._real_blocks
        scorer.n_scored = scorer.n_entries_scored = 0
        yield scorer
        self._fitter.work += 1e-9 * (5_000 * scorer.n_scored + 100 * scorer.n_entries_scored)

    def _table_marginal(self, classes: tuple[int, ...], block: Block) -> float:
        if len(block) > 1 and n_cells(block, self.n_levels) > MOST_CELLS:
            return -math.inf
        counts = reduce(np.add, (self._counts_in(c, block) for c in classes))
        seen = counts[counts > 0]
        each = 1 / len(counts)
        self._fitter.work += 2e-5
        log_normaliser = len(seen) * math.lgamma(each) + math.lgamma(seen.sum() + 1)
        return float(gammaln(seen + each).sum() - log_normaliser)

    def _counts_in(self, c: int, block: Block) -> Floats:
        if (c, block) not in self._counts:
            responsibilities, codes = self._members[c]
            n_reals = self._fitter.cases.n_reals
            cells = codes[block[0] - n_reals]
            for attribute in block[1:]:
                cells = cells * self.n_levels[attribute] + codes[attribute - n_reals]
            counts = np.bincount(cells, responsibilities, minlength=n_cells(block, self.n_levels))
            self._counts[c, block] = counts.astype(float, copy=False)
            self._fitter.work += 5e-9 * len(responsibilities)
        return self._counts[c, block]

    @cached_property
    def _members(self) -> list[tuple[Floats, list[Codes]]]:
        """Each class's rows, as their weighted responsibilities and codes.

        A table cannot be had from sums, as a covariance can.
        """
        cases = self._fitter.cases
        members = []
        for responsibilities in steps.responsibilities_of(cases, self._mixture, 0, cases.n_rows)[0]:
            rows = np.flatnonzero(responsibilities > _LEAST_RESPONSIBILITY)
            weights = cases.weighted(responsibilities)[rows]
            members.append((weights, [codes[rows] for codes in cases.codes]))
        return members


def with_best_blocks(fitter: Fitter, fit: MixtureFit, n_iterations: int = 3) -> MixtureFit:
    """Return a flat block model from a fit of any kind, by alternating block search and EM."""
    n_levels = fitter.cases.n_levels

    def search(fit: MixtureFit) -> Structure:
        marginals = BlockMarginals(fitter, fit)
        blocks = [marginals.partition((c,), range(len(n_levels))) for c in range(fit.n_classes)]
        return Structure.flat("block", blocks, n_levels)

    return structural_em(fitter, fit, search, n_iterations, _CYCLES_BETWEEN_SEARCHES)


def structural_em(
    fitter: Fitter,
    fit: MixtureFit,
    search: Callable[[MixtureFit], Structure],
    n_iterations: int,
    n_cycles: int,
) -> MixtureFit:
    """Alternate a search for the structure with some cycles of EM, while the score rises.

    A structure of another type of model than the fit's is taken whatever its score.
    """
    for _ in range(n_iterations):
        structure = search(fit)
        is_same_model = structure.model == fit.model
        if is_same_model and set(structure.terms) == set(fit.structure.terms):
            break
        found = fitter.converge_as(fit.mixture, structure, n_cycles)
        if is_same_model and found.score <= fit.score:
            break
        fit = found
        if fitter.is_out_of_budget:
            break
    return fit
