"""The selected finding in full: its statement, evidence, cautions and rule."""

from PySide6.QtWidgets import QPlainTextEdit

from outcrop.gui.state.workspace import Workspace


class FindingDetails(QPlainTextEdit):
    """Shows what the headline of the selected finding leaves unsaid."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(readOnly=True, tabChangesFocus=True)
        self.setAccessibleName("The selected finding in full")
        self.setPlaceholderText("Click a finding to read it in full.")
        self._workspace = workspace
        workspace.selection_changed.connect(self._reload)
        workspace.shown_changed.connect(self._reload)

    def _reload(self) -> None:
        selection = self._workspace.selection
        result = self._workspace.shown
        finding = None
        if selection and result and selection.result is result:
            index = selection.finding
            finding = selection.overview if index is None else result.findings[index]
        self.setPlainText((finding.details or finding.text) if finding else "")
