"""The choice of what a drag does in a figure."""

from functools import partial

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QToolButton, QWidget

from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.icons import with_icon
from outcrop.gui.widgets.layouts import row
from outcrop.gui.widgets.text import tooltip
from outcrop.plots.scene.gestures import Tool

_TOOLS: dict[Tool, tuple[str, str, str]] = {
    "box": ("Rectangle", "selection", "Drag to select a rectangle or a range. Shift adds."),
    "lasso": ("Lasso", "polygon", "Drag around the rows to select. Shift adds."),
    "move": ("Move", "hand", "Drag to move the figure. The middle button always does."),
}


class ToolButtons(QWidget):
    """The exclusive buttons for the rectangle, lasso and move tools."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._buttons = {tool: QToolButton(autoRaise=True) for tool in _TOOLS}
        for tool, tool_button in self._buttons.items():
            text, icon_name, tip = _TOOLS[tool]
            with_icon(tool_button, icon_name).setIconSize(QSize(18, 18))
            tool_button.setText(text)
            tool_button.setToolTip(tooltip(tip))
            tool_button.setCheckable(True)
            tool_button.setAutoExclusive(True)
            tool_button.setChecked(tool == workspace.tool)
            tool_button.pressed.connect(partial(workspace.use_tool, tool))
        layout = row(*self._buttons.values())
        layout.setSpacing(0)
        self.setLayout(layout)
