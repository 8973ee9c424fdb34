"""The dialog that every edit shares."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QWidget

from outcrop.gui.data.editing.catalogue import EditTool
from outcrop.gui.data.editing.form import Form
from outcrop.gui.data.editing.tools import BUILDERS
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.widgets.controls import combo_box
from outcrop.gui.widgets.layouts import as_widget, column
from outcrop.gui.widgets.preview_dialog import PreviewDialog
from outcrop.project.document import Document
from outcrop.runtime.progress import Progress
from outcrop.table import Column, Table

_MOST_COLUMNS_PREVIEWED = 30


class EditDialog(PreviewDialog[Document]):
    """Shows the form of one edit, and previews the columns or rows that it would change."""

    def __init__(
        self, tool: EditTool, document: Document, column_name: str, jobs: Jobs, parent: QWidget
    ) -> None:
        super().__init__(tool.title, "OK", jobs, parent)
        self._tool = tool
        self._document = document
        self.column = combo_box({})
        self.column.addItems([c.name for c in document.table.columns if c.kind in tool.kinds])
        self.column.setCurrentText(column_name)
        self._settings = column(None)
        self._body = QWidget()
        self.lay_out(self._settings, settings_width=360)
        self.resize(860, 460)
        self.column.currentIndexChanged.connect(
            self._build_form, Qt.ConnectionType.QueuedConnection
        )
        self._build_form()

    @property
    def _chosen_column(self) -> Column:
        table = self._document.table
        return table[self.column.currentText()] if self._tool.kinds else table.columns[0]

    def work(self) -> Callable[[Progress], Document]:
        change = self._read_form()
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
        sources = sources or ([self._chosen_column] if self._tool.kinds else [])
        self.grid.show_table(Table(sources).extended(changed[:_MOST_COLUMNS_PREVIEWED]))

    def _build_form(self) -> None:
        is_first = not self._body.layout()
        has_focus = self.column.hasFocus()
        layout = QFormLayout()
        layout.setContentsMargins(0, 0, 0, 0)
        if self._tool.kinds:
            layout.addRow("Column", self.column)
        self.form = Form(layout, self.refresh)
        self._read_form = BUILDERS[self._tool.name](self.form, self._document, self._chosen_column)
        old = self._body
        self._body = as_widget(layout)
        self._settings.insertWidget(0, self._body)
        old.hide()
        old.deleteLater()
        if has_focus:
            self.column.setFocus()
        elif is_first:
            next(iter(self.form.fields.values())).setFocus()
        self.refresh()
