"""Starts near a good fit: with a class split, merged or deleted, or with outliers set apart."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from outcrop.analyses.classes.fitting import steps
from outcrop.analyses.classes.fitting.fitter import Fit, Fitter
from outcrop.analyses.classes.fitting.mixture import Summary
from outcrop.analyses.classes.fitting.structure import Structure
from outcrop.analyses.classes.searching.starts import Starts
from outcrop.table.arrays import Floats, Integers

_SPLIT_ROWS = 2_000
_SPLIT_CYCLES = 25
_FEWEST_ROWS_TO_SPLIT = 4
_MOST_MERGES = 3


@dataclass(frozen=True, eq=False)
class Move:
    structure: Structure
    summary: Summary

    def keeping(self, classes: list[int]) -> "Move":
        return Move(self.structure.keeping(classes), self.summary.take(classes))

    def without(self, c: int) -> "Move":
        return self.keeping([other for other in range(self.structure.n_classes) if other != c])

    def replacing(self, heirs: dict[int, Summary]) -> "Move":
        """Each of these classes gives way to those of a summary, which sit where it sat."""
        sources = [c for c in range(self.structure.n_classes) if c not in heirs]
        summary = self.summary.take(sources)
        for c, successors in heirs.items():
            sources += [c] * len(successors.weights)
            summary = summary.followed_by(successors)
        return Move(self.structure.keeping(sources), summary)


def split(
    fitter: Fitter, fit: Fit, rows: Integers, c: int, rng: np.random.Generator
) -> tuple[float, Summary] | None:
    """The best two classes for the rows of one, and what they gain on those rows alone.

    That is far cheaper than EM on all the rows, but flatters the split.
    """
    if len(rows) < _FEWEST_ROWS_TO_SPLIT:
        return None
    if len(rows) > _SPLIT_ROWS:
        rows = np.sort(rng.choice(rows, _SPLIT_ROWS, replace=False))
    local = Fitter(fitter.cases.take(rows), fitter.progress, fitter.budget)
    model = "block" if fit.model == "tree" else fit.model
    one = Structure.flat(model, [fit.structure.blocks_of(c)], fit.structure.n_levels)
    whole = local.recast(fit.mixture.take([c]), one, most_cycles=3)

    starts = Starts(local.cases)
    seeds = [starts.around_pairs(2, fit.mixture.is_covariant, rng)]
    if local.cases.n_reals:
        seeds.append(starts.along_main_axis(whole.mixture))
    found = [local.recast(seed, one.keeping([0, 0]), _SPLIT_CYCLES) for seed in seeds]
    best = max(found, key=lambda halves: (halves.n_classes, halves.score))
    summary = local.expect(best.mixture.tallying(fit.summary.tables, fit.mixture.is_covariant))
    fitter.work += local.work
    if best.n_classes < 2:
        return None
    return best.score - whole.score, _in_terms_of(fit, summary, fit.summary.weights[c] / len(rows))


def merges(fit: Fit, overlaps: Floats, least_share: float) -> list[Move]:
    """Of the pairs that overlap most, as a share of the lighter."""
    weights, start = fit.summary.weights, Move(fit.structure, fit.summary)
    pairs = sorted(
        (
            pair
            for pair in combinations(np.argsort(-weights).tolist(), 2)
            if overlaps[pair] >= least_share * weights[pair[1]]
        ),
        key=lambda pair: -overlaps[pair] / weights[pair[1]],
    )
    moves = []
    for heavy, light in pairs[:_MOST_MERGES]:
        pooled = fit.summary.take([heavy, light]).pooled()
        moves.append(start.replacing({heavy: pooled, light: fit.summary.take([])}))
    return moves


def setting_apart(fitter: Fitter, fit: Fit, rows: Integers, home: int) -> Move:
    """With a new class for these rows, beside the class `home`."""
    strays = steps.expect(fitter.cases.take(rows), fit.mixture.take([home]), fitter.progress)
    heirs = fit.summary.take([home]).followed_by(strays)
    return Move(fit.structure, fit.summary).replacing({home: heirs})


def _in_terms_of(fit: Fit, summary: Summary, factor: float) -> Summary:
    tables = fit.summary.tables
    counts = tables.moved(summary.counts, summary.tables)
    return replace(summary, tables=tables, counts=counts).scaled(factor)
