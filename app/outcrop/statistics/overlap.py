"""Whether two sets of rows share more than chance would have them."""

import math

import numpy as np


def overlap_p_value(n_rows: int, n_one: int, n_other: int, n_both: int) -> float:
    """Fisher's exact test, for two sets of rows that share this many or more."""

    def log_ways(n: int, k: int) -> float:
        return math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)

    first = log_ways(n_one, n_both) + log_ways(n_rows - n_one, n_other - n_both)
    shared = np.arange(n_both, min(n_one, n_other), dtype=float)
    n_neither = n_rows - n_one - n_other + shared
    steps = (n_one - shared) * (n_other - shared) / ((shared + 1) * (n_neither + 1))
    logs = first - log_ways(n_rows, n_other) + np.r_[0, np.log(steps).cumsum()]
    return min(float(np.exp(logs).sum()), 1)
