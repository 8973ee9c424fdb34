"""The right of the window after a run: the summary, the findings, the notes and the actions."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Literal

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtWidgets import QPushButton, QWidget

from outcrop import phrases
from outcrop.declaration.dismissing import DISMISSALS
from outcrop.gui.findings.appraisal_status import AppraisalStatus
from outcrop.gui.findings.cards import CardStack, FindingCard
from outcrop.gui.findings.details import FindingDetails
from outcrop.gui.findings.dismissing import dismissing_button
from outcrop.gui.findings.findings_table import FindingsTable
from outcrop.gui.findings.regrouping import regrouping_buttons
from outcrop.gui.findings.result_actions import ResultActions
from outcrop.gui.findings.summary import ResultSummary
from outcrop.gui.state.appraising import AppraisalRunner
from outcrop.gui.state.runner import AnalysisRunner
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.annotation_dialogs import ask_for_name
from outcrop.gui.widgets.controls import add_context_action, button, caption, link
from outcrop.gui.widgets.icons import with_icon
from outcrop.gui.widgets.layouts import column, row, scroll_area
from outcrop.gui.widgets.messages import CAUTION, Message
from outcrop.gui.widgets.pinning import PinToggle, pin_button
from outcrop.gui.widgets.text import escape_mnemonics, tooltip
from outcrop.plots.painting.picking import Pick
from outcrop.plots.painting.theme import Theme
from outcrop.plots.scene.desktop import theme_of
from outcrop.project.annotations import Annotations
from outcrop.project.outline import Item
from outcrop.results.appraisal import Appraisal
from outcrop.results.finding import Finding
from outcrop.results.result import SCREENFUL, Result
from outcrop.table.vocabulary import RowNoun

if TYPE_CHECKING:  # it loads the readers
    from outcrop.project.entry import Entry

_ONE_ROW_EACH = "one row for each subject"  # the words in which analyses advise it
_ONE_ROW_EACH_TITLE = f"Keep {_ONE_ROW_EACH}…"
_ONE_ROW_EACH_TIP = "Keep each one's first or last row, or the means, and then run it again."
_RESTORE_TIP = "Bring back all that you marked as not interesting."
_LAYOUT_MILLISECONDS = 50  # by then an opened card has its full height


class FindingsPanel(QWidget):
    """Shows a few findings, or an overview of many, as cards.

    Many findings are listed in a table, and then only the selected one has a card.
    """

    open_requested = Signal(Finding)
    one_row_each_requested = Signal(str)
    """Carries the name of the column of subjects."""
    look_within_requested = Signal()
    """Comes once the finding to look within has been selected."""

    def __init__(
        self, workspace: Workspace, runner: AnalysisRunner, appraisals: AppraisalRunner
    ) -> None:
        super().__init__()
        self._workspace = workspace
        self._runner = runner
        self._appraisal: Appraisal | None = None
        self._annotations = Annotations()
        self._nouns: tuple[RowNoun | None, ...] = ()
        self._listed: Sequence[int] = []
        """The findings that the table lists. With none, the table is hidden."""
        self._originals: dict[FindingCard, Finding] = {}
        """Each card's finding as its result has it, without the name that the user gave it."""
        self.summary = ResultSummary(workspace)
        self.appraisal_status = AppraisalStatus(workspace, appraisals, runner)
        self.table = FindingsTable()
        self.stack = CardStack()
        self.notices = Message(CAUTION)
        self.result_actions = ResultActions(workspace, runner)
        self._switch = link("", self._switch_view)
        self._to_notices = link("", self._scroll_to_notices)
        self._restore = link("Show hidden", runner.restore_dismissed, _RESTORE_TIP)
        self._to_subjects = link(_ONE_ROW_EACH_TITLE, self._request_one_row_each, _ONE_ROW_EACH_TIP)
        offer = row(self._to_subjects, None)
        self._scroll = scroll_area(column(self.stack, self.notices, offer, None, spacing=8))
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        title = row(caption("Findings"), None, self._restore, self._to_notices, self._switch)
        layout = column(
            title,
            self.summary,
            self.table,
            self._scroll,
            self.appraisal_status,
            self.result_actions,
        )
        layout.setStretchFactor(self.table, 3)
        layout.setStretchFactor(self._scroll, 2)
        self.setLayout(layout)
        add_context_action(self, "Copy the sentence", QKeySequence.StandardKey.Copy, self._copy)
        add_context_action(self, "Name and colour…", "F2", self.rename)
        self.table.picked.connect(workspace.select_finding)
        workspace.shown_changed.connect(self._reload)
        workspace.changed.connect(self._follow_annotations)
        workspace.changed.connect(self._follow_appraisal)
        workspace.changed.connect(self._offer_one_row_each)
        workspace.shown_changed.connect(self._offer_one_row_each)
        workspace.selection_changed.connect(self._follow_selection)

    @property
    def cards(self) -> list[FindingCard]:
        """The cards that are shown, from the top."""
        return self.stack.cards

    def rename(self, index: int | None = None) -> None:
        """Ask for a name and a colour for a finding, or else for the selected one."""
        result = self._workspace.shown
        index = self._selected_index() if index is None else index
        if result and index is not None:
            ask_for_name(self._workspace, result, index, self._theme().colour_of(index), self)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            QTimer.singleShot(0, self, self._rebuild)  # Qt is still going through the cards

    def _theme(self) -> Theme:
        return self._workspace.theme_for(self._workspace.shown, theme_of(self))

    def _selected_index(self) -> int | None:
        selection = self._workspace.selection
        return selection.finding_of(self._workspace.shown) if selection else None

    def _reload(self) -> None:
        result = self._workspace.shown
        is_long = result and len(result.findings) > SCREENFUL and not result.overview
        self._list(range(len(result.findings)) if result and is_long else [])

    def _list(self, findings: Sequence[int]) -> None:
        self._listed = findings
        self._rebuild()
        self._scroll.verticalScrollBar().setValue(0)

    def _switch_view(self) -> None:
        if result := self._workspace.shown:
            if self._listed and self._selected_index() is not None:
                self._workspace.select(None)  # the overview has no card for it
            self._list([] if self._listed else range(len(result.findings)))

    def _follow_annotations(self) -> None:
        entry = self._workspace.entry
        project = self._workspace.project
        nouns = (project.row_noun, project.subject_noun)
        if entry and (entry.annotations, nouns) != (self._annotations, self._nouns):
            self._rebuild()

    def _follow_appraisal(self) -> None:
        """Add the stability to the cards where they stand, so that nothing moves or closes."""
        entry = self._workspace.entry
        if entry and entry.appraisal is not self._appraisal:
            self._appraisal = entry.appraisal
            self._fill_table(entry)
            for card, finding in self._originals.items():
                if (index := self._index_of(finding)) is not None:
                    card.show_stability(entry.appraised.findings[index].stability)

    def _shown_findings(self, entry: "Entry") -> list[Finding]:
        named = entry.annotations.applied_to(entry.appraised).findings
        return list(map(self._workspace.project.worded, named))

    def _fill_table(self, entry: "Entry") -> None:
        rows_title = self._workspace.project.vocabulary.sentence("Rows")
        findings = self._shown_findings(entry)
        self.table.show_findings(findings, self._listed, self._theme().colour_of, rows_title)

    def _rebuild(self) -> None:
        entry = self._workspace.entry
        if entry is None:
            self._show_cards([])
            return
        result = entry.result
        self._annotations = entry.annotations
        project = self._workspace.project
        self._nouns = (project.row_noun, project.subject_noun)
        self._appraisal = entry.appraisal
        self._fill_table(entry)
        self.table.setVisible(bool(self._listed))
        all_of_them = f"List all {len(result.findings):,}"
        self._switch.setText("Overview" if self._listed else all_of_them)
        self._switch.setVisible(bool(result.overview))
        self._restore.setVisible(any(map(result.provenance.parameters.get, DISMISSALS)))
        said = {problem.text for problem in result.problems}
        notices = [text for text in [*entry.subset_notices, *result.notices] if text not in said]
        self.notices.show_text(project.vocabulary.sentence("\n\n".join(notices)))
        self._to_notices.setText(phrases.counted(len(notices), "note"))
        self._to_notices.setVisible(bool(notices))
        self._show_cards(self._findings_for_cards(result))
        self._follow_selection()
        if len(self.cards) == 1 and not self.cards[0].details:
            self._open(self.cards[0])

    def _subject_column(self) -> str | None:
        """Name the shown result's column of subjects, while the table still has all its rows."""
        entry = self._workspace.entry
        if entry is None or entry.found_in.rows is not self._workspace.document.rows:
            return None
        name = entry.result.provenance.design.subject
        table = self._workspace.table
        # One event of each cytometry file would stand for nothing.
        return name if name and name in table and table[name].meta.role != "file" else None

    def _offer_one_row_each(self) -> None:
        say = self._workspace.project.vocabulary.sentence
        self._to_subjects.setText(escape_mnemonics(say(_ONE_ROW_EACH_TITLE)))
        self._to_subjects.setToolTip(tooltip(say(_ONE_ROW_EACH_TIP)))
        self._to_subjects.setVisible(self._subject_column() is not None)

    def _request_one_row_each(self) -> None:
        if name := self._subject_column():
            self.one_row_each_requested.emit(name)

    def _findings_for_cards(self, result: Result) -> list[Finding]:
        if not self._listed:
            return [*(result.overview or result.findings), *result.problems]
        selected = self._selected_index()
        return [result.findings[self.table.listed[0] if selected is None else selected]]

    def _show_cards(self, findings: list[Finding]) -> None:
        had_focus = any(card.hasFocus() for card in self.cards)
        self._originals = {self._card_for(finding): finding for finding in findings}
        result = self._workspace.shown
        self.stack.show_cards(list(self._originals), bool(result and result.is_shown_as_cards))
        if had_focus and self.cards:
            self.cards[0].setFocus()

    def _index_of(self, finding: Finding) -> int | None:
        """Return a finding's index, or None for a problem or a part of the overview."""
        result = self._workspace.shown
        return result.findings.index(finding) if result and finding in result.findings else None

    def _card_for(self, finding: Finding) -> FindingCard:
        theme = self._theme()
        worded = self._workspace.project.worded(finding)
        if (index := self._index_of(finding)) is not None:
            named = self._annotations.named(index, worded)
            card = FindingCard(named, str(index + 1), theme.colour_of(index))
            if self._appraisal:
                card.show_stability(self._appraisal.stabilities[index])
        elif finding.kind == "problem":
            card = FindingCard(worded, "!", theme.muted_foreground)
        else:
            is_of_a_group = not finding.letter and len(finding.parts)
            colour = theme.colour_of(finding.parts[0] if is_of_a_group else None)
            card = FindingCard(worded, finding.letter, colour)
        card.picked.connect(partial(self._pick, finding))
        return card

    def _pick(self, finding: Finding, adds: bool) -> None:
        workspace = self._workspace
        if (index := self._index_of(finding)) is not None:
            workspace.select_finding(index, adds)
        elif finding.kind != "problem":
            workspace.select_overview(finding, adds)
        elif workspace.shown:
            workspace.pick(workspace.shown, Pick(rows=finding.rows), adds)

    def _follow_selection(self) -> None:
        result = self._workspace.shown
        selection = self._workspace.selection
        index = self._selected_index()
        if result and index is not None and result.findings[index] not in self._originals.values():
            if index not in self._listed:
                self._list(range(len(result.findings)))
                return
            self._show_cards([result.findings[index]])
        self.table.show_selected(index)
        for card, finding in self._originals.items():
            is_selected = selection is not None and selection.rows is finding.rows
            card.mark_selected(is_selected)
            if is_selected and not card.details:
                self._open(card)

    def _open(self, opened: FindingCard) -> None:
        """Open one card, and close the others."""
        entry = self._workspace.entry
        assert entry
        for card in self.cards:
            card.show_details(None)
        finding = self._originals[opened]
        details = FindingDetails(
            self._workspace.project.worded(finding),
            entry,
            opened.colour,
            self._workspace,
            buttons_above=self._regrouping_buttons(finding),
            buttons_below=self._buttons_for(finding),
        )
        opened.show_details(details)
        QTimer.singleShot(_LAYOUT_MILLISECONDS, opened, partial(self._scroll_to, opened))

    def _scroll_to(self, card: FindingCard) -> None:
        """Show as much of a card as fits, from its top."""
        self._scroll.ensureWidgetVisible(card, 0, 0)
        self._scroll.ensureWidgetVisible(card.headline, 0, 16)

    def _scroll_to_notices(self) -> None:
        """Show the notes from their top, and the offer below them if there is room."""
        self._scroll.verticalScrollBar().setValue(self.notices.y())

    def _buttons_for(self, finding: Finding) -> list[QPushButton]:
        buttons = []
        if finding.is_about_its_rows and len(finding.rows) > 1:
            tip = "Run analyses and make plots on these rows alone."
            looker = button("Look within", partial(self._look_within, finding), tip)
            buttons.append(with_icon(looker, "tree-structure"))
        if finding.drill_down:
            text = f"Open in {finding.drill_down.analysis.capitalize()}"
            opener = button(text, partial(self.open_requested.emit, finding))
            buttons.append(with_icon(opener, "arrow-square-out"))
        if len(finding.parts):
            text = f"List {phrases.counted(len(finding.parts), 'finding')}"
            buttons.append(with_icon(button(text, partial(self._list, finding.parts)), "table"))
        if (index := self._index_of(finding)) is not None:
            namer = button(
                "Name…", partial(self.rename, index), "Give it a name and a colour (F2)."
            )
            buttons.append(with_icon(namer, "pencil-simple"))
            buttons.append(self._pin_button("finding", index))
            if (entry := self._workspace.entry) and self._runner.can_dismiss:
                buttons.append(dismissing_button(finding, entry.table, self._runner))
        elif finding.kind == "problem" and (result := self._workspace.shown):
            buttons.append(self._pin_button("problem", list(result.problems).index(finding)))
        if _ONE_ROW_EACH in finding.text.lower() and self._subject_column():
            say = self._workspace.project.vocabulary.sentence
            buttons.append(
                button(self._to_subjects.text(), self._request_one_row_each, say(_ONE_ROW_EACH_TIP))
            )
        return buttons

    def _pin_button(self, kind: Literal["finding", "problem"], index: int) -> QPushButton:
        entry = self._workspace.entry
        item = Item(kind, entry.key, index) if entry else None
        pin = pin_button()
        PinToggle(pin, self._workspace, lambda: item)
        return pin

    def _regrouping_buttons(self, finding: Finding) -> list[QPushButton]:
        entry = self._workspace.entry
        group = self._index_of(finding)
        if group is None or not (entry and entry.result.can_be_regrouped):
            return []
        headlines = [own.headline for own in self._shown_findings(entry)]
        return regrouping_buttons(group, headlines, self._theme(), self._runner)

    def _look_within(self, finding: Finding) -> None:
        self._pick(finding, adds=False)
        self.look_within_requested.emit()

    def _copy(self) -> None:
        for card in self.cards:
            if card.details:
                finding = card.finding
                QGuiApplication.clipboard().setText(f"{finding.text} {finding.rule}".rstrip())
