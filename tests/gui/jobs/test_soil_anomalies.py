"""From a geochemical survey to a PDF with its populations, its anomalies and a map of arsenic."""

import pytest

from outcrop.runtime.bundled import resource
from outcrop.table.scales import LogScale
from tests.report.reading import words_in

pytestmark = pytest.mark.slow

ARSENIC = "Top5_As (mg/kg)"


def write_the_report(analyst, soils, report):
    analyst.open(soils, analysis=None)
    assert any(analyst.workspace.table["Top5_Ag (mg/kg)"].limits)
    analyst.call_a_row("sample")
    analyst.tick_range("Top5_Ag (mg/kg)", "Top5_Zn (mg/kg)")
    analyst.prepare("Label, unit and order…")
    analyst.press("Label them without “Top5_”", analyst.dialog)
    analyst.accept()
    analyst.prepare("Set the scale…")
    analyst.fill(analyst.dialog, {"Scale": "Log"})
    analyst.accept()
    table = analyst.workspace.table
    assert {type(table[name].meta.scale) for name in analyst.workspace.ticked} == {LogScale}

    analyst.analyse("Classes")
    analyst.analyse("Unusual")
    anomalies = analyst.findings

    analyst.tick_none()
    analyst.tick(ARSENIC)
    analyst.menu("P&lot", "Map")
    options = analyst.bench.tabs.figure_tab().controls.options
    analyst.choose_from(options, "Colour scale", "By percentile")
    analyst.window.activateWindow()
    words = words_in(analyst.save_report("Anomalies in soils", "PDF", report))

    assert "As (mg/kg) (by percentile)" in words
    assert all(own.headline in words for own in anomalies[:3])
    assert ARSENIC not in words
    return anomalies


def test_on_the_sample(analyst, tmp_path):
    anomalies = write_the_report(analyst, resource("samples", "soils.csv"), tmp_path / "soils.pdf")
    assert sum(own.confirmed for own in analyst.workspace.results[0].findings) == 2
    assert {own.headline[:6] for own in anomalies[:3]} == {"S-1001", "S-1002", "S-1003"}
    assert {*anomalies[0].columns} == {ARSENIC, "Top5_Pb (mg/kg)"}


def test_on_the_usgs_survey(analyst, outside_data, tmp_path):
    soils = outside_data / "real/usgs_soils.xls"
    anomalies = write_the_report(analyst, soils, tmp_path / "soils.pdf")
    assert all(own.headline.startswith("C-") for own in anomalies)
