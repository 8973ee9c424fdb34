from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core_cy.splits import best_cut, best_exchange, best_step, measure_cut

PICTURES = st.builds(
    lambda seed, *shape: np.random.default_rng(seed).integers(0, 256, shape).astype(np.float32),
    st.integers(0, 10**6),
    st.integers(1, 9),
    st.integers(2, 9),
    st.sampled_from([1, 3]),
)


def totals_of(picture):
    return np.pad(picture.astype(float).cumsum(axis=0).cumsum(axis=1), [(1, 0), (1, 0), (0, 0)])


def between(picture, is_below, is_right):
    """The sum of squares between the quarters, which equation 38 should equal."""
    picture = picture.astype(float)
    quarters = [picture[is_below == a][:, is_right == b] for a, b in product((0, 1), repeat=2)]
    mean = picture.mean(axis=(0, 1))
    return sum(
        q[..., 0].size * ((q.mean(axis=(0, 1)) - mean) ** 2).sum() for q in quarters if q.size
    )


@given(PICTURES)
def test_the_best_cut_of_a_small_piece_is_the_best_of_all(picture):
    height, width, n_channels = picture.shape
    totals = totals_of(np.pad(picture, [(2, 1), (3, 1), (0, 0)], constant_values=99))
    piece = 2, height + 2, 3, width + 3
    gain = measure_cut(totals, piece, *best_cut(totals, piece), np.empty((3, n_channels)))
    cuts = product(range(1, max(height, 2)), range(1, width))
    assert gain == pytest.approx(
        max(between(picture, np.arange(height) >= i, np.arange(width) >= j) for i, j in cuts)
    )


def test_a_large_piece_is_cut_at_the_exact_corner_of_a_chequer():
    picture = ((np.arange(300) < 113)[:, None] ^ (np.arange(500) < 371))[..., None]
    assert best_cut(totals_of(picture), (0, 300, 0, 500)) == (113, 371)


@given(st.integers(0, 10**6), st.integers(2, 40))
def test_the_best_step_is_the_best_of_all(seed, n):
    values = np.random.default_rng(seed).normal(size=n + 5)
    gains = [between(values[None, 5:, None], np.zeros(1), np.arange(n) >= k) for k in range(1, n)]
    assert best_step(np.r_[0, values.cumsum()], 5, n + 5) == 6 + np.argmax(gains)


@given(PICTURES)
def test_no_exchange_improves_a_free_split(picture):
    lines = [np.arange(side) for side in picture.shape[:2]]
    gain, *sides = best_exchange(picture, *lines, np.empty((3, picture.shape[2])))
    assert gain == pytest.approx(between(picture, *sides))
    for axis in (0, 1):
        for line in lines[axis]:
            moved = [side ^ ((lines[k] == line) & (k == axis)) for k, side in enumerate(sides)]
            assert between(picture, *moved) <= gain * (1 + 1e-9)
