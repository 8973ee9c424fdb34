"""The title above the figures, and the button that brings the settings back."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from outcrop import phrases
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.controls import SMALL, TITLE, button, label, squeezable
from outcrop.gui.widgets.icons import with_icon
from outcrop.gui.widgets.layouts import column, row
from outcrop.gui.widgets.scope_chip import ScopeChip
from outcrop.project.raw_plots import RawPlot


class ResultHeader(QWidget):
    """Names the plot in front, or else the result or the table, and says what it is made from."""

    settings_toggled = Signal(bool)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._plot: RawPlot | None = None
        self.title = squeezable(label(bold=True, scale=TITLE))
        self.subtitle = squeezable(label(faint=True, scale=SMALL))
        self.settings_button = button(
            "Settings", self._toggle, "Show the settings, or the findings."
        )
        self.settings_button.setCheckable(True)
        with_icon(self.settings_button, "gear-six")
        self.scope_chip = ScopeChip(workspace)
        titles = column(self.title, self.subtitle, spacing=0)
        layout = row(titles, self.scope_chip, self.settings_button)
        layout.setContentsMargins(8, 4, 4, 0)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        workspace.changed.connect(self._reload)
        workspace.subsets_counted.connect(self._reload)
        workspace.shown_changed.connect(self._reload)

    def show_plot(self, plot: RawPlot | None) -> None:
        """Name a plot of the table or, with None, go back to the result."""
        self._plot = plot
        if self._workspace.history:
            self._reload()

    def _toggle(self) -> None:
        self.settings_toggled.emit(self.settings_button.isChecked())

    def _reload(self) -> None:
        entry = self._workspace.entry
        table = self._workspace.table
        self.settings_button.setVisible(entry is not None)
        project = self._workspace.project
        say = project.vocabulary.sentence
        if self._plot in project.subjects and self._plot:
            key = project.within_of(self._plot)
            self.title.setText(project.annotations_of(self._plot).title or self._plot.kind_name)
            rows = f"within {project.subsets.path_of(key)}" if key else say("all rows")
            self.subtitle.setText(f"{table.source} · {rows}")
            return
        if entry is None:
            self.title.setText(table.source)
            self.subtitle.setText(say(table.size_in_words))
            return
        made = entry.result.provenance
        n_used = made.n_rows - sum(made.rows_left_out.values())
        rows = say(phrases.counted(n_used, "row"))
        if entry.within:
            rows += f" within {project.subsets_of(entry).name_of(entry.within)}"
        sizes = [rows, phrases.counted(len(made.columns), "column")]
        self.title.setText(entry.annotations.title or say(entry.analysis.question))
        stale = [] if self._workspace.is_up_to_date(entry.result) else ["out of date"]
        parts = [entry.analysis.title, *stale, *sizes, *map(say, entry.changed_settings)]
        self.subtitle.setText(" · ".join(parts))
