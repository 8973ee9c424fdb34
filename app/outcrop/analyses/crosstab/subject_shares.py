"""A box as a comparison of two groups of a few subjects, such as treated and control samples."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from outcrop.analyses.crosstab.boxes import Box
from outcrop.analyses.crosstab.design import Sample
from outcrop.table.arrays import Floats, Mask


@dataclass(frozen=True, eq=False)
class SubjectShares:
    """Each subject's share of one side of a box, where the other side takes whole subjects."""

    is_inside: Mask
    """(n_subjects,): whether the box takes the subject."""
    shares: Floats
    masses: Floats
    """(n_subjects,): each subject's part of the whole table."""

    @classmethod
    def of(cls, box: Box, sample: Sample | None) -> Self | None:
        """Return the shares, if the test for the design compares them by Student's t."""
        if sample is None or sample.sampling.subjects is None or sample.has_many_subjects:
            return None
        subjects = sample.sampling.subjects
        weights = sample.sampling.case_weights
        totals = np.bincount(subjects, weights)
        is_present = totals > 0
        totals = totals[is_present]
        sides = [
            np.bincount(subjects, weights * indicator)[is_present] / totals
            for indicator in sample.indicators(box)
        ]
        are_fixed = [bool(np.isin(side, (0, 1)).all()) for side in sides]
        if len(totals) < 3 or sum(are_fixed) != 1:
            return None
        fixed, shares = sides if are_fixed[0] else sides[::-1]
        return cls(fixed == 1, shares, totals / totals.sum()) if np.ptp(fixed) else None

    @property
    def greatest_ratio(self) -> float:
        """The box's count over that expected, if the other subjects had no share at all."""
        return 1 / float(self.masses[self.is_inside].sum())

    def admit(self, ratio: float, n_cases: float) -> bool:
        """Say whether a count over that expected lies in Fieller's 95% interval.

        The sizes of the two groups were chosen, so they add no error. The intervals of the groups
        thus mirror each other. The variance is at least that of `n_cases` independent cases.
        """
        contrast = self.is_inside - ratio / self.greatest_ratio
        degrees_of_freedom = len(self.shares) - 2
        groups = (self.shares[self.is_inside], self.shares[~self.is_inside])
        pooled = sum(len(group) * group.var() for group in groups) / degrees_of_freedom
        overall = self.masses @ self.shares
        variance = max(
            pooled * (self.masses**2 @ contrast**2),
            overall * (1 - overall) * (self.masses @ contrast**2) / n_cases,
        )
        excess = (self.masses * contrast) @ self.shares
        return bool(excess**2 <= special.stdtrit(degrees_of_freedom, 0.975) ** 2 * variance)
