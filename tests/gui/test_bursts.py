"""Bursts by clicks."""

import polars as pl

from outcrop.plots.render.viewing import view_of
from tests.analyses.bursts.catalogues import with_a_swarm
from tests.gui.scene import plot_of


def test_one_click_finds_a_swarm_and_a_swap_is_explained(user, tmp_path):
    frame = pl.DataFrame(with_a_swarm())
    frame.write_csv(tmp_path / "quakes.csv")
    user.open(tmp_path / "quakes.csv", "Bursts")
    assert user.bench.panel.fields["magnitude"].widget.currentText() == "Automatic"
    user.run()
    assert user.workspace.shown.findings[0].headline == "12 km S of Reno: burst on 14 Mar 2024"
    user.click_finding(0)
    assert user.workspace.selected_rows().tolist() == list(range(25))
    for tab in ("Map", "Time line", "Counts"):
        user.go_to(tab)
        user.wait()

    frame.rename({"lon": "lat", "lat": "lon"}).write_csv(tmp_path / "swapped.csv")
    user.open(tmp_path / "swapped.csv", "Bursts")
    user.run()
    assert not user.workspace.results
    assert "seem to be swapped" in user.bench.panel.problem.text()


def test_maps_of_events_are_sized_by_magnitude_until_that_is_turned_off(user, quakes_path):
    user.open(quakes_path, "Bursts")
    user.run()
    assert "km N of Ridgecrest" in user.workspace.shown.findings[0].headline
    tab = user.go_to("Map")
    assert tab.plot.view.sizes.name == "M"
    assert view_of(user.workspace.project, user.workspace.shown, tab.plot.figure).sizes.name == "M"
    user.choose(tab.controls.sizes, "None")
    assert tab.plot.view.sizes is None
    assert user.go_to("Sizes").plot.view.sizes is None
    view = plot_of(user, "Map", "depth").plot.view
    assert (view.colours.name, view.sizes.name) == ("depth", "M")
