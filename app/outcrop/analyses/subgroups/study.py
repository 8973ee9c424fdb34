"""The rows that one search sees."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from outcrop.analyses.subgroups.binning import Binning
from outcrop.analyses.subgroups.resampling import Resampler
from outcrop.analyses.subgroups.response import Response
from outcrop.declaration.outcomes import Outcome
from outcrop.sampling import Sampling
from outcrop.statistics.rules.terms import Source, Term, Values
from outcrop.table.arrays import Integers, Mask


@dataclass(frozen=True, eq=False)
class Study:
    """The columns, the outcome and the sampling of the rows that one search sees."""

    binning: Binning
    outcome: Outcome
    sampling: Sampling
    rows: Integers
    """Their positions among all the rows in use."""

    def take(self, rows: Integers) -> "Study":
        """Return the study of some of its rows."""
        return Study(
            binning=self.binning.take(rows),
            outcome=self.outcome.take(rows),
            sampling=self.sampling.take(rows),
            rows=self.rows[rows],
        )

    @cached_property
    def response(self) -> Response:
        return Response.of(self.outcome, self.sampling.weights)

    @cached_property
    def resampler(self) -> Resampler:
        return Resampler(self.sampling)

    @cached_property
    def all_values(self) -> dict[Source, Values]:
        """Each column's values in all the rows in use."""
        return {column.source: column.values for column in self.binning.columns}

    def is_unusual(self, rows: Integers, sign: int) -> bool:
        """Say whether the outcome in some rows lies above that in all, or for -1 below it."""
        return bool(
            sign * (self.sampling.case_weights[rows] * self.response.residuals[rows]).sum() > 0
        )

    def covered_by(self, *terms: Term) -> Mask:
        """Mark, among all the rows in use, those that fit these terms."""
        fitting = [term.covers(self.all_values[term.source]) for term in terms]
        return np.asarray(np.all(fitting, axis=0))
