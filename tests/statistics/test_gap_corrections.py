"""The p-values of gaps get Holm's correction, in every analysis that reports one."""

import numpy as np
import pytest
from scipy import stats

import outcrop
from outcrop.runtime.progress import Progress
from outcrop.statistics.gap_features import Features
from outcrop.statistics.gaps import find_gaps
from tests.analyses.tables import records, table_of


def valley_p_value(first, between, second):
    return stats.binom.cdf(between, between + min(first, second), 0.5)


def holm(p_values):
    """Gaps in a line are fewer than their groups, so the steps count the gaps."""
    order = np.argsort(p_values)
    stepped = np.maximum.accumulate(np.array(p_values)[order] * np.arange(len(order), 0, -1))
    return stepped[np.argsort(order)]


@pytest.mark.parametrize("analysis", [outcrop.find_clusters, outcrop.find_classes])
@pytest.mark.parametrize("n_groups", [2, 4])
def test_gaps_are_corrected_for_the_pairs_of_neighbours(analysis, n_groups):
    rng = np.random.default_rng(0)
    in_a_line = 12 * np.repeat(np.arange(n_groups), 60)
    table = table_of({"x": rng.normal(in_a_line)})
    setting = "n_clusters" if analysis is outcrop.find_clusters else "n_classes"

    result = analysis(table, **{setting: n_groups})

    gaps = records(result.tables["Gaps"])
    assert len(gaps) == n_groups - 1
    counts = [(gap["Rows at first"], gap["Rows between"], gap["Rows at second"]) for gap in gaps]
    expected = holm([valley_p_value(*own) for own in counts])
    np.testing.assert_allclose([gap["p-value"] for gap in gaps], expected)
    assert max(f.p_value for f in result.findings) == max(gap["p-value"] for gap in gaps)


@pytest.mark.parametrize(("has_numbers", "tests_of_a_pair"), [(False, 1), (True, 2)])
def test_numbers_beside_categories_make_two_tests_of_each_pair(has_numbers, tests_of_a_pair):
    labels = np.tile(np.arange(3), 80)
    values = np.tile(np.eye(3)[labels], 2)
    categories = np.repeat([0, 1], 3)
    if has_numbers:
        corners = np.array([[0, 0], [12, 0], [6, 10]])
        values = np.c_[values, np.random.default_rng(0).normal(corners[labels])]
        categories = np.r_[categories, -1, -1]

    gaps = find_gaps(Features(values, categories), labels, len(labels) // 2, 0.05, Progress())

    assert len(gaps) == 3
    expected = holm([tests_of_a_pair * valley_p_value(*gap.counts) for gap in gaps])
    np.testing.assert_allclose([gap.p_value for gap in gaps], expected)
