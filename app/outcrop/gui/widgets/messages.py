"""Coloured messages that show a problem, a caution or a hint."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QWidget

from outcrop.gui.widgets.controls import SMALL, button, scaled, squeezable
from outcrop.gui.widgets.layouts import row
from outcrop.plots.painting.canvas import with_opacity

PROBLEM = "#d9442e"
CAUTION = "#e0a100"
HINT = "#2f7fc1"


class Message(QLabel):
    """A problem, caution or hint, shown beside its cause. It takes no room while it is empty."""

    def __init__(self, colour: str = PROBLEM) -> None:
        super().__init__()
        self._colour = colour
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setWordWrap(True)
        self.setContentsMargins(12, 8, 8, 8)
        self.setFont(scaled(self.font(), SMALL))
        squeezable(self).hide()

    def show_text(self, text: str) -> None:
        """Show this text, or hide the message if the text is empty."""
        self.setText(text)
        self.setVisible(bool(text))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(with_opacity(self._colour, 0.4))
            painter.setBrush(with_opacity(self._colour, 0.12))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 8, 8)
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
        """Return the message, which is empty while the banner is hidden."""
        return self._message.text()

    def show_text(self, text: str, has_remedy: bool = True) -> None:
        """Show this text, or hide the banner if it is empty. The buttons show if `has_remedy`."""
        self._message.show_text(text)
        for remedy in self._buttons:
            remedy.setVisible(has_remedy)
        self.setVisible(bool(text))
