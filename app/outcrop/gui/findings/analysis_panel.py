"""The settings of one analysis and its Run button, all made from its declaration."""

from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFormLayout, QFrame, QScrollArea, QToolButton

from outcrop import phrases
from outcrop.declaration.analysis import Analysis
from outcrop.declaration.parameters import Rows
from outcrop.errors import OutcropError
from outcrop.gui.findings.fields import fields_for
from outcrop.gui.state.runner import AnalysisRunner
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.controls import TITLE, button, caption, label, link, squeezable
from outcrop.gui.widgets.layouts import as_widget, column, form_layout, row
from outcrop.gui.widgets.messages import CAUTION, Message
from outcrop.gui.widgets.text import tooltip
from outcrop.results.result import Result
from outcrop.table.metadata import NO_META

_MOST_LETTERS_OF_NAMES = 60  # two lines of the narrowest panel
_STOP = "Stop and keep the best"
_STOPPING = "Stopping…"
_OUTCOME_SETTINGS = ("outcome", "event", "follow_up", "risk_at")


class AnalysisPanel(QScrollArea):
    """The form for one analysis's parameters, with the buttons and problems of a run."""

    help_requested = Signal(str)

    def __init__(
        self, analysis: Analysis[Any], workspace: Workspace, runner: AnalysisRunner
    ) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.analysis = analysis
        self._workspace = workspace
        self._runner = runner
        declared = analysis.parameters.declarations().items()
        declarations = {name: own for name, own in declared if own.is_on_the_form}
        self._declarations = declarations
        self.fields = fields_for(declarations)
        self._ran_on_the_selection = False
        self._rows_meta = NO_META
        """What made the rows that were last offered to the fields."""
        self.columns = squeezable(label())
        self.columns.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.columns.setMinimumHeight(2 * self.fontMetrics().lineSpacing())  # so Run stays put
        self.scope = squeezable(label())
        self._scope_part = as_widget(
            column(
                row(caption("Rows"), None, link("Use all", lambda: workspace.look_within(None))),
                self.scope,
                spacing=4,
            )
        )
        self._scope_part.hide()
        self.problem = Message()
        self.run_button = button("Run", self.run, "Ctrl+R")
        self.run_button.setObjectName("primary")
        self.run_button.setMinimumHeight(32)
        self.interim_text = squeezable(label())
        self.stop_button = button(_STOP, runner.settle)
        self.warning = Message(CAUTION)
        self.offer_button = button("", self._rerun_with_offered_settings)
        self.help_button = link("What does this mean?", self._ask_for_help)

        basic = QFormLayout()
        advanced = form_layout()
        for name, parameter in declarations.items():
            form = advanced if parameter.advanced else basic
            field = self.fields[name]
            if field.label_place == "above":
                form.addRow(label(parameter.label))
            if field.label_place == "beside":
                form.addRow(parameter.label, field.widget)
            else:
                form.addRow(field.widget)
        self._advanced = as_widget(advanced)
        self.advanced_button = QToolButton(autoRaise=True)
        self.advanced_button.setText("Advanced")
        self.advanced_button.setCheckable(True)
        self.advanced_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.advanced_button.toggled.connect(self._show_advanced)

        layout = column(
            column(
                label(analysis.title, bold=True, scale=TITLE),
                label(analysis.question, faint=True),
                spacing=0,
            ),
            column(caption("Columns"), self.columns, spacing=4),
            self._scope_part,
            basic,
            self.run_button,
            self.stop_button,
            self.warning,
            self.offer_button,
            self.interim_text,  # it grows, and would move any button below it
            self.problem,
            self.advanced_button,  # below Run, which a long list would push out of sight
            self._advanced,
            row(self.help_button, None),
            None,
            margin=8,
            spacing=12,
        )
        self.setWidget(as_widget(layout))
        self._show_advanced(False)
        self.advanced_button.setVisible(advanced.rowCount() > 0)
        workspace.ticks_changed.connect(self._show_columns)
        workspace.shown_changed.connect(self._show_settings)
        workspace.opened.connect(self._start_afresh)
        workspace.table_changed.connect(self._offer_columns)
        workspace.selection_changed.connect(self._offer_selection)
        workspace.interim_changed.connect(self._show_buttons)
        for signal in (workspace.scope_changed, workspace.subsets_counted, workspace.changed):
            signal.connect(self._show_scope)
        runner.changed.connect(self._show_buttons)
        self._catch_up()

    def _catch_up(self) -> None:
        """Show the workspace as it stands, since a panel is made only when it is first needed."""
        self._offer_columns()
        self._show_columns()
        self._show_scope()
        self._show_settings()
        self._offer_selection()
        self._show_buttons()

    def run(self, only_selected: bool = False) -> None:
        """Run the analysis on the ticked columns, in the scope's rows or only the selected ones."""
        from outcrop.project.entry import Request  # it loads the readers

        workspace = self._workspace
        self._ran_on_the_selection = only_selected
        try:
            settings = {name: field.get() for name, field in self.fields.items()}
        except OutcropError as error:
            self._runner.failed.emit(self.analysis.name, str(error))
            return
        rows = workspace.selected_rows() if only_selected else None
        for name, parameter in self.analysis.parameters.declarations().items():
            if isinstance(parameter, Rows) and (
                settings[parameter.unless] is not None or only_selected
            ):
                settings[name] = None
        project = workspace.project
        request = Request(
            self.analysis, list(workspace.ticked) or None, settings, rows_meta=self._rows_meta
        )
        within = workspace.scope
        selected = workspace.selection.subset if workspace.selection else None
        if rows is not None:
            within = selected
            request = replace(request, rows=project.document.rows.narrowed(rows))
        elif selected and request.row_settings and project.subsets[selected].parent == within:
            request = replace(request, about=selected)
        self._runner.start(self.analysis.name, lambda: project.restricting(request, within))

    def take_shown_outcome(self) -> None:
        """Start from the shown result's outcome and follow-up, unless an outcome is chosen."""
        result = self._workspace.shown
        settings = result.provenance.parameters if result else {}
        are_shared = all(name in settings and name in self.fields for name in _OUTCOME_SETTINGS)
        if are_shared and self.fields["outcome"].get() is None:
            for name in _OUTCOME_SETTINGS:
                self.fields[name].set(settings[name])

    def _show_scope(self) -> None:
        scope = self._workspace.describe_scope()
        self.scope.setText(
            self._workspace.project.vocabulary.sentence(f"Only those of {scope}") if scope else ""
        )
        self._scope_part.setVisible(bool(scope))

    def _rerun_with_offered_settings(self) -> None:
        job = self._runner.job
        if job and job.warning:
            for name, value in job.warning.settings.items():
                self.fields[name].set(value)
            self.run(self._ran_on_the_selection)

    def _show_buttons(self) -> None:
        job = self._runner.job if self._runner.analysis == self.analysis.name else None
        interim = self._workspace.interim if job else None
        self.interim_text.setText(interim.text if interim else "")
        self.interim_text.setVisible(interim is not None)
        is_stopping = job is not None and job.progress.settling
        warning = job.warning if job and not is_stopping else None
        self.warning.show_text(str(warning or ""))
        self.offer_button.setText(warning.offer if warning else "")
        self.offer_button.setVisible(bool(warning and warning.offer))
        self.stop_button.setVisible(interim is not None)
        self.stop_button.setText(_STOPPING if is_stopping else _STOP)
        self.stop_button.setEnabled(not is_stopping)

    def _offer_selection(self) -> None:
        if (rows := self._workspace.selected_rows()) is not None:
            assert self._workspace.selection
            self._rows_meta = self._workspace.selection.meta
            for field in self.fields.values():
                field.select(rows)

    def _offer_columns(self) -> None:
        for field in self.fields.values():
            field.follow(self._workspace.table)

    def _ask_for_help(self) -> None:
        self.help_requested.emit(self.analysis.name)

    def _show_advanced(self, shown: bool) -> None:
        self._advanced.setVisible(shown)
        self.advanced_button.setArrowType(
            Qt.ArrowType.DownArrow if shown else Qt.ArrowType.RightArrow
        )

    def _show_columns(self) -> None:
        self.problem.show_text("")
        hint = f"Tick {_how_many(self.analysis.needs.most)} on the left, or let Outcrop choose."
        ticked = self._workspace.ticked
        names = phrases.listed(ticked)
        count = phrases.counted(len(ticked), "column")
        self.columns.setText(
            f"{count} ticked" if len(names) > _MOST_LETTERS_OF_NAMES else names or hint
        )
        self.columns.setToolTip(tooltip(names))

    def _own_result(self) -> Result | None:
        """Return the shown result, if this analysis made it."""
        result = self._workspace.shown
        return result if result and result.provenance.analysis == self.analysis.name else None

    def _start_afresh(self) -> None:
        """Forget the settings that were meant for the file before."""
        for name, parameter in self._declarations.items():
            self.fields[name].set(parameter.default)
        self.advanced_button.setChecked(False)
        self.verticalScrollBar().setValue(0)
        self._show_settings()

    def _in_the_table(self, result: Result, rows: Any) -> Any:
        """Turn positions among a result's rows into positions in the table, if it has any."""
        project = self._workspace.project
        found = project.rows_of(result).found_in(project.document.rows, np.asarray(rows))
        return found if len(found) else None

    def _show_settings(self) -> None:
        if result := self._own_result():
            declarations = self._declarations
            for name, value in result.provenance.parameters.items():
                if name not in declarations:
                    continue
                is_of_rows = isinstance(declarations[name], Rows) and value
                self.fields[name].set(self._in_the_table(result, value) if is_of_rows else value)
                if is_of_rows:
                    self._rows_meta = self._workspace.project.meta_of_rows_in(result)
                is_changed = value != declarations[name].default and name != self.analysis.effort
                if declarations[name].advanced and is_changed:
                    self.advanced_button.setChecked(True)


def _how_many(most: int) -> str:
    """Say how many columns can be ticked. A limit that few tables reach is not mentioned."""
    if most == 1:
        return "one"
    return f"up to {most}" if most < 100 else "some"
