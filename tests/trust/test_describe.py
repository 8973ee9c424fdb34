"""Describe under subjects, time, place and case weights."""

import numpy as np
import pytest
from scipy import stats

import outcrop
from outcrop import Table
from tests.trust.layouts import LAYOUTS, MEASURES, discoveries, study

N_SEEDS = 200


def with_an_effect(table, size):
    """Raise `a` in one arm by so many standard deviations."""
    raised = table["a"].values + size * (table["arm"].values == 0)
    return table.replacing(*Table.from_columns({"a": raised}).columns)


def weighted_study(seed, effect=0.0):
    """Draw rows in which `arm` and `a` go together only because of who was sampled."""
    rng = np.random.default_rng(seed)
    is_treated = rng.random(4_000) < 0.5
    a = rng.normal(size=4_000) + effect * is_treated
    chance = np.where(is_treated == (a > 0), 0.25, 0.05)
    columns = {"a": a, "b": rng.normal(size=4_000), "w": 1 / chance}
    table = Table.from_columns(columns | {"arm": np.where(is_treated, "drug", "placebo")})
    return table.take(rng.random(4_000) < chance)


@pytest.mark.parametrize("design", [{}, {"subject": "id"}, {"subject": "id", "time": "day"}])
def test_the_randomised_arm_of_a_trial_is_not_confirmed(outside_data, design):
    table = outcrop.read(outside_data / "real/pbc_visits.csv")
    result = outcrop.describe(table.with_design(**design), by="trt")
    assert any(finding.p_value for finding in result.findings)
    assert not discoveries(result)
    assert " rows of 158 " in " ".join(finding.statement for finding in result.findings)
    assert discoveries(outcrop.describe(table.with_design(independent=True), by="trt"))


def test_held_out_accuracy_is_that_of_new_subjects():
    table = study("60 subjects", 0)
    subjects = table["patient"].values.astype(int) - 1
    fingerprints = np.random.default_rng(0).permutation(60)[subjects]
    labelled = Table.from_columns({"site": [f"site {k}" for k in fingerprints]})
    table = table.extended(labelled.columns)

    def held_out_recall(**design):
        result = outcrop.describe(table.with_design(**design), ["site"], by="arm")
        rules = result.tables["Rules"]
        return (rules["Held-out recall"].values * rules["Held-out precision"].values).max()

    assert held_out_recall(independent=True) > 0.9
    assert held_out_recall(subject="patient") < 0.6


def test_three_samples_against_three_are_compared_by_the_t_test_of_their_means():
    rng = np.random.default_rng(0)
    shares = np.array([0.2, 0.3, 0.25, 0.6, 0.75, 0.7])
    is_active = rng.random((6, 100)) < shares[:, None]
    table = Table.from_columns(
        {
            "sample": np.repeat(list("abcdef"), 100),
            "arm": np.repeat(["control", "drug"], 300),
            "state": np.where(is_active.ravel(), "active", "resting"),
        }
    )
    result = outcrop.describe(table.with_design(subject="sample"), by="arm")
    expected = stats.ttest_ind(*is_active.mean(axis=1).reshape(2, 3)).pvalue
    assert [finding.p_value for finding in result.findings] == pytest.approx([expected] * 2)
    assert "differs by more than chance in state" in result.findings[0].text


def test_one_sample_against_the_others_is_too_few():
    table = with_an_effect(study("6 samples", 0), 5)
    is_drug = table["arm"].values == 0
    only = table["sample"].values[is_drug][0]
    table = table.take(~is_drug | (table["sample"].values == only)).with_design(subject="sample")
    result = outcrop.describe(table, by="arm")
    assert {finding.evidence.standing for finding in result.findings} == {"too few"}
    assert "too few samples" in result.summary


def test_subjects_as_groups_are_compared_by_their_own_rows():
    table = study("6 samples", 0).with_design(subject="sample")
    result = outcrop.describe(table, MEASURES, by="sample")
    assert discoveries(result)
    assert any("these very subjects" in notice for notice in result.notices)


def test_a_group_in_the_middle_of_a_column_is_confirmed_in_a_series():
    table = study("series", 0)
    noise = np.random.default_rng(1).normal(size=600)
    is_member = abs(table["a"].values + 0.3 * noise) < 0.5
    [finding] = outcrop.describe(table.with_design(time="date"), rows=is_member).findings
    assert finding.confirmed
    assert "more than chance in a " in finding.text


def test_weekends_are_confirmed_in_a_daily_series():
    table = study("series", 0)
    is_weekend = np.arange(600) % 7 >= 5
    raised = Table.from_columns({"a": table["a"].values + 1.5 * is_weekend})
    [plain] = outcrop.describe(table, rows=is_weekend).findings
    [finding] = outcrop.describe(table.replacing(*raised.columns), rows=is_weekend).findings
    assert (plain.confirmed, finding.confirmed) == (False, True)


def test_case_weights_undo_a_biased_sample():
    table = weighted_study(0)
    assert discoveries(outcrop.describe(table, ["a", "b"], by="arm"))
    result = outcrop.describe(table.with_design(case_weights="w"), by="arm")
    assert not discoveries(result)
    contrasts = result.tables["Contributions"]
    cells = zip(*(contrasts[name].to_list() for name in contrasts.names), strict=True)
    [mean] = (row[3] for row in cells if row[:2] == ("arm = drug", "a"))
    is_drug = np.array(table["arm"].to_list()) == "drug"
    expected = np.average(table["a"].values[is_drug], weights=table["w"].values[is_drug])
    assert float(mean.removeprefix("mean ").replace("−", "-")) == pytest.approx(expected, abs=0.01)


def test_accuracies_are_weighted_and_counts_are_not():
    table = weighted_study(0, effect=2).with_design(case_weights="w")
    is_drug = np.array(table["arm"].to_list()) == "drug"
    weights = table["w"].values
    result = outcrop.describe(table, rows=is_drug, columns=["a", "b"])
    [finding] = result.findings
    rules = result.tables["Rules"]
    precision = np.average(is_drug[finding.rows], weights=weights[finding.rows])
    assert rules["Precision"].to_list() == pytest.approx([precision])
    assert rules["Rows"].to_list() == [is_drug.sum()]
    assert rules["False positives"].to_list() == [(~is_drug[finding.rows]).sum()]
    scaled = table.replacing(*Table.from_columns({"w": 1_000 * weights}).columns)
    [same] = outcrop.describe(scaled, rows=is_drug, columns=["a", "b"]).findings
    assert finding.confirmed
    assert (same.text, same.size) == (finding.text, finding.size)


def test_rows_without_a_weight_are_left_out_of_a_selection():
    values = np.arange(40.0)
    table = Table.from_columns({"x": values, "w": np.where(values % 4, 1 + values % 3, 0)})
    table = table.with_design(case_weights="w")
    [finding] = outcrop.describe(table, rows=range(20)).findings
    assert finding.rows.tolist() == [row for row in range(20) if row % 4]
    with pytest.raises(outcrop.OutcropError, match="left out, since it has no case weight"):
        outcrop.describe(table, rows=[0, 4])


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_real_difference_is_found_under_each_layout(layout):
    size = 3 if layout == "6 samples" else 1
    n_found = sum(
        bool(
            discoveries(outcrop.describe(with_an_effect(study(layout, k), size), by="arm", seed=k))
        )
        for k in range(N_SEEDS)
    )
    print(f"{layout}: a difference of {size} is found in {n_found} of {N_SEEDS}")
    # The t test of three means against three has 4 degrees of freedom.
    assert n_found >= (0.6 if layout == "6 samples" else 0.75) * N_SEEDS


@pytest.mark.slow
@pytest.mark.parametrize("layout", ["series", "random walks"])
def test_the_two_halves_of_a_slow_series_do_not_differ(layout):
    n_false = sum(
        bool(discoveries(outcrop.describe(study(layout, k), MEASURES, rows=range(300), seed=k)))
        for k in range(N_SEEDS)
    )
    print(f"{layout}: {n_false} of {N_SEEDS}")
    assert n_false <= 0.07 * N_SEEDS


@pytest.mark.slow
def test_informative_weights_give_few_false_discoveries():
    def count(effect):
        tables = (weighted_study(k, effect).with_design(case_weights="w") for k in range(N_SEEDS))
        return sum(bool(discoveries(outcrop.describe(table, by="arm"))) for table in tables)

    n_false, n_found = count(0), count(1)
    print(f"weights: {n_false} false and {n_found} found of {N_SEEDS}")
    assert n_false <= 0.07 * N_SEEDS
    assert n_found >= 0.85 * N_SEEDS
