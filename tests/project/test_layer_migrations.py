"""The first release's scatter plots and histograms open as axes plus layers."""

import numpy as np
import pytest

import outcrop
from outcrop.project.storage.migrations import upgrade
from outcrop.project.storage.objects import build
from outcrop.project.storage.records import Record
from outcrop.runtime.progress import Progress
from outcrop.statistics.axes import axis_of
from tests.project.test_released import FIRST


def layered_figures(name):
    results = outcrop.open_project(FIRST / f"{name}.outcrop").results
    figures = (figure.variant_for(0) for result in results for figure in result.figures)
    return [figure for figure in figures if hasattr(figure, "layers")]


def outline_of(figure):
    names = [type(part).__name__ for part in (figure, *figure.layers)]
    return figure.key, figure.capabilities.n_chosen_axes, " ".join(names)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        (
            "penguins",
            {
                ("curve", 0, "ScatterPlot PlainRows Boxes Curve"),
                ("scatter", 2, "ScatterPlot PlainRows Boxes"),
                ("histogram", 0, "Histogram PlainRows Boxes"),
                ("density", 2, "ScatterPlot Density"),
                ("density", 0, "Histogram Density"),
                ("contours", 2, "ScatterPlot PlainRows Modes Contours"),
                ("scatter", 0, "ScatterPlot ConditionedRows FindingBox"),
                ("map", 2, "ScatterPlot FlaggedRows Peaks"),
                ("matrix", 0, "ScatterMatrix FlaggedRows Peaks"),
                ("scatter", 2, "ScatterPlot GroupedRows Ellipses"),
                ("map", 2, "ScatterPlot ColouredRows Rings"),
                ("picture", 0, "ScatterPlot HighlightedRows"),
            },
        ),
        ("autoclass", {("histogram", 0, "Histogram GroupedRows Ellipses")}),
        ("pictures", {("map", 2, "ScatterPlot ColouredRows Thumbnails Rings")}),
        ("quakes", {("scatter", 2, "ScatterPlot PlainRows Boxes Modes")}),
    ],
)
def test_each_released_kind_has_its_key_and_its_layers(name, expected):
    assert set(map(outline_of, layered_figures(name))) >= expected


def test_what_a_released_kind_implied_is_now_said():
    figures = {outline_of(figure)[2]: figure for figure in layered_figures("penguins")}
    _, boxes, _ = figures["ScatterPlot PlainRows Boxes Curve"].layers
    rows, modes, contours = figures["ScatterPlot PlainRows Modes Contours"].layers
    assert not boxes.has_badges
    assert figures["ScatterPlot PlainRows Boxes"].layers[1].has_badges
    assert (rows.is_faint, modes.has_frames) == (True, False)
    assert rows.owners is contours.owners
    assert rows.owners.names == ["Adelie", "Chinstrap", "Gentoo"]
    assert figures["ScatterPlot ConditionedRows FindingBox"].finding == 0
    assert figures["ScatterPlot ColouredRows Rings"].capabilities.sliders is not None


def test_a_released_map_of_flagged_rows_keeps_them_and_its_proportions():
    none = np.zeros((0, 2))
    marks = {"centres": none, "radii": none, "n_confirmed": 0, "others": none, "flagged": [3, 5]}
    axis = axis_of(outcrop.Table.from_columns({"x": np.arange(6.0)})["x"])
    fields = {"name": "Every row", "title": "Two rows", "axes": (axis, axis), "aspect": 1.25}
    record = Record("figure/peak-map", 1, fields | {"marks": Record("figure/marks", 1, marks)})
    upgrade(record)
    figure = build(record, Progress())
    assert outline_of(figure) == ("every-row", 2, "ScatterPlot FlaggedRows")
    assert (figure.title, figure.aspect, figure.layers[0].rows) == ("Two rows", 1.25, [3, 5])
