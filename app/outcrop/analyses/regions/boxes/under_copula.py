"""One box under the Gaussian copula of its own columns: what it expects, and a test of that."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from outcrop.sampling import Sampling
from outcrop.statistics.association import association_p_values
from outcrop.statistics.copula import polychoric_correlations, quantile_bins
from outcrop.statistics.inference import bonferroni
from outcrop.statistics.normal_boxes import (
    box_probabilities,
    normal_quantiles,
    positive_definite,
    richtmyer_points,
)
from outcrop.statistics.rules.box_counts import splits_of
from outcrop.table.arrays import Floats, Mask

_UNIFORMS = richtmyer_points(512)


@dataclass(frozen=True, eq=False)
class BoxUnderCopula:
    """The terms of a box in some rows, each as limits on a latent normal variable."""

    meets: Mask
    """(n_terms, n_rows), as is `scores`."""
    scores: Floats
    """The latent variable's mean given each value. It is 0 for unordered categories."""
    lower: Floats
    upper: Floats
    correlations: Floats
    sampling: Sampling

    @classmethod
    def fit(
        cls, meets: Mask, values: Sequence[Floats | None], sampling: Sampling
    ) -> "BoxUnderCopula":
        """Fit the copula. `values` has None for an unordered category, which is related to none.

        Some row must meet each term.
        """
        weights = sampling.case_weights / sampling.n_rows
        ordered = {term: own for term, own in enumerate(values) if own is not None}
        scores = np.zeros(meets.shape)
        below = np.zeros(len(meets))
        for term, own in ordered.items():
            scores[term] = _latent_means(own, weights)
            below[term] = weights @ (own < own[meets[term]].min())
        correlations = np.eye(len(meets))
        correlations[np.ix_(list(ordered), list(ordered))] = polychoric_correlations(
            list(map(quantile_bins, ordered.values())), sampling.case_weights
        )
        return cls(
            meets,
            scores,
            lower=normal_quantiles(below),
            upper=normal_quantiles(below + meets @ weights),
            correlations=positive_definite(correlations),
            sampling=sampling,
        )

    @property
    def lift(self) -> float:
        """How many times as many rows the copula expects in the box as unrelated columns do."""
        [share] = box_probabilities(
            self.lower[None], self.upper[None], self.correlations, _UNIFORMS
        )
        return float(share / np.prod(special.ndtr(self.upper) - special.ndtr(self.lower)))

    @property
    def p_value(self) -> float:
        """The one-sided p-value of the box's excess over the copula, not corrected for others."""
        terms = splits_of(len(self.meets))
        return bonferroni(min(map(self._p_value_of_term, terms)), len(terms))

    def _p_value_of_term(self, term: int) -> float:
        """Test that rows which meet the other terms meet this one more than the copula says.

        This is a score test. What the fitted correlations absorb is taken out of both sides, so
        that what remains is uncorrelated under the copula, and the design's test applies to it.
        """
        weights = self.sampling.case_weights
        others = np.arange(len(self.meets)) != term
        probabilities = self._probabilities_of_meeting(term, others)
        residuals = self.meets[term] - probabilities
        predictors = np.ones((1, len(weights)))
        if self.scores[term].any():
            predictors = np.vstack([predictors, self.scores[others]])
        rest = 1.0 * self.meets[others].all(axis=0)
        roots = np.sqrt(weights)
        rest -= np.linalg.lstsq((predictors * roots).T, rest * roots)[0] @ predictors
        excess = float(weights * residuals @ rest)
        variance = float((weights * rest) ** 2 @ (probabilities * (1 - probabilities)))
        if excess <= 0 or variance < 1e-9:
            return 1
        [[two_sided]] = association_p_values(residuals[None], rest[None], self.sampling)
        return max(float(special.ndtr(-excess / math.sqrt(variance))), float(two_sided) / 2)

    def _probabilities_of_meeting(self, term: int, others: Mask) -> Floats:
        """Return each row's probability of meeting a term, given its other columns' values."""
        # Ties leave a score less variance than its latent variable has.
        variances = np.maximum(self.scores[others] ** 2 @ self.sampling.case_weights, 1e-9)
        variances /= self.sampling.n_rows
        among = self.correlations[np.ix_(others, others)] * np.outer(variances, variances)
        np.fill_diagonal(among, variances)
        between = self.correlations[term, others] * variances
        slopes = np.linalg.solve(among, between)
        means = slopes @ self.scores[others]
        limits = np.array([[self.lower[term]], [self.upper[term]]])
        below, up_to = special.ndtr((limits - means) / math.sqrt(1 - slopes @ between))
        return np.asarray(up_to - below)


def _latent_means(values: Floats, weights: Floats) -> Floats:
    """Return a standard normal's mean over the quantiles that each value spans."""
    inverse = np.unique(values, return_inverse=True)[1]
    shares = np.bincount(inverse, weights)
    densities = np.exp(-(normal_quantiles(np.r_[0, shares.cumsum()]) ** 2) / 2)
    means = -np.diff(densities) / np.maximum(shares, 1e-12) / math.sqrt(2 * math.pi)
    return np.asarray(means[inverse])
