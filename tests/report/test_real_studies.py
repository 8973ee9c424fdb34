"""The command line on the data of five kinds of study. tests/gui/jobs has them in the window."""

import json

import pytest
from PIL import Image

import outcrop
from outcrop.cli import main

pytestmark = pytest.mark.slow

VALUES = ["ipcrtiv", "imprich", "ipeqopt", "ipshabt", "impsafe", "impdiff", "ipfrule", "impfun"]
METALS = [f"Top5_{metal} (mg/kg)" for metal in ("As", "Cu", "Pb", "Zn")]
STUDIES = {
    "real/ess9_germany.sav": ("classes", VALUES),
    "real/nhanes_cholesterol.csv": ("explore", []),
    "real/pbc_visits.csv": ("classes", []),
    "real/usgs_soils.xls": ("clusters", METALS),
    "formats/usgs_earthquakes_2015.csv": ("peaks", ["longitude", "latitude"]),
    "real/ridgecrest_2019_quakes.csv": ("regions", ["lon", "lat"]),
    "formats/attune_fcs31.fcs": ("classes", ["FSC-A", "SSC-A"]),
    "formats/fortessa_fcs30.fcs": ("clusters", []),
    "real/flow_gated.csv": ("manifold", []),
}


def assert_is_inked(path):
    with Image.open(path) as image:
        assert len(image.convert("RGB").getcolors(2**24)) > 50, path.name


@pytest.mark.parametrize("file", STUDIES)
def test_from_the_command_line(qapp, outside_data, tmp_path, file):
    analysis, columns = STUDIES[file]
    flags = ["--columns", *columns] if columns else []
    assert main(["run", analysis, str(outside_data / file), "--out", str(tmp_path), *flags]) == 0
    stored = json.loads((tmp_path / "result.json").read_text(encoding="utf-8"))
    assert stored["findings"]
    assert (
        outcrop.open_project(tmp_path / "project.outcrop").results[0].summary == stored["summary"]
    )
    assert "data:image/png" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert_is_inked(next(tmp_path.glob("*.png")))
