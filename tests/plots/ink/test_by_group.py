"""Boxes, violins, shares and cumulative probabilities lie where NumPy and SciPy put them."""

import numpy as np
import pytest
from PySide6.QtCore import QRectF
from scipy import stats

from outcrop.figures import GroupsColumn
from outcrop.plots.kinds import cumulative, group_bands
from outcrop.project.raw_plots import RawPlot
from outcrop.table import CategoryColumn, NumberColumn, Table
from outcrop.table.metadata import ColumnMeta, DetectionLimits
from outcrop.table.scales import ArcsinhScale, LinearScale, LogScale
from tests.plots.ink import descriptions
from tests.plots.ink.picture import FIRST, SECOND, THEME, THIRD, Picture, assert_same_colour
from tests.plots.ink.shapes import dots, line, outline, rectangle

OWN = "#7a1fa2"
SIZES = {"wet": 41, "dry": 30}
CODES = np.repeat(np.arange(2, dtype=np.int32), [*SIZES.values()])
GROUPS = GroupsColumn("site", CODES, tuple(SIZES), colours=(1, OWN))
COLOURS = [SECOND, OWN]
LEAD = np.concatenate(
    [
        np.exp(3 + 0.5 * stats.norm.ppf(np.linspace(0.03, 0.97, 39))),
        [2, 130],
        np.exp(3.6 + 0.3 * stats.norm.ppf(np.linspace(0.05, 0.95, 30))),
    ]
)
SCALES = {
    "lead": (LinearScale(), np.asarray),
    "lead (log scale)": (LogScale(), np.log),
    "lead (arcsinh scale)": (ArcsinhScale(5), lambda values: np.arcsinh(np.divide(values, 5))),
}


def ticks_across(picture):
    """The numbers on the lowest line of text that has several, and their places."""
    numbers = [text for text in picture.texts if text.words.isdecimal()]
    foot = max(text.anchor[1] for text in numbers)
    return np.array([(float(t.words), t.anchor[0]) for t in numbers if t.anchor[1] == foot]).T


def axis_across(picture, transform=np.asarray, is_reversed=False):
    """The function from transformed values to places, read from the tick labels."""
    values, places = ticks_across(picture)
    fit = np.polynomial.Polynomial.fit(transform(values), places, 1).convert()
    assert len(values) >= 3
    assert fit(transform(values)) == pytest.approx(places, abs=0.1)
    assert (fit.coef[1] < 0) == is_reversed
    return fit


def inside(picture, colour, least_opacity=0.6):
    [frame] = picture.frames
    return picture.ink(colour, least_opacity).within(*frame)


@pytest.mark.parametrize("is_reversed", [False, True])
@pytest.mark.parametrize("label", SCALES)
def test_boxes_have_numpys_quartiles_and_tukeys_whiskers(label, is_reversed):
    scale, transform = SCALES[label]
    figure = descriptions.build_group_bands(NumberColumn("lead", LEAD), GROUPS, scale)
    picture = Picture(figure, shows_strays=True, reversed_axes=("lead",) if is_reversed else ())
    x = axis_across(picture, transform, is_reversed)
    assert picture.place_of(label)[1] > picture.place_of("dry")[1] > picture.place_of("wet")[1]
    medians = []
    for code, (name, size) in enumerate(SIZES.items()):
        values = transform(LEAD[code == CODES])
        lower, median, upper = np.percentile(values, [25, 50, 75])
        is_far = np.abs(values - (lower + upper) / 2) > 2 * (upper - lower)
        y = picture.place_of(name)[1]
        assert picture.place_of(f"n = {size}")[1] == y
        ink = inside(picture, COLOURS[code])
        top, foot = ink.bounds[:, 1]
        assert (top + foot) / 2 == pytest.approx(y, abs=0.6)
        ink.assert_is(
            outline((x(lower), top + 0.7), (x(upper), foot - 0.7)),
            line([(x(values[~is_far].min()), y), (x(lower), y)]),
            line([(x(upper), y), (x(values[~is_far].max()), y)]),
            *(dots([x(value), y]) for value in values[is_far]),
        )
        assert is_far.any() == (name == "wet")
        medians.append(line([(x(median), top + 1), (x(median), foot - 1)], width=3))
    inside(picture, THEME.foreground, 0.9).assert_is(*medians)


def test_a_violin_is_as_wide_as_scipys_kernel_density():
    values = np.r_[stats.norm.ppf(np.linspace(0.02, 0.98, 50)) + 20, np.linspace(25, 28, 21)]
    figure = descriptions.build_group_bands(NumberColumn("lead", values), None, has_violins=True)
    picture = Picture(figure)
    x = axis_across(picture)
    y = picture.place_of("All rows")[1]
    spread = min(values.std(ddof=1), stats.iqr(values) / 1.34)
    kde = stats.gaussian_kde(values, 0.9 * spread * len(values) ** -0.2 / values.std(ddof=1))
    grid = np.linspace(values.min(), values.max(), 200)
    ink = inside(picture, FIRST)
    half = (ink.bounds[1, 1] - y - 0.5) * kde(grid) / kde(grid).max()
    assert np.ptp(half) > 20
    ink.assert_covers(*(line(np.c_[x(grid), y + side * half]) for side in (-1, 1)))
    assert ink.bounds[:, 0] == pytest.approx(x(grid[[0, -1]]), abs=1)


def test_selected_rows_are_solid_dots_on_faded_boxes():
    figure = descriptions.build_group_bands(NumberColumn("lead", LEAD), GROUPS)
    picture = Picture(figure, selected_rows=np.array([3, 30, 50]))
    x = axis_across(picture)
    for colour, name, rows in [(SECOND, "wet", [3, 30]), (OWN, "dry", [50])]:
        y = picture.place_of(name)[1]
        inside(picture, colour, 0.75).assert_is(dots([(x(LEAD[row]), y) for row in rows]))


@pytest.mark.parametrize("is_reversed", [False, True])
def test_shares_are_stacked_in_the_order_of_the_levels(is_reversed):
    counts = {"wet": [20, 8, 12], "dry": [3, 0, 27]}
    codes = np.r_[np.repeat(range(3), counts["wet"]), -1, np.repeat(range(3), counts["dry"])]
    soil = CategoryColumn("soil", codes.astype(np.int32), ("sand", "loam", "clay"))
    figure = descriptions.build_group_bands(soil, GROUPS)
    picture = Picture(figure, reversed_axes=("soil",) if is_reversed else ())
    x = axis_across(picture, is_reversed=is_reversed)
    for level, colour in enumerate([FIRST, SECOND, THIRD]):
        assert_same_colour(picture.key_colour(soil.levels[level]), colour)
        ink = inside(picture, colour)
        half = picture.place_of("wet")[1] - ink.bounds[0, 1]
        segments = []
        for name, own in counts.items():
            y = picture.place_of(name)[1]
            assert picture.place_of(f"n = {sum(own)}")[1] == y
            start, stop = x(100 * np.cumsum([0, *own])[level : level + 2] / sum(own))
            if own[level]:
                segments.append(rectangle((start, y - half), (stop, y + half)))
                label = picture.place_of(f"{own[level] / sum(own):.0%}")
                assert label == pytest.approx([(start + stop) / 2, y], abs=0.5)
        ink.assert_is(*segments)
    assert picture.places_of("1 row has no value here.")


def test_ordered_levels_get_ever_darker_shades():
    levels = ("low", "middle", "high")
    rank = CategoryColumn("rank", np.arange(71, dtype=np.int32) % 3, levels)
    picture = Picture(descriptions.build_group_bands(rank.with_meta(is_ordered=True), GROUPS))
    for level, colour in zip(levels, THEME.sequential[::2], strict=True):
        assert_same_colour(picture.key_colour(level), colour)


def axis_of_percentages(picture):
    """The function from shares to places, through the normal quantiles of the labels up."""
    left = picture.frames[0][0, 0]
    labels = [text for text in picture.texts if text.anchor[0] < left and text.words[0].isdigit()]
    scores = stats.norm.ppf([float(text.words) / 100 for text in labels])
    places = [text.anchor[1] for text in labels]
    fit = np.polynomial.Polynomial.fit(scores, places, 1).convert()
    assert len(labels) >= 5
    assert fit(scores) == pytest.approx(places, abs=0.1)
    assert fit.coef[1] < 0
    return lambda shares: fit(stats.norm.ppf(shares))


@pytest.mark.parametrize("is_reversed", [False, True])
@pytest.mark.parametrize("label", SCALES)
def test_each_row_lies_at_its_value_and_its_hazen_position(label, is_reversed):
    scale, transform = SCALES[label]
    figure = descriptions.build_cumulative_probability(NumberColumn("lead", LEAD), GROUPS, scale)
    picture = Picture(figure, shows_strays=True, reversed_axes=("lead",) if is_reversed else ())
    x = axis_across(picture, transform, is_reversed)
    y = axis_of_percentages(picture)
    for code, name in enumerate(SIZES):
        values = LEAD[code == CODES]
        shares = stats.mstats.plotting_positions(values, alpha=0.5, beta=0.5)
        assert_same_colour(picture.key_colour(name), COLOURS[code])
        inside(picture, COLOURS[code], 0.8).assert_is(dots(np.c_[x(transform(values)), y(shares)]))


def test_zeros_and_rows_below_a_detection_limit_keep_their_ranks_on_a_log_scale():
    measured = np.geomspace(2, 200, 10)
    values = np.r_[measured, np.zeros(6), np.full(5, np.nan)]
    sides = np.r_[np.zeros(16), [-1] * 4, 0].astype(np.int8)
    meta = ColumnMeta(limits=DetectionLimits(sides, np.where(sides, 1, np.nan)))
    column = NumberColumn("lead", values, meta=meta)
    picture = Picture(descriptions.build_cumulative_probability(column, None, LogScale()))
    x = axis_across(picture, np.log)
    y = axis_of_percentages(picture)
    shares = (np.arange(11, 21) - 0.5) / 20
    inside(picture, FIRST, 0.8).assert_is(dots(np.c_[x(np.log(measured)), y(shares)]))
    words = " ".join(text.words for text in picture.texts)
    assert "1 row has no value here" in words
    assert "not drawn: 10 rows" in words


def test_a_curve_of_many_rows_keeps_its_tails():
    values = 50 + 10 * stats.norm.ppf((np.arange(200_000) + 0.5) / 200_000)
    figure = descriptions.build_cumulative_probability(NumberColumn("lead", values), None)
    picture = Picture(figure, shows_strays=True)
    places = np.c_[
        axis_across(picture)(values), axis_of_percentages(picture)(stats.norm.cdf(values, 50, 10))
    ]
    inside(picture, FIRST, 0.8).assert_is(dots(np.r_[places[:999], places[::50], places[-999:]]))


def weighted_plot(kind, column, weights):
    table = Table([column, GROUPS, NumberColumn("w", np.asarray(weights, dtype=float))])
    names = [column.name, "w"] if kind in ("scatter", "matrix", "parallel") else [column.name]
    return Picture(RawPlot(kind, names, "site").figure(table.with_design(case_weights="w"), {}))


def words_in(picture):
    return " ".join(text.words for text in picture.texts)


def test_shares_follow_the_case_weights():
    codes = np.r_[np.repeat([0, 1], [30, 11]), np.repeat([0, 1], [10, 20])].astype(np.int32)
    weights = np.r_[np.repeat([1, 9, np.nan], [30, 10, 1]), np.repeat([3, 1], [10, 20])]
    picture = weighted_plot("shares", CategoryColumn("soil", codes, ("sand", "clay")), weights)
    for name, shares in {"wet": ["25%", "75%"], "dry": ["60%", "40%"]}.items():
        sand, clay = map(picture.place_of, shares)
        assert sand[0] < clay[0]
        assert sand[1] == pytest.approx(picture.place_of(name)[1], abs=0.5)
    assert picture.places_of("n = 40")
    assert "Shares are weighted by w" in words_in(picture)
    assert "Left out: 1 row with no weight." in words_in(picture)


@pytest.mark.parametrize("kind", ["boxes", "violins", "cumulative"])
def test_summaries_of_numbers_follow_the_case_weights(kind, monkeypatch):
    values = np.r_[np.arange(41.0), np.arange(30.0)]
    weights = np.where(values > 20, 7, 1)
    repeated = np.repeat(values[:41], weights[:41])
    drawn = []
    monkeypatch.setattr(
        group_bands, "_draw_band", lambda *given: drawn.append(given[3]) or QRectF()
    )
    monkeypatch.setattr(cumulative, "thinned", lambda _, __, scores: drawn.append(scores) or [])
    picture = weighted_plot(kind, NumberColumn("lead", values), weights)
    assert "are weighted by w; counts of rows are not." in words_in(picture)
    if kind == "cumulative":
        shares = [stats.percentileofscore(repeated, own, "mean") / 100 for own in values[:41]]
        assert stats.norm.cdf(drawn[-1]) == pytest.approx(shares)
    else:
        quartiles = np.quantile(repeated, [0.25, 0.5, 0.75], method="inverted_cdf")
        assert drawn[0].box.quartiles == tuple(quartiles)
        assert np.interp(10, *drawn[0].density) == pytest.approx(1 / 7, abs=0.01)


@pytest.mark.parametrize("kind", ["histogram", "scatter", "matrix", "parallel"])
def test_plots_of_the_rows_say_that_they_are_unweighted(kind):
    picture = weighted_plot(kind, NumberColumn("lead", LEAD), 1 + np.arange(71))
    assert "Unweighted: each row counts once, whatever its w." in words_in(picture)


@pytest.mark.parametrize("kind", ["shares", "violins", "cumulative"])
def test_a_group_may_have_no_weight_at_all(kind):
    column = GROUPS.renamed("soil") if kind == "shares" else NumberColumn("lead", LEAD)
    assert "41 rows with no weight" in words_in(weighted_plot(kind, column, CODES * 1e308))


def test_a_row_beyond_the_axis_of_boxes_is_marked_at_the_edge():
    lead = NumberColumn("lead", np.r_[LEAD[:-1], 1e4])
    picture = Picture(descriptions.build_group_bands(lead, GROUPS, LinearScale()))
    [(_, (right, _))] = picture.frames
    mark = picture.ink(THEME.unknown, 0.9).within((right - 8, 0), (right - 1, 1e4))
    y = picture.place_of("dry")[1]
    mark.within((0, y - 5), (right, y + 5)).assert_covers(dots([right - 3.5, y]))
