import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core_cy.smoothing import bin_linearly, convolve, interpolate

cases = given(st.integers(0, 10**6), st.integers(2, 40), st.integers(1, 5))


def shares(scores, n_points):
    """(n_rows, n_points), on a grid from -1 to 1."""
    grid = np.linspace(-1, 1, n_points)
    return np.array([np.interp(scores, grid, point) for point in np.eye(n_points)]).T


@cases
def test_rows_are_shared_out_and_read_back_linearly(seed, n_points, n_columns):
    rng = np.random.default_rng(seed)
    scores, rows = np.r_[rng.normal(size=48), -1, 1], rng.normal(size=(50, n_columns))
    sums, values = np.zeros((n_points, n_columns + 1)), np.empty((50, n_columns + 1))
    bin_linearly(scores, rows, -1, 1, sums)
    interpolate(scores, sums, -1, 1, values)
    assert sums == pytest.approx(shares(scores, n_points).T @ np.c_[rows, np.ones(50)])
    assert values == pytest.approx(shares(scores, n_points) @ sums)


@cases
def test_blurring_is_a_convolution(seed, n_points, reach):
    rng = np.random.default_rng(seed)
    sums, weights = (
        rng.random((n_points, 3)) * rng.integers(2, size=(n_points, 1)),
        rng.random(reach),
    )
    blurred = np.zeros_like(sums)
    convolve(sums, weights, blurred)
    steps = np.abs(np.subtract.outer(range(n_points), range(n_points)))
    assert blurred == pytest.approx(np.r_[weights, np.zeros(n_points)][steps] @ sums)
