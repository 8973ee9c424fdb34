"""The middle of the window: the data, then the figures and tables of the result that is shown."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QTextBrowser, QWidget

from outcrop.bundled import resource
from outcrop.gui.data_tab import DataTab
from outcrop.gui.figure_tab import FigureTab
from outcrop.gui.grid import Grid
from outcrop.gui.widgets import without_shortcut
from outcrop.gui.workspace import Workspace


class Tabs(QTabWidget):
    export_requested = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.data = DataTab(workspace)
        self.addTab(self.data, "Data")
        workspace.shown_changed.connect(self._reload)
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
        self.setCurrentIndex(0)
        while old := self.widget(1):
            self.removeTab(1)
            old.setParent(None)
            old.deleteLater()
        if (result := self._workspace.shown) is None:
            return
        for figure in result.figures:
            tab = FigureTab(figure, self._workspace)
            tab.export_requested.connect(self.export_requested)
            self._add(tab, figure.name)
        for name, table in result.tables.items():
            if table.n_rows:
                grid = Grid()
                grid.verticalHeader().hide()
                grid.show_table(table)
                self._add(grid, name)
        self.setCurrentIndex(1)

    def _add(self, tab: QWidget, name: str) -> None:
        self.addTab(tab, without_shortcut(name))
