"""Tests of whether two columns go together, which allow for subjects, time, place and weights.

A column enters as scores: its ranks, or 0 and 1 for a level, a term or a rule. NaN is missing.
The p-values are asymptotic, so a caller also applies its usual test, and takes the larger.
"""

import math
from itertools import product

import numpy as np
from scipy import fft, special

from outcrop.sampling import Sampling
from outcrop.statistics.inference import bonferroni, fisher_exact
from outcrop.statistics.rotation import Rotation, rotations_of
from outcrop.table.arrays import Floats, Integers, Mask

# With fewer subjects the rotated test cannot reach a small p-value, and Student's t takes over.
ENOUGH_SUBJECTS = 30
_SLOWEST_COSINES = 48
# The memory of a series, as its span over its correlation time. Zero is a random walk.
_DECAYS = (0, 3, 6, 12, 25, 50, 100, 200, 1000)
_NOISE_FREQUENCIES = (math.inf, 100)  # above each, white noise would outweigh the memory


def association_p_values(first: Floats, second: Floats, sampling: Sampling) -> Floats:
    """Test each of some scores against each of some others, and return two-sided p-values.

    The scores are (n_first, n_rows) and (n_second, n_rows), and the result (n_first, n_second).
    Rows are rotated to uncorrelated coefficients, whose products are summed and divided by their
    own root sum of squares. That is done again after whitening, and the better of the two counts,
    with Bonferroni's correction.
    """
    p_values = _p_values_weighting_the_first(first, second, sampling)
    if sampling.weights is None:
        return p_values
    # The least variance takes the unweighted side to be unrelated to the weights, which is far too
    # much for an oversampled level. This choice does not depend on how the two go together.
    one, other = (_mean_squared_weights(side, sampling.weights) for side in (first, second))
    swapped = p_values
    if first is not second:
        swapped = _p_values_weighting_the_first(second, first, sampling)
    return np.where(one[:, None] <= other, p_values, swapped.T)


def _mean_squared_weights(scores: Floats, weights: Floats) -> Floats:
    """Average the squared weights by each row's part in the variance of each of some scores."""
    squares = _centred(scores, weights) ** 2
    return np.asarray(squares @ weights**2 / np.maximum(squares.sum(axis=1), np.finfo(float).tiny))


def _p_values_weighting_the_first(first: Floats, second: Floats, sampling: Sampling) -> Floats:
    weights = sampling.case_weights
    one = _centred(first, weights) * weights
    other = _centred(second, weights)
    products = one @ other.T
    row_variance = _variance(one, other, np.zeros(sampling.n_rows, dtype=np.int64))
    p_values = 2 * special.ndtr(-_ratio(abs(products), row_variance))
    rotated = [
        _rotated_p_values(one, other, rotation, row_variance) for rotation in rotations_of(sampling)
    ]
    if sampling.subjects is not None and sampling.n_subjects < ENOUGH_SUBJECTS:
        _test_means_of_subjects(first, second, sampling.subjects, weights, out=rotated[0])
    return np.asarray(np.max(rotated, axis=0) if rotated else p_values)


def overlap_p_value(one: Mask, other: Mask, sampling: Sampling) -> float:
    """Test that two sets of rows overlap more than chance would have it, one-sidedly.

    For independent rows of equal weight this is Fisher's exact test.
    """
    weights = sampling.weights
    if weights is None:
        counts = [int(np.count_nonzero(rows)) for rows in (one, other, one & other)]
    else:
        counts = [round(weights[rows].sum()) for rows in (one, other, one & other)]
    usual = fisher_exact(sampling.n_rows, counts[0], counts[1], min(counts))
    if sampling.is_simple or usual >= 0.5:
        return usual
    scores = np.array([one, other], dtype=float)
    [[two_sided]] = association_p_values(scores[:1], scores[1:], sampling)
    return max(usual, float(two_sided) / 2)


def trend_p_value(ranks: Floats, sampling: Sampling) -> float:
    """Test the (n_rows,) ranks of one series for a steady rise or fall, two-sidedly.

    A slow series drifts by chance. So the slope is fitted by generalised least squares under every
    memory that the series could have, up to a random walk's. Each memory must either show the slope
    or be rejected by its likelihood ratio, at the same level, so the largest p-value counts.
    """
    in_order = ranks[sampling.time_order]
    known = in_order[~np.isnan(in_order)]
    n_cosines = min(_SLOWEST_COSINES, len(known) // 3)
    if n_cosines < 4:
        return 1
    both = np.array([known, np.arange(len(known))])
    observed, line = fft.dct(both, norm="ortho")[:, 1 : n_cosines + 1]
    frequencies = np.pi * np.arange(1, n_cosines + 1)
    spectra = np.array(
        [
            1 / (decay**2 + frequencies**2) + 1 / (decay**2 + noise**2)
            for decay, noise in product(_DECAYS, _NOISE_FREQUENCIES)
        ]
    )
    information = (line**2 / spectra).sum(axis=1)
    slopes = (line * observed / spectra).sum(axis=1) / information
    squares = ((observed - np.outer(slopes, line)) ** 2 / spectra).sum(axis=1) + 1e-300
    df = n_cosines - 1
    restricted = -(df * np.log(squares) + np.log(spectra).sum(axis=1) + np.log(information)) / 2
    t = abs(slopes) * np.sqrt(information * df) / np.sqrt(squares)
    of_slopes: Floats = 2 * special.stdtr(df, -t)
    of_memories = special.ndtr(-np.sqrt(2 * (restricted.max() - restricted)))
    return bonferroni(float(np.minimum(of_slopes, of_memories).max()), 2)


def normal_scores(values: Floats) -> Floats:
    """Return van der Waerden's scores, in which ties share their mean rank and NaN stays NaN.

    Whitening suits them better than plain ranks, which move in jerks where values are dense.
    """
    scores = np.full(len(values), np.nan)
    is_known = ~np.isnan(values)
    _, inverse, counts = np.unique(values[is_known], return_inverse=True, return_counts=True)
    mean_ranks = counts.cumsum() - (counts - 1) / 2
    scores[is_known] = special.ndtri(mean_ranks / (counts.sum() + 1))[inverse]
    return scores


def _rotated_p_values(
    one: Floats, other: Floats, rotation: Rotation, row_variance: Floats
) -> Floats:
    """Test centred scores under one rotation.

    Each variance is at least that from the rows. One jump that both columns share by chance would
    otherwise count once for every frequency.
    """
    a, b = rotation.forward(one), rotation.forward(other)
    products = a @ b.T
    z = _ratio(abs(products), np.maximum(_variance(a, b, rotation.bands), row_variance))
    a, b = rotation.whitened(a), rotation.whitened(b)
    by_rows = rotation.inverse(a) ** 2 @ (rotation.inverse(b) ** 2).T
    variance = np.maximum(_variance(a, b, rotation.bands), by_rows)
    whitened_z = _ratio(np.sign(products) * (a @ b.T), variance)
    p_values: Floats = 2 * special.ndtr(-np.maximum(z, whitened_z))
    return bonferroni(p_values, 2)


def _variance(a: Floats, b: Floats, bands: Integers) -> Floats:
    """Return the sum of the squared products, or what independence within bands gives, if more.

    Two rare levels that never meet have only tiny products, which would pass for a sure deficit.
    """
    sizes = np.maximum(np.bincount(bands), 1)
    sums_a, sums_b = (np.array([np.bincount(bands, own**2) for own in side]) for side in (a, b))
    return np.asarray(np.maximum(a**2 @ (b**2).T, sums_a / sizes @ sums_b.T))


def _test_means_of_subjects(
    first: Floats, second: Floats, subjects: Integers, weights: Floats, out: Floats
) -> None:
    """Overwrite the p-value of each pair in which a column never varies within a subject."""
    summaries = [
        [_subject_means(scores, subjects, weights) for scores in side] for side in (first, second)
    ]
    for (i, (a, a_is_fixed)), (j, (b, b_is_fixed)) in product(*map(enumerate, summaries)):
        if a_is_fixed or b_is_fixed:
            is_known = ~np.isnan(a + b)
            fixed, response = (a, b) if a_is_fixed else (b, a)
            out[i, j] = _p_value_of_means(fixed[is_known], response[is_known])


def _subject_means(scores: Floats, subjects: Integers, weights: Floats) -> tuple[Floats, bool]:
    """Return each subject's mean score or NaN, and whether the scores are constant within each."""
    is_known = ~np.isnan(scores)
    totals = np.bincount(subjects, weights * is_known)
    sums = np.bincount(subjects, weights * np.nan_to_num(scores))
    means = np.round(sums / np.where(totals > 0, totals, np.nan), 9)
    return means, not (abs(scores - means[subjects]) > 1e-8).any()


def _p_value_of_means(fixed: Floats, response: Floats) -> float:
    """Apply Student's t to one pair of values for each subject.

    Two groups must also pass Welch's test, or Fisher's if the response has two values too.
    """
    n = len(fixed)
    if n < 3 or np.ptp(fixed) == 0 or np.ptp(response) == 0:
        return 1
    r = float(np.corrcoef(fixed, response)[0, 1])
    t = abs(r) * math.sqrt((n - 2) / max(1 - r**2, 1e-12))
    p_value = float(2 * special.stdtr(n - 2, -t))
    are_binary = [len(np.unique(values)) == 2 for values in (fixed, response)]
    if not any(are_binary):
        return p_value
    groups, values = (fixed, response) if are_binary[0] else (response, fixed)
    is_high = groups == groups.max()
    if all(are_binary):
        is_met = (values == values.max()) == (r > 0)
        counts = (int(rows.sum()) for rows in (is_high, is_met, is_high & is_met))
        return max(p_value, bonferroni(fisher_exact(n, *counts), 2))
    high, low = values[is_high], values[~is_high]
    if min(len(high), len(low)) < 2:
        return max(p_value, min(2 / n, 1))  # one subject is the most extreme that often
    error = math.sqrt(high.var(ddof=1) / len(high) + low.var(ddof=1) / len(low))
    return max(p_value, float(2 * special.stdtr(n - 2, -abs(high.mean() - low.mean()) / error)))


def _centred(scores: Floats, weights: Floats) -> Floats:
    """Subtract each column's weighted mean, and put 0 for a missing score."""
    is_known = ~np.isnan(scores)
    filled = np.where(is_known, scores, 0)
    means = filled @ weights / np.maximum(is_known @ weights, np.finfo(float).tiny)
    centred = np.where(is_known, filled - means[:, None], 0)
    is_rounding_error = abs(centred).max(axis=1) <= 1e-9 * abs(means)
    centred[is_rounding_error] = 0
    return centred


def _ratio(sums: Floats, variances: Floats) -> Floats:
    return np.asarray(sums / np.sqrt(np.maximum(variances, np.finfo(float).tiny)))
