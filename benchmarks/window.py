"""How fast the window redraws, and the longest that it goes without answering.

The tables have a million rows. Needs a display; on Linux, xvfb-run gives it one.
"""

import itertools
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pyqtgraph as pg
from measuring import clustered_rows, compare, report
from PySide6.QtCore import QEventLoop, QPoint, QPointF, QRectF, QSettings, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from outcrop.catalogue import ANALYSES
from outcrop.figures import Ranges, RowsFigure
from outcrop.gui.shell.application import SWITCH_INTERVAL, preload_and_freeze
from outcrop.gui.shell.window import Window
from outcrop.plots.painting.picking import Pick
from outcrop.table.arrays import Floats

_SETTLING_TICKS = 10
_N_ROWS = 1_000_000
_N_PEER_POINTS = 5_000
_N_FRAMES = 40
_FRAME_INTERVAL = 12  # in milliseconds
_LEFT = Qt.MouseButton.LeftButton
_MIDDLE = Qt.MouseButton.MiddleButton
_PLAIN_NAMES = ["x", "y", "z"]


def watch(window: Window, name: str, action: Callable[[], object]) -> None:
    """A timer asks for the window's thread every 5 ms until the work is done and drawn."""
    loop, timer, ticks = QEventLoop(), QTimer(interval=5), [time.perf_counter()]
    n_idle = 0

    def tick() -> None:
        nonlocal n_idle
        ticks.append(time.perf_counter())
        n_idle = 0 if window.jobs.running or window.workspace.background.running else n_idle + 1
        if n_idle == _SETTLING_TICKS:
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    action()
    loop.exec()
    timer.stop()
    longest = max(later - earlier for earlier, later in itertools.pairwise(ticks))
    print(f"{name}: {ticks[-_SETTLING_TICKS + 2] - ticks[0]:.2f} s; longest pause {longest:.3f} s")


def redraws(window: Window, rows: Floats) -> None:
    """Until the new picture is on the screen, in a plot of the same size."""
    tab = window.workbench.tabs.figure_tab()
    assert tab is not None
    plot, peer, turns = tab.plot, pg.PlotWidget(), itertools.count()
    dots = pg.ScatterPlotItem(*rows[:, :2].T, size=2, pen=None)
    peer.addItem(dots)
    peer.resize(plot.size())
    brushes = np.array([pg.mkBrush("grey"), pg.mkBrush("blue")])

    def ours(change: Callable[[float], object]) -> None:
        before = plot.drawn
        change(next(turns) % 7 / 20)
        while plot.drawn is before:
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        plot.viewport().repaint()

    def theirs(change: Callable[[float], object]) -> None:
        change(next(turns) % 7 / 20)
        peer.grab()  # one painting; shown, it would paint again during our turn

    def ranges_from(left: float) -> Ranges:
        assert isinstance(plot.figure, RowsFigure)
        across, up = (axis.label for axis in plot.figure.axes[:2])
        return (across, (left, 10)), (up, (-4, 10))

    def brush(shift: float) -> None:
        assert plot.drawn is not None
        [brush_area] = plot.drawn.brush_areas
        box = QRectF(
            brush_area.area.center() + QPointF(-200 * shift, 0), brush_area.area.bottomRight()
        )
        plot.picked.emit(Pick(rows=brush_area.rows_within(box)), False)

    compare(
        "Zoom, against ScatterPlotItem",
        partial(ours, lambda shift: plot.change_view(ranges=ranges_from(-4 + 3 * shift))),
        partial(theirs, lambda shift: peer.setRange(xRange=(-4 + 3 * shift, 10), yRange=(-4, 10))),
    )
    compare(
        "Brush, against ScatterPlotItem",
        partial(ours, brush),
        partial(
            theirs,
            lambda shift: dots.setBrush(
                brushes[1 * ((rows[:, 0] > 3 - 4 * shift) & (rows[:, 1] < 3))]
            ),
        ),
        n_rounds=3,
    )


def frames(window: Window, rows: Floats) -> None:
    """One move of the mouse and the painting that follows it, in a plot of the same size."""
    tab = window.workbench.tabs.figure_tab()
    assert tab is not None
    assert tab.plot.drawn is not None
    plot, peer = tab.plot, pg.PlotWidget()
    peer.addItem(pg.ScatterPlotItem(*rows[:_N_PEER_POINTS, :2].T, size=5, pen=None))
    peer.resize(plot.size())
    peer.show()
    centre = tab.plot.drawn.area.center().toPoint()
    corners = [centre + QPoint(*offset) for offset in [(-120, -80), (120, 80), (-100, 90)]]

    def drag(view: pg.GraphicsView, start: QPoint, button: Qt.MouseButton) -> float:
        """Return the median time of a frame. Counts and drawings arrive between the moves."""
        QTest.mousePress(view.viewport(), button, pos=start)
        times = []
        for step in range(_N_FRAMES):
            before = time.perf_counter()
            QTest.mouseMove(view.viewport(), start + QPoint(8 + step, step // 2))
            view.viewport().repaint()
            times.append(time.perf_counter() - before)
            pause(_FRAME_INTERVAL)
        QTest.mouseRelease(view.viewport(), button, pos=start)
        pause(1_000)
        return statistics.median(times)

    def compare_drags(name: str, start: Callable[[], QPoint], button: Qt.MouseButton) -> None:
        rounds = [(drag(plot, start(), button), drag(peer, centre, _MIDDLE)) for _ in range(5)]
        ours, theirs = map(statistics.median, zip(*rounds, strict=True))
        report(f"A frame of {name}, against {_N_PEER_POINTS:,} points", ours, [theirs])

    compare_drags("a pan", lambda: centre, _MIDDLE)
    for tool, points in [("rectangle", corners[:2]), ("polygon", corners)]:
        tab.tools.chosen.emit(tool)
        QTest.mousePress(plot.viewport(), _LEFT, pos=points[0])
        for point in points[1:]:
            QTest.mouseMove(plot.viewport(), point)
        QTest.mouseRelease(plot.viewport(), _LEFT, pos=points[-1])
        pause(1_000)
        compare_drags(
            f"a {tool}'s drag", lambda: plot.page.gates.items[-1].handles[0].toPoint(), _LEFT
        )
    peer.close()


def pause(milliseconds: int) -> None:
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def tour(window: Window, path: Path) -> None:
    bench, workspace = window.workbench, window.workspace
    watch(window, "Open the file", lambda: window.open_file(path))
    scroll_bar = bench.tabs.data.grid.verticalScrollBar()
    watch(window, "Scroll to the end", lambda: scroll_bar.setValue(scroll_bar.maximum()))
    for kind in ("matrix", "parallel", "histogram", "scatter"):
        watch(window, f"Plot the {kind}", partial(bench.plot, kind))
    if workspace.table.names == _PLAIN_NAMES:
        rows = clustered_rows(_N_ROWS, len(_PLAIN_NAMES))
        redraws(window, rows)
        workspace.select(None)
        frames(window, rows)
    for analysis in ANALYSES.values():
        bench.choose(analysis.name)
        watch(window, f"Run {analysis.title} and draw", bench.panel.run)
        watch(window, "  Select a finding", lambda: workspace.select_finding(0))
    project = workspace.history.file_state.path = path.with_suffix(".outcrop")
    watch(window, "Save the project", window.saving.save)
    QTimer.singleShot(50, lambda: workspace.show(workspace.results[1]))
    watch(window, "Show another result while saving", window.saving.save)
    watch(window, "Open the project", lambda: window.open_file(project))


def in_a_new_window(path: Path) -> None:
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, os.fspath(path.parent))
    sys.setswitchinterval(SWITCH_INTERVAL)
    QApplication([])
    window = Window()
    watch(window, "Show the window", window.show)
    preload_and_freeze()
    tour(window, path)
    window.close_without_asking()


def main(path: Path) -> None:
    """Each table gets a new process, which has to load the readers as it would for a user."""
    import polars as pl
    from reading import mixed

    plain = pl.DataFrame(clustered_rows(_N_ROWS, len(_PLAIN_NAMES)), schema=_PLAIN_NAMES)
    for name, frame in [("Three numbers", plain), ("Twelve mixed columns", mixed(_N_ROWS))]:
        print(name, flush=True)
        frame.write_csv(path)
        subprocess.run([sys.executable, __file__, path], check=True)


if __name__ == "__main__":
    if sys.argv[1:]:
        in_a_new_window(Path(sys.argv[1]))
    else:
        with tempfile.TemporaryDirectory() as scratch:
            main(Path(scratch, "million.csv"))
