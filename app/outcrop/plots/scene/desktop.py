"""What the desktop's own colours and keys mean for a figure."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QWidget

from outcrop.plots.painting.theme import DARK, LIGHT, Theme


def theme_of(widget: QWidget) -> Theme:
    """Return the dark theme if a widget's window colour is dark, and else the light one."""
    return DARK if widget.palette().color(QPalette.ColorRole.Window).lightness() < 128 else LIGHT


def adds_to_selection(event: Any) -> bool:
    """Return whether Shift was held during a mouse event, which extends the selection."""
    return bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
