"""Effect sizes with 95% confidence intervals.

An interval takes the finding's rows as given: it does not allow for the search that chose them.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from outcrop.results.effect import Effect
from outcrop.sampling import Sampling
from outcrop.statistics.linearisation import Estimate, variance_of_total, weighted_mean
from outcrop.table.arrays import Floats, Mask

_UPPER_TAIL = 0.975
_Z = float(special.ndtri(_UPPER_TAIL))
_MOST_AUTOCORRELATION = 0.95  # beyond it the effective size of a short series would be nothing


def wilson_interval(count: float, total: float) -> tuple[float, float]:
    """Return Wilson's score interval for a binomial proportion."""
    centre = (count + _Z**2 / 2) / (total + _Z**2)
    variance = max(count * (total - count) / total, 0) + _Z**2 / 4
    half_width = _Z * math.sqrt(variance) / (total + _Z**2)
    low = centre - half_width if count > 0 else 0.0
    high = centre + half_width if count < total else 1.0
    return low, high


def share(name: str, count: float, total: float, wording: str = "{}") -> Effect:
    """Estimate a proportion, with Wilson's interval."""
    interval = wilson_interval(count, total)
    return Effect(name=name, value=count / total, interval=interval, scale="share", wording=wording)


def share_of_rows(count: int, total: int) -> Effect:
    """Estimate the share of the rows that a group holds."""
    return share("share of rows", count, total)


def share_of_members(is_member: Mask, sampling: Sampling) -> Effect:
    """Estimate the weighted share of the rows that a group holds, under a design.

    The interval is Wilson's for the effective number of rows.
    """
    if sampling.is_simple:
        return share_of_rows(int(np.count_nonzero(is_member)), len(is_member))
    estimate = weighted_mean(is_member.astype(float), sampling)
    total = n_for_interval(estimate)
    return share("share of rows", min(estimate.value, 1) * total, total)


def n_for_interval(estimate: Estimate) -> float:
    """Return Korn and Graubard's (1998) effective size, with which a normal interval is a t one."""
    return estimate.n_effective * interval_factor(estimate.degrees_of_freedom)


def interval_factor(degrees_of_freedom: int) -> float:
    """Return the factor on an effective size that makes a normal interval as wide as a t one."""
    return (_Z / _t_quantile(degrees_of_freedom)) ** 2


def observed_over_expected(
    observed: float, expected: float, total: float, wording: str = "{} times as many as expected"
) -> Effect:
    """Estimate a count out of `total` as a multiple of the count that a baseline expects.

    The interval is Wilson's, with the expected count taken as known. That errs on the wide side
    where the baseline was fitted to the same rows.
    """
    low, high = wilson_interval(observed, total)
    return Effect(
        name="observed over expected",
        value=observed / expected,
        interval=(low * total / expected, high * total / expected),
        scale="ratio",
        wording=wording,
    )


def density_ratio(name: str, ratio: float, counts: tuple[float, float], wording: str) -> Effect:
    """Give the exact F interval to a ratio of two nearest-neighbour densities.

    Each density is one of `counts`, fixed in advance, over the volume that holds so many rows.
    """
    low, high = special.fdtri(2 * counts[0], 2 * counts[1], [1 - _UPPER_TAIL, _UPPER_TAIL])
    interval = (ratio * float(low), ratio * float(high))
    return Effect(name=name, value=ratio, interval=interval, scale="ratio", wording=wording)


def rank_correlation(rho: float, n_rows: int) -> Effect:
    """Give Spearman's correlation Fisher's z interval, with Bonett and Wright's standard error."""
    z = math.atanh(min(max(rho, -1 + 1e-15), 1 - 1e-15))
    half_width = _Z * math.sqrt((1 + rho**2 / 2) / max(n_rows - 3, 1))
    return Effect(
        name="rank correlation",
        value=rho,
        interval=(min(math.tanh(z - half_width), rho), max(math.tanh(z + half_width), rho)),
        scale="number",
        wording="rank correlation {}",
    )


def share_explained(
    residuals: Floats, totals: Floats, wording: str, sampling: Sampling | None = None
) -> Effect:
    """Estimate one minus a ratio of two sums of squares, with the delta method's interval.

    Both arrays are (n_rows,): each row's squared error with a model, and without it.
    """
    unexplained = residuals.sum() / totals.sum()
    influences = (residuals - unexplained * totals) / totals.sum()
    variance, degrees_of_freedom = variance_of_total(influences, sampling or Sampling(len(totals)))
    half_width = _t_quantile(degrees_of_freedom) * math.sqrt(variance)
    value = float(1 - unexplained)
    return Effect(
        name="share of variation explained",
        value=value,
        interval=(float(value - half_width), float(min(value + half_width, 1))),
        scale="share",
        wording=wording,
    )


def mean_under_design(values: Floats, sampling: Sampling, wording: str = "mean {}") -> Effect:
    """Estimate the weighted mean of (n_rows,) values, with a t interval that follows the design."""
    unit = _unit_of([values])
    estimate = weighted_mean(values / unit, sampling)
    half_width = _t_quantile(estimate.degrees_of_freedom) * estimate.error
    return _number("mean", estimate.value, half_width, unit, wording)


def mean_of_series(values: Floats, wording: str = "mean {}") -> Effect | None:
    """Estimate the mean of (n,) values in order, or return None for a single value.

    The t interval uses the effective size of an AR(1) series with the same lag-one correlation.
    """
    if len(values) < 2:
        return None
    unit = _unit_of([values])
    mean = float(np.mean(values / unit))
    deviations = values / unit - mean
    squares = float(np.sum(deviations**2))
    lagged = float(np.sum(deviations[1:] * deviations[:-1]))
    autocorrelation = min(max(lagged / squares, 0), _MOST_AUTOCORRELATION) if squares else 0
    n_effective = max(len(values) * (1 - autocorrelation) / (1 + autocorrelation), 2)
    error = math.sqrt(squares / (len(values) - 1) / n_effective)
    return _number("mean", mean, _t_quantile(n_effective - 1) * error, unit, wording)


def difference_of_means(first: Floats, second: Floats) -> Effect:
    """Estimate the first group's mean less the second's, with Welch's interval."""
    unit = _unit_of([first, second])
    groups = [first / unit, second / unit]
    variances = [float(group.var(ddof=1)) / len(group) for group in groups]
    spread = sum(v**2 / (len(group) - 1) for v, group in zip(variances, groups, strict=True))
    degrees_of_freedom = sum(variances) ** 2 / spread if spread else 1
    half_width = _t_quantile(degrees_of_freedom) * math.sqrt(sum(variances))
    difference = float(groups[0].mean() - groups[1].mean())
    return _number("difference of means", difference, half_width, unit, "means {} apart")


def difference_of_medians(first: Floats, second: Floats) -> Effect:
    """Estimate the first group's median less the second's, with Price and Bonett's interval."""
    unit = _unit_of([first, second])
    groups = [np.sort(first) / unit, np.sort(second) / unit]
    half_width = _Z * math.hypot(*map(_standard_error_of_median, groups))
    difference = float(np.median(groups[0]) - np.median(groups[1]))
    return _number("difference of medians", difference, half_width, unit, "medians {} apart")


def _standard_error_of_median(ascending: Floats) -> float:
    """Measure the distance between two order statistics, in the deviations that they span."""
    n = len(ascending)
    rank = max(round((n + 1) / 2 - math.sqrt(n)), 1)
    z = -special.ndtri(special.bdtr(rank - 1, n, 0.5))
    return float((ascending[n - rank] - ascending[rank - 1]) / (2 * z))


def _t_quantile(degrees_of_freedom: float) -> float:
    return float(special.stdtrit(degrees_of_freedom, _UPPER_TAIL))


def _unit_of(groups: Sequence[Floats]) -> float:
    """Return the largest magnitude, in units of which no square overflows or underflows."""
    return max(float(np.abs(group).max()) for group in groups) or 1.0


def _number(name: str, value: float, half_width: float, unit: float, wording: str) -> Effect:
    interval = (unit * (value - half_width), unit * (value + half_width))
    return Effect(name=name, value=unit * value, interval=interval, scale="number", wording=wording)
