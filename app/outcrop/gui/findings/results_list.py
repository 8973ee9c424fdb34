"""The results so far. A click shows one and restores its columns and subset; Delete removes it."""

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QFontMetrics, QKeySequence, QPainter, QShowEvent
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.annotation_dialogs import ask_for_title
from outcrop.gui.widgets.controls import SMALL, add_context_action, scaled
from outcrop.gui.widgets.grid import Index
from outcrop.gui.widgets.text import tooltip

_DETAIL_ROLE = Qt.ItemDataRole.UserRole
_PADDING = 4


class ResultsList(QListWidget):
    """Lists the project's results, and marks those that are out of date."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.setAccessibleName("Results")
        self.setItemDelegate(_ResultDelegate(self))
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        add_context_action(self, "Rename…", "F2", self._rename)
        add_context_action(self, "Remove", QKeySequence.StandardKey.Delete, self._remove)
        self.itemClicked.connect(lambda item: self._choose(self.row(item)))
        self.itemDoubleClicked.connect(self._rename)
        self.currentRowChanged.connect(self._choose)
        workspace.changed.connect(self._reload)
        workspace.shown_changed.connect(self._reload)
        workspace.subsets_counted.connect(self._reload)

    def sizeHint(self) -> QSize:
        return QSize(240, 110)

    def showEvent(self, event: QShowEvent) -> None:
        """Bring the shown result into view, which a hidden list could not do."""
        super().showEvent(event)
        self.scrollTo(self.currentIndex())

    def _reload(self) -> None:
        project = self._workspace.project
        with QSignalBlocker(self):
            while self.count() > len(project.entries):
                self.takeItem(0)
            for index, entry in enumerate(project.entries):
                item = self.item(index) or QListWidgetItem(self)
                item.setText(self._workspace.marked_name_of(entry.result))
                item.setData(_DETAIL_ROLE, entry.name if entry.annotations.title else "")
                item.setToolTip(tooltip(f"{entry.name}\n{entry.result.summary}"))
                if entry.result is self._workspace.shown:
                    self.setCurrentItem(item)

    def _choose(self, index: int) -> None:
        if index >= 0:
            entry = self._workspace.project.entries[index]
            self._workspace.show(entry.result)
            self._workspace.look_within(self._workspace.project.within_of(entry.result))
            table = self._workspace.table
            self._workspace.tick([name for name in entry.columns or [] if name in table])

    def _rename(self) -> None:
        if self._workspace.shown:
            ask_for_title(self._workspace, self._workspace.shown, self)

    def _remove(self) -> None:
        if self._workspace.shown:
            self._workspace.commit(self._workspace.project.without(self._workspace.shown))


class _ResultDelegate(QStyledItemDelegate):
    """Draws a result in two lines: what it is, and then its columns and settings."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(100, 2 * option.fontMetrics.height() + 2 * _PADDING)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        # The option has no text yet, so this draws only the background.
        option.widget.style().drawControl(
            QStyle.ControlElement.CE_ItemViewItem, option, painter, option.widget
        )
        title = index.data()
        detail = index.data(_DETAIL_ROLE)
        if not detail:
            title, _, rest = title.partition(" (")
            detail = "".join(rest.rsplit(")", 1))
        area = option.rect.adjusted(2 * _PADDING, _PADDING, -_PADDING, -_PADDING)
        painter.save()
        for text, font, brush, side in [
            (title, option.font, option.palette.text(), Qt.AlignmentFlag.AlignTop),
            (
                detail,
                scaled(option.font, SMALL),
                option.palette.placeholderText(),
                Qt.AlignmentFlag.AlignBottom,
            ),
        ]:
            painter.setFont(font)
            painter.setPen(brush.color())
            fitted = QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideRight, area.width())
            painter.drawText(area, side, fitted)
        painter.restore()
