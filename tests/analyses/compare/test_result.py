"""What Compare shows, what it refuses, and what must not change its answer."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import outcrop
from outcrop import OutcropError, Table
from outcrop.cli import main
from outcrop.runtime.bundled import resource
from outcrop.statistics.comparison.significance import rank_scores
from tests.analyses.compare.studies import ANSWERS, FOLLOWED, study

PATH = resource("samples", "penguins.csv")
PENGUINS = outcrop.read(PATH)


def lines_of(result):
    summary = result.tables["Summary"]
    return [{c.name: c.format_cell(row) for c in summary.columns} for row in range(summary.n_rows)]


def numbers_of(result):
    return {
        own.columns[0]: (own.p_value, own.effect.value, *own.effect.interval)
        for own in result.findings
    }


def assert_same_numbers(one, other):
    assert numbers_of(one).keys() == numbers_of(other).keys()
    for name, numbers in numbers_of(one).items():
        assert numbers == pytest.approx(numbers_of(other)[name], rel=1e-6, abs=1e-12), name


def test_the_summary_has_a_column_for_each_group_and_counts_what_is_missing():
    result = outcrop.compare_groups(PENGUINS, ["body_mass_g", "sex"], by="species")
    sizes, mass, sex, female, _ = lines_of(result)
    assert list(sizes)[2:6] == ["All", "Adelie", "Chinstrap", "Gentoo"]
    assert (sizes["All"], sizes["Gentoo"]) == ("344", "124 (36.0%)")
    assert (mass["Gentoo"], mass["Missing"], mass["p (Holm)"]) == ("5076 (504)", "2", "<0.001")
    assert (female["Adelie"], sex["Missing"]) == ("73 (50.0%)", "11")
    assert [own.headline for own in result.findings] == [
        "body_mass_g: highest in Gentoo, lowest in Adelie",
        "No clear difference in sex",
    ]


@settings(max_examples=5)
@given(seed=st.integers(0, 1_000), factor=st.sampled_from([1e-6, 7.0, 1e9]))
def test_the_scale_of_the_weights_and_the_order_of_the_rows_change_nothing(seed, factor):
    table = study("weights", seed)
    scaled = table.replacing(*Table.from_columns({"w": factor * table["w"].values}).columns)
    shuffled = scaled.take(np.random.default_rng(seed).permutation(table.n_rows))
    assert_same_numbers(
        *(outcrop.compare_groups(t, by="arm", **FOLLOWED) for t in (table, shuffled))
    )


def test_repeating_a_subjects_row_adds_no_evidence():
    once = study("independent", 0)
    ids = np.arange(once.n_rows).repeat(np.arange(once.n_rows) % 4 + 1)
    repeated = once.take(ids).extended(Table.from_columns({"id": ids}).columns)
    results = [
        outcrop.compare_groups(table, by="arm", **FOLLOWED)
        for table in (once, repeated.with_design(subject="id"))
    ]
    assert_same_numbers(*results)
    assert lines_of(results[0])[1:] == lines_of(results[1])[2:]


def test_ordered_answers_stay_in_order_and_differ_in_their_top_boxes():
    codes = np.repeat([0, 1, 2, 3, 4] * 2, [20, 30, 30, 15, 5, 5, 10, 25, 35, 25])
    columns = {name: [ANSWERS[code] for code in codes] for name in ("tired", "tense")}
    table = Table.from_columns({"arm": ["a"] * 100 + ["b"] * 100, **columns})
    ordered = [
        type(table[name])(name, codes.astype(np.int32), ANSWERS).with_meta(is_ordered=True)
        for name in columns
    ]
    table = table.replacing(*ordered).with_design(independent=True)
    result = outcrop.compare_groups(table, by="arm")
    assert [line["Column"].strip() for line in lines_of(result)[2:8]] == [
        *ANSWERS,
        "last two together",
    ]
    assert result.findings[0].effect.value == pytest.approx(0.6 - 0.2)
    assert result.findings[0].headline == "tired: b leans more to “Always”"
    assert result.figures[-1].shares[0, 1] == pytest.approx([0.05, 0.1, 0.25, 0.35, 0.25])


def test_a_quartile_below_the_detection_limit_is_given_as_a_bound():
    cells = ["<0.5"] * 6 + [0.7, 0.9, 1.4] + ["<0.5", 0.8, 1.1, 1.5, 2.0, 2.6, 3.1, 4.0, 9.0]
    result = outcrop.compare_groups(
        Table.from_columns({"arm": [*"a" * 9, *"b" * 9], "As": cells}), by="arm"
    )
    line, beyond = lines_of(result)[2:]
    assert (beyond["a"], beyond["b"]) == ("6 (66.7%)", "1 (11.1%)")
    assert (line["a"], line["b"]) == ("<0.5 (<0.5, 0.7)", "2.0 (1.1, 3.1)")
    assert "7 values" in result.findings[0].cautions[0]


def test_two_laboratories_limits_are_no_difference():
    values = np.exp(np.linspace(-2, 2, 200))
    cells = [f"<{limit}" if x < limit else x for limit in (0.2, 2) for x in values]
    table = Table.from_columns({"lab": [*"a" * 200, *"b" * 200], "As": cells})
    [finding] = outcrop.compare_groups(table.with_design(independent=True), by="lab").findings
    assert finding.p_value > 0.9


@given(st.lists(st.integers(0, 6), min_size=1, max_size=20))
def test_gehans_scores_count_the_values_below_less_those_above(cells):
    values = np.array(cells, dtype=float)
    expected = np.sign(values[:, None] - values).sum(axis=1)
    assert rank_scores(values, values, np.ones(len(values))).tolist() == expected.tolist()


def test_columns_that_made_the_groups_are_shown_but_not_tested():
    clusters = outcrop.find_clusters(PENGUINS, ["bill_length_mm", "bill_depth_mm"], n_clusters=3)
    table = PENGUINS.extended(clusters.new_columns[:1])
    columns = ["bill_length_mm", "body_mass_g"]
    result = outcrop.compare_groups(table, columns, by=clusters.new_columns[0].name)
    mass, bill = result.findings
    assert (mass.confirmed, bill.confirmed, bill.p_value) == (True, False, None)
    assert bill.effect is not None
    assert [line["p"] for line in lines_of(result)[1:]] == ["<0.001", "not tested"]


def test_a_row_without_the_outcome_still_counts_in_the_other_columns():
    result = outcrop.compare_groups(PENGUINS, ["island"], by="species", outcome="sex", event="male")
    lines = lines_of(result)
    assert (lines[0]["All"], lines[-1]["All"], lines[-1]["Missing"]) == ("344", "168 (50.5%)", "11")
    risks = result.apply(PENGUINS.take(slice(1))).columns[1]
    assert risks.to_list() == pytest.approx([0.5])


def test_selected_rows_are_compared_with_the_rest():
    is_gentoo = np.array(PENGUINS["species"].to_list()) == "Gentoo"
    [finding] = outcrop.compare_groups(PENGUINS, ["body_mass_g"], rows=is_gentoo).findings
    mass = PENGUINS["body_mass_g"].values
    expected = np.nanmean(mass[is_gentoo]) - np.nanmean(mass[~is_gentoo])
    assert finding.effect.value == pytest.approx(expected)


def test_a_group_of_one_is_shown_but_not_tested():
    columns = {"arm": [*"aaaabbbbc"], "x": [1, 2, 3, 4, 2, 3, 4, 6, 900]}
    result = outcrop.compare_groups(Table.from_columns(columns), by="arm", averages="mean")
    assert lines_of(result)[1]["c"] == "900.00"
    assert result.findings[0].p_value > 0.2
    assert "only one row: c" in " ".join(result.notices)


def test_one_sample_against_one_is_too_few_to_test():
    columns = {"arm": [*"a" * 50, *"b" * 50], "file": [*"p" * 50, *"q" * 50], "x": range(100)}
    table = Table.from_columns(columns).with_design(subject="file")
    [finding] = outcrop.compare_groups(table, ["x"], by="arm").findings
    assert finding.standing_name == "Too few to test"


@pytest.mark.parametrize(
    ("changes", "given_settings", "message"),
    [
        ({}, {"by": None}, "needs groups"),
        ({"arm": [*"abcdef"]}, {}, "has only one row"),
        ({"arm": [*"aaaaaa"]}, {}, "1 different value"),
        ({"status": [1] * 6}, {"outcome": "status"}, "only one value"),
        ({"status": [0] * 6}, FOLLOWED, "no events"),
        ({"days": [1, 2, -3, 4, 5, 6]}, FOLLOWED, "negative time"),
        ({}, {**FOLLOWED, "risk_at": 99}, "longest follow-up in “days” is 8"),
        ({}, {"follow_up": "days"}, "needs an outcome"),
        ({}, {"outcome": "status", "risk_at": 3}, "needs a follow-up"),
        ({}, {"outcome": "arm"}, "cannot also be the outcome"),
        ({"status": [1] * 6, "days": [2] * 6}, {}, "no column in which to compare"),
    ],
)
def test_bad_input_is_named(changes, given_settings, message):
    columns = {"arm": [*"aaabbb"], "status": [0, 1, 1, 0, 1, 0], "days": [5, 2, 3, 8, 1, 7]}
    with pytest.raises(OutcropError, match=message):
        outcrop.compare_groups(
            Table.from_columns(columns | changes), **{"by": "arm"} | given_settings
        )


def test_a_group_that_nobody_followed_has_no_median_time():
    days = [5, 2, 3, 8, 1, 7, None, None, None]
    columns = {"arm": [*"aaabbbccc"], "status": [1, 1, 1, 0, 0, 0, 0, 1, 0], "days": days}
    result = outcrop.compare_groups(Table.from_columns(columns), by="arm", **FOLLOWED)
    [line] = [line for line in lines_of(result) if line["Shown"] == "median"]
    assert (line["b"], line["c"]) == ("not reached", "–")


def test_the_command_gives_one_finding_for_the_outcome_and_its_follow_up(qapp, write, tmp_path):
    lines = (f"{'ab'[k % 2]},{2 * (k % 3 > 0)},{k + 90 * (k % 2)}" for k in range(1, 61))
    path = write("\n".join(["arm,status,days", *lines]))
    flags = ["--by", "arm", "--outcome", "status", "--event", "2", "--follow-up", "days"]
    out = tmp_path / "out"
    assert main(["run", "compare", str(path), *flags, "--independent", "--out", str(out)]) == 0
    [finding] = json.loads((out / "result.json").read_text(encoding="utf-8"))["findings"]
    assert finding["confirmed"]
    assert "p (Holm)" in (out / "report.html").read_text(encoding="utf-8")


def test_classes_show_how_an_outcome_ranges_among_them():
    rng = np.random.default_rng(0)
    kind = np.arange(3).repeat(100)
    died = np.tile(np.arange(100), 3) < np.array([5, 35, 85])[kind]
    columns = {"x": rng.normal(12 * kind), "died": np.where(died, "yes", "no").tolist()}
    table = Table.from_columns(columns).with_design(independent=True)
    result = outcrop.find_classes(table, n_classes=3, compare_with="died")
    assert "The share with died ranges from 5% in Class" in result.summary
    assert "agree" not in result.summary
    assert sorted(result.tables["Comparison"]["yes"].to_list()) == [5, 35, 85]
    assert "85 (85.0%)" in lines_of(result)[1].values()
    assert result.figures[-1].key == "comparison"
    kept = table.extended(result.new_columns[:1])
    assert outcrop.compare_groups(kept, ["died"], by="Class").findings[0].confirmed


def test_a_crosstab_has_row_and_column_percentages():
    tables = outcrop.analyse_crosstab(PENGUINS, ["species", "island"]).tables
    adelie = tables["Counts"].columns[0].to_list().index("Adelie")
    assert tables["Row %"]["Dream"].values[adelie] == pytest.approx(100 * 56 / 152)
    assert tables["Column %"]["Dream"].values[adelie] == pytest.approx(100 * 56 / 124)


def test_weighted_shares_and_numbers_that_may_be_codes_are_said_to_be_so():
    rows = np.arange(120)
    table = Table.from_columns({"arm": rows % 2, "region": rows % 3 + 1, "w": 1 + rows / 50})
    result = outcrop.compare_groups(table.with_design(case_weights="w"), by="arm")
    assert [line["Shown"] for line in lines_of(result)[:2]] == ["n (weighted %)"] * 2
    assert any(own.startswith("Taken as amounts") and "region" in own for own in result.notices)
    with_outcome = outcrop.compare_groups(table, ["region"], by="arm", outcome="w")
    assert with_outcome.summary.endswith("groups of arm is confirmed in region.")


def test_each_samples_populations_are_counted():
    counts = {"a": (5, 3), "b": (6, 2), "c": (1, 7), "d": (2, 9)}
    cells = [
        (tube, "control" if tube < "c" else "treated", kind)
        for tube, own in counts.items()
        for kind in np.repeat(["B", "T"], own).tolist()
    ]
    table = outcrop.Table.from_columns(
        dict(zip(["tube", "arm", "kind"], zip(*cells, strict=True), strict=True))
    )
    result = outcrop.compare_groups(table.with_design(subject="tube"), ["arm"], by="kind")
    found = result.tables["Counts by tube"]
    assert found.names == ["tube", "arm", "Rows", "B", "T"]
    assert list(zip(*(own.to_list() for own in found.columns), strict=True)) == [
        ("a", "control", 8, 5, 3),
        ("b", "control", 8, 6, 2),
        ("c", "treated", 8, 1, 7),
        ("d", "treated", 11, 2, 9),
    ]
