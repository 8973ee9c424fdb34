import numpy as np
import pytest

import outcrop
from outcrop.gui.findings.cases_dialog import CasesDialog
from outcrop.plots.layers.contours import contour_segments
from outcrop.plots.layers.density import ratios_on_a_grid
from outcrop.plots.painting.view import View
from outcrop.plots.render.export import PRESETS, as_image
from outcrop.runtime.bundled import resource
from tests.analyses.regions.recipes import four_clumps, regions_in
from tests.gui.user import assert_within_its_page

PENGUINS = resource("samples", "penguins.csv")


def test_many_events_are_listed_under_their_modes(user, quakes_path):
    user.open(quakes_path)
    user.run("lon", "lat")
    panel, result = user.bench.findings, user.workspace.shown
    assert len(panel.cards) == len(result.overview) < 8
    user.click_finding(1)
    assert user.workspace.selection.rows is result.overview[1].rows
    user.press(f"List {len(result.overview[1].parts)} findings")
    assert panel.table.listed == result.overview[1].parts
    user.click_finding(0)
    assert user.workspace.selection.finding == result.overview[1].parts[0]

    user.press("Overview")
    assert (len(panel.cards), panel.table.isVisible()) == (len(result.overview), False)
    user.press(f"List all {len(result.findings)}")
    assert panel.table.model().rowCount() == len(result.findings)


def test_two_typed_cases_are_compared(user, quakes_path):
    user.open(quakes_path)
    user.run("lon", "lat")
    user.press("Compare cases…")
    dialog = user.window.findChild(CasesDialog)
    cases = {"lon": [-117.6, -117.72], "lat": [35.8, 35.91]}
    for name, values in cases.items():
        for field, value in zip(dialog.fields[name], values, strict=True):
            user.type(field, str(value))
    a, b = user.workspace.shown.apply(outcrop.Table.from_columns(cases))["Density"].to_list()
    assert dialog.verdict.text().startswith("B is")
    assert float(dialog.verdict.text().split()[2]) == pytest.approx(b / a, rel=0.05)
    user.type(dialog.fields["lat"][0], "north")
    assert "lat: “north” is not a number" in dialog.problem.text()
    user.press("Close", dialog)


def test_regions_for_each_species(user):
    user.open(PENGUINS)
    user.choose(user.bench.panel.fields["by"].widget, "species")
    user.run("bill_length_mm", "bill_depth_mm", "body_mass_g")
    assert "for each species" in user.bench.findings.summary.sentence.text()
    assert user.go_to("Parallel axes").plot.figure.boxes.owners.names == [
        "Adelie",
        "Chinstrap",
        "Gentoo",
    ]


def test_categories_are_searched_and_the_comparison_is_named(user):
    user.open(PENGUINS)
    user.run()
    assert "unrelated columns" in user.bench.findings.notices.text()
    user.click_finding(1)
    assert user.go_to("Columns").plot.view.selected_finding == 1


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"columns": ["body_mass_g"]},
        {"columns": ["body_mass_g"], "by": "species"},
        {"columns": ["body_mass_g"], "predict": "flipper_length_mm"},
        {"by": "species"},
        {"baseline": "even"},
    ],
)
def test_every_figure_stays_within_its_page(qapp, settings):
    for figure in outcrop.find_regions(outcrop.read(PENGUINS), **settings).figures:
        for page in PRESETS.values():
            assert_within_its_page(as_image(figure, View(), page))


def test_the_map_of_a_density_averages_one():
    [figure] = [f for f in regions_in(four_clumps(0, 5000, 3)).figures if f.name == "Density"]
    [density] = figure.layers
    spans = [(density.lower[:, a].min(), density.upper[:, a].max()) for a in (2, 0)]
    assert ratios_on_a_grid(density, [2, 0], spans, (900, 700)).mean() == pytest.approx(1, abs=0.01)


def test_the_level_line_of_a_cone_is_a_circle():
    corners = np.stack(np.meshgrid(*[np.linspace(-2, 2, 50)] * 2), axis=-1)
    pieces = contour_segments(1 - np.linalg.norm(corners, axis=-1), corners)
    assert np.hypot(*pieces.reshape(-1, 2).T) == pytest.approx(1, abs=0.002)
    assert np.hypot(*(pieces[:, :2] - pieces[:, 2:]).T).sum() == pytest.approx(2 * np.pi, rel=0.005)
