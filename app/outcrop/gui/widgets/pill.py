"""A compact chooser that shows its purpose before its value, with a list that can be searched."""

from PySide6.QtCore import (
    QSignalBlocker,
    QSize,
    Qt,
)
from PySide6.QtGui import QPaintEvent, QPalette, QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QSizePolicy,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
)

from outcrop.gui.widgets.controls import SMALL, scaled
from outcrop.gui.widgets.searchable_box import WORDS_ROLE, SearchableBox
from outcrop.gui.widgets.text import tooltip

_PADDING = 8
_GAP = 6
_ARROW = 20
_WIDEST_VALUE = 170
_NARROWEST_VALUE = 56  # enough for a word such as "Cluster"


class Pill(SearchableBox):
    """A searchable combo box that is as wide as its value."""

    def __init__(self, prefix: str, name: str) -> None:
        super().__init__()
        self._prefix = prefix
        self.setObjectName("pill")
        self.setAccessibleName(name)
        self.setFont(scaled(self.font(), SMALL))
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self.currentIndexChanged.connect(self._follow_value)

    def set_choices(self, choices: list[tuple[str, str]]) -> None:
        """List choices, each as its text and any further words, which only its list shows."""
        listed = [(self.itemText(k), self.itemData(k, WORDS_ROLE)) for k in range(self.count())]
        if choices != listed:
            with QSignalBlocker(self):
                self.clear()
                for text, words in choices:
                    self.add_choice(text, words)

    def show_choice(self, index: int) -> None:
        """Show a choice, without emitting a signal."""
        with QSignalBlocker(self):
            self.setCurrentIndex(index)
        self._follow_value()

    def sizeHint(self) -> QSize:
        width = min(self.fontMetrics().horizontalAdvance(self.currentText()) + 2, _WIDEST_VALUE)
        return QSize(self._indent + width + _ARROW, super().sizeHint().height())

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint().boundedTo(QSize(self._indent + _NARROWEST_VALUE + _ARROW, 1000))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # a scroll that was meant for the figure must not change its columns

    def paintEvent(self, event: QPaintEvent) -> None:
        option = QStyleOptionComboBox()
        self.initStyleOption(option)
        painter = QStylePainter(self)
        with painter:
            painter.drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option)
            room = self.rect().adjusted(self._indent, 0, -_ARROW, 0)
            flags = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine
            palette = QApplication.palette()
            painter.setPen(palette.color(QPalette.ColorRole.PlaceholderText))
            painter.drawText(self.rect().adjusted(_PADDING, 0, 0, 0), flags, self._prefix)
            painter.setPen(palette.color(QPalette.ColorRole.Text))
            painter.drawText(room, flags, self._shortened(room.width()))

    @property
    def _indent(self) -> int:
        return _PADDING + self.fontMetrics().horizontalAdvance(self._prefix) + _GAP

    def _shortened(self, width: int) -> str:
        """Fit the value by dropping a unit in brackets, and then the middle of what is left."""
        text = self.currentText()
        if self.fontMetrics().horizontalAdvance(text) > width and text.endswith(")"):
            text = text.rpartition(" (")[0] or text
        return self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, width)

    def _follow_value(self) -> None:
        self.setToolTip(tooltip(f"{self.accessibleName()}: {self.currentText()}"))
        self.updateGeometry()
