"""Split-and-merge moves: starts for EM that differ from a good fit in a class or two."""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from outcrop.analyses.classes.fitting import steps
from outcrop.analyses.classes.fitting.assignments import assign
from outcrop.analyses.classes.fitting.fitter import Fitter, MixtureFit
from outcrop.analyses.classes.fitting.mixture import SufficientStatistics
from outcrop.analyses.classes.fitting.structure import Structure, flat_model
from outcrop.analyses.classes.searching.initialisation import Initialiser
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Floats, Integers

_SPLIT_ROWS = 2_000
_SPLIT_CYCLES = 25
_FEWEST_ROWS_TO_SPLIT = 4
_MOST_MERGES = 3


@dataclass(frozen=True, eq=False)
class Move:
    """A start for EM: a changed structure, and statistics for its first M step."""

    structure: Structure
    statistics: SufficientStatistics

    def keeping(self, classes: list[int]) -> "Move":
        """Return the start with only these classes."""
        return Move(self.structure.keeping(classes), self.statistics.take(classes))

    def without(self, c: int) -> "Move":
        """Return the start with class `c` deleted."""
        return self.keeping([other for other in range(self.structure.n_classes) if other != c])

    def replacing(self, replacements: dict[int, SufficientStatistics]) -> "Move":
        """Replace each of these classes by those of some statistics, in its place in the tree."""
        sources = [c for c in range(self.structure.n_classes) if c not in replacements]
        statistics = self.statistics.take(sources)
        for c, successors in replacements.items():
            sources += [c] * len(successors.weights)
            statistics = statistics.concatenated(successors)
        return Move(self.structure.keeping(sources), statistics)


class Halves(NamedTuple):
    """Two classes that were fitted to the rows of one."""

    gain: float
    """In the score of those rows alone, which overstates the gain on all the rows."""
    statistics: SufficientStatistics


def split(
    fitter: Fitter,
    fit: MixtureFit,
    rows: Integers,
    c: int,
    rng: np.random.Generator,
    is_even: bool = False,
) -> Halves | None:
    """Fit two classes to the rows of class `c`, or return None if it cannot be split.

    That is far cheaper than EM on all the rows. If it `is_even`, the class is only cut across its
    main axis, since EM would shrink one half of a single cloud to a sliver.
    """
    if len(rows) < _FEWEST_ROWS_TO_SPLIT:
        return None
    if len(rows) > _SPLIT_ROWS:
        rows = np.sort(rng.choice(rows, _SPLIT_ROWS, replace=False))
    local = Fitter(fitter.cases.take(rows), fitter.progress, fitter.budget)
    one = Structure.flat(
        flat_model(fit.model), [fit.structure.blocks_of(c)], fit.structure.n_levels
    )
    unsplit = local.converge_as(fit.mixture.take([c]), one, most_cycles=3)

    initialiser = Initialiser(local.cases)
    seeds = [initialiser.from_random_pairs(2, fit.mixture.is_covariant, rng)]
    if local.cases.n_reals:
        seeds.append(initialiser.split_along_main_axis(unsplit.mixture))
    seeds, n_cycles = (seeds[-1:], 1) if is_even else (seeds, _SPLIT_CYCLES)
    found = [local.converge_as(seed, one.keeping([0, 0]), n_cycles) for seed in seeds]
    best = max(found, key=lambda halves: (halves.n_classes, halves.score))
    statistics = local.e_step(
        best.mixture.gathering(fit.statistics.tables, fit.mixture.is_covariant)
    )
    fitter.work += local.work
    if best.n_classes < 2:
        return None
    factor = fit.statistics.weights[c] / local.cases.total_weight
    return Halves(best.score - unsplit.score, _matching(fit, statistics, factor))


def with_class_split(
    fit: MixtureFit, c: int, rng: np.random.Generator, progress: Progress
) -> MixtureFit | None:
    """Replace class `c` by two, which come last, or return None if it cannot be split.

    EM is not run, so the other classes stay as they are.
    """
    fitter = Fitter(fit.cases, progress)
    rows = np.flatnonzero(assign(fit.cases, fit.mixture, progress).labels == c)
    halves = split(fitter, fit, rows, c, rng)
    if fit.cases.n_reals and (halves is None or halves.gain <= 0):
        halves = split(fitter, fit, rows, c, rng, is_even=True)
    if halves is None:
        return None
    move = Move(fit.structure, fit.statistics).replacing({c: halves.statistics})
    grown = fitter.converge_from(move.structure, move.statistics, most_cycles=1)
    is_whole = grown.n_classes > fit.n_classes and not grown.is_unassigned[-2:].any()
    return grown if is_whole else None


def merges(fit: MixtureFit, overlaps: Floats, least_share: float) -> list[Move]:
    """Return the merges of the pairs that overlap most, as a share of the lighter class."""
    weights = fit.statistics.weights
    start = Move(fit.structure, fit.statistics)
    pairs = [
        (heavy, light)
        for heavy, light in combinations(np.argsort(-weights).tolist(), 2)
        if overlaps[heavy, light] >= least_share * weights[light]
    ]
    pairs.sort(key=lambda pair: -overlaps[pair] / weights[pair[1]])
    moves = []
    for heavy, light in pairs[:_MOST_MERGES]:
        pooled = fit.statistics.take([heavy, light]).pooled()
        moves.append(start.replacing({heavy: pooled, light: fit.statistics.take([])}))
    return moves


def setting_apart(fitter: Fitter, fit: MixtureFit, rows: Integers, sibling: int) -> Move:
    """Return a start with a new class for these rows, beside the class `sibling`."""
    outliers = steps.e_step(fitter.cases.take(rows), fit.mixture.take([sibling]), fitter.progress)
    replacements = fit.statistics.take([sibling]).concatenated(outliers)
    return Move(fit.structure, fit.statistics).replacing({sibling: replacements})


def _matching(
    fit: MixtureFit, statistics: SufficientStatistics, factor: float
) -> SufficientStatistics:
    """Return the statistics in the fit's layout of tables, with their weights times `factor`."""
    tables = fit.statistics.tables
    counts = tables.rearranged(statistics.counts, statistics.tables)
    return replace(statistics, tables=tables, counts=counts).scaled(factor)
