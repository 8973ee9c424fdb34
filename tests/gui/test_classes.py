import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt

import outcrop
from outcrop.plots.painting.view import View
from outcrop.plots.render.export import PRESETS, as_image
from outcrop.runtime.bundled import resource
from tests.analyses.classes.fitting import search_of
from tests.gui.user import LEFT, assert_within_its_page


@pytest.fixture
def panel(user):
    user.open(resource("samples", "penguins.csv"))
    user.choose_analysis("Classes")
    return user.bench.panel


def tab_names(user):
    tabs = user.bench.tabs
    return [tabs.tabText(i) for i in range(tabs.count())]


def test_from_a_table_to_classes_and_their_rows(user, panel, tmp_path):
    user.choose(panel.fields["compare_with"].widget, "species")
    user.type(panel.fields["n_classes"].widget, "3")
    user.run("bill_length_mm", "bill_depth_mm", "flipper_length_mm", "body_mass_g")
    assert "3 classes in 342 rows" in user.bench.findings.summary.sentence.text()
    assert "almost fully agree with species" in user.bench.findings.summary.sentence.text()
    assert tab_names(user) == [
        "Data",
        "Scatter",
        "Profiles",
        "Influence",
        "Tree",
        "Search",
        "Comparison",
        "Solutions",
        "Tables",
    ]

    plot = user.go_to("Profiles").plot
    user.qtbot.mouseClick(plot.viewport(), LEFT, pos=plot.drawn.rectangles.of(1).center().toPoint())
    assert user.workspace.selection.finding == 1

    tables = user.go_to("Tables")
    user.choose(tables.names, tables.names.itemText(tables.names.count() - 1))
    user.next_path = tmp_path / "cross.csv"
    user.press("Export…")
    user.wait()
    assert outcrop.read(user.next_path).names == ["Class", "Adelie", "Chinstrap", "Gentoo"]


def test_treatments_are_switched_in_the_panel(user, panel):
    user.press("Advanced")
    user.choose(panel.fields["model"].widget, "Independent")
    user.press("2 or 3 values are categories")
    view = panel.fields["log_columns"].widget
    item = view.visualItemRect(view.item(0))
    user.qtbot.mouseClick(view.viewport(), LEFT, pos=QPoint(item.left() + 9, item.center().y()))
    user.run()
    parameters = user.workspace.shown.provenance.parameters
    assert (parameters["switch_off"], parameters["model"]) == (("few-values",), "independent")
    assert "Took bill_length_mm on a log scale." in user.bench.findings.notices.text()


def test_watching_stopping_and_searching_on(user, panel):
    user.press("Advanced")
    user.type(panel.fields["effort"].widget, "900")
    user.press("Run")
    user.qtbot.waitUntil(panel.stop_button.isVisible, timeout=30_000)
    assert panel.interim_text.text().startswith("Best so far: ")
    assert tab_names(user) == ["Data", "Best so far"]
    user.press("Stop and keep the best")
    assert panel.stop_button.text().startswith("Stopping")
    user.wait()
    assert "stopped early" in user.bench.findings.notices.text()
    assert "Best so far" not in tab_names(user)

    user.type(panel.fields["effort"].widget, "1")
    user.run()
    first = user.workspace.shown
    user.press("Search on")
    user.wait()
    _, longer = user.workspace.results
    assert longer.provenance.parameters["effort"] == 2
    assert search_of(longer).restarts[0] is search_of(first).restarts[0]


def test_cancelling_takes_the_best_so_far_away(user, panel):
    user.press("Advanced")
    user.type(panel.fields["effort"].widget, "900")
    user.press("Run")
    user.qtbot.waitUntil(panel.stop_button.isVisible, timeout=30_000)
    user.press("Cancel")
    assert (tab_names(user), panel.stop_button.isVisible()) == (["Data"], False)


def test_applying_to_another_file(user, panel, write, tmp_path):
    user.run("island", "bill_depth_mm", "flipper_length_mm")
    user.next_path = write(
        "island,bill_depth_mm,flipper_length_mm\nAnvers,14.5,220\nDream,19,190\n"
    )
    user.press("Apply to a file…")
    dialog = user.window.table_actions.dialog
    user.settle(dialog)
    assert "such as “Anvers”" in dialog.notices.text()
    user.next_path = tmp_path / "placed.csv"
    user.press("Save…", dialog)
    user.wait()
    species = np.array(user.workspace.table["species"].to_list())
    first, second = (
        set(species[user.workspace.shown.findings[int(number) - 1].rows])
        for number in outcrop.read(user.next_path)["Class"].to_list()
    )
    assert "Gentoo" in first - second


def test_a_long_list_scrolls(user, write):
    rows = np.random.default_rng(0).normal(np.arange(100)[:, None] % 2 * 3, 1, (100, 45)).round(2)
    lines = [",".join(f"c{j}" for j in range(45)), *(",".join(map(str, row)) for row in rows)]
    user.open(write("\n".join(lines)))
    user.choose_analysis("Classes")
    user.run()
    plot = user.go_to("Influence").plot
    assert plot.drawn.lines.start == 0 < plot.drawn.lines.stop < 45
    for _ in range(5):
        user.qtbot.keyClick(plot, Qt.Key.Key_PageDown)
        user.qtbot.wait(10)
    assert plot.drawn.lines.stop == 45


@pytest.mark.parametrize("columns", [None, ["body_mass_g"], ["species", "island", "sex"]])
def test_every_figure_stays_within_its_page(qapp, columns):
    table = outcrop.read(resource("samples", "penguins.csv"))
    for figure in outcrop.find_classes(table, columns).figures:
        for page in PRESETS.values():
            assert_within_its_page(as_image(figure, View(selected_finding=0), page))
