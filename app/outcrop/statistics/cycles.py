"""The test for a label that comes round in a series, such as the weekday."""

from dataclasses import replace

import numpy as np

from outcrop.sampling import Sampling
from outcrop.statistics.inference import bonferroni
from outcrop.statistics.linearisation import excess_p_value
from outcrop.table.arrays import Floats

_MOST_IMBALANCE = 0.75  # of a category's share; a label that drifts is absent from whole stretches


def cycle_p_value(indicators: Floats, scores: Floats, sampling: Sampling) -> float | None:
    """Test that the most distinct category differs in the same way in each stretch of a series.

    A label that comes round, such as the weekday, has too few frequencies for the rotated test.
    The result is None unless every stretch has about its share of that category.
    """
    is_known = ~np.isnan(scores + indicators[0])
    sampling = replace(sampling, subjects=None).take(is_known)
    if sampling.times is None:
        return None
    scores = scores[is_known]
    members = indicators[:, is_known]
    excesses = members @ (scores - scores.mean()) / np.sqrt(np.maximum(members.sum(axis=1), 1))
    is_member = members[np.argmax(abs(excesses))]
    blocks = sampling.time_blocks()
    weights = sampling.case_weights
    shares, means = (
        np.bincount(blocks, weights * own) / np.bincount(blocks, weights)
        for own in (is_member, scores)
    )
    overall = shares.mean()
    if (abs(shares - overall) >= _MOST_IMBALANCE * min(overall, 1 - overall)).any():
        return None
    products = (is_member - shares[blocks]) * (scores - means[blocks])
    return bonferroni(min(excess_p_value(sign * products, sampling) for sign in (1, -1)), 2)
