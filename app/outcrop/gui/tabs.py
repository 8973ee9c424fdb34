"""The middle of the window: the data, then the figures and tables of the result that is shown."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QTextBrowser, QWidget

from outcrop.bundled import resource
from outcrop.gui.data_tab import DataTab
from outcrop.gui.figure_tab import FigureTab
from outcrop.gui.tables_tab import TablesTab, grid_of
from outcrop.gui.widgets import without_shortcut
from outcrop.gui.workspace import Workspace
from outcrop.plots.screen import Plot

_MOST_TABLE_TABS = 3


class Tabs(QTabWidget):
    export_requested = Signal()
    picture_requested = Signal(object)
    setting_dragged = Signal(str, object)
    table_export_requested = Signal(object, str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.data = DataTab(workspace)
        self.addTab(self.data, "Data")
        self.interim: Plot | None = None
        workspace.shown_changed.connect(self._reload)
        workspace.interim_changed.connect(self._show_interim)
        workspace.table_changed.connect(lambda: self.setCurrentWidget(self.data))

    def figure_tab(self) -> FigureTab | None:
        """The one in front, or else the first."""
        tabs = [self.currentWidget(), *map(self.widget, range(self.count()))]
        return next((tab for tab in tabs if isinstance(tab, FigureTab)), None)

    def show_help(self, topic: str) -> None:
        page = self.widget(self.count() - 1)
        if not isinstance(page, QTextBrowser):
            page = QTextBrowser()
            page.document().setDocumentMargin(16)
            self.addTab(page, "Help")
        page.setMarkdown(resource("help", f"{topic}.md").read_text(encoding="utf-8"))
        self.setCurrentWidget(page)

    def _reload(self) -> None:
        """A tab stays in front if the new result has one of the same name."""
        in_front, focused = self.tabText(self.currentIndex()), self.window().focusWidget()
        had_focus = self.currentIndex() > 0 and self.currentWidget().isAncestorOf(focused)
        self.setCurrentIndex(0)
        self.interim = None
        while old := self.widget(1):
            self._discard(old)
        if (result := self._workspace.shown) is None:
            return
        for figure in result.figures:
            tab = FigureTab(figure, self._workspace)
            tab.export_requested.connect(self.export_requested)
            tab.picture_requested.connect(self.picture_requested)
            tab.plot.setting_dragged.connect(self.setting_dragged)
            self._add(tab, figure.name)
        tables = {name: table for name, table in result.tables.items() if table.n_rows}
        if len(tables) > _MOST_TABLE_TABS:
            together = TablesTab(tables)
            together.export_requested.connect(self.table_export_requested)
            self._add(together, "Tables")
        else:
            for name, table in tables.items():
                self._add(grid_of(table), name)
        alike = [place for place in range(1, self.count()) if self.tabText(place) == in_front]
        self.setCurrentIndex(alike[0] if alike else 1)
        if alike and had_focus:
            self.currentWidget().setFocus()

    def _show_interim(self) -> None:
        """It comes to the front once, so that the user can look elsewhere meanwhile."""
        interim = self._workspace.interim
        if interim and self.interim:
            self.interim.figure = interim.figure
            self.interim.change_view()
        elif interim:
            self.interim = Plot(interim.figure)
            self.setCurrentIndex(self.insertTab(1, self.interim, "Best so far"))
        elif self.interim:
            self._discard(self.interim)
            self.interim = None

    def _add(self, tab: QWidget, name: str) -> None:
        self.addTab(tab, without_shortcut(name))

    def _discard(self, tab: QWidget) -> None:
        self.removeTab(self.indexOf(tab))
        tab.setParent(None)
        tab.deleteLater()
