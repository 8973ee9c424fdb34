"""Opening the dialogs that export a figure, compose several, and put the report together."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from outcrop.gui.plotting.figure_tab import FigureTab
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.state.workspace import Workspace
from outcrop.project.outline import Composition, Item

if TYPE_CHECKING:  # they load every figure's drawer
    from outcrop.gui.outline.report_dialog import ReportDialog
    from outcrop.gui.plotting.export_dialog import ExportDialog
    from outcrop.plots.render.export import Page

_NO_FIGURE = "There is no figure yet. Run an analysis, or make a plot."
_USUAL_REPEATS_ACROSS = 3


class ExportController(QObject):
    """Owns the dialogs for figures and for the report. The size of an export is remembered."""

    status_reported = Signal(str)
    failed = Signal(str)

    def __init__(self, window: QWidget, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__(window)
        self._window = window
        self._workspace = workspace
        self._jobs = jobs
        self._page: Page | None = None
        self.export_dialog: ExportDialog | None = None
        self.report_dialog: ReportDialog | None = None

    def export_figure(self, tab: FigureTab | None) -> None:
        """Open the export dialog for a tab's figure, as it looks."""
        from outcrop.gui.plotting.export_dialog import ExportDialog
        from outcrop.plots.render.export import FULL_PAGE

        if tab is None:
            self.status_reported.emit(_NO_FIGURE)
            return
        figure, view = tab.plot.figure, tab.plot.view
        name = f"{Path(self._workspace.table.source).stem} {figure.name.lower()}"
        dialog = ExportDialog(lambda: (figure, view), name, self._page or FULL_PAGE, self._window)
        dialog.finished.connect(lambda _: setattr(self, "_page", dialog.page))
        self._open(dialog)

    def compose(self, *tabs: FigureTab | None) -> None:
        """Open the composer on the figures of some tabs, as they look."""
        self._open_composer(Composition(_items_of(tabs)))

    def repeat(self, tab: FigureTab | None) -> None:
        """Open the composer on one figure, repeated for the first column that has groups."""
        from outcrop.gui.plotting.composer_dialog import sources_of_groups

        panels = _items_of((tab,))
        source = next(iter(sources_of_groups(self._workspace.project).values()), None)
        if not panels:
            self.status_reported.emit(_NO_FIGURE)
        elif source is None:
            self.failed.emit(
                "There is nothing to repeat it for. That takes several files, a column of "
                "categories, or a result with groups."
            )
        else:
            self._open_composer(
                Composition(panels, source, _USUAL_REPEATS_ACROSS, shares_axes=True)
            )

    def make_report(self) -> None:
        """Open the report dialog."""
        from outcrop.gui.outline.report_dialog import ReportDialog

        dialog = self.report_dialog = ReportDialog(self._workspace, self._jobs, self._window)
        dialog.status_reported.connect(self.status_reported)
        dialog.failed.connect(self.failed)
        dialog.composition_requested.connect(
            lambda item: self._open_composer(item.composition, item)
        )
        dialog.open()

    def drop_export_dialog(self) -> None:
        """Close the dialog of a figure, and wait for its jobs."""
        if self.export_dialog:
            self.export_dialog.reject()
            self.export_dialog.jobs.close()
            self.export_dialog.deleteLater()
            self.export_dialog = None

    def _open_composer(self, composition: Composition, pinned: Item | None = None) -> None:
        from outcrop.gui.plotting.composer_dialog import ComposerDialog

        parent = self.report_dialog if pinned and self.report_dialog else self._window
        self._open(ComposerDialog(self._workspace, composition, parent, pinned))

    def _open(self, dialog: "ExportDialog") -> None:
        self.drop_export_dialog()
        self.export_dialog = dialog
        dialog.status_reported.connect(self.status_reported)
        dialog.open()


def _items_of(tabs: tuple[FigureTab | None, ...]) -> tuple[Item, ...]:
    return tuple(item for tab in tabs if tab and (item := tab.item_for_report()))
