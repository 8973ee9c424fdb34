#!/usr/bin/env python3
"""Remake docs/window.png. Run it with the environment's Python, on a display."""

import tempfile
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from outcrop.bundled import samples
from outcrop.gui.window import Window

DOCS = Path(__file__).resolve().parent.parent / "docs"


def settle(window: Window) -> None:
    QTest.qWait(200)
    while window.jobs.running or window.workspace.background.running:
        QTest.qWait(200)
    QTest.qWait(200)


def main() -> None:
    QApplication([])
    window = Window()
    window.resize(1280, 860)
    window.show()
    window.open_file(samples()[1].path)
    settle(window)
    window.workbench.panel.run()
    settle(window)
    window.grab().save(str(DOCS / "window.png"))
    window.close_regardless()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, scratch)
        main()
