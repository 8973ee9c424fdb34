import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from core_cy.kmeans import reassign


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
    assert reassign(points, centres, start, stop, labels, moved) == (expected != before).sum()
    assert (labels == expected).all()
    np.testing.assert_allclose(moved, sums(expected) - sums(before), atol=1e-10)


def test_the_first_centre_wins_a_tie():
    labels = np.full(1, -1, dtype=np.int32)
    reassign(np.zeros((1, 1)), np.array([[2.0], [1.0], [-1.0]]), 0, 1, labels, np.zeros((3, 2)))
    assert labels.tolist() == [1]
