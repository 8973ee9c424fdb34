"""The edits made so far, each with what it lost or assumed."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QMenu,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.grid import Index
from outcrop.gui.widgets.text import tooltip

if TYPE_CHECKING:
    from outcrop.project.document import Step

_PADDING = QSize(28, 8)


class _WholeText(QStyledItemDelegate):
    """Makes a line as high as its wrapped text. Qt's own height forgets the theme's padding."""

    def __init__(self, view: QListWidget) -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        width = self._view.viewport().width() - _PADDING.width()
        text = self._view.fontMetrics().boundingRect(
            0, 0, width, 0, Qt.TextFlag.TextWordWrap, index.data()
        )
        usual = super().sizeHint(option, index)
        return QSize(usual.width(), max(usual.height(), text.height() + _PADDING.height()))


class StepsList(QListWidget):
    """Lists the table's steps, any of which can be changed or removed. A failed one says why."""

    edit_requested = Signal(object)
    """Carries the step, as does `removal_requested`."""
    removal_requested = Signal(object)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.setAccessibleName("Steps")
        self.setWordWrap(True)
        self.setItemDelegate(_WholeText(self))
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setAlternatingRowColors(True)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._offer_menu)
        self.itemDoubleClicked.connect(lambda _: self.edit_requested.emit(self._current_step))
        workspace.table_changed.connect(self._reload)

    @property
    def _current_step(self) -> "Step":
        return self._workspace.document.steps[self.currentRow()]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        has_step = self.currentRow() >= 0
        if has_step and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.edit_requested.emit(self._current_step)
        elif has_step and event.matches(QKeySequence.StandardKey.Delete):
            self.removal_requested.emit(self._current_step)
        else:
            super().keyPressEvent(event)

    def _reload(self) -> None:
        self.clear()
        document = self._workspace.document
        for number, step in enumerate(document.steps, 1):
            description, *remarks = document.in_words(step)
            item = QListWidgetItem(f"{number}. {description}", self)
            lines = [description, *remarks]
            if step.failure:
                mark = "Failed in part" if step.was_done else "Failed"
                item.setText(f"{number}. {mark}: {description}")
                item.setIcon(self.style().standardIcon(QStyle.StandardPixmap.SP_MessageBoxWarning))
                lines = [step.failure_notice]
            item.setToolTip(tooltip("\n".join([*lines, "Right-click to change or remove it."])))
        self.scrollToBottom()

    def _offer_menu(self, position: QPoint) -> None:
        from outcrop.gui.data.editing.tools import tool_for  # it loads polars

        document = self._workspace.document
        if (row := self.indexAt(position).row()) < 0:
            return
        step = document.steps[row]
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        change = menu.addAction("Change the step…", lambda: self.edit_requested.emit(step))
        change.setEnabled(tool_for(step, document) is not None)
        menu.addAction("Remove the step", lambda: self.removal_requested.emit(step))
        if step.failure and step.was_done:
            accepted = document.dismissing(step)
            menu.addAction("Accept it as it is", lambda: self._workspace.change(accepted))
        menu.popup(self.viewport().mapToGlobal(position))
