import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.spatial import cKDTree

from core_cy.volumes import volumes_inside
from outcrop.runtime.progress import Progress
from outcrop.statistics.neighbours import Neighbours

KINDS = {
    "even": lambda rng, shape: rng.random(shape),
    "lattice": lambda rng, shape: rng.integers(3, size=shape) / 3,
    "identical": lambda rng, shape: np.full(shape, 0.5),
    "mostly one point": lambda rng, shape: rng.random(shape) * (rng.random((shape[0], 1)) < 0.2),
    "a line": lambda rng, shape: np.sort(rng.random((shape[0], 1)), axis=0) * np.ones(shape),
    "all magnitudes": lambda rng, shape: 10.0 ** rng.uniform(-100, 0, shape),
    # Single precision cannot tell these distances apart.
    "near ties": lambda rng, shape: rng.integers(3, size=shape) / 3 + 1e-8 * rng.random(shape),
    "far clumps": lambda rng, shape: (
        rng.integers(2, size=(shape[0], 1)) / 2 + 10 ** rng.uniform(-6, -1) * rng.random(shape)
    ),
}


@given(
    seed=st.integers(0, 1000),
    kind=st.sampled_from(sorted(KINDS)),
    n_rows=st.sampled_from([2, 31, 32, 33, 64, 65, 200, 500]),
    n_columns=st.sampled_from([1, 2, 3, 9, 30]),
    count=st.sampled_from([1, 2, 20, 32, 33, 150, 499]),
    wraps=st.booleans(),
)
def test_neighbours_equal_brute_force(seed, kind, n_rows, n_columns, count, wraps):
    rng, count = np.random.default_rng(seed), min(count, n_rows - 1)
    rows = KINDS[kind](rng, (n_rows, n_columns))
    gaps = np.abs(rows[:, None] - rows)
    everything = np.sqrt(np.sum((np.minimum(gaps, 1 - gaps) if wraps else gaps) ** 2, axis=2))
    np.fill_diagonal(everything, np.inf)
    expected = np.sort(everything, axis=1)[:, :count]

    neighbours = Neighbours(list(rows.T), Progress(), np.ones(n_columns) if wraps else None)
    found, distances = neighbours.nearest(count)
    assert_allclose(distances, expected, rtol=1e-12)
    assert_allclose(np.take_along_axis(everything, found, axis=1), expected, rtol=1e-12)
    assert (np.diff(np.sort(found, axis=1), axis=1) > 0).all()

    some = rng.choice(n_rows, 5).astype(np.int32)
    farthest = expected[neighbours.rows[some], -1]
    for guesses in (None, farthest * [0, 0.5, 1, 1.2, 100]):
        _, distances = neighbours.of(some, count, guesses)
        assert_allclose(distances[:, -1], farthest, rtol=1e-12)


def test_a_large_tree_is_the_same_on_any_number_of_threads(monkeypatch):
    rows = np.random.default_rng(0).normal(size=(150_000, 3)).round(1)
    answers = []
    for n_threads in "13":
        monkeypatch.setenv("OUTCROP_THREADS", n_threads)
        answers.append(Neighbours(list(rows.T), Progress()).nearest(5))
    assert (answers[0][0] == answers[1][0]).all()
    assert_allclose(answers[0][1][:5000], cKDTree(rows).query(rows[:5000], 6)[0][:, 1:], atol=1e-12)


@pytest.mark.parametrize("kind", ["even", "near ties", "far clumps"])
def test_a_tree_of_many_blocks_is_exact_in_many_columns(kind):
    rows = KINDS[kind](np.random.default_rng(0), (20_000, 6))
    _, distances = Neighbours(list(rows.T), Progress()).nearest(20)
    assert_allclose(distances[::10], cKDTree(rows).query(rows[::10], 21)[0][:, 1:], rtol=1e-12)


def test_a_tolerance_bounds_every_distance_and_costs_few_neighbours():
    neighbours = Neighbours(list(np.random.default_rng(0).normal(size=(8, 20_000))), Progress())
    queries = np.arange(4_000, dtype=np.int32)
    _, exact = neighbours.of(queries, 20)
    _, rough = neighbours.of(queries, 20, tolerance=0.35)
    assert ((exact <= rough) & (rough <= 1.35 * exact)).all()
    assert 0.99 < np.mean(rough <= exact[:, -1:]) < 1


def test_identical_rows_need_only_their_own_leaf():
    tree = Neighbours([np.zeros(64_000)] * 2, Progress())._tree
    found = np.empty((64_000, 20), dtype=np.int32), np.empty((64_000, 20))
    assert tree.search(np.arange(64_000, dtype=np.int32), True, *found) == 64_000


@pytest.mark.parametrize(("n_dimensions", "expected"), [(3, False), (40, True)])
def test_brute_force_is_for_rows_that_fill_their_columns(n_dimensions, expected):
    rng = np.random.default_rng(0)
    rows = (
        rng.normal(size=(5000, n_dimensions))
        @ np.linalg.qr(rng.normal(size=(40, 40)))[0][:n_dimensions]
    )
    assert Neighbours(list(rows.T), Progress()).uses_brute_force == expected


@pytest.mark.parametrize("n_dimensions", [1, 2, 5])
def test_volumes_agree_with_throwing_darts(n_dimensions):
    rng = np.random.default_rng(0)
    below, above = rng.uniform(0, 1.3, (2, 1, n_dimensions))
    darts = rng.uniform(-np.minimum(below, 1), np.minimum(above, 1), (1_000_000, n_dimensions))
    lengths, radii = np.linalg.norm(darts, axis=1), np.linspace(0, 1, 21)[None]
    expected = np.mean(lengths[lengths < 1, None] < radii, axis=0)
    rays = rng.normal(size=(n_dimensions, 50_000))
    volumes_inside(
        below, above, np.c_[rays, -rays] / np.tile(np.linalg.norm(rays, axis=0), 2), radii
    )
    assert_allclose(radii[0], expected, atol=0.004)
