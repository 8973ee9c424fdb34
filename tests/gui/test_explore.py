import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication, QFileDialog, QPushButton

from outcrop.runtime.bundled import resource
from tests.report.reading import Page, pages_of


@pytest.fixture
def explorer(user):
    user.open(resource("samples", "penguins.csv"), analysis=None)
    user.run()
    return user


def test_explore_comes_first_and_a_card_selects_and_opens(explorer):
    found = explorer.workspace.shown
    card = explorer.bench.findings.cards[0]
    explorer.click_finding(0)
    explorer.wait()
    # Only marks that stand for rows are colourful.
    plot = explorer.tab_in_front.plot
    picture = np.asarray(Image.fromqpixmap(plot.grab()).convert("RGB"))
    assert np.mean(np.ptp(picture, axis=2) > 60) > 0.003
    assert explorer.workspace.selected_rows() is found.findings[0].rows
    explorer.press("Open in Classes", card)
    explorer.wait()
    assert explorer.bench.panel.analysis.name == "classes"
    assert explorer.workspace.ticked == explorer.workspace.shown.provenance.columns
    assert found.findings[0].rows.tolist() in [
        f.rows.tolist() for f in explorer.workspace.shown.findings
    ]


def test_a_card_or_a_column_is_dismissed_and_brought_back(explorer):
    def headlines():
        return [card.finding.headline for card in explorer.bench.findings.cards]

    def dismiss(place, choice):
        explorer.click_finding(place)
        buttons = explorer.bench.findings.cards[place].findChildren(QPushButton)
        [button] = [own for own in buttons if own.text() == "Not interesting"]
        button.menu().popup(QPoint())
        explorer.pick(button.menu(), choice)
        explorer.wait()

    before = headlines()
    dismiss(0, "This finding")
    assert before[0] not in headlines()
    assert "1 is hidden" in explorer.bench.findings.summary.sentence.text()

    dismiss(next(k for k, own in enumerate(headlines()) if " sex " in own), "Anything about sex")
    assert not any(" sex " in own for own in headlines())
    assert len(explorer.workspace.results) == 1

    explorer.press("Show hidden")
    explorer.wait()
    assert headlines() == before


def test_a_report_is_picked_ordered_annotated_and_saved(explorer, tmp_path, monkeypatch):
    first, second, third = (own.headline for own in explorer.workspace.shown.findings[:3])
    explorer.press("Report")
    explorer.wait()
    dialog = explorer.window.report_dialog
    assert dialog.pages
    explorer.click_row(dialog.parts, 3)
    explorer.qtbot.keyClick(dialog.parts, " ")
    explorer.click_row(dialog.parts, 2)
    explorer.press("Up", dialog)
    explorer.press("Add a note", dialog)
    explorer.qtbot.keyClicks(dialog.editor.note, "Ask <Ann>")
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path))
    for name, text in [
        ("a.pdf", "Save as PDF…"),
        ("a.html", "Save as HTML…"),
        ("", "Save as a folder…"),
    ]:
        explorer.next_path = tmp_path / name
        explorer.press(text, dialog)
        explorer.wait()
    for words in (" ".join(pages_of(tmp_path / "a.pdf")), Page(tmp_path / "a.html").text):
        words = words[words.index("Explore: ") :]  # past the summary
        assert words.index(second) < words.index("Ask <Ann>") < words.index(first)
        assert third not in words
    assert (tmp_path / "penguins report/tables.xlsx").exists()
    explorer.press("Close", dialog)
    assert explorer.workspace.project.outline.items[2].which == "Ask <Ann>"
    explorer.press("Undo")
    assert not explorer.workspace.project.outline.items


def test_a_table_is_copied_for_a_word_processor(explorer):
    explorer.go_to("Tables")
    explorer.press("Copy")
    copied = QApplication.clipboard().mimeData()
    assert ("<th" in copied.html(), copied.text().startswith("Finding\tConfirmed")) == (True, True)
    QApplication.clipboard().clear()
