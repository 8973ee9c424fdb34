"""The longest that the window goes without answering, on a million rows by three columns.

Needs a display; on Linux, xvfb-run gives it one.
"""

import itertools
import os
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import polars as pl
from measuring import clustered_rows
from PySide6.QtCore import QEventLoop, QSettings, QTimer
from PySide6.QtWidgets import QApplication

from outcrop.gui.application import SWITCH_INTERVAL
from outcrop.gui.window import Window

_SETTLING_TICKS = 10


def watch(window: Window, name: str, action: Callable[[], object]) -> None:
    """A timer asks for the window's thread every 5 ms until the work is done and drawn."""
    loop, timer, ticks = QEventLoop(), QTimer(interval=5), [time.perf_counter()]
    n_idle = 0

    def tick() -> None:
        nonlocal n_idle
        ticks.append(time.perf_counter())
        n_idle = 0 if window.jobs.running else n_idle + 1
        if n_idle == _SETTLING_TICKS:
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    action()
    loop.exec()
    timer.stop()
    longest = max(later - earlier for earlier, later in itertools.pairwise(ticks))
    print(f"{name}: {ticks[-_SETTLING_TICKS + 2] - ticks[0]:.2f} s; longest pause {longest:.3f} s")


def main(folder: Path) -> None:
    path = folder / "million.csv"
    pl.DataFrame(clustered_rows(1_000_000, 3), schema=["x", "y", "z"]).write_csv(path)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, os.fspath(folder))
    sys.setswitchinterval(SWITCH_INTERVAL)
    QApplication([])
    window = Window()
    bench = window.workbench
    watch(window, "Show the window", window.show)
    watch(window, "Open the file", lambda: window.open_file(path))
    scroll_bar = bench.tabs.data.grid.verticalScrollBar()
    watch(window, "Scroll to the end", lambda: scroll_bar.setValue(scroll_bar.maximum()))
    watch(window, "Run Regions and draw", bench.panel.run)
    watch(window, "Select a finding", lambda: window.workspace.select_finding(0))
    tab = bench.tabs.figure_tab()
    assert tab is not None
    watch(window, "Zoom", lambda: tab.plot.change_view(zoom=((0.1, 0.5), (0.1, 0.5))))
    watch(window, "Show parallel axes", lambda: bench.tabs.setCurrentIndex(2))
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
