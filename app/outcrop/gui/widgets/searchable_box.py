"""A combo box whose list can be searched."""

from PySide6.QtCore import (
    QEvent,
    QModelIndex,
    QObject,
    QPoint,
    QSortFilterProxyModel,
    QStringListModel,
    Qt,
)
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QComboBox,
    QFrame,
    QLineEdit,
    QListView,
)

from outcrop.gui.widgets.controls import label
from outcrop.gui.widgets.layouts import column

WORDS_ROLE = Qt.ItemDataRole.UserRole + 1
"""Holds further words for a choice, such as a column's label. Only the list shows them."""
_MOST_LINES = 12
_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class SearchableBox(QComboBox):
    """A combo box that opens its list under a search box. Typing opens the list too."""

    def __init__(self) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)

    def add_choice(self, text: str, words: str = "", value: object = None) -> None:
        """Add a choice, which a search finds by its text or by its further words."""
        self.addItem(text, value)
        self.setItemData(self.count() - 1, words, WORDS_ROLE)

    def showPopup(self) -> None:
        self._open_list("")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        modifiers = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.MetaModifier
        text = event.text().strip()
        if text and text.isprintable() and not event.modifiers() & modifiers:
            self._open_list(text)
        else:
            super().keyPressEvent(event)

    def _open_list(self, typed: str) -> None:
        popup = _SearchList(self)
        popup.search.setText(typed)
        corner = self.mapToGlobal(QPoint(0, self.height() + 2))
        corner.setX(min(corner.x(), self.screen().availableGeometry().right() - popup.width()))
        popup.move(corner)
        popup.show()
        popup.search.setFocus()


class _SearchList(QFrame):
    """A box's choices under a search box. The arrow keys move, and Enter or a click chooses."""

    def __init__(self, box: SearchableBox) -> None:
        # As a child of the box, it would be styled as a combo box's own list.
        super().__init__(box.parentWidget(), Qt.WindowType.Popup)
        self._box = box
        self.setObjectName("searchList")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.search = QLineEdit(placeholderText="Type to search")
        self.search.setAccessibleName(f"Search: {box.accessibleName()}")
        self._matches = QSortFilterProxyModel(self)
        self._names = [box.itemText(k) for k in range(box.count())]
        lines = [_line_of(name, box.itemData(k, WORDS_ROLE)) for k, name in enumerate(self._names)]
        self._matches.setSourceModel(QStringListModel(lines, self))
        self._matches.setFilterCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self._list = QListView()
        self._list.setAccessibleName(box.accessibleName())
        self._list.setModel(self._matches)
        self._list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._list.setEditTriggers(QListView.EditTrigger.NoEditTriggers)
        self._list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._no_match = label("Nothing matches.", faint=True)
        self.setLayout(column(self.search, self._no_match, self._list, margin=4, spacing=4))
        self._no_match.hide()

        self._list.ensurePolished()
        self._list.doItemsLayout()  # or its lines would lack the theme's padding
        widths = map(self.fontMetrics().horizontalAdvance, lines)
        n_lines = min(box.count(), _MOST_LINES)
        self._list.setFixedHeight(n_lines * self._list.sizeHintForRow(0) + 12)
        self.resize(min(max(max(widths, default=0) + 56, 200), 420), self.sizeHint().height())
        self._list.setCurrentIndex(self._matches.index(box.currentIndex(), 0))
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
            self._box.setCurrentIndex(self._matches.mapToSource(index).row())


def _line_of(name: str, words: str) -> str:
    return " ".join(f"{name} · {words}".split()) if words and words != name else name
