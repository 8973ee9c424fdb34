"""The settings of one analysis and its Run button, all made from its declaration."""

from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFormLayout, QFrame, QScrollArea, QToolButton

from outcrop import phrases
from outcrop.gui.fields import field_for
from outcrop.gui.jobs import Jobs
from outcrop.gui.widgets import CAUTION, Message, button, column, holding, label, squeezable
from outcrop.gui.workspace import Workspace
from outcrop.results.analysis import Analysis
from outcrop.results.result import Result

_OUT_OF_DATE = "The table has been edited since this result was found. Run it again."


class AnalysisPanel(QScrollArea):
    help_requested = Signal(str)

    def __init__(self, analysis: Analysis[Any], workspace: Workspace, jobs: Jobs) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.analysis, self._workspace, self._jobs = analysis, workspace, jobs
        declarations = analysis.parameters.declarations()
        self.fields = {name: field_for(declared) for name, declared in declarations.items()}
        self.columns = squeezable(label())
        self.problem, self.notices = Message(), Message(CAUTION)
        self.run_button = button("Run", self.run, "Ctrl+R")
        self.run_button.setDefault(True)
        self.run_button.setMinimumHeight(32)
        self.help_button = button("What does this mean?", self._ask_for_help)
        self.help_button.setFlat(True)

        basic, advanced = QFormLayout(), QFormLayout()
        for name, declared in declarations.items():
            (advanced if declared.advanced else basic).addRow(
                declared.label, self.fields[name].widget
            )
        advanced.setContentsMargins(0, 0, 0, 0)
        self._advanced = holding(advanced)
        self.advanced_button = QToolButton(autoRaise=True)
        self.advanced_button.setText("Advanced")
        self.advanced_button.setCheckable(True)
        self.advanced_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.advanced_button.toggled.connect(self._show_advanced)

        layout = column(
            column(label(analysis.title, bold=True, scale=1.4), label(analysis.question)),
            column(label("Columns", bold=True), self.columns),
            basic,
            self.advanced_button,
            self._advanced,
            self.run_button,
            self.problem,
            self.notices,
            self.help_button,
            None,
            margin=10,
        )
        layout.setSpacing(10)
        self.setWidget(holding(layout))
        self._show_advanced(False)
        workspace.ticks_changed.connect(self._show_columns)
        workspace.shown_changed.connect(self._show_settings)
        workspace.shown_changed.connect(self._show_notices)
        workspace.table_changed.connect(self._show_notices)

    def run(self) -> None:
        document, columns = self._workspace.document, list(self._workspace.ticked) or None
        settings = {name: field.get() for name, field in self.fields.items()}
        analysis = self.analysis
        self.problem.say("")
        self._jobs.start(
            "analysis",
            analysis.title,
            lambda progress: analysis.run(document.table, columns, settings, progress=progress),
            lambda result: self._workspace.add_result(result, document),
            self.problem.say,
        )

    def _ask_for_help(self) -> None:
        self.help_requested.emit(self.analysis.name)

    def _show_advanced(self, shown: bool) -> None:
        self._advanced.setVisible(shown)
        self.advanced_button.setArrowType(
            Qt.ArrowType.DownArrow if shown else Qt.ArrowType.RightArrow
        )

    def _show_columns(self) -> None:
        self.problem.say("")
        hint = f"Tick up to {self.analysis.needs.most} on the left, or let Outcrop choose."
        self.columns.setText(phrases.listed(self._workspace.ticked) or hint)

    def _own_result(self) -> Result | None:
        result = self._workspace.shown
        return result if result and result.provenance.analysis == self.analysis.name else None

    def _show_notices(self) -> None:
        notices = []
        if result := self._own_result():
            notices = [] if self._workspace.is_up_to_date(result) else [_OUT_OF_DATE]
            notices += result.notices
        self.notices.say("\n\n".join(notices))

    def _show_settings(self) -> None:
        if result := self._own_result():
            declarations = self.analysis.parameters.declarations()
            for name, value in result.provenance.parameters.items():
                self.fields[name].set(value)
                if declarations[name].advanced and value != declarations[name].default:
                    self.advanced_button.setChecked(True)
