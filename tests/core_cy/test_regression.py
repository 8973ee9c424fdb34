import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import null_space

from core_cy.regression import BinnedRows, interpolate, subtract_component

GRID_SIZES = st.sampled_from([1, 8, 16, 64, 256])
cases = given(st.integers(0, 10**6), GRID_SIZES, st.integers(1, 9))


def shares(scores, n_points):
    """(n_rows, n_points), on a grid from -1 to 1."""
    grid = np.linspace(-1, 1, n_points)
    return np.array([np.interp(scores, grid, point) for point in np.eye(n_points)]).T


def weights(scores, bandwidth, n_steps):
    """The weight of each row at each point of the grid, (n_steps + 1, n_rows)."""
    steps = np.abs(np.subtract.outer(range(n_steps + 1), range(n_steps + 1)))
    in_steps = bandwidth / 2 * n_steps
    kernel = np.exp(-((steps / in_steps) ** 2) / 2) * (steps <= np.ceil(6 * in_steps))
    return kernel @ shares(scores, n_steps + 1).T


def binned(scores, rows):
    grid = BinnedRows(256, rows.shape[1], -1, 1)
    grid.add(scores[:20], rows[:20])
    grid.add(scores[20:], rows[20:])
    return grid


def drawn(seed, n_columns):
    """Return scores with a lone one and two beyond the grid, their rows, and a unit vector."""
    rng = np.random.default_rng(seed)
    scores, axis = np.r_[rng.normal(0.5, 0.1, 47), -0.4, -1.5, 1.5], rng.normal(size=n_columns)
    return scores, rng.normal(size=(50, n_columns)), axis / np.linalg.norm(axis)


@cases
def test_a_curve_is_read_and_subtracted_linearly(seed, n_steps, n_columns):
    scores, rows, axis = drawn(seed, n_columns)
    curve = np.random.default_rng(seed).normal(size=(n_steps + 1, n_columns))
    expected = shares(scores, n_steps + 1) @ curve
    values, residuals = np.empty_like(rows), rows.copy()
    interpolate(scores, curve, -1, 1, values)
    subtract_component(scores, axis, curve, -1, 1, residuals)
    assert_allclose(values, expected, atol=1e-11)
    assert_allclose(residuals, rows - expected - np.outer(scores, axis), atol=1e-11)


@pytest.mark.parametrize("bandwidth", [0.02, 3])
@cases
def test_the_averages_on_any_grid_are_weighted_by_the_kernel(bandwidth, seed, n_steps, n_columns):
    scores, rows, _ = drawn(seed, n_columns)
    own = weights(scores, bandwidth, n_steps)
    totals = own.sum(axis=1, keepdims=True)
    expected = own @ rows / np.where(totals > 1e-6, totals, np.nan)
    assert_allclose(binned(scores, rows).averages(bandwidth, n_steps), expected, atol=1e-9)


@given(st.integers(0, 10**6), st.integers(2, 9))
def test_leaving_one_out_is_predicting_from_the_others(seed, n_columns):
    scores, rows, axis = drawn(seed, n_columns)
    scores[1], rows[1] = scores[0], rows[0]
    copies = np.r_[2.0, np.ones(48)]
    bandwidths, grid_sizes = np.array([2, 0.3, 0.02]), np.array([8, 32, 256])
    predictions, expected = np.zeros_like(rows), []
    for bandwidth, n_steps in zip(bandwidths, grid_sizes, strict=True):
        between = shares(scores, n_steps + 1) @ weights(scores, bandwidth, n_steps)
        between[scores[:, None] == scores] = 0
        totals = between.sum(axis=1, keepdims=True)
        np.divide(between @ rows, totals, out=predictions, where=totals > 1e-6)
        expected.append(np.sum(((rows - predictions) @ null_space([axis])) ** 2))

    errors = binned(scores, rows).leave_one_out_errors(
        scores[1:], rows[1:], copies, axis, bandwidths, grid_sizes
    )

    assert_allclose(errors, expected, rtol=1e-7)
