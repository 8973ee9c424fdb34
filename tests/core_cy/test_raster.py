import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core_cy.raster import count_points, fill_boxes, paint_discs, thin_points


@given(st.integers(0, 10**6), st.integers(1, 40), st.integers(1, 40))
def test_counts_match_a_histogram(seed, height, width):
    x, y = np.random.default_rng(seed).normal(size=(2, 500))
    x[:3], y[3:6] = [np.nan, np.inf, -np.inf], [np.nan, 1e308, -1e308]
    x[6:8], y[6:8] = [-1, 2], [-1.5, 1]  # the corners are inside
    counts = np.zeros((height, width), dtype=np.uint32)
    count_points(x, y, -1, 2, -1.5, 1, counts)
    expected, _, _ = np.histogram2d(y, x, (height, width), [(-1.5, 1), (-1, 2)])
    assert np.array_equal(counts, expected[::-1])


@given(st.lists(st.tuples(*[st.integers(-5, 25)] * 4), min_size=1, max_size=8))
def test_boxes_are_painted_in_order_and_cut_to_the_image(boxes):
    image, expected = np.zeros((2, 12, 20), dtype=np.uint32)
    colours = np.arange(1, len(boxes) + 1, dtype=np.uint32)
    fill_boxes(np.array(boxes, dtype=np.int32), colours, image)
    for colour, (left, top, right, bottom) in zip(colours, np.maximum(boxes, 0), strict=True):
        expected[top:bottom, left:right] = colour
    assert np.array_equal(image, expected)


@given(st.integers(0, 10**6), st.booleans())
def test_thinning_counts_all_points_and_keeps_one_of_the_top_rank_in_each_pixel(seed, is_reversed):
    rng = np.random.default_rng(seed)
    x, y = rng.uniform(-1, 5, (2, 200))
    x[0] = np.nan
    ranks = rng.choice([0, 1, 65_535], 200).astype(np.uint16)
    counts, keys = np.zeros((4, 4), dtype=np.uint32), np.zeros((4, 4), dtype=np.uint64)
    thin_points(x, y, *((4, 0) if is_reversed else (0, 4)), 0, 4, ranks, counts, keys)
    for row, column in np.ndindex(4, 4):
        is_there = np.floor(x) == (3 - column if is_reversed else column)
        is_there &= np.floor(y) == 3 - row
        assert counts[row, column] == is_there.sum()
        if is_there.any():
            kept = int(keys[row, column]) % 2**32
            assert is_there[kept]
            assert ranks[kept] == ranks[is_there].max()


def test_thinning_favours_neither_the_first_rows_nor_the_last():
    x, y = np.random.default_rng(0).uniform(size=(2, 100_000))
    counts, keys = np.zeros((50, 50), dtype=np.uint32), np.zeros((50, 50), dtype=np.uint64)
    thin_points(x, y, 0, 1, 0, 1, None, counts, keys)
    assert np.mean(keys % 2**32 < 50_000) == pytest.approx(0.5, abs=0.04)  # 4 standard errors


def painted(discs, colours, is_hollow=None):
    image = np.zeros((40, 40), dtype=np.uint32)
    x, y, radii = np.array(discs, dtype=np.float32).T.copy()
    paint_discs(x, y, radii, np.array(colours, dtype=np.uint32), image, is_hollow)
    return image


@given(st.floats(15, 25), st.floats(15, 25), st.floats(1.5, 12))
def test_a_disc_has_its_area_and_its_centre(x, y, radius):
    cover = (painted([(x, y, radius)], [0xFF000000]) >> 24) / 255
    down, across = np.indices(cover.shape) + 0.5
    # The soft edge adds a quarter to the squared radius.
    assert cover.sum() == pytest.approx(np.pi * (radius**2 + 0.25), rel=0.05)
    centre = np.average(across, weights=cover), np.average(down, weights=cover)
    assert centre == pytest.approx((x, y), abs=0.1)


def test_discs_are_painted_in_order_cut_to_the_image_and_hollow_if_asked():
    discs = [(0, 0, 9), (3, 3, 3), (39, 39, 9), (-20, 60, 5)]
    colours = [0xFF102030, 0x80004000, 0xFF0000FF, 0xFFFFFFFF]
    image = painted(discs, colours, np.array([0, 0, 1, 0], dtype=np.uint8))
    assert [image[0, 7], image[3, 3], image[39, 31]] == colours[:3]
    assert not image[36:, 36:].any()
    assert not image[12:, :28].any()
