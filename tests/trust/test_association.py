"""The tests and intervals that allow for a design, against independent computations."""

import numpy as np
import pytest
from scipy import stats

import outcrop
from core_cy.bivariate import cell_probabilities
from outcrop import Table
from outcrop.sampling import Sampling
from outcrop.sampling.detection import sampling_of
from outcrop.statistics.association import association_p_values, overlap_p_value, trend_p_value
from outcrop.statistics.copula import GaussianCopula
from outcrop.statistics.effects import share_of_members
from outcrop.statistics.linearisation import excess_p_value, weighted_mean
from outcrop.statistics.resampling import one_row_each, random_halves
from outcrop.statistics.rotation import rotations_of
from tests.trust.layouts import LAYOUTS, MEASURES, study


def ranks_of(table):
    return np.array([stats.rankdata(table[name].values) for name in MEASURES])


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_rotation_is_orthonormal(layout):
    table = study(layout, 0)
    [rotation] = rotations_of(sampling_of(table))
    scores = ranks_of(table)
    rotated = rotation.forward(scores)
    assert rotated @ rotated.T == pytest.approx(scores @ scores.T)
    assert rotation.inverse(rotated) == pytest.approx(scores)


@pytest.mark.parametrize("layout", ["60 subjects", "series", "random walks", "6 samples"])
def test_unrelated_columns_pass_by_chance_alone_and_related_ones_mostly(layout):
    unrelated, related = [], []
    for seed in range(40):
        table = study(layout, seed, correlation=0.3)
        ranks = ranks_of(table)
        p_values = association_p_values(ranks, ranks, sampling_of(table))
        unrelated += [p_values[0, 2], p_values[0, 3], p_values[2, 3]]
        related.append(p_values[0, 1])
    assert np.mean(np.less(unrelated, 0.05)) <= 0.1
    assert np.median(related) < 0.001


def test_few_samples_are_compared_by_the_t_test_of_their_shares():
    shares = np.array([20, 31, 26, 35, 24, 33])
    sample = np.repeat(np.arange(6), 100)
    is_of_kind = np.tile(np.arange(100), 6) < shares[sample]
    scores = np.array([sample >= 3, is_of_kind], dtype=float)
    [[p_value]] = association_p_values(scores[:1], scores[1:], Sampling(600, subjects=sample))
    assert p_value == pytest.approx(stats.ttest_ind(shares[:3], shares[3:]).pvalue)


def test_two_labels_of_six_samples_can_do_no_better_than_one_split_in_twenty():
    sample = np.repeat(np.arange(6), 100)
    assert overlap_p_value(sample < 3, sample < 3, Sampling(600, subjects=sample)) == (
        pytest.approx(1 / 20)
    )


def test_rare_levels_that_never_meet_are_no_evidence():
    subject = np.repeat(np.arange(1000), 3)
    scores = np.array([subject < 20, subject >= 980], dtype=float)
    sampling = Sampling(3000, subjects=subject)
    assert association_p_values(scores[:1], scores[1:], sampling) > 0.5


def test_weights_undo_a_link_that_the_sampling_made():
    rng = np.random.default_rng(0)
    one, other = rng.random((2, 8000)) < 0.5
    chance = np.where(one & other, 0.6, 0.2)
    drawn = np.flatnonzero(rng.random(8000) < chance)
    weighted = Sampling(8000, weights=1 / chance).take(drawn)
    assert overlap_p_value(one[drawn], other[drawn], Sampling(len(drawn))) < 1e-20
    assert overlap_p_value(one[drawn], other[drawn], weighted) > 0.01


def test_a_link_in_an_oversampled_minority_is_found_in_either_order():
    rng = np.random.default_rng(0)
    is_minority = np.arange(3000) < 1000
    outcome = rng.random(3000) < np.where(is_minority, 0.2, 0.3)
    weights = np.where(is_minority, 0.1, 1)
    sampling = Sampling(3000, weights=weights / weights.mean())
    scores = np.array([is_minority, outcome], dtype=float)
    p_values = association_p_values(scores, scores, sampling)
    assert p_values[0, 1] == pytest.approx(p_values[1, 0])
    assert p_values[0, 1] < 1e-4


def test_a_trend_is_told_from_a_drift():
    def p_values(layout, rise):
        for seed in range(60):
            table = study(layout, seed)
            values = table["a"].values + np.linspace(0, rise, table.n_rows)
            yield trend_p_value(stats.rankdata(values), sampling_of(table))

    assert np.mean(np.less([*p_values("random walks", 0)], 0.05)) <= 0.1
    rng = np.random.default_rng(0)
    noisy = rng.normal(size=600) + np.linspace(0, 2, 600)
    assert trend_p_value(noisy, Sampling(600, times=np.arange(600.0))) < 0.01


def test_an_excess_in_one_subject_does_not_pass():
    subjects = np.repeat(np.arange(60), 10)
    scores = 1.0 * (subjects == 0)
    assert excess_p_value(scores, Sampling(600)) < 0.001
    assert excess_p_value(scores, Sampling(600, subjects=subjects)) == pytest.approx(
        stats.ttest_1samp(np.arange(60) == 0, 0, alternative="greater").pvalue
    )


def test_a_weighted_share_is_that_of_the_survey_package(outside_data):
    table = outcrop.read(outside_data / "real/nhanes_cholesterol.csv")
    sampling = sampling_of(table.with_design(case_weights="WTMEC2YR"))
    estimate = weighted_mean(table["HI_CHOL"].values, sampling)
    assert estimate.value == pytest.approx(0.11214, abs=5e-6)
    assert estimate.error == pytest.approx(0.0047, abs=5e-5)
    men = weighted_mean(
        np.where(table["RIAGENDR"].values == 1, table["HI_CHOL"].values, np.nan), sampling
    )
    assert (men.value, men.error) == pytest.approx((0.100725, 0.006326), abs=1e-6)


def test_the_interval_of_a_share_covers_under_subjects():
    covers = []
    for seed in range(200):
        table = study("60 subjects", seed)
        sampling = Sampling(600, subjects=np.repeat(np.arange(60), 10))
        low, high = share_of_members(table["a"].values > 0.5, sampling).interval
        covers.append(low <= stats.norm.sf(0.5) <= high)
    assert 0.92 <= np.mean(covers) <= 0.99


def test_multiplying_all_weights_changes_nothing():
    columns = {"y": np.arange(9.0), "w": np.arange(1.0, 10), "big": np.arange(1.0, 10) * 1e307}
    table = Table.from_columns(columns)
    one, other = (
        weighted_mean(columns["y"], sampling_of(table.with_design(case_weights=name)))
        for name in ("w", "big")
    )
    assert one.value == pytest.approx(np.average(columns["y"], weights=columns["w"]))
    assert (other.value, other.error) == pytest.approx((one.value, one.error))


def test_no_subject_is_on_both_sides_of_a_holdout():
    sampling = sampling_of(study("uneven visits", 0))
    rng = np.random.default_rng(0)
    halves = random_halves(sampling, 10_000, rng)
    training, test = ({*sampling.subjects[rows]} for rows in (halves.training, halves.test))
    assert (len(training), len(test), training & test) == (50, 50, set())
    assert sorted(sampling.subjects[one_row_each(sampling, rng)]) == list(range(100))


@pytest.mark.parametrize("rho", [-0.8, 0.3, 0.95])
def test_the_copula_recovers_a_correlation_from_skewed_and_coarse_columns(rho):
    rng = np.random.default_rng(0)
    normal = stats.multivariate_normal(cov=[[1, rho], [rho, 1]])
    x, y = normal.rvs(5000, random_state=rng).T
    copula = GaussianCopula.fit([np.exp(x), np.digitize(y, [-1, 0.2, 0.6]).astype(float)])
    assert copula.correlations[0, 1] == pytest.approx(rho, abs=0.04)
    drawn = copula.draw(20_000, rng)
    assert np.mean((drawn[0] > 1) & (drawn[1] == 3)) == pytest.approx(
        np.mean((x > 0) & (y > 0.6)), abs=0.015
    )
    edges = np.array([[-8, 0.4, 8]])
    cells = cell_probabilities(edges, edges - 1, np.array([rho]))
    assert cells[0, 0, 0] == pytest.approx(normal.cdf([0.4, -0.6]), abs=1e-4)
