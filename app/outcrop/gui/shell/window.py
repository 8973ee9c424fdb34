"""The main window, which puts the parts together."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QDialog, QMainWindow, QStackedWidget

from outcrop.gui.controllers.autosave import Autosave
from outcrop.gui.controllers.exporting import ExportController
from outcrop.gui.controllers.opening import OpenController, local_paths
from outcrop.gui.controllers.saving import SaveController
from outcrop.gui.controllers.subset_actions import SubsetActions
from outcrop.gui.controllers.table_actions import TableActions
from outcrop.gui.shell.error_banner import ErrorBanner
from outcrop.gui.shell.menus import Menus, MenuTargets
from outcrop.gui.shell.status import StatusBar
from outcrop.gui.shell.theme import apply_theme, prepare_theme
from outcrop.gui.shell.welcome import Welcome
from outcrop.gui.shell.workbench import Workbench
from outcrop.gui.state import settings as stored_settings
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.focus_ring import FocusRing
from outcrop.gui.widgets.icons import recolour_icons
from outcrop.gui.widgets.layouts import as_widget, column
from outcrop.gui.widgets.messages import CAUTION, HINT, Banner, Message
from outcrop.readers.source import Source
from outcrop.runtime.bundled import sample_at
from outcrop.runtime.files import readable

if TYPE_CHECKING:
    from outcrop.gui.plotting.export_dialog import ExportDialog


class Window(QMainWindow):
    """The main window. It owns the workspace, the jobs and the controllers, and connects them."""

    def __init__(self) -> None:
        prepare_theme(stored_settings.appearance())
        super().__init__()
        self.setWindowTitle("Outcrop")
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.resize(1280, 800)
        self.workspace = Workspace(self)
        self.jobs = Jobs(self)
        self.saving = SaveController(self, self.workspace, self.jobs)
        self.autosave = Autosave(self, self.workspace)
        self.table_actions = TableActions(self, self.workspace, self.jobs)
        self.subset_actions = SubsetActions(self, self.workspace, self.jobs, self.table_actions)
        self.opening = OpenController(
            self, self.workspace, self.jobs, self.saving, self.table_actions
        )
        self.exporting = ExportController(self, self.workspace, self.jobs)
        self._may_close = False

        self.problem = Banner({"Import settings…": self.opening.try_other_settings})
        self.recovery = Banner(
            {"Recover": self._recover, "Discard": self._discard_recovery}, CAUTION
        )
        self.error_banner = ErrorBanner()
        self.first_step = Message(HINT)
        self.welcome = Welcome()
        self.workbench = Workbench(self.workspace, self.jobs)
        self.pages = QStackedWidget()
        self.pages.addWidget(self.welcome)
        self.pages.addWidget(self.workbench)
        banners = [self.error_banner, self.recovery, self.problem, self.first_step]
        messages = column(*banners, spacing=4)
        messages.setContentsMargins(12, 4, 12, 0)
        layout = column(messages, self.pages, spacing=0)
        layout.setStretchFactor(self.pages, 1)
        self.setCentralWidget(as_widget(layout))
        targets = MenuTargets(
            workbench=self.workbench,
            opening=self.opening,
            saving=self.saving,
            table_actions=self.table_actions,
            subset_actions=self.subset_actions,
            open_file=self.open_file,
            exporting=self.exporting,
            escape=self.escape,
        )
        self.menus = Menus(self, self.workspace, targets)
        self.status = StatusBar(self.workspace, self.jobs, self.menus.selection)
        self.setStatusBar(self.status)
        self.focus_ring = FocusRing(self)
        self._connect()
        self._offer_recovery()
        self._apply_theme()
        self.has_restored_geometry = stored_settings.restore_layout(self, self.workbench.splitters)

    def _connect(self) -> None:
        table_actions = self.table_actions
        bench = self.workbench
        bench.tabs.data.import_notes.settings_requested.connect(self.opening.show_import_settings)
        bench.tabs.data.import_notes.notes.remedy_chosen.connect(self.opening.remedy)
        for sender in (table_actions, self.opening, self.saving, self.autosave, bench):
            sender.failed.connect(self._show_problem)
        self.subset_actions.failed.connect(self._show_problem)
        self.subset_actions.status_reported.connect(self.status.show_status)
        bench.findings.look_within_requested.connect(self.subset_actions.look_within_selection)
        bench.findings.look_within_requested.connect(bench.offer_next_analysis)
        self.autosave.failure_cleared.connect(self._withdraw_problem)
        table_actions.status_reported.connect(self.status.show_status)
        bench.runner.status_reported.connect(self.status.show_status)
        self.workspace.status_reported.connect(self.status.show_status)
        self.opening.status_reported.connect(self.status.show_status)
        self.saving.saved.connect(self._show_saved)
        self.welcome.browse_requested.connect(self.opening.browse)
        self.welcome.file_chosen.connect(self.open_file)
        self.exporting.failed.connect(self._show_problem)
        self.exporting.status_reported.connect(self.status.show_status)
        bench.tabs.export_requested.connect(self.exporting.export_figure)
        bench.comparison_pane.export_requested.connect(self.exporting.export_figure)
        bench.comparison_pane.both_requested.connect(
            lambda beside: self.exporting.compose(bench.tabs.figure_tab(), beside)
        )
        bench.tabs.table_export_requested.connect(table_actions.save_table)
        bench.tabs.picture_requested.connect(table_actions.save_picture)
        self.status.describe_requested.connect(bench.describe_selection)
        self.status.design_requested.connect(table_actions.ask_what_a_row_is)
        self.status.weights_chosen.connect(table_actions.weight_by)
        bench.findings.one_row_each_requested.connect(table_actions.reduce_to_subjects)
        result_actions = bench.findings.result_actions
        result_actions.apply_requested.connect(table_actions.apply_result)
        result_actions.keep_requested.connect(table_actions.keep_columns)
        result_actions.keep_requested.connect(bench.columns.list.scrollToBottom)
        result_actions.compare_requested.connect(bench.compare_kept_groups)
        QApplication.styleHints().colorSchemeChanged.connect(self._apply_theme)
        self.workspace.changed.connect(self._show_workbench)
        self.workspace.about_to_refill.connect(self._defer_painting)

    def open_file(self, path: Path) -> None:
        """Open a table, a project or a folder."""
        self.opening.open(Source.of(path))

    @property
    def export_dialog(self) -> "ExportDialog | None":
        """The latest dialog that exports a figure or composes several."""
        return self.exporting.export_dialog

    @property
    def report_dialog(self) -> QDialog | None:
        """The latest dialog of the report."""
        return self.exporting.report_dialog

    def escape(self) -> None:
        """Clear the problem, and cancel the running jobs or, if there are none, the selection."""
        self._show_problem("")
        if self.jobs.running:
            self.jobs.cancel_all()
        elif self.workspace.selection:
            self.workspace.select(None)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            recolour_icons(self)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if local_paths(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := local_paths(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            self.opening.open_paths(paths)

    def close_without_asking(self) -> None:
        """Close the window without asking about unsaved work."""
        self._may_close = True
        self.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.workspace.is_unsaved and not self._may_close:
            event.ignore()
            self.saving.when_safe(self.close_without_asking)
            return
        stored_settings.save_layout(self, self.workbench.splitters)
        self.hide()
        for dialog in (self.table_actions.dialog, self.report_dialog, self.saving.question):
            if dialog:
                dialog.reject()
        # A file that is being written is finished first.
        self.jobs.cancel(*(key for key in self.jobs.running if not key.startswith("saving")))
        self.workspace.background.cancel_all()
        self.workbench.appraisals.stop()
        self.autosave.stop()
        for jobs in (self.jobs, self.workspace.background, self.workbench.appraisals.jobs):
            jobs.close()
        self.exporting.drop_export_dialog()
        super().closeEvent(event)

    def _apply_theme(self) -> None:
        apply_theme(stored_settings.appearance())

    def _defer_painting(self) -> None:
        """Put off painting until a later turn of the event loop.

        Filling every panel and painting them all would be one long pause; this makes it two. It has
        to come before the filling: a panel that has asked to be painted still would be.
        """
        self.workbench.setUpdatesEnabled(False)
        # With no delay at all, the painting would come before the clicks and timers that wait.
        QTimer.singleShot(1, self.workbench, lambda: self.workbench.setUpdatesEnabled(True))

    def _show_workbench(self) -> None:
        self.pages.setCurrentWidget(self.workbench)
        path = self.workspace.history.file_state.path
        name = readable(path.name) if path else self.workspace.table.source
        name = name.replace("[*]", "[*][*]")  # Qt takes a single one for the mark of unsaved work
        self.setWindowTitle(f"{name}[*] – Outcrop")
        self.setWindowModified(self.workspace.is_unsaved)
        sample = None if self.workspace.results else sample_at(self.workspace.document.source.path)
        self.first_step.show_text(f"First step: {sample.first_step}" if sample else "")

    def _show_saved(self, path: Path) -> None:
        self.status.show_status(f"Saved {path}")
        self.autosave.schedule()
        self._show_workbench()

    def _show_problem(self, message: str) -> None:
        self.problem.show_text(
            message, has_remedy=self.sender() is self.opening and bool(self.opening.unreadable)
        )

    def _withdraw_problem(self, message: str) -> None:
        if self.problem.text() == message:
            self._show_problem("")

    def _offer_recovery(self) -> None:
        copy = self.autosave.orphan
        self.recovery.show_text(
            f"Outcrop closed unexpectedly, with work from {copy.time} unsaved." if copy else ""
        )

    def _recover(self) -> None:
        def adopt() -> None:
            self.autosave.adopt_orphan()
            self._offer_recovery()

        if copy := self.autosave.orphan:
            self.opening.recover(copy.path, adopt)

    def _discard_recovery(self) -> None:
        self.autosave.discard_orphan()
        self._offer_recovery()
