import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.cluster.hierarchy import linkage
from sklearn.metrics import adjusted_rand_score

import outcrop
from outcrop.runtime.bundled import resource
from tests.analyses.tables import mixed_noise, records, table_of

PARTITIONS = ["k-means", "divisive", "ward", "conceptual"]
METHODS = [*PARTITIONS, "anomalous", "overlapping"]
PENGUINS = outcrop.read(resource("samples", "penguins.csv"))


def standard(rows):
    return (rows - rows.mean(axis=0)) / rows.std(axis=0)


def shares(result):
    return result.tables["Clusters"]["% of scatter"].to_list()


def corners(rng, n):
    truth = rng.integers(3, size=n)
    return rng.normal(10 * np.eye(3)[truth]), truth


@settings(max_examples=20)
@given(st.integers(0, 999), st.sampled_from(PARTITIONS), st.integers(1, 9))
def test_explained_and_unexplained_scatter_add_up(seed, method, count):
    rows = np.random.default_rng(seed).lognormal(size=(40, 3))
    result = outcrop.find_clusters(table_of(rows), method=method, n_clusters=count, seed=seed)
    groups = [standard(rows)[finding.rows] for finding in result.findings]
    within = sum(len(group) * group.var(axis=0).sum() for group in groups)
    assert (len(groups), sum(map(len, groups))) == (count, 40)
    assert sum(shares(result)) == pytest.approx(100 * (1 - within / rows.size), abs=1e-9)


@pytest.mark.parametrize("method", METHODS)
def test_the_model_gives_back_the_clusters_of_its_own_rows(method):
    table = table_of(mixed_noise(np.random.default_rng(0), 300))
    result = outcrop.find_clusters(table, method=method, n_clusters=4)
    expected = [None if label < 0 else label + 1 for label in result.labels]
    assert result.apply(table)["Cluster"].to_list() == expected


@pytest.mark.slow
@pytest.mark.parametrize("method", PARTITIONS)
def test_a_large_table_is_the_same_on_any_number_of_threads(method, monkeypatch):
    rows, truth = corners(np.random.default_rng(0), 70_000)
    results = []
    for n_threads in "13":
        monkeypatch.setenv("OUTCROP_THREADS", n_threads)
        results.append(outcrop.find_clusters(table_of(rows), method=method))
    assert shares(results[0]) == shares(results[1])
    assert adjusted_rand_score(truth, results[0].labels) > 0.999
    assert all(finding.confirmed for finding in results[0].findings)
    assert ("fine K-Means clusters" in " ".join(results[0].notices)) == (method == "ward")


def test_wards_splits_are_scipys():
    rows = np.random.default_rng(0).normal(size=(200, 4))
    expected = 100 * linkage(standard(rows), "ward")[::-1, 2] ** 2 / 2 / rows.size
    found = outcrop.find_clusters(table_of(rows), method="ward").tables["Splits"]["% of scatter"]
    assert found.to_list() == pytest.approx(expected[:40])


@pytest.mark.parametrize("n_groups", [2, 3])
def test_groups_are_not_sliced_along_a_column_of_noise(n_groups):
    rng = np.random.default_rng(0)
    truth = rng.integers(n_groups, size=600)
    result = outcrop.find_clusters(table_of(rng.normal(np.outer(truth, [9, 0]))))
    assert adjusted_rand_score(truth, result.labels) > 0.99


def test_overlapping_clusters_recover_two_effects_that_add():
    rng = np.random.default_rng(0)
    has = rng.random((2_000, 2)) < 0.15
    table = table_of(rng.normal(np.repeat(has, 3, axis=1) * 8.0))
    result = outcrop.find_clusters(table, method="overlapping", n_clusters=2)
    found = sorted(finding.rows.tolist() for finding in result.findings)
    assert found == sorted(np.flatnonzero(column).tolist() for column in has.T)
    is_in_second = result.apply(table)["In cluster 2"].values == 1
    assert np.flatnonzero(is_in_second).tolist() == result.findings[1].rows.tolist()


@pytest.mark.parametrize("refitting", ["each", "sizes"])
def test_refitting_explains_more(labelled, refitting):
    table = labelled("iris")[0]

    def unexplained(refitting):
        result = outcrop.find_clusters(
            table, method="overlapping", n_clusters=5, refitting=refitting
        )
        residuals = standard(np.array([column.values for column in table.columns]).T)
        centres = result.tables["Contributions"]["Standardised"].values.reshape(5, 4)
        for finding, centre in zip(result.findings, centres, strict=True):
            residuals[finding.rows] -= centre
        return np.sum(residuals**2)

    assert unexplained(refitting) < unexplained("none")


def test_a_weight_of_two_is_a_column_given_twice():
    rows = np.random.default_rng(0).normal(size=(100, 3))
    twice = outcrop.find_clusters(table_of(rows[:, [0, 0, 1, 2]]), method="ward", n_clusters=5)
    weighed = outcrop.find_clusters(table_of(rows), method="ward", n_clusters=5, weights={"x1": 2})
    assert shares(weighed) == pytest.approx(shares(twice))


def test_unnormalised_categories_are_plain_ones_and_zeros():
    table = table_of({"kind": list("aaabbc")})
    result = outcrop.find_clusters(table, n_clusters=3, categories="unnormalised")
    assert result.tables["Columns"]["Contribution"].to_list() == pytest.approx([6 - 14 / 6])


def test_missing_cells_are_counted_either_way():
    assert "Counted 19 missing cells as average." in outcrop.find_clusters(PENGUINS).notices
    result = outcrop.find_clusters(PENGUINS, missing_cells="leave-out")
    assert result.notices[0].startswith("Left out 11 of 344 rows")
    assert (result.labels < 0).sum() == 11


def test_strays_are_pointed_out_and_can_be_set_aside():
    rows, truth = corners(np.random.default_rng(0), 500)
    rows[0, 0] = 1e6
    assert "stray values" in outcrop.find_clusters(table_of(rows)).notices[0]
    labels = outcrop.find_clusters(table_of(rows), strays="set-aside").labels
    assert (labels[0], adjusted_rand_score(truth[1:], labels[1:])) == (-1, 1)


def test_the_penguins_fall_into_species_each_with_its_rule():
    result = outcrop.find_clusters(PENGUINS)
    assert adjusted_rand_score(PENGUINS["species"].to_list(), result.labels) == 1
    assert sorted(result.tables["Rules"]["Rule"].to_list()) == [
        f"species = {name}" for name in ("Adelie", "Chinstrap", "Gentoo")
    ]


def test_the_typical_rows_are_nearest_to_the_centre():
    rows, _ = corners(np.random.default_rng(0), 90)
    result = outcrop.find_clusters(table_of(rows))
    own = result.findings[0].rows
    distances = np.linalg.norm(standard(rows)[own] - standard(rows)[own].mean(axis=0), axis=1)
    typical = [row["Row"] for row in records(result.tables["Typical rows"])[:5]]
    assert typical == (own[distances.argsort()[:5]] + 1).tolist()


@pytest.mark.parametrize("method", PARTITIONS)
def test_one_odd_row_among_many_is_found(method):
    result = outcrop.find_clusters(table_of({"x": np.arange(20_000) == 7}), method=method)
    assert result.findings[0].rows.tolist() == [7]


@pytest.mark.parametrize("method", METHODS)
def test_more_clusters_than_different_rows(method):
    with pytest.raises(outcrop.OutcropError, match="only 3 different rows"):
        outcrop.find_clusters(table_of({"x": [1, 2, 5] * 9}), method=method, n_clusters=4)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"weights": {"yeer": 2}}, "Did you mean “year”"),
        ({"weights": {"year": 0}}, "above 0"),
        ({"method": "ward", "traced_columns": ["sex"]}, "columns of numbers"),
        ({"method": "ward", "traced_row_number": 345}, "not among the rows"),
    ],
)
def test_bad_settings(settings, message):
    with pytest.raises(outcrop.OutcropError, match=message):
        outcrop.find_clusters(PENGUINS, **settings)
