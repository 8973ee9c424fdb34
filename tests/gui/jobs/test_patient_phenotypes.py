"""From a trial's visits to a Word document with a Table 1 and a figure of two panels."""

import re

import docx
import pytest

import outcrop
from outcrop.catalogue import ANALYSES
from outcrop.runtime.bundled import resource
from tests.report.reading import words_in

pytestmark = pytest.mark.slow

HIGH = ANALYSES["subgroups"].parameters.declarations()["direction"].options["high"]
LABELS = {
    "futime": "Follow-up\tdays",
    "status": "Status",
    "age": "Age\tyears",
    "sex": "Sex",
    "ascites": "Ascites",
    "bili": "Bilirubin\tmg/dl",
    "albumin": "Albumin\tg/dl",
    "protime": "Prothrombin time\ts",
}


def confirmed_in(findings):
    return {own.columns[0] for own in findings if own.confirmed}


def write_the_paper(analyst, visits, names, paper):
    analyst.open(visits, analysis=None)
    assert re.match(r"[\d,]+ rows of \d+ subjects", analyst.window.status.counts.text())
    analyst.label_columns(LABELS, {"status": {2: "death"}})
    outcome = {"outcome": "status", "event": "death", "follow_up": "futime", "risk_at": "1826"}
    analyst.analyse("Compare", by="trt", **outcome)
    from_all_visits = confirmed_in(analyst.findings)
    analyst.press("Keep one row for each subject…")
    analyst.accept()
    patients = analyst.workspace.table
    assert set(patients["day"].values) == {0}
    by_arm = outcrop.compare_groups(patients, by="trt", **outcome | {"risk_at": 1826})
    assert from_all_visits <= confirmed_in(by_arm.findings)

    analyst.call_a_row("patient")
    analyst.tick("bili", "albumin", "protime")
    analyst.analyse("Classes")
    analyst.name_groups(names)
    analyst.tick("age", "sex", "ascites")
    analyst.press("Compare its groups")  # it keeps the outcome
    analyst.wait()
    assert analyst.findings[0].confirmed
    groups = analyst.workspace.table["Classes group"].title
    analyst.compose([f"Compare by {groups}", "Figure: Differences"])
    analyst.accept("Pin to the report")
    analyst.pin_table("Summary")

    analyst.analyse("Subgroups", direction=HIGH)  # it starts from the same outcome
    assert analyst.findings[0].headline.startswith("High risk")
    analyst.pin_figure()
    analyst.pin_table("Subgroups")
    analyst.save_report("Phenotypes of a liver disease", "Word", paper)

    words = words_in(paper)
    assert re.search(r"Figure 1\. Time to .*; Differences by (class|segment)", words)
    assert [own for own in ("futime", "bili ", "protime", "Classes group") if own in words] == []
    table_1 = [[cell.text for cell in row.cells] for row in docx.Document(paper).tables[0].rows]
    assert table_1[0][3:][: len(names)] == names
    shown = {row[0]: row[1] for row in table_1}
    assert (shown["Ascites"], shown["Age (years)"]) == ("n (%)", "mean (SD)")
    assert "risk by 5 years" in " ".join(cell for row in table_1 for cell in row)


def test_on_the_sample(analyst, tmp_path):
    visits = resource("samples", "liver_visits.csv")
    write_the_paper(analyst, visits, ["Mild", "Severe"], tmp_path / "paper.docx")


def test_on_the_mayo_trial(analyst, outside_data, tmp_path):
    visits = outside_data / "real/pbc_visits.csv"
    write_the_paper(analyst, visits, ["Mild", "Cholestatic", "Advanced"], tmp_path / "paper.docx")
