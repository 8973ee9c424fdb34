"""Mirkin's Masterpieces, with the figures that docs/methods/clusters.md lists as corrected."""

from functools import partial

import numpy as np
import pytest

import outcrop
from outcrop.runtime.bundled import resource
from tests.analyses.tables import records

NOVELS = outcrop.read(resource("samples", "masterpieces.csv"))
AUTHORS = [[0, 1, 2], [3, 4, 5], [6, 7]]
SPLITS = [61.223, 21.825, 6.909, 6.255, 2.650, 1.106, 0.031]
clustered = partial(outcrop.find_clusters, NOVELS, NOVELS.names[1:6])
near = partial(pytest.approx, abs=1e-3)


def members(result):
    return [finding.rows.tolist() for finding in result.findings]


@pytest.mark.parametrize("method", ["k-means", "divisive", "ward", "conceptual"])
def test_the_clusters_are_the_authors(method):
    result = clustered(method=method)
    assert members(result) == AUTHORS
    assert sum(result.tables["Clusters"]["% of scatter"].to_list()) == near(83.048)
    assert result.apply(NOVELS)["Cluster"].to_list() == [1, 1, 1, 2, 2, 2, 3, 3]


def test_with_every_default_the_clusters_are_the_authors_and_name_their_novels():
    result = outcrop.find_clusters(NOVELS)
    assert members(result) == AUTHORS
    assert "They are War & Peace and A. Karenina." in result.findings[2].statement


@pytest.mark.parametrize("method", ["divisive", "ward", "conceptual"])
def test_the_leaves_of_figures_4_and_5_are_the_novels(method):
    def names(fork):
        return [name for child in fork.children or () for name in names(child)] or [fork.name]

    titles = NOVELS["Title"].to_list()
    sides = [set(names(side)) for side in clustered(method=method).figures[0].root.children]
    assert sorted(sides, key=len) == [set(titles[:3]), set(titles[3:])]


def test_names_stay_with_their_rows_when_one_is_left_out():
    table = outcrop.Table.from_columns(
        {"Name": ["Ann", "Bob", "Cy", "Di", "Ed"], "x": [None, 1, 2, 30, 31], "y": [1, 2, 1, 9, 9]}
    )
    result = outcrop.find_clusters(table, n_clusters=2, missing_cells="leave-out")
    assert any("They are Di and Ed." in finding.statement for finding in result.findings)


def test_table_6():
    found = {}
    for row in records(clustered().tables["Contributions"]):
        found.setdefault(row["Feature"].split(": ")[-1], []).append(row["Contribution"])
    assert found == {
        "LenSent": near([3.912, 0.922, 1.554]),
        "LenDial": near([2.261, 4.256, 0.469]),
        "NChar": near([2.522, 0.003, 3.543]),
        "Yes": near([5.000, 1.800, 1.200]),
        "Direct": near([0.007, 0.563, 1.042]),
        "Behav": near([1.042, 0.375, 0.250]),
        "Thought": near([0.563, 1.563, 0.375]),
    }


def test_contributions_read_as_measures_of_association():
    *numbers, _, presentation = records(clustered().tables["Columns"])
    ratios = [row["Correlation ratio²"] for row in numbers]
    assert ratios == pytest.approx([0.7984, 0.8733, 0.7585], abs=1e-4)
    assert presentation["Contribution"] == pytest.approx(5.7778, abs=1e-4)
    assert presentation["Chi-square"] == pytest.approx(2 * 5.7778, abs=2e-4)
    assert presentation["Delta"] == pytest.approx(3.9167, abs=1e-4)
    assert presentation["Category utility"] == pytest.approx(0.16319, abs=1e-5)


@pytest.mark.parametrize("method", ["divisive", "ward"])
def test_the_seven_splits(method):
    assert clustered(method=method).tables["Splits"]["% of scatter"].to_list() == near(SPLITS)


@pytest.mark.parametrize("settings", [{}, {"n_clusters": 2, "weights": {"LenSent": 100}}])
def test_twoing_on_the_first_split(settings):
    columns = ["LenSent", "LenDial", "NChar", "Presentat"]
    result = outcrop.find_clusters(NOVELS, columns, method="ward", **settings)
    assert [0, 1, 2] in members(result)
    assert result.tables["Splits"]["Twoing"].to_list()[0] == pytest.approx(0.1042, abs=1e-4)


def test_a_correlation_and_an_entry_are_shared_out_over_the_splits():
    result = clustered(method="divisive", traced_columns=["LenDial", "NChar"], traced_row_number=8)
    traced = result.tables["Traced"]
    a, b, _, c, *_, total = traced["As a correlation"].to_list()
    assert [a, b, c, total] == pytest.approx([0.4776, -0.3271, 0.0690, 0.2660], abs=1e-4)
    steps = [step for step in traced["LenDial in row 8"].to_list() if step]
    assert steps == pytest.approx([43.22, -83.42, 13.90, -26.30], abs=0.01)


def test_by_default_the_two_leading_numbers_are_traced():
    traced = clustered(method="divisive").tables["Traced"]
    *parts, total = traced["As a correlation"].to_list()
    expected = np.corrcoef(NOVELS["LenDial"].values, NOVELS["LenSent"].values)[0, 1]
    assert [sum(parts), total] == near([expected, expected])


@pytest.mark.parametrize(("n_clusters", "count"), [(None, 3), (4, 4)])
def test_deviant_clusters_one_by_one(n_clusters, count):
    result = clustered(method="anomalous", n_clusters=n_clusters)
    assert members(result) == [[1, 2], [3, 4, 5], [6, 7], [0]][:count]
    shares = result.tables["Clusters"]["% of scatter"].to_list()
    assert shares == near([35.264, 23.701, 21.083, 9.910][:count])


@pytest.mark.parametrize(
    ("name", "sizes", "explained"),
    [("iris", [46, 49, 55], 76.516), ("wine", [51, 61, 66], 44.738), ("cancer", [188, 381], None)],
)
def test_the_suggested_clusters_of_real_tables(labelled, name, sizes, explained):
    clusters = outcrop.find_clusters(labelled(name)[0]).tables["Clusters"]
    assert sorted(clusters["Rows"].to_list()) == sizes
    assert explained is None or np.sum(clusters["% of scatter"].to_list()) == near(explained)
