"""Everything that is known at the end of a run, for the sentences, tables and figures."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from outcrop.analyses.classes.attributes import Attributes
from outcrop.analyses.classes.fitting.fitter import MixtureFit
from outcrop.analyses.classes.grouping import ClassGrouping
from outcrop.analyses.classes.model import ClassesModel, Placement
from outcrop.analyses.classes.preparation import PreparedCases
from outcrop.analyses.classes.presenting.profiles import Profile
from outcrop.analyses.classes.searching.search import SearchState
from outcrop.analyses.classes.solution import Solution
from outcrop.table.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Classification:
    """The best fits, their groups, where the rows fell, and the profiles of the attributes."""

    prepared: PreparedCases
    search: SearchState
    fits: list[MixtureFit]
    """The best, and the runners-up."""
    solution: Solution
    """What is shown. Its fit need not be among those."""
    n_wanted: int | None
    grouping: ClassGrouping
    bent: list[int]
    """The groups that are not star-shaped, such as rings."""
    model: ClassesModel
    placement: Placement
    sizes: Integers
    """(n_groups,): the rows in each group."""
    profiles: list[Profile]
    """One for each attribute."""

    @property
    def attributes(self) -> Attributes:
        return self.model.attributes

    @property
    def n_rows(self) -> int:
        return len(self.placement.labels)

    @property
    def is_most_probable(self) -> bool:
        """Whether the groups that are shown come from the best fit of the search."""
        return self.solution.fit is self.fits[0]

    @property
    def nouns(self) -> tuple[str, str]:
        """The word for a group, and its plural: segments, if they all only divide one cloud."""
        are_segments = len(self.grouping.segments) == self.grouping.n_groups > 1
        return ("segment", "segments") if are_segments else ("class", "classes")

    @cached_property
    def weights(self) -> Floats:
        """Each group's total case weight, (n_groups,). A row of average weight counts 1."""
        case_weights = self.prepared.sampling.weights
        return self.sizes.astype(float) if case_weights is None else self._totals(case_weights)

    def means_of(self, values: Floats) -> Floats:
        """Return the weighted mean of (n_rows,) values in each group, or 0 in an empty one."""
        totals = self._totals(values * self.prepared.sampling.case_weights)
        return np.asarray(totals / np.where(self.sizes, self.weights, 1))

    def _totals(self, values: Floats) -> Floats:
        totals = np.bincount(self.placement.labels + 1, values, len(self.sizes) + 1)
        return totals[1:].astype(float)

    @cached_property
    def influences(self) -> Floats:
        """Each group's Kullback-Leibler divergence in each attribute, (n_attributes, n_groups)."""
        return np.array([profile.influences() for profile in self.profiles])

    @cached_property
    def histogram_influences(self) -> Floats:
        """The influences that would show in a histogram, which choose what is told and drawn."""
        return np.array([profile.histogram_influences() for profile in self.profiles])

    @cached_property
    def column_influences(self) -> dict[str, float]:
        """Each column's total influence, scaled to a top of 1, with the greatest first."""
        totals = dict.fromkeys(self.attributes.columns, 0.0)
        for profile, influence in zip(self.profiles, self.influences.sum(axis=1), strict=True):
            totals[profile.attribute.column] += influence
        top = max(*totals.values(), 1e-9)
        return {name: totals[name] / top for name in sorted(totals, key=lambda n: -totals[n])}
