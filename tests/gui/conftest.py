import threading

import pytest
from PySide6.QtCore import QEvent, QSettings
from PySide6.QtWidgets import QApplication, QFileDialog

from outcrop.gui.shell.window import Window
from outcrop.gui.widgets import preview_dialog
from tests.gui.user import User


@pytest.fixture
def user_class():
    return User


@pytest.fixture
def user(user_class, qtbot, tmp_path, monkeypatch):
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path))
    monkeypatch.setattr(preview_dialog, "_TYPING_PAUSE_MILLISECONDS", 40)  # keys come at once
    before, window = set(threading.enumerate()), Window()
    window.workbench.appraisals.starts_unasked = False  # it would slow every test of groups
    window.resize(1280, 690)
    with qtbot.waitActive(window):
        window.show()
        window.activateWindow()
    user = user_class(window, qtbot)
    for dialog in ("getOpenFileName", "getSaveFileName"):
        monkeypatch.setattr(QFileDialog, dialog, lambda *_: (str(user.next_path), ""))
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (user.next_paths(), ""))
    yield user
    user.window.close_without_asking()
    user.window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)  # or a theme would restyle it
    QApplication.instance().setStyleSheet("")  # a window is built faster without one, as at a start
    assert not [t.name for t in set(threading.enumerate()) - before if "kernel" not in t.name]
