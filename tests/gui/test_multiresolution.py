import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPoint, Qt

import outcrop
from outcrop.plots.painting.view import View
from outcrop.plots.render.export import PRESETS, as_image
from outcrop.runtime.bundled import resource
from tests.gui.user import LEFT, assert_within_its_page

PICTURE = resource("samples", "turning_comet", "000.png")
MARKS = resource("samples", "marks.csv")


def test_sliding_to_other_pieces_and_saving_the_approximation(user, tmp_path):
    user.open(PICTURE)
    user.run()
    tab = user.go_to("Close up")
    before = tab.plot.grab().toImage()
    tab.pieces.slider.setFocus()
    user.key(Qt.Key.Key_Home)
    user.key(Qt.Key.Key_Right)
    user.qtbot.wait(20)
    assert tab.plot.grab().toImage() != before
    user.qtbot.waitUntil(lambda: len(user.workspace.shown.findings) == 4)
    assert len(user.workspace.results) == 1
    assert user.bench.tabs.figure_tab().pieces.slider.hasFocus()

    user.next_path = tmp_path / "four.png"
    user.press("Save the approximation…")
    user.wait()
    with Image.open(user.next_path) as saved, Image.open(PICTURE) as original:
        assert saved.size == original.size
        assert 2 <= len(saved.getcolors()) <= 4


def test_clicking_a_segment_selects_its_rows(user, write):
    user.open(write("level\n" + "1\n" * 30 + "4\n" * 20))
    user.choose_analysis("Multiresolution")
    user.run()
    plot = user.go_to("Segments").plot
    user.qtbot.mouseClick(plot.viewport(), LEFT, pos=plot.drawn.rectangles.of(1).center().toPoint())
    assert user.workspace.selection.rows.tolist() == list(range(30, 50))


def test_a_table_is_split_into_blocks_that_can_be_clicked_slid_and_kept(user):
    user.open(MARKS)
    user.choose_analysis("Multiresolution")
    user.choose(user.bench.panel.fields["method"].widget, "Rows and columns")
    user.run()
    tab = user.go_to("Heat map")
    corner = tab.plot.drawn.area.topLeft().toPoint() + QPoint(5, 5)
    user.qtbot.mouseClick(tab.plot.viewport(), LEFT, pos=corner)
    result = user.workspace.shown
    block = result.findings[user.workspace.selection.finding]
    assert result.tables["Rows"]["Row"].values[0] - 1 in block.rows
    assert result.tables["Columns"]["Column"].to_list()[0] in block.columns

    tab.pieces.slider.setFocus()
    user.key(Qt.Key.Key_Home)
    user.key(Qt.Key.Key_Right)
    user.qtbot.waitUntil(lambda: len(user.workspace.shown.findings) == 4)
    user.press("Keep its columns")
    user.wait()
    assert "In block 4" in user.workspace.table


@pytest.mark.parametrize("method", ["best", "halves", "free"])
def test_every_figure_fits_its_page(qapp, method):
    walk = outcrop.Table.from_columns({"y": np.random.default_rng(0).normal(size=300).cumsum()})
    for source in (PICTURE, outcrop.read(MARKS) if method == "free" else walk):
        for figure in outcrop.decompose(source, method=method).figures:
            for page in PRESETS.values():
                assert_within_its_page(as_image(figure, View(selected_finding=1), page))
