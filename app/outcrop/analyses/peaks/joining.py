"""Joining the peaks that are only several summits of one crowd."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from outcrop.analyses.peaks.peaks import Peak

_SAME_CROWD = 0.5  # the Jaccard index of two peaks' rows
_THIN = 0.5  # of the radius of a neighbourhood
_WITHIN = 0.8  # the share of the smaller peak's rows that are in the larger


def joined(peaks: list[Peak]) -> list[Peak]:
    """Let each peak absorb those that are only other summits of its crowd. The order stays."""
    kept = {peak: peak for peak in peaks}
    measured = [peak for peak in peaks if peak.extent]
    for pair in combinations(measured, 2):
        if all(peak in kept for peak in pair) and (outcome := _survivor_and_absorbed(*pair)):
            survivor, absorbed = outcome
            before = kept[survivor]
            other = kept.pop(absorbed)
            kept[survivor] = replace(
                before,
                absorbed=(*before.absorbed, other, *other.absorbed),
                is_main=before.is_main or other.is_main,
            )
    return list(kept.values())


def _survivor_and_absorbed(stronger: Peak, weaker: Peak) -> tuple[Peak, Peak] | None:
    """Say which of two peaks absorbs the other, if they are one crowd.

    They are if they have mostly the same rows. They also are if one lies within the other, which is
    thinner than the neighbourhood that was tested, and so is the ridge that could explain it.
    """
    smaller, larger = sorted([stronger, weaker], key=lambda peak: len(peak.members))
    places = np.minimum(np.searchsorted(larger.members, smaller.members), len(larger.members) - 1)
    n_shared = np.count_nonzero(larger.members[places] == smaller.members)
    if n_shared >= _SAME_CROWD * (len(smaller.members) + len(larger.members) - n_shared):
        return stronger, weaker
    assert larger.extent
    is_thin = larger.extent.reaches.mean(axis=0).min() < _THIN * smaller.distances[-1]
    is_a_part = smaller.is_doubtful and is_thin and n_shared >= _WITHIN * len(smaller.members)
    would_lose_a_discovery = larger.is_expected and not smaller.is_expected
    return (larger, smaller) if is_a_part and not would_lose_a_discovery else None
