"""The effects of Explore's own searches, with intervals that allow for the design.

Each interval comes from the rows' influences on the estimate, by linearisation.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from outcrop.exploring.ranks import quantiles
from outcrop.results.effect import Effect
from outcrop.sampling import Sampling
from outcrop.statistics import effects
from outcrop.statistics.linearisation import variance_of_total, weighted_mean
from outcrop.table.arrays import Floats, Integers

Average = Callable[[Floats, Floats], tuple[float, Floats]]
"""From a group's values and their shares of its weight, an average and each row's influence."""


def rank_correlation(rho: float, pair: Floats, sampling: Sampling) -> Effect:
    """Give the correlation of (2, n_rows) ranks the interval for their effective number of rows."""
    is_known = ~np.isnan(pair[0] + pair[1])
    n_rows = int(np.count_nonzero(is_known))
    if sampling.is_simple:
        return effects.rank_correlation(rho, n_rows)
    sampling = sampling.take(is_known)
    shares = sampling.case_weights / n_rows
    centred = pair[:, is_known] - (pair[:, is_known] @ shares)[:, None]
    x, y = centred / np.sqrt(centred**2 @ shares)[:, None]
    influences = x * y - (x * y @ shares) * (x**2 + y**2) / 2
    n_effective = effects.n_for_interval(weighted_mean(influences, sampling))
    return effects.rank_correlation(rho, min(round(n_effective), n_rows))


def difference_of_medians(
    values: Floats, first: Integers, second: Integers, sampling: Sampling
) -> Effect:
    """Estimate the median in the first rows less that in the second."""
    if sampling.is_simple:
        return effects.difference_of_medians(values[first], values[second])
    return _difference("medians", _median, values, (first, second), sampling)


def difference_of_means(
    values: Floats, first: Integers, second: Integers, sampling: Sampling
) -> Effect:
    """Estimate the mean in the first rows less that in the second."""
    if sampling.is_simple:
        return effects.difference_of_means(values[first], values[second])
    return _difference("means", _mean, values, (first, second), sampling)


def _difference(
    noun: str,
    average: Average,
    values: Floats,
    groups: tuple[Integers, Integers],
    sampling: Sampling,
) -> Effect:
    rows = np.concatenate(groups)
    unit = float(np.abs(values[rows]).max()) or 1  # so that no square overflows
    averages = []
    influences = []
    for group in groups:
        weights = sampling.case_weights[group]
        centre, influence = average(values[group] / unit, weights / weights.sum())
        averages.append(centre)
        influences.append(influence)
    both = np.concatenate([influences[0], -influences[1]])
    variance, degrees_of_freedom = variance_of_total(both, sampling.take(rows))
    if not sampling.is_independent:  # a second average has been estimated from the same units
        degrees_of_freedom = max(degrees_of_freedom - 1, 1)
        variance *= (degrees_of_freedom + 1) / degrees_of_freedom
    half_width = float(special.stdtrit(degrees_of_freedom, 0.975)) * math.sqrt(variance)
    difference = averages[0] - averages[1]
    return Effect(
        name=f"difference of {noun}",
        value=unit * difference,
        interval=(unit * (difference - half_width), unit * (difference + half_width)),
        scale="number",
        wording=f"{noun} {{}} apart",
    )


def _mean(values: Floats, shares: Floats) -> tuple[float, Floats]:
    mean = float(shares @ values)
    return mean, shares * (values - mean)


def _median(values: Floats, shares: Floats) -> tuple[float, Floats]:
    """Turn the error of the share above the median into one of values, as Woodruff (1952) does."""
    reach = min(max(math.sqrt(shares @ shares), 0.1), 0.45)
    weights = shares if np.ptp(shares) else None
    low, median, high = quantiles(values, [0.5 - reach, 0.5, 0.5 + reach], weights)
    _, influences = _mean(np.sign(values - median) / 2, shares)
    return float(median), influences * (high - low) / (2 * reach)
