from datetime import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from outcrop import OutcropError
from outcrop.plots.painting.bins import bin_edges
from outcrop.plots.painting.theme import DARK
from outcrop.plots.painting.ticks import date_ticks, number_ticks, ratio_ticks
from outcrop.plots.painting.view import View
from outcrop.plots.render.drawing import draw_image
from tests.analyses.regions.recipes import regions_in


def test_number_ticks():
    assert number_ticks((-0.25, 0.5), 4) == [
        (-0.2, "−0.2"), (0, "0.0"), (0.2, "0.2"), (0.4, "0.4"),
    ]  # fmt: skip


@given(st.floats(-1e300, 1e300), st.floats(1e-9, 10), st.integers(2, 12))
def test_ticks_are_few_and_say_where_they_are(low, relative_width, most):
    width = relative_width * max(abs(low), 1e-200)
    ticks = number_ticks((low, low + width), most)
    assert len(ticks) <= most + 1
    for value, label in ticks:
        read = float(label.replace("−", "-").replace(",", ""))
        assert read == pytest.approx(value, abs=1e-3 * width, rel=0)


@given(st.floats(1e-9, 1e9), st.floats(10.1, 1e6), st.integers(2, 12))
def test_a_log_axis_over_a_factor_of_ten_has_ticks_at_round_ratios(low, ratio, most):
    ticks = ratio_ticks((low, low * ratio), most)
    assert 2 <= len(ticks) <= most
    assert {f"{value:.1e}"[:3] for value, _ in ticks} <= {"1.0", "2.0", "3.0", "5.0"}


@pytest.mark.parametrize(
    ("start", "stop", "labels"),
    [
        ((1987, 1, 1), (2021, 1, 1), ["1990", "2000", "2010", "2020"]),
        ((2019, 12, 5), (2020, 3, 9), ["2020-01", "2020-02", "2020-03"]),
        (
            (2020, 1, 1, 13),
            (2020, 1, 2, 9),
            ["2020-01-01\n18:00", "2020-01-02\n00:00", "2020-01-02\n06:00"],
        ),
    ],
)
def test_date_ticks(start, stop, labels):
    span = [np.datetime64(datetime(*end), "us").astype(float) for end in (start, stop)]
    assert [label for _, label in date_ticks(span, 4)] == labels


def test_bars_hold_equally_many_whole_numbers():
    [axis] = regions_in(np.arange(1000.0)[:, None] % 173).figures[0].axes
    counts, _ = np.histogram(np.arange(-100, 300), bin_edges(axis, View().span(axis)))
    assert len(set(counts)) == 1


@given(
    st.lists(st.tuples(st.floats(), st.floats(0, 1) | st.just(0.5)), min_size=2, max_size=40),
    st.integers(1, 2),
    st.sampled_from([View(), View(shows_strays=True), View(zoom=((0.5, 0.500001), (-400, 500)))]),
)
def test_any_result_can_be_drawn(qapp, rows, n_columns, view):
    try:
        result = regions_in(np.array(rows * 3)[:, :n_columns])
    except OutcropError:
        return
    for figure in result.figures:
        image, drawn = draw_image(figure, view, DARK, (300, 230), 1)
        assert image.rect().contains(drawn.area.toRect())
