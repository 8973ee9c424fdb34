"""From a file to an exported figure and a report, on the data of five kinds of study."""

import json

import pypdfium2
import pytest
from PIL import Image

import outcrop
from outcrop.cli import main

pytestmark = pytest.mark.slow

CYTOMETRY = "Markers, compensation and scale…"
VALUES = ["ipcrtiv", "imprich", "ipeqopt", "ipshabt", "impsafe", "impdiff", "ipfrule", "impfun"]
METALS = [f"Top5_{metal} (mg/kg)" for metal in ("As", "Cu", "Pb", "Zn")]
STUDIES = {
    "real/ess9_germany.sav": ("classes", VALUES, []),
    "real/nhanes_cholesterol.csv": ("explore", [], []),
    "real/pbc_visits.csv": (
        "classes",
        [],
        [("Filter rows…", "day", {"Keep if it": "is", "Value": "0"})],
    ),
    "real/usgs_soils.xls": ("clusters", METALS, []),
    "formats/usgs_earthquakes_2015.csv": ("peaks", ["longitude", "latitude"], []),
    "real/ridgecrest_2019_quakes.csv": ("regions", ["lon", "lat"], []),
    "formats/attune_fcs31.fcs": (
        "classes",
        ["FSC-A", "SSC-A"],
        [(CYTOMETRY, None, {}), (CYTOMETRY, None, {"Cofactor": "500"})],
    ),
    "formats/fortessa_fcs30.fcs": (
        "clusters",
        [],
        [(CYTOMETRY, None, {}), (CYTOMETRY, None, {"Cofactor": "500"})],
    ),
    "real/flow_gated.csv": ("manifold", [], []),
}


def assert_is_inked(path):
    with Image.open(path) as image:
        assert len(image.convert("RGB").getcolors(2**24)) > 50, path.name


@pytest.mark.parametrize("file", STUDIES)
def test_in_the_window(user, outside_data, tmp_path, file):
    analysis, columns, edits = STUDIES[file]
    user.open(outside_data / file, analysis.capitalize())
    for edit in edits:
        user.edit(*edit)
    user.run(*columns)
    result = user.workspace.shown
    assert result.findings
    assert "rownames" not in result.provenance.columns

    user.press("Export figure")
    user.next_path = tmp_path / "figure.png"
    user.press("Save…", user.window.export_dialog)
    user.wait(user.window.export_dialog.jobs)
    assert_is_inked(user.next_path)

    user.window.activateWindow()
    user.press("Report")
    user.next_path = tmp_path / "report.pdf"
    user.press("Save as PDF…", user.window.report_dialog)
    user.wait()
    with pypdfium2.PdfDocument(user.next_path) as document:
        text = " ".join(page.get_textpage().get_text_range() for page in document)
    assert " ".join(result.summary.split()[:4]) in " ".join(text.split())
    user.press("Close", user.window.report_dialog)


@pytest.mark.parametrize("file", STUDIES)
def test_from_the_command_line(qapp, outside_data, tmp_path, file):
    analysis, columns, _ = STUDIES[file]
    flags = ["--columns", *columns] if columns else []
    assert main(["run", analysis, str(outside_data / file), "--out", str(tmp_path), *flags]) == 0
    stored = json.loads((tmp_path / "result.json").read_text(encoding="utf-8"))
    assert stored["findings"]
    assert (
        outcrop.open_project(tmp_path / "project.outcrop").results[0].summary == stored["summary"]
    )
    assert "data:image/png" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert_is_inked(next(tmp_path.glob("*.png")))
