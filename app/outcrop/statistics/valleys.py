"""Whether the middle of three equal windows holds fewer rows than each end, under a design."""

from collections.abc import Sequence

import numpy as np
from scipy.special import bdtr, betainc

from outcrop.sampling import Sampling
from outcrop.sampling.structure import FEW_SUBJECTS
from outcrop.statistics.inference import bonferroni
from outcrop.statistics.linearisation import excess_p_value
from outcrop.table.arrays import Integers, Mask

Counts = tuple[int, int, int]
"""The numbers of rows in the first window, in the middle one, and in the last."""
FLAT = 0.5, 0.5
"""The middle window's share of the rows in it and in each end, where the density is flat."""
_FEW_SAMPLES = 2 * FEW_SUBJECTS  # each half then has too few for a valley to recur across them


def counts_in(windows: Mask) -> Counts:
    """Count the rows in each of three windows, which are (3, n_rows)."""
    first, between, second = map(int, np.count_nonzero(windows, axis=1))
    return first, between, second


def valley_p_value(counts: Counts, shares: Sequence[float] = FLAT) -> float:
    """Test that the middle window holds fewer rows than each end, by one-sided binomial tests.

    `shares` has, for each end, the share that the baseline gives to the middle.
    """
    middle = counts[1]
    return max(
        float(bdtr(middle, middle + end, share)) if end else 1
        for end, share in zip(counts[::2], shares, strict=True)
    )


def valley_p_value_under(sampling: Sampling, windows: Mask, shares: Sequence[float]) -> float:
    """Test for a valley in (3, n_rows) windows, allowing for weights and for dependent rows.

    It must recur across the subjects, stretches of time or areas. Of a few large samples, it is
    enough that it lies within them.
    """
    if sampling.is_simple:
        return valley_p_value(counts_in(windows), shares)
    across = max(
        _p_value_of_end(end, windows[1], share, sampling)
        for end, share in zip(windows[::2], shares, strict=True)
    )
    subjects = sampling.subjects
    if subjects is None or sampling.parts != ["subject"] or sampling.n_subjects >= _FEW_SAMPLES:
        return across
    within = valley_p_value(_counts_within(subjects, windows), shares)
    return bonferroni(min(across, within), 2)


def _p_value_of_end(end: Mask, middle: Mask, share: float, sampling: Sampling) -> float:
    """Test that one end outweighs the middle, and return the largest p-value of those that apply.

    The binomial test counts rows at their effective number (Kish's).
    """
    if not end.any():
        return 1
    weights = sampling.case_weights
    inside = weights[end | middle]
    n_end, n_middle = np.array([end, middle]) @ weights * inside.sum() / (inside @ inside)
    p_value = float(betainc(n_end, n_middle + 1, 1 - share))
    if sampling.is_independent:
        return p_value
    scores = share * end - (1 - share) * middle
    p_value = max(p_value, excess_p_value(scores, sampling))
    if sampling.subjects is not None and sampling.times is None:
        # The t test is too liberal if a few subjects agree. Each counts for one row at most.
        p_value = max(p_value, (1 - share) ** len(np.unique(sampling.subjects[end])))
    return p_value


def _counts_within(subjects: Integers, windows: Mask) -> Counts:
    """Count at each end only as many of a subject's rows as it has at the other end too.

    Subjects that merely differ from one another then leave no valley.
    """
    first, between, second = (np.bincount(subjects, window) for window in windows)
    at_each_end = int(np.minimum(first, second).sum())
    return at_each_end, int(between.sum()), at_each_end
