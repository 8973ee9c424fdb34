"""The rows that were crossed, under a design: their subjects, time, place and weights."""

from dataclasses import dataclass

import numpy as np

from outcrop.analyses.crosstab.boxes import Box
from outcrop.sampling import Sampling
from outcrop.statistics.linearisation import variance_of_total
from outcrop.statistics.rao_scott import CrossedRows
from outcrop.table.arrays import Floats

_MOST_CASES = 1e12  # with more, the logarithms of the factorials in Fisher's test lose their units


@dataclass(frozen=True, eq=False)
class Sample(CrossedRows):
    """The rows of a crosstab that are not a simple random sample, each with its cell."""

    is_counted: bool = False
    """Whether a row stands for as many cases as a column of counts says."""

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
        return 1 / max(self.scatter_by_chance(in_rows, in_columns, by_subject), 1 / _MOST_CASES)
