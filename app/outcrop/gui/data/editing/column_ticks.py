"""A searchable list in which columns are ticked for a tool."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QShowEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from outcrop.gui.widgets.controls import SMALL, caption, label, link
from outcrop.gui.widgets.layouts import column, row
from outcrop.gui.widgets.search_box import SearchBox, columns_matching, offer_to_tick
from outcrop.gui.widgets.text import tooltip
from outcrop.table import Column


class _TickList(QListWidget):
    """Reports a click anywhere on a line, or the space bar, and whether Shift was held."""

    toggled = Signal(int, bool)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        index = self.indexAt(event.position().toPoint())
        if event.button() == Qt.MouseButton.LeftButton and index.isValid():
            self._report(index.row(), event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and self.currentRow() >= 0:
            self._report(self.currentRow(), event)
        else:
            super().keyPressEvent(event)

    def _report(self, place: int, event: QMouseEvent | QKeyEvent) -> None:
        self.toggled.emit(place, bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))


class ColumnTicks(QWidget):
    """Finds columns by any words of their names and labels. With Shift, a tick covers a range."""

    changed = Signal()

    def __init__(self, columns: list[Column], ticked: list[str]) -> None:
        super().__init__()
        self._columns = columns
        self._ticked = {own.name for own in columns} & {*ticked}
        self._anchor = ""
        self.listed: list[Column] = []
        """The columns that match the search."""
        self.list = _TickList()
        self.list.setAccessibleName("Columns")
        self.list.setWordWrap(True)
        self.list.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setSpacing(2)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.search = SearchBox()
        self._count = label(faint=True, scale=SMALL)
        self._count.setWordWrap(False)
        self._all = link("Tick all", self._tick_listed)
        links = row(self._all, None, link("Tick none", lambda: self._set_ticked(set())))
        title = row(caption("Columns"), None, self._count)
        self.setLayout(column(title, self.search, links, self.list))
        self.search.textChanged.connect(self._list_matches)
        self.list.toggled.connect(self._toggle)
        self._list_matches()
        if ticked_now := self.columns:
            self.list.setCurrentRow(self.listed.index(ticked_now[0]))

    @property
    def columns(self) -> list[Column]:
        """The ticked columns, in the table's order."""
        return [own for own in self._columns if own.name in self._ticked]

    def showEvent(self, event: QShowEvent) -> None:
        """Start at the first ticked column."""
        super().showEvent(event)
        self.list.scrollTo(self.list.currentIndex(), QListWidget.ScrollHint.PositionAtTop)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Let Enter in the search box tick the matches, where it would have closed the dialog."""
        if self.search.hasFocus() and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._tick_listed()
            self.search.selectAll()
        elif self.search.hasFocus() and event.key() == Qt.Key.Key_Down:
            self.list.setFocus()
        else:
            super().keyPressEvent(event)

    def _list_matches(self) -> None:
        self.listed = columns_matching(self.search.text(), self._columns)
        self.list.clear()
        for own in self.listed:
            text = f"{own.name} · {own.label}" if own.label else own.name
            item = QListWidgetItem(" ".join(text.splitlines()), self.list)
            item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsUserCheckable)
            item.setToolTip(tooltip(text))
        self._all.setText(offer_to_tick(self.search.text(), len(self.listed)))
        self._all.setEnabled(bool(self.listed))
        self._show_ticks()

    def _tick_listed(self) -> None:
        self._set_ticked(self._ticked | {own.name for own in self.listed})

    def _toggle(self, place: int, is_range: bool) -> None:
        names = [own.name for own in self.listed]
        if is_range and self._anchor in names:
            first, last = sorted([names.index(self._anchor), place])
            between = {*names[first : last + 1]}
            is_ticking = self._anchor in self._ticked
            self._set_ticked(self._ticked | between if is_ticking else self._ticked - between)
        else:
            self._anchor = names[place]
            self._set_ticked(self._ticked ^ {self._anchor})

    def _set_ticked(self, names: set[str]) -> None:
        self._ticked = names
        self._show_ticks()
        self.changed.emit()

    def _show_ticks(self) -> None:
        for place, own in enumerate(self.listed):
            is_ticked = own.name in self._ticked
            state = Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked
            self.list.item(place).setCheckState(state)
        self._count.setText(f"{len(self._ticked):,} of {len(self._columns):,} ticked")
