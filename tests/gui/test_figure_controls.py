"""The pills and the options above a figure."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QDialog, QListView

from outcrop.plots.render.viewing import view_of
from outcrop.project.view_state import ColourSource
from outcrop.runtime.bundled import resource
from outcrop.table.scales import ArcsinhScale, LinearScale, LogScale
from tests.gui.test_projects import in_a_new_window
from tests.gui.user import LEFT
from tests.plots.reading import PAGE_SHAPES, Svg

PENGUINS = resource("samples", "penguins.csv")
MEASURES = ["bill_length_mm", "bill_depth_mm", "flipper_length_mm", "body_mass_g"]


def figure_tab(user):
    user.wait()
    user.wait()
    return user.bench.tabs.figure_tab()


def scatter_of(user, path, *names):
    user.open(path)
    user.tick(*names)
    user.menu("P&lot", "Scatter")
    return figure_tab(user)


def search(user, pill, text):
    """Type on a pill, and return the list that opens."""
    user.qtbot.keyClicks(pill, text[0])
    popup = QApplication.activePopupWidget()
    user.qtbot.keyClicks(popup.search, text[1:])
    return popup


def choose_by_typing(user, pill, text):
    user.qtbot.keyClick(search(user, pill, text).search, Qt.Key.Key_Return)


def option(menu, text):
    [action] = [own for own in menu.actions() if own.text() == text and own.isVisible()]
    return action


def words_in(tab):
    return Svg(tab.plot.figure, tab.plot.view, PAGE_SHAPES[1]).words


@pytest.mark.parametrize("analysis", ["Classes", "Clusters", "Regions", "Peaks", "Manifold"])
def test_a_result_s_scatter_takes_any_colours_and_sizes_and_goes_back_to_its_own(user, analysis):
    user.open(PENGUINS, analysis)
    user.run(*(MEASURES if analysis == "Manifold" else MEASURES[::3]))
    figure = next(own for own in user.workspace.shown.figures if own.capabilities.can_be_sized)
    tab = user.go_to(figure.name)
    controls = tab.controls
    own_colours, before = controls.colours.currentText(), words_in(tab)
    choose_by_typing(user, controls.colours, "sex")
    choose_by_typing(user, controls.sizes, "flip")
    words = words_in(tab).lower()
    assert "sex female male missing" in words or "sex male female missing" in words
    assert "grey marks 9 rows with no value of sex" in words
    assert "flipper_length_mm 172 190 231" in words
    choose_by_typing(user, controls.colours, own_colours)
    choose_by_typing(user, controls.sizes, "None")
    assert words_in(tab) == before


def test_classes_are_labelled_by_the_openings_of_their_headlines(user):
    user.open(PENGUINS, "Classes")
    user.run(*MEASURES)
    tab = figure_tab(user)
    assert "1\N{EN SPACE}High flipper_length_mm" in words_in(tab)
    put_back = option(tab.controls.options, "Put the labels back")
    assert not put_back.isEnabled()
    key = "bill_length_mm|bill_depth_mm|finding:0"
    tab.controls.changed.emit({"label_places": {key: (0, 0)}})
    assert "High flipper_length_mm" not in words_in(tab)
    put_back.trigger()
    assert "High flipper_length_mm" in words_in(tab)


def test_a_saved_project_keeps_sizes_a_colour_scale_and_a_reversed_axis(user, tmp_path):
    controls = scatter_of(user, PENGUINS, *MEASURES).controls
    assert not controls.options.colour_scales.isEnabled()
    choose_by_typing(user, controls.colours, "mass")
    choose_by_typing(user, controls.sizes, "flipper")
    option(controls.options.colour_scales, "By percentile").trigger()
    option(controls.options, "Reverse bill_depth_mm").trigger()
    user.next_path = tmp_path / "work.outcrop"
    user.press("Save")
    user.wait()
    assert user.window.close()

    in_a_new_window(user)
    user.press("work.outcrop")
    tab = figure_tab(user)
    assert tab.viewing.sizes == ColourSource(None, "flipper_length_mm")
    assert tab.controls.sizes.currentText() == "flipper_length_mm"
    assert option(tab.controls.options, "Reverse bill_depth_mm").isChecked()
    assert "body_mass_g (by percentile)" in words_in(tab)
    project = user.workspace.project
    view = view_of(project, project.subjects[0], tab.plot.figure, tab.viewing)
    assert (view.sizes.name, view.reversed_axes) == ("flipper_length_mm", ("bill_depth_mm",))


def test_a_long_list_is_searched_by_typing(user, write):
    names = [f"item_{number}" for number in range(700)]
    rows = np.random.default_rng(0).normal(size=(20, len(names))).round(2).astype(str)
    path = write("\n".join(map(",".join, [names, *rows])), "wide.csv")
    pill = scatter_of(user, path, "item_0", "item_1").controls.colours
    popup = search(user, pill, "M_69")
    matches = popup.findChild(QListView)
    assert matches.model().rowCount() == 11
    user.qtbot.keyClick(popup.search, Qt.Key.Key_Down)
    user.qtbot.keyClick(popup.search, Qt.Key.Key_Return)
    assert figure_tab(user).plot.view.colours.name == "item_690"

    popup = search(user, pill, "no such column")
    user.qtbot.keyClick(popup.search, Qt.Key.Key_Return)
    user.qtbot.keyClick(popup.search, Qt.Key.Key_Escape)
    assert QApplication.activePopupWidget() is None
    assert pill.currentText() == "item_690"

    user.qtbot.mouseClick(pill, LEFT)
    user.click_row(QApplication.activePopupWidget().findChild(QListView), 3)
    assert figure_tab(user).plot.view.colours.name == "item_2"


def test_the_controls_keep_to_one_line_and_never_move_the_figure(user, write):
    names = [f"A very long name of a measurement, number {k} (mg per kg)" for k in "12"]
    values = np.r_[np.random.default_rng(0).normal(size=(200, 2)), [[90, 90]]].astype(str)
    path = write("\n".join(map(";".join, [names, *values])), "long.csv")
    tab = scatter_of(user, path, *names)
    controls = tab.controls
    before = tab.plot.geometry()
    choose_by_typing(user, controls.colours, "number 1")
    choose_by_typing(user, controls.sizes, "number 2")
    user.qtbot.keyClick(tab.plot, Qt.Key.Key_Plus)
    user.qtbot.waitUntil(controls.reset_button.isVisible)
    line = [controls.across, controls.up, controls.colours, controls.sizes]
    line += [controls.reset_button, controls.strays, controls.options_button]
    assert [widget.isVisible() for widget in line] == [True] * 7
    assert np.ptp([widget.geometry().center().y() for widget in line]) <= 1
    edges = [x for widget in line for x in (widget.geometry().left(), widget.geometry().right())]
    assert edges == sorted(edges)
    assert edges[-1] < controls.width()
    assert tab.plot.geometry() == before


def scales_dialog(user):
    option(figure_tab(user).controls.options, "Linear, log or arcsinh scales…").trigger()
    return next(own for own in user.window.findChildren(QDialog) if own.isVisible())


def test_all_columns_take_a_scale_at_once_and_each_can_differ(user):
    scatter_of(user, PENGUINS, *MEASURES)
    dialog = scales_dialog(user)
    user.choose(dialog.all_columns.kind, "Arcsinh")
    user.type(dialog.all_columns.cofactor, "150")
    user.type(dialog.lines["bill_depth_mm"].cofactor, "2.5")
    user.choose(dialog.lines["flipper_length_mm"].kind, "Linear")
    user.choose(dialog.lines["body_mass_g"].kind, "Log")
    assert dialog.all_columns.kind.currentText() == "As below"
    user.press("OK", dialog)
    scales = [axis.scale for axis in figure_tab(user).plot.figure.axes]
    assert scales == [ArcsinhScale(150), ArcsinhScale(2.5), LinearScale(), LogScale()]

    option(figure_tab(user).controls.options, "Log scale for bill_length_mm").trigger()
    assert figure_tab(user).plot.figure.axes[0].scale == LogScale()


@pytest.mark.parametrize("typed", ["0", "-5", "wide"])
def test_a_bad_cofactor_is_refused_by_the_name_of_its_column(user, typed):
    tab = scatter_of(user, PENGUINS, *MEASURES)
    dialog = scales_dialog(user)
    line = dialog.lines["body_mass_g"]
    user.choose(line.kind, "Arcsinh")
    user.type(line.cofactor, typed)
    user.press("OK", dialog)
    assert dialog.isVisible()
    assert "Cofactor of body_mass_g" in dialog.problem.text()
    assert not tab.viewing.cofactors
