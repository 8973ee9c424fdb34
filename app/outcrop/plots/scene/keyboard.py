"""What the keys do in a plot."""

from PySide6.QtCore import QEvent, QObject, QPointF, Qt
from PySide6.QtGui import QKeyEvent

from outcrop.plots.scene.gate_keys import ARROWS, press_gate_key, shapes_in_the_middle
from outcrop.plots.scene.host import Host
from outcrop.plots.scene.pointer import Pointer

_SCROLLING_KEYS = {
    Qt.Key.Key_Up: -1,
    Qt.Key.Key_Down: 1,
    Qt.Key.Key_PageUp: -10,
    Qt.Key.Key_PageDown: 10,
}
_ZOOMING_KEYS = {Qt.Key.Key_Plus: 0.8, Qt.Key.Key_Equal: 0.8, Qt.Key.Key_Minus: 1.25}
_GATE_COMMANDS = Qt.Key.Key_F2, Qt.Key.Key_Delete, Qt.Key.Key_Backspace
_DEGREES_PER_KEY = 10
_PAN_PER_KEY = 0.1  # of the view


class Keyboard(QObject):
    """This event filter scrolls, turns, pans and zooms a plot, and makes and moves its gates."""

    def __init__(self, plot: Host, pointer: Pointer) -> None:
        super().__init__(plot.viewport())
        self._plot = plot
        self._pointer = pointer

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent):
            return False
        is_in_a_gesture = self._pointer.gesture is not None
        if event.type() == QEvent.Type.ShortcutOverride:
            event.setAccepted(is_in_a_gesture)  # or else Esc and Undo go to the window's menus
            return is_in_a_gesture
        if event.type() == QEvent.Type.KeyRelease:
            if event.key() in ARROWS and not (event.isAutoRepeat() or is_in_a_gesture):
                self._plot.page.gates.finish()
            return False
        if is_in_a_gesture and event.key() == Qt.Key.Key_Escape:
            self._pointer.cancel()
            return True
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            return self._pointer.close_polygon() or self._place_a_gate()
        if (gate := self._plot.page.gates.active_item) and event.key() in _GATE_COMMANDS:
            is_renamed = event.key() == Qt.Key.Key_F2
            signal = self._plot.gate_opened if is_renamed else self._plot.gate_deleted
            signal.emit(gate.mark.gate.key)
            return True
        return press_gate_key(self._plot.page.gates, event) or self._navigate(Qt.Key(event.key()))

    def _place_a_gate(self) -> bool:
        plot = self._plot
        draft = next(filter(None, map(self._pointer.draft_on, plot.page.panes)), None)
        if draft:
            plot.gate_drawn.emit(draft, shapes_in_the_middle(draft, plot.tool))
        return draft is not None

    def _navigate(self, key: Qt.Key) -> bool:
        plot = self._plot
        drawn = plot.drawn
        if drawn is None:
            return False
        offered = plot.figure.capabilities.alternatives
        if offered and key in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            plot.choose(offered.shown + _SCROLLING_KEYS[key])
        elif drawn.lines and key in _SCROLLING_KEYS:
            plot.scroll_lines(_SCROLLING_KEYS[key])
        elif drawn.is_rotatable and key in ARROWS:
            plot.turn(_DEGREES_PER_KEY * ARROWS[key].x(), _DEGREES_PER_KEY * ARROWS[key].y())
        elif drawn.viewport and key in _ZOOMING_KEYS:
            pane = plot.page.panes[0]
            plot.page.navigator.zoom(pane, _ZOOMING_KEYS[key], pane.frame.area.center())
        elif drawn.viewport and key in ARROWS:
            pane = plot.page.panes[0]
            area = pane.frame.area
            towards = QPointF(ARROWS[key].x() * area.width(), ARROWS[key].y() * area.height())
            plot.page.navigator.pan(pane, towards * -_PAN_PER_KEY)
        elif drawn.viewport and key == Qt.Key.Key_0:
            plot.reset_zoom()
        else:
            return False
        return True
