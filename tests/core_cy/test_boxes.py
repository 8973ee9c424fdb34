from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core_cy.boxes import MAX_BINS, best_windows, hill_climb

N_BINS = 4


def binned(seed):
    bins = np.random.default_rng(seed).integers(N_BINS, size=(4, 200), dtype=np.uint8)
    return bins, np.array([np.bincount(own, minlength=MAX_BINS) for own in bins]) / 200


def log_ratio(bins, terms):
    meets = np.array(
        [bits >> own.astype(int) & 1 for own, bits in zip(bins, terms, strict=True) if bits]
    )
    observed, expected = meets.all(axis=0).sum(), 200 * meets.mean(axis=1).prod()
    return (
        observed * np.log(observed / expected) - observed + expected if observed > expected else 0
    )


RUNS = [(a, b) for b in range(N_BINS + 1) for a in range(b) if b - a < N_BINS]
RUN_BITS = [(1 << b) - (1 << a) for a, b in RUNS]


@given(st.integers(0, 999))
def test_the_best_windows_are_those_of_an_exhaustive_search(seed):
    bins, shares = binned(seed)
    widths = np.array([[own[a:b].sum() for a, b in RUNS] for own in shares])
    scores, places = best_windows(bins, np.array([RUNS] * 4, dtype=np.int32), widths, 1)
    best = max(log_ratio(bins, [0, a, 0, b]) for a, b in product(RUN_BITS, repeat=2))
    a, b = (RUN_BITS[place] for place in places[3])
    assert (scores[3], log_ratio(bins, [0, a, 0, b])) == pytest.approx((best, best))
    assert not scores[:2].any()


@given(st.integers(0, 999))
def test_a_climb_ends_where_no_single_change_helps(seed):
    def score(terms):
        return log_ratio(bins, terms) - 0.5 * np.count_nonzero(terms)

    (bins, shares), terms = binned(seed), np.array([3, 6, 0, 0], dtype=np.uint32)
    found = hill_climb(np.ascontiguousarray(bins.T), shares, np.ones(4, np.uint8), terms, 0.5, 3)
    assert found == pytest.approx(score(terms.tolist()))
    for column, bits in product(range(4), [0, *RUN_BITS]):
        changed = [bits if j == column else old for j, old in enumerate(terms.tolist())]
        assert not 2 <= np.count_nonzero(changed) <= 3 or score(changed) <= found + 1e-8
