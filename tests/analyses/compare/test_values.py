"""Compare's numbers against those of R and SciPy."""

import numpy as np
import pytest
from scipy import stats

import outcrop
from outcrop import Table


def compare(columns, design=None, **settings):
    table = Table.from_columns(columns).with_design(**design or {"independent": True})
    return outcrop.compare_groups(table, by="arm", **settings)


def arms(*sizes):
    return np.repeat(list("abcd")[: len(sizes)], sizes).tolist()


def record(result, place=0):
    effects = result.tables["Effects"]
    return {name: effects[name].to_list()[place] for name in effects.names}


@pytest.fixture
def nhanes(outside_data):
    table = outcrop.read(outside_data / "real/nhanes_cholesterol.csv")
    return table.with_design(case_weights="WTMEC2YR")


def test_a_weighted_difference_of_shares_is_that_of_the_survey_package(nhanes):
    result = outcrop.compare_groups(nhanes, ["HI_CHOL"], by="RIAGENDR")
    [finding] = result.findings
    assert finding.effect.value == pytest.approx(0.022349, abs=5e-7)
    assert finding.effect.interval == pytest.approx((0.003972, 0.040725), abs=5e-7)
    assert finding.p_value == pytest.approx(0.01715, abs=5e-6)
    line = [column.format_cell(1) for column in result.tables["Summary"].columns]
    assert line[2:6] == ["787 (11.2%)", "363 (10.1%)", "424 (12.3%)", "745"]


def test_rao_and_scotts_test_is_that_of_the_survey_package(nhanes):
    found = record(outcrop.compare_groups(nhanes, ["HI_CHOL"], by="race"))
    # In the variance's factor n / (n - 1), R also counts the 745 rows that have no value.
    as_in_r = found["Statistic"] * (7_846 / 7_845) / (8_591 / 8_590)
    assert as_in_r == pytest.approx(4.9285, abs=5e-5)
    assert found["Degrees of freedom"] == pytest.approx(2.551, abs=5e-4)
    assert found["p-value"] == pytest.approx(0.00357, abs=5e-6)


def test_survival_is_that_of_r_whether_or_not_each_visit_repeats_it(outside_data):
    visits = outcrop.read(outside_data / "real/pbc_visits.csv")
    settings = {"outcome": "status", "event": 2, "follow_up": "futime", "risk_at": 1826}
    by_trt = outcrop.compare_groups(visits, [], by="trt", **settings)
    assert record(by_trt)["Statistic"] == pytest.approx(0.000112, abs=5e-7)
    baseline = visits.take(visits["day"].values == 0)
    result = outcrop.compare_groups(baseline, [], by="edema", **settings)
    assert record(result)["Statistic"] == pytest.approx(131.49, abs=5e-3)
    survival = result.tables["Survival"]
    assert survival["At risk"].to_list() == [175, 25, 2]
    assert survival["Survival"].values == pytest.approx([0.77901, 0.63114, 0.09524], abs=5e-6)
    assert survival["Survival, low"].values == pytest.approx([0.72086, 0.46971, 0.01626], abs=5e-6)
    assert result.findings[0].effect.value == pytest.approx(0.77901 - 0.09524, abs=1e-5)


@pytest.mark.parametrize("sizes", [(4, 4), (12, 40), (300, 90)])
def test_welchs_interval_and_test_are_scipys(sizes):
    rng = np.random.default_rng(sizes)
    first, second = rng.normal(10, 1, sizes[0]), rng.normal(11, 3, sizes[1])
    [finding] = compare({"arm": arms(*sizes), "x": np.r_[first, second]}, averages="mean").findings
    expected = stats.ttest_ind(second, first, equal_var=False)
    assert finding.effect.value == pytest.approx(second.mean() - first.mean())
    assert finding.effect.interval == pytest.approx(tuple(expected.confidence_interval()))
    assert finding.p_value == pytest.approx(expected.pvalue)


def test_three_means_get_welchs_f_test():
    rng = np.random.default_rng(0)
    groups = [rng.normal(mean, sd, n) for mean, sd, n in [(0, 1, 20), (1, 2, 35), (0.4, 1, 12)]]
    [finding] = compare({"arm": arms(20, 35, 12), "x": np.concatenate(groups)}).findings
    assert finding.p_value == pytest.approx(stats.f_oneway(*groups, equal_var=False).pvalue)


@pytest.mark.parametrize("sizes", [(60, 80), (40, 50, 60)])
def test_a_skewed_number_has_medians_and_a_test_on_ranks_but_an_effect_on_means(sizes):
    rng = np.random.default_rng(1)
    groups = [rng.lognormal(0.3 * k, 1, n).round(1) for k, n in enumerate(sizes)]
    result = compare({"arm": arms(*sizes), "x": np.concatenate(groups)})
    [finding] = result.findings
    assert finding.p_value == pytest.approx(stats.kruskal(*groups).pvalue)
    assert finding.effect.value == pytest.approx(groups[-1].mean() - groups[0].mean())
    low, middle, high = np.quantile(groups[0], [0.25, 0.5, 0.75])
    assert result.tables["Summary"]["a"].to_list()[1] == f"{middle:.1f} ({low:.1f}, {high:.1f})"


def test_a_few_ranks_are_tested_exactly():
    first, second = [1.5, 2.5, 4.1, 3.3, 9.0], [3.7, 8.8, 12.0, 15.5, 20.1, 7.2]
    [finding] = compare({"arm": arms(5, 6), "x": first + second}, averages="median").findings
    assert finding.p_value == pytest.approx(
        stats.mannwhitneyu(first, second, method="exact").pvalue
    )


@pytest.mark.parametrize(
    "counts", [[[30, 20], [18, 42]], [[7, 1], [2, 6]], [[20, 9, 11], [8, 15, 22]]]
)
def test_counts_get_the_chi_square_test_or_fishers(counts):
    levels = [level for own in counts for level in np.repeat(list("xyz")[: len(own)], own)]
    [finding] = compare({"arm": arms(*np.sum(counts, axis=1)), "kind": levels}).findings
    expected = stats.chi2_contingency(counts, correction=False)
    p_value = (
        expected.pvalue if expected.expected_freq.min() >= 5 else stats.fisher_exact(counts)[1]
    )
    assert finding.p_value == pytest.approx(p_value)


def test_shares_have_newcombes_interval_and_a_ratio():
    cured = np.repeat(["yes", "no", "yes", "no"], [9, 41, 24, 36]).tolist()
    result = compare({"arm": arms(50, 60), "cured": cured})
    a, b = (stats.binomtest(*own).proportion_ci(method="wilson") for own in [(9, 50), (24, 60)])
    expected = (
        0.22 - np.hypot(0.4 - b.low, a.high - 0.18),
        0.22 + np.hypot(b.high - 0.4, 0.18 - a.low),
    )
    assert result.findings[0].effect.interval == pytest.approx(expected)
    assert record(result)["Ratio"] == pytest.approx(0.4 / 0.18)


def test_holms_correction_has_the_uncorrected_p_beside_it():
    rng = np.random.default_rng(2)
    shifts = np.repeat([0, 1], 40)
    columns = {f"x{k}": rng.normal(size=80) + 0.2 * k * shifts for k in range(6)}
    result = compare({"arm": arms(40, 40), **columns}, averages="mean")
    raw = [stats.ttest_ind(x[:40], x[40:], equal_var=False).pvalue for x in columns.values()]
    corrected = {
        name: min(max(q * sum(r >= q for r in raw) for q in raw if q <= p), 1)
        for name, p in zip(columns, raw, strict=True)
    }
    assert {own.columns[0]: own.p_value for own in result.findings} == pytest.approx(corrected)
    summary = result.tables["Summary"]
    assert summary["p"].to_list()[1] == f"{raw[0]:.3f}"
    assert summary["p (Holm)"].to_list()[1] == f"{corrected['x0']:.3f}"
    sizes = {
        k: abs(x[40:].mean() - x[:40].mean()) / np.hypot(x[40:].std(), x[:40].std())
        for k, x in columns.items()
    }
    assert [own.columns[0] for own in result.findings] == sorted(sizes, key=sizes.get, reverse=True)


def test_visits_before_and_after_get_the_paired_t_test():
    rng = np.random.default_rng(3)
    before = rng.normal(50, 10, 12)
    after = before + rng.normal(1, 1, 12)
    columns = {"arm": arms(12, 12), "id": [*range(12)] * 2, "x": np.r_[before, after]}
    [finding] = compare(columns, {"subject": "id"}, averages="mean").findings
    expected = stats.ttest_rel(after, before)
    assert finding.p_value == pytest.approx(expected.pvalue)
    assert finding.effect.interval == pytest.approx(tuple(expected.confidence_interval()))


def test_each_sample_counts_once_however_many_rows_it_has():
    rng = np.random.default_rng(4)
    sizes = rng.integers(200, 2_000, 8)
    sample = np.arange(8).repeat(sizes)
    rates = np.array([0.2, 0.26, 0.17, 0.22, 0.4, 0.33, 0.45, 0.37])
    is_t = rng.random(len(sample)) < rates[sample]
    columns = {
        "sample": sample,
        "arm": np.where(sample < 4, "a", "b").tolist(),
        "kind": np.where(is_t, "T", "B").tolist(),
    }
    shares = np.bincount(sample, is_t) / sizes
    expected = stats.ttest_ind(shares[4:], shares[:4], equal_var=False)
    table = Table.from_columns(columns).with_design(subject="sample")
    for by in ("arm", "kind"):
        result = outcrop.compare_groups(table, by=by)
        [finding] = result.findings
        assert finding.p_value == pytest.approx(expected.pvalue)
        assert finding.effect.interval == pytest.approx(tuple(expected.confidence_interval()))
        assert result.figures[0].shares[1] == pytest.approx(100 * shares)
