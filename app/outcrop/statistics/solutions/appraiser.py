"""The appraisal of a solution: its groups' stability, and how it compares with the others."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic

import numpy as np

from outcrop.figures import SolutionLine, SolutionsChart, SolutionsColumn
from outcrop.results.appraisal import SOLUTIONS, Appraisal
from outcrop.results.labels import labels_of
from outcrop.runtime.progress import Progress
from outcrop.statistics.solutions.cache import Recipe, SolutionCache
from outcrop.statistics.solutions.family import Criterion, S
from outcrop.statistics.solutions.flows import flows_between, ordered_beneath
from outcrop.table import NumberColumn, Table
from outcrop.table.arrays import Integers

_SMALLEST = Criterion("Smallest, %", 1, None, "Smallest is the smallest group's share of the rows.")
_STABILITY = Criterion(
    "Stability", 2, None, "Stability is the mean over the groups, and Lowest is the least of them."
)
_LOWEST = Criterion("Lowest", 2, None, "")


@dataclass(frozen=True, eq=False)
class SolutionAppraiser(Generic[S]):
    """Appraises the solution that a result shows."""

    cache: SolutionCache[S]
    shown: Recipe
    setting: str
    """The name of the setting for the number of groups."""
    plural: str
    """What the groups are called. With a capital, it names the table that lists them."""

    def without_refitting(self, progress: Progress) -> Appraisal:
        """Compare the solutions, with their stability only if that is known already."""
        recipes = self._recipes(progress)
        known = [self.cache.known_stabilities(recipe) for recipe in recipes]
        is_complete = None not in known
        unknown = [None] * len(self.cache.members(self.shown, progress))
        stabilities = self.cache.known_stabilities(self.shown) if is_complete else None
        sentences = [self._stability_method] if is_complete else []
        figures = []
        tables = {}
        if self.cache.family.counts(progress):
            criteria = self._criteria(recipes, progress)
            figures.append(self._chart(recipes, criteria, progress))
            tables[SOLUTIONS] = self._table(recipes, criteria, progress)
            sentences += ["Other numbers of groups were compared.", *_definitions(criteria)]
        return Appraisal(
            stabilities=stabilities or unknown,
            figures=figures,
            tables=tables,
            method=" ".join(sentences),
            is_complete=is_complete,
            groups_table=self.plural.capitalize(),
        )

    def in_full(self, progress: Progress) -> Appraisal:
        """Compare the solutions, and measure their stability."""
        self.cache.refit(self._recipes(progress), progress)
        return self.without_refitting(progress)

    @property
    def _stability_method(self) -> str:
        weighted = "" if self.cache.sampling.weights is None else "weighted "
        steps = " Each step by hand was repeated on the groups that matched best."
        return (
            f"A group's stability is its mean best {weighted}Jaccard index (Hennig, 2007) over "
            f"{self.cache.subsampling.n_subsamples} fresh fits of as many groups, each to "
            f"{self.cache.subsampling.in_words}.{steps if self.shown.steps else ''}"
        )

    def _recipes(self, progress: Progress) -> list[Recipe]:
        """List a solution for each number of groups, and then any that was made by hand.

        The default stands for its own number, unless that number was asked for.
        """
        counts = self.cache.family.counts(progress)
        if not counts:
            return [self.shown]
        by_count = {}
        recipes = [*map(Recipe, counts), Recipe(None), Recipe(self.shown.count)]
        for done, recipe in enumerate(recipes):
            progress.report(done / len(recipes), "Comparing solutions")
            by_count[len(self.cache.members(recipe, progress.unwatched()))] = recipe
        by_hand = [self.shown] if self.shown.steps else []
        return [*(by_count[count] for count in sorted(by_count)), *by_hand]

    def _criteria(self, recipes: list[Recipe], progress: Progress) -> dict[Criterion, list[float]]:
        weights = self.cache.sampling.case_weights
        criteria: dict[Criterion, list[float]] = {}
        for recipe in recipes:
            smallest = min(weights[rows].sum() for rows in self.cache.members(recipe, progress))
            stabilities = self.cache.known_stabilities(recipe) or []
            known = [own for own in stabilities if own is not None] or [np.nan]
            values = {
                **self.cache.family.criteria(self.cache.solution(recipe, progress), progress),
                _SMALLEST: 100 * smallest / weights.sum(),
                _STABILITY: np.mean(known),
                _LOWEST: min(known),
            }
            for criterion, value in values.items():
                criteria.setdefault(criterion, []).append(float(value))
        return criteria

    def _table(
        self, recipes: list[Recipe], criteria: dict[Criterion, list[float]], progress: Progress
    ) -> Table:
        counts = [len(self.cache.members(recipe, progress)) for recipe in recipes]
        notes = list(map(self._note_on, recipes))
        drawn_first = sorted(criteria.items(), key=lambda item: not item[0].is_drawn)
        return Table(
            [
                NumberColumn(self.plural.capitalize(), np.array(counts, dtype=float)),
                *(
                    NumberColumn(criterion.name, np.round(values, criterion.decimals))
                    for criterion, values in drawn_first
                ),
                *Table.from_columns({"Note": notes}).columns,
            ],
            notices=_definitions(criteria),
        )

    def _note_on(self, recipe: Recipe) -> str | None:
        remarks = [_origin_of(recipe), "shown" if recipe == self.shown else ""]
        return ", ".join(filter(None, remarks)) or None

    def _chart(
        self, recipes: list[Recipe], criteria: dict[Criterion, list[float]], progress: Progress
    ) -> SolutionsChart:
        sampling = self.cache.sampling
        weights = sampling.case_weights

        def labels_in(recipe: Recipe) -> Integers:
            return labels_of(list(self.cache.members(recipe, progress)), sampling.n_rows)

        findings = labels_in(self.shown)
        lines: list[SolutionLine] = []
        above: Integers | None = None
        for recipe in recipes:
            progress.give_way()
            labels = labels_in(recipe)
            flows = None
            if above is not None:
                labels = ordered_beneath(labels, above, weights)
                flows = None if recipe.steps else flows_between(above, labels, findings, weights)
            line = SolutionLine(
                count=recipe.count,
                note=_origin_of(recipe),
                shares=flows_between(labels, labels, findings, weights).sum(axis=0),
                flows=flows,
            )
            lines.append(line)
            above = labels
        counts = [len(line.shares) for line in lines]
        # A column that only repeats the numbers of groups would take room for nothing.
        drawn = {
            own: values for own, values in criteria.items() if own.is_drawn and values != counts
        }
        columns = [
            SolutionsColumn(own.name, np.array(values), own.decimals, _best_of(own, values))
            for own, values in drawn.items()
        ]
        return SolutionsChart(
            SOLUTIONS.lower(),
            f"The solutions, by their number of {self.plural}",
            noun=self.plural.capitalize(),
            columns=columns,
            lines=lines,
            shown=recipes.index(self.shown),
            setting=self.setting,
            caption=" ".join(_definitions(drawn)),
        )


def _origin_of(recipe: Recipe) -> str:
    if recipe.steps:
        return "by hand"
    return "suggested" if recipe.count is None else ""


def _definitions(criteria: dict[Criterion, list[float]]) -> list[str]:
    return [own.definition for own in criteria if own.definition]


def _best_of(criterion: Criterion, values: Sequence[float]) -> float | None:
    known = [value for value in values if np.isfinite(value)]
    if not (criterion.best and known):
        return None
    return max(known) if criterion.best == "highest" else min(known)
