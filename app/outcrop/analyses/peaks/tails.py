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
    """The chance that n uniforms have so low a mean (Irwin and Hall).

    The paper's alternating sum is useless in floating point beyond a few dozen.
    """
    sums = n * np.clip(np.minimum(means, 1 - means), _TINY, 0.5)
    logs = n * np.log(sums) - math.lgamma(n + 1)  # exact for a sum up to 1
    rest = sums > 1
    logs[rest] = (_by_recurrence if n <= _LONGEST_RECURRENCE else _by_contour)(sums[rest], n)
    return _mirrored(logs, means > 0.5)


def _by_recurrence(sums: Floats, n: int) -> Floats:
    """F_m(x) = (x F_(m-1)(x) + (m - x) F_(m-1)(x - 1)) / m, in which no term is negative."""
    x = sums[:, None] - np.arange(n)
    chances = np.clip(x, 0, 1)
    for m in range(2, n + 1):
        own = np.clip(x[:, : n - m + 1], 0, m)
        chances = (own * chances[:, :-1] + (m - own) * chances[:, 1:]) / m
    return np.log(chances[:, 0])


def _by_contour(sums: Floats, n: int) -> Floats:
    """Invert the Laplace transform along a line through its saddle point.

    There the integrand is a smooth bell, so a few dozen points give every digit, for any n.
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
    """The chance that n uniforms have so low a median.

    For odd n, that is the chance that over half lie below it. For even n, integrating over the two
    middle values leaves every other term of that binomial tail, doubled.
    """
    t = np.clip(np.minimum(medians, 1 - medians), _TINY, 0.5)[:, None]
    stride = 1 if n % 2 else 2
    # The terms fall at least as fast as a normal curve does.
    below = np.arange(n // 2 + 1, min(n, n // 2 + 10 + 5 * math.isqrt(n)) + 1, stride)
    ways = math.lgamma(n + 1) - gammaln(below + 1) - gammaln(n - below + 1)
    logs = logsumexp(ways + below * np.log(t) + (n - below) * np.log1p(-t), axis=1)
    return _mirrored(logs + math.log(stride), medians > 0.5)


def _mirrored(logs: Floats, is_upper: Mask) -> Floats:
    return np.where(is_upper, np.log1p(-np.exp(logs)), logs)


@dataclass(frozen=True)
class Test:
    statistic: Callable[[Floats, int], Floats]
    """Of the shares, (n_rows, n), in so many dimensions."""
    log_tail: Callable[[Floats, int], Floats]

    def log_p_values(self, statistics: Floats, n: int) -> Floats:
        """Exact for the smallest. Among very many, the rest are interpolated."""
        if len(statistics) <= 2 * _MOST_EXACT:
            return self.log_tail(statistics, n)
        ascending = np.sort(statistics)
        spaced = np.geomspace(_MOST_EXACT, len(ascending), _MOST_EXACT).astype(int)
        evenly = np.linspace(ascending[0], ascending[-1], _MOST_EXACT)
        knots = np.unique(np.r_[ascending[:_MOST_EXACT], ascending[spaced - 1], evenly])
        return np.asarray(np.interp(statistics, knots, self.log_tail(knots, n)))


def _standardised_mean_radius(shares: Floats, d: int) -> Floats:
    """The paper's Y1, which is Beta(d, 1)."""
    radii = shares ** (1 / d)
    return np.asarray((radii.mean(axis=1) - d / (d + 1)) * (d + 1) * math.sqrt((d + 2) / d))


TESTS = {
    "mean": Test(lambda shares, _: shares.mean(axis=1), log_mean_tail),
    "median": Test(lambda shares, _: np.median(shares, axis=1), log_median_tail),
    "approximate": Test(_standardised_mean_radius, lambda z, n: log_ndtr(z * math.sqrt(n))),
}


def log_hazard(log_p: Floats, n_tests: float) -> Floats:
    """The log of -n ln(1 - p), for the least of n independent p-values.

    Unlike the corrected p-value, this still ranks peaks where that rounds to 0 or to 1.
    """
    p = np.clip(np.exp(log_p), _TINY, 1 - 1e-16)
    return np.asarray(log_p + np.log(-np.log1p(-p) / p) + math.log(max(n_tests, 1)))


def corrected(log_hazards: Floats) -> Floats:
    """1 - (1 - p)^n."""
    return -np.expm1(-np.exp(log_hazards))
