"""Which test a group gets, and on which columns: never on those that made it."""

from dataclasses import dataclass

import numpy as np

from outcrop.analyses.describe.differences import columns_p_values
from outcrop.analyses.describe.validation import has_enough_rows, held_out_p_value
from outcrop.runtime.progress import Progress
from outcrop.sampling import Sampling
from outcrop.statistics.circularity import are_circular
from outcrop.statistics.inference import bonferroni
from outcrop.statistics.rules.finder import RuleFinder, RuleOptions
from outcrop.statistics.rules.terms import Source
from outcrop.table import Column
from outcrop.table.arrays import Mask


@dataclass(frozen=True)
class GroupTest:
    """The outcome of one group's test."""

    p_value: float
    """It is corrected for the groups, and for the columns if each was tested."""
    sources: list[Source]
    """The columns in which it found the difference, if it passed."""


class Tester:
    """Tests groups on the columns that did not go into them, in a way that suits the sampling."""

    def __init__(
        self,
        finder: RuleFinder,
        grouping: Column,
        are_members: list[Mask],
        sampling: Sampling,
        seed: int,
        progress: Progress,
    ) -> None:
        """`grouping` is the column of the groups, and `are_members` has a mask for each."""
        self.sampling = sampling
        self.circular = [own for own in finder.table.columns if are_circular(grouping, own)]
        """The columns that went into the groups, or came from those."""
        barred = {column.name for column in self.circular}
        if sampling.subjects is not None and sampling.design.subject:
            barred.add(sampling.design.subject)  # that subjects differ is taken for granted
        others = [own for own in finder.table.columns if own.name not in barred]
        self.has_columns = bool(others)
        self._finder = finder
        if 0 < len(others) < len(finder.sources):
            self._finder = RuleFinder(others, progress, sampling.weights)
        self._are_members = are_members
        self._by_column = None
        if others and not sampling.is_independent:
            rng = np.random.default_rng(seed)
            values = self._finder.values
            self._by_column = columns_p_values(values, are_members, sampling, rng, progress)

    @property
    def tests_the_rule(self) -> bool:
        """Whether a group's test is that of its own rule, on held-out rows."""
        return self.sampling.is_independent and not self.circular

    def count_subjects(self, group: int) -> int | None:
        """Count the subjects that a group's rows are of, if there are subjects."""
        return self.sampling.count_subjects(self._are_members[group])

    def has_enough_subjects(self, group: int) -> bool:
        """Say no if a group is one whole subject or all but one, as a subject has no replicate."""
        subjects = self.sampling.subjects
        if subjects is None:
            return True
        is_member = self._are_members[group]
        inside, outside = (np.unique(subjects[side]) for side in (is_member, ~is_member))
        is_whole = len(inside) + len(outside) == self.sampling.n_subjects
        return not is_whole or min(len(inside), len(outside)) > 1

    def test(self, group: int, options: RuleOptions, rng: np.random.Generator) -> GroupTest | None:
        """Test one group against the rest, or return None if that cannot be done."""
        is_member = self._are_members[group]
        if not (self.has_columns and has_enough_rows(is_member)):
            return None
        if not self.has_enough_subjects(group):
            return None
        n_groups = len(self._are_members)
        if self._by_column is None:
            p_value, rule = held_out_p_value(self._finder, is_member, options, self.sampling, rng)
            return GroupTest(bonferroni(p_value, n_groups), [term.source for term in rule.terms])
        best = int(self._by_column[group].argmin())
        n_tests = 1 if n_groups == 2 else n_groups  # two groups share one two-sided test
        p_value = bonferroni(float(self._by_column[group, best]), n_tests)
        return GroupTest(p_value, [self._finder.sources[best]])
