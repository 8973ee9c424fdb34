"""The dialog that every edit shares."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from outcrop.gui.data.editing.catalogue import EditTool
from outcrop.gui.data.editing.column_form import ColumnForm
from outcrop.gui.data.editing.form import Form
from outcrop.gui.data.editing.tools import BUILDERS
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.widgets.layouts import column
from outcrop.gui.widgets.preview_dialog import PreviewDialog
from outcrop.project.document import Document
from outcrop.runtime.progress import Progress
from outcrop.table import Table

_MOST_COLUMNS_PREVIEWED = 30


class EditDialog(PreviewDialog[Document]):
    """Shows the form of one edit, and previews the columns or rows that it would change."""

    def __init__(
        self, tool: EditTool, document: Document, column_name: str, jobs: Jobs, parent: QWidget
    ) -> None:
        super().__init__(tool.title, "OK", jobs, parent)
        self._tool = tool
        self._document = document
        self._fields = ColumnForm(
            document.table,
            kinds=tool.kinds,
            column_name=column_name,
            build=lambda form, chosen: BUILDERS[tool.name](form, document, chosen),
            on_change=self.refresh,
        )
        self.column = self._fields.column
        self.lay_out(column(self._fields, None), settings_width=360)
        self.resize(860, 460)
        next(iter(self.form.fields.values())).setFocus()

    @property
    def form(self) -> Form:
        """The fields for the column that is chosen."""
        return self._fields.form

    def work(self) -> Callable[[Progress], Document]:
        change = self._fields.read()
        return partial(self._document.edited, change) if isinstance(change, list) else change

    def present(self, document: Document) -> None:
        before = self._document.table
        after = document.table
        self.summary.setText(" ".join(document.remarks_since(self._document)))
        self.summary.setVisible(bool(self.summary.text()))
        changed = [c for c in after.columns if c.name not in before or before[c.name] is not c]
        if after.n_rows != before.n_rows or not changed:
            self.grid.show_table(after)
            return
        sources = [
            before[c.name].renamed(f"{c.name} (before)") for c in changed[:1] if c.name in before
        ]
        sources = sources or ([self._fields.chosen_column] if self._tool.kinds else [])
        self.grid.show_table(Table(sources).extended(changed[:_MOST_COLUMNS_PREVIEWED]))
