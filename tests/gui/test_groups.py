"""Naming, keeping and plotting groups, by clicks."""

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLabel, QLineEdit

import outcrop
from outcrop.plots.render.export import FULL_PAGE
from outcrop.report.blocks import FigureBlock
from outcrop.report.contents import blocks_of
from tests.gui.scene import pixel_of, plot_of, turn_wheel, view_with
from tests.gui.test_linked_views import PENGUINS, TABLE, at, open_dialog, plotted
from tests.gui.user import LEFT
from tests.plots.reading import Svg

SPECIES = np.array(TABLE["species"].to_list())
MASS = TABLE["body_mass_g"].values


@pytest.fixture
def classifier(user):
    user.open(PENGUINS, "Classes")
    user.run("bill_length_mm", "bill_depth_mm", "flipper_length_mm")
    return user


def name_group(user, place, name):
    user.window.activateWindow()
    user.click_finding(place)
    user.menu("&Edit", "&Name and colour the finding…")
    dialog = open_dialog(user)
    user.type(dialog.findChild(QLineEdit), name)
    user.press("OK", dialog)
    user.wait()


def click(user, tab, x, y):
    [area] = tab.plot.drawn.brush_areas
    user.qtbot.mouseClick(tab.plot.viewport(), LEFT, pos=band_place(area, x, y).toPoint())
    user.wait()


def band_place(area, x, band):
    """Bands are counted from the top."""
    n_bands = round(max(area.up[1]) + 0.5)
    return QPointF(at(area, x).x(), area.area.top() + (band + 0.5) / n_bands * area.area.height())


def test_a_name_reaches_the_open_table_its_copy_and_its_export(classifier, tmp_path):
    tab = classifier.go_to("Tables")
    name_group(classifier, 1, "Stout")
    assert tab.grid.cells.table["Class name"].to_list()[:2] == ["1", "Stout"]
    dot = tab.grid.cells.index(1, 1).data(Qt.ItemDataRole.DecorationRole).toImage()
    assert dot.pixelColor(dot.rect().center()).name() == "#d55e00"
    classifier.press("Copy")
    assert "\n2\tStout\t" in QGuiApplication.clipboard().text()
    classifier.next_path = tmp_path / "classes.csv"
    classifier.press("Export…", tab)
    classifier.wait()
    assert "\n2,Stout," in classifier.next_path.read_text()


def test_a_name_reaches_the_data_apply_and_compare_cases(classifier):
    name_group(classifier, 1, "Stout")
    is_stout = classifier.workspace.shown.labels == 1
    data = classifier.go_to("Data").grid.cells.table
    classifier.next_path = PENGUINS
    classifier.press("Apply to a file…")
    dialog = classifier.window.table_actions.dialog
    classifier.settle(dialog)
    for table in (data, dialog.answer):
        assert table.names[8:10] == ["Class", "Classes group"]
        assert "Probability of class 2 (Stout)" in table
        assert np.array_equal(np.array(table["Classes group"].to_list()) == "Stout", is_stout)
    classifier.press("Cancel", dialog)
    classifier.press("Compare cases…")
    texts = [own.text() for own in open_dialog(classifier).findChildren(QLabel)]
    assert {"Stout", "Probability of class 2 (Stout)"} <= set(texts)


def test_the_groups_are_kept_in_one_click_and_follow_a_new_name(classifier):
    workspace = classifier.workspace
    classifier.press("Keep its groups")
    assert workspace.table.names[8:] == ["Classes group"]
    tab = classifier.go_to("Scatter")
    name_group(classifier, 0, "Long")
    assert workspace.table["Classes group"].levels[:2] == ("Long", "2")
    assert classifier.tab_in_front is tab
    assert workspace.selection.finding == 0
    assert "Classes group (2)" not in workspace.table_with_new_columns()
    classifier.press("Undo")
    assert workspace.table["Classes group"].levels[:2] == ("1", "2")


def test_all_the_groups_are_named_at_once_as_one_step(classifier):
    name_group(classifier, 2, "Old")
    classifier.window.activateWindow()
    classifier.press("Name its groups…")
    dialog = open_dialog(classifier)
    first, _, third = dialog.findChildren(QLineEdit)
    assert third.text() == "Old"
    classifier.type(first, "Long")
    classifier.type(third, "Stout")
    classifier.press("OK", dialog)
    assert classifier.workspace.entry.annotations.names == {0: "Long", 2: "Stout"}
    classifier.press("Undo")
    assert classifier.workspace.entry.annotations.names == {2: "Old"}


def test_other_columns_are_kept_if_ticked(classifier):
    classifier.press("Keep other columns…")
    dialog = open_dialog(classifier)
    for text in ("Classes group", "Surprise"):
        [item] = dialog.list.findItems(text, Qt.MatchFlag.MatchExactly)
        classifier.click_row(dialog.list, dialog.list.row(item))
        classifier.qtbot.keyClick(dialog.list, Qt.Key.Key_Space)
    classifier.press("Keep", dialog)
    assert classifier.workspace.table.names[8:] == ["Surprise"]


def test_long_rules_wrap_and_no_number_is_cut(classifier):
    name_group(classifier, 0, "Small and stout")
    tab = classifier.go_to("Tables")
    grid = tab.grid
    metrics = grid.fontMetrics()
    for place in range(tab.names.count()):
        classifier.choose(tab.names, tab.names.itemText(place))
        for index, column in enumerate(grid.cells.table.columns):
            for row in range(len(column)):
                box = grid.visualRect(grid.cells.index(row, index)).adjusted(4, 0, -4, 0)
                text = column.format_briefly(row)
                needed = metrics.boundingRect(box, Qt.TextFlag.TextWordWrap, text)
                assert needed.width() <= box.width(), text
                assert needed.height() <= box.height(), text
    assert tab.names.currentText() == "Rules"
    assert grid.horizontalHeader().length() <= grid.viewport().width()
    assert max(map(grid.rowHeight, range(grid.cells.rowCount()))) > 2 * metrics.height()


def test_a_click_selects_a_box_and_a_drag_a_range_of_two_groups(user):
    user.open(PENGUINS)
    user.tick("body_mass_g", "species")
    tab = plotted(user, "Boxes by group")
    click(user, tab, 5000, 2)
    assert np.array_equal(user.workspace.selected_rows(), np.flatnonzero(SPECIES == "Gentoo"))
    [area] = tab.plot.drawn.brush_areas
    user.drag(tab.plot, band_place(area, 4225, 0.6), band_place(area, 5025, 2.4))
    is_inside = (SPECIES != "Adelie") & (MASS > 4225) & (MASS < 5025)
    assert np.array_equal(user.workspace.selected_rows(), np.flatnonzero(is_inside))


@pytest.mark.parametrize("name", ["Boxes by group", "Cumulative probability"])
def test_a_range_gate_is_drawn_on_a_reversed_log_axis_which_zooms(user, name):
    user.open(PENGUINS)
    plot_of(user, name, "body_mass_g")
    plot = view_with(user, logs=("body_mass_g",), reversed_axes=("body_mass_g",))
    start, end = (pixel_of(plot, np.log(mass), 0.3) for mass in (3012, 4025))
    assert start.x() > end.x()
    user.press("Range gate", plot)
    user.drag(plot, start, end)
    project = user.workspace.project
    rows = project.membership_of(project.subsets.subsets[0].key).rows
    assert np.array_equal(rows, np.flatnonzero((MASS > 3012) & (MASS < 4025)))
    [before] = plot.drawn.viewport.spans
    turn_wheel(plot, start, down=240)
    user.qtbot.waitUntil(lambda: np.ptp(plot.drawn.viewport.spans[0]) < np.ptp(before))


def test_a_click_selects_a_segment_of_shares(user):
    user.open(PENGUINS)
    user.tick("island", "species")
    click(user, plotted(user, "Shares by group"), 45, 0)
    is_inside = (SPECIES == "Adelie") & (np.array(TABLE["island"].to_list()) == "Dream")
    assert np.array_equal(user.workspace.selected_rows(), np.flatnonzero(is_inside))


@pytest.mark.parametrize("name", ["Violins by group", "Cumulative probability"])
def test_a_plot_starts_on_the_shown_groups_and_is_saved_and_reported(classifier, tmp_path, name):
    name_group(classifier, 1, "Stout")
    classifier.window.activateWindow()
    tab = plotted(classifier, name)
    classifier.choose(tab.controls.across, "flipper_length_mm")
    classifier.next_path = tmp_path / "groups.outcrop"
    classifier.press("Save")
    classifier.wait()
    project = outcrop.open_project(classifier.next_path)
    key = project.plots[0].plot.figure_key
    [block] = [b for b in blocks_of(project) if isinstance(b, FigureBlock) and b.figure.key == key]
    words = Svg(block.figure, block.view, FULL_PAGE).words
    assert "flipper_length_mm by Class" in words
    assert "Stout" in words
