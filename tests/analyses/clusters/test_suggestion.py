"""The number of clusters that is suggested."""

import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score

import outcrop
from tests.analyses.tables import table_of


def sizes_of(result):
    return sorted(len(finding.rows) for finding in result.findings)


def shifted(rng, n_rows, n_columns, n_groups, shift):
    """Each group is raised in its own share of the first tenth of the columns."""
    truth = np.arange(n_rows) % n_groups
    rows = rng.normal(size=(n_rows, n_columns))
    rows[:, : n_columns // 10] += shift * (np.arange(n_columns // 10) % n_groups == truth[:, None])
    return rows, truth


@pytest.mark.parametrize(("n_rows", "n_columns", "n_groups"), [(40, 100, 2), (1000, 100, 6)])
def test_a_tenth_of_the_columns_is_enough(n_rows, n_columns, n_groups):
    rows, truth = shifted(np.random.default_rng(0), n_rows, n_columns, n_groups, 8)
    assert adjusted_rand_score(truth, outcrop.find_clusters(table_of(rows)).labels) > 0.97


def test_groups_beside_a_stronger_common_factor_go_by_their_own_columns():
    rng = np.random.default_rng(0)
    rows, truth = shifted(rng, 300, 100, 2, 0)
    rows += rng.normal(size=(300, 1))
    rows[:, :4] += 10 * truth[:, None]
    table = table_of(rows)
    result = outcrop.find_clusters(table)
    assert adjusted_rand_score(truth, result.labels) == 1
    assert all(finding.confirmed for finding in result.findings)
    assert any("placed by only those columns" in notice for notice in result.notices)
    assert result.apply(table)["Cluster"].to_list() == (result.labels + 1).tolist()


def test_a_wide_cloud_is_not_one_row_against_the_rest():
    rows = np.random.default_rng(0).normal(size=(60, 150))
    assert sizes_of(outcrop.find_clusters(table_of(rows)))[0] >= 6


@pytest.mark.parametrize("n_columns", [3, 60])
@pytest.mark.parametrize("distance", [30, 1e6])
def test_a_far_row_hides_no_groups(n_columns, distance):
    rng = np.random.default_rng(0)
    truth = np.arange(150) % 3
    rows = rng.normal(10.0 * (np.arange(n_columns) % 3 == truth[:, None]))
    rows[0] = distance
    labels = outcrop.find_clusters(table_of(rows)).labels
    assert adjusted_rand_score(truth[1:], labels[1:]) == 1


def test_more_than_twenty_groups():
    rng = np.random.default_rng(0)
    truth = np.arange(1800) % 36
    rows = rng.normal(8 * np.c_[truth // 6, truth % 6])
    assert sizes_of(outcrop.find_clusters(table_of(rows))) == [50] * 36


def test_a_ring_is_not_cut_into_many_slices():
    rng = np.random.default_rng(0)
    angles = rng.uniform(0, 2 * np.pi, 2000)
    rows = rng.normal(np.c_[np.cos(angles), np.sin(angles)], 0.02)
    assert len(outcrop.find_clusters(table_of(rows)).findings) <= 8


def test_long_tails_leave_a_usable_division():
    rng = np.random.default_rng(0)
    rows = np.exp(0.6 * rng.normal(size=(3000, 1)) + 0.6 * rng.normal(size=(3000, 8)))
    rows[:4] *= 60
    assert sizes_of(outcrop.find_clusters(table_of(rows)))[-2] >= 300


def test_a_rare_group_does_not_get_the_rest_sliced():
    rows = np.random.default_rng(0).normal(size=(3000, 3))
    rows[:30] += 25
    assert sizes_of(outcrop.find_clusters(table_of(rows))) == [30, 2970]


def test_the_soils_get_usable_clusters(outside_data):
    table = outcrop.read(outside_data / "real" / "usgs_soils.xls")
    elements = ["As", "Bi", "Cd", "Cu", "Hg", "Mo", "Pb", "Sb", "Zn"]
    result = outcrop.find_clusters(table, [f"Top5_{element} (mg/kg)" for element in elements])
    assert sizes_of(result)[-2] > 0.1 * table.n_rows
