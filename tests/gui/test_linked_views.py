import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QColorDialog, QDialog, QLineEdit, QToolTip

import outcrop
from outcrop.plots.painting.view import View
from outcrop.plots.render.export import FULL_PAGE, PRESETS, as_image, save_figure
from outcrop.project.raw_plots import NAMES, RawPlot
from outcrop.runtime.bundled import resource
from outcrop.table.scales import LogScale
from tests.gui.user import LEFT, assert_within_its_page

PENGUINS = resource("samples", "penguins.csv")
TABLE = outcrop.read(PENGUINS)
BILL, MASS = TABLE["bill_length_mm"].values, TABLE["body_mass_g"].values
SHIFT = Qt.KeyboardModifier.ShiftModifier


@pytest.fixture
def plotter(user):
    user.open(PENGUINS)
    user.tick("bill_length_mm", "body_mass_g")
    return user


def plotted(user, name):
    user.menu("P&lot", name)
    return user.bench.tabs.figure_tab()


def at(brush_area, x=None, y=None):
    area = brush_area.area
    across, up = (
        0.5 if v is None else (v - own[1][0]) / np.ptp(own[1])
        for v, own in [(x, brush_area.across), (y, brush_area.up)]
    )
    return QPointF(area.left() + across * area.width(), area.bottom() - up * area.height())


def assert_selected(user, surely, perhaps):
    """A pixel is wider than the gap between two values."""
    assert (
        set(np.flatnonzero(surely))
        <= set(user.workspace.selected_rows())
        <= set(np.flatnonzero(perhaps))
    )
    assert surely.sum() > 5


def open_dialog(user):
    return next(dialog for dialog in user.window.findChildren(QDialog) if dialog.isVisible())


def test_brushed_rows_are_not_tested_on_the_axes_that_they_were_brushed_on(plotter):
    plotter.tick("bill_depth_mm")
    plot = plotted(plotter, "Scatter matrix").plot
    brush_area = next(own for own in plot.drawn.brush_areas if own.across and own.up)
    box = brush_area.area.adjusted(3, 3, -3, -3)
    plotter.drag(plot, box.topLeft(), QPointF(box.center().x(), box.bottom()))
    axes = plotter.workspace.selection.meta.made_from
    assert len(axes) == 2
    plotter.window.table_actions.use_selection("mark")
    plotter.wait()
    assert plotter.workspace.table["Selected"].meta.made_from == axes
    plotter.choose_analysis("Describe")
    plotter.workspace.tick(list(axes))
    plotter.run()
    [finding] = plotter.workspace.shown.findings
    assert finding.selector
    assert "It is not tested" in finding.text


def test_a_rectangle_selects_and_shift_adds_and_it_shows_everywhere(plotter):
    histogram = plotted(plotter, "Histogram").plot
    plain = histogram.grab().toImage()
    plot = plotted(plotter, "Scatter").plot
    [brush_area] = plot.drawn.brush_areas
    plotter.drag(plot, at(brush_area, 33, 2710), at(brush_area, 40, 3560))
    assert_selected(
        plotter,
        (BILL < 39.9) & (BILL > 33.1) & (MASS < 3540) & (MASS > 2750),
        (BILL < 40.1) & (MASS < 3580),
    )
    first = plotter.workspace.selected_rows()
    plotter.drag(plot, at(brush_area, 59.9, 6350), at(brush_area, 45, 5825), modifier=SHIFT)
    assert set(plotter.workspace.selected_rows()) == {*first, *np.flatnonzero(MASS > 5825)}
    assert (
        plotter.go_to("Data").grid.model().highlighted_rows.tolist()
        == plotter.workspace.selected_rows().tolist()
    )
    plotter.go_to_plot("Histogram")
    assert histogram.grab().toImage() != plain


@pytest.mark.parametrize("name", ["Histogram", "Parallel axes", "Scatter matrix"])
def test_a_range_selects(plotter, name):
    plot = plotted(plotter, name).plot
    brush_area = plot.drawn.brush_areas[0]
    ends = {
        "Histogram": [(45,), (50,)],
        "Parallel axes": [(None, 45), (None, 50)],
        "Scatter matrix": [(45, 2600), (50, 6400)],
    }
    plotter.drag(plot, *(at(brush_area, *end) for end in ends[name]))
    assert_selected(plotter, abs(BILL - 47.5) < 2.4, abs(BILL - 47.5) < 2.6)


def test_a_legend_entry_grid_rows_and_a_tree_node_select(plotter):
    tab = plotted(plotter, "Scatter")
    plotter.choose(tab.controls.colours, "island")
    plotter.wait()
    plotter.drag(tab.plot, tab.plot.drawn.targets[1].area.center())
    dream = [row for row, name in enumerate(TABLE["island"].to_list()) if name == "Dream"]
    assert plotter.workspace.selected_rows().tolist() == dream

    grid = plotter.go_to("Data").grid
    plotter.click_row(grid, 2)
    plotter.qtbot.mouseClick(
        grid.viewport(), LEFT, SHIFT, pos=grid.visualRect(grid.model().index(4, 1)).center()
    )
    assert plotter.workspace.selected_rows().tolist() == [2, 3, 4]

    plotter.choose_analysis("Clusters")
    plotter.bench.panel.fields["method"].set("ward")
    plotter.run()
    plot = plotter.go_to("Tree").plot
    plotter.drag(plot, min((target.area.center() for target in plot.drawn.targets), key=QPointF.y))
    assert len(plotter.workspace.selected_rows()) == sum(
        len(f.rows) for f in plotter.workspace.shown.findings
    )


def test_hovering_names_the_row_on_log_and_equal_scales(plotter):
    tab = plotted(plotter, "Scatter")
    [log] = [
        action
        for action in tab.controls.options.actions()
        if action.text() == "Log scale for body_mass_g"
    ]
    log.trigger()
    plotter.wait()
    plot, heaviest = plotter.bench.tabs.figure_tab().plot, int(np.nanargmax(MASS))
    plotter.wait()
    point = at(plot.drawn.brush_areas[0], BILL[heaviest], np.log(MASS[heaviest])).toPoint()
    with plotter.qtbot.waitSignal(plot.row_hovered):
        plotter.qtbot.mouseMove(plot.viewport(), point)
    assert f"Row {heaviest + 1}<br>" in QToolTip.text()
    assert "body_mass_g: 6300" in QToolTip.text()

    plotter.bench.tabs.figure_tab().controls.options.actions()[1].trigger()
    plotter.wait()
    [brush_area] = plot.drawn.brush_areas
    assert np.ptp(brush_area.across[1]) / brush_area.area.width() == pytest.approx(
        np.ptp(brush_area.up[1]) / brush_area.area.height(), rel=0.02
    )


def test_what_can_be_done_with_a_selection(plotter, tmp_path):
    plotted(plotter, "Scatter")

    def select_the_heavy():
        [brush_area] = plotter.go_to_plot("Scatter").figure_tab.plot.drawn.brush_areas
        plotter.drag(
            plotter.bench.tabs.figure_tab().plot, at(brush_area, 32, 4512), at(brush_area, 60, 6400)
        )
        return plotter.workspace.selected_rows()

    rows = select_the_heavy()
    plotter.next_path = tmp_path / "heavy.csv"
    plotter.menu("&Selection", "&Export them…")
    assert outcrop.read(plotter.next_path)["body_mass_g"].to_list() == MASS[rows].tolist()
    plotter.menu("&Selection", "&Run the analysis on them alone")
    assert (plotter.workspace.shown.provenance.n_rows, plotter.workspace.table.n_rows) == (
        len(rows),
        344,
    )
    select_the_heavy()
    plotter.menu("&Selection", "Save as a &column")
    assert np.flatnonzero(plotter.workspace.table["Selected"].values).tolist() == rows.tolist()
    select_the_heavy()
    plotter.menu("&Selection", "&Leave them out")
    assert len(plotter.bench.tabs.figure_tab().plot.figure.axes[0].values) == 344 - len(rows)
    for _ in range(3):
        plotter.press("Undo")
    assert (plotter.workspace.results, plotter.workspace.table.names) == ([], TABLE.names)


def test_names_colours_and_titles_follow_into_exports_and_can_be_undone(plotter, tmp_path):
    plotter.choose_analysis("Clusters")
    plotter.run()
    plotter.click_finding(0)
    plotter.menu("&Edit", "&Name and colour the finding…")
    dialog = open_dialog(plotter)
    plotter.type(dialog.findChild(QLineEdit), "<b>Light")
    plotter.press("Choose…", dialog)
    dialog.findChild(QColorDialog).setCurrentColor("#123456")
    dialog.findChild(QColorDialog).accept()
    plotter.press("OK", dialog)
    tab = plotter.bench.tabs.figure_tab()
    tab.controls.options.actions()[0].trigger()
    dialog = open_dialog(plotter)
    for box, text in zip(dialog.findChildren(QLineEdit), ["My title", "Bill", "Mass"], strict=True):
        plotter.type(box, text)
    plotter.press("OK", dialog)

    save_figure(tab.plot.figure, tab.plot.view, FULL_PAGE, tmp_path / "figure.svg")
    drawing = (tmp_path / "figure.svg").read_text()
    assert all(
        words in drawing
        for words in [">My title<", ">Bill<", ">Mass<", "&lt;b&gt;Light", "#123456"]
    )
    assert plotter.bench.findings.cards[0].headline.text().startswith("<b>Light: ")
    assert "<b>Light" in plotter.workspace.table_with_new_columns()["Clusters group"].to_list()
    plotter.press("Undo")
    plotter.press("Undo")
    assert (tab.plot.view.names, tab.plot.view.wording) == ({}, {})


@pytest.mark.parametrize("kind", NAMES)
def test_every_plot_counts_the_rows_that_it_cannot_place(qapp, tmp_path, kind):
    figure = RawPlot(kind, ["bill_length_mm", "body_mass_g"]).figure(TABLE, {})
    save_figure(figure, View(), FULL_PAGE, tmp_path / "figure.svg")
    n_missing = np.count_nonzero(np.isnan(BILL) | np.isnan(MASS))
    assert f"{n_missing} rows have no value here." in (tmp_path / "figure.svg").read_text()


def test_two_results_side_by_side(plotter):
    for analysis in ("Clusters", "Classes"):
        plotter.choose_analysis(analysis)
        plotter.run()
    plotter.menu("P&lot", "Side by side")
    beside = plotter.bench.comparison_pane
    assert "adjusted Rand index" in beside.agreement.text()
    plotter.click_finding(1)
    assert (
        beside.tabs.currentWidget().plot.view.selected_rows
        is plotter.workspace.shown.findings[1].rows
    )
    assert plotter.window.width() == 1280


def test_an_outdated_result_runs_again_in_one_click(plotter):
    plotter.run()
    plotter.edit("Filter rows…", "body_mass_g", {"Value": "4000"})
    plotter.press("Run again")
    plotter.wait()
    [result] = plotter.workspace.results
    assert result.provenance.n_rows == plotter.workspace.table.n_rows < 344
    assert not plotter.bench.findings.summary.out_of_date.isVisible()


@pytest.mark.parametrize("kind", NAMES)
def test_plots_of_numbers_dates_and_categories_fit_their_pages(qapp, quakes_path, kind):
    for table, names in [
        (TABLE, ["species", "bill_depth_mm", "sex"]),
        (outcrop.read(quakes_path), ["time_string", "depth"]),
    ]:
        figure = RawPlot(kind, names).figure(table, {"depth": LogScale()})
        view = View(colours=table[names[0]], selected_rows=np.arange(20))
        assert_within_its_page(as_image(figure, view, PRESETS["Journal column"]))
