"""The main window, which puts the parts together."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from outcrop.gui.documents import Documents
from outcrop.gui.export_dialog import ExportDialog
from outcrop.gui.jobs import Jobs
from outcrop.gui.menus import Menus
from outcrop.gui.status import StatusBar
from outcrop.gui.welcome import Welcome
from outcrop.gui.widgets import Message, button, column, holding, row
from outcrop.gui.workbench import Workbench
from outcrop.gui.workspace import Workspace
from outcrop.plots.export import FULL_PAGE
from outcrop.readers.source import Source


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Outcrop")
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.resize(1280, 800)
        self.workspace, self.jobs = Workspace(self), Jobs(self)
        self.documents = documents = Documents(self, self.workspace, self.jobs)
        self.export_dialog: ExportDialog | None = None

        self.problem = Message()
        self._retry = button(
            "Import settings…", lambda: documents.show_import_settings(documents.unreadable)
        )
        self.welcome, self.workbench = Welcome(), Workbench(self.workspace, self.jobs)
        self.pages = QStackedWidget()
        self.pages.addWidget(self.welcome)
        self.pages.addWidget(self.workbench)
        banner = row(self.problem, self._retry)
        banner.setStretchFactor(self.problem, 1)
        layout = column(banner, self.pages)
        layout.setStretchFactor(self.pages, 1)
        layout.setSpacing(0)
        self.setCentralWidget(holding(layout))
        self.status = StatusBar(self.workspace, self.jobs)
        self.setStatusBar(self.status)
        self.menus = Menus(self)
        self._show_problem("")

        account = self.workbench.tabs.data.account
        account.settings_requested.connect(documents.show_import_settings)
        account.notes.remedy_chosen.connect(documents.remedy)
        documents.failed.connect(self._show_problem)
        documents.told.connect(self.status.tell)
        self.welcome.browse_requested.connect(documents.browse)
        self.welcome.file_chosen.connect(self.open_file)
        self.workbench.tabs.export_requested.connect(self.export_figure)
        self.workbench.tabs.table_export_requested.connect(documents.save_table)
        self.workbench.tabs.picture_requested.connect(documents.save_picture)
        self.status.describe_requested.connect(self.workbench.describe_selection)
        self.workbench.apply_requested.connect(documents.apply_result)
        self.workbench.keep_requested.connect(documents.keep_columns)
        self.workbench.keep_requested.connect(self.workbench.columns.scrollToBottom)
        self.workspace.table_changed.connect(self._show_workbench)

    def open_file(self, path: Path) -> None:
        self.documents.open(Source.of(path))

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

    def escape(self) -> None:
        self._show_problem("")
        if self.jobs.running:
            self.jobs.cancel_all()
        elif self.workspace.selection:
            self.workspace.select_finding(None)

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
        if self.documents.dialog:
            self.documents.dialog.reject()
        # A file that is being written is finished first.
        self.jobs.cancel(*(lane for lane in self.jobs.running if not lane.startswith("saving")))
        self.jobs.wait()
        self._drop_export_dialog()
        super().closeEvent(event)

    def _show_workbench(self) -> None:
        self.pages.setCurrentWidget(self.workbench)
        self.setWindowTitle(f"{self.workspace.table.source} – Outcrop".replace("[*]", "[*][*]"))

    def _show_problem(self, message: str) -> None:
        self.problem.say(message)
        self._retry.setVisible(bool(message and self.documents.unreadable))

    def _drop_export_dialog(self) -> None:
        if self.export_dialog:
            self.export_dialog.reject()
            self.export_dialog.jobs.wait()
            self.export_dialog.deleteLater()
            self.export_dialog = None
