"""A result's model on the rows of another file, to look at and to save."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QWidget

from outcrop import phrases
from outcrop.gui.jobs import Jobs
from outcrop.gui.preview_dialog import PreviewDialog
from outcrop.gui.widgets import CAUTION, Message, column, label, squeezable
from outcrop.progress import Progress
from outcrop.project.document import Document
from outcrop.project.entry import Entry
from outcrop.readers.source import Source
from outcrop.table import Table


class ApplyDialog(PreviewDialog[Table]):
    def __init__(self, entry: Entry, source: Source, jobs: Jobs, parent: QWidget) -> None:
        super().__init__(f"Apply to {source.name}", "Save…", jobs, parent)
        result, edits = entry.result, entry.steps_for_new_rows
        self._result, self._source, self._edits = result, source, edits
        self._options = entry.found_in.options_for_another_file
        self._n_own = 0
        self.replays = QCheckBox(f"Replay the {phrases.counted(len(edits), 'step')} first")
        self.replays.setChecked(True)
        self.replays.toggled.connect(self.refresh)
        self.notices = Message(CAUTION)
        needs = f"The file needs {phrases.listed(result.provenance.columns)}."
        self.lay_out(
            column(squeezable(label(needs)), self.replays, self.notices, None), settings_width=220
        )
        self.replays.setVisible(bool(edits))
        self.resize(1000, 560)
        self.refresh()

    def work(self) -> Callable[[Progress], Table]:
        result, source, options = self._result, self._source, self._options
        edits = self._edits if self.replays.isChecked() else []

        def apply(progress: Progress) -> Table:
            table = Document.read(source, options, progress).edited(edits, progress).table
            self._n_own = len(table.columns)
            return result.beside(table)

        return apply

    def present(self, answer: Table) -> None:
        """The new columns are shown first, where they can be seen."""
        self.summary.setText(f"{phrases.counted(answer.n_rows, 'row')} placed.")
        self.notices.say("\n\n".join(answer.notices))
        self.grid.show_table(
            Table([*answer.columns[self._n_own :], *answer.columns[: self._n_own]])
        )
