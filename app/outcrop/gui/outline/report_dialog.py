"""Putting a report together beside its preview, and saving it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QImage, QPalette, QPixmap
from PySide6.QtWidgets import QDialog, QLabel, QLineEdit, QPlainTextEdit, QScrollArea, QWidget

from outcrop import phrases
from outcrop.gui.outline.outline_list import OutlineList
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets import file_dialogs
from outcrop.gui.widgets.controls import button, label, squeezable
from outcrop.gui.widgets.layouts import as_widget, column, row
from outcrop.gui.widgets.messages import Message
from outcrop.project.outline import Outline
from outcrop.project.project import Project
from outcrop.report.blocks import Block, blocks_of, default_title
from outcrop.report.formats.html import write_html
from outcrop.report.formats.parts import write_parts
from outcrop.report.formats.pdf import page_images, write_pdf
from outcrop.runtime.progress import Progress

_PAGE_WIDTH = 640
_MOST_PAGES = 40
_PAUSE_MS = 300
_JOB_KEY = "report preview"


class ReportDialog(QDialog):
    """Lets the user choose and order a report's parts, previews its pages, and saves it."""

    status_reported = Signal(str)
    failed = Signal(str)

    def __init__(self, workspace: Workspace, jobs: Jobs, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Report")
        self._workspace = workspace
        self._jobs = jobs
        self._project = workspace.project_with_view_state()
        self.title = QLineEdit(
            self._project.outline.title, placeholderText=default_title(self._project)
        )
        self.title.setAccessibleName("Title")
        self.parts = OutlineList(self._project)
        self.note = QPlainTextEdit(placeholderText="Your note", tabChangesFocus=True)
        self.note.setMaximumHeight(90)
        self.preview = QScrollArea(widgetResizable=True)
        self.preview.setBackgroundRole(QPalette.ColorRole.Mid)
        self.preview.setAccessibleName("Preview")
        self.pages: list[QLabel] = []
        self.status = squeezable(label(faint=True))
        self.problem = Message()
        self._debounce = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._committed_outline = self._outline()
        self._committed: Project | None = None
        self._lay_out()

        self._debounce.timeout.connect(self._refresh)
        workspace.changed.connect(self._follow_project)
        self.title.textChanged.connect(lambda _: self._commit_outline())
        self.parts.changed.connect(self._commit_outline)
        self.parts.currentRowChanged.connect(self._show_note)
        self.note.textChanged.connect(lambda: self.parts.rewrite_note(self.note.toPlainText()))
        self._show_note()
        self._refresh()

    def done(self, outcome: int) -> None:
        self._debounce.stop()
        self._workspace.background.cancel(_JOB_KEY)
        self.preview.setWidget(QWidget())  # a save may outlive the dialog, but the pages need not
        super().done(outcome)

    def _lay_out(self) -> None:
        order = row(
            button("Up", partial(self.parts.move_current, -1)),
            button("Down", partial(self.parts.move_current, 1)),
            None,
            button("Add a note", self._add_note, "It goes below the line that is chosen."),
        )
        side = as_widget(
            column(
                label("Title", bold=True),
                self.title,
                label("Tick what goes in", bold=True),
                self.parts,
                self.note,
                order,
            )
        )
        side.setFixedWidth(380)
        footer = row(
            self.status,
            button("Save as PDF…", partial(self._save, "pdf", "PDF document", write_pdf)),
            button("Save as HTML…", partial(self._save, "html", "Web page", write_html)),
            button(
                "Save as a folder…", self._save_parts, "A picture of each figure, and a workbook."
            ),
            button("Close", self.accept),
        )
        footer.setStretchFactor(self.status, 1)
        self.setLayout(column(row(side, self.preview), self.problem, footer, margin=10))
        self.resize(1100, min(860, self.screen().availableSize().height() - 60))

    def _outline(self) -> Outline:
        return Outline(self.title.text().strip(), self.parts.parts())

    def _commit_outline(self) -> None:
        """Put every change into the project at once, where it is autosaved, as one step of Undo."""
        self._debounce.start()
        if (outline := self._outline()) == self._committed_outline:
            return
        self._committed_outline = outline
        project = self._workspace.project
        commit = self._workspace.amend if project is self._committed else self._workspace.commit
        self._committed = replace(project, outline=outline.brought_up_to(project.appraised_by_key))
        commit(self._committed)

    def _follow_project(self) -> None:
        if self.isVisible():
            self._debounce.start()

    def _project_with_outline(self) -> Project:
        entries = self._workspace.project.entries  # an appraisal may have come since it opened
        return replace(self._project, entries=entries, outline=self._outline())

    def _add_note(self) -> None:
        self.parts.add_note()
        self.note.setFocus()

    def _show_note(self) -> None:
        text = self.parts.current_note()
        self.note.setVisible(text is not None)
        with QSignalBlocker(self.note):
            self.note.setPlainText(text or "")

    def _refresh(self) -> None:
        project = self._project_with_outline()
        width = round(_PAGE_WIDTH * self.devicePixelRatioF())

        def draw(progress: Progress) -> tuple[list[QImage], int]:
            return page_images(blocks_of(project), width, _MOST_PAGES, progress)

        self._workspace.background.start(
            _JOB_KEY, "", draw, self._show_pages, self.problem.show_text
        )

    def _show_pages(self, answer: tuple[list[QImage], int]) -> None:
        images, n_pages = answer
        bar = self.preview.verticalScrollBar()
        self.pages = [QLabel(alignment=Qt.AlignmentFlag.AlignCenter) for _ in images]
        scroll_position = bar.value()
        for page, image in zip(self.pages, images, strict=True):
            image.setDevicePixelRatio(self.devicePixelRatioF())
            page.setPixmap(QPixmap.fromImage(image))
        sheets = as_widget(column(*self.pages, None, margin=10))
        self.preview.setWidget(sheets)
        sheets.setAutoFillBackground(False)
        bar.setValue(scroll_position)
        rest = f" The first {len(images)} are shown." if len(images) < n_pages else ""
        self.status.setText(f"{phrases.counted(n_pages, 'page')}.{rest}")

    @property
    def _stem(self) -> str:
        return f"{Path(self._project.table.source).stem} report"

    def _save(
        self, ending: str, description: str, write: Callable[[list[Block], Path, Progress], None]
    ) -> None:
        if path := file_dialogs.ask_where_to_save(self, self._stem, {ending: description}, ending):
            self._write(write, path)

    def _save_parts(self) -> None:
        if folder := file_dialogs.ask_for_a_new_folder(self, self._stem):
            self._write(write_parts, folder)

    def _write(self, write: Callable[[list[Block], Path, Progress], None], path: Path) -> None:
        """Write the report in a job. The window is told too, as this dialog may close first."""
        project = self._project_with_outline()

        def finish(_: None) -> None:
            self.status.setText(f"Saved {path}")
            self.status_reported.emit(self.status.text())

        def fail(problem: str) -> None:
            self.status.clear()
            if self.isVisible():
                self.problem.show_text(problem)
            else:
                self.failed.emit(problem)

        self.problem.show_text("")
        self.status.setText(f"Writing {path.name}…")
        self._jobs.start(
            f"saving {path}",
            f"Writing {path.name}",
            lambda progress: write(blocks_of(project), path, progress),
            finish,
            fail,
        )
