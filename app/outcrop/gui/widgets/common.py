"""Small widgets that several panels use. Qt takes text for HTML unless it is told otherwise."""

import html
from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QHeaderView,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QTableView,
    QWidget,
)

from outcrop.plots.painting.canvas import tinted

PROBLEM, CAUTION, HINT = "#d9442e", "#e0a100", "#2f7fc1"


def label(text: str = "", *, bold: bool = False, scale: float = 1, faint: bool = False) -> QLabel:
    """Plain text that wraps."""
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
    """One very long word must not widen its panel."""
    policy = widget.sizePolicy()
    policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
    widget.setSizePolicy(policy)
    return widget


def button(text: str, action: Callable[[], object], tip: str = "") -> QPushButton:
    widget = QPushButton(text)
    widget.setAutoDefault(False)
    widget.setToolTip(tooltip(tip))
    widget.clicked.connect(lambda: action())
    return widget


def chooser(texts: Mapping[Any, str]) -> QComboBox:
    """A long text does not widen it."""
    box = QComboBox(minimumContentsLength=8)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    for value, text in texts.items():
        box.addItem(text, value)
    return box


def split_list(text: str) -> list[str]:
    """Typed items have commas between them, or semicolons if they hold commas themselves."""
    return [item.strip() for item in text.split(";" if ";" in text else ",") if item.strip()]


def tooltip(text: str) -> str:
    return f"<p>{html.escape(text).replace(chr(10), '<br>')}</p>" if text else ""


def without_shortcut(text: str) -> str:
    """For a menu, button or tab, where & would underline the next letter."""
    return text.replace("&", "&&")


def with_access_keys(texts: list[str], taken: str) -> list[str]:
    """Each gets the first of its letters that is still free, if one is."""
    marked = []
    for text in texts:
        free = next((letter for letter in text if letter.lower() not in taken), "")
        taken += free.lower()
        marked.append(text.replace(free, f"&{free}", 1) if free else text)
    return marked


def row(*items: QWidget | QLayout | None, margin: int = 0) -> QBoxLayout:
    """None is a stretch of empty space."""
    return _filled(QBoxLayout(QBoxLayout.Direction.LeftToRight), items, margin)


def column(*items: QWidget | QLayout | None, margin: int = 0) -> QBoxLayout:
    return _filled(QBoxLayout(QBoxLayout.Direction.TopToBottom), items, margin)


def holding(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scrolling(layout: QLayout) -> QScrollArea:
    """Put a layout in a frameless area that scrolls if it has too little room."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(holding(layout))
    return area


def discard(widget: QWidget) -> None:
    """It goes from sight at once, and is deleted when it is safe: it may be what led here."""
    widget.hide()
    widget.setParent(None)
    widget.deleteLater()


def _filled(
    layout: QBoxLayout, items: tuple[QWidget | QLayout | None, ...], margin: int
) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item)
    return layout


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


class Message(QLabel):
    """A problem, caution or hint, beside its cause. It takes no room while it is silent."""

    def __init__(self, colour: str = PROBLEM) -> None:
        super().__init__()
        self._colour = colour
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setWordWrap(True)
        self.setContentsMargins(10, 5, 6, 5)
        squeezable(self).hide()

    def say(self, text: str) -> None:
        self.setText(text)
        self.setVisible(bool(text))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), tinted(self._colour, 0.14))
            painter.fillRect(0, 0, 3, self.height(), QColor(self._colour))
        super().paintEvent(event)


class Banner(QWidget):
    """A message, with buttons for what can be done about it."""

    def __init__(self, remedies: Mapping[str, Callable[[], object]], colour: str = PROBLEM) -> None:
        super().__init__()
        self._message = Message(colour)
        self._buttons = [button(text, action) for text, action in remedies.items()]
        layout = row(self._message, *self._buttons)
        layout.setStretchFactor(self._message, 1)
        self.setLayout(layout)
        self.hide()

    def text(self) -> str:
        return self._message.text()

    def say(self, text: str, has_remedy: bool = True) -> None:
        self._message.say(text)
        for remedy in self._buttons:
            remedy.setVisible(has_remedy)
        self.setVisible(bool(text))
