"""The null distributions, against exact arithmetic."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from outcrop.analyses.peaks import tails


def log_of(fraction):
    return math.log(fraction.numerator) - math.log(fraction.denominator)


@pytest.mark.parametrize(
    ("n", "mean", "p"),
    [
        (4, 0.25, 1 / 24),
        (24, 0.3, 2.695157539864e-4),
        (99, 0.3, 8.078602292070e-13),
        (99, 0.5, 0.5),
        (199, 0.4, 4.485899799984e-7),
        (199, 0.1, 7.462316652148e-115),
    ],
)
def test_the_mean_test(n, mean, p):
    assert np.exp(tails.log_mean_tail(np.array([mean]), n)) == pytest.approx([p], rel=1e-9, abs=0)


def test_a_tail_too_deep_for_a_double():
    [log_p] = tails.log_mean_tail(np.array([0.05]), 499)
    assert log_p / np.log(10) == pytest.approx(-434.249234397, abs=1e-9)


@given(st.sampled_from([1, 2, 4, 11, 24, 40, 41, 42, 49, 99, 400, 799]), st.integers(1, 999))
def test_the_mean_test_is_the_papers_sum_in_exact_arithmetic(n, thousandths):
    x = Fraction(thousandths, 1000) * n
    exact = sum((-1) ** j * math.comb(n, j) * (x - j) ** n for j in range(int(x) + 1))
    found = tails.log_mean_tail(np.array([thousandths / 1000]), n)
    assert found == pytest.approx([log_of(exact / math.factorial(n))], abs=1e-9, rel=0)


def test_the_mean_of_very_many_is_all_but_normal():
    z = np.array([-3.0, -0.5, 0, 2])
    found = tails.log_mean_tail(0.5 + z / np.sqrt(12 * 51_199), 51_199)
    assert found == pytest.approx(stats.norm.logcdf(z), abs=1e-3)


@pytest.mark.parametrize(
    ("n", "median", "p"),
    [
        (2, 0.25, 1 / 8),
        (4, 0.25, 3 / 32),
        (4, 0.75, 29 / 32),
        (24, 0.2, 3.629937014064e-4),
        (24, 0.05, 3.471358844527e-11),
        (49, 0.25, 8.026747830016e-5),
        (100, 0.2, 8.391316413464e-12),
        (5001, 0.499, stats.beta(2501, 2501).cdf(0.499)),
    ],
)
def test_the_median_test(n, median, p):
    found = np.exp(tails.log_median_tail(np.array([median]), n))
    assert found == pytest.approx([p], rel=1e-9, abs=0)


@pytest.mark.slow
@pytest.mark.parametrize("d", [2, 5, 10])
@pytest.mark.parametrize(
    ("name", "size"), [("mean", 0.05), ("median", 0.05), ("approximate", 0.055)]
)
def test_each_test_has_its_size(name, size, d):
    test, shares = tails.TESTS[name], np.random.default_rng(d).random((40_000, 24))
    statistics = test.statistic(shares, d)
    log_p = test.log_p_values(statistics, 24)
    assert np.mean(log_p < np.log(0.05)) == pytest.approx(size, abs=0.004)
    assert log_p == pytest.approx(test.log_tail(statistics, 24), abs=1e-3)


def test_the_corrections():
    assert tails.sidak(tails.log_hazard(np.log(0.0097), 51)) == pytest.approx(0.392, abs=5e-4)
    assert tails.log_hazard(np.array(-2000.0), 100) == pytest.approx(-2000 + np.log(100))
