"""What the window is showing. Panels change this and listen to it; they do not know each other."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from outcrop.gui.state.history import History, Home
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.state.selection import Selection, union
from outcrop.plots.painting.picking import Pick
from outcrop.plots.painting.theme import Theme
from outcrop.plots.scene.gestures import Tool
from outcrop.project.view_state import Subject, ViewState
from outcrop.results.result import Heading, Interim, Result
from outcrop.table import Column, Table
from outcrop.table.arrays import Integers

if TYPE_CHECKING:  # they load the readers, which the empty window does not wait for
    from outcrop.project.document import Document
    from outcrop.project.entry import Entry
    from outcrop.project.project import Project


class Workspace(QObject):
    opened = Signal()
    changed = Signal()
    """After any change to the project, and after the signals below that it leads to."""
    about_to_refill = Signal()
    """Before the panels hear of another table or result."""
    table_changed = Signal()
    ticks_changed = Signal()
    shown_changed = Signal()
    beside_changed = Signal()
    selection_changed = Signal()
    interim_changed = Signal()
    tool_changed = Signal()
    viewing_changed = Signal(object)
    """With the figure's tab in which it was changed. Another may show the same figure."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.history = History()
        self.background = Jobs(self)
        """For work that the user did not ask for, such as drawing, and is not told about."""
        self.table = Table([])
        self.ticked: list[str] = []
        """In the order of ticking, which is the order of the axes."""
        self.shown: Result | None = None
        self.beside: Subject | None = None
        self.selection: Selection | None = None
        self.interim: Interim | None = None
        self.tool: Tool = "box"

    @property
    def project(self) -> "Project":
        return self.history.project

    @property
    def document(self) -> "Document":
        return self.project.document

    @property
    def results(self) -> list[Result]:
        return self.project.results if self.history else []

    @property
    def entry(self) -> "Entry | None":
        """That of the result that is shown."""
        return self.project.entry_of(self.shown) if self.shown else None

    @property
    def is_unsaved(self) -> bool:
        if not self.history or self.project is (home := self.history.home).saved:
            return False
        return self.project.holds_work or home.path is not None

    def as_it_stands(self) -> "Project":
        """With how it is being looked at."""
        project = self.project
        alive = [None, *project.subjects_by_key]
        viewings = {
            key: viewing
            if not viewing.colours or viewing.colours.result in alive
            else replace(viewing, colours=None)
            for key, viewing in self.history.home.viewings.items()
            if key[0] in alive
        }
        shown, beside = (project.key_of(own) if own else None for own in (self.shown, self.beside))
        return replace(project, view_state=ViewState(shown, beside, self.ticked, viewings))

    def open(self, project: "Project", path: Path | None = None, fingerprint: str = "") -> None:
        """Start on a project. If it came from a file, that has this path and fingerprint."""
        view_state, project = project.view_state, replace(project, view_state=ViewState())
        home = Home(path, project, {path.resolve(): fingerprint}) if path else Home()
        self._move(partial(self.history.start, project, home), view_state)
        self.opened.emit()

    def commit(self, project: "Project", view_state: ViewState | None = None) -> None:
        self._move(partial(self.history.advance, project), view_state)

    def amend(self, project: "Project") -> None:
        """Commit a project as a part of the last change, such as one more letter of a note."""
        self._move(partial(self.history.amend, project))

    def change(self, document: "Document") -> None:
        self.commit(replace(self.project, document=document))

    def undo(self) -> None:
        self._move(self.history.undo)

    def redo(self) -> None:
        self._move(self.history.redo)

    def is_up_to_date(self, result: Result) -> bool:
        return self.project.entry_of(result).is_up_to_date(self.document)

    def table_with_new_columns(self) -> Table:
        return self.table.extended(self.columns_to_keep()) if self.shown else self.table

    def columns_to_keep(self) -> list[Column]:
        """The new columns of the result that is shown, if they fit the table and are not in it."""
        if (entry := self.entry) is None or entry.rows is not self.document.rows:
            return []
        kept = {id(column.values) for column in self.table.columns}
        return [column for column in entry.new_columns if id(column.values) not in kept]

    def theme_for(self, result: Result | None, theme: Theme) -> Theme:
        """With the colours of its findings."""
        if result is None:
            return theme
        theme = theme if result.colours is None else theme.colouring(result.colours)
        return replace(theme, own=dict(self.project.annotations_of(result).colours.items()))

    def tick(self, names: list[str]) -> None:
        self.ticked = names
        self.ticks_changed.emit()

    def toggle(self, name: str) -> None:
        others = [ticked for ticked in self.ticked if ticked != name]
        self.tick(others if name in self.ticked else [*others, name])

    def show(self, result: Result | None) -> None:
        if result is not self.shown:
            self.shown = result
            self.about_to_refill.emit()
            self.shown_changed.emit()
            self.selection_changed.emit()

    def show_beside(self, subject: Subject | None) -> None:
        if subject is not self.beside:
            self.beside = subject
            self.beside_changed.emit()

    def show_interim(self, interim: Interim | None) -> None:
        if interim is not self.interim:
            self.interim = interim
            self.interim_changed.emit()

    def use_tool(self, tool: Tool) -> None:
        self.tool = tool
        self.tool_changed.emit()

    def selected_rows(self) -> Integers | None:
        """As the table counts them."""
        return self.selection.rows_in(self.document.rows) if self.selection else None

    def select(self, selection: Selection | None, adds: bool = False) -> None:
        if adds and self.selection:
            selection = (
                self.selection.joined(selection, self.document.rows)
                if selection
                else self.selection
            )
        self.selection = selection
        self.selection_changed.emit()

    def select_finding(self, finding: int | None, adds: bool = False) -> None:
        if self.shown:
            self.pick(self.shown, Pick([] if finding is None else [finding]), adds)

    def select_heading(self, heading: Heading, adds: bool = False) -> None:
        if entry := self.entry:
            self.select(Selection(heading.rows, entry.rows, entry.result, None, heading), adds)

    def pick(self, subject: Subject, pick: Pick, adds: bool = False) -> None:
        among, rows = self.project.rows_of(subject), pick.rows
        if isinstance(subject, Result) and (
            findings := [f for f in pick.findings if f < len(subject.findings)]
        ):
            if len(findings) == 1:
                self.select(
                    Selection(subject.findings[findings[0]].rows, among, subject, findings[0]), adds
                )
                return
            rows = union([subject.findings[finding].rows for finding in findings], len(among))
        self.select(Selection(rows, among) if rows is not None and len(rows) else None, adds)

    def _move(self, step: Callable[[], None], view_state: ViewState | None = None) -> None:
        """Everything is brought into line first, since any listener may ask about any of it."""
        before, results = self.document if self.history else None, self.results
        shown, beside = self.shown, self.beside
        step()
        project, is_edited = self.project, self.document is not before
        new = [result for result in project.results if result not in results]
        if view_state:
            self.shown = next(
                (e.result for e in project.entries if e.key == view_state.shown), None
            )
            self.beside = project.subjects_by_key.get(view_state.beside or "")
            self.ticked = [name for name in view_state.ticked if name in project.table]
            self.history.home.viewings.update(view_state.viewings)
        elif is_edited:
            self.ticked = _following(self.ticked, self.table, project.table)
        if (new and not (view_state and view_state.shown)) or self.shown not in project.results:
            self.shown = next(reversed(new or project.results), None)
        if self.beside not in project.subjects:
            self.beside = None
        if (
            is_edited
            or new
            or (self.selection and self.selection.result not in [None, *project.results])
        ):
            self.selection = None
        self.table = project.table

        for signal, is_due in [
            (self.about_to_refill, is_edited or self.shown is not shown),
            (self.table_changed, is_edited),
            (self.ticks_changed, is_edited),
            (self.shown_changed, self.shown is not shown),
            (self.beside_changed, self.beside is not beside),
            (self.changed, True),
            (self.selection_changed, True),
        ]:
            if is_due:
                signal.emit()


def _following(ticked: list[str], before: Table, after: Table) -> list[str]:
    """A tick follows its column through a change of name."""
    new_names = {id(column.values): column.name for column in after.columns}
    followed = (
        name if name in after else new_names.get(id(before[name].values)) for name in ticked
    )
    return list(dict.fromkeys(filter(None, followed)))
