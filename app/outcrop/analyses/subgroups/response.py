"""An outcome as the search scores it: by a log-likelihood ratio of some rows against the rest."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from core_cy import beam
from outcrop.declaration.outcomes import Outcome
from outcrop.statistics.association import normal_scores
from outcrop.statistics.survival import nelson_aalen
from outcrop.table.arrays import Floats, Integers, Mask


@dataclass(frozen=True, eq=False)
class Response:
    """Each row's response and weight. Every array is (n_rows,)."""

    family: Literal["normal", "binomial", "poisson"]
    values: Floats
    """Scores, or 1 for an event and else 0."""
    exposures: Floats | None
    """For a time to an event, the pooled cumulative hazard until the row's own time."""
    weights: Floats | None

    @classmethod
    def of(cls, outcome: Outcome, weights: Floats | None) -> "Response":
        """Take a number by its normal scores, so that no outlier makes a subgroup."""
        if outcome.times is not None:
            hazards = nelson_aalen(outcome.times, outcome.is_event, weights)
            return cls("poisson", outcome.values, hazards, weights)
        if outcome.kind == "yes/no":
            return cls("binomial", outcome.values, None, weights)
        return cls("normal", normal_scores(outcome.values), None, weights)

    def take(self, rows: Integers) -> "Response":
        """Return the responses and the weights of some rows."""
        weights = None if self.weights is None else self.weights[rows]
        return replace(self.shuffled(rows), weights=weights)

    def shuffled(self, donors: Integers) -> "Response":
        """Give each row the response of another. It keeps its own weight."""
        exposures = None if self.exposures is None else self.exposures[donors]
        return replace(self, values=self.values[donors], exposures=exposures)

    def within(self, blocks: Integers) -> "Response":
        """Return the residuals less the mean of their block, such as their subject."""
        weights = np.ones(len(blocks)) if self.weights is None else self.weights
        means = np.bincount(blocks, weights * self.residuals) / np.bincount(blocks, weights)
        return Response("normal", (self.residuals - means[blocks]).round(9), None, self.weights)

    @cached_property
    def residuals(self) -> Floats:
        """Each response less what is expected of it. For a time, the martingale residuals."""
        sizes = self._weighted(self._exposures)
        rate = self._weighted(self.values).sum() / (sizes.sum() or 1)
        return np.asarray(self.values - rate * self._exposures)

    @cached_property
    def summands(self) -> Floats:
        """What each row adds to the sums from which `core_cy.beam` scores, (n_rows, 4)."""
        values = self.values
        sizes = self._weighted(self._exposures)
        if self.family == "normal":
            variance = self._weighted(self.residuals**2).sum() / sizes.sum()
            values = self.residuals / np.sqrt(variance) if np.ptp(values) else 0 * values
        summands = np.ones((len(values), 4))
        summands[:, 1] = sizes
        summands[:, 2] = self._weighted(sizes)
        summands[:, 3] = self._weighted(values)
        return summands

    @cached_property
    def whole(self) -> Floats:
        return np.asarray(np.einsum("ik->k", self.summands))

    def scores_of(self, sums: Floats) -> Floats:
        """Return the signed scores of sets of rows, from the (n_sets, 4) sums of their summands."""
        return beam.score_sums(np.ascontiguousarray(sums), self.whole, beam.FAMILIES[self.family])

    def score_of(self, is_member: Mask) -> float:
        """Return the score of some rows, which is negative if their response is low."""
        sums = np.einsum("ik->k", self.summands.compress(is_member, axis=0))
        return float(self.scores_of(sums[None])[0])

    @property
    def _exposures(self) -> Floats:
        return np.ones(len(self.values)) if self.exposures is None else self.exposures

    def _weighted(self, values: Floats) -> Floats:
        return values if self.weights is None else self.weights * values
