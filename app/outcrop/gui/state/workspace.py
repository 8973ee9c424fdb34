"""What the window is showing. Panels change this and listen to it; they do not know each other."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QObject, QPoint, Signal

from outcrop import phrases
from outcrop.gui.state.history import FileState, History
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.state.selection import Selection, union
from outcrop.plots.painting.picking import Pick
from outcrop.plots.painting.theme import Theme
from outcrop.project.view_state import Subject, ViewState
from outcrop.results.appraisal import Appraisal
from outcrop.results.finding import Finding
from outcrop.results.result import Interim, Result
from outcrop.runtime.progress import Progress
from outcrop.sampling import Sampling
from outcrop.sampling.detection import known_sampling_of, sampling_of
from outcrop.table import Column, Table
from outcrop.table.arrays import Integers
from outcrop.table.design import Design

if TYPE_CHECKING:  # they load the readers, which the empty window does not wait for
    from outcrop.project.document import Document
    from outcrop.project.entry import Entry
    from outcrop.project.project import Project

_MOST_ROWS_COUNTED_AT_ONCE = 50_000
_COUNTING_JOB = "subsets"
_DETECTION_JOB = "sampling"


class Workspace(QObject):
    """The model behind every panel: the project, the shown result, the ticks and the selection."""

    opened = Signal()
    changed = Signal()
    """Comes after any change to the project, and after the signals below that it leads to."""
    about_to_refill = Signal()
    """Comes before the panels hear of another table or result."""
    table_changed = Signal()
    edited = Signal()
    """Comes after `table_changed`, unless only the names or colours of kept groups changed."""
    ticks_changed = Signal()
    shown_changed = Signal()
    compared_changed = Signal()
    selection_changed = Signal()
    interim_changed = Signal()
    scope_changed = Signal()
    subsets_counted = Signal()
    """Comes when a job has found the rows of subsets that were not yet known at `changed`."""
    sampling_found = Signal()
    """Comes when a job has worked out what a row is, for a table that was new at `changed`."""
    gate_dragged = Signal(str, int)
    """Carries the key of a subset whose gate is being dragged, and how many rows it now holds."""
    subset_renaming_requested = Signal(str)
    subset_deletion_requested = Signal(str)
    subset_menu_requested = Signal(QPoint)
    """These three come from a gate in a plot. The menu is for the subset that is selected."""
    status_reported = Signal(str)
    viewing_changed = Signal(object)
    """Carries the tab in which a viewing was changed. Another tab may show the same figure."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.history = History()
        self.background = Jobs(self)
        """Runs work that the user did not ask for, such as drawing, and is not told about."""
        self.table = Table([])
        self.ticked: list[str] = []
        """The ticked columns, in the order of ticking, which is the order of the axes."""
        self.shown: Result | None = None
        self.compared: Subject | None = None
        """What the comparison pane shows, if it is open."""
        self.selection: Selection | None = None
        self.interim: Interim | None = None

    @property
    def project(self) -> "Project":
        """The current project. There is one only after a file has been opened."""
        return self.history.project

    @property
    def document(self) -> "Document":
        """The current project's source, steps and table."""
        return self.project.document

    @property
    def results(self) -> list[Result]:
        """The project's results, or an empty list if nothing is open."""
        return self.project.results if self.history else []

    @property
    def entry(self) -> "Entry | None":
        """The project's entry for the shown result, if there is one."""
        return self.project.entry_of(self.shown) if self.shown else None

    @property
    def sampling(self) -> Sampling | None:
        """How the table's rows depend on one another, or None while that is being detected."""
        return known_sampling_of(self.table)

    @property
    def design(self) -> Design:
        """The table's design, with whatever has been detected so far."""
        return self.sampling.design if self.sampling else self.table.design

    @property
    def scope(self) -> str | None:
        """The key of the subset that new analyses and plots look within, or None for all rows.

        While that subset is deleted or undone, its nearest ancestor stands in for it.
        """
        lineage = self.history.file_state.scope_lineage if self.history else []
        return next((key for key in reversed(lineage) if key in self.project.subsets), None)

    @property
    def is_unsaved(self) -> bool:
        """Whether closing the window now would lose work."""
        if not self.history:
            return False
        file_state = self.history.file_state
        if self.project is file_state.saved:
            return False
        return self.project.holds_work or file_state.path is not None

    def project_with_view_state(self) -> "Project":
        """Return the project with its current view state, as it should be saved or reported."""
        project = self.project
        live_keys = [None, *project.subjects_by_key]
        viewings = {}
        for key, viewing in self.history.file_state.viewings.items():
            if key[0] in live_keys:
                has_lost_its_colours = viewing.colours and viewing.colours.result not in live_keys
                viewings[key] = replace(viewing, colours=None) if has_lost_its_colours else viewing
        view_state = ViewState(
            shown=project.key_of(self.shown) if self.shown else None,
            beside=project.key_of(self.compared) if self.compared else None,
            ticked=self.ticked,
            viewings=viewings,
            within=self.scope,
        )
        return replace(project, view_state=view_state)

    def open(self, project: "Project", path: Path | None = None, fingerprint: str = "") -> None:
        """Start on a project. If it came from a file, that has this path and fingerprint."""
        view_state = project.view_state
        project = replace(project, view_state=ViewState())
        file_state = (
            FileState(path, project, {path.resolve(): fingerprint}) if path else FileState()
        )
        self._apply_history_step(partial(self.history.start, project, file_state), view_state)
        self.opened.emit()

    def commit(self, project: "Project", view_state: ViewState | None = None) -> None:
        """Make a project the current one, as a new step of Undo."""
        self._apply_history_step(partial(self.history.advance, project), view_state)

    def amend(self, project: "Project") -> None:
        """Commit a project as a part of the last change, such as one more letter of a note."""
        self._apply_history_step(partial(self.history.amend, project))

    def record_appraisal(self, result: Result, appraisal: Appraisal) -> None:
        """Attach an appraisal to its result throughout the history. It is no step of Undo."""
        self.history.revise(lambda project: project.with_appraisal(result, appraisal))
        self.changed.emit()

    def change(self, document: "Document") -> None:
        """Commit the current project with another document."""
        self.commit(self.project.with_document(document))

    def undo(self) -> None:
        """Go back one step in the history, and update the panels."""
        self._apply_history_step(self.history.undo)

    def redo(self) -> None:
        """Go forward one step in the history, and update the panels."""
        self._apply_history_step(self.history.redo)

    def is_up_to_date(self, result: Result) -> bool:
        """Return whether a result still holds. While its subset is being counted, it does not."""
        project = self.project
        entry = project.entry_of(result)
        keys = (key for key in entry.rows_by_subset if key in project.subsets)
        return all(map(project.known_membership_of, keys)) and project.is_up_to_date(entry)

    def marked_name_of(self, subject: Subject) -> str:
        """Return the name of a plot or a result, which says so if that is out of date."""
        name = self.project.name_of(subject)
        is_current = not isinstance(subject, Result) or self.is_up_to_date(subject)
        return name if is_current else f"Out of date: {name}"

    def describe_scope(self) -> str:
        """Name the subset that is looked within, with its size. It is empty for all rows."""
        if (key := self.scope) is None:
            return ""
        name = phrases.quoted(self.project.subsets.name_of(key))
        membership = self.project.known_membership_of(key)
        if membership is None:
            return name
        if membership.rows is None:
            return f"{name}, which does not fit"
        return f"{name} ({phrases.counted(len(membership.rows), 'row')})"

    def table_with_new_columns(self) -> Table:
        """Return the table, followed by those new columns of the shown result that fit it."""
        if (entry := self.entry) is None:
            return self.table
        columns = self.columns_to_keep()
        if columns and entry.is_of_a_part:
            columns = self.project.cache.carried(columns, entry.rows, self.document.rows)
        return self.table.extended(entry.annotations.with_names(entry.result, columns))

    def columns_to_keep(self) -> list[Column]:
        """Return the shown result's new columns, if they fit the table and are not yet in it.

        They have a cell for each of the result's rows, which may be a part of the table's.
        """
        from outcrop.project.kept_groups import not_yet_kept  # it loads the readers

        entry = self.entry
        if entry is None or entry.found_in.rows is not self.document.rows:
            return []
        return not_yet_kept(entry.new_columns, entry, self.document)

    def theme_for(self, result: Result | None, theme: Theme) -> Theme:
        """Return the theme with the colours of a result's findings, including the user's own."""
        if result is None:
            return theme
        annotations = self.project.annotations_of(result)
        if (places := annotations.places_in_palette(result)) is not None:
            theme = theme.with_finding_colours(places)
        return replace(theme, chosen_colours=dict(annotations.colours.items()))

    def tick(self, names: list[str]) -> None:
        """Tick exactly these columns, in this order."""
        self.ticked = names
        self.ticks_changed.emit()

    def toggle(self, name: str) -> None:
        """Tick a column, or untick it if it is ticked."""
        others = [ticked for ticked in self.ticked if ticked != name]
        self.tick(others if name in self.ticked else [*others, name])

    def show(self, result: Result | None) -> None:
        """Make a result the one that the panels show."""
        if result is not self.shown:
            self.shown = result
            self.about_to_refill.emit()
            self.shown_changed.emit()
            self.selection_changed.emit()

    def compare_with(self, subject: Subject | None) -> None:
        """Show a result or a plot in the comparison pane. None closes the pane."""
        if subject is not self.compared:
            self.compared = subject
            self.compared_changed.emit()

    def show_interim(self, interim: Interim | None) -> None:
        """Show a running analysis's best result so far. None removes it."""
        if interim is not self.interim:
            self.interim = interim
            self.interim_changed.emit()

    def look_within(self, key: str | None) -> None:
        """Make new analyses and plots use only the rows of a subset. None goes back to all."""
        before = self.scope
        self._remember_scope(key)
        if self.scope != before:
            if key and self.selection and len(self.selection.rows) == self._size_of(key):
                self.select(None)  # it would cover every row of every new figure
            self.scope_changed.emit()

    def selected_rows(self) -> Integers | None:
        """Return the selected rows as indices into the current table, or None if it has none."""
        return self.selection.rows_in(self.document.rows) if self.selection else None

    def select(self, selection: Selection | None, adds: bool = False) -> None:
        """Replace the selection, or extend it if `adds` is true."""
        if adds and self.selection:
            selection = (
                self.selection.joined(selection, self.document.rows)
                if selection
                else self.selection
            )
        self.selection = selection
        self.selection_changed.emit()

    def select_finding(self, finding: int | None, adds: bool = False) -> None:
        """Select the rows of the shown result's finding with this index."""
        if self.shown:
            self.pick(self.shown, Pick([] if finding is None else [finding]), adds)

    def select_subset(self, key: str | None, adds: bool = False) -> None:
        """Select the rows of a subset. The selection follows it when its definition changes."""
        self.select(self._selection_of(key) if key else None, adds)

    def select_overview(self, finding: Finding, adds: bool = False) -> None:
        """Select the rows of one finding of the shown result's overview."""
        if entry := self.entry:
            meta = self.project.meta_of_picked(entry.result)
            selection = Selection(
                finding.rows, entry.rows, entry.result, overview=finding, meta=meta
            )
            self.select(selection, adds)

    def pick(self, subject: Subject, pick: Pick, adds: bool = False) -> None:
        """Select the findings or rows that were picked in a figure of this subject."""
        among = self.project.rows_of(subject)
        rows = pick.rows
        if isinstance(subject, Result):
            findings = [index for index in pick.findings if index < len(subject.findings)]
            if len(findings) == 1:
                [finding] = findings
                rows = subject.findings[finding].rows
                meta = self.project.meta_of_picked(subject, finding=finding)
                self.select(Selection(rows, among, subject, finding, meta=meta), adds)
                return
            if findings:
                rows = union([subject.findings[finding].rows for finding in findings], len(among))
        if rows is None or not len(rows):
            self.select(None, adds)
        else:
            meta = self.project.meta_of_picked(subject, pick.axes)
            self.select(Selection(rows, among, meta=meta), adds)

    def _apply_history_step(
        self, step: Callable[[], None], view_state: ViewState | None = None
    ) -> None:
        """Change the history, bring the rest of the state into line, and then emit the signals.

        The signals come last, since any listener may ask about any part of the state.
        """
        before = self.document if self.history else None
        results = self.results
        shown = self.shown
        compared = self.compared
        scope = self.scope
        step()
        project = self.project
        self._count_subsets()
        is_edited = self.document is not before
        has_other_cells = is_edited and not (before and self.document.has_the_steps_of(before))
        new = [result for result in project.results if result not in results]
        if view_state:
            self.shown = next(
                (e.result for e in project.entries if e.key == view_state.shown), None
            )
            self.compared = project.subjects_by_key.get(view_state.beside or "")
            self.ticked = [name for name in view_state.ticked if name in project.table]
            self.history.file_state.viewings.update(view_state.viewings)
            self._remember_scope(view_state.within)
        elif is_edited:
            self.ticked = _ticks_after_edit(self.ticked, self.table, project.table)
            self.ticked = _with_successors(self.ticked, self.table, project.document)
        restores_shown = view_state and view_state.shown
        if (new and not restores_shown) or self.shown not in project.results:
            self.shown = next(reversed(new or project.results), None)
        if self.compared not in project.subjects:
            self.compared = None
        lost_its_result = self.selection and self.selection.result not in [None, *project.results]
        if has_other_cells or new or lost_its_result:
            self.selection = None
        self._follow_selected_subset()
        self.table = project.table
        if is_edited:
            self._detect_sampling()

        for signal, is_due in [
            (self.about_to_refill, is_edited or self.shown is not shown),
            (self.table_changed, is_edited),
            (self.edited, has_other_cells),
            (self.ticks_changed, is_edited),
            (self.shown_changed, self.shown is not shown),
            (self.compared_changed, self.compared is not compared),
            (self.changed, True),
            (self.scope_changed, self.scope != scope),
            (self.selection_changed, True),
        ]:
            if is_due:
                signal.emit()

    def _remember_scope(self, key: str | None) -> None:
        subsets = self.project.subsets
        lineage = subsets.lineage_of(key) if key and key in subsets else []
        self.history.file_state.scope_lineage = [subset.key for subset in lineage]

    def _size_of(self, key: str) -> int | None:
        membership = self.project.known_membership_of(key)
        return None if membership is None or membership.rows is None else len(membership.rows)

    def _count_subsets(self) -> None:
        """Find the rows of the subsets that a change affects: in a job, if the table is large."""
        project = self.project
        keys = [subset.key for subset in project.subsets.subsets]
        unknown = [key for key in keys if project.known_membership_of(key) is None]

        def count(progress: Progress) -> None:
            for key in unknown:
                progress.check()
                project.membership_of(key)

        def announce(_: object) -> None:
            selection = self.selection
            self._follow_selected_subset()
            self.subsets_counted.emit()
            if self.selection is not selection:
                self.selection_changed.emit()

        self.background.cancel(_COUNTING_JOB)
        if project.table.n_rows <= _MOST_ROWS_COUNTED_AT_ONCE:
            count(Progress())
        elif unknown:
            self.background.start(_COUNTING_JOB, "", count, announce, announce)

    def _detect_sampling(self) -> None:
        """Work out what a row is, in a job: a table may be large, and a map loads SciPy."""
        table = self.table

        def announce(_: object) -> None:
            self.sampling_found.emit()

        self.background.cancel(_DETECTION_JOB)
        if self.sampling is None:
            self.background.start(
                _DETECTION_JOB, "", lambda _: sampling_of(table), announce, announce
            )

    def _selection_of(self, key: str) -> Selection | None:
        """Return the selection of a subset. While it is being counted, that has no rows."""
        if key not in self.project.subsets:
            return None
        membership = self.project.known_membership_of(key)
        rows = membership.rows if membership else np.arange(0)
        meta = self.project.subsets.meta_of([key], self.table)
        return None if rows is None else Selection(rows, self.document.rows, subset=key, meta=meta)

    def _follow_selected_subset(self) -> None:
        if self.selection and self.selection.subset:
            fresh = self._selection_of(self.selection.subset)
            if fresh is None or fresh.rows is not self.selection.rows:
                self.selection = fresh


def _with_successors(ticked: list[str], before: Table, document: "Document") -> list[str]:
    """Move the ticks to new columns, such as centred items, that take the place of others."""
    successors = {
        old: new
        for step in document.steps[-1:]
        for old, new in step.edit.successors.items()
        if new in document.table and new not in before and old in before
    }
    return list(dict.fromkeys([*(n for n in ticked if n not in successors), *successors.values()]))


def _ticks_after_edit(ticked: list[str], before: Table, after: Table) -> list[str]:
    """Return the ticked columns that survive an edit, following any change of name."""
    new_names = {id(column.values): column.name for column in after.columns}
    followed = (
        name if name in after else new_names.get(id(before[name].values)) for name in ticked
    )
    return list(dict.fromkeys(filter(None, followed)))
