"""A fit's classes as a solution: each on its own, or joined where nothing parts them."""

from dataclasses import dataclass

import numpy as np

from outcrop.analyses.classes.fitting.assignments import Assignments, assign
from outcrop.analyses.classes.fitting.fitter import MixtureFit
from outcrop.analyses.classes.joining.graph import NeighbourGraph
from outcrop.analyses.classes.joining.groups import join_classes
from outcrop.analyses.classes.joining.layout import ClassLayout
from outcrop.analyses.classes.joining.overlaps import overlaps_if_complete
from outcrop.analyses.classes.solution import Solution, numbered
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Integers, Mask

_FEWEST_PIECES = 3  # a piece or two of the spanning tree, beside a larger shape, is its fringe


@dataclass(frozen=True, eq=False)
class JoinedFit:
    """The natural groups of a fit, with what it takes to divide them in other ways."""

    solution: Solution
    layout: ClassLayout
    by_overlap: Integers
    """(n_classes,): the groups as they were before classes in mere contact were joined."""


def unjoined(fit: MixtureFit, counts_tiny: bool, progress: Progress) -> Solution:
    """Make a group of each class. Unless `counts_tiny`, a class of a row or two holds outliers."""
    assignments = assign(fit.cases, fit.mixture, progress)
    roots = np.arange(fit.n_classes)
    return Solution(fit, _groups(roots, assignments, fit.is_tiny & (not counts_tiny)))


def joined(
    fit: MixtureFit,
    graph: NeighbourGraph,
    *,
    counts_tiny: bool,
    is_traced: bool,
    rng: np.random.Generator,
    progress: Progress,
) -> JoinedFit:
    """Join the classes of a fit into its natural groups."""
    layout = ClassLayout.of(fit, graph)
    assignments = assign(fit.cases, fit.mixture, progress)
    overlaps = overlaps_if_complete(fit.cases, fit.mixture, assignments.overlaps, rng, progress)
    is_outlying = fit.is_tiny & (not counts_tiny)
    joins = join_classes(layout, overlaps, is_outlying, is_traced, progress)
    roots = _without_fringes(joins.by_contact, layout) if is_traced else joins.by_contact
    solution = Solution(fit, _groups(roots, assignments, is_outlying), is_traced=is_traced)
    return JoinedFit(solution, layout, _groups(joins.by_overlap, assignments, is_outlying))


def _groups(roots: Integers, assignments: Assignments, is_outlying: Mask) -> Integers:
    """Number the groups. One that is no row's likeliest could not be shown, so it joins another."""
    roots = roots.copy()
    sizes = np.bincount(assignments.labels, minlength=len(roots))
    can_host = (sizes > 0) & ~is_outlying
    for empty in np.flatnonzero(~is_outlying & (np.bincount(roots, sizes, len(roots))[roots] == 0)):
        roots[empty] = roots[np.where(can_host, assignments.overlaps[empty], -1).argmax()]
    return numbered(np.where(is_outlying, -1, roots))


def _without_fringes(roots: Integers, layout: ClassLayout) -> Integers:
    """Give each group of a very few pieces to the one that it has most mutual neighbours in."""
    roots = roots.copy()
    for root in np.unique(roots):
        is_own = roots == root
        links = np.bincount(roots, layout.mutual_links[is_own].sum(axis=0) * ~is_own)
        if is_own.sum() < _FEWEST_PIECES and links.any():
            roots[is_own] = links.argmax()
    return roots
