"""Figures whose marks stand beside names: bars, cells and pictures."""

from dataclasses import replace

import numpy as np
import pytest

import outcrop
from outcrop.figures import HeatMap
from outcrop.plots.painting.view import View
from outcrop.plots.render.export import FULL_PAGE
from outcrop.runtime.bundled import resource
from tests.plots.ink import descriptions, known
from tests.plots.ink.picture import FIRST, SECOND, THEME, Picture, assert_same_colour
from tests.plots.ink.shapes import known_picture, line, outline, rectangle
from tests.plots.reading import Svg


def bar(left, right, y, line_height):
    """A bar takes seven tenths of its line."""
    return rectangle((left, y - 0.35 * line_height), (right, y + 0.35 * line_height))


def test_bars_reach_from_zero_to_their_values():
    values = {"oak": 47.0, "elm": 31.0, "ash": 6.0}
    picture = Picture(descriptions.build_bars(values))
    across = picture.across("worth")
    ys = [picture.place_of(name)[1] for name in values]
    assert ys == sorted(ys)
    ends = across([*values.values()])
    bars = [bar(across(0), end, y, ys[1] - ys[0]) for end, y in zip(ends, ys, strict=True)]
    picture.ink(FIRST).assert_is(*bars)
    half_a_line = (ys[1] - ys[0]) / 2
    zero = line([(across(0), ys[0] - half_a_line), (across(0), ys[-1] + half_a_line)])
    over_the_axis = (0, 0), (1_000, ys[-1] + half_a_line)
    beside_the_bars = replace(zero, least_share=0.25)
    picture.ink(THEME.muted_foreground).within(*over_the_axis).assert_is(beside_the_bars)


def test_the_bars_of_a_finding_have_its_colour():
    figure = replace(descriptions.build_bars({"oak": 47.0}), finding=1)
    picture = Picture(figure)
    assert picture.ink(SECOND).bounds[1, 0] == pytest.approx(picture.across("worth")(47), abs=1)
    picture.ink(FIRST).assert_is_absent()


def test_a_grid_draws_each_figure_under_its_own_letter():
    first = descriptions.build_bars({"oak": 47.0})
    second = replace(descriptions.build_bars({"elm": 31.0}), finding=1)
    picture = Picture(descriptions.build_panel_grid(first, second))
    (left, top), (middle, _) = map(picture.place_of, "AB")
    for colour, start, stop in [(FIRST, left, middle), (SECOND, middle, 2 * middle)]:
        (x, y), (right, _) = picture.ink(colour).bounds
        assert start < x < right < stop
        assert y > top


def test_panels_have_bars_and_reference_ticks_on_one_scale_each():
    """With no axis, a panel's first bar gives the start and the scale for its other marks."""
    panels = {
        "tree": {"oak": (60, 25, True), "elm": (10, 45, False), "ash": (30, 36, True)},
        "soil": {"clay": (20, 70, True), "sand": (80, 30, False)},
    }
    picture = Picture(descriptions.build_panels(panels))
    for title, bars in panels.items():
        ys = [picture.place_of(name)[1] for name in bars]
        height = ys[1] - ys[0]
        left = picture.place_of(title)[0]
        region = (left, ys[0] - height / 2), (left + 280, ys[-1] + height / 2)
        first_line = region[0], (left + 280, ys[0] + height / 2)
        assert ys[0] - height / 2 - picture.place_of(title)[1] == pytest.approx(14, abs=3)
        start, end = picture.ink(SECOND).within(*first_line).bounds[:, 0]
        scale = (end - start) / next(iter(bars.values()))[0]
        expected = {SECOND: [], THEME.muted_foreground: [], THEME.foreground: []}
        for y, (value, reference, is_marked) in zip(ys, bars.values(), strict=True):
            assert picture.place_of(f"{value}%") == pytest.approx([start - 4, y], abs=1)
            colour = SECOND if is_marked else THEME.muted_foreground
            expected[colour].append(bar(start, start + scale * value, y, height))
            tick = [(start + scale * reference, y + side * 0.42 * height) for side in (-1, 1)]
            expected[THEME.foreground].append(line(tick, width=3))
        for colour, shapes in expected.items():
            picture.ink(colour, 0.25).within(*region).assert_is(*shapes)


class Grid:
    """Cells that lie beside the names of their rows and under those of their columns."""

    def __init__(self, picture, rows, columns):
        self._xs = [picture.place_of(name)[0] for name in columns]
        self._ys = [picture.place_of(name)[1] for name in rows]
        self._size = np.array([self._xs[1] - self._xs[0], self._ys[1] - self._ys[0]])
        assert (self._size > 0).all()
        self.corners = self.around((0, 0), (-1, -1))

    def middle(self, cell):
        row, column = cell
        return np.array([self._xs[column], self._ys[row]])

    def around(self, first, last=None):
        """The corners of one cell, or of a block from the first to the last."""
        return self.middle(first) - self._size / 2, self.middle(last or first) + self._size / 2


HEAT = {"oak": [0.9, -0.3], "elm": [np.nan, 0.5], "ash": [-0.7, 0.2]}
HEAT_COLUMNS = ["wet", "dry"]


def test_a_heat_map_tints_each_cell_by_its_sign_and_size():
    picture = Picture(descriptions.build_heat_map(HEAT, HEAT_COLUMNS))
    grid = Grid(picture, HEAT, HEAT_COLUMNS)
    for cell, value in np.ndenumerate([*HEAT.values()]):
        words = f"{list(HEAT)[cell[0]]} {HEAT_COLUMNS[cell[1]]}"
        assert picture.place_of(words) == pytest.approx(grid.middle(cell), abs=0.5)
        if np.isnan(value):
            for colour in (THEME.above, THEME.below):
                picture.ink(colour, 0.05).within(*grid.around(cell)).assert_is_absent()
        else:
            shade = picture.shade(THEME.above if value > 0 else THEME.below, opacity=abs(value))
            shade.assert_covers(rectangle(*grid.around(cell)))
    for column, colour in enumerate([FIRST, SECOND]):
        x, _ = picture.badge(str(column + 1), colour)
        assert x == pytest.approx(grid.middle((0, column))[0], abs=0.5)


def test_a_heat_map_wraps_answers_that_are_wider_than_their_cells():
    answers = ["Very much like me", "Somewhat like me", "Not like me at all"] * 3
    name = "Important to think of new ideas, and to do things in one's own original way"
    figure = HeatMap("heat", "Heat", [name], ["11%"] * 9, np.zeros((1, 9)), [answers], "")
    words = Svg(figure, View(), FULL_PAGE).words
    assert " ".join(answers) in words


def test_a_heat_map_says_so_if_its_cells_have_no_room_for_a_word():
    figure = HeatMap("heat", "Heat", ["a"], [""] * 40, np.zeros((1, 40)), [["Somewhat"] * 40], "")
    words = Svg(figure, View(), FULL_PAGE).words
    assert "too narrow" in words
    assert "Some" not in words


def test_a_heat_map_outlines_the_selected_column():
    picture = Picture(descriptions.build_heat_map(HEAT, HEAT_COLUMNS), selected_finding=1)
    grid = Grid(picture, HEAT, HEAT_COLUMNS)
    picture.ink(SECOND, 0.95).assert_is(outline(*grid.around((0, 1), (2, 1))))


CELLS = [[10, 50], [40, 30], [20, 30]]


@pytest.mark.parametrize(
    ("shows_means", "shown"),
    [(False, [[30, 20], [50, 10], [30, 40]]), (True, [[40, 15], [40, 15], [35, 35]])],
)
def test_a_block_map_shades_each_cell_beside_its_names(shows_means, shown):
    picture = Picture(descriptions.build_block_map(CELLS, shows_means))
    grid = Grid(picture, "cab", "yx")
    for cell, value in np.ndenumerate(shown):
        beside_a_badge = grid.middle(cell) + np.array([25, 12])
        ends = {10: THEME.below, 50: THEME.above}
        expected = ends[value] if value in ends else picture.bar_colour("depth", value)
        assert_same_colour(picture.colour_at(beside_a_badge), expected)


def test_a_block_map_outlines_and_numbers_the_selected_block():
    picture = Picture(descriptions.build_block_map(CELLS), selected_finding=1)
    corners = Grid(picture, "cab", "yx").around((0, 1), (1, 1))
    picture.shade(SECOND).assert_covers(outline(*corners))
    assert picture.badge("2", SECOND) == pytest.approx(np.mean(corners, axis=0), abs=1)


COUNTS = {"north": [30, 40, 30], "south": [10, 60, 30]}
KINDS = ["oak", "elm", "ash"]
CHANGES = {(0, 0): "+50%", (0, 1): "−20%", (1, 0): "−50%", (1, 1): "+20%"}
"""The totals predict 20, 50 and 30 in both rows."""


def test_a_cell_map_shades_each_cell_as_the_colour_bar_says():
    picture = Picture(descriptions.build_cell_map(COUNTS, KINDS))
    grid = Grid(picture, COUNTS, KINDS)
    for cell, change in CHANGES.items():
        assert picture.places_of(change)[0] == pytest.approx(grid.middle(cell), abs=0.5)
        shade = THEME.below if change == "−50%" else picture.key_colour(change)
        picture.shade(shade).assert_covers(rectangle(*grid.around(cell)))
    above = [rectangle(*grid.around(cell)) for cell in [(0, 0), (1, 1)]]
    below = [rectangle(*grid.around(cell)) for cell in [(0, 1), (1, 0)]]
    picture.ink(THEME.above, 0.1).within(*grid.corners).assert_is(*above)
    picture.ink(THEME.below, 0.1).within(*grid.corners).assert_is(*below)


def test_a_cell_map_writes_a_doubling_or_more_as_a_ratio():
    counts = {"north": [9, 1], "south": [1, 89]}  # the totals predict 1 and 9, and 9 and 81
    picture = Picture(descriptions.build_cell_map(counts, KINDS[:2]))
    grid = Grid(picture, counts, KINDS[:2])
    for cell, change in {(0, 0): "9×", (1, 1): "+10%"}.items():
        assert picture.places_of(change)[0] == pytest.approx(grid.middle(cell), abs=0.5)


def test_a_cell_map_of_many_rows_shades_them_in_their_order():
    counts = {f"site {row}": [30, 10] if row < 15 else [10, 30] for row in range(60)}
    picture = Picture(descriptions.build_cell_map(counts, KINDS[:2]))
    left, right = (picture.place_of(name)[0] for name in KINDS[:2])
    edges = left + (right - left) * np.array([-0.5, 0.5, 1.5])
    top, step, foot = np.interp([0, 15, 60], [0, 60], picture.frames[0][:, 1])
    assert picture.place_of("site 0")[1] == pytest.approx(top + (step - top) / 30, abs=0.5)
    picture.ink(THEME.above, 0.1).within(*picture.frames[0]).assert_is(
        rectangle((edges[0], top), (edges[1], step)),
        rectangle((edges[1], step), (edges[2], foot)),
    )


def test_a_cell_map_writes_counts_and_outlines_and_numbers_its_blocks():
    blocks = [([1], [1, 2]), ([0], [0])]
    picture = Picture(descriptions.build_cell_map(COUNTS, KINDS, blocks, writes_counts=True))
    grid = Grid(picture, COUNTS, KINDS)
    assert picture.place_of("40") == pytest.approx(grid.middle((0, 1)), abs=0.5)
    assert picture.place_of("10") == pytest.approx(grid.middle((1, 0)), abs=0.5)
    for number, colour, cells in [("1", FIRST, [(1, 1), (1, 2)]), ("2", SECOND, [(0, 0)])]:
        top_left, bottom_right = grid.around(*cells)
        picture.shade(colour).assert_is(outline(top_left + 1.5, bottom_right - 1.5))
        assert picture.badge(number, colour) == pytest.approx(top_left, abs=8)


def test_a_cell_map_numbers_every_block_however_many():
    counts = {f"site {name}": [10 + k, 20] for k, name in enumerate("abcdefgh")}
    blocks = [([row], [0]) for row in range(8)]
    picture = Picture(descriptions.build_cell_map(counts, KINDS[:2], blocks, writes_counts=True))
    assert {text.words for text in picture.texts if text.is_badge} == set("12345678")


def test_a_cell_map_underlines_the_selected_share_of_a_cell():
    a_quarter_of_north_elm = np.arange(30, 40)
    figure = descriptions.build_cell_map(COUNTS, KINDS)
    picture = Picture(figure, selected_rows=a_quarter_of_north_elm)
    (left, _), (right, foot) = Grid(picture, COUNTS, KINDS).around((0, 1))
    underline = line([(left, foot - 2.5), (left + (right - left) / 4, foot - 2.5)], width=3)
    picture.shade(THEME.selection).assert_is(underline)


def test_a_gallery_has_each_picture_under_its_name_and_over_its_words():
    texts = {"Tilt": ["left", "right"], "Size": ["near", "far"]}
    picture = Picture(descriptions.build_gallery(texts))
    colours = iter(known.PICTURE_COLOURS)
    for name, line_of_texts in texts.items():
        for words in line_of_texts:
            ink = picture.ink(next(colours), 0.5)
            (left, top), (right, foot) = ink.bounds
            assert picture.place_of(words) == pytest.approx([(left + right) / 2, foot], abs=1)
            assert 0 < top - picture.place_of(name)[1] < 20
            ink.assert_is(*known_picture(*ink.bounds))


def test_each_piece_of_a_block_has_its_number_in_the_colour_of_its_card():
    result = outcrop.decompose(outcrop.read(resource("samples", "marks.csv")), method="free")
    picture = Picture(result.figures[0])
    numbers = [text.words for text in picture.texts if text.is_badge]
    assert sorted(numbers) == sorted("1223456789")
    cards = THEME.with_finding_colours(result.colours)
    assert len({cards.colour_of(finding) for finding in range(9)}) == 9
    for finding in range(5, 9):
        picture.badge(str(finding + 1), cards.colour_of(finding))
    # The three blocks of each group of subjects have every pupil between them.
    for subject in ("Latin", "Music", "Physics"):
        blocks = [own.rows for own in result.findings if subject in own.columns]
        assert sorted(np.concatenate(blocks)) == list(range(24))


def test_solutions_have_a_line_each_with_bars_as_wide_as_their_groups():
    picture = Picture(descriptions.build_solutions(fits=[12.5, 31.25]))
    upper, lower = (picture.place_of(text)[1] for text in ("12.50", "31.25"))
    assert upper < lower
    assert picture.place_of("70%")[1] == pytest.approx(upper, abs=2)
    bars = [picture.ink(colour, 0.9).bounds for colour in (FIRST, SECOND, THEME.categorical[2])]
    assert [bounds[:, 1].mean() for bounds in bars] == pytest.approx([lower] * 3, abs=1)
    widths = np.array([np.ptp(bounds[:, 0]) for bounds in bars])
    assert widths / widths.sum() == pytest.approx([0.5, 0.2, 0.3], abs=0.01)
    band = picture.shade(SECOND, 0.3).bounds
    assert band[:, 0] == pytest.approx(bars[1][:, 0], abs=4)
    assert upper < band[0, 1] < band[1, 1] < lower
