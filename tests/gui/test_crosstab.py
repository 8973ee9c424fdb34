import numpy as np
import pytest
from PySide6.QtCore import QPoint

import outcrop
from outcrop.plots.painting.view import View
from outcrop.plots.render.export import PRESETS, as_image
from outcrop.runtime.bundled import resource
from tests.analyses.crosstab.counts import ready, sample
from tests.gui.user import LEFT, assert_within_its_page


def test_clicking_a_box_cutting_a_tree_and_keeping_the_groups(user):
    user.open(resource("samples", "worries.csv"))
    user.choose_analysis("Crosstab")
    user.run()
    plot = user.go_to("Changes").plot
    user.qtbot.mouseClick(
        plot.viewport(), LEFT, pos=plot.drawn.area.bottomRight().toPoint() - QPoint(9, 9)
    )
    assert plot.figure.rows[-1] == user.workspace.table["Worry"].format_cell(
        *user.workspace.selection.rows
    )

    plot = user.go_to("Column tree").plot
    user.qtbot.mouseClick(
        plot.viewport(), LEFT, pos=QPoint(300, round(plot.drawn.split_levels[2]) + 4)
    )
    user.wait()
    assert user.bench.tabs.figure_tab().plot.figure.name == "Column tree"
    assert len(user.workspace.shown.tables["Merged counts"].names) == 1 + 4
    user.press("Keep its columns")
    assert user.workspace.table["Worry group"].format_cell(6) == "Personal economics"


@pytest.mark.parametrize(
    "table",
    [
        sample("worries"),
        sample("confusion"),
        sample("penguins"),
        ready(np.random.default_rng(0).poisson(9, (150, 90))),
        ready([[5, 1], [2, 7]], ["a<b " * 30, "<i>"]),
    ],
)
def test_every_figure_fits_its_page(qapp, table):
    for figure in outcrop.analyse_crosstab(table).figures:
        for page in PRESETS.values():
            assert_within_its_page(as_image(figure, View(selected_finding=0), page))
