"""The main window: it lays the panels out, and owns the menus and the opening of files."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QStackedWidget

from outcrop.bundled import samples
from outcrop.gui import analysis_panel, recent
from outcrop.gui.export_dialog import ExportDialog
from outcrop.gui.file_dialogs import ask_what_to_open
from outcrop.gui.jobs import Jobs
from outcrop.gui.status import StatusBar
from outcrop.gui.welcome import Welcome
from outcrop.gui.widgets import Message, column, holding
from outcrop.gui.workbench import Workbench
from outcrop.gui.workspace import Workspace
from outcrop.plots.export import FULL_PAGE
from outcrop.progress import Progress
from outcrop.readers.options import Options, Reading

Key = QKeySequence.StandardKey


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Outcrop")
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.resize(1280, 800)
        self.workspace, self.jobs = Workspace(self), Jobs(self)
        self.export_dialog: ExportDialog | None = None

        self.problem = Message()
        self.welcome, self.workbench = Welcome(), Workbench(self.workspace, self.jobs)
        self.pages = QStackedWidget()
        self.pages.addWidget(self.welcome)
        self.pages.addWidget(self.workbench)
        layout = column(self.problem, self.pages)
        layout.setStretchFactor(self.pages, 1)
        self.setCentralWidget(holding(layout))
        self.status = StatusBar(self.workspace, self.jobs)
        self.setStatusBar(self.status)
        self._make_menus()

        self.welcome.browse_requested.connect(self.browse)
        self.welcome.file_chosen.connect(self.open_file)
        self.workbench.tabs.export_requested.connect(self.export_figure)
        self.workspace.shown_changed.connect(self._enable_actions)
        self._enable_actions()

    def browse(self) -> None:
        if path := ask_what_to_open(self):
            self.open_file(path)

    def open_file(self, path: Path) -> None:
        """What is open stays open until the new table has been read."""

        def read(progress: Progress) -> Reading:
            from outcrop.readers.opening import read_file

            return read_file(path, Options(), progress)

        def show(reading: Reading) -> None:
            self.jobs.cancel(analysis_panel.LANE)
            self.workspace.open(reading.table)
            self.workbench.account.show_reading(reading)
            self.pages.setCurrentWidget(self.workbench)
            self.setWindowTitle(f"{path.name} – Outcrop".replace("[*]", "[*][*]"))
            if path not in [sample.path for sample in samples()]:
                recent.remember(path)

        self.problem.say("")
        self.jobs.start("opening", f"Opening {path.name}", read, show, self.problem.say)

    def export_figure(self) -> None:
        if (tab := self.workbench.tabs.figure_tab()) is None:
            return
        figure, earlier = tab.plot.figure, self.export_dialog
        name = f"{Path(self.workspace.table.source).stem} {figure.name.lower()}"
        page = earlier.page if earlier else FULL_PAGE
        self._drop_export_dialog()
        self.export_dialog = ExportDialog(figure, tab.plot.view, name, page, self)
        self.export_dialog.finished_with.connect(self.status.tell)
        self.export_dialog.open()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if files := [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]:
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            self.open_file(Path(files[0]))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.hide()
        self.jobs.cancel_all()
        self.jobs.wait()
        self._drop_export_dialog()
        super().closeEvent(event)

    def _drop_export_dialog(self) -> None:
        if self.export_dialog:
            self.export_dialog.reject()
            self.export_dialog.jobs.wait()
            self.export_dialog.deleteLater()
            self.export_dialog = None

    def _make_menus(self) -> None:
        file, analyse, help_menu = map(self.menuBar().addMenu, ["&File", "&Analyse", "&Help"])
        self.open_action = _action(file, "&Open…", self.browse, Key.Open)
        sample_menu = file.addMenu("Open a &sample")
        for sample in samples():
            _action(sample_menu, sample.title, partial(self.open_file, sample.path))
        file.addSeparator()
        self.export_action = _action(file, "&Export figure…", self.export_figure, "Ctrl+E")
        file.addSeparator()
        _action(file, "&Quit", self.close, "Ctrl+Q")

        analyse.addActions(self.workbench.analysis_actions.actions())
        analyse.addSeparator()
        self.run_action = _action(analyse, "&Run", lambda: self.workbench.panel.run(), "Ctrl+R")
        _action(analyse, "&Cancel, or clear the selection", self._escape, "Esc")
        self.help_action = _action(
            help_menu, "&What does this mean?", self.workbench.show_help, "F1"
        )

        toolbar = self.addToolBar("Main")
        toolbar.setMovable(False)
        toolbar.addAction(self.open_action)
        toolbar.addSeparator()
        toolbar.addActions(self.workbench.analysis_actions.actions())
        toolbar.addSeparator()
        toolbar.addAction(self.export_action)

    def _enable_actions(self) -> None:
        has_table = bool(self.workspace.table.columns)
        for action in (self.run_action, self.help_action, self.workbench.analysis_actions):
            action.setEnabled(has_table)
        self.export_action.setEnabled(self.workspace.shown is not None)

    def _escape(self) -> None:
        self.problem.say("")
        if self.jobs.running:
            self.jobs.cancel_all()
        elif self.workspace.selection:
            self.workspace.select_finding(None)


def _action(menu: QMenu, text: str, effect: Callable[[], object], keys: Key | str = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(keys))
    action.triggered.connect(lambda: effect())
    return action
