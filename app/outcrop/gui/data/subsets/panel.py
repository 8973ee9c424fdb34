"""The part of the sidebar that holds the subsets."""

from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from outcrop.gui.data.subsets.tree_list import SubsetList
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.controls import caption, link
from outcrop.gui.widgets.icons import with_icon
from outcrop.gui.widgets.layouts import column, row
from outcrop.gui.widgets.messages import CAUTION, Message


class SubsetsPanel(QWidget):
    """The tree under its title and buttons, and the reason if the current subset does not fit."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.list = SubsetList(workspace)
        self.problem = Message(CAUTION)
        self.new_menu = QMenu(self)
        self.new_button = with_icon(QToolButton(autoRaise=True), "plus")
        self.new_button.setToolTip("New subset")
        self.new_button.setAccessibleName("New subset")
        self.new_button.clicked.connect(self._offer_new)
        self._look = link(
            "Look within",
            self.list.look_within_requested.emit,
            "Run analyses and make plots on this subset's rows alone.",
        )
        title = row(caption("Subsets"), None, self._look, self.new_button, spacing=0)
        self.setLayout(column(title, self.problem, self.list, spacing=4))  # so the lines stay put
        self.list.currentRowChanged.connect(self._follow_current)
        for signal in (workspace.changed, workspace.subsets_counted, workspace.scope_changed):
            signal.connect(self._follow_current)

    def _offer_new(self) -> None:
        self.new_menu.popup(self.new_button.mapToGlobal(self.new_button.rect().bottomLeft()))

    def _follow_current(self) -> None:
        line = self.list.current_line
        self.problem.show_text(line.problem if line else "")
        can_be_entered = line is not None and line.key is not None and not line.problem
        self._look.setVisible(can_be_entered and self.list.current_key != self._workspace.scope)
