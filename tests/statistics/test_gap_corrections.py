"""The p-value of a gap is multiplied by the number of tests, in every analysis that reports one."""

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


@pytest.mark.parametrize("analysis", [outcrop.find_clusters, outcrop.find_classes])
@pytest.mark.parametrize("n_groups", [2, 4])
def test_gaps_are_corrected_for_the_pairs_of_neighbours(analysis, n_groups):
    rng = np.random.default_rng(0)
    in_a_line = 12 * np.repeat(np.arange(n_groups), 60)
    table = table_of({"x": rng.normal(in_a_line)})
    setting = "n_clusters" if analysis is outcrop.find_clusters else "n_classes"

    result = analysis(table, **{setting: n_groups})

    gaps = records(result.tables["Gaps"])
    n_pairs = n_groups - 1
    assert len(gaps) == n_pairs
    for gap in gaps:
        own = valley_p_value(gap["Rows at first"], gap["Rows between"], gap["Rows at second"])
        assert gap["p-value"] / own == pytest.approx(n_pairs)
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

    n_pairs = 3
    assert len(gaps) == n_pairs
    for gap in gaps:
        own = valley_p_value(*gap.counts)
        assert gap.p_value / own == pytest.approx(n_pairs * tests_of_a_pair)
