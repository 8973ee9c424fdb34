"""Many seeds each. docs/methods/clusters.md quotes what these print."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from sklearn.metrics import adjusted_rand_score

import outcrop
from tests.analyses.clusters.recipes import KINDS, wide_groups
from tests.analyses.tables import NOISE, over_seeds, table_of

pytestmark = pytest.mark.slow


def blobs(rng, n_groups, n_columns):
    """In a cube so small that the nearest centres are seldom much more than 8 apart."""
    side = 8 * max(2, 1.6 * n_groups ** (1 / n_columns))
    while pdist(centres := rng.uniform(0, side, (n_groups, n_columns))).min() < 8:
        pass
    return rng.normal(centres[rng.integers(n_groups, size=600)])


@pytest.mark.parametrize("n_columns", [2, 5, 10])
def test_the_number_of_blobs_is_suggested(n_columns):
    def is_right(rng, seed):
        count = 2 + seed % 7
        table = table_of(blobs(rng, count, n_columns))
        return len(outcrop.find_clusters(table, seed=seed).findings) == count

    rate = over_seeds(is_right).mean()
    print(f"\nThe right number in {n_columns} columns: {rate:.1%}")
    assert rate >= 0.95


def test_plain_groups_among_many_columns_are_found():
    def is_right(rng, seed):
        table, truth = wide_groups(rng, KINDS[seed % len(KINDS)])
        labels = outcrop.find_clusters(table, seed=seed).labels
        n_groups = np.count_nonzero(np.bincount(labels) > 1)  # a far row may be by itself
        return n_groups == truth.max() + 1 and adjusted_rand_score(truth, labels) > 0.9

    are_right = over_seeds(is_right)
    by_kind = dict(zip(KINDS, are_right.reshape(-1, len(KINDS)).mean(axis=0).tolist(), strict=True))
    print(f"\nThe right groups among many columns: {are_right.mean():.1%}; {by_kind}")
    assert are_right.mean() >= 0.9


def test_wide_noise_is_seldom_confirmed():
    def is_confirmed(rng, seed):
        n_rows = rng.integers(40, 300)
        rows = rng.normal(size=(n_rows, 40)) + seed % 2 * rng.normal(size=(n_rows, 1))
        rows = [rows, np.exp(rows), np.clip(rows.round(), -2, 2)][seed % 3]
        result = outcrop.find_clusters(table_of(rows), seed=seed)
        return any(finding.confirmed for finding in result.findings)

    rate = over_seeds(is_confirmed).mean()
    print(f"\nFalse alarms among 40 columns: {rate:.1%}")
    assert rate <= 0.05


@pytest.mark.parametrize("method", ["k-means", "divisive", "ward", "conceptual", "anomalous"])
@pytest.mark.parametrize("kind", NOISE)
def test_noise_is_seldom_confirmed(kind, method):
    def is_confirmed(rng, seed):
        result = outcrop.find_clusters(table_of(NOISE[kind](rng, 500)), seed=seed, method=method)
        return any(finding.confirmed for finding in result.findings)

    rate = over_seeds(is_confirmed).mean()
    print(f"\nFalse alarms, {kind}, {method}: {rate:.1%}")
    assert rate <= 0.05


def test_power():
    def is_confirmed(rng, seed):
        rows = rng.normal(size=(2000, 4)) + 2 * rng.integers(2, size=(2000, 1))
        findings = outcrop.find_clusters(table_of(rows), seed=seed).findings
        return np.array_equal([finding.confirmed for finding in findings], [True, True])

    rate = over_seeds(is_confirmed).mean()
    print(f"\nTwo Gaussians 4 apart: confirmed in {rate:.1%}")
    assert rate >= 0.97
