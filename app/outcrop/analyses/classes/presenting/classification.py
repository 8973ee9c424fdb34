"""Everything that is known at the end of a run, for the sentences, tables and figures."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from outcrop.analyses.classes.attributes import Attributes
from outcrop.analyses.classes.fitting.fitter import Fit
from outcrop.analyses.classes.grouping import Grouping
from outcrop.analyses.classes.model import ClassesModel, Placement
from outcrop.analyses.classes.preparation import Prepared
from outcrop.analyses.classes.presenting.profiles import Profile
from outcrop.analyses.classes.searching.search import Search
from outcrop.table.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Classification:
    prepared: Prepared
    search: Search
    fits: list[Fit]
    """The best, and the runners-up."""
    grouping: Grouping
    model: ClassesModel
    placement: Placement
    sizes: Integers
    profiles: list[Profile]

    @property
    def attributes(self) -> Attributes:
        return self.model.attributes

    @property
    def n_rows(self) -> int:
        return len(self.placement.labels)

    @cached_property
    def influences(self) -> Floats:
        """(n_attributes, n_groups)"""
        return np.array([profile.influences() for profile in self.profiles])

    @cached_property
    def plain_influences(self) -> Floats:
        """These choose what sentences and pictures tell."""
        return np.array([profile.plain_influences() for profile in self.profiles])

    @cached_property
    def column_influences(self) -> dict[str, float]:
        """Summed over the classes and scaled to a top of 1; the greatest first."""
        totals = dict.fromkeys(self.attributes.columns, 0.0)
        for profile, influence in zip(self.profiles, self.influences.sum(axis=1), strict=True):
            totals[profile.attribute.column] += influence
        top = max(*totals.values(), 1e-9)
        return {name: totals[name] / top for name in sorted(totals, key=lambda n: -totals[n])}
