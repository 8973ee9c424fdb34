import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication

import outcrop
from outcrop.plots.painting.view import View
from outcrop.plots.render.export import PRESETS, as_image
from outcrop.runtime.bundled import resource
from tests.gui.user import LEFT, assert_within_its_page

PENGUINS = resource("samples", "penguins.csv")


def test_dragging_the_cut_of_a_tree_changes_the_clusters(user):
    user.open(PENGUINS)
    user.choose_analysis("Clusters")
    user.choose(user.bench.panel.fields["method"].widget, "Tree, by joining")
    user.run()
    plot = user.go_to("Tree").plot
    levels = plot.drawn.split_levels
    start, end = (QPoint(300, round(levels[n : n + 2].mean())) for n in (0, 3))
    user.qtbot.mousePress(plot.viewport(), LEFT, pos=start)
    user.qtbot.mouseMove(plot.viewport(), end)
    user.qtbot.mouseRelease(plot.viewport(), LEFT, pos=end)
    user.wait()
    [result] = user.workspace.results
    expected = outcrop.find_clusters(user.workspace.table, method="ward", n_clusters=5)
    assert result.labels.tolist() == expected.labels.tolist()


def test_a_weight_is_typed_beside_its_column(user):
    user.open(PENGUINS)
    user.choose_analysis("Clusters")
    user.press("Advanced")
    grid = user.bench.panel.fields["weights"].widget
    user.qtbot.mouseClick(grid.viewport(), LEFT, pos=grid.visualItemRect(grid.item(1, 1)).center())
    user.key(Qt.Key.Key_F2)
    user.type(QApplication.focusWidget(), "50")
    user.key(Qt.Key.Key_Return)
    user.qtbot.wait(10)
    user.run()
    assert user.workspace.shown.provenance.parameters["weights"] == (("island", 50),)
    assert all("island = " in finding.rule for finding in user.workspace.shown.findings[:2])


def test_a_finding_of_any_analysis_is_described_in_one_click(user):
    user.open(PENGUINS)
    user.choose_analysis("Classes")
    user.run("flipper_length_mm", "bill_depth_mm")
    user.click_finding(1)
    user.press("Describe them")
    user.wait()
    assert user.bench.panel.analysis.name == "describe"
    assert "species" in user.workspace.shown.tables["Contributions"]["Column"].to_list()
    assert user.workspace.shown.findings[0].confirmed


def test_describe_asks_for_rows_and_takes_a_column_instead(user):
    user.open(PENGUINS)
    user.choose_analysis("Describe")
    user.run()
    assert "No row is selected" in user.bench.panel.problem.text()
    user.choose(user.bench.panel.fields["by"].widget, "species")
    user.run()
    assert user.bench.findings.summary.sentence.text().startswith("Rules for 3 groups")


@pytest.mark.parametrize("method", ["k-means", "conceptual", "overlapping"])
def test_every_figure_stays_within_its_page(qapp, method):
    table = outcrop.read(PENGUINS)
    figures = outcrop.find_clusters(table, method=method, n_clusters=7).figures
    for figure in [*figures, *outcrop.describe(table, by="island").figures]:
        for page in PRESETS.values():
            assert_within_its_page(as_image(figure, View(), page))


def test_a_table_of_distances_is_clustered_overruled_and_mapped(user):
    user.open(resource("samples", "cities.csv"), "Clusters")
    user.run()
    summary = user.bench.findings.summary.sentence
    assert summary.text().startswith("Read as distances between 16 objects. 4 clusters")
    user.click_finding(0)
    cities = user.workspace.table["City"].take(user.workspace.selected_rows())
    assert cities.to_list() == ["Lisbon", "Madrid", "Seville"]
    user.press("Keep its groups")
    user.wait()
    assert user.workspace.table.columns[-1].n_missing == 0

    user.show_settings()
    user.press("Advanced")
    user.choose(user.bench.panel.fields["table_holds"].widget, "Ordinary columns")
    user.run()
    assert "distances" not in summary.text()

    user.choose_analysis("Manifold")
    user.run()
    assert summary.text().startswith("Read as distances")
    assert user.go_to("Map").plot.drawn


def test_an_object_without_a_row_can_be_a_cluster_by_itself(user, tmp_path):
    path = tmp_path / "triangle.csv"
    path.write_text("Town,A,B,C,D,E\nB,90\nC,91,2\nD,92,3,2\nE,95,30,31,30\nF,96,31,30,31,2\n")
    user.open(path, "Clusters")
    user.choose(user.bench.panel.fields["method"].widget, "Tree, by joining")
    user.run()
    alone = user.workspace.shown.findings[0]
    assert (alone.headline, len(alone.rows)) == ("A alone", 0)
    user.click_finding(0)
    assert user.go_to("Map").plot.drawn
    user.press("Report")
    user.wait()
