"""Pinning, composing figures, and saving the report, by clicks."""

import docx
import numpy as np
import pptx
import pytest
from PIL import Image

from outcrop.report.blocks import FigureBlock
from outcrop.report.contents import blocks_of
from tests.gui.scene import pixel_of
from tests.report.reading import pages_of, words_in


@pytest.fixture
def analyst(user, write):
    """Two clumps of places, far apart, with Clusters run on them."""
    rng = np.random.default_rng(0)
    rows = [
        f"{10 + 20 * (k % 2) + rng.normal(0, 0.2):.3f},{45 + rng.normal(0, 0.2):.3f},{'aab'[k % 3]}"
        for k in range(60)
    ]
    user.open(write("\n".join(["lon,lat,site", *rows])), "Clusters")
    user.run("lon", "lat")
    return user


def figures_of(user):
    blocks = blocks_of(user.workspace.project_with_view_state())
    return [block for block in blocks if isinstance(block, FigureBlock)]


def test_a_map_is_reported_as_framed_and_pinned_as_it_looks(analyst):
    analyst.menu("P&lot", "Map")
    analyst.click_finding(1)
    analyst.wait()
    framed = analyst.workspace.shown.findings[1].rows.tolist()
    assert figures_of(analyst)[-1].view.framed_rows.tolist() == framed  # in the short report
    button = analyst.bench.tabs.figure_tab().controls.pin_button
    analyst.press("Pin to the report")
    assert button.isChecked()
    analyst.click_finding(0)
    assert not button.isChecked()
    analyst.press("Close this plot")
    [pinned] = figures_of(analyst)
    assert pinned.view.framed_rows.tolist() == pinned.view.selected_rows.tolist() == framed
    assert "30 rows lie beyond the axes" in pinned.printed[0].caption


def test_pins_are_worded_and_saved_for_word_and_powerpoint(analyst, tmp_path):
    analyst.press("Pin", analyst.go_to("Tables"))
    analyst.click_finding(1)
    analyst.press("Pin", analyst.bench.findings)
    analyst.press("Report")
    dialog = analyst.window.report_dialog
    assert dialog.parts.count() == 3
    analyst.click_row(dialog.parts, 1)
    analyst.type(dialog.editor.caption, "The two sites")
    analyst.choose_from(dialog.editor.columns, "Contribution")
    analyst.press("Add a section", dialog)
    analyst.type(dialog.editor.heading, "In detail")
    analyst.press("Up", dialog)
    analyst.next_path = tmp_path / "table.csv"
    analyst.press("Choose a template…", dialog)
    analyst.wait()
    assert "Cannot use the template table.csv" in dialog.problem.text()
    for name, button in [("a.docx", "Word"), ("a.pptx", "PowerPoint")]:
        analyst.next_path = tmp_path / name
        analyst.press(f"Save as {button}…", dialog)
        analyst.wait()
    words = words_in(tmp_path / "a.docx")
    headline = analyst.workspace.shown.findings[1].headline
    assert (
        words.index("In detail") < words.rindex(headline) < words.index("Table 1. The two sites.")
    )
    [table] = docx.Document(tmp_path / "a.docx").tables
    assert [cell.text for cell in table.rows[0].cells] == [
        "Cluster",
        "Rows",
        "% of rows",
        "% of scatter",
    ]
    titles = [slide.shapes.title.text for slide in pptx.Presentation(tmp_path / "a.pptx").slides]
    assert titles[1:] == ["Summary", "In detail", "The two sites", "Methods"]
    analyst.press("Close", dialog)

    analyst.window.activateWindow()
    analyst.edit("Filter rows…", "lat", {"Keep if it": "is at least", "Value": "45"})
    analyst.press("Report")
    parts = analyst.window.report_dialog.parts
    assert "Out of date: Table: The two sites" in parts.item(3).text()


def test_two_figures_side_by_side_become_lettered_panels_at_a_typed_size(analyst, tmp_path):
    analyst.menu("P&lot", "Histogram")
    analyst.menu("P&lot", "Side by side")
    analyst.go_to("Profiles")
    analyst.press("Export both…")
    dialog = analyst.window.export_dialog
    analyst.choose_from(dialog.figures, "Clusters", "Figure: Contributions")
    analyst.press("Up", dialog)
    names = [dialog.panels.item(row).text().split()[:2] for row in range(3)]
    assert names == [["A", "Profiles"], ["B", "Contributions"], ["C", "Histogram"]]
    for name, text in [("Width", "127"), ("Height", "127"), ("Resolution", "100")]:
        analyst.type(dialog.sizes[name].lineEdit(), text)
    analyst.wait(dialog.jobs)
    analyst.next_path = tmp_path / "panels.tif"
    analyst.press("Save…", dialog)
    analyst.wait(dialog.jobs)
    with Image.open(tmp_path / "panels.tif") as image:
        assert (image.size, image.n_frames) == ((500, 500), 1)


def test_a_plot_is_repeated_with_its_gate_counted_in_each_panel(analyst, tmp_path):
    analyst.menu("P&lot", "Histogram")
    plot = analyst.bench.tabs.figure_tab().plot
    analyst.press("Range gate")
    analyst.drag(plot, pixel_of(plot, 20, 5), pixel_of(plot, 31, 5))
    analyst.menu("P&lot", "Repeat for each file or group…")
    dialog = analyst.window.export_dialog
    assert dialog.repeated_by.currentText() == "site"
    analyst.choose(dialog.repeated_by, "Group of Clusters")
    analyst.wait(dialog.jobs)
    analyst.press("Pin to the report", dialog)
    [block] = figures_of(analyst)
    tallies = [gate.count(gate.shape) for own in block.figure.panels for gate in own.view.gates]
    assert sorted((own.n_rows, own.n_parent_rows) for own in tallies) == [(0, 30), (30, 30)]

    analyst.window.activateWindow()
    analyst.press("Report")
    report = analyst.window.report_dialog
    analyst.click_row(report.parts, 1)
    analyst.press("Change the panels…", report)
    dialog = analyst.window.export_dialog
    analyst.choose(dialog.repeated_by, "site")
    analyst.wait(dialog.jobs)
    analyst.press("Keep it in the report", dialog)
    analyst.next_path = tmp_path / "a.pdf"
    analyst.press("Save as PDF…", report)
    analyst.wait()
    assert "A a (40 rows)" in pages_of(tmp_path / "a.pdf")[0]
