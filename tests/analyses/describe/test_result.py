import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import f1_score
from sklearn.model_selection import train_test_split
from sklearn.tree import DecisionTreeClassifier

import outcrop
from outcrop.runtime.bundled import resource
from tests.analyses.tables import NOISE, over_seeds, records, table_of

PENGUINS = outcrop.read(resource("samples", "penguins.csv"))


def rule_of(result):
    return result.tables["Rules"]["Rule"].to_list()[0]


@given(st.integers(0, 9999), st.sampled_from(["trimmed", "exact"]), st.integers(-4, 4))
def test_the_words_of_a_rule_cover_the_rows_that_it_reports(seed, ranges, power):
    rng = np.random.default_rng(seed)
    columns = {name: rng.normal(size=60) * 10.0**power for name in "abc"}
    members = np.argsort(columns["a"] + columns["b"] / 2)[10:30]
    result = outcrop.describe(table_of(columns), rows=members, ranges=ranges)
    covered = np.ones(60, dtype=bool)
    for low, name, sign, bound in re.findall(r"(?:(\S+) ≤ )?([abc]) ([≤≥]) (\S+)", rule_of(result)):
        covered &= columns[name] <= float(bound) if sign == "≤" else columns[name] >= float(bound)
        covered &= columns[name] >= float(low or "-inf")
    assert result.findings[0].rows.tolist() == np.flatnonzero(covered).tolist()
    [row] = records(result.tables["Rules"])
    assert row["Precision"] == covered[members].sum() / covered.sum()
    assert row["Recall"] == covered[members].mean()


def test_categories_and_missing_cells_take_part():
    rng = np.random.default_rng(0)
    kind, is_missing = rng.choice(list("abcde"), 400), rng.random(400) < 0.4
    table = table_of({"kind": kind, "x": np.where(is_missing, np.nan, rng.random(400))})
    result = outcrop.describe(table, rows=is_missing & np.isin(kind, ["b", "d"]))
    assert set(rule_of(result).split(" and ")) == {"x is missing", "(kind = b or d)"}
    assert result.findings[0].confirmed


def test_a_small_group_in_a_large_table():
    rows = np.random.default_rng(0).random((200_000, 4))
    members = (np.abs(rows[:, 1] - 0.5) < 0.02) & (rows[:, 3] > 0.97)
    result = outcrop.describe(table_of(rows), rows=members)
    [row] = records(result.tables["Rules"])
    assert min(row["Held-out precision"], row["Held-out recall"]) > 0.95
    assert result.tables["Contributions"]["Column"].to_list()[0] == "x4"


def test_each_category_gets_a_rule_that_applies_to_new_rows():
    columns = ["bill_length_mm", "flipper_length_mm", "bill_depth_mm"]
    result = outcrop.describe(PENGUINS, columns, by="species")
    new = table_of(dict(zip(columns, [[47.5], [217], [15.0]], strict=True)))
    fits = {name for name, cell in records(result.apply(new))[0].items() if cell == "yes"}
    assert fits == {"Fits species = Gentoo"}
    assert [finding.confirmed for finding in result.findings] == [True] * 3


@pytest.mark.parametrize("analysis", [outcrop.find_classes, outcrop.find_peaks])
def test_a_rule_stands_beside_each_class_and_peak(analysis):
    rng = np.random.default_rng(0)
    result = analysis(table_of(rng.normal(np.repeat([[0, 0], [9, 9]], 300, axis=0))))
    assert result.findings
    assert all(re.search("x[12] [≤≥]", finding.rule) for finding in result.findings)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({}, "No row is selected"),
        ({"rows": []}, "No row is selected"),
        ({"rows": range(344)}, "Every row is selected"),
        ({"rows": [0], "sample_size": 100}, "it has no place in the random sample"),
        ({"rows": [344]}, "has 344 rows"),
        ({"rows": [-1]}, "counted from 0"),
        ({"rows": [1], "by": "sex"}, "not both"),
        ({"by": "body_mass_g"}, "needs 2 to 50 groups"),
    ],
)
def test_bad_groups(settings, message):
    with pytest.raises(outcrop.OutcropError, match=message):
        outcrop.describe(PENGUINS, **settings)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["iris", "wine", "cancer"])
def test_rules_do_as_well_as_a_tree_of_depth_three(labelled, name):
    table, truth = labelled(name)
    rows, scores = np.array([column.values for column in table.columns]).T, []
    for seed in range(20):
        seen, fresh = train_test_split(
            np.arange(len(truth)), test_size=0.5, stratify=truth, random_state=seed
        )
        for is_member in truth == np.unique(truth)[:, None]:
            result = outcrop.describe(table.take(seen), rows=is_member[seen])
            ours = result.apply(table.take(fresh)).columns[0].values == 1
            tree = DecisionTreeClassifier(max_depth=3, random_state=0)
            peers = tree.fit(rows[seen], is_member[seen]).predict(rows[fresh])
            n_terms = rule_of(result).count(" and ") + 1
            scores.append([*(f1_score(is_member[fresh], one) for one in (ours, peers)), n_terms])
    ours, peers, n_terms = np.mean(scores, axis=0)
    print(f"\n{name}: F1 {ours:.3f} with {n_terms:.1f} terms, against {peers:.3f}")
    assert ours >= peers - 0.02
    assert np.max(scores) <= 3


@pytest.mark.slow
@pytest.mark.parametrize("kind", NOISE)
def test_a_random_selection_is_seldom_confirmed(kind):
    def is_confirmed(rng, seed):
        table = table_of(NOISE[kind](rng, 500))
        return outcrop.describe(table, rows=rng.random(500) < 0.2, seed=seed).findings[0].confirmed

    rate = over_seeds(is_confirmed).mean()
    print(f"\nFalse alarms, {kind}: {rate:.1%}")
    assert rate <= 0.05


def test_a_card_tells_the_group_s_size_from_the_rule_s():
    values = np.sqrt(np.arange(100))
    members = [*range(10), *range(12, 30)]
    [finding] = outcrop.describe(table_of({"a": values}), rows=members).findings
    assert len(finding.rows) != 28
    assert finding.size.startswith(
        f"28 rows in the group; its rule covers {len(finding.rows)} rows,"
    )


def test_a_group_without_a_rule_keeps_its_size_and_is_not_counted_as_having_one():
    arms = np.array(["x", "y", "y", "y"])[np.arange(120) % 4]
    sites = np.where(np.arange(120) < 60, "east", "west")
    table = outcrop.Table.from_columns(
        {"arm": np.r_[arms, ["z"] * 40], "site": np.r_[sites, ["north"] * 40]}
    )
    result = outcrop.describe(table, by="arm")
    assert result.summary.startswith("Rules for 3 groups")
    result = outcrop.describe(table.take(slice(120)), by="arm")
    assert result.summary == "No rule picks out any of the 2 groups."
    assert sorted(own.size for own in result.findings) == [
        "30 rows in the group",
        "90 rows in the group",
    ]
