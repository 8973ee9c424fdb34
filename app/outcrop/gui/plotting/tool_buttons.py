"""The choice of what a drag does in a figure."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QEvent, QObject, QSize, Signal
from PySide6.QtWidgets import QToolButton, QWidget

from outcrop.gui.widgets.icons import with_icon
from outcrop.gui.widgets.layouts import row
from outcrop.gui.widgets.text import tooltip
from outcrop.plots.scene.tools import Tool

_TOOLS: dict[Tool, tuple[str, str, str]] = {
    "select": ("Select", "cursor", "Click a row, or drag over rows. Shift adds."),
    "rectangle": ("Rectangle gate", "selection", "Drag to make a subset of the rows inside."),
    "polygon": (
        "Polygon gate",
        "polygon",
        "Drag around the rows, or click each corner, to make a subset of them.",
    ),
    "range": ("Range gate", "arrows-out-line-horizontal", "Drag along an axis to make a subset."),
    "quadrant": ("Quadrant gate", "squares-four", "Click to divide the rows into four subsets."),
    "move": ("Move", "hand", "Drag to move the figure. The middle button always does."),
}
_SIDE = 28


class ToolButtons(QWidget):
    """A button for each tool that suits a plot, over the plot's top right corner."""

    chosen = Signal(str)

    def __init__(self, plot: QWidget) -> None:
        super().__init__(plot)
        self._buttons = {tool: QToolButton(self, autoRaise=True) for tool in _TOOLS}
        for tool, tool_button in self._buttons.items():
            text, icon_name, tip = _TOOLS[tool]
            with_icon(tool_button, icon_name).setIconSize(QSize(18, 18))
            tool_button.setObjectName("tool")
            tool_button.setText(text)
            tool_button.setToolTip(tooltip(f"{text}\n{tip}"))
            tool_button.setFixedSize(_SIDE, _SIDE)
            tool_button.setCheckable(True)
            tool_button.clicked.connect(partial(self._choose, tool))
        self.setLayout(row(*self._buttons.values(), spacing=0))
        self.offer([])
        plot.installEventFilter(self)

    def offer(self, tools: Sequence[Tool]) -> None:
        """Show the buttons of only these tools."""
        for tool, tool_button in self._buttons.items():
            tool_button.setVisible(tool in tools)
        self.setFixedSize(_SIDE * len(tools), _SIDE)
        self._keep_in_the_corner()

    def show_chosen(self, chosen: Tool) -> None:
        """Press one tool's button, and release the others."""
        for tool, tool_button in self._buttons.items():
            tool_button.setChecked(tool == chosen)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._keep_in_the_corner()
        return False

    def _choose(self, tool: Tool, _is_checked: bool = False) -> None:
        self.chosen.emit(tool)

    def _keep_in_the_corner(self) -> None:
        if plot := self.parentWidget():
            self.move(plot.width() - self.width() - 2, 2)
