import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from core_cy import em_pass, em_pass_wide
from core_cy.em import MAX_STANDARD_VALUE, Columns, Totals
from outcrop.analyses.classes.fitting.tables import TableLayout
from tests.analyses.classes import reference

BLOCKS = [[], [(0,)], [(0,), (1,), (2,)], [(0, 2), (1,)], [(0, 1, 2), (0,), (1, 2)]]
N_LEVELS = (2, 5, 3)

pytestmark = pytest.mark.parametrize(
    "make_pass", [em_pass.EMPass, em_pass_wide.EMPass], ids=["4", "8"]
)


@given(
    seed=st.integers(0, 1000),
    n_rows=st.sampled_from([1, 7, 159, 160, 161, 400]),
    n_classes=st.sampled_from([1, 2, 8, 9]),
    n_reals=st.integers(0, 5) | st.just(16),
    is_covariant=st.booleans(),
    share_missing=st.sampled_from([0, 0.004, 0.4]),
    blocks=st.sampled_from(BLOCKS),
    most_real_blocks=st.sampled_from([1, 2, 50]),
    is_weighted=st.booleans(),
)
def test_a_pass_agrees_with_plain_numpy(
    make_pass,
    seed,
    n_rows,
    n_classes,
    n_reals,
    is_covariant,
    share_missing,
    blocks,
    most_real_blocks,
    is_weighted,
):
    rng = np.random.default_rng(seed)
    n_rows = min(n_rows, 40) if n_reals > 5 else n_rows  # the reference is slow on wide rows
    rows = rng.normal(size=(n_rows, n_reals))
    gaps = rng.random(rows.shape) < share_missing
    rows[gaps] = rng.choice([np.nan, np.inf, -np.inf], gaps.sum())
    centres, scales = rng.normal(size=n_reals), rng.uniform(0.1, 10, n_reals)
    codes = [rng.integers(n, size=n_rows, dtype=np.int32) for n in N_LEVELS]
    case_weights = rng.exponential(size=n_rows) if is_weighted else np.ones(n_rows)
    columns = Columns(
        list((centres + scales * rows).T.copy()),
        centres,
        scales,
        codes,
        has_missing=gaps.any(),
        case_weights=case_weights if is_weighted else None,
    )

    log_weights = np.log(rng.dirichlet(np.full(n_classes, 3)))
    means = rng.normal(size=(n_classes, n_reals))
    deviations = rng.uniform(0.5, 2, (n_classes, n_reals, 1))
    factors = deviations * np.eye(n_reals)
    homes = rng.integers(most_real_blocks, size=(n_classes, n_reals))
    are_paired = homes[:, :, None] == homes[:, None]
    firsts = (~are_paired).cumprod(axis=2).sum(axis=2, dtype=np.int32)
    factors += is_covariant * are_paired * np.tril(rng.normal(size=factors.shape), -1) / 2
    precision_cholesky = (
        np.tril(np.linalg.inv(factors)) * are_paired if is_covariant else 1 / deviations
    )
    tables = TableLayout(blocks, N_LEVELS)
    log_probabilities = tables.zeros(n_classes)
    log_probabilities[:, :n_classes] = -rng.exponential(size=(tables.n_cells, n_classes))
    cells = [
        tables.cells[block].start
        + np.ravel_multi_index([codes[a] for a in block], [N_LEVELS[a] for a in block])
        for block in blocks
    ]
    discrete_logs = sum(
        (log_probabilities[c, :n_classes] for c in cells), np.zeros((n_rows, n_classes))
    )
    shares, likelihoods, entropy, known, sums, squares = reference.e_step(
        rows, log_weights, means, factors @ factors.mT, discrete_logs, is_covariant, case_weights
    )
    weighted = shares * case_weights[:, None]
    counts = np.zeros((tables.n_cells, n_classes))
    for table in cells:
        np.add.at(counts, table, weighted)

    arguments = (
        means,
        precision_cholesky,
        is_covariant,
        tables.strides,
        tables.first_cells,
        log_probabilities,
    )
    kernel = make_pass(columns, log_weights, *arguments)
    shapes = precision_cholesky.shape[2], log_probabilities.shape
    totals, rest = (Totals(firsts, means, *shapes, gaps.any()) for _ in range(2))
    kernel.accumulate(0, n_rows // 3, totals)
    kernel.accumulate(n_rows // 3, n_rows, rest)
    totals.add(rest)
    ours = totals.weights, totals.known, totals.means, totals.covariances
    offsets = np.where(gaps[:, None], 0, rows[:, None] - means)
    powers = [np.einsum("ic,ick,ik->ck", weighted, offsets**power, ~gaps) for power in range(3)]
    if gaps.any():
        assert_allclose(totals.observed, powers, rtol=1e-9, atol=1e-9)
    squares = squares * are_paired
    squares = np.tril(squares) if is_covariant else squares.diagonal(axis1=1, axis2=2)[..., None]
    for found, expected in [
        ([totals.log_likelihood, totals.entropy], [case_weights @ likelihoods, entropy]),
        *zip(ours, [weighted.sum(axis=0), known, sums, squares], strict=True),
        (totals.counts[:, :n_classes], counts),
    ]:
        assert_allclose(found, expected, rtol=1e-9, atol=1e-9)

    responsibilities, logs = np.empty((n_classes, n_rows - 1)), np.empty(n_rows - 1)
    kernel.assign(1, responsibilities, logs)
    assert_allclose(responsibilities.T, shares[1:], atol=1e-11)
    assert_allclose(logs, likelihoods[1:], atol=1e-10)


def test_the_wildest_value_counts_as_merely_very_far(make_pass):
    columns = Columns([np.array([1.7e308])], np.array([-1e308]), np.array([1e-3]), [], False)
    tables = TableLayout([], ())
    arguments = np.ones((1, 1, 1)), False, tables.strides, tables.first_cells, tables.zeros(1)
    share, log = np.empty((1, 1)), np.empty(1)
    make_pass(columns, np.zeros(1), np.zeros((1, 1)), *arguments).assign(0, share, log)
    assert share[0, 0] == pytest.approx(1)
    assert log[0] == pytest.approx(-(MAX_STANDARD_VALUE**2) / 2)


def plain_pass(make_pass, values, log_weights, means):
    """Over one real, with classes of unit width."""
    columns, tables = Columns([values], np.zeros(1), np.ones(1), [], False), TableLayout([], ())
    shapes = means[:, None], np.ones((len(means), 1, 1)), False
    return make_pass(
        columns, log_weights, *shapes, tables.strides, tables.first_cells, tables.zeros(len(means))
    )


def test_a_membership_is_right_to_14_digits_however_small(make_pass):
    lags = np.linspace(-59.9, 0, 1_000)
    shares = np.empty((len(lags), 1))
    plain_pass(make_pass, np.zeros(1), lags + np.log(2 * np.pi) / 2, 0 * lags).assign(
        0, shares, np.empty(1)
    )
    assert_allclose(shares[:, 0] / shares[-1], np.exp(lags), rtol=1e-14)


def test_the_likelihood_of_many_like_classes_does_not_overflow(make_pass):
    n_rows, n = 400, 1_000
    totals = Totals(np.zeros((n, 1), dtype=np.int32), np.zeros((n, 1)), 1, (0, n), False)
    kernel = plain_pass(make_pass, np.zeros(n_rows), np.full(n, -np.log(n)), np.zeros(n))
    kernel.accumulate(0, n_rows, totals)
    found = totals.log_likelihood, totals.entropy
    assert found == pytest.approx([-n_rows * np.log(2 * np.pi) / 2, n_rows * np.log(n)])


@given(seed=st.integers(0, 1000), n_rows=st.sampled_from([30, 161, 400]))
def test_labelled_rows_give_the_moments_of_their_own_classes(make_pass, seed, n_rows):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=n_rows)
    labels = rng.permutation(np.arange(n_rows) % 3)
    means = np.array([-30.0, 0, 2])
    totals = Totals(np.zeros((3, 1), dtype=np.int32), means[:, None], 1, (0, 8), False)

    plain_pass(make_pass, values, np.zeros(3), means).accumulate(0, n_rows, totals, labels)
    totals.to_moments()

    members = [values[labels == c] for c in range(3)]
    assert_allclose(totals.weights, [len(own) for own in members])
    assert_allclose(totals.means.ravel(), [own.mean() for own in members], atol=1e-12)
    assert_allclose(totals.covariances.ravel(), [own.var() for own in members])
    assert totals.entropy == pytest.approx(0, abs=1e-9)
