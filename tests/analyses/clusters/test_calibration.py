"""Many seeds each. docs/methods/clusters.md quotes what these print."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import outcrop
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
