"""Whole-number case weights fit as repeated rows do."""

import numpy as np
import pytest

import outcrop
from outcrop import Table

METHODS = ["k-means", "divisive", "ward", "conceptual", "anomalous", "overlapping"]


@pytest.fixture(scope="module")
def cases():
    rng = np.random.default_rng(0)
    group = rng.integers(3, size=90)
    x, y = rng.normal([5 * group, 6 * (group == 1)])
    kind = np.array(list("abcd"))[np.where(rng.random(90) < 0.8, group, 3)]
    counts = rng.integers(1, 4, 90) + 5 * (x > 8)
    return Table.from_columns({"x": x, "y": y, "kind": kind, "w": counts}), counts


def clusters_of(table, **settings):
    return outcrop.find_clusters(table, ["x", "y", "kind"], **settings)


@pytest.mark.parametrize("method", METHODS)
def test_weights_fit_as_repeated_rows(cases, method):
    table, counts = cases
    repeated = table.take(np.repeat(np.arange(90), counts)).with_design(independent=True)
    settings = {"method": method, "n_clusters": 3, "refitting": "sizes"}
    expected = clusters_of(repeated, **settings)
    found = clusters_of(table.with_design(case_weights="w"), **settings)

    compared = {
        "Clusters": ["% of rows", "% of scatter"],
        "Contributions": ["Mean", "Standardised"],
        "Columns": ["% of scatter"],
        "Traced": ["As a correlation"],
    }
    for name in compared.keys() & expected.tables.keys():
        for column in compared[name]:
            own, theirs = (one.tables[name][column].values[:18] for one in (found, expected))
            n_compared = 2 if name == "Traced" else None  # later splits start at random
            assert own[:n_compared] == pytest.approx(theirs[:n_compared], abs=1e-9)
    for own, theirs in zip(found.findings, expected.findings, strict=True):
        assert own.effect.value == pytest.approx(theirs.effect.value)
        assert own.statement.partition(")")[2] == theirs.statement.partition(")")[2]
    assert sum(found.tables["Clusters"]["Rows"].values) == sum(len(f.rows) for f in found.findings)


def test_multiplying_the_weights_changes_nothing(cases):
    table, counts = cases
    scaled = table.replacing(*Table.from_columns({"w": counts * 1e6}).columns)
    one, other = (clusters_of(own.with_design(case_weights="w")) for own in (table, scaled))
    assert [f.text for f in one.findings] == [f.text for f in other.findings]


def test_rows_of_slight_weight_get_no_cluster():
    rng = np.random.default_rng(0)
    group = np.repeat(np.arange(3), 100)
    table = Table.from_columns({"x": rng.normal(10 * group), "w": np.where(group == 2, 1e-6, 1)})
    assert len(outcrop.find_clusters(table, ["x"]).findings) == 3
    assert len(outcrop.find_clusters(table.with_design(case_weights="w"), ["x"]).findings) == 2
