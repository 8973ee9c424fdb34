import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from core_cy.contiguity import sum_neighbours


@given(
    seed=st.integers(0, 1000),
    n_rows=st.sampled_from([2, 5, 32, 33, 70, 300]),
    n_columns=st.sampled_from([1, 3, 9, 40]),
    count=st.sampled_from([1, 3, 16, 17, 60, 299]),
)
def test_the_sums_are_those_of_the_nearest_rows(seed, n_rows, n_columns, count):
    rows, count = (
        np.random.default_rng(seed).normal(size=(n_rows, n_columns)),
        min(count, n_rows - 1),
    )
    nearest = cdist(rows, rows).argsort(axis=1)[:, 1 : count + 1]
    sums, n_times = sum_neighbours(rows, count)
    np.testing.assert_allclose(sums, rows[nearest].sum(axis=1), atol=1e-11)
    assert n_times.tolist() == np.bincount(nearest.ravel(), minlength=n_rows).tolist()


@pytest.mark.parametrize("count", [1, 20, 99])
def test_among_ties_each_row_gets_exactly_its_count(count):
    rows = np.repeat([[0.0, 0], [3, 4]], 100, axis=0)
    sums, n_times = sum_neighbours(rows, count)
    assert (sums == count * rows).all()
    assert n_times.sum() == 200 * count
