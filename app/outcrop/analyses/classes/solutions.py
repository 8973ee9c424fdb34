"""The solutions that one finished search offers, and the choice among the candidates for each.

Each is found on first use. It depends on the seed alone, and not on what was asked for before.
"""

from dataclasses import replace

import numpy as np

from outcrop.analyses.classes.features import MANY_ITEMS
from outcrop.analyses.classes.fitting.fitter import MixtureFit
from outcrop.analyses.classes.fitting.structure import ModelType
from outcrop.analyses.classes.grouping import ClassGrouping, tested_groups
from outcrop.analyses.classes.joining import spanning_tree
from outcrop.analyses.classes.joining.candidates import JoinedFit, joined, unjoined
from outcrop.analyses.classes.joining.dendrogram import normalised_cut, regrouped
from outcrop.analyses.classes.joining.graph import NeighbourGraph
from outcrop.analyses.classes.joining.layout import ClassLayout
from outcrop.analyses.classes.joining.segments import LEAST_SHARE, segmented
from outcrop.analyses.classes.preparation import PreparedCases
from outcrop.analyses.classes.searching.counts import search_for_count
from outcrop.analyses.classes.searching.finishing import finish_on_all_rows, with_full_weights
from outcrop.analyses.classes.searching.search import SearchState
from outcrop.analyses.classes.searching.shortlist import Shortlist
from outcrop.analyses.classes.solution import Solution
from outcrop.runtime.progress import Progress
from outcrop.statistics.agreement import contingency_counts
from outcrop.statistics.solutions.family import MOST_OFFERED
from outcrop.table.arrays import Integers

_SIGNIFICANCE = 0.05  # for choosing, so that the analyst's own level changes no group
_LEAST_GAIN_IN_ENTROPY = 0.1  # a confirmed group of 3% of the rows brings about as much
# A mixture with as many classes as were asked for yields only to a division this much cleaner.
_LEAST_RATIO_OF_CUTS = 1.5
_CLEAN_CUT = 0.1  # a division that cuts more of its groups' edges follows no shape
_NEXT_TO_NO_CUT = 0.01  # of the mutual neighbours
_SHARE_OF_A_CLOUD = 0.9
_SHARE_OF_A_SEGMENT = 0.75  # a division with a larger one is taken only for want of another
_SEGMENT_COUNTS = range(3, 7)
_LEAST_GAIN_OF_SEGMENTS = 10  # in the score, over one class; a near tie is no ground for dividing
_LEAST_SHARE_OF_THAT_GAIN = 0.25  # for each segment after the third
_ROWS_TO_A_GROUP = 10


class Solutions:
    """The default solution of a search, and one with any other number of groups."""

    def __init__(
        self,
        prepared: PreparedCases,
        search: SearchState,
        *,
        joins: bool,
        seed: int,
        progress: Progress,
    ) -> None:
        self.prepared = prepared
        self.search = search
        self._seed = seed
        self._groupings: dict[tuple[Solution, float], ClassGrouping] = {}
        self._mixtures: dict[tuple[int, tuple[ModelType, ...]], Solution] = {}
        self._of_count: dict[int, Solution] = {}
        self._models = prepared.goal.models
        self._candidates: list[JoinedFit] = []
        self.fits = self._finished(search.shortlist, progress)
        """The most probable mixture, and the runners-up."""
        progress.report(0.9, "Looking for gaps")
        best = self.fits[0]
        self._graph = NeighbourGraph.of(prepared.cases, best.mixture, self._rng(), progress)
        self.was_stopped = progress.settling
        self.default = (
            self._natural(progress)
            if joins
            else unjoined(best, prepared.goal.counts_tiny, progress)
        )

    @property
    def counts(self) -> list[int]:
        """The numbers of groups that are worth offering: a few, and those around the default."""
        n_groups = self.default.n_groups
        offered = {*range(2, MOST_OFFERED + 1), n_groups - 1, n_groups + 1}
        most = self.prepared.cases.n_rows // _ROWS_TO_A_GROUP
        return sorted(k for k in offered | {n_groups} if k > 1 and (k <= most or k == n_groups))

    def grouping(
        self, solution: Solution, significance: float, progress: Progress
    ) -> ClassGrouping:
        """Return a solution's groups in the order in which they are shown, with their tests."""
        key = solution, significance
        if key not in self._groupings:
            self._groupings[key] = tested_groups(
                self.prepared, solution, self._shapes(solution), significance, self._seed, progress
            )
        return self._groupings[key]

    def bent_groups(self, solution: Solution, grouping: ClassGrouping) -> list[int]:
        """Return the shown groups that are not star-shaped."""
        separation = ClassLayout.of(solution.fit, self._graph).separation
        members = [np.array(grouping.members(group)) for group in range(grouping.n_groups)]
        return [group for group, own in enumerate(members) if not separation.is_star_shaped(own)]

    def of_count(self, n_groups: int, progress: Progress) -> Solution:
        """Return the best division into this many groups, or the nearest that there is."""
        if n_groups == self.default.n_groups:
            return self.default
        if n_groups not in self._of_count:
            solution = self._cleanest(n_groups, progress)
            if len(self.default.segments) == self.default.n_groups or self.default.n_groups == 1:
                solution = replace(solution, segments=frozenset(range(solution.n_groups)))
            self._of_count[n_groups] = solution
        return self._of_count[n_groups]

    def unjoined_of_count(self, n_classes: int, progress: Progress) -> Solution:
        """Return the best mixture of this many classes, from a short search."""
        return self._mixture(n_classes, self._models, progress)

    def joined_to_count(self, n_groups: int, progress: Progress) -> Solution:
        """Return `of_count`, but fit no mixture if the classes at hand can make so many groups."""
        if n_groups == self.default.n_groups:
            return self.default
        return self._regrouped(n_groups, np.inf) or self.of_count(n_groups, progress)

    def split(self, solution: Solution, group: int, progress: Progress) -> Solution | None:
        """Divide a group in two, of which the second comes last, or return None if it is too small.

        A group of one class gets two classes in its place. The other classes stay as they are.
        """
        is_own = solution.group_of == group
        if np.count_nonzero(is_own) == 1:
            return solution.with_class_split(group, self._rng(), progress)
        halves = regrouped(ClassLayout.of(solution.fit, self._graph), np.where(is_own, 0, -1), 2)
        return None if halves is None else solution.with_new_group(group, halves == 1)

    def _shapes(self, solution: Solution) -> Integers:
        """Return the bent natural group that holds nearly all of each group, or else -1.

        This is only for another mixture's classes. Those of the natural groups are small enough to
        be straight, so their own borders can be tested.
        """
        shapes = np.full(solution.n_groups, -1)
        if not self._candidates or any(solution.fit is own.layout.fit for own in self._candidates):
            return shapes
        natural = self._candidates[0]
        group_of = natural.solution.group_of
        counts = contingency_counts(
            solution.group_of[ClassLayout.of(solution.fit, self._graph).labels],
            group_of[natural.layout.labels],
            shape=(solution.n_groups, natural.solution.n_groups),
        )
        for group, shape in np.argwhere(counts > _SHARE_OF_A_CLOUD * counts.sum(axis=1)[:, None]):
            if not natural.layout.separation.is_star_shaped(np.flatnonzero(group_of == shape)):
                shapes[group] = shape
        return shapes

    def _natural(self, progress: Progress) -> Solution:
        """Join the best fit's classes, unless the spanning tree shows more on held-out rows."""
        best = self._joined(self.fits[0], progress)
        solution = self._with_segments(best, progress)
        if not spanning_tree.can_be_traced(self._graph):
            return solution
        fit = spanning_tree.fit_along_tree(self._graph, self.fits[0], self.prepared.cases, progress)
        traced = self._joined(fit, progress, is_traced=True)
        gain = self._confirmed_entropy(traced.solution, progress)
        gain -= self._confirmed_entropy(solution, progress)
        # A small spiral's pieces have too few rows for their tests, but leave its arms unlinked.
        is_one_cloud = solution.n_groups == 1 or solution.are_segments
        is_better = gain > _LEAST_GAIN_IN_ENTROPY or (is_one_cloud and _falls_apart(traced))
        return traced.solution if is_better else solution

    def _joined(self, fit: MixtureFit, progress: Progress, is_traced: bool = False) -> JoinedFit:
        candidate = joined(
            fit,
            self._graph,
            counts_tiny=self.prepared.goal.counts_tiny,
            is_traced=is_traced,
            rng=self._rng(),
            progress=progress,
        )
        self._candidates.append(candidate)
        return candidate

    def _with_segments(self, best: JoinedFit, progress: Progress) -> Solution:
        """Divide the largest group into segments, if the rest are next to nothing."""
        solution = best.solution
        if self.prepared.is_centred and not self._confirmed_entropy(solution, progress):
            return self._latent_profiles(progress) or solution
        cloud = int(solution.shares.argmax())
        share = solution.shares[cloud]
        if share < _SHARE_OF_A_CLOUD:
            return solution
        has_a_gap = self._confirmed_entropy(solution, progress) > 0
        if has_a_gap and share < 1 - LEAST_SHARE:
            return solution
        starts = [best.by_overlap, np.arange(solution.fit.n_classes)] if self._beats_one else []
        divisions = (segmented(solution, cloud, start, best.layout) for start in starts)
        usable = filter(None, divisions)
        fitted = min(usable, key=lambda one: one.shares.max() > _SHARE_OF_A_SEGMENT, default=None)
        items = self._graph.features.items
        is_a_survey = items is not None and items.sum() >= MANY_ITEMS
        is_enough = fitted is not None and (len(fitted.segments) > 2 or not is_a_survey)
        if is_enough or has_a_gap or share < 1 - LEAST_SHARE:
            return fitted or solution
        return self._latent_profiles(progress) or fitted or solution

    @property
    def _beats_one(self) -> bool:
        """Whether the best fit is clearly more probable than a single class."""
        fits = self.search.shortlist.fits
        single = [fit.score for fit in fits if self.prepared.goal.count(fit) == 1]
        return fits[0].score - max(single, default=-np.inf) >= _LEAST_GAIN_OF_SEGMENTS

    def _latent_profiles(self, progress: Progress) -> Solution | None:
        """Segment one cloud by the independent model, whose classes stand for its correlations.

        Returns None if the columns are unrelated, since any division would then be arbitrary.
        """
        if "independent" not in self._models:
            return None

        def gain_of(count: int) -> float:
            fewer, more = (self._mixture(k, ("independent",), progress) for k in (count - 1, count))
            is_usable = more.n_groups == count and more.shares.min() >= LEAST_SHARE
            return more.fit.score - fewer.fit.score if is_usable else -np.inf

        first_gain = gain_of(2)
        if first_gain < _LEAST_GAIN_OF_SEGMENTS:
            return None
        n_segments = 2
        for count in _SEGMENT_COUNTS:
            if gain_of(count) <= (_LEAST_SHARE_OF_THAT_GAIN * first_gain if count > 3 else 0):
                break
            n_segments = count
        self._models = ("independent",)
        solution = self._mixture(n_segments, self._models, progress)
        return replace(solution, segments=frozenset(range(n_segments)))

    def _cleanest(self, n_groups: int, progress: Progress) -> Solution:
        """Choose between a mixture of this many classes, and the joined fits regrouped."""
        best = self._mixture(n_groups, self._models, progress)
        to_beat = np.inf
        if best.n_groups == n_groups:
            links = ClassLayout.of(best.fit, self._graph).links
            to_beat = min(normalised_cut(links, best.group_of) / _LEAST_RATIO_OF_CUTS, _CLEAN_CUT)
        return self._regrouped(n_groups, to_beat) or best

    def _regrouped(self, n_groups: int, to_beat: float) -> Solution | None:
        """Regroup the joined fits, and return the one with the least cut, if that is low enough."""
        best = None
        for candidate in self._candidates:
            group_of = regrouped(candidate.layout, candidate.solution.group_of, n_groups)
            if group_of is None:
                continue
            cut = normalised_cut(candidate.layout.links, group_of)
            if cut < to_beat:
                best = replace(candidate.solution, group_of=group_of)
                to_beat = cut / _LEAST_RATIO_OF_CUTS
        return best

    def _mixture(self, count: int, models: tuple[ModelType, ...], progress: Progress) -> Solution:
        """Return the best mixture with this many classes, none of them joined."""
        if (count, models) not in self._mixtures:
            prepared = self.prepared
            goal = replace(prepared.goal.for_count(count, prepared.cases.n_rows), models=models)
            found = search_for_count(
                self.search.shortlist, goal, prepared.sample, self._seed, progress
            )
            fit = self._finished(replace(found, fits=found.fits[:1]), progress)[0]
            self._mixtures[count, models] = unjoined(fit, goal.counts_tiny, progress)
        return self._mixtures[count, models]

    def _finished(self, shortlist: Shortlist, progress: Progress) -> list[MixtureFit]:
        prepared = self.prepared
        n_searched = prepared.sample.n_rows
        fits = finish_on_all_rows(shortlist, prepared.capped, n_searched, self._seed, progress)
        return with_full_weights(fits, prepared.cases, progress)

    def _confirmed_entropy(self, solution: Solution, progress: Progress) -> float:
        return self.grouping(solution, _SIGNIFICANCE, progress).confirmed_entropy

    def _rng(self) -> np.random.Generator:
        return np.random.default_rng(self._seed)


def _falls_apart(candidate: JoinedFit) -> bool:
    """Say whether a fit has several large groups, which the rows' graph all but leaves unlinked."""
    solution = candidate.solution
    cut = normalised_cut(candidate.layout.mutual_links, solution.group_of)
    return bool(solution.shares.max() < _SHARE_OF_A_CLOUD and cut < _NEXT_TO_NO_CUT)
