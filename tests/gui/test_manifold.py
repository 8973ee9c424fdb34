import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QPixmap

import outcrop
from outcrop.plots.painting.view import View
from outcrop.plots.render.export import PRESETS, as_image
from outcrop.runtime.bundled import resource
from tests.gui.user import LEFT, assert_within_its_page

PENGUINS, COMET = resource("samples", "penguins.csv"), resource("samples", "turning_comet")


@pytest.fixture
def mapper(user):
    user.open(PENGUINS)
    user.choose_analysis("Manifold")
    user.run("flipper_length_mm", "body_mass_g", "bill_depth_mm")
    return user


def test_pointing_at_a_row_on_the_map_shows_about_its_values(mapper):
    tab, table = mapper.go_to("Map"), mapper.workspace.table
    frame, (across, up) = tab.plot.drawn.frame, tab.plot.figure.axes[:2]
    for row in (0, 200):
        point = QPoint(round(frame.x(across.values[row])), round(frame.y(up.values[row])))
        mapper.qtbot.mouseMove(tab.plot.viewport(), point)
        shown = float(tab.sliders.values["bill_depth_mm"].text())
        assert shown == pytest.approx(table["bill_depth_mm"].values[row], abs=0.7)


def test_the_surface_turns_and_takes_any_colours(mapper):
    tab = mapper.go_to("Surface")
    seen = [tab.plot.grab().toImage()]
    mapper.qtbot.mousePress(tab.plot.viewport(), LEFT, pos=QPoint(300, 200))
    mapper.qtbot.mouseMove(tab.plot.viewport(), QPoint(360, 220))
    mapper.qtbot.mouseRelease(tab.plot.viewport(), LEFT, pos=QPoint(360, 220))
    assert tab.plot.view.turn == (0, 30)
    for colours in ("species", "year", "Residual distance (Manifold)"):
        mapper.choose(tab.controls.colours, colours)
        mapper.qtbot.wait(20)
        seen.append(tab.plot.grab().toImage())
        assert seen[-1] not in seen[:-1]


def test_the_residuals_of_each_step_have_a_tab_that_turns(mapper):
    for name in ("Residuals 1", "Residuals 2"):
        assert mapper.go_to(name).plot.drawn.is_rotatable


def test_the_coordinates_become_columns_for_other_analyses(mapper):
    mapper.press("Keep its columns")
    mapper.tick(*mapper.workspace.ticked)
    mapper.choose_analysis("Peaks")
    mapper.run("Component 1", "Component 2")
    assert mapper.workspace.shown.provenance.columns == ["Component 1", "Component 2"]
    mapper.press("Undo")
    assert mapper.workspace.shown.provenance.analysis == "manifold"
    mapper.press("Undo")
    assert "Component 1" not in mapper.workspace.table


def test_sliding_along_a_component_generates_the_pictures_at_its_ends(user):
    user.open(COMET)
    user.run()
    sliders, paths = user.go_to("Map").sliders, sorted(COMET.iterdir())
    originals = [_pixels(QPixmap(str(path))) for path in paths]
    nearest = []
    for key in (Qt.Key.Key_Home, Qt.Key.Key_End):
        user.qtbot.keyClick(sliders.sliders[0], key)
        misses = np.abs(originals - _pixels(sliders.picture.pixmap())).mean(axis=1)
        nearest.append(misses.argmin())
    assert sorted(nearest) == pytest.approx([0, len(paths) - 1], abs=2)


def _pixels(pixmap):
    image = pixmap.toImage().scaled(16, 16, mode=Qt.TransformationMode.SmoothTransformation)
    return np.array([image.pixelColor(x, y).red() for x in range(16) for y in range(16)])


@pytest.mark.parametrize("path", [PENGUINS, COMET, resource("samples", "helix.csv")])
def test_every_figure_stays_within_its_page(qapp, path):
    for figure in outcrop.fit_manifold(outcrop.read(path), index="variance").figures:
        for page in PRESETS.values():
            assert_within_its_page(as_image(figure, View(), page))
