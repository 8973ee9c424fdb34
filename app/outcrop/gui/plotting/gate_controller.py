"""The link between the gates in one plot and the project's subsets."""

from PySide6.QtCore import QObject, QPoint

from outcrop.gui.plotting.gating import with_gates_drawn, with_gates_moved
from outcrop.gui.plotting.tool_buttons import ToolButtons
from outcrop.gui.state.workspace import Workspace
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.scene.drafts import Draft
from outcrop.plots.scene.screen import Plot
from outcrop.plots.scene.tools import Tool, tools_for
from outcrop.project.subsets.gates import Shape
from outcrop.project.view_state import Subject

_NOT_ON_COLUMNS = (
    "These axes are not columns of numbers or dates, so the subset has these rows but no shape."
)


class GateController(QObject):
    """Gives a plot its tools, and commits each gate that is drawn or dragged in it."""

    def __init__(self, plot: Plot, subject: Subject, workspace: Workspace) -> None:
        super().__init__(plot)
        self._plot = plot
        self._subject = subject
        self._workspace = workspace
        self._rows = workspace.project.rows_of(subject)
        self.tools = ToolButtons(plot)
        self._use(plot.tool)
        self.tools.chosen.connect(self._choose)
        plot.redrawn.connect(self._offer_tools)
        plot.gate_drawn.connect(self._add)
        plot.gate_clicked.connect(workspace.select_subset)
        plot.gate_opened.connect(workspace.subset_renaming_requested)
        plot.gate_deleted.connect(workspace.subset_deletion_requested)
        plot.gate_menu_requested.connect(self._ask_for_menu)
        plot.page.gates.changed.connect(self._move)
        plot.page.gates.counted.connect(workspace.gate_dragged)

    def _offer_tools(self, drawn: Drawn) -> None:
        self.tools.offer(tools_for(drawn))

    def _choose(self, tool: Tool) -> None:
        self._plot.pointer.cancel()
        self._use(tool)
        self._plot.setFocus()

    def _use(self, tool: Tool) -> None:
        self._plot.tool = tool
        self.tools.show_chosen(tool)

    def _add(self, draft: Draft, shapes: list[Shape]) -> None:
        workspace = self._workspace
        if workspace.project.is_known_to_have(self._subject, self._rows):
            project, [first, *_] = with_gates_drawn(workspace.project, self._subject, draft, shapes)
            workspace.commit(project)
            self._plot.page.gates.activate(first.key)
            if not first.definition.is_gate:
                workspace.status_reported.emit(_NOT_ON_COLUMNS)
        self._use("select")

    def _move(self, shapes: dict[str, Shape]) -> None:
        project = with_gates_moved(self._workspace.project, shapes)
        if project is self._workspace.project:
            self._plot.change_view()
        else:
            self._workspace.commit(project)

    def _ask_for_menu(self, key: str, at: QPoint) -> None:
        self._workspace.select_subset(key)
        self._workspace.subset_menu_requested.emit(at)
