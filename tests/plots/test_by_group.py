"""How plots by group choose and sort their groups, and that they survive awkward tables."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import outcrop
from outcrop.plots.painting.grouping import grouping_by
from outcrop.plots.painting.view import View
from outcrop.plots.render.export import FULL_PAGE, Page
from outcrop.project.raw_plots import RawPlot
from outcrop.runtime.bundled import resource
from outcrop.statistics.distributions import BoxSummary
from outcrop.table import CategoryColumn, NumberColumn, Table
from outcrop.table.scales import ArcsinhScale, LogScale
from tests.analyses.tables import table_of
from tests.analyses.test_awkward_tables import TABLES
from tests.plots.reading import Svg, has_marks

PENGUINS = outcrop.read(resource("samples", "penguins.csv"))
SMALL = Page(120, 90, 72, 8)
quickly = settings(derandomize=True, max_examples=100, deadline=None)


@pytest.mark.parametrize(
    ("kind", "ticked", "first", "groups"),
    [
        ("boxes", [], "bill_length_mm", "species"),
        ("shares", [], "island", "species"),
        ("boxes", ["sex", "body_mass_g"], "body_mass_g", "sex"),
        ("shares", ["sex", "island"], "sex", "island"),
        ("shares", ["species"], "species", "island"),
        ("cumulative", ["year"], "year", "species"),
    ],
)
def test_the_ticks_choose_the_column_and_the_groups(kind, ticked, first, groups):
    figure = RawPlot.of(kind, PENGUINS, ticked).figure(PENGUINS, {})
    assert (figure.axes[0].label, figure.colours.name) == (first, groups)
    assert len(figure.axes) == (1 if ticked else len(PENGUINS.columns))


def test_a_cumulative_plot_refuses_categories():
    with pytest.raises(outcrop.OutcropError, match="1 column of numbers or dates, but has 0"):
        RawPlot.of("cumulative", PENGUINS, ["sex"])


@quickly
@given(st.lists(st.integers(-50, 50), min_size=1, max_size=60))
def test_a_box_parts_the_values_as_numpys_quartiles_do(cells):
    values = np.sort(np.array(cells, dtype=float) ** 3)
    box = BoxSummary.of(values)
    lower, median, upper = np.percentile(values, [25, 50, 75])
    assert box.quartiles == (lower, median, upper)
    is_far = np.abs(values - (lower + upper) / 2) > 2 * (upper - lower)
    assert np.array_equal(box.outliers_of(values), values[is_far])


@quickly
@given(st.lists(st.integers(-1, 19), min_size=1, max_size=80), st.integers(3, 14))
def test_every_row_is_in_one_group_that_bears_its_name(codes, most):
    column = CategoryColumn("k", np.array(codes, dtype=np.int32), tuple("abcdefghijklmnopqrst"))
    grouping = grouping_by(column, len(codes), most)
    assert len(grouping.names) <= most
    assert sorted(np.concatenate(grouping.members)) == list(range(len(codes)))
    for name, rows in zip(grouping.names, grouping.members, strict=True):
        found = {column.format_cell(row) or "missing" for row in rows}
        assert found == {name} or name == f"{len(found)} others"


def test_numbers_are_cut_at_their_quartiles():
    grouping = grouping_by(NumberColumn("x", np.r_[np.arange(1.0, 101), np.nan]), 101, 12)
    assert grouping.names == ["1 to 25", "26 to 50", "51 to 75", "76 to 100", "missing"]
    assert list(map(len, grouping.members)) == [25, 25, 25, 25, 1]


def test_a_long_name_is_wrapped_whole(qapp):
    name = "Vocational education of more than two years, with access to every higher tier"
    table = Table.from_columns({"x": range(20), "k": [name, "None"] * 10})
    assert name in Svg(RawPlot.of("boxes", table, []).figure(table, {}), View(), FULL_PAGE).words


@pytest.mark.parametrize("scale", [None, LogScale(), ArcsinhScale(5)], ids=str)
@pytest.mark.parametrize("kind", ["violins", "cumulative"])
@pytest.mark.parametrize("name", TABLES)
def test_an_awkward_table_is_drawn_or_clearly_refused(qapp, name, kind, scale):
    table = table_of(TABLES[name](np.random.default_rng(0)))
    if name in ("no rows", "all missing"):
        with pytest.raises(outcrop.OutcropError, match="This plot needs 1 column"):
            RawPlot.of(kind, table, [])
        return
    first = table.names[0]
    figure = RawPlot.of(kind, table, [first]).figure(table, {first: scale} if scale else {})
    view = View(colours=table.columns[-1], shows_strays=True)
    assert has_marks(figure, view, SMALL) or np.isnan(figure.axes[0].values).all()
    assert "nan" not in Svg(figure, view, SMALL).words.split()


@pytest.mark.parametrize("n_rows", [1, 30_000])
def test_shares_of_very_many_categories_are_pooled(qapp, n_rows):
    table = table_of(TABLES["10,000 categories"](np.random.default_rng(0))).take(slice(n_rows))
    figure = RawPlot("shares", ["k"], "k").figure(table, {})
    assert has_marks(figure, View(), SMALL)
    assert ("9,989 rarest values of k" in Svg(figure, View(), FULL_PAGE).words) == (n_rows > 1)
