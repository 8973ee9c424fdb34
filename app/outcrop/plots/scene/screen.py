"""A figure on the screen, as a pyqtgraph scene that is drawn again whenever its view changes."""

from dataclasses import replace
from functools import partial
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QTimer, Signal
from PySide6.QtGui import QImage, QResizeEvent, QShowEvent

from outcrop.figures import Figure
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.theme import Theme
from outcrop.plots.painting.view import View
from outcrop.plots.painting.viewport import Viewport
from outcrop.plots.render.drawing import draw_image, fitting_scale
from outcrop.plots.scene.desktop import theme_of
from outcrop.plots.scene.keyboard import Keyboard
from outcrop.plots.scene.page import Page
from outcrop.plots.scene.pointer import Pointer
from outcrop.plots.scene.runner import Runner, run_at_once
from outcrop.plots.scene.tools import Tool

_REST = 70  # in milliseconds; a pan or a zoom is sharpened once it has paused for so long

pg.setConfigOption("mouseRateLimit", 0)  # or else a drag's moves are dropped, 100 a second


class Plot(pg.GraphicsView):  # type: ignore[misc]
    """This widget shows a figure, which `runner` draws at once or in the background.

    Its `page` holds the scene's items, and `Pointer` and `Keyboard` act on them.
    """

    moved = Signal()
    """Emitted after the figure has been zoomed, panned or turned here."""
    redrawn = Signal(object)
    """Emitted with the `Drawn`, once it is up to date."""
    picked = Signal(object, bool)
    """Emitted with a `Pick`, which is empty for a click on nothing, and whether it adds."""
    setting_dragged = Signal(str, object)
    """Emitted with the name of a setting of the analysis, and the value it was dragged to."""
    pointed_at = Signal(float, float)
    """Emitted with the values across and up that are under the pointer."""
    row_hovered = Signal(object, object)
    """Emitted with the row under the pointer or None, and the place on the screen."""
    label_moved = Signal(str, object)
    """Emitted with the key of a direct label, and the values across and up of its new place."""
    gate_drawn = Signal(object, object)
    """Emitted with a `Draft` and the shapes that were drawn with it."""
    gate_clicked = Signal(str, bool)
    """Emitted with the key of a gate, and whether its rows are to add to the selection."""
    gate_opened = Signal(str)
    """Emitted with the key of a gate that is to be renamed."""
    gate_deleted = Signal(str)
    gate_menu_requested = Signal(str, object)
    """Emitted with the key of a gate, and the place on the screen."""

    drawn: Drawn | None = None
    tool: Tool = "select"
    _redraw_timer: QTimer | None = None
    _is_drawing = False
    _is_stale = False
    """Whether the view has changed since the drawing in progress began."""

    def __init__(self, figure: Figure, runner: Runner = run_at_once) -> None:
        super().__init__(background=None)
        self.figure = figure
        self.view = View()
        self._runner = runner
        self.setAccessibleName(figure.title)
        self.page = Page(self.scene(), runner)
        self.page.navigator.moved.connect(self._follow_navigator)
        self.pointer = Pointer(self)
        self.viewport().installEventFilter(self.pointer)
        self.installEventFilter(Keyboard(self, self.pointer))
        # However many changes arrive together, the figure is drawn once.
        self._redraw_timer = QTimer(self, singleShot=True)
        self._redraw_timer.timeout.connect(self._draw)

    @property
    def is_sharp(self) -> bool:
        """Whether what is shown was drawn for the present view."""
        return not (self._is_drawing or (self._redraw_timer and self._redraw_timer.isActive()))

    def change_view(self, **changes: Any) -> None:
        """Replace these fields of the view, and draw the figure again soon."""
        is_reframed = changes.get("framed_rows", self.view.framed_rows) is not self.view.framed_rows
        if is_reframed or changes.get("ranges", self.view.ranges) != self.view.ranges:
            self.page.navigator.viewport = None
        self.view = replace(self.view, **changes)
        self._draw_soon()

    def reset_zoom(self) -> None:
        """Go back to the first view."""
        self.change_view(ranges=(), zoom=View.zoom, framed_rows=None)
        self.moved.emit()

    def turn(self, rightwards: float, downwards: float) -> None:
        """Rotate a 3-D figure by these angles, in degrees."""
        around, above = self.view.turn
        self.change_view(turn=(around - rightwards, min(max(above + downwards, -90), 90)))
        self.moved.emit()

    def scroll_lines(self, n_lines: int) -> None:
        """Scroll a figure that is a list. Steps add up while a drawing is on its way."""
        if self.drawn and self.drawn.lines and n_lines:
            first = self.drawn.lines.start if self.is_sharp else self.view.first_line
            self.change_view(first_line=first + n_lines)

    def click(self, point: QPointF, adds: bool) -> None:
        """Choose the alternative at a point of the canvas, or emit `picked` with what is there."""
        if self.drawn is None:
            return
        self.page.gates.activate(None)
        point = self.page.to_drawing(point)
        line = self.drawn.alternative_at(point)
        if line is None or not self.choose(line):
            self.picked.emit(self.drawn.pick_at(point), adds)

    def choose(self, line: int) -> bool:
        """Ask for the alternative on a line, and say whether that is another than the one shown."""
        offered = self.figure.capabilities.alternatives
        if offered is None or line == offered.shown or not 0 <= line < len(offered.values):
            return False
        self.setting_dragged.emit(offered.setting, offered.values[line])
        return True

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._draw_soon()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._draw_soon()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.DevicePixelRatioChange):
            self._draw_soon()

    def _follow_navigator(self, viewport: Viewport) -> None:
        self.view = replace(self.view, ranges=viewport.ranges, zoom=View.zoom, framed_rows=None)
        self._draw_soon(_REST)
        self.moved.emit()

    def _draw_soon(self, delay: int = 0) -> None:
        if self._redraw_timer is not None:  # pyqtgraph sends events while it is being built
            self._redraw_timer.start(delay)

    def _draw(self) -> None:
        """Start a drawing, unless one is in progress. Changes that come meanwhile make one more."""
        self._is_stale = self._is_drawing
        if self._is_drawing or not self.isVisible():
            return
        ratio = self.devicePixelRatioF()
        size = max(round(self.width() * ratio), 1), max(round(self.height() * ratio), 1)
        scale = fitting_scale(size, ratio)
        theme = theme_of(self)
        self._is_drawing = True
        work = partial(draw_image, self.figure, self.view, theme, size, scale, is_live=True)
        self._runner("drawing", work, partial(self._show, self.view, theme, ratio, scale))

    def _show(
        self,
        view: View,
        theme: Theme,
        ratio: float,
        scale: float,
        drawing: tuple[QImage, Drawn] | None,
    ) -> None:
        self._is_drawing = False
        if self._is_stale:
            self._draw_soon()
        if drawing is None:
            return
        image, drawn = drawing
        image.setDevicePixelRatio(ratio)
        self.drawn = drawn
        is_up_to_date = view is self.view
        self.page.show_drawing(image, drawn, theme, resolution=scale, is_up_to_date=is_up_to_date)
        if is_up_to_date:
            self.redrawn.emit(drawn)
            if drawn.viewport and view.zoom != View.zoom:  # an old zoom, now in data units
                self._follow_navigator(drawn.viewport)
