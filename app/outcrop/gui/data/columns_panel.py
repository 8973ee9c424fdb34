"""The list of columns, with its search box and its ticks for all and for none."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from outcrop.gui.data.column_list import ColumnList
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.controls import SMALL, caption, label, link
from outcrop.gui.widgets.layouts import column, row
from outcrop.gui.widgets.search_box import SearchBox, offer_to_tick


class ColumnsPanel(QWidget):
    """Finds columns by any words of their names and labels, and ticks many at once."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.list = ColumnList(workspace)
        self.search = SearchBox()
        self.count = label(faint=True, scale=SMALL)
        self.count.setWordWrap(False)
        self._all = link("Tick all", self._tick_matches)
        self._none = link("Tick none", lambda: workspace.tick([]))
        title = row(caption("Columns"), None, self.count)
        self.setLayout(column(title, self.search, row(self._all, None, self._none), self.list))

        self.search.textChanged.connect(self.list.show_matches)
        self.search.textChanged.connect(self._show_counts)
        self.search.returnPressed.connect(self._tick_matches)
        self.search.returnPressed.connect(self.search.selectAll)  # so the next search replaces it
        down = QShortcut(QKeySequence(Qt.Key.Key_Down), self.search, self.list.setFocus)
        down.setContext(Qt.ShortcutContext.WidgetShortcut)
        workspace.ticks_changed.connect(self._show_counts)
        workspace.opened.connect(self.search.clear)
        workspace.opened.connect(self.list.scrollToTop)

    def start_search(self) -> None:
        """Give the keyboard to the search box."""
        self.search.setFocus()
        self.search.selectAll()

    def _tick_matches(self) -> None:
        """Tick what is listed, but the subject and the weights only if they were searched for."""
        design = self._workspace.design
        skipped = () if self.search.text().strip() else (design.subject, design.case_weights)
        names = [name for name in self.list.names if name not in skipped]
        self._workspace.tick(list(dict.fromkeys([*self._workspace.ticked, *names])))

    def _show_counts(self) -> None:
        n_ticked = len(self._workspace.ticked)
        names = self.list.names
        self.count.setText(f"{n_ticked:,} of {len(self._workspace.table.columns):,} ticked")
        self._all.setText(offer_to_tick(self.search.text(), len(names)))
        self._all.setEnabled(not {*names} <= {*self._workspace.ticked})
        self._none.setEnabled(n_ticked > 0)
