import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import special, stats

from core_cy.normals import BlockEstimator, GaussianBlocks, single_marginal
from outcrop.analyses.classes.fitting.structure import packed
from tests.analyses.classes import reference

X = np.array([4.1, 5.3, 4.8, 6.0, 5.5, 3.9, 5.1, 4.6, 7.2, 5.0])
Y = np.array([2.0, 2.9, 2.2, 3.4, 2.6, 1.8, 3.0, 2.1, 3.9, 2.8])


def blocks_of(parts, step, observed=None):
    """A class for each part of the rows."""
    rows, n_reals = np.concatenate(parts), parts[0].shape[1]
    return GaussianBlocks(
        np.array([float(len(part)) for part in parts]),
        np.array([part.mean(axis=0) for part in parts]),
        np.array([np.tril(np.atleast_2d(np.cov(part.T, bias=True))) for part in parts]),
        rows.min(axis=0),
        rows.max(axis=0),
        np.full(n_reals, np.log(step)),
        np.zeros(n_reals),
        observed,
    )


def marginal(blocks, classes, reals):
    answer = np.empty(1)
    blocks.marginals(packed([(classes, reals)]), answer)
    return answer[0]


def test_one_real():
    assert reference.closed_form(X, 0.1) == pytest.approx(-39.47389, abs=1e-4)
    density = single_marginal(10, X.mean(), X.var(), X.min(), X.max(), 0.1)
    assert density + 10 * np.log(0.1) == pytest.approx(-39.47532, abs=1e-4)


@pytest.mark.parametrize("weight", [0.01, 0.5, 1, 1.3, 3, 40, 1e4, 1e6])
@pytest.mark.parametrize(("variance", "floor"), [(1, 0.01), (0, 0.1), (0.5, 1), (20, 8)])
def test_the_quadrature(weight, variance, floor):
    arguments = weight, 3, variance, 0, 10, floor
    expected = reference.bounded_integral(*arguments)
    assert single_marginal(*arguments) == pytest.approx(expected, abs=0.002)


def test_two_covariant_reals():
    rows, cells = np.c_[X, Y], 20 * np.log(0.1)
    paper = reference.covariant_marginal(10, np.cov(rows.T, bias=True), np.ptp(rows, axis=0), 1)
    assert paper + cells == pytest.approx(-68.04579, abs=1e-4)
    ours = marginal(blocks_of([rows], 0.1), (0,), (0, 1))
    assert ours + cells == pytest.approx(-68.45887, abs=1e-4)


def test_the_covariant_formula_is_the_integral_over_its_prior():
    rows = np.random.default_rng(0).normal(size=(6, 2))
    covariance, n = np.cov(rows.T, bias=True), len(rows)
    draws = stats.invwishart(2, np.diag(covariance.diagonal())).rvs(200_000, random_state=0)
    # The mean is integrated out by hand: that leaves one row's worth of the normaliser.
    logs = -(n - 1) / 2 * np.linalg.slogdet(2 * np.pi * draws)[1] - np.log(n)
    logs -= n / 2 * np.einsum("djk,kj->d", np.linalg.inv(draws), covariance)
    expected = reference.covariant_marginal(n, covariance, np.ones(2), 1)
    assert special.logsumexp(logs) - np.log(len(logs)) == pytest.approx(expected, abs=0.03)


@given(
    st.integers(0, 1000),
    st.sets(st.integers(0, 5), min_size=1),
    st.sets(st.integers(0, 2), min_size=1),
)
def test_a_shared_block_is_that_of_the_pooled_rows(seed, reals, classes):
    rng, reals, classes = np.random.default_rng(seed), sorted(reals), sorted(classes)
    mixing = np.eye(6) + rng.normal(size=(6, 6)) / 4
    parts = [rng.normal(c, 1, (rng.integers(12, 40), 6)) @ mixing for c in range(3)]
    blocks, rows = blocks_of(parts, 1e-9), np.concatenate([parts[c] for c in classes])[:, reals]
    n, covariance = len(rows), np.atleast_2d(np.cov(rows.T, bias=True))
    extents = np.ptp(np.concatenate(parts), axis=0)[reals]
    expected = reference.averaged_marginal(n, covariance, extents)
    assert marginal(blocks, classes, reals) == pytest.approx(expected, abs=1e-8)

    means, precision_cholesky = np.zeros((3, 6)), np.zeros((3, 6, 6))
    BlockEstimator(blocks, packed([(classes, reals)]), means, precision_cholesky).run()
    best = max(reference.STRENGTHS, key=lambda s: reference.covariant_marginal(n, covariance, 1, s))
    estimate = (n * covariance + best * np.diag(covariance.diagonal())) / (n + len(reals) - 1)
    for c in classes:
        cholesky = precision_cholesky[c][np.ix_(reals, reals)]
        assert_allclose(means[c, reals], rows.mean(axis=0))
        assert_allclose(np.linalg.inv(cholesky.T @ cholesky), estimate, atol=1e-9)


@given(seed=st.integers(0, 1000), size=st.integers(2, 4), n_known=st.integers(0, 8))
def test_the_prior_rests_on_the_known_cells_of_the_pooled_classes(seed, size, n_known):
    rows = np.random.default_rng(seed).normal(size=(20, size))
    is_known = np.ones(rows.shape, dtype=bool)
    is_known[n_known:, 0] = False
    cells = np.ma.array(rows, mask=~is_known)
    halves = cells[::2], cells[1::2]
    observed = (
        np.array([half.count(axis=0) for half in halves], dtype=float),
        np.array([half.mean(axis=0).filled(0) for half in halves]),
        np.array([half.var(axis=0).filled(0) for half in halves]),
    )
    blocks = blocks_of([half.data for half in halves], 1e-9, observed)

    # Up to three rows are made up of the values -1 and 1, in halves: of mean 0 and variance 1.
    values = np.r_[rows[:n_known, 0], -1, 1]
    weights = np.r_[np.ones(n_known), np.full(2, max(3 - n_known, 0) / 2)]
    variances = np.r_[np.cov(values, aweights=weights, bias=True), rows[:, 1:].var(axis=0)]
    covariance = np.cov(rows.T, bias=True)
    expected = reference.averaged_marginal(20, covariance, np.ptp(rows, axis=0), variances)
    assert marginal(blocks, (0, 1), range(size)) == pytest.approx(expected, abs=1e-8)

    precision_cholesky = np.zeros((2, size, size))
    BlockEstimator(
        blocks, packed([((0, 1), range(size))]), np.zeros((2, size)), precision_cholesky
    ).run()
    best = max(
        reference.STRENGTHS,
        key=lambda s: reference.covariant_marginal(20, covariance, 1, s, variances),
    )
    estimate = (20 * covariance + best * np.diag(variances)) / (20 + size - 1)
    assert_allclose(
        np.linalg.inv(precision_cholesky[0].T @ precision_cholesky[0]), estimate, atol=1e-9
    )


def test_a_large_class_is_raised_to_its_floor_and_credited_with_the_slack():
    rng, n = np.random.default_rng(0), 100_000
    rows = rng.normal(0, [3, 0.5], (n, 2)) @ [[0.6, 0.8], [-0.8, 0.6]]
    values, vectors = np.linalg.eigh(np.cov(rows.T, bias=True))
    raised = vectors * np.maximum(values, 1) @ vectors.T
    expected = reference.averaged_marginal(n, raised, np.ptp(rows, axis=0)) + n / 2 * (
        1 - values[0]
    )
    assert marginal(blocks_of([rows], 1), (0,), (0, 1)) == pytest.approx(expected, abs=3)


def test_a_handful_of_rows_in_many_columns_gains_nothing_from_the_floor():
    rng = np.random.default_rng(0)
    parts = [rng.normal(size=(4, 12)), rng.normal(size=(100, 12))]
    coarse, fine = (marginal(blocks_of(parts, step), (0,), range(12)) for step in (1e-3, 1e-6))
    unfloored = reference.averaged_marginal(
        4, np.cov(parts[0].T, bias=True), np.ptp(np.concatenate(parts), axis=0)
    )
    assert [coarse, fine] == pytest.approx([unfloored] * 2, abs=0.01)


def test_a_class_of_two_is_independent():
    parts = [np.c_[X, Y][:2], np.c_[X, Y][2:]]
    expected = sum(
        reference.bounded_integral(2, v[:2].mean(), v[:2].var(), v.min(), v.max(), 0.1)
        for v in (X, Y)
    )
    assert marginal(blocks_of(parts, 0.1), (0,), (0, 1)) == pytest.approx(expected, abs=0.004)


@pytest.mark.parametrize("n_rows", [3, 10])
def test_one_real_is_estimated_no_narrower_than_its_step(n_rows):
    means, precision_cholesky = np.zeros((1, 1)), np.zeros((1, 1, 1))
    BlockEstimator(
        blocks_of([X[:n_rows, None]], 5), packed([((0,), (0,))]), means, precision_cholesky
    ).run()
    at_the_floor = np.array([[25.0]])
    best = max(
        reference.STRENGTHS, key=lambda s: reference.covariant_marginal(n_rows, at_the_floor, 1, s)
    )
    assert precision_cholesky.item() ** -2 == pytest.approx(25 * (n_rows + best) / n_rows)
