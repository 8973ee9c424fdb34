"""The palettes, and the scales along which colours show values."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import ImageColor
from scipy import stats

from outcrop import Table
from outcrop.plots.painting.theme import DARK, LIGHT
from outcrop.plots.painting.value_scales import ValueScale
from outcrop.statistics.axes import axis_of, usual_cofactor

each_theme = pytest.mark.parametrize("theme", [LIGHT, DARK], ids=["light", "dark"])
NORMAL = stats.norm.ppf(np.linspace(0.0005, 0.9995, 2_000))
_TO_CONES = [
    [0.4122214708, 0.5363325363, 0.0514459929],
    [0.2119034982, 0.6806995451, 0.1073969566],
    [0.0883024619, 0.2817188376, 0.6299787005],
]
_TO_OKLAB = [
    [0.2104542553, 0.7936177850, -0.0040720468],
    [1.9779984951, -2.4285922050, 0.4505937099],
    [0.0259040371, 0.7827717662, -0.8086757660],
]
JUST_NOTICEABLE = 0.02  # in Oklab, by CSS Color 4


def linear_rgb(colour):
    channels = np.array(ImageColor.getrgb(colour)) / 255
    return np.where(channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4)


def oklab(colour):
    """By Ottosson (2020)."""
    return _TO_OKLAB @ np.cbrt(_TO_CONES @ linear_rgb(colour))


def contrast(*colours):
    darker, lighter = sorted(linear_rgb(own) @ [0.2126, 0.7152, 0.0722] for own in colours)
    return (lighter + 0.05) / (darker + 0.05)


@each_theme
def test_no_two_of_twenty_groups_look_alike_or_like_a_missing_value(theme):
    for colours in (theme.with_finding_colours().groups[:20], theme.groups):
        for one, other in combinations([*colours, theme.unknown], 2):
            assert np.linalg.norm(oklab(one) - oklab(other)) > 5 * JUST_NOTICEABLE, (one, other)


@each_theme
def test_a_label_can_be_read_in_any_group_s_colour(theme):
    for colour in theme.categorical:
        for_text = theme.for_text(colour)
        assert contrast(for_text, theme.background) >= 4.5
        assert for_text == colour or contrast(colour, theme.background) < 4.5


@each_theme
def test_the_colours_of_density_grow_lighter_and_a_lone_row_stands_out(theme):
    assert (np.diff([oklab(stop)[0] for stop in theme.density]) > JUST_NOTICEABLE).all()
    assert contrast(theme.density[0], theme.background) >= 3


def column_of(values):
    return Table.from_columns({"value": np.asarray(values, dtype=float)})["value"]


def scale_of(values, choice="automatic"):
    return ValueScale.of(axis_of(column_of(values)), choice)


@pytest.mark.parametrize(
    ("values", "kind", "is_clipped"),
    [
        (NORMAL, "linear", (False, False)),
        (np.r_[NORMAL, 830], "linear", (False, True)),
        (np.r_[-830, NORMAL], "linear", (True, False)),
        (np.exp(NORMAL), "log", (False, False)),
        (np.maximum(np.exp(NORMAL) - 1, 0), "percentile", (False, False)),
        (-np.exp(NORMAL), "percentile", (False, False)),
        (np.full(5, 1e20), "linear", (False, False)),
    ],
)
def test_skewed_values_get_a_log_scale_or_else_percentiles(values, kind, is_clipped):
    scale = scale_of(values)
    assert (scale.kind, scale.is_clipped) == (kind, is_clipped)


def test_a_chosen_log_scale_is_clipped_where_values_are_not_above_zero():
    scale = scale_of([-3, 0, 1, 10, 100], "log")
    assert scale.is_clipped == (True, False)
    assert scale.places(np.array([-3.0, 1, 10, 100])) == pytest.approx([0, 0, 0.5, 1])


@given(st.lists(st.integers(-5, 40), min_size=2).filter(lambda values: len(set(values)) > 1))
def test_percentiles_follow_the_mid_ranks(values):
    ranks = stats.rankdata(values)
    places = scale_of(values, "percentile").places(np.array(values, dtype=float))
    assert places == pytest.approx((ranks - ranks.min()) / np.ptp(ranks))


@given(
    st.lists(st.floats(allow_subnormal=False), min_size=1, max_size=30),
    st.sampled_from(["automatic", "linear", "log", "percentile"]),
)
def test_any_scale_keeps_the_order_of_any_values_and_can_be_labelled(values, choice):
    axis = axis_of(column_of(values))
    scale = ValueScale.of(axis, choice)
    places = scale.places(np.sort(axis.values[~np.isnan(axis.values)]))
    assert (np.diff(np.r_[0, places, 1]) >= 0).all()
    assert all(text for _, text in scale.ticks(5))
    assert all(map(scale.format, scale.extent))


@pytest.mark.parametrize(
    ("span", "value", "text"),
    [
        ((0.6, 35), 830, "830"),
        ((0.6, 35), 0.6123, "0.612"),
        ((0, 1e6), -123_456.7, "−123,457"),
        ((2007, 2009), 2008.5, "2008.5"),
        ((0, 1e-6), 2.5e-7, "2.5e−07"),
    ],
)
def test_a_value_is_written_finely_enough_for_its_scale(span, value, text):
    assert ValueScale("", span, span).format(value) == text


@pytest.mark.parametrize(
    ("values", "cofactor"),
    [
        (np.r_[100 * NORMAL, np.full(500, 1e5)], 200),  # 1.96 deviations below zero
        (np.r_[np.zeros(500), np.arange(1, 1002)], 51),
        ([0, np.nan], 1),
    ],
)
def test_the_usual_cofactor_is_the_width_of_the_noise_about_zero(values, cofactor):
    assert usual_cofactor(column_of(values)) == cofactor
