"""Exact tails, corrections for multiple testing, and the verdict on a p-value."""

import math
from typing import overload

import numpy as np
from scipy import special

from outcrop.results.evidence import Evidence
from outcrop.table.arrays import Floats

# Past this standard deviation the exact sum is long, and the normal approximation is close.
_WIDEST_EXACT = 10_000


def is_significant(p_value: float | None, significance: float) -> bool:
    """Say whether a corrected p-value confirms a finding. None stands for no test."""
    return p_value is not None and p_value <= significance


def evidence_of(
    p_value: float,
    significance: float,
    *,
    subject: str = "It",
    if_confirmed: str = "",
    otherwise: str = "",
) -> Evidence:
    """Turn a corrected p-value into a finding's evidence.

    Unless it is given, each outcome's verdict says whether `subject` is more than chance.
    """
    if is_significant(p_value, significance):
        verdict = if_confirmed or f"{subject} is more than chance"
        return Evidence(standing="confirmed", p_value=p_value, verdict=verdict)
    verdict = otherwise or f"{subject} could be chance"
    return Evidence(standing="described", p_value=p_value, verdict=verdict)


@overload
def bonferroni(p_value: float, n_tests: float) -> float: ...
@overload
def bonferroni(p_value: Floats, n_tests: float) -> Floats: ...
def bonferroni(p_value: float | Floats, n_tests: float) -> float | Floats:
    """Apply the Bonferroni correction, which holds however the tests depend on one another."""
    if isinstance(p_value, np.ndarray):
        return np.minimum(p_value * n_tests, 1)
    return min(float(p_value) * n_tests, 1.0)


def holm(p_values: Floats) -> Floats:
    """Apply Holm's step-down correction, which holds however the tests depend on one another."""
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)


def benjamini_hochberg(p_values: Floats) -> Floats:
    """Return for each test the lowest false discovery rate at which it would pass."""
    order = np.argsort(p_values)
    scaled = p_values[order] * len(order) / np.arange(1, len(order) + 1)
    adjusted = np.empty(len(order))
    adjusted[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return adjusted


def fisher_exact(n_rows: int, n_one: int, n_other: int, n_both: int) -> float:
    """Return Fisher's one-sided p-value for two sets of rows that share this many or more."""
    return math.exp(log_hypergeometric_tail(n_rows, n_one, n_other, n_both))


def log_hypergeometric_tail(n_rows: int, n_one: int, n_other: int, n_both: int) -> float:
    """Return the log of `fisher_exact`, which does not underflow however strong the overlap."""
    if n_both <= max(n_one + n_other - n_rows, 0):
        return 0.0
    mean = n_one * n_other / n_rows
    deviation = math.sqrt(mean * (n_rows - n_one) * (n_rows - n_other) / n_rows / (n_rows - 1))
    if deviation > _WIDEST_EXACT:
        return float(special.log_ndtr((mean + 0.5 - n_both) / deviation))

    reach = 50 + 10 * int(deviation)  # the terms farther out add nothing in double precision
    first = max(n_both, int(mean) - reach)
    last = min(n_one, n_other, max(n_both, int(mean)) + reach)
    shared = np.arange(first, last + 1)
    cells = np.array([shared, n_one - shared, n_other - shared, n_rows - n_one - n_other + shared])
    margins = np.array([n_one, n_rows - n_one, n_other, n_rows - n_other])
    log_constant = special.gammaln(margins + 1).sum() - math.lgamma(n_rows + 1)
    log_sum = special.logsumexp(-special.gammaln(cells + 1).sum(axis=0))
    return min(float(log_sum + log_constant), 0.0)
