"""The search for classes that differ in only a few of many reals.

A random start on all the reals is led by their noise and their correlations. So classes are sought
in the few that look least normal, and the other attributes are shared at the root of a tree.
"""

from functools import partial

import numpy as np

from outcrop.analyses.classes.fitting.assignments import assign
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.fitter import Fitter, MixtureFit, has_room_for_covariances
from outcrop.analyses.classes.fitting.structure import Block, ClassNode, Structure, singles
from outcrop.analyses.classes.fitting.tables import discrete_terms
from outcrop.analyses.classes.searching.initialisation import Initialiser
from outcrop.analyses.classes.searching.scheduler import FitScheduler
from outcrop.analyses.classes.searching.tree import as_two_level_tree
from outcrop.statistics.agreement import are_alike
from outcrop.table.arrays import Floats, Integers

LARGEST_SUBSPACE = 20
"""The most reals in which plain restarts can be relied on to find classes."""
_SIZES = (2, 4, 8, 16)
_BLOCKS_TRIED = 2
_CLASS_COUNTS = (1, 2, 3, 5)
_RESTART_BUDGET = 0.03
_REFINEMENT_BUDGET = 0.1
_SAME_PARTITION = 0.9  # an adjusted Rand index
_FEWEST_ROWS = 10  # for an estimate of entropy


def search_subspaces(scheduler: FitScheduler) -> None:
    """Search the promising sets of reals, and then those in which the best tree's classes differ.

    The trees that are found go to the scheduler's `on_fits`.
    """
    if scheduler.cases.n_rows < _FEWEST_ROWS or scheduler.progress.settling:
        return
    search = _SubspaceSearch(scheduler)
    promising = search.promising_subspaces()
    trees = [tree for reals in promising for tree in search.trees_from(reals)]
    if trees:
        shared = max(trees, key=scheduler.goal.rank_key).structure.root.kept
        differing = tuple(k for k in range(scheduler.cases.n_reals) if k not in shared)
        if 0 < len(differing) <= LARGEST_SUBSPACE and differing not in promising:
            search.trees_from(differing)


class _SubspaceSearch:
    """Finds classes in a few reals at a time, and fits each new partition to all the attributes."""

    def __init__(self, scheduler: FitScheduler) -> None:
        self._scheduler = scheduler
        self._cases = scheduler.cases
        self._partitions: list[Integers] = []
        restart = Initialiser(self._cases).restart
        [independent] = scheduler.run(
            [partial(restart, model="independent", n_classes=1, rng=scheduler.rng)]
        )
        [self._one_class] = scheduler.fit([partial(as_two_level_tree, fit=independent)])

    def promising_subspaces(self) -> list[Block]:
        """Return the reals with the most negentropy, and the blocks whose main axes have the most.

        The latter show classes that are too close to be seen in any one real.
        """
        values = _dithered(self._cases, self._scheduler.rng)
        ranked = np.argsort(-_negentropy(values)).tolist()
        subspaces = [tuple(sorted(ranked[:size])) for size in _SIZES]
        blocks = [block for _, block in self._one_class.structure.real_terms]
        blocks = [block for block in blocks if 1 < len(block) <= LARGEST_SUBSPACE]
        blocks.sort(key=lambda block: -_negentropy(_first_component(values[:, block])))
        return list(dict.fromkeys([*subspaces, *blocks[:_BLOCKS_TRIED]]))

    def trees_from(self, reals: Block) -> list[MixtureFit]:
        """Return a tree for the classes in these reals, unless there are none or they are known."""
        if self._scheduler.progress.settling:
            return []
        found = self._short_search(self._cases.of_reals(reals))
        if found.n_classes == 1 or not has_room_for_covariances(self._cases, found.n_classes):
            return []
        labels = assign(found.cases, found.mixture, self._scheduler.progress).labels
        if any(are_alike(labels, known, _SAME_PARTITION) for known in self._partitions):
            return []
        self._partitions.append(labels)
        return self._scheduler.fit([partial(self._tree_of, labels, found.n_classes, reals)])

    def _short_search(self, cases: Cases) -> MixtureFit:
        goal = self._scheduler.goal
        rng = self._scheduler.rng
        local = FitScheduler(cases, goal, rng, self._scheduler.progress, on_fits=lambda _: None)
        restart = Initialiser(cases).restart
        counts = [min(goal.n_classes or count, cases.n_rows) for count in _CLASS_COUNTS]
        tasks = [
            partial(restart, model="full", n_classes=count, rng=own_rng)
            for count, own_rng in zip(counts, rng.spawn(len(counts)), strict=True)
        ]
        best = max(local.run(tasks, _RESTART_BUDGET), key=goal.rank_key)
        return local.refined(best, until=local.work + _REFINEMENT_BUDGET)

    def _tree_of(
        self, labels: Integers, n_classes: int, reals: Block, fitter: Fitter
    ) -> MixtureFit:
        """Fit a partition with these reals in the leaves, and then choose anew what those hold."""
        n_levels = self._cases.n_levels
        leaves = [ClassNode((reals,), (c,)) for c in range(n_classes)]
        others = singles(a for a in range(len(n_levels)) if a not in reals)
        structure = Structure("tree", ClassNode.over(leaves, others), n_levels)
        imputer = self._one_class.mixture.take([0] * n_classes)
        imputer = imputer.gathering(discrete_terms(structure).tables, covariances=True)
        statistics = fitter.hard_statistics(imputer, labels)
        return as_two_level_tree(fitter, fitter.converge_from(structure, statistics, most_cycles=1))


def _dithered(cases: Cases, rng: np.random.Generator) -> Floats:
    """Return the reals with no ties, and with normal draws for missing cells, (n_rows, n_reals)."""
    values = cases.clipped()
    values = np.where(np.isnan(values), rng.normal(size=values.shape), values)
    return np.asarray(values + rng.uniform(-0.5, 0.5, values.shape) * cases.floors(values))


def _negentropy(values: Floats) -> Floats:
    """Return, but for a constant, the most that any density can gain on a normal in each column."""
    from scipy.stats import differential_entropy  # takes half a second

    return np.asarray(np.log(values.std(axis=0)) - differential_entropy(values, method="vasicek"))


def _first_component(values: Floats) -> Floats:
    deviations = values - values.mean(axis=0)
    return np.asarray(deviations @ np.linalg.eigh(deviations.T @ deviations)[1][:, -1])
