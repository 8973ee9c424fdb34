"""Making, changing and using subsets.

Their definitions load polars, so they are imported on first use.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.gui.controllers.table_actions import TableActions
from outcrop.gui.data.subsets.questions import ask_for_subset_name, confirm_deletion
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.state.workspace import Workspace

if TYPE_CHECKING:
    from outcrop.gui.data.subsets.dialogs import Draft, SubsetDialog
    from outcrop.project.subsets import Subset

Dialog = TypeVar("Dialog", bound="SubsetDialog")


class SubsetActions(QObject):
    """Carries out the commands of the Subsets menu. Each takes the key of the subset concerned."""

    failed = Signal(str)
    status_reported = Signal(str)

    def __init__(
        self, window: QWidget, workspace: Workspace, jobs: Jobs, table_actions: TableActions
    ) -> None:
        super().__init__(window)
        self._window = window
        self._workspace = workspace
        self._jobs = jobs
        self._table_actions = table_actions

    def add_by_rule(self, parent_key: str | None, column_name: str) -> None:
        """Ask for the rule of a new subset."""
        from outcrop.gui.data.subsets.dialogs import RuleDialog

        self._ask(RuleDialog, "Subset from a rule", None, parent_key).start(column_name)

    def add_by_limits(self, parent_key: str | None) -> None:
        """Ask for the limits of a new gate, starting from the ticked columns."""
        from outcrop.gui.data.subsets.dialogs import GateDialog

        self._ask(GateDialog, "Gate from limits", None, parent_key).start(self._workspace.ticked)

    def edit(self, key: str) -> None:
        """Ask for another rule for a subset, or for other limits for its gate."""
        from outcrop.gui.data.subsets.dialogs import GateDialog, RuleDialog

        subset = self._workspace.project.subsets[key]
        if subset.definition.is_gate:
            self._ask(GateDialog, "Limits of the gate", subset, subset.parent).start([])
        else:
            self._ask(RuleDialog, "Rule of the subset", subset, subset.parent).start("")

    def add_selection(self) -> str | None:
        """Make a subset of the selected finding or rows, unless they are one. Return its key."""
        workspace = self._workspace
        selection = workspace.selection
        if selection is None or workspace.selected_rows() is None:
            return None
        subset = self._subset_of_the_selection()
        project = workspace.project
        if subset.key not in project.subsets:
            subset = replace(subset, name=project.subsets.free_name(subset.name, subset.parent))
            workspace.commit(replace(project, subsets=project.subsets.adding(subset)))
        return subset.key

    def look_within_selection(self) -> None:
        """Look within the selected finding or rows, which become a subset."""
        if key := self.add_selection():
            self._workspace.look_within(key)

    def rename(self, key: str) -> None:
        """Ask for another name for a subset."""
        ask_for_subset_name(self._workspace, key, self._window)

    def delete(self, key: str) -> None:
        """Delete a subset, after asking if anything else is affected."""

        def delete() -> None:
            project = self._workspace.project
            if key in project.subsets:
                name = phrases.quoted(project.subsets[key].name)
                self._workspace.commit(project.without_subset(key))
                self.status_reported.emit(f"Deleted the subset {name}. Undo brings it back.")

        confirm_deletion(self._workspace.project, key, self._window, delete)

    def save_children_as_column(
        self, key: str | None, then: Callable[[str], None] = lambda name: None
    ) -> None:
        """Add a column that says which of a subset's children each row is in, and pass its name."""
        subsets = self._workspace.project.subsets
        name = f"Subset of {subsets[key].name}" if key else "Subset"
        self._table_actions.mark_subsets(name, [own.key for own in subsets.children_of(key)], then)

    def save_as_column(self, key: str) -> None:
        """Add a column that says of each row whether it is in a subset."""
        self._table_actions.mark_subsets(self._workspace.project.subsets.name_of(key), [key])

    def export_rows(self, key: str) -> None:
        """Export a subset's rows, with the shown result's new columns."""
        workspace = self._workspace
        rows = workspace.project.membership_of(key).rows
        if rows is not None:
            self._table_actions.save_table(workspace.table_with_new_columns(), "subset", rows)

    def copy_counts(self) -> None:
        """Put every subset's count, shares and definition on the clipboard."""
        from outcrop.project.subsets.counts import counts_as_text

        def copy(text: str) -> None:
            QGuiApplication.clipboard().setText(text)
            self.status_reported.emit("Copied the counts. They paste into a spreadsheet.")

        project = self._workspace.project
        write = partial(counts_as_text, project.subsets, project.membership_of)
        self._jobs.start(
            "counts", "Counting", lambda _: write(project.table.n_rows), copy, self.failed.emit
        )

    def _subset_of_the_selection(self) -> "Subset":
        from outcrop.project.subsets import FindingRows, PickedRows, Subset

        workspace = self._workspace
        project = workspace.project
        selection = workspace.selection
        assert selection
        if selection.subset:
            return project.subsets[selection.subset]
        result = selection.result
        if result and selection.finding is not None:
            index = selection.finding
            entry = project.entry_of(result)
            for own in project.subsets.subsets:
                rows = own.definition
                if (
                    isinstance(rows, FindingRows)
                    and rows.result is result
                    and rows.finding == index
                ):
                    return own
            usual_name = f"{result.findings[index].kind.capitalize()} {index + 1}"
            # A parent that has moved since would cut off some of the finding's rows.
            parent = project.within_of(result) if workspace.is_up_to_date(result) else None
            definition = FindingRows.of(entry, index, project.document)
            return Subset(entry.annotations.names.get(index, usual_name), parent, definition)
        picked = selection.among.narrowed(selection.rows)
        scope = workspace.scope
        scope_rows = project.membership_of(scope).row_set if scope else None
        is_in_scope = scope_rows is not None and picked.are_in(scope_rows).all()
        name = selection.overview.headline if selection.overview else "Picked rows"
        return Subset(
            name, scope if is_in_scope else None, PickedRows(picked, selection.meta.made_from)
        )

    def _ask(
        self, kind: type[Dialog], title: str, edited: "Subset | None", parent_key: str | None
    ) -> Dialog:
        dialog = kind(
            title,
            self._workspace.project,
            edited=edited,
            parent_key=parent_key,
            jobs=self._jobs,
            window=self._window,
        )
        self._table_actions.ask(dialog, self._commit)
        return dialog

    def _commit(self, draft: "Draft") -> None:
        project = self._workspace.project
        try:
            subsets = draft.put_into(project.subsets)
        except OutcropError as error:  # a job may have changed the project beneath the dialog
            self.failed.emit(str(error))
            return
        if subsets != project.subsets:
            self._workspace.commit(replace(project, subsets=subsets))
