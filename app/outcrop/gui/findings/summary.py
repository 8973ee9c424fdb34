"""A result in one sentence, and a caution if its data has changed since."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.controls import label, squeezable
from outcrop.gui.widgets.layouts import column
from outcrop.gui.widgets.messages import CAUTION, Banner
from outcrop.gui.widgets.text import with_unbroken_figures


class ResultSummary(QWidget):
    """Shows the result's summary, with an offer to run it again if it is out of date."""

    rerun_requested = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.sentence = squeezable(label())
        self.sentence.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.out_of_date = Banner({"Run again": self.rerun_requested.emit}, CAUTION)
        self.setLayout(column(self.out_of_date, self.sentence))
        workspace.shown_changed.connect(self._reload)
        workspace.changed.connect(self._reload)
        workspace.subsets_counted.connect(self._reload)
        workspace.sampling_found.connect(self._reload)

    def _reload(self) -> None:
        if entry := self._workspace.entry:
            project = self._workspace.project
            summary = project.vocabulary.sentence(entry.result.summary)
            self.sentence.setText(with_unbroken_figures(summary))
            design = entry.result.provenance.design
            changed = "subset" if entry.is_up_to_date(self._workspace.document) else "data"
            is_current = self._workspace.is_up_to_date(entry.result)
            caution = "" if is_current else f"The {changed} has changed since this was found."
            if is_current and project.has_new_labels_for(entry):
                caution = "This still holds, but its sentences have the old labels."
            if self._workspace.sampling and self._workspace.design.parts != design.parts:
                caution = "The subjects, time, place or weights have changed since this was found."
            self.out_of_date.show_text(caution)
