"""The dialogs that define a subset by a rule, or by a gate's limits, with a preview of its rows."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from PySide6.QtWidgets import QLabel, QWidget

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.gui.data.editing.column_form import ColumnForm
from outcrop.gui.data.editing.form import Form
from outcrop.gui.data.editing.row_forms import add_condition
from outcrop.gui.data.subsets.limits import add_limits_of, add_new_limits
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.widgets.layouts import as_widget, column, form_layout
from outcrop.gui.widgets.preview_dialog import PreviewDialog
from outcrop.project.project import Project
from outcrop.project.subsets import Definition, RuleRows, Subset, SubsetTree
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Integers

_MOST_LETTERS_OF_A_NAME = 60


@dataclass(frozen=True, eq=False)
class Draft:
    """A subset as it would be, with its rows and the size of its parent."""

    subset: Subset
    rows: Integers
    n_parent_rows: int

    def put_into(self, subsets: SubsetTree) -> SubsetTree:
        """Add the subset to a tree, or change the one that has its key."""
        subset = self.subset
        if subset.key not in subsets:
            return subsets.adding(subset)
        return subsets.moving(subset.key, subset.definition).renaming(subset.key, subset.name)


class SubsetDialog(PreviewDialog[Draft]):
    """Asks for a subset's definition, name and parent. A subclass supplies the definition's fields.

    `edited` is the subset to change, whose parent stays. Without one, `parent_key` is offered.
    """

    def __init__(
        self,
        title: str,
        project: Project,
        *,
        edited: Subset | None,
        parent_key: str | None,
        jobs: Jobs,
        window: QWidget,
    ) -> None:
        super().__init__(title, "OK", jobs, window)
        self._project = project
        self._edited = edited
        tree = project.subsets
        parents = {own.key: tree.name_of(own.key) for own in tree.descendants_of(None)}
        layout = form_layout()
        self.naming = Form(layout, self.refresh)
        self._name = self.naming.text("Name", edited.name if edited else "")
        self._parent = self.naming.choice(
            "Within", {None: "All rows", **parents}, edited.parent if edited else parent_key
        )
        self._parent.setEnabled(edited is None)

    def read_definition(self) -> Definition:
        """Read the fields of the definition, or raise an error that says what is wrong in them."""
        raise NotImplementedError

    def show_fields(self, fields: QWidget) -> None:
        """Lay the dialog out, with the definition's fields first."""
        naming = as_widget(self.naming.layout)
        self.lay_out(column(fields, naming, None, spacing=16), settings_width=360)
        labels = [own for own in self.findChildren(QLabel) if own.buddy()]
        widest = max(own.sizeHint().width() for own in labels)
        for own in labels:
            own.setMinimumWidth(widest)  # so that the fields of both forms line up
        self.resize(860, 460)
        self.refresh()

    def work(self) -> Callable[[Progress], Draft]:
        project = self._project
        definition = self.read_definition()
        parent = self._parent.currentData()
        usual_name = project.subsets.free_name(_usual_name(definition), parent)
        self._name.setPlaceholderText(usual_name)
        subset = Subset(self._name.text().strip() or usual_name, parent, definition)
        if self._edited:
            subset = replace(subset, key=self._edited.key)

        def count(_: Progress) -> Draft:
            is_member = definition.mask(project.table, project.document.rows)
            among = project.membership_of(parent) if parent else None
            if among is None:
                draft = Draft(subset, is_member.nonzero()[0], project.table.n_rows)
            elif among.rows is None:
                raise OutcropError(among.problem)
            else:
                draft = Draft(subset, among.rows[is_member[among.rows]], len(among.rows))
            draft.put_into(project.subsets)  # raises the error for a name that is taken
            return draft

        return count

    def present(self, draft: Draft) -> None:
        table = self._project.table
        n_rows = len(draft.rows)
        share = phrases.percent(n_rows / max(draft.n_parent_rows, 1))
        self.summary.setText(
            f"It has {n_rows:,} of {phrases.counted(draft.n_parent_rows, 'row')} ({share}). "
            "The others stay in the table."
        )
        used = draft.subset.definition.columns
        columns = sorted(table.columns, key=lambda own: own.name not in used)
        self.grid.show_table(table.with_columns(columns), draft.rows)


class RuleDialog(SubsetDialog):
    """Defines a subset by a condition, with the fields that Filter rows has."""

    def start(self, column_name: str) -> None:
        """Show the fields, for this column or else for the first one in the rule to be edited."""
        rule = self._edited.definition if self._edited else None
        self.condition = ColumnForm(
            self._project.table,
            kinds=("number", "category", "date", "text"),
            column_name=next(iter(rule.columns), "") if rule else column_name,
            build=lambda form, chosen: add_condition(form, chosen, "Rows where it"),
            on_change=self.refresh,
        )
        self.show_fields(self.condition)
        self.condition.column.setFocus()
        if isinstance(rule, RuleRows):
            formula = self.condition.form.fields["Formula"]
            formula.setText(rule.formula)
            formula.setFocus()

    def read_definition(self) -> Definition:
        return RuleRows(self.condition.read())


class GateDialog(SubsetDialog):
    """Defines a range or a rectangle by typed limits, or changes the numbers of any gate."""

    def start(self, column_names: list[str]) -> None:
        """Show the fields. A new gate starts on the first two of these columns that suit it."""
        layout = form_layout()
        self.limits = Form(layout, self.refresh)
        if self._edited:
            self._read = add_limits_of(self.limits, self._edited.definition)
        else:
            self._read = add_new_limits(self.limits, self._project.table, column_names)
        self.show_fields(as_widget(layout))
        next(iter(self.limits.fields.values())).setFocus()

    def read_definition(self) -> Definition:
        return self._read()


def _usual_name(definition: Definition) -> str:
    if isinstance(definition, RuleRows):
        return definition.formula.strip()[:_MOST_LETTERS_OF_A_NAME]
    return f"Gate on {phrases.listed(definition.columns)}"
