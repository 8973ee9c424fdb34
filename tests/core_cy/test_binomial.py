import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import logsumexp
from scipy.stats import binom

from core_cy.binomial import log_binomial_tails


def log_tail(count, n_rows, share):
    return log_binomial_tails(np.array([count]), n_rows, np.array([share]))[0]


def test_three_heads_in_four_tosses():
    assert np.exp(log_tail(3, 4, 0.5)) == pytest.approx(5 / 16)


@given(st.integers(1, 20_000), st.floats(0, 1), st.floats(1e-12, 1 - 1e-9))
def test_tails_match_scipy_even_where_they_underflow(n_rows, place, share):
    count = round(place * n_rows)
    side = np.arange(count, n_rows + 1) if count >= n_rows * share else np.arange(count + 1)
    expected = logsumexp(binom.logpmf(side, n_rows, share))
    assert log_tail(count, n_rows, share) == pytest.approx(expected, rel=1e-9, abs=1e-8)
