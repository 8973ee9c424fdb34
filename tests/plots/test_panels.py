"""Grids of panels, figures that continue, and names that are too long."""

import re
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from outcrop import Table, phrases
from outcrop.errors import OutcropError
from outcrop.figures import Bars
from outcrop.plots.painting.view import View
from outcrop.plots.render.export import FULL_PAGE, PRESETS, Page, as_image, save_figure
from outcrop.plots.render.fitting import parts_of
from outcrop.plots.render.panel_grid import GridPanel, PanelGrid
from outcrop.plots.render.repeating import repeated
from outcrop.project.raw_plots import RawPlot
from outcrop.table.vocabulary import Vocabulary
from outcrop.table.wording import brief_title
from tests.plots.ink.descriptions import build_density_map
from tests.plots.reading import Svg
from tests.report.reading import pages_of

pytestmark = pytest.mark.usefixtures("qapp")

STEM = "How satisfied are you with each of the following aspects of your most recent visit? - "
ASPECTS = ["Waiting time", "Cleanliness", "Price", "Parking"]
NAMES = [f"item{number:02}" for number in range(42)]
LONG_LIST = Bars("bars", "Sizes", NAMES, np.arange(42.0, 0, -1), "Size")


def plot_of(kind, table, *columns):
    return RawPlot(kind, list(columns or table.names)).figure(table, {})


def texts_in(figure, view=None, page=FULL_PAGE):
    return Counter(text for text, _, _ in Svg(figure, view or View(), page).texts)


def scatter_panel(stretch, levels=("oak", "elm")):
    values = np.linspace(0, stretch, 40)
    table = Table.from_columns({"x": values, "y": values[::-1], "tree": [*levels] * 20})
    return GridPanel(plot_of("scatter", table, "x", "y"), View(colours=table["tree"]))


def test_panels_are_lettered_and_equal_legends_are_drawn_once():
    panels = [scatter_panel(10), scatter_panel(100), scatter_panel(10, ("ash", "fir"))]
    for shares_keys, n_legends in [(True, 2), (False, 3)]:
        texts = texts_in(PanelGrid("grid", "", panels, shares_keys=shares_keys))
        assert [texts[letter] for letter in "ABCD"] == [1, 1, 1, 0]
        assert texts["tree"] == n_legends


def test_shared_axes_hold_the_values_of_every_panel():
    panels = [scatter_panel(10), scatter_panel(100)]
    for shares_axes, n_ticks in [(True, 4), (False, 2)]:
        assert texts_in(PanelGrid("grid", "", panels, shares_axes=shares_axes))["100"] == n_ticks


def test_repeated_histograms_count_only_their_own_rows_on_one_scale():
    table = Table.from_columns({"x": [1.0] * 500 + [2.0] * 9, "File": ["a"] * 500 + ["b"] * 9})
    figure = plot_of("histogram", table, "x")
    for shares_axes in (True, False):
        grid = repeated(figure, View(), table["File"], lambda _: (), shares_axes)
        assert [own.title for own in grid.panels] == ["a (500 rows)", "b (9 rows)"]
        tops = [layout.frames[0].up.span[1] for layout in grid.layouts]
        assert 500 <= tops[0] < 600
        assert tops[1] == tops[0] if shares_axes else 9 <= tops[1] < 12
    for summary in (LONG_LIST, build_density_map([[0]], [[1]], [1.0])):
        with pytest.raises(OutcropError, match="draws the rows"):
            repeated(summary, View(), table["File"], lambda _: (), True)


@pytest.mark.parametrize(
    "kind", ["scatter", "matrix", "parallel", "violins", "shares", "cumulative"]
)
def test_any_plot_can_be_repeated_even_for_a_group_with_no_values(kind):
    x = np.r_[np.linspace(1, 2, 20), [np.nan] * 2]
    table = Table.from_columns({"x": x, "y": x**2, "k": [*"uv"] * 11, "g": ["a"] * 20 + ["b"] * 2})
    figure = plot_of(kind, table, *(["k"] if kind == "shares" else ["x", "y"]))
    texts = texts_in(repeated(figure, View(), table["g"], lambda _: (), shares_axes=False))
    assert (texts["a (20 rows)"], texts["b (2 rows)"]) == (1, 1)


@pytest.mark.parametrize("is_a_panel", [False, True])
def test_a_long_list_continues_on_further_pages(tmp_path, is_a_panel):
    grid = PanelGrid("grid", "", [scatter_panel(10), GridPanel(LONG_LIST, View())])
    figure = grid if is_a_panel else LONG_LIST
    save_figure(figure, View(first_line=7), PRESETS["Slide"], tmp_path / "a.pdf")
    pages = [page.replace(" ", "") for page in pages_of(tmp_path / "a.pdf")]
    assert len(pages) > 1
    assert re.findall(r"item\d\d", " ".join(pages)) == NAMES
    assert all("Size" in page and "Lines" not in page for page in pages)


def test_a_tiff_has_its_resolution_and_its_pages_and_a_png_has_further_files(tmp_path):
    page = Page(80, 70, 150, 8)
    views = parts_of(LONG_LIST, View(), page.logical_size)
    save_figure(LONG_LIST, View(), page, tmp_path / "a.tif")
    first, *others = save_figure(LONG_LIST, View(), page, tmp_path / "a.png")
    assert (others[0].name, len(others)) == ("a-continued-2.png", len(views) - 1)
    with Image.open(tmp_path / "a.tif") as tiff, Image.open(first) as png:
        assert (tiff.n_frames, tiff.info["dpi"], tiff.mode) == (len(views), (150, 150), "RGB")
        assert tiff.info["compression"] == "tiff_lzw"
        assert np.array_equal(tiff, png.convert("RGB"))


def test_a_fitted_page_holds_a_whole_list_and_leaves_no_gap_under_a_wide_map():
    page = FULL_PAGE.fitted_to(LONG_LIST, View(), tallest_mm=1000)
    assert len(parts_of(LONG_LIST, View(), page.logical_size)) == 1
    assert page.height_mm < 300
    table = Table.from_columns({"lon": np.linspace(-170, 170, 30), "lat": np.linspace(-5, 5, 30)})
    wide = plot_of("scatter", table)
    page = Page(170, 250, 50, 9).fitted_to(wide, View(), tallest_mm=1000)
    is_inked = (np.asarray(Image.fromqimage(as_image(wide, View(), page))) < 250).any(axis=(1, 2))
    assert np.diff(np.flatnonzero(np.r_[True, is_inked, True])).max() < 0.12 * len(is_inked)


@pytest.mark.parametrize("kind", ["matrix", "parallel", "scatter"])
def test_items_that_share_a_stem_are_told_apart(kind):
    table = Table.from_columns({STEM + aspect: np.arange(9.0) for aspect in ASPECTS})
    view = View(vocabulary=Vocabulary(table.columns), is_captioned=False)
    words = Svg(plot_of(kind, table), view, PRESETS["Journal column"]).words
    assert all(aspect[:7] in words for aspect in ASPECTS[: 2 if kind == "scatter" else 4])


def test_names_within_a_longer_label_are_abridged_too():
    names = [STEM + aspect for aspect in ASPECTS]
    *_, shortest = phrases.abridgements(f"Axis (led by {names[2]} and {names[3]})", names)
    assert shortest == "Axis (led by …Price and …Parking)"


def test_labels_that_share_a_stem_differ_in_a_headline():
    column = Table.from_columns({"q": [1]})["q"]
    titles = [brief_title(column.with_meta(label=STEM + aspect)) for aspect in ASPECTS]
    assert all(map(str.endswith, titles, ASPECTS))
    assert max(map(len, titles)) <= 45


@given(st.lists(st.lists(st.sampled_from("abc"), min_size=1, max_size=5), min_size=2, max_size=5))
def test_an_abridgement_loses_only_words_that_another_name_starts_with(names):
    name, *others = (" ".join(words) for words in names)
    others = [other for other in others if other not in name]
    for shorter in phrases.abridgements(name, others):
        start, _, ending = shorter.partition("…")
        assert ending.strip()
        assert name.startswith(start)
        stem = name.removesuffix(ending.strip()).strip()
        assert any(other.startswith(stem) for other in others)
