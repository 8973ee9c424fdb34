"""Labels, buttons and lists, set up as every panel needs them."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QComboBox, QHeaderView, QLabel, QPushButton, QSizePolicy, QTableView

from outcrop.gui.widgets.text import tooltip


def label(text: str = "", *, bold: bool = False, scale: float = 1, faint: bool = False) -> QLabel:
    """Return a label of plain text that wraps. `scale` multiplies the size of the font."""
    widget = QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setWordWrap(True)
    font = widget.font()
    font.setBold(bold)
    font.setPointSizeF(font.pointSizeF() * scale)
    widget.setFont(font)
    if faint:
        widget.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return widget


def squeezable(widget: QLabel) -> QLabel:
    """Let a label be narrower than its text, so that one very long word cannot widen its panel."""
    policy = widget.sizePolicy()
    policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
    widget.setSizePolicy(policy)
    return widget


def button(text: str, action: Callable[[], object], tip: str = "") -> QPushButton:
    """Return a push button that calls `action`, and that Enter does not press."""
    widget = QPushButton(text)
    widget.setAutoDefault(False)
    widget.setToolTip(tooltip(tip))
    widget.clicked.connect(lambda: action())
    return widget


def combo_box(texts: Mapping[Any, str]) -> QComboBox:
    """Return a combo box with a text for each value. A long text does not widen it."""
    box = QComboBox(minimumContentsLength=8)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    for value, text in texts.items():
        box.addItem(text, value)
    return box


class LongList(QTableView):
    """A list of equally high items. A list view would measure every one of many thousands."""

    def __init__(self, name: str) -> None:
        super().__init__(showGrid=False)
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().hide()
