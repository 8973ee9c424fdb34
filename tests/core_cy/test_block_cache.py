from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy._core.multiarray import get_handler_name

from core_cy import block_cache

MEGABYTE = 1 << 20


@contextmanager
def caching():
    previous = block_cache.start()
    try:
        yield
    finally:
        block_cache.stop(previous)


def test_a_freed_block_serves_an_array_of_about_its_size():
    with caching():
        address = np.ones(MEGABYTE, np.uint8).ctypes.data
        kept = block_cache.kept_bytes()
        zeros = np.zeros(MEGABYTE - 1_000, np.uint8)
        assert zeros.ctypes.data == address
        assert kept - block_cache.kept_bytes() >= MEGABYTE
        assert not zeros.any()


def test_what_is_kept_is_bounded_and_is_freed_at_the_end():
    usual = get_handler_name()
    with caching():
        survivor = np.ones(MEGABYTE)
        for size in (MEGABYTE // 8, 30 * MEGABYTE, 200 * MEGABYTE):
            arrays = [np.empty(size, np.uint8) for _ in range(100 if size < MEGABYTE else 6)]
            del arrays
            assert 0 < block_cache.kept_bytes() <= 128 * MEGABYTE
        with pytest.raises(MemoryError):
            np.empty(1 << 60, np.uint8)
    assert get_handler_name() == usual
    assert survivor.sum() == MEGABYTE
    del survivor
    assert block_cache.kept_bytes() == 0


def churn(steps):
    """Replace or resize one of a few arrays at each step, and see that none is overwritten."""
    with caching():
        arrays = [np.full(1, place) for place in range(4)]
        for place, size, is_resized in steps:
            if is_resized:
                n_old = len(arrays[place])
                arrays[place].resize(size, refcheck=False)
                arrays[place][n_old:] = place
            else:
                arrays[place] = np.zeros(size, int) + place
            assert all((array == own).all() for own, array in enumerate(arrays))


SIZES = st.sampled_from([0, 1, 100, 8_189, 8_190, 8_192, 8_193, 9_000, 9_216, 16_384, 17_000])


@given(st.lists(st.tuples(st.integers(0, 3), SIZES, st.booleans()), max_size=30))
def test_arrays_keep_their_values_among_threads(steps):
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(churn, [steps, steps[::-1]]))
