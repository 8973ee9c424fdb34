import numpy as np
import pytest
from scipy import stats

import outcrop
from outcrop.sampling import Sampling
from outcrop.statistics.survival import KaplanMeier, log_rank, nelson_aalen


def followed(seed, n=200):
    rng = np.random.default_rng(seed)
    labels = rng.integers(2, size=n)
    ends = np.ceil(rng.exponential(10 / (1 + labels)))
    lost = np.ceil(rng.uniform(0, 20, n))
    return np.minimum(ends, lost), ends <= lost, labels


def censored(times, is_event):
    return stats.CensoredData.right_censored(times, ~is_event)


@pytest.fixture
def baseline(outside_data):
    table = outcrop.read(outside_data / "real/pbc_visits.csv")
    return table.take(table["day"].values == 0)


@pytest.mark.parametrize(
    ("edema", "n_at_risk", "survival", "interval"),
    [
        (0, 175, 0.77901, (0.72086, 0.82651)),
        (0.5, 25, 0.63114, (0.46971, 0.75555)),
        (1, 2, 0.09524, (0.01626, 0.26125)),
    ],
)
def test_survival_at_five_years_is_that_of_r(baseline, edema, n_at_risk, survival, interval):
    own = baseline.take(baseline["edema"].values == edema)
    risk = KaplanMeier(own["futime"].values, own["status"].values == 2).risk_at(1826)
    assert risk.n_at_risk == n_at_risk
    assert 1 - risk.value == pytest.approx(survival, abs=5e-6)
    assert [1 - end for end in risk.interval[::-1]] == pytest.approx(interval, abs=5e-6)


@pytest.mark.parametrize(
    ("by", "chi_square", "tolerance"), [("edema", 131.49, 5e-3), ("trt", 0.000112, 5e-7)]
)
def test_the_log_rank_statistic_is_that_of_r(baseline, by, chi_square, tolerance):
    labels = np.unique(baseline[by].values, return_inverse=True)[1]
    test = log_rank(baseline["futime"].values, baseline["status"].values == 2, labels)
    assert test.chi_square == pytest.approx(chi_square, abs=tolerance)


@pytest.mark.parametrize("seed", range(3))
def test_curves_bands_and_the_log_rank_test_are_scipys(seed):
    times, is_event, labels = followed(seed)
    curve = KaplanMeier(times, is_event)
    expected = stats.ecdf(censored(times, is_event)).sf
    limits = expected.confidence_interval(method="log-log")
    assert curve.survival == pytest.approx(expected.probabilities)
    assert curve.band()[0] == pytest.approx(limits.low.probabilities)
    assert curve.band()[1] == pytest.approx(limits.high.probabilities)
    groups = [censored(times[labels == k], is_event[labels == k]) for k in (0, 1)]
    assert log_rank(times, is_event, labels).p_value == pytest.approx(stats.logrank(*groups).pvalue)


def test_four_rows_by_hand():
    times = np.array([1.0, 2, 2, 4])
    is_event = np.array([True, True, False, False])
    curve = KaplanMeier(times, is_event)
    assert curve.median == 2
    assert curve.n_at_risk(np.array([0, 2, 3, 5])).tolist() == [4, 3, 1, 0]
    assert curve.risk_at(5) is None
    assert curve.risk_at(0.5).interval == pytest.approx((0, 1 - 0.025**0.25))
    assert nelson_aalen(times, is_event) == pytest.approx([1 / 4, 7 / 12, 7 / 12, 7 / 12])


def test_a_weight_counts_like_copies_of_a_row():
    times, is_event, _ = followed(0)
    copies = np.arange(len(times)) % 3 + 1
    weighted = KaplanMeier(times, is_event, Sampling(len(times), weights=copies / copies.mean()))
    copied = KaplanMeier(times.repeat(copies), is_event.repeat(copies))
    assert weighted.survival == pytest.approx(copied.survival)


def test_repeating_each_subject_adds_no_certainty():
    times, is_event, labels = followed(1)
    subjects = np.arange(len(times)).repeat(5)
    sampling = Sampling(len(subjects), subjects=subjects)
    once = KaplanMeier(times, is_event)
    repeated = KaplanMeier(times[subjects], is_event[subjects], sampling)
    assert repeated.risk_at(6).error == pytest.approx(once.risk_at(6).error, rel=0.01)
    assert repeated.band()[0] == pytest.approx(once.band()[0], abs=0.005)
    tests = (
        log_rank(times, is_event, labels),
        log_rank(times[subjects], is_event[subjects], labels[subjects], sampling),
    )
    deviates = [stats.norm.isf(test.p_value / 2) for test in tests]
    assert deviates[1] == pytest.approx(deviates[0], rel=0.1)
