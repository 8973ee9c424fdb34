import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from core_cy.kmeans import reassign
from outcrop.analyses.clusters.kmeans import k_means, nearest
from outcrop.runtime.progress import Progress


@given(st.integers(0, 999), st.integers(1, 150), st.integers(1, 12), st.integers(1, 21))
def test_a_pass_is_numpys(seed, n_rows, n_features, n_clusters):
    rng = np.random.default_rng(seed)
    points, centres = rng.normal(size=(n_features, n_rows)), rng.random((n_clusters, n_features))
    before = rng.integers(-1, n_clusters, n_rows, dtype=np.int32)
    start, stop = np.sort(rng.integers(n_rows + 1, size=2))
    expected = before.copy()
    expected[start:stop] = np.linalg.norm(points.T[start:stop, None] - centres, axis=2).argmin(1)

    def sums(labels):
        return (labels == np.arange(n_clusters)[:, None]) @ np.c_[points.T, np.ones(n_rows)]

    labels, moved = before.copy(), np.zeros((n_clusters, n_features + 1))
    drifts, deadlines = np.zeros(n_clusters), np.zeros(n_rows)
    n_changed = reassign(points, centres, drifts, start, stop, labels, deadlines, moved)
    assert n_changed == (expected != before).sum()
    assert (labels == expected).all()
    np.testing.assert_allclose(moved, sums(expected) - sums(before), atol=1e-10)


def test_the_first_centre_wins_a_tie():
    assert nearest(np.zeros((1, 1)), np.array([[2.0], [1.0], [-1.0]]), Progress()).tolist() == [1]


@given(st.integers(0, 999), st.integers(20, 2500), st.integers(1, 6), st.integers(1, 12))
def test_passing_over_rows_changes_no_label(seed, n_rows, n_features, n_clusters):
    rng = np.random.default_rng(seed)
    rows = rng.normal(size=(n_rows, n_features)) + 3 * rng.integers(3, size=(n_rows, 1))
    centres, n_passes = rows[:n_clusters].copy(), 15
    found = k_means(np.ascontiguousarray(rows.T), centres.copy(), Progress(), n_passes)
    for _ in range(n_passes):
        labels = np.linalg.norm(rows[:, None] - centres, axis=2).argmin(1)
        for cluster in np.unique(labels):
            centres[cluster] = rows[labels == cluster].mean(0)
    assert (found.labels == np.unique(labels, return_inverse=True)[1]).all()
