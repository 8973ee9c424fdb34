import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from core_cy.raster import count_points, fill_boxes, paint_points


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


@given(st.integers(0, 10**6), st.integers(0, 3))
def test_points_are_painted_in_order_as_squares(seed, reach):
    rng = np.random.default_rng(seed)
    (x, y), codes = rng.uniform(-2, 14, (2, 30)), rng.integers(3, size=30, dtype=np.int32)
    image, expected = np.zeros((2, 12, 12), dtype=np.uint32)
    paint_points(x, y, 0, 12, 0, 12, codes, np.array([7, 8, 9], np.uint32), reach, image)
    down, across = np.mgrid[:12, :12]
    for column, row, code in zip(np.floor(x), np.floor(12 - y), codes, strict=True):
        if 0 <= column < 12 and 0 <= row < 12:
            expected[np.maximum(abs(down - row), abs(across - column)) <= reach] = 7 + code
    assert np.array_equal(image, expected)
