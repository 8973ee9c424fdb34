"""What the window tells a stranger: help, first steps, About, and errors nobody foresaw."""

import sys

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QMessageBox

from outcrop.analyses.regions.even import calibrated
from outcrop.catalogue import ANALYSES
from outcrop.gui.plotting.export_dialog import ExportDialog
from outcrop.gui.shell import licences_dialog
from outcrop.runtime import log
from outcrop.runtime.bundled import LIBRARIES_NOTICE, resource, samples


def test_each_analysis_has_help_and_each_setting_a_tooltip(user, quakes_path):
    user.open(quakes_path)
    for analysis in ANALYSES.values():
        user.choose_analysis(analysis.title)
        assert all(len(field.widget.toolTip()) > 30 for field in user.bench.panel.fields.values())
        user.menu("&Help", "&What does this mean?")
        page = user.bench.tabs.currentWidget().toPlainText()
        assert page.startswith(analysis.title)
        assert all(part in page for part in ["Use it", "Reading", "When it misleads"])


@pytest.mark.slow
@pytest.mark.parametrize("sample", samples(), ids=lambda sample: sample.file)
def test_doing_as_a_samples_first_step_says_gives_findings(user, sample):
    if sample.is_on_welcome_page:
        user.press(sample.title)
    else:
        [action] = [own for own in user.window.findChildren(QAction) if own.text() == sample.title]
        action.trigger()
    user.wait()
    step, names = user.window.first_step.text(), user.workspace.table.names
    assert user.window.first_step.isVisible()
    if "choose Markers, compensation and scale under Prepare" in step:
        user.edit("Markers, compensation and scale…", None, {})
    if "tick" in step:
        named = [name for name in names if f" {name} " in step]
        user.tick(*(name for name in names if (name in named) != ("all but" in step)))
    for analysis in ANALYSES.values():
        if f"choose {analysis.title}" in step:
            user.choose_analysis(analysis.title)
    if "set Splits to Rows and columns" in step:
        user.choose(user.bench.panel.fields["method"].widget, "Rows and columns")
    if "set For each of to Group" in step:
        user.choose(user.bench.panel.fields["by"].widget, "Group")
    if "set Groups to trt" in step:
        user.choose(user.bench.panel.fields["by"].widget, "trt")
    user.run()
    assert user.workspace.shown.findings
    assert not user.window.first_step.isVisible()


def test_a_file_that_is_only_named_like_a_sample_has_no_first_step(user, write):
    user.open(write("x\n1\n2\n", "penguins.csv"))
    assert not user.window.first_step.isVisible()


def test_about_names_the_instructions_and_the_threads(user, monkeypatch):
    monkeypatch.setenv("OUTCROP_THREADS", "7")
    user.menu("&Help", "&About Outcrop")
    box = user.window.findChild(QMessageBox)
    assert "vector instructions, on 7 threads" in box.informativeText()
    box.reject()


def test_about_leads_to_the_licences_and_a_bundles_offer_of_source(user, monkeypatch, tmp_path):
    for name in ("Qt", LIBRARIES_NOTICE):
        (tmp_path / f"{name}.txt").write_text(f"<b>{name}</b>")
    monkeypatch.setattr(
        licences_dialog, "resource", lambda *own: tmp_path if "licences" in own else resource(*own)
    )
    user.menu("&Help", "&About Outcrop")
    buttons = user.window.findChild(QMessageBox).buttons()
    next(button for button in buttons if button.text() == "Licences…").click()
    dialog = user.window.findChild(licences_dialog.LicencesDialog)
    assert dialog.text.toPlainText() == f"<b>{LIBRARIES_NOTICE}</b>"
    user.qtbot.keyClick(dialog.list, Qt.Key.Key_Down)
    assert "The Inter Project Authors" in dialog.text.toPlainText()
    assert dialog.list.count() == 5
    dialog.reject()


@pytest.mark.qt_no_exception_capture
@pytest.mark.parametrize("place", ["in a job", "on the window's thread"])
def test_an_unforeseen_error_is_shown_and_logged_and_spoils_nothing(
    user, quakes_path, monkeypatch, tmp_path, place
):
    def fail(*_):
        raise KeyError("<b>lost</b>")

    monkeypatch.setattr(log, "log_path", lambda: tmp_path / "new" / "outcrop.log")
    monkeypatch.setattr(sys, "excepthook", user.window.error_banner.report_exception)
    user.open(quakes_path)
    user.run("lon", "lat")
    before = user.workspace.project
    with monkeypatch.context() as broken:
        broken.setattr(calibrated, "discover", fail)
        broken.setattr(ExportDialog, "__init__", fail)
        for _ in range(2):
            user.show_settings()
            user.press("Run" if place == "in a job" else "Export figure")
            user.wait()

    assert "Your work is intact" in user.window.error_banner.text()
    assert str(log.log_path()) in user.window.error_banner.text()
    user.press("Copy the details")
    details = QApplication.clipboard().text()
    assert "in fail" in details
    assert "KeyError: '<b>lost</b>'" in details
    assert log.log_path().read_text().count(details) == 1
    assert user.workspace.project is before
    user.press("Close", user.window.error_banner)
    assert not user.window.error_banner.isVisible()
    user.run("lat")
    assert len(user.workspace.results) == 2


def test_the_keyboard_alone_finds_peaks_and_always_shows_where_it_is(user):
    ring = user.window.focus_ring

    def tab_until(is_wanted):
        for _ in range(60):
            if is_wanted(QApplication.focusWidget()):
                return
            user.key(Qt.Key.Key_Tab)
        pytest.fail("Tab never gets there")

    tab_until(lambda widget: widget and widget.accessibleName() == "Ridgecrest earthquakes")
    user.key(Qt.Key.Key_Return)
    user.wait()
    tab_until(lambda widget: widget is user.bench.columns.list)
    for key in (Qt.Key.Key_Space, Qt.Key.Key_Down, Qt.Key.Key_Space):
        user.key(key)
    user.key(Qt.Key.Key_A, Qt.KeyboardModifier.AltModifier)
    for key in (Qt.Key.Key_H, Qt.Key.Key_Down, Qt.Key.Key_Return):
        menu = QApplication.activePopupWidget()
        user.qtbot.keyClick(menu.focusWidget() or menu, key)
    user.window.activateWindow()  # as a window manager does when a menu closes
    user.wait()
    user.key(Qt.Key.Key_R, Qt.KeyboardModifier.ControlModifier)
    user.wait()
    assert user.workspace.entry.name == "Peaks (lon, lat)"
    for _ in range(25):
        user.key(Qt.Key.Key_Tab)
        focused = QApplication.focusWidget()
        assert ring.isVisible()
        assert ring.geometry().contains(focused.mapTo(user.window, focused.rect().center()))
