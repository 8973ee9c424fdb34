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


def test_twoing_on_the_first_split():
    """The weight makes the length of sentences decide the split."""
    columns = ["LenSent", "LenDial", "NChar", "Presentat"]
    result = outcrop.find_clusters(
        NOVELS, columns, method="ward", n_clusters=2, weights={"LenSent": 100}
    )
    assert sorted(members(result)) == [[0, 1, 2], [3, 4, 5, 6, 7]]
    assert result.tables["Splits"]["Twoing"].to_list()[0] == pytest.approx(0.1042, abs=1e-4)


def test_a_correlation_and_an_entry_are_shared_out_over_the_splits():
    result = clustered(method="divisive", traced_columns=["LenDial", "NChar"], traced_row_number=8)
    traced = result.tables["Traced"]
    a, b, _, c, *_, total = traced["As a correlation"].to_list()
    assert [a, b, c, total] == pytest.approx([0.4776, -0.3271, 0.0690, 0.2660], abs=1e-4)
    steps = [step for step in traced["LenDial in row 8"].to_list() if step]
    assert steps == pytest.approx([43.22, -83.42, 13.90, -26.30], abs=0.01)


def test_deviant_clusters_one_by_one():
    result = clustered(method="anomalous", n_clusters=4)
    assert members(result) == [[1, 2], [3, 4, 5], [6, 7], [0]]
    shares = result.tables["Clusters"]["% of scatter"].to_list()
    assert shares == near([35.264, 23.701, 21.083, 9.910])


@pytest.mark.parametrize(
    ("name", "sizes", "explained"),
    [("iris", [46, 49, 55], 76.516), ("wine", [51, 61, 66], 44.738), ("cancer", [188, 381], None)],
)
def test_the_suggested_clusters_of_real_tables(labelled, name, sizes, explained):
    clusters = outcrop.find_clusters(labelled(name)[0]).tables["Clusters"]
    assert sorted(clusters["Rows"].to_list()) == sizes
    assert explained is None or np.sum(clusters["% of scatter"].to_list()) == near(explained)
