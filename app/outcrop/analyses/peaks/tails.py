"""The three tests of section 3, and the corrections of section 5, all as natural logs.

A neighbour's share is the volume of the ball that reaches it over that of the whole neighbourhood
(the paper's Y2). Under a flat density the shares are uniform, and at a peak they are small.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, log_ndtr, logsumexp

from outcrop.table.arrays import Floats, Mask

_LONGEST_RECURRENCE = 40
_MOST_EXACT = 512
_TINY = 1e-300


def log_mean_tail(means: Floats, n: int) -> Floats:
    """Return the log probability that n uniforms have so low a mean (the Irwin-Hall distribution).

    The paper's alternating sum is useless in floating point beyond a few dozen.
    """
    sums = n * np.clip(np.minimum(means, 1 - means), _TINY, 0.5)
    logs = n * np.log(sums) - math.lgamma(n + 1)  # exact for a sum up to 1
    rest = sums > 1
    logs[rest] = (_by_recurrence if n <= _LONGEST_RECURRENCE else _by_contour)(sums[rest], n)
    return _mirrored(logs, means > 0.5)


def _by_recurrence(sums: Floats, n: int) -> Floats:
    """Return log F_n at the sums, by a recurrence in which no term is negative.

    F_m(x) = (x F_(m-1)(x) + (m - x) F_(m-1)(x - 1)) / m.
    """
    x = sums[:, None] - np.arange(n)
    cdf = np.clip(x, 0, 1)
    for m in range(2, n + 1):
        own = np.clip(x[:, : n - m + 1], 0, m)
        cdf = (own * cdf[:, :-1] + (m - own) * cdf[:, 1:]) / m
    return np.log(cdf[:, 0])


def _by_contour(sums: Floats, n: int) -> Floats:
    """Invert the Laplace transform along a line through its saddle point.

    There the integrand is smooth and nearly Gaussian, so a few dozen points give every digit,
    for any n.
    """
    means = sums / n
    rates = np.maximum(1 / means - 2, 1e-3)
    for _ in range(8):  # Newton, for the rate of decay that gives a uniform this mean
        rates = np.maximum(rates + (_tilted_mean(rates) - means) / _tilted_variance(rates), 1e-3)
    rates = np.maximum(rates, 2 * math.sqrt(12 / n))  # keep clear of the pole at zero
    spacing = 0.25 / np.sqrt(n * _tilted_variance(rates))
    reach = math.sqrt(n * math.expm1(80 / n))  # where (1 + t² / n) ** (-n / 2) is lost in rounding
    s = rates[:, None] + 1j * spacing[:, None] * np.arange(reach / 0.25)
    logs = n * np.log(-np.expm1(-s) / s) + s * sums[:, None] - np.log(s)
    heights = np.exp(logs - logs[:, :1]).real
    return np.asarray(logs[:, 0].real + np.log(spacing / math.pi * (heights.sum(axis=1) - 0.5)))


def _tilted_mean(rates: Floats) -> Floats:
    return 1 / rates + np.exp(-rates) / np.expm1(-rates)


def _tilted_variance(rates: Floats) -> Floats:
    return np.asarray(1 / rates**2 - np.exp(-rates) / np.expm1(-rates) ** 2)


def log_median_tail(medians: Floats, n: int) -> Floats:
    """Return the log probability that n uniforms have so low a median.

    For odd n, that is the chance that over half lie below it. For even n, integrating over the two
    middle values leaves every other term of that binomial tail, doubled.
    """
    t = np.clip(np.minimum(medians, 1 - medians), _TINY, 0.5)[:, None]
    stride = 1 if n % 2 else 2
    # The terms fall at least as fast as a normal curve does.
    below = np.arange(n // 2 + 1, min(n, n // 2 + 10 + 5 * math.isqrt(n)) + 1, stride)
    log_binomials = math.lgamma(n + 1) - gammaln(below + 1) - gammaln(n - below + 1)
    logs = logsumexp(log_binomials + below * np.log(t) + (n - below) * np.log1p(-t), axis=1)
    return _mirrored(logs + math.log(stride), medians > 0.5)


def _mirrored(logs: Floats, is_upper: Mask) -> Floats:
    """Turn log p into log(1 - p) where the statistic was reflected from the upper half."""
    return np.where(is_upper, np.log1p(-np.exp(logs)), logs)


@dataclass(frozen=True)
class UniformityTest:
    """A lower-tail test of whether the shares of a neighbourhood are uniform."""

    statistic: Callable[[Floats, int], Floats]
    """It maps the shares, (n_rows, n), and the number of dimensions to (n_rows,)."""
    log_tail: Callable[[Floats, int], Floats]
    """It maps the statistics and n to log p-values."""

    def log_p_values(self, statistics: Floats, n: int) -> Floats:
        """Return the log p-values of statistics that each come from n shares.

        They are exact for the smallest. Among very many, the rest are interpolated.
        """
        if len(statistics) <= 2 * _MOST_EXACT:
            return self.log_tail(statistics, n)
        ascending = np.sort(statistics)
        spaced = np.geomspace(_MOST_EXACT, len(ascending), _MOST_EXACT).astype(int)
        evenly = np.linspace(ascending[0], ascending[-1], _MOST_EXACT)
        knots = np.unique(np.r_[ascending[:_MOST_EXACT], ascending[spaced - 1], evenly])
        return np.asarray(np.interp(statistics, knots, self.log_tail(knots, n)))


def _standardised_mean_radius(shares: Floats, d: int) -> Floats:
    """Return the mean of the paper's Y1, which is Beta(d, 1), in standard deviations of one Y1."""
    radii = shares ** (1 / d)
    return np.asarray((radii.mean(axis=1) - d / (d + 1)) * (d + 1) * math.sqrt((d + 2) / d))


TESTS = {
    "mean": UniformityTest(lambda shares, _: shares.mean(axis=1), log_mean_tail),
    "median": UniformityTest(lambda shares, _: np.median(shares, axis=1), log_median_tail),
    "approximate": UniformityTest(
        _standardised_mean_radius, lambda z, n: log_ndtr(z * math.sqrt(n))
    ),
}


def log_hazard(log_p: Floats, n_tests: float) -> Floats:
    """Return the log cumulative hazard, ln(-n ln(1 - p)), of the least of n independent p-values.

    `sidak` turns it into the corrected p-value. It still ranks peaks where that rounds to 0 or 1.
    """
    p = np.clip(np.exp(log_p), _TINY, 1 - 1e-16)
    return np.asarray(log_p + np.log(-np.log1p(-p) / p) + math.log(max(n_tests, 1)))


def sidak(log_hazards: Floats) -> Floats:
    """Return the Šidák correction, 1 - (1 - p)^n, from the `log_hazard` of p among n tests."""
    return -np.expm1(-np.exp(log_hazards))
