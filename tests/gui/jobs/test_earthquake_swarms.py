"""From a catalogue to a PDF with its swarms, and a zoomed map beside a time line."""

import re

import numpy as np
import pytest

from tests.report.reading import words_in

pytestmark = pytest.mark.slow


def write_the_report(analyst, catalogue, place, report):
    analyst.open(catalogue, analysis=None)
    analyst.call_a_row("earthquake")
    analyst.analyse("Bursts")
    swarm = analyst.findings[place]
    analyst.pin_figure()
    analyst.click_finding(place)
    analyst.pin_figure()
    plot = analyst.bench.tabs.figure_tab().plot
    assert plot.view.sizes.name in ("M", "mag")
    assert np.ptp(plot.drawn.viewport.spans[1]) < 0.8 * np.ptp(plot.figure.axes[1].bulk)
    analyst.press("Pin", analyst.bench.findings)
    analyst.pin_table("Bursts")
    words = words_in(analyst.save_report("Earthquake swarms", "PDF", report))

    assert f"Highlighted: {swarm.headline}" in words
    assert re.search(r"there were \d+ earthquakes here, where .* expected", words)
    assert all(heading in words for heading in ("Radius", "Start", "End", "Expected"))
    return analyst.findings


def test_on_the_sample(analyst, quakes_path, tmp_path):
    swarms = write_the_report(analyst, quakes_path, 2, tmp_path / "swarms.pdf")
    assert "km N of Ridgecrest" in swarms[0].headline


def test_on_a_month_of_the_world(analyst, outside_data, tmp_path):
    catalogue = outside_data / "formats/usgs_earthquakes_2015.csv"
    swarms = write_the_report(analyst, catalogue, 0, tmp_path / "swarms.pdf")
    assert "Geysers" not in swarms[0].headline  # it is the busiest place, at all times
