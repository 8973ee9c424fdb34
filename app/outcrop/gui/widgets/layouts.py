"""Arranging widgets in rows and columns, and removing them."""

from PySide6.QtWidgets import QBoxLayout, QFormLayout, QFrame, QLayout, QScrollArea, QWidget


def row(*items: QWidget | QLayout | None, margin: int = 0, spacing: int = 8) -> QBoxLayout:
    """Lay items out from left to right. None is a stretch of empty space."""
    return _fill_layout(QBoxLayout(QBoxLayout.Direction.LeftToRight), items, margin, spacing)


def column(*items: QWidget | QLayout | None, margin: int = 0, spacing: int = 8) -> QBoxLayout:
    """Lay items out from top to bottom. None is a stretch of empty space."""
    return _fill_layout(QBoxLayout(QBoxLayout.Direction.TopToBottom), items, margin, spacing)


def form_layout() -> QFormLayout:
    """Return an empty form with no margins, for use inside another layout."""
    layout = QFormLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    return layout


def as_widget(layout: QLayout) -> QWidget:
    """Wrap a layout in a plain widget."""
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scroll_area(layout: QLayout) -> QScrollArea:
    """Put a layout in a frameless area that scrolls if it has too little room."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(as_widget(layout))
    return area


def discard(widget: QWidget) -> None:
    """Hide a widget at once, and delete it later, since one of its signals may have led here."""
    widget.hide()
    widget.setParent(None)
    widget.deleteLater()


def _fill_layout(
    layout: QBoxLayout, items: tuple[QWidget | QLayout | None, ...], margin: int, spacing: int
) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item)
    return layout
