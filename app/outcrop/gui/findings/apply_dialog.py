"""A result's model on the rows of another file, to look at and to save."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QWidget

from outcrop import phrases
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.widgets.controls import label, squeezable
from outcrop.gui.widgets.layouts import column, scroll_area
from outcrop.gui.widgets.messages import CAUTION, Message
from outcrop.gui.widgets.preview_dialog import PreviewDialog
from outcrop.project.applying import placed, prepared_for
from outcrop.project.entry import Entry
from outcrop.readers.source import Source
from outcrop.runtime.progress import Progress
from outcrop.table import Table


class ApplyDialog(PreviewDialog[Table]):
    """Previews another file's rows, with the columns that a result's model gives them."""

    def __init__(self, entry: Entry, source: Source, jobs: Jobs, parent: QWidget) -> None:
        super().__init__(f"Apply to {source.name}", "Save…", jobs, parent)
        self._entry = entry
        self._source = source
        n_steps = len(entry.found_in.steps)
        self._n_input_columns = 0
        self._n_rows_read = 0
        self.replays = QCheckBox(f"Replay the {phrases.counted(n_steps, 'step')} first")
        self.replays.setChecked(True)
        self.replays.toggled.connect(self.refresh)
        self.notices = Message(CAUTION)
        needs = f"The result uses {phrases.listed(entry.result.provenance.columns)}."
        self.lay_out(
            column(squeezable(label(needs)), self.replays, scroll_area(column(self.notices, None))),
            settings_width=280,
        )
        self.replays.setVisible(n_steps > 0)
        self.resize(1000, 560)
        self.refresh()

    def work(self) -> Callable[[Progress], Table]:
        entry = self._entry
        replays = self.replays.isChecked()

        def apply(progress: Progress) -> Table:
            options = entry.found_in.options_for_another_file
            new = entry.found_in.read_alike(self._source, options, progress)
            table = new.table
            self._n_rows_read = table.n_rows
            if replays:
                table = prepared_for(entry, table, progress, new.rows)
            self._n_input_columns = len(table.columns)
            both = placed(entry, table)
            answers = both.columns[len(table.columns) :]
            named = entry.annotations.with_names(entry.result, answers)
            return table.extended(named).with_notices(both.notices)

        return apply

    def present(self, answer: Table) -> None:
        """Show the table with its new columns first, where they can be seen."""
        rows = phrases.counted(self._n_rows_read, "row")
        n_left_out = self._n_rows_read - answer.n_rows
        self.summary.setText(
            f"{answer.n_rows:,} of {rows} placed; the steps left out {n_left_out:,}."
            if n_left_out
            else f"{rows} placed."
        )
        self.notices.show_text("\n\n".join(answer.notices))
        self.grid.show_table(
            Table(
                [*answer.columns[self._n_input_columns :], *answer.columns[: self._n_input_columns]]
            )
        )
