"""Putting a report together beside its preview, and saving it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QImage, QPalette, QPixmap
from PySide6.QtWidgets import (
    QDialog,
    QLabel,
    QLineEdit,
    QMenu,
    QPlainTextEdit,
    QScrollArea,
    QSizePolicy,
    QWidget,
)

from outcrop import phrases
from outcrop.gui.outline.item_editor import ItemEditor
from outcrop.gui.outline.outline_list import OutlineList
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets import file_dialogs
from outcrop.gui.widgets.controls import (
    SMALL,
    button,
    label,
    link,
    menu_button,
    squeezable,
)
from outcrop.gui.widgets.item_names import fill_with_parts
from outcrop.gui.widgets.layouts import as_widget, column, row
from outcrop.gui.widgets.messages import Message
from outcrop.project.outline import Item, Outline
from outcrop.project.project import Project
from outcrop.project.short_report import items_of
from outcrop.report.contents import blocks_of, default_title
from outcrop.report.formats.parts import write_parts
from outcrop.report.formats.pdf import page_images
from outcrop.report.saving import REPORT_FORMATS, save_report
from outcrop.runtime.files import readable
from outcrop.runtime.progress import Progress

_PAGE_WIDTH = 640
_MOST_PAGES = 40
_PAUSE_MS = 300
_JOB_KEY = "report preview"
_FORMAT_NAMES = {"pdf": "PDF", "docx": "Word", "pptx": "PowerPoint", "html": "HTML"}
_WITHOUT_PINS = (
    "Nothing is pinned, so this is a short report of the current results. Pin figures, tables and "
    "findings in the window to build your own."
)


class ReportDialog(QDialog):
    """Lets the user choose, order and word a report's parts, previews its pages, and saves it."""

    status_reported = Signal(str)
    failed = Signal(str)
    composition_requested = Signal(object)
    """Carries a composition that is to be changed."""

    def __init__(self, workspace: Workspace, jobs: Jobs, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Report")
        self._workspace = workspace
        self._jobs = jobs
        self._committed: Project | None = None
        project = workspace.project
        self.title = QLineEdit(project.outline.title, placeholderText=default_title(project))
        self.title.setAccessibleName("Title")
        self.summary = QPlainTextEdit(project.outline.summary, tabChangesFocus=True)
        self.summary.setPlaceholderText("Your own words, to open the summary")
        self.summary.setAccessibleName("Summary")
        self.summary.setFixedHeight(52)
        self.parts = OutlineList(project)
        self.editor = ItemEditor()
        self.others = QMenu(self)
        self.preview = QScrollArea(widgetResizable=True)
        self.preview.setBackgroundRole(QPalette.ColorRole.Mid)
        self.preview.setAccessibleName("Preview")
        self.pages: list[QLabel] = []
        self.status = squeezable(label(faint=True))
        self.problem = Message()
        self._hint = label(_WITHOUT_PINS, faint=True, scale=SMALL)
        self._template = squeezable(label(faint=True, scale=SMALL))
        self._no_template = link("Use none", lambda: self._commit_template(None))
        self._debounce = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._lay_out()

        self._debounce.timeout.connect(self._refresh)
        workspace.changed.connect(self._follow_project)
        self.title.textChanged.connect(lambda _: self._commit_words())
        self.summary.textChanged.connect(self._commit_words)
        self.parts.changed.connect(self._commit_parts)
        self.parts.currentRowChanged.connect(self._edit_current)
        self.editor.edited.connect(self.parts.replace_current)
        self.editor.layout_requested.connect(self.composition_requested)
        self.others.aboutToShow.connect(self._offer_others)
        self._show_choices()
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
            button("Remove", self.parts.remove_current),
            None,
        )
        others_button = menu_button("Add a part", self.others, "Any figure, table or finding.")
        tip = "It goes below the line that is chosen."
        additions = row(
            button("Add a note", self._add_note, tip),
            button("Add a section", self._add_section, tip),
            others_button,
            None,
        )
        choose = link("Choose a template…", self._choose_template, "A .pptx or .potx file.")
        template = row(self._template, choose, self._no_template, spacing=0)
        template.setStretchFactor(self._template, 1)
        side = as_widget(
            column(
                label("Title and summary", bold=True),
                self.title,
                self.summary,
                label("Outline", bold=True),
                self._hint,
                self.parts,
                self.editor,
                order,
                additions,
                template,
            )
        )
        side.setFixedWidth(400)
        self.editor.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        footer = row(
            self.status,
            *(
                button(f"Save as {name}…", partial(self._save, ending))
                for ending, name in _FORMAT_NAMES.items()
            ),
            button(
                "Save as a folder…", self._save_parts, "A picture of each figure, and a workbook."
            ),
            button("Close", self.accept),
        )
        footer.setStretchFactor(self.status, 1)
        self.setLayout(column(row(side, self.preview), self.problem, footer, margin=10))
        self.resize(1120, min(860, self.screen().availableSize().height() - 60))

    @property
    def _outline(self) -> Outline:
        return self._workspace.project.outline

    def _commit(self, outline: Outline) -> None:
        """Put every change into the project at once, where it is autosaved, as one step of Undo."""
        project = self._workspace.project
        if outline != project.outline:
            is_a_further_change = project is self._committed
            self._committed = replace(project, outline=outline)
            if is_a_further_change:
                self._workspace.amend(self._committed)
            else:
                self._workspace.commit(self._committed)

    def _commit_words(self) -> None:
        summary = self.summary.toPlainText().strip()
        self._commit(replace(self._outline, title=self.title.text().strip(), summary=summary))

    def _commit_parts(self) -> None:
        if list(parts := self.parts.parts()) != items_of(self._workspace.project):
            self._commit(self._outline.with_items(parts))

    def _commit_template(self, path: Path | None) -> None:
        self._commit(replace(self._outline, template=path))

    def _follow_project(self) -> None:
        """Follow a change from elsewhere too, such as an appraisal that has come, or a new pin."""
        if self.isVisible():
            project = self._workspace.project
            if items_of(project) != list(self.parts.parts()):
                self.parts.show_project(project)
            self._show_choices()
            self._debounce.start()

    def _show_choices(self) -> None:
        template = self._outline.template
        self._hint.setVisible(not self._outline.has_pins)
        self._template.setText(
            f"Template for slides: {readable(template.name) if template else 'none'}"
        )
        self._no_template.setVisible(template is not None)

    def _edit_current(self) -> None:
        self.editor.show_item(self.parts.current_part(), self.parts.current_headings())
        QTimer.singleShot(0, self.parts, lambda: self.parts.scrollTo(self.parts.currentIndex()))

    def _add_note(self) -> None:
        self.parts.add(Item("note", None, ""))
        self.editor.note.setFocus()

    def _add_section(self) -> None:
        self.parts.add(Item("heading", None, ""))
        self.editor.heading.setFocus()

    def _offer_others(self) -> None:
        self.others.clear()
        kinds = "figure", "table", "finding", "problem"
        fill_with_parts(self.others, self._workspace.project, kinds, self.parts.add)

    def _choose_template(self) -> None:
        def check(_: Progress) -> None:
            from outcrop.report.formats.slide_templates import open_template

            open_template(path)

        if path := file_dialogs.ask_for_a_template(self):
            self.problem.show_text("")
            self._jobs.start(
                "template", "", check, lambda _: self._commit_template(path), self.problem.show_text
            )

    def _refresh(self) -> None:
        project = self._workspace.project_with_view_state()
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
        return f"{Path(self._workspace.table.source).stem} report"

    def _save(self, ending: str) -> None:
        formats = {ending: REPORT_FORMATS[ending]}
        if path := file_dialogs.ask_where_to_save(self, self._stem, formats, ending):
            self._write(lambda project, progress: save_report(project, [path], progress), path)

    def _save_parts(self) -> None:
        if folder := file_dialogs.ask_for_a_new_folder(self, self._stem):
            self._write(
                lambda project, progress: write_parts(blocks_of(project), folder, progress), folder
            )

    def _write(self, write: Callable[[Project, Progress], None], path: Path) -> None:
        """Write the report in a job. The window is told too, as this dialog may close first."""
        project = self._workspace.project_with_view_state()

        def finish(_: None) -> None:
            self.status.setText(f"Saved {path.name}")
            self.status_reported.emit(f"Saved {path}")

        def fail(problem: str) -> None:
            self.status.clear()
            if self.isVisible():
                self.problem.show_text(problem)
            else:
                self.failed.emit(problem)

        self.problem.show_text("")
        self.status.setText(f"Writing {path.name}…")
        self._jobs.start(
            f"saving {path}", f"Writing {path.name}", partial(write, project), finish, fail
        )
