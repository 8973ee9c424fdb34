"""The dialog that joins a second table, such as a sample sheet, by a key."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QFormLayout, QWidget

from outcrop.gui.state.jobs import Jobs
from outcrop.gui.widgets.controls import combo_box, label, squeezable
from outcrop.gui.widgets.layouts import column, scroll_area
from outcrop.gui.widgets.messages import CAUTION, Message
from outcrop.gui.widgets.preview_dialog import PreviewDialog
from outcrop.project.document import Document
from outcrop.project.edits.joining import Join, likely_keys
from outcrop.readers.opening import read_source
from outcrop.readers.options import Options, Reading
from outcrop.readers.source import Source
from outcrop.runtime.progress import Progress
from outcrop.table import Table
from outcrop.table.joining import first_rows
from outcrop.table.sketch import take_stock

_MOST_ROWS_PREVIEWED = 10_000


class JoinDialog(PreviewDialog[Document]):
    """Lets the user choose the two keys, and previews the cells that each key would get."""

    def __init__(
        self, document: Document, source: Source, reading: Reading, jobs: Jobs, parent: QWidget
    ) -> None:
        """`reading` is that of the source with no overrides."""
        super().__init__(f"Join {source.name}", "Join", jobs, parent)
        self._document = document
        self._source = source
        self.sheet = combo_box({name: name for name in reading.sheets})
        self.sheet.setCurrentIndex(max(self.sheet.findData(reading.detected.sheet), 0))
        self._tables = {self.sheet.currentData(): reading.table}
        """The sheets that have been read."""
        self._previews: dict[Document, Table] = {}
        self.key = combo_box({name: name for name in document.table.names})
        self.other_key = combo_box({})
        self.remarks = Message(CAUTION)
        form = QFormLayout()
        form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapAllRows)
        form.addRow("&Sheet", self.sheet)
        form.addRow("&Key in this table", self.key)
        form.addRow("Key in the &other table", self.other_key)
        form.setRowVisible(self.sheet, len(reading.sheets) > 1)
        self.sheet.currentIndexChanged.connect(self._choose_sheet)
        self.key.currentIndexChanged.connect(self.refresh)
        self.other_key.currentIndexChanged.connect(self.refresh)
        promise = squeezable(label("Every row of this table stays, once.", faint=True))
        self.lay_out(column(form, promise, scroll_area(column(self.remarks, None))))
        self.resize(1000, 560)
        self.key.setFocus()
        self.refresh()

    def work(self) -> Callable[[Progress], Document]:
        sheet = self.sheet.currentData()
        chosen = (self.key.currentData(), self.other_key.currentData())

        def join(progress: Progress) -> Document:
            if sheet not in self._tables:
                self._tables[sheet] = read_source(
                    self._source, Options(sheet=sheet), progress
                ).table
            other = self._tables[sheet]
            before = self._document.table
            key, other_key = likely_keys(before, other) if chosen[1] is None else chosen
            document = self._document.edited([Join(key, other_key, other)], progress)
            added = document.table.columns[len(before.columns) :]
            rows = first_rows(before[key])[:_MOST_ROWS_PREVIEWED]
            self._previews[document] = Table([before[key], *added]).take(rows)
            take_stock(added)
            return document

        return join

    def present(self, answer: Document) -> None:
        """Show the keys that were used, the account of them, and a row for each key."""
        step = answer.steps[-1]
        assert isinstance(step.edit, Join)
        count, *remarks = step.remarks
        self.summary.setText(f"{count} Below is one row for each key.")
        read = [f"In reading it: {notice}" for notice in step.edit.other.notices]
        self.remarks.show_text("\n\n".join([*remarks, *read]))
        self.grid.show_table(self._previews.pop(answer))
        with QSignalBlocker(self.key), QSignalBlocker(self.other_key):
            if not self.other_key.count():
                for name in step.edit.other.names:
                    self.other_key.addItem(name, name)
            self.key.setCurrentIndex(self.key.findData(step.edit.key))
            self.other_key.setCurrentIndex(self.other_key.findData(step.edit.other_key))

    def _choose_sheet(self) -> None:
        with QSignalBlocker(self.other_key):
            self.other_key.clear()
        self.refresh()
