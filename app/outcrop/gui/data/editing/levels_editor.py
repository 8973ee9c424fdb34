"""A list of a column's values, in which their labels are typed and their order is changed."""

from collections.abc import Mapping

from PySide6.QtCore import QModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QDropEvent, QPalette
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from outcrop.gui.widgets.controls import add_context_action
from outcrop.gui.widgets.grid import Index
from outcrop.gui.widgets.text import tooltip

VALUE, LABEL, COUNT = range(3)
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class LiveDelegate(QStyledItemDelegate):
    """Puts each keystroke in the model, so that OK never leaves a half-finished cell behind."""

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = QLineEdit(parent)
        editor.textEdited.connect(lambda: self.commitData.emit(editor))
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        assert isinstance(editor, QLineEdit)
        if editor.text() != (text := index.data() or ""):  # setting it would move the cursor
            editor.setText(text)


class _LabelDelegate(LiveDelegate):
    """Shows a faint prompt in a cell that has no label, and leaves room to type one."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return super().sizeHint(option, index) + QSize(0, 8)

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        if not index.data():
            option.text = "type a label"
            for role in (QPalette.ColorRole.Text, QPalette.ColorRole.HighlightedText):
                option.palette.setBrush(role, option.palette.placeholderText())


class LevelsEditor(QTreeWidget):
    """Lists values with their labels and counts. If `can_move`, a drag or Alt+Up moves a line."""

    edited = Signal()
    moved = Signal()

    def __init__(
        self, counts: Mapping[str, int], labels: Mapping[str, str], *, can_move: bool
    ) -> None:
        super().__init__()
        self.can_move = can_move
        self._first_labels = labels
        self.setAccessibleName("Values")
        self.setHeaderLabels(["Value", "Its label", "Count"])
        self.headerItem().setTextAlignment(COUNT, _RIGHT)
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setAllColumnsShowFocus(True)
        self.setItemDelegateForColumn(LABEL, _LabelDelegate(self))
        header = self.header()
        header.setStretchLastSection(False)
        header.setSectionsMovable(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        header.setSectionResizeMode(COUNT, QHeaderView.ResizeMode.ResizeToContents)
        for value, count in counts.items():
            self.add_value(value, labels.get(value, ""), count)
        self.setCurrentIndex(self.model().index(0, LABEL))
        triggers = QTreeWidget.EditTrigger
        self.setEditTriggers(triggers.AnyKeyPressed | triggers.EditKeyPressed)
        self.clicked.connect(self._edit_if_a_label)
        self.itemChanged.connect(lambda *_: self.edited.emit())
        if can_move:
            self.setDragDropMode(QTreeWidget.DragDropMode.InternalMove)
            add_context_action(self, "Move up", "Alt+Up", lambda: self.move_current(-1))
            add_context_action(self, "Move down", "Alt+Down", lambda: self.move_current(1))

    @property
    def labels(self) -> dict[str, str]:
        """The label of each value, in the order in which they are listed. It may be empty."""
        items = filter(None, map(self.topLevelItem, range(self.topLevelItemCount())))
        return {item.text(VALUE): item.text(LABEL).strip() for item in items}

    @property
    def changed_labels(self) -> dict[str, str]:
        """The labels that differ from those with which it started."""
        typed = self.labels.items()
        return {value: own for value, own in typed if own != self._first_labels.get(value, "")}

    def add_value(self, value: str, label: str, count: int) -> None:
        """Add a line at the end."""
        item = QTreeWidgetItem([value, label, f"{count:,}"])
        item.setFlags((item.flags() | Qt.ItemFlag.ItemIsEditable) & ~Qt.ItemFlag.ItemIsDropEnabled)
        item.setTextAlignment(COUNT, _RIGHT)
        item.setToolTip(VALUE, tooltip(value))
        self.addTopLevelItem(item)

    def move_current(self, shift: int) -> None:
        """Move the current line down by so many places, or up if that is negative."""
        place = self.currentIndex().row()
        if place >= 0 and 0 <= place + shift < self.topLevelItemCount():
            item = self.takeTopLevelItem(place)
            assert item is not None
            self.insertTopLevelItem(place + shift, item)
            self.setCurrentItem(item, LABEL)
            self.moved.emit()

    def reverse(self) -> None:
        """List the values the other way round."""
        root = self.invisibleRootItem()
        root.addChildren(root.takeChildren()[::-1])
        self.moved.emit()

    def dropEvent(self, event: QDropEvent) -> None:
        super().dropEvent(event)
        self.moved.emit()

    def currentChanged(self, current: Index, previous: Index) -> None:
        """Keep the cursor on the labels, since only they can be typed."""
        super().currentChanged(current, previous)
        if current.isValid() and current.column() != LABEL:
            self.setCurrentIndex(self.model().index(current.row(), LABEL))

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Go on to the next label after Enter or Tab."""
        hints = QAbstractItemDelegate.EndEditHint
        super().closeEditor(editor, hints.NoHint)
        following = self.indexBelow(self.currentIndex())
        if hint in (hints.SubmitModelCache, hints.EditNextItem) and following.isValid():
            self.setCurrentIndex(following)

    def _edit_if_a_label(self, index: QModelIndex) -> None:
        if index.column() == LABEL:
            self.editItem(self.itemFromIndex(index), LABEL)
