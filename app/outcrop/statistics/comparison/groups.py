"""The groups that are compared, and what counts once in them: a row or a whole subject."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from outcrop.figures import GroupsColumn
from outcrop.figures.comparisons import GroupKey
from outcrop.sampling import Sampling
from outcrop.statistics.rao_scott import MANY_SUBJECTS
from outcrop.table import Column
from outcrop.table.arrays import Floats, Integers
from outcrop.table.building import as_categories
from outcrop.table.measurement import Measurement
from outcrop.table.table import distinct_names
from outcrop.table.wording import brief_title

_NAMES_NOTHING = re.compile(r"[-<>]?[\d.]+|yes|no|true|false|y|n", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Cases:
    """The units that a comparison counts. They are subjects if none is in two groups, else rows."""

    labels: Integers
    """(n_cases,): the group of each."""
    n_groups: int
    sampling: Sampling
    """That of the cases."""
    of_rows: Sampling
    """That of the rows."""
    first_rows: Integers | None = None
    """(n_cases,), if the cases are subjects."""

    @classmethod
    def of(cls, labels: Integers, n_groups: int, sampling: Sampling) -> "Cases":
        """Choose the units for (n_rows,) labels.

        Many subjects whose rows differ in weight are a survey's sampling units, whose rows count.
        """
        subjects = sampling.subjects
        if subjects is None or not is_fixed_within(subjects, labels.astype(float)):
            return cls(labels, n_groups, sampling, sampling)
        weights = sampling.case_weights
        if sampling.n_subjects >= MANY_SUBJECTS and not is_fixed_within(subjects, weights):
            return cls(labels, n_groups, sampling, sampling)
        first_rows = np.unique(subjects, return_index=True)[1]
        own = sampling.take(first_rows)
        if not is_fixed_within(subjects, weights):
            means = np.bincount(subjects, weights) / np.bincount(subjects)
            own = replace(own, weights=means).normalised()
        return cls(labels[first_rows], n_groups, own, sampling, first_rows)

    @property
    def are_subjects(self) -> bool:
        return self.first_rows is not None

    @property
    def noun(self) -> str:
        return self.of_rows.subject_noun if self.are_subjects else "row"

    @cached_property
    def counts(self) -> Integers:
        return np.bincount(self.labels, minlength=self.n_groups)

    @cached_property
    def pooled(self) -> "Cases":
        """The same cases, as one group."""
        return replace(self, labels=np.zeros_like(self.labels), n_groups=1)

    def are_averaged(self, values: Floats) -> bool:
        """Say whether (n_rows,) values vary within cases, so that each case has only a mean."""
        subjects = self.of_rows.subjects
        return self.are_subjects and subjects is not None and not is_fixed_within(subjects, values)

    def values_of(self, values: Floats) -> Floats:
        """Turn (n_rows,) values into each case's own, or its mean. NaN is missing."""
        subjects = self.of_rows.subjects
        if not self.are_subjects or subjects is None:
            return values
        if is_fixed_within(subjects, values):
            return _greatest_within(subjects, values)
        weights = self.of_rows.case_weights * ~np.isnan(values)
        totals = np.bincount(subjects, weights)
        shares = weights / np.where(totals > 0, totals, 1)[subjects]
        return np.where(totals > 0, np.bincount(subjects, shares * np.nan_to_num(values)), np.nan)


@dataclass(frozen=True, eq=False)
class Groups:
    """Two or more groups, which have all the rows in use between them."""

    column: Column
    """What they came from. Its lineage says on which columns they may not be tested."""
    title: str
    """The words for that column, or empty for some rows against the rest."""
    keys: tuple[GroupKey, ...]
    labels: Integers
    """(n_rows,): the position of each row's group in `keys`."""
    sampling: Sampling
    levels: tuple[str, ...] = ()
    """The level of `column` that each group has."""
    are_findings: bool = False
    """Whether group k is finding k of the result that shows the comparison."""

    @classmethod
    def by_levels(cls, column: Column, sampling: Sampling) -> "Groups":
        """Make a group of each value of a column that has no missing cell."""
        found = as_categories(column)
        present, labels = np.unique(found.values, return_inverse=True)
        levels = tuple(found.levels[place] for place in present)
        colours: Sequence[int | str] = range(len(present))
        if isinstance(column, GroupsColumn):
            colours = [column.colours[place] for place in present]
        elif column.kind == "category" and len(found.levels) <= 12:  # as in a plot by this column
            colours = present.tolist()
        names = distinct_names([_name_of(column, level) for level in levels])
        keys = (GroupKey(name=name, colour=own) for name, own in zip(names, colours, strict=True))
        return cls(column, column.title, tuple(keys), labels, sampling, levels)

    def __len__(self) -> int:
        return len(self.keys)

    @property
    def names(self) -> list[str]:
        return [key.name for key in self.keys]

    @cached_property
    def cases(self) -> Cases:
        return Cases.of(self.labels, len(self), self.sampling)


def is_fixed_within(subjects: Integers, values: Floats) -> bool:
    """Say whether all the known ones of (n_rows,) values are the same within each subject."""
    return not (values < _greatest_within(subjects, values)[subjects]).any()


def _greatest_within(subjects: Integers, values: Floats) -> Floats:
    is_known = ~np.isnan(values)
    greatest = np.full(subjects.max() + 1, -np.inf)
    np.maximum.at(greatest, subjects[is_known], values[is_known])
    return np.where(np.isneginf(greatest), np.nan, greatest)


def _name_of(column: Column, level: str) -> str:
    """Name a group by its level, after its column if that alone would say nothing."""
    words = Measurement.of(column).words_for(level)
    if not _NAMES_NOTHING.fullmatch(words):
        return words
    if isinstance(column, GroupsColumn):
        return f"Group {words}"
    return f"{brief_title(column)} = {words}"
