"""The choice of what a drag does in a figure."""

from functools import partial

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QIcon, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QToolButton, QWidget

from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.layouts import row
from outcrop.gui.widgets.text import tooltip
from outcrop.plots.scene.gestures import Tool

_TOOLS: dict[Tool, tuple[str, str]] = {
    "box": ("Rectangle", "Drag to select a rectangle or a range. Shift adds."),
    "lasso": ("Lasso", "Drag around the rows to select. Shift adds."),
    "move": ("Move", "Drag to move the figure. The middle button always does."),
}
_ICON_SIDE = 16
_OVERSAMPLING = 4


class ToolButtons(QWidget):
    """The exclusive buttons for the rectangle, lasso and move tools."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._buttons = {tool: QToolButton(autoRaise=True) for tool in _TOOLS}
        for tool, tool_button in self._buttons.items():
            text, tip = _TOOLS[tool]
            tool_button.setText(text)
            tool_button.setToolTip(tooltip(tip))
            tool_button.setCheckable(True)
            tool_button.setAutoExclusive(True)
            tool_button.setChecked(tool == workspace.tool)
            tool_button.pressed.connect(partial(workspace.use_tool, tool))
        layout = row(*self._buttons.values())
        layout.setSpacing(0)
        self.setLayout(layout)
        self._draw_icons()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._draw_icons()

    def _draw_icons(self) -> None:
        for tool, tool_button in self._buttons.items():
            pixmap = QPixmap(_ICON_SIDE * _OVERSAMPLING, _ICON_SIDE * _OVERSAMPLING)
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.scale(_OVERSAMPLING, _OVERSAMPLING)
                _draw_icon(painter, tool, QPen(self.palette().buttonText(), 1.3))
            tool_button.setIcon(QIcon(pixmap))


def _draw_icon(painter: QPainter, tool: Tool, pen: QPen) -> None:
    if tool != "move":
        pen.setDashPattern([1.5, 1.8])
    painter.setPen(pen)
    if tool == "box":
        painter.drawRect(QRectF(1.5, 3, 13, 10))
    elif tool == "lasso":
        painter.drawEllipse(QRectF(1.5, 2, 13, 9))
        painter.drawLine(QPointF(5, 10.5), QPointF(3, 15))
    else:
        painter.translate(_ICON_SIDE / 2, _ICON_SIDE / 2)
        for _ in range(4):
            painter.rotate(90)
            for end in (QPointF(0, 0), QPointF(-2, 5), QPointF(2, 5)):
                painter.drawLine(QPointF(0, 7), end)
