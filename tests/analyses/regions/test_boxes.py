"""Many columns, and categories, against unrelated columns."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import fisher_exact

import outcrop
from outcrop.statistics import inference
from outcrop.statistics.rules.terms import Quantity, Range
from tests.analyses.regions.recipes import (
    columns_in,
    planted_boxes,
    regions_in,
    skewed_and_categorical,
    table_of,
)
from tests.analyses.tables import NOISE, over_seeds, without_some
from tests.analyses.tables import table_of as table_from

TWO_BOXES = (2, 7, 11), (3, 8, 15)


def test_a_box_is_found_and_its_words_give_its_rows_and_its_ratio():
    points = planted_boxes(np.random.default_rng(0), 200)
    result = regions_in(points)
    [finding] = result.findings
    terms = re.findall(r"(?:(\S+) ≤ )?x(\d+) ([≤≥]) ([\d.]+)", finding.text)
    meets = np.array(
        [
            (points[:, int(j)] >= float(low or 0))
            & (
                points[:, int(j)] <= float(bound)
                if sign == "≤"
                else points[:, int(j)] >= float(bound)
            )
            for low, j, sign, bound in terms
        ]
    )
    assert (columns_in(finding), finding.confirmed) == ({2, 7, 11}, True)
    assert finding.rows.tolist() == np.flatnonzero(meets.all(axis=0)).tolist()
    ratio = meets.all(axis=0).mean() / meets.mean(axis=1).prod()
    assert result.tables["Dense regions"]["Density ratio"].to_list() == pytest.approx([ratio])
    assert "unrelated" in result.summary
    assert (result.apply(table_of(points))["Region"].missing() == (result.labels < 0)).all()


@pytest.mark.parametrize("sign", [1, -1])
def test_a_bound_beside_a_pile_is_rounded(sign):
    rng = np.random.default_rng(0)
    points = rng.uniform(1, 100, size=(3_000, 5))
    points[:1_200, 0] = 0
    points[-300:, :2] = rng.uniform(1, 12, size=(300, 2))
    best = regions_in(sign * points, baseline="independent").findings[0]
    assert points[best.rows, 0].min() > 0
    assert not re.search(r"\.\d{4}", best.text.split(":")[0])


def test_a_single_precision_value_reads_as_it_was_measured():
    stored = float(np.float32(2.31))
    assert str(Range(Quantity("x"), stored, stored, takes_missing=False)) == "x = 2.31"
    for exact in (2.3100000001234, 2.0**40):
        assert float(Quantity("x").format_value(exact)) == exact


def test_a_box_is_found_beside_a_block_of_correlated_columns():
    rng = np.random.default_rng(0)
    block = rng.normal(size=(5000, 1)) + 0.5 * rng.normal(size=(5000, 8))
    findings = regions_in(np.c_[planted_boxes(rng, 200), block]).findings
    assert {2, 7, 11} in map(columns_in, findings)


@pytest.mark.parametrize("seed", range(5))
def test_a_term_is_any_set_of_levels(seed):
    rng = np.random.default_rng(seed)
    town, job = rng.choice(list("abcdefgh"), (2, 20_000))
    town[:3000], job[:3000] = rng.choice(list("bg"), 3000), rng.choice(list("adh"), 3000)
    result = outcrop.find_regions(table_from({"town": town, "job": job}))
    assert result.tables["Dense regions"]["Rule"].to_list() == [
        "(town = b or g) and (job = a, d or h)"
    ]


def test_the_user_can_choose_either_comparison():
    skewed = table_of(np.random.default_rng(0).lognormal(size=(2000, 2)))
    assert outcrop.find_regions(skewed).findings
    assert not outcrop.find_regions(skewed, baseline="independent").findings
    wide = outcrop.find_regions(table_of(np.eye(8)), baseline="even")
    assert wide.provenance.columns == ["x0", "x1", "x2", "x3", "x4"]


def test_the_answer_is_the_same_on_any_number_of_threads(monkeypatch):
    points, texts = planted_boxes(np.random.default_rng(0), 200, TWO_BOXES), []
    for n_threads in "13":
        monkeypatch.setenv("OUTCROP_THREADS", n_threads)
        texts.append([finding.text for finding in regions_in(points).findings])
    assert texts[0] == texts[1] != []


def test_the_survey_gives_sensible_rules(outside_data):
    result = outcrop.find_regions(outcrop.read(outside_data / "real/income_survey.csv"))
    rules = result.tables["Dense regions"]["Rule"].to_list()
    assert "ETHNIC.CLASS = Hispanic and LANGUAGE = Spanish" in rules
    assert any("AGE: “14-17”" in rule and "HOUSEHOLDER = Family" in rule for rule in rules)


@given(st.tuples(*[st.integers(0, 300)] * 4))
def test_the_overlap_of_two_sets_is_fishers(counts):
    both, one, other, _ = counts
    expected = fisher_exact(np.reshape(counts, (2, 2)), "greater").pvalue
    assert inference.fisher_exact(sum(counts), both + one, both + other, both) == pytest.approx(
        expected
    )


@given(
    st.lists(
        st.tuples(st.floats(), st.integers(0, 2), st.sampled_from(["a", "b", None])), max_size=40
    ),
    st.integers(1, 30),
)
def test_any_cells_give_a_result_or_a_message(rows, n_repeats):
    columns = {name: [row[j] for row in rows] * n_repeats for j, name in enumerate("xyz")}
    try:
        result = outcrop.find_regions(table_from(columns), baseline="independent")
    except outcrop.OutcropError:
        return
    assert all(len(finding.rows) and finding.p_value <= 0.05 for finding in result.findings)


def missing_together(rng, n):
    return rng.random((n, 6)) + without_some(rng, np.zeros(n), 0.4)[:, None]


AWKWARD_NOISE = NOISE | {
    "20 columns": lambda rng, n: rng.random((5000, 20)),
    "missing together": missing_together,
    "every record thrice": lambda rng, n: np.repeat(rng.random((n, 6)), 3, axis=0),
    "piles at zero": lambda rng, n: rng.lognormal(size=(n, 3)) * (rng.random((n, 3)) < 0.3),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", [*AWKWARD_NOISE, "skewed and categorical"])
def test_false_alarms(kind):
    def is_confirmed(rng, seed):
        make = AWKWARD_NOISE.get(kind)
        table = table_from(make(rng, 1000)) if make else skewed_and_categorical(rng, 0)
        return bool(outcrop.find_regions(table, seed=seed, baseline="independent").findings)

    rate = over_seeds(is_confirmed).mean()
    print(f"\nFalse alarms, {kind}: {rate:.1%}")
    assert rate <= 0.08


@pytest.mark.slow
@pytest.mark.parametrize("is_mixed", [False, True])
def test_power(is_mixed):
    def outcome(rng, seed, count):
        table = (
            skewed_and_categorical(rng, count) if is_mixed else table_of(planted_boxes(rng, count))
        )
        findings = outcrop.find_regions(table, seed=seed).findings
        return bool(findings), bool(findings) and columns_in(findings[0]) == {2, 7, 11}

    for count in (50, 100, 200):
        confirmed, exact = over_seeds(lambda *a, count=count: outcome(*a, count)).mean(axis=0)
        print(f"\nMixed {is_mixed}, {count} rows: confirmed {confirmed:.1%}, exact {exact:.1%}")
    assert confirmed >= 0.9
    assert exact >= 0.75


@pytest.mark.slow
def test_two_boxes():
    def finds_both(rng, seed):
        findings = regions_in(planted_boxes(rng, 200, TWO_BOXES), seed=seed).findings
        return all(any(set(box) <= columns_in(f) for f in findings) for box in TWO_BOXES)

    rate = over_seeds(finds_both).mean()
    print(f"\nBoth of two boxes: {rate:.1%}")
    assert rate >= 0.9


def test_only_the_rows_with_a_weight_count_as_enough_to_test():
    x, y = np.random.default_rng(0).normal(size=(2, 40))
    table = outcrop.Table.from_columns({"x": x, "y": y, "w": 1.0 * (np.arange(40) < 12)})
    result = outcrop.find_regions(table.with_design(case_weights="w"), baseline="independent")
    assert any(notice.startswith("Too few rows to test") for notice in result.notices)
