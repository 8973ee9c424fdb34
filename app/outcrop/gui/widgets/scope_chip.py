"""The mark that says which subset is being looked within, and leads back to all rows."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QPushButton

from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.controls import SMALL, scaled
from outcrop.gui.widgets.icons import with_icon
from outcrop.gui.widgets.text import escape_mnemonics, tooltip

_WIDEST_NAME = 140


class ScopeChip(QPushButton):
    """It shows only while a subset is looked within. A click goes back to all rows."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(autoDefault=False)
        self._workspace = workspace
        self.setObjectName("scope")
        self.setAccessibleName("Back to all rows")
        self.setFont(scaled(self.font(), SMALL, bold=True))
        self.setLayoutDirection(Qt.LayoutDirection.RightToLeft)  # the cross comes after the words
        with_icon(self, "x").setIconSize(QSize(12, 12))
        self.hide()
        self.clicked.connect(lambda: workspace.look_within(None))
        workspace.scope_changed.connect(self._reload)
        workspace.changed.connect(self._reload)
        workspace.shown_changed.connect(self._reload)

    def _reload(self) -> None:
        key = self._workspace.scope
        self.setVisible(key is not None)
        if key:
            subsets = self._workspace.project.subsets
            name = self.fontMetrics().elidedText(
                subsets.name_of(key), Qt.TextElideMode.ElideMiddle, _WIDEST_NAME
            )
            entry = self._workspace.entry
            # It stands beside the shown result's title, and must not seem to be about that.
            start = "Next run" if entry and entry.within != key else "Looking"
            self.setText(f"{start} within {escape_mnemonics(name)}\u200e ")
            self.setToolTip(
                tooltip(
                    f"New analyses and plots use only the rows of {subsets.path_of(key)}. "
                    "Click to go back to all rows."
                )
            )
