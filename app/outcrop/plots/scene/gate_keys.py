"""Drawing and moving gates by keyboard."""

from typing import TypeVar

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QKeyEvent

from outcrop.plots.painting.marks import regular_polygon
from outcrop.plots.scene.drafts import Draft
from outcrop.plots.scene.gate_layer import GateLayer
from outcrop.plots.scene.tools import Tool
from outcrop.project.subsets.gates import Shape

_Choice = TypeVar("_Choice")

ARROWS = {
    Qt.Key.Key_Left: QPointF(-1, 0),
    Qt.Key.Key_Right: QPointF(1, 0),
    Qt.Key.Key_Up: QPointF(0, -1),
    Qt.Key.Key_Down: QPointF(0, 1),
}
_STEP = 8  # in pixels; with Shift it is one
_N_CORNERS = 6


def shapes_in_the_middle(draft: Draft, tool: Tool) -> list[Shape]:
    """Make a tool's shape in the middle of a frame, for the keys to move from there."""
    area = draft.frame.area
    centre = area.center()
    reach = QPointF(area.width(), area.height()) / 6
    if tool == "quadrant":
        return draft.quadrants(centre)
    if tool == "polygon":
        hexagon = regular_polygon(centre, _N_CORNERS, radius=min(reach.x(), reach.y()))
        return draft.polygon(hexagon.toList())
    make = draft.range if tool == "range" else draft.rectangle
    return make(centre - reach, centre + reach)


def press_gate_key(gates: GateLayer, event: QKeyEvent) -> bool:
    """Act on a key that concerns the gates, and say whether it does.

    G goes to the next gate and H to its next handle, and both end at none. The arrows move that.
    """
    key = event.key()
    item = gates.active_item
    if key == Qt.Key.Key_G and gates.items:
        keys = dict.fromkeys(own.mark.gate.key for own in gates.items)
        gates.activate(_after(gates.active, list(keys)))
    elif key == Qt.Key.Key_H and item:
        gates.activate(gates.active, _after(gates.active_handle, list(item.handles)))
    elif key in ARROWS and item:
        is_fine = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        shift = ARROWS[Qt.Key(key)] * (1 if is_fine else _STEP)
        mark = item.mark
        handle = gates.active_handle
        if handle is not None and handle in item.handles:
            shape = mark.placement.with_handle_at(mark.shape, handle, item.handles[handle] + shift)
        else:
            shape = mark.placement.moved(mark.shape, shift)
        gates.preview(mark.gate.key, shape)
    else:
        return False
    return True


def _after(current: _Choice | None, choices: list[_Choice]) -> _Choice | None:
    following = choices[choices.index(current) + 1 :] if current in choices else choices
    return following[0] if following else None
