#!/usr/bin/env python3
"""Remake the screenshots in docs/. Run it with the environment's Python, on a display."""

import tempfile
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from outcrop.gui.shell.window import Window
from outcrop.project.subsets import Subset
from outcrop.project.subsets.gates import GateAxis, RectangleGate
from outcrop.runtime.bundled import resource

PICTURES = Path(__file__).resolve().parent.parent / "docs" / "pictures"


def pause() -> None:
    """Handle events for a moment. `QTest.qWait` would starve the jobs' threads meanwhile."""
    loop = QEventLoop()
    QTimer.singleShot(200, loop.quit)
    loop.exec()


def settle(window: Window) -> None:
    pause()
    appraisals = window.workbench.appraisals
    while window.jobs.running or window.workspace.background.running or appraisals.is_under_way:
        pause()
    pause()


def take(name: str, widget: QWidget | None, window: Window) -> None:
    settle(window)
    if not (widget and widget.grab().save(str(PICTURES / f"{name}.png"))):
        raise SystemExit(f"Could not make {name}.png.")


def main() -> None:
    """Follows the tutorial."""
    QApplication([])
    window = Window()
    window.resize(1280, 800)
    window.show()
    window.open_file(resource("samples", "penguins.csv"))
    settle(window)
    window.workbench.panel.run()
    settle(window)
    window.workspace.select_finding(0)
    take("explore", window, window)

    workspace = window.workspace
    finding = workspace.results[0].findings[0]
    window.workbench.findings.open_requested.emit(finding)
    settle(window)
    sizes = [len(own.rows) for own in workspace.results[-1].findings]
    workspace.select_finding(sizes.index(len(finding.rows)))
    long_billed = RectangleGate(
        GateAxis("bill_length_mm"), GateAxis("bill_depth_mm"), (45, 57), (17.2, 21)
    )
    subsets = workspace.project.subsets.adding(Subset("Long bills", None, long_billed))
    workspace.commit(replace(workspace.project, subsets=subsets))
    take("classes", window, window)

    window.exporting.make_report()
    take("report", window.report_dialog, window)
    if window.report_dialog:
        window.report_dialog.reject()
    window.workbench.choose("clusters")
    workspace.tick(["bill_length_mm", "bill_depth_mm", "flipper_length_mm", "body_mass_g"])
    window.workbench.panel.run()
    settle(window)
    tabs = window.workbench.tabs
    tabs.setCurrentIndex([tabs.tabText(k) for k in range(tabs.count())].index("Solutions"))
    take("solutions", window, window)
    window.close_without_asking()


def take_map() -> None:
    """Follow docs/maps.md."""
    window = Window()
    window.resize(1280, 800)
    window.show()
    window.open_file(resource("samples", "ridgecrest_2019_quakes.csv"))
    settle(window)
    window.workspace.tick(["M", "time_string", "depth"])
    window.workbench.plot_map()
    take("map", window, window)
    window.close_without_asking()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, scratch)
        main()
        take_map()
