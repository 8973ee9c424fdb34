"""The rows that were crossed, under a design: their subjects, time, place and weights."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from outcrop.analyses.crosstab.boxes import Box
from outcrop.sampling import Sampling
from outcrop.statistics.contingency_table import NEGLIGIBLE, ratio_or_zero, sum_by_group
from outcrop.statistics.linearisation import variance_of_total
from outcrop.table.arrays import Floats, Integers

# With fewer subjects, their totals give too rough a variance for a test of the whole table.
_MANY_SUBJECTS = 30


@dataclass(frozen=True, eq=False)
class Sample:
    """The rows of a crosstab that are not a simple random sample, each with its cell."""

    down: Integers
    across: Integers
    """Both are (n_rows,): the row and the column of the crosstab in which each falls."""
    sampling: Sampling
    """Its weights include any counts, so they are in proportion to what the rows add to cells."""
    is_counted: bool = False
    """Whether a row stands for as many cases as a column of counts says."""

    @property
    def has_many_subjects(self) -> bool:
        return self.sampling.subjects is not None and self.sampling.n_subjects >= _MANY_SUBJECTS

    @property
    def independent_units(self) -> Integers | None:
        """The rows or subjects, numbered from 0, if there are many and none depends on another."""
        if self.sampling.is_independent:
            return np.arange(self.sampling.n_rows)
        is_clustered = self.has_many_subjects and self.sampling.places is None
        return self.sampling.subjects if is_clustered else None

    def variance_of_total(self, influences: Floats) -> tuple[float, int]:
        """Return the variance of the sum of the rows' influences, and its degrees of freedom."""
        subjects = self.sampling.subjects
        if self.is_counted and subjects is not None:  # a subject's counts are no separate draws
            totals = np.bincount(subjects, influences).astype(np.float64)
            return variance_of_total(totals, Sampling(len(totals)))
        return variance_of_total(influences, self.sampling)

    def indicators(self, box: Box) -> Floats:
        """Score each row 1 or 0 for being in a box's rows, and in its columns, as (2, n_rows)."""
        return np.array([np.isin(self.down, box.rows), np.isin(self.across, box.columns)], float)

    def effective_size(self, box: Box, by_subject: bool) -> float:
        """Count the independent cases for which a box would stray as far by chance."""
        in_rows, in_columns = self.indicators(box).astype(np.int64)
        return 1 / max(self.scatter_by_chance(in_rows, in_columns, by_subject), NEGLIGIBLE)

    def scatter_by_chance(self, down: Integers, across: Integers, by_subject: bool) -> float:
        """Return the mean scatter of two unrelated sides, given each row's category on both.

        It takes the subjects, or else the rows, to be independent. For n rows of equal weight it
        is the degrees of freedom over n.
        """
        n_rows = self.sampling.n_rows
        subjects = self.sampling.subjects
        units = subjects if by_subject and subjects is not None else np.arange(n_rows)
        shares = self.sampling.case_weights / n_rows
        concentration = float((np.bincount(units, shares) ** 2).sum())
        scatter = 1 / concentration
        for categories in (down, across):
            squares = sparse.csr_array((shares, (units, categories))).power(2).sum(axis=0)
            scatter *= (
                ratio_or_zero(squares, sum_by_group(shares, categories)).sum() - concentration
            )
        return float(scatter)
