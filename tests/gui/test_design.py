"""What a row is: the status line, the dialog, the offers of weights and of one row each."""

import re
import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

import outcrop
from outcrop.gui.outline.outline_list import OutlineList
from outcrop.gui.state import workspace
from outcrop.project.edits import OneRowEach, SetDesign
from outcrop.report.contents import blocks_of
from outcrop.results.evidence import STANDING_MEANINGS, UNTESTED, Evidence
from outcrop.runtime.progress import Progress
from outcrop.table.vocabulary import RowNoun
from tests.visits import write_visits

DETECTED = "160 rows of 40 subjects · no weights"


@pytest.fixture
def analyst(user, tmp_path):
    user.open(write_visits(tmp_path), "Manifold")
    return user


def line_of(user):
    return user.window.status.counts.text()


def open_dialog(user):
    user.press("What a row is…")
    dialog = user.window.table_actions.dialog
    user.settle(dialog)
    return dialog


def choose(user, dialog, **choices):
    for name, text in choices.items():
        user.choose(getattr(dialog, name), text)
    user.settle(dialog)


def accept(user, dialog):
    user.press("OK", dialog)
    user.wait()
    user.window.activateWindow()


def show_with_evidence(user, *evidence):
    """Run the analysis, and put in its place a result whose findings have this evidence."""
    if not user.workspace.entry:
        user.run("a", "b", "c")
    entry = user.workspace.entry
    first = replace(entry.result.findings[0], kind="class")  # a component shows no size
    findings = [replace(first, rows=first.rows.copy(), evidence=own) for own in evidence]
    entry = replace(entry, result=replace(entry.result, findings=findings, colours=None))
    user.workspace.commit(replace(user.workspace.project, entries=(entry,)))
    user.wait()


def test_the_design_is_detected_off_the_window_s_thread(user, tmp_path, monkeypatch):
    threads = []
    detect = workspace.sampling_of
    monkeypatch.setattr(
        workspace, "sampling_of", lambda t: (threads.append(threading.current_thread()), detect(t))
    )
    user.open(write_visits(tmp_path), None)
    assert line_of(user) == DETECTED
    assert [own is threading.main_thread() for own in threads] == [False]
    model = user.bench.columns.list.model()
    described = [model.index(k).data(Qt.ItemDataRole.AccessibleDescriptionRole) for k in range(3)]
    assert described == ["Subject, identifier", "Time, numbers", "numbers"]


def test_detection_is_explained_overruled_and_brought_back(analyst):
    dialog = open_dialog(analyst)
    assert (dialog.subject.currentText(), dialog.time.currentText()) == ("id", "day")
    assert "id repeats" in dialog.grounds.text()
    assert "40 subjects, with 4 rows each" in dialog.grounds.text()
    choose(analyst, dialog, mode="Not at all: each is a separate case")
    independent = "160 rows · each is a separate case · no weights"
    assert dialog.summary.text() == independent
    assert "chance may be confirmed" in dialog.caution.text()
    accept(analyst, dialog)
    assert line_of(analyst) == independent
    assert analyst.workspace.document.edits == [SetDesign(independent=True)]

    analyst.prepare("What a row is…")
    dialog = analyst.window.table_actions.dialog
    choose(analyst, dialog, mode="As Outcrop detects")
    accept(analyst, dialog)
    assert line_of(analyst) == DETECTED
    analyst.press("Undo")
    analyst.wait()
    assert line_of(analyst) == independent


def test_ok_without_a_change_makes_no_step(analyst):
    before = analyst.workspace.project
    accept(analyst, open_dialog(analyst))
    assert analyst.workspace.project is before


@pytest.mark.parametrize(
    ("choices", "problem"),
    [
        ({"east": "a"}, "A place needs two columns"),
        ({"weights": "a"}, "cannot be negative"),
        ({"time": "id"}, "given twice"),
        ({"subject": "None", "time": "None"}, "Choose a subject, a time or a place"),
    ],
)
def test_a_design_that_makes_no_sense_is_refused(analyst, choices, problem):
    dialog = open_dialog(analyst)
    choose(analyst, dialog, **choices)
    assert problem in dialog.problem.text()
    assert not dialog.accept_button.isEnabled()


def test_one_click_applies_the_offered_weight_and_keeps_detection(analyst):
    analyst.press("Weight by “dweight”")
    analyst.wait()
    assert line_of(analyst) == "160 rows of 40 subjects · weighted by dweight"
    assert analyst.workspace.document.edits == [SetDesign(case_weights="dweight")]
    assert not analyst.window.status.weights_link.isVisible()
    analyst.press("Tick all")
    assert analyst.workspace.ticked == ["day", "a", "b", "c"]


def test_the_note_s_offer_keeps_a_declared_design(analyst):
    dialog = open_dialog(analyst)
    choose(analyst, dialog, time="None")
    accept(analyst, dialog)
    analyst.press("Use as case weights")
    analyst.wait()
    assert analyst.workspace.document.edits[-1] == SetDesign(
        "id", case_weights="dweight", detect=False
    )
    assert analyst.workspace.document.open_notes == []


def test_the_words_reach_cards_notes_and_the_saved_report(analyst, tmp_path):
    show_with_evidence(analyst, UNTESTED, UNTESTED)
    dialog = open_dialog(analyst)
    analyst.type(dialog.row_noun.singular, "visit")
    analyst.type(dialog.subject_noun.singular, "woman")
    assert dialog.summary.text() == "160 visits of 40 women · no weights"
    accept(analyst, dialog)
    assert line_of(analyst) == "160 visits of 40 women · no weights"
    assert re.search(r"16 visits of \d+ women", analyst.bench.findings.cards[0].accessibleName())
    assert "visits from one woman" in analyst.bench.findings.notices.text()
    assert analyst.workspace.is_up_to_date(analyst.workspace.shown)
    analyst.next_path = tmp_path / "visits.outcrop"
    analyst.press("Save")
    analyst.wait()
    blocks = blocks_of(outcrop.open_project(analyst.next_path))
    methods = " ".join(own.text for own in blocks if getattr(own, "part", "") == "methods")
    assert "Visits with the same id were taken to be of one woman." in methods
    assert "detected in the data" in methods


def test_a_new_design_outdates_the_result(analyst):
    analyst.run("a", "b", "c")
    dialog = open_dialog(analyst)
    choose(analyst, dialog, mode="Not at all: each is a separate case")
    accept(analyst, dialog)
    assert analyst.bench.findings.summary.out_of_date.text().startswith("The subjects, time")


def test_a_withheld_finding_offers_one_row_for_each_subject(analyst):
    passed = Evidence(standing="confirmed", p_value=0.01, verdict="It holds")
    show_with_evidence(analyst, passed.withheld("it needs one row for each subject"))
    analyst.press("Keep one row for each subject…", analyst.bench.findings.cards[0])
    dialog = analyst.window.table_actions.dialog
    analyst.settle(dialog)
    accept(analyst, dialog)
    assert analyst.workspace.document.edits == [OneRowEach("id", "first", "day")]
    assert line_of(analyst).startswith("40 rows · each is a separate case")


def test_an_expected_finding_is_never_called_confirmed(analyst):
    passed = Evidence(standing="confirmed", p_value=0.01, verdict="It holds")
    expected = passed.as_expected("The correlations give it")
    show_with_evidence(analyst, passed, expected)
    chips = [card.findChild(QLabel, "chip") for card in analyst.bench.findings.cards]
    assert [chip.text() for chip in chips] == ["Confirmed", "Expected"]
    assert STANDING_MEANINGS["expected"][:20] in chips[1].toolTip()
    fills = {chip.grab().toImage().pixelColor(4, chip.height() // 2).name() for chip in chips}
    assert len(fills) == 2

    show_with_evidence(analyst, passed, *[expected] * 16)
    model = analyst.bench.findings.table.model()
    marked = [model.index(line, 1).data().endswith("(expected)") for line in (0, 1)]
    assert marked == [False, True]


def test_the_words_reach_the_offer_its_dialog_and_the_lists(analyst):
    show_with_evidence(analyst, *[UNTESTED] * 17)
    project = analyst.workspace.project
    entry = project.entries[0]
    findings = [replace(own, headline="16 rows are odd") for own in entry.result.findings]
    tables = {"Findings": outcrop.Table.from_columns({"In words": ["16 rows"], "Level": ["rows"]})}
    entry = replace(entry, result=replace(entry.result, findings=findings, tables=tables))
    words = {"row_noun": RowNoun("visit", "visits"), "subject_noun": RowNoun("woman", "women")}
    project = replace(project, entries=(entry,), **words)
    analyst.workspace.commit(project)
    analyst.wait()
    model = analyst.bench.findings.table.model()
    assert model.headerData(2, Qt.Orientation.Horizontal) == "Visits"
    assert model.index(0, 1).data() == "16 visits are odd"
    assert re.fullmatch(r"16\n\d+ women", model.index(0, 2).data())
    shown = project.tables_of(entry.result)["Findings"]
    assert [own.to_list() for own in shown.columns] == [["16 visits"], ["rows"]]
    outline = OutlineList(project)
    assert outline.findItems("1: 16 visits are odd", Qt.MatchFlag.MatchEndsWith)

    analyst.press("Keep one visit for each woman…", analyst.bench.findings)
    dialog = analyst.window.table_actions.dialog
    analyst.settle(dialog)
    assert dialog.windowTitle() == "One visit for each woman"
    assert dialog.form.fields["Keep"].currentText() == "The first visit"
    assert dialog.summary.text() == "Made 40 visits out of 160."


def test_the_dialog_shows_what_was_detected_beside_a_declared_part(analyst):
    analyst.workspace.change(analyst.workspace.document.edited([SetDesign(time="day")], Progress()))
    analyst.wait()
    dialog = open_dialog(analyst)
    assert dialog.subject.currentText() == "id"
    accept(analyst, dialog)
    assert analyst.workspace.document.edits == [SetDesign(time="day")]


def test_the_list_tells_what_was_not_tested_from_what_failed_its_test(analyst):
    passed = Evidence(standing="confirmed", p_value=0.01)
    failed = Evidence(standing="described", p_value=0.5)
    show_with_evidence(analyst, passed, failed, *[UNTESTED] * 15)
    model = analyst.bench.findings.table.model()
    assert model.index(1, 1).data().endswith("(not confirmed)")
    assert model.index(2, 1).data().endswith("(not tested)")
