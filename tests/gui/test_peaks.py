import numpy as np
import pytest

import outcrop
from outcrop.plots.painting.theme import LIGHT
from outcrop.plots.painting.view import View
from outcrop.plots.render.drawing import draw_image
from outcrop.plots.render.export import PRESETS, as_image
from tests.gui.user import LEFT, assert_within_its_page


def test_clicking_a_peak_selects_its_rows_and_shows_its_distances(user, quakes_path):
    user.open(quakes_path)
    user.choose_analysis("Peaks")
    user.press("Advanced")
    user.press("Map every row's own p-value")
    user.run("lat", "lon")
    result, plot = user.workspace.shown, user.go_to("Map").plot
    assert "sharper than chance" in user.bench.findings.summary.sentence.text()
    assert "distance over the ground" in user.bench.findings.notices.text()
    assert [figure.name for figure in result.figures] == ["Map", "Distances", "Every row"]

    user.qtbot.mouseClick(plot.viewport(), LEFT, pos=plot.drawn.rectangles.of(1).center().toPoint())
    assert user.workspace.selection.rows is result.findings[1].rows
    assert user.go_to("Distances").plot.view.selected_finding == 1


def test_a_size_that_is_too_large_is_explained_beside_the_button(user, quakes_path):
    user.open(quakes_path)
    user.choose_analysis("Peaks")
    user.type(user.bench.panel.fields["n_neighbours"].widget, "900")
    user.run("lat", "lon")
    assert "the table has 829 complete rows" in user.bench.panel.problem.text()


def test_a_map_is_in_proportion(qapp):
    """Three clumps at the corners of a right angle, 111 km along each side."""
    rng = np.random.default_rng(0)
    places = np.repeat([[10, 60], [12, 60], [10, 61]], [400, 200, 100], axis=0)
    lon, lat = rng.normal(places, 0.002).T
    figure = outcrop.find_peaks(outcrop.Table.from_columns({"lon": lon, "lat": lat})).figures[0]
    targets = draw_image(figure, View(), LIGHT, (900, 400), 1)[1].rectangles
    width, height = np.ptp(targets.edges[:, :2], axis=0)
    assert width == pytest.approx(height, rel=0.04)


@pytest.mark.parametrize(
    "columns", [["depth"], ["lon", "lat"], ["M", "time_string", "depth", "lat"]]
)
def test_every_figure_stays_within_its_page(qapp, quakes_path, columns):
    for figure in outcrop.find_peaks(outcrop.read(quakes_path), columns, every_row=True).figures:
        for page in PRESETS.values():
            assert_within_its_page(as_image(figure, View(), page))
