"""A compact chooser that shows its purpose before its value, with a list that can be searched."""

from PySide6.QtCore import (
    QEvent,
    QModelIndex,
    QObject,
    QPoint,
    QSize,
    QSortFilterProxyModel,
    QStringListModel,
    Qt,
)
from PySide6.QtGui import QKeyEvent, QPaintEvent, QPalette, QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QFrame,
    QLineEdit,
    QListView,
    QSizePolicy,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
)

from outcrop.gui.widgets.controls import SMALL, label, scaled
from outcrop.gui.widgets.layouts import column
from outcrop.gui.widgets.text import tooltip

_PADDING = 8
_GAP = 6
_ARROW = 20
_WIDEST_VALUE = 170
_NARROWEST_VALUE = 56  # enough for a word such as "Cluster"
_MOST_LINES = 12
_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class Pill(QComboBox):
    """A combo box that is as wide as its value. Typing opens its list, and searches it."""

    def __init__(self, prefix: str, name: str) -> None:
        super().__init__()
        self._prefix = prefix
        self.setObjectName("pill")
        self.setAccessibleName(name)
        self.setFont(scaled(self.font(), SMALL))
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.currentIndexChanged.connect(self._follow_value)

    def set_choices(self, choices: list[tuple[str, str]]) -> None:
        """List choices, each as its text and any further words, which only its list shows."""
        if choices != [(self.itemText(k), self.itemData(k)) for k in range(self.count())]:
            self.blockSignals(True)
            self.clear()
            for text, words in choices:
                self.addItem(text, words)
            self.blockSignals(False)

    def show_choice(self, index: int) -> None:
        """Show a choice, without emitting a signal."""
        self.blockSignals(True)
        self.setCurrentIndex(index)
        self.blockSignals(False)
        self._follow_value()

    def sizeHint(self) -> QSize:
        width = min(self.fontMetrics().horizontalAdvance(self.currentText()) + 2, _WIDEST_VALUE)
        return QSize(self._indent + width + _ARROW, super().sizeHint().height())

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint().boundedTo(QSize(self._indent + _NARROWEST_VALUE + _ARROW, 1000))

    def showPopup(self) -> None:
        self._open_list("")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        modifiers = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.MetaModifier
        text = event.text().strip()
        if text and text.isprintable() and not event.modifiers() & modifiers:
            self._open_list(text)
        else:
            super().keyPressEvent(event)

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

    def _open_list(self, typed: str) -> None:
        popup = _SearchList(self)
        popup.search.setText(typed)
        corner = self.mapToGlobal(QPoint(0, self.height() + 2))
        corner.setX(min(corner.x(), self.screen().availableGeometry().right() - popup.width()))
        popup.move(corner)
        popup.show()
        popup.search.setFocus()


class _SearchList(QFrame):
    """A pill's choices under a search box. The arrow keys move, and Enter or a click chooses."""

    def __init__(self, pill: Pill) -> None:
        # As a child of the pill, it would be styled as a combo box's own list.
        super().__init__(pill.parentWidget(), Qt.WindowType.Popup)
        self._pill = pill
        self.setObjectName("searchList")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.search = QLineEdit(placeholderText="Type to search")
        self.search.setAccessibleName(f"Search: {pill.accessibleName()}")
        self._matches = QSortFilterProxyModel(self)
        self._names = [pill.itemText(k) for k in range(pill.count())]
        lines = [_line_of(name, pill.itemData(k)) for k, name in enumerate(self._names)]
        self._matches.setSourceModel(QStringListModel(lines, self))
        self._matches.setFilterCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self._list = QListView()
        self._list.setAccessibleName(pill.accessibleName())
        self._list.setModel(self._matches)
        self._list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._list.setEditTriggers(QListView.EditTrigger.NoEditTriggers)
        self._list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._no_match = label("Nothing matches.", faint=True)
        self.setLayout(column(self.search, self._no_match, self._list, margin=4, spacing=4))
        self._no_match.hide()

        self._list.ensurePolished()
        widths = map(self.fontMetrics().horizontalAdvance, lines)
        n_lines = min(pill.count(), _MOST_LINES)
        self._list.setFixedHeight(n_lines * self._list.sizeHintForRow(0) + 12)
        self.resize(min(max(max(widths, default=0) + 56, 200), 420), self.sizeHint().height())
        self._list.setCurrentIndex(self._matches.index(pill.currentIndex(), 0))
        self.search.installEventFilter(self)
        self.search.textChanged.connect(self._filter)
        self._list.clicked.connect(self._choose)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            if event.key() in _LIST_KEYS:
                self._list.keyPressEvent(event)
                return True
            if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
                self._choose(self._list.currentIndex())
                return True
        return False

    def _filter(self, text: str) -> None:
        """List what contains the text, and put the cursor on the best match of a name."""
        self._matches.setFilterFixedString(text.strip())
        typed = text.strip().casefold()
        shown = (self._matches.index(k, 0) for k in range(self._matches.rowCount()))
        names = [self._names[self._matches.mapToSource(index).row()].casefold() for index in shown]
        misses = [(name != typed, not name.startswith(typed), typed not in name) for name in names]
        if names:
            self._list.setCurrentIndex(self._matches.index(misses.index(min(misses)), 0))
        self._no_match.setVisible(not names)
        self._list.setVisible(bool(names))
        self.resize(self.width(), self.sizeHint().height())

    def _choose(self, index: QModelIndex) -> None:
        if index.isValid():
            self.close()
            self._pill.setCurrentIndex(self._matches.mapToSource(index).row())


def _line_of(name: str, words: str) -> str:
    return " ".join(f"{name} · {words}".split()) if words and words != name else name
