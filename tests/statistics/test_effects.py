"""Each interval against SciPy's, or by how often it covers the truth."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats

from outcrop.results.effect import Effect
from outcrop.statistics import effects

N_TRIALS = 1_500


def coverage(make_effect, truth):
    rng = np.random.default_rng(0)
    intervals = np.array([make_effect(rng).interval for _ in range(N_TRIALS)])
    return np.mean((intervals[:, 0] <= truth) & (truth <= intervals[:, 1]))


@given(st.integers(1, 10**6), st.floats(0, 1))
def test_a_share_has_wilsons_interval(total, fraction):
    count = round(fraction * total)
    effect = effects.share_of_rows(count, total)
    expected = stats.binomtest(count, total).proportion_ci(method="wilson")
    assert effect.interval == pytest.approx(tuple(expected), abs=1e-12)
    assert effect.interval[0] <= effect.value <= effect.interval[1]


def test_a_difference_of_means_has_welchs_interval():
    rng = np.random.default_rng(0)
    first = rng.normal(3, 4, 12)
    second = rng.normal(0, 1, 40)
    expected = stats.ttest_ind(first, second, equal_var=False).confidence_interval()
    assert effects.difference_of_means(first, second).interval == pytest.approx(tuple(expected))


def test_the_mean_of_a_series_with_no_memory_has_the_t_interval():
    values = np.array([1.0, 9, 2, 7, 1, 8])
    expected = stats.ttest_1samp(values, 0).confidence_interval()
    assert effects.mean_of_series(values).interval == pytest.approx(tuple(expected))
    assert effects.mean_of_series(values[:1]) is None


def count_in_a_cell(rng):
    return effects.observed_over_expected(rng.binomial(500, 0.12), expected=20, total=500)


def two_densities(rng):
    """Counts so unequal that the interval would miss if they were swapped."""
    centre = 2 / rng.gamma(2, 1 / 4)
    rim = 40 / rng.gamma(40, 1)
    return effects.density_ratio("ratio", centre / rim, (2, 40), "{}")


def correlated_ranks(rng):
    x, noise = rng.normal(size=(2, 60))
    ranks = stats.rankdata([x, 0.6 * x + 0.8 * noise], axis=1)
    return effects.rank_correlation(np.corrcoef(ranks)[0, 1], 60)


def explained(rng):
    fitted, residuals = rng.normal(size=(2, 400))
    return effects.share_explained(residuals**2, 3 * fitted**2 + residuals**2, "{}")


def autoregressive(rng):
    return effects.mean_of_series(5 + signal.lfilter([1], [1, -0.6], rng.normal(size=400)))


def skewed_groups(rng):
    return effects.difference_of_medians(3 * rng.lognormal(size=40), rng.lognormal(size=90))


@pytest.mark.parametrize(
    ("make_effect", "truth"),
    [
        (count_in_a_cell, 3),
        (two_densities, 4),
        (correlated_ranks, 6 / np.pi * np.arcsin(0.3)),
        (explained, 0.75),
        (autoregressive, 5),
        (skewed_groups, 2),
    ],
)
def test_an_interval_covers_the_truth_95_times_in_100(make_effect, truth):
    assert 0.93 <= coverage(make_effect, truth) <= 0.97  # 3.5 standard errors


@pytest.mark.parametrize("unit", [1e-300, 1e300])
def test_extreme_units_only_scale_an_interval(unit):
    first, second = np.random.default_rng(0).normal(size=(2, 30))
    for effect_of in (effects.difference_of_means, effects.difference_of_medians):
        scaled = np.array(effect_of(unit * first, unit * second).interval) / unit
        assert scaled == pytest.approx(effect_of(first, second).interval)


@pytest.mark.parametrize(
    ("effect", "words"),
    [
        (effects.share_of_rows(123, 342), "36% (31 to 41%)"),
        (effects.share_of_rows(1, 2_000), "under 0.1% (under 0.1% to 0.3%)"),
        (effects.observed_over_expected(0, 10, 100), "0 times as many as expected (0 to 0.37)"),
        (effects.mean_of_series(np.full(5, 7.0)), "mean 7.00"),
    ],
)
def test_an_effect_in_words(effect, words):
    assert str(effect) == words


def test_a_narrow_interval_of_a_ratio_keeps_its_digits():
    effect = Effect(name="lift", value=1.08, interval=(1.03, 1.13), scale="ratio")
    assert str(effect) == "1.08 (1.03 to 1.13)"
