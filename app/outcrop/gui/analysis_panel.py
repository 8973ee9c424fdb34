"""The settings of one analysis and its Run button, all made from its declaration."""

from typing import Any
from weakref import WeakKeyDictionary

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFormLayout, QFrame, QScrollArea, QToolButton

from outcrop import phrases
from outcrop.gui.fields import field_for
from outcrop.gui.jobs import Job, Jobs
from outcrop.gui.widgets import CAUTION, Message, button, column, holding, label, row, squeezable
from outcrop.gui.workspace import Workspace
from outcrop.results.analysis import Analysis
from outcrop.results.parameters import Rows
from outcrop.results.result import Result

_LANE = "analysis"
_MOST_TYPED = 200  # columns
_OUT_OF_DATE = "The table has been edited since this result was found. Run it again."


class AnalysisPanel(QScrollArea):
    help_requested = Signal(str)
    apply_requested = Signal()
    keep_requested = Signal()

    def __init__(self, analysis: Analysis[Any], workspace: Workspace, jobs: Jobs) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.analysis, self._workspace, self._jobs = analysis, workspace, jobs
        self._job: Job | None = None
        self._columns_chosen: WeakKeyDictionary[Result, list[str] | None] = WeakKeyDictionary()
        declarations = analysis.parameters.declarations()
        self.fields = {name: field_for(declared) for name, declared in declarations.items()}
        self.columns = squeezable(label())
        self.problem, self.notices = Message(), Message(CAUTION)
        self.run_button = button("Run", self.run, "Ctrl+R")
        self.run_button.setDefault(True)
        self.run_button.setMinimumHeight(32)
        self.news = squeezable(label())
        self.stop_button = button("Stop and keep the best", self._settle)
        self.more_button = button(
            "Search on", self._search_on, "As long again, from where it ended."
        )
        self.apply_button = button(
            "Apply to a file…", self.apply_requested.emit, "Place the rows of another file."
        )
        self.keep_button = button(
            "Keep its columns",
            self.keep_requested.emit,
            "Add the result's new columns to the table, for other analyses to use.",
        )
        self.cases_button = button(
            "Compare cases…", self._compare_cases, "Type two cases, and see what is said of each."
        )
        self.help_button = button("What does this mean?", self._ask_for_help)
        self.help_button.setFlat(True)

        basic, advanced = QFormLayout(), QFormLayout()
        for name, declared in declarations.items():
            form, field = advanced if declared.advanced else basic, self.fields[name]
            if field.label_place == "above":
                form.addRow(label(declared.label))
            if field.label_place == "beside":
                form.addRow(declared.label, field.widget)
            else:
                form.addRow(field.widget)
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
            self.run_button,
            self.news,
            self.stop_button,
            row(self.more_button, self.apply_button),
            self.keep_button,
            self.cases_button,
            self.problem,
            self.advanced_button,  # below Run, which a long list would push out of sight
            self._advanced,
            self.notices,
            self.help_button,
            None,
            margin=10,
        )
        layout.setSpacing(10)
        self.setWidget(holding(layout))
        self._show_advanced(False)
        self.advanced_button.setVisible(advanced.rowCount() > 0)
        workspace.ticks_changed.connect(self._show_columns)
        workspace.shown_changed.connect(self._show_settings)
        workspace.shown_changed.connect(self._show_notices)
        workspace.table_changed.connect(self._show_notices)
        workspace.table_changed.connect(self._offer_columns)
        workspace.selection_changed.connect(self._offer_selection)
        workspace.interim_changed.connect(self._show_buttons)
        jobs.changed.connect(self._follow_jobs)
        self._show_buttons()

    def run(self) -> None:
        settings = {name: field.get() for name, field in self.fields.items()}
        for name, declared in self.analysis.parameters.declarations().items():
            if isinstance(declared, Rows) and settings[declared.unless] is not None:
                settings[name] = None
        self._start(list(self._workspace.ticked) or None, settings)

    def run_again_with(self, name: str, value: Any) -> None:
        """The new result takes the place of the one that is shown, and reuses its work."""
        if earlier := self._own_result():
            settings = earlier.provenance.parameters | {name: value}
            is_reusable = self._workspace.is_up_to_date(earlier)
            self._start(self._columns_chosen[earlier], settings, earlier if is_reusable else None)

    def _search_on(self) -> None:
        if (earlier := self._own_result()) and (effort := self.analysis.effort):
            self.run_again_with(effort, earlier.provenance.parameters[effort] + 1)

    def _start(
        self, columns: list[str] | None, settings: dict[str, Any], earlier: Result | None = None
    ) -> None:
        workspace, analysis, document = self._workspace, self.analysis, self._workspace.document

        def show(result: Result) -> None:
            self._columns_chosen[result] = columns
            workspace.add_result(result, document)
            if earlier in workspace.results:
                workspace.remove_result(earlier)

        self.problem.say("")
        self._jobs.start(
            _LANE,
            analysis.title,
            lambda progress: analysis.run(document.table, columns, settings, 0, progress, earlier),
            show,
            self.problem.say,
            workspace.show_interim,
        )
        self._job = self._jobs.running[_LANE]
        self._show_buttons()

    def _settle(self) -> None:
        if self._job:
            self._job.progress.settle()
            self._show_buttons()

    def _follow_jobs(self) -> None:
        if self._job and self._job is not self._jobs.running.get(_LANE):
            self._job = None
            self._workspace.show_interim(None)
            self._show_buttons()

    def _show_buttons(self) -> None:
        job, result = self._job, self._own_result()
        interim = self._workspace.interim if job else None
        self.news.setText(interim.text if interim else "")
        self.news.setVisible(interim is not None)
        self.stop_button.setVisible(interim is not None)
        self.stop_button.setEnabled(job is not None and not job.progress.settling)
        self.apply_button.setVisible(result is not None and job is None)
        is_idle = result is not None and job is None
        self.keep_button.setVisible(is_idle and bool(self._workspace.columns_to_keep()))
        can_be_typed = result is not None and len(result.provenance.columns) <= _MOST_TYPED
        self.cases_button.setVisible(is_idle and can_be_typed and self.analysis.compares_cases)
        can_go_on = self.analysis.effort and result and self._workspace.is_up_to_date(result)
        self.more_button.setVisible(bool(can_go_on) and job is None)

    def _offer_selection(self) -> None:
        workspace = self._workspace
        if workspace.selection and workspace.has_same_rows(workspace.shown):
            for field in self.fields.values():
                field.select(workspace.selection.rows)

    def _offer_columns(self) -> None:
        for field in self.fields.values():
            field.follow(self._workspace.table)

    def _compare_cases(self) -> None:
        from outcrop.gui.cases_dialog import CasesDialog  # it loads the readers

        if result := self._own_result():
            CasesDialog(result, self._workspace.table_of(result), self).open()

    def _ask_for_help(self) -> None:
        self.help_requested.emit(self.analysis.name)

    def _show_advanced(self, shown: bool) -> None:
        self._advanced.setVisible(shown)
        self.advanced_button.setArrowType(
            Qt.ArrowType.DownArrow if shown else Qt.ArrowType.RightArrow
        )

    def _show_columns(self) -> None:
        self.problem.say("")
        most = self.analysis.needs.most
        hint = (
            f"Tick {f'up to {most}' if most < 100 else 'some'} on the left, or let Outcrop choose."
        )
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
        self._show_buttons()

    def _show_settings(self) -> None:
        if result := self._own_result():
            declarations = self.analysis.parameters.declarations()
            for name, value in result.provenance.parameters.items():
                self.fields[name].set(value)
                is_changed = value != declarations[name].default and name != self.analysis.effort
                if declarations[name].advanced and is_changed:
                    self.advanced_button.setChecked(True)
