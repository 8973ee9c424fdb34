"""Standard errors under a design, from each row's influence on an estimate.

Influences are added up within units that are nearly independent: subjects, stretches of time or
areas. The spread of those sums gives the variance, as in a survey with sampling units.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse, special

from outcrop.sampling import Sampling
from outcrop.table.arrays import Floats, Integers


@dataclass(frozen=True)
class Estimate:
    """A weighted mean, with its standard error under a design."""

    value: float
    error: float
    degrees_of_freedom: int
    n_effective: float
    """The number of independent rows of equal weight that would give the same error."""


def weighted_mean(values: Floats, sampling: Sampling) -> Estimate:
    """Estimate the mean of (n_rows,) values, in which NaN is missing. One must be known."""
    is_known = ~np.isnan(values)
    weights = sampling.case_weights * is_known
    weights = weights / weights.sum()
    filled = np.where(is_known, values, 0)
    mean = float(weights @ filled)
    deviations = filled - mean
    variance, degrees_of_freedom = variance_of_total(weights * deviations, sampling)
    if variance:
        n_effective = float(weights @ deviations**2) / variance
    else:
        n_effective = min(1 / float(weights @ weights), degrees_of_freedom + 1)
    return Estimate(mean, math.sqrt(variance), degrees_of_freedom, n_effective)


def design_effect(values: Floats, sampling: Sampling) -> float:
    """Return how many rows are worth one independent row, for the mean of (n_rows,) values."""
    if sampling.is_simple:
        return 1
    return max(sampling.n_rows / weighted_mean(values, sampling).n_effective, 1)


def design_effects_of_groups(
    labels: Integers, n_groups: int, sampling: Sampling
) -> tuple[Floats, int]:
    """Return `design_effect` for the share of each of many groups, and the degrees of freedom.

    `labels` is (n_rows,), from 0. An empty group gets Kish's effect of the weights.
    """
    n_rows = sampling.n_rows
    weights = sampling.case_weights
    shares = np.bincount(labels, weights, n_groups) / n_rows
    divisions = [np.arange(n_rows)]
    degrees_of_freedom = max(n_rows - 1, 1)
    for units, are_adjacent in _units_of(sampling):
        degrees_of_freedom = min(degrees_of_freedom, max(int(units.max()), 1))
        divisions += [units, units // 2] if are_adjacent else [units]
    variances = np.zeros(n_groups)
    for units in divisions:
        totals = np.bincount(units, weights)
        sums = sparse.csr_array((weights, (labels, units)), shape=(n_groups, len(totals)))
        # This expands the sum of (sums - shares * totals)², which would not be sparse.
        squares = (
            (sums**2).sum(axis=1) - 2 * shares * (sums @ totals) + shares**2 * (totals @ totals)
        )
        variances = np.maximum(variances, squares * len(totals) / max(len(totals) - 1, 1))
    binomial = n_rows * shares * (1 - shares)
    kish = np.full(n_groups, weights @ weights / n_rows)
    effects = np.divide(variances, binomial, out=kish, where=binomial > 1e-9)
    return np.maximum(effects, 1), degrees_of_freedom


def variance_of_total(influences: Floats, sampling: Sampling) -> tuple[float, int]:
    """Return the variance of the sum of (n_rows,) influences, and its degrees of freedom.

    They must be weighted already, and add up to 0. Dependence is never taken to lessen a variance.
    """
    n_rows = sampling.n_rows
    variance = float(influences @ influences) * n_rows / max(n_rows - 1, 1)
    degrees_of_freedom = max(n_rows - 1, 1)
    for units, are_adjacent in _units_of(sampling):
        degrees_of_freedom = min(degrees_of_freedom, max(int(units.max()), 1))
        variance = max(variance, _between_units(influences, units))
        if are_adjacent:  # blocks twice as large catch what neighbouring ones share
            variance = max(variance, _between_units(influences, units // 2))
    return variance, degrees_of_freedom


def excess_p_value(scores: Floats, sampling: Sampling) -> float:
    """Test that the weighted mean of (n_rows,) scores is above 0, by a one-sided t test.

    To compare two counts, score a row 1 if it is in the first, and -1 if it is in the second. An
    excess that comes from a few subjects, or from one stretch of time, does not pass.
    """
    estimate = weighted_mean(scores, sampling)
    if estimate.value <= 0:
        return 1
    if not estimate.error:
        return 0.5 ** (estimate.degrees_of_freedom + 1)  # the sign test
    return float(special.stdtr(estimate.degrees_of_freedom, -estimate.value / estimate.error))


def score_test(scores: Floats, sampling: Sampling) -> float:
    """Test that each column of (n_rows, k) weighted scores adds up to 0, by Hotelling's T².

    The columns may be linearly dependent. The pooled fit that gave the scores costs one degree of
    freedom. The test must pass for every way to divide the rows.
    """
    p_value = 0.0
    for units in divisions_of(sampling):
        sums = np.column_stack([np.bincount(units, own) for own in scores.T])
        n_units = len(sums)
        fitted, _, rank, _ = np.linalg.lstsq(sums, np.ones(n_units), rcond=1e-7)
        n_free = n_units - 1 - rank
        if rank == 0 or n_free < 1:
            return 1
        explained = min(max(float(sums.sum(axis=0) @ fitted) / n_units, 0), 1)
        p_value = max(p_value, special.betainc(n_free / 2, rank / 2, 1 - explained))
    return float(p_value)


def divisions_of(sampling: Sampling) -> list[Integers]:
    """List the ways to number the rows by nearly independent units. The first is row by row."""
    return [np.arange(sampling.n_rows), *(units for units, _ in _units_of(sampling))]


def _units_of(sampling: Sampling) -> list[tuple[Integers, bool]]:
    """List the ways to divide the rows, each with whether its units 2k and 2k + 1 are adjacent."""
    divisions = []
    if sampling.subjects is not None and not sampling.is_a_series:
        divisions.append((sampling.subjects, False))
    elif sampling.times is not None:
        divisions.append((sampling.time_blocks(), True))
    if sampling.places is not None:
        divisions.append((sampling.place_blocks(), True))
    return divisions


def _between_units(influences: Floats, units: Integers) -> float:
    sums = np.bincount(units, influences)
    return float(sums @ sums) * len(sums) / max(len(sums) - 1, 1)
