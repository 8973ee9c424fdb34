"""The dialog "What a row is": the table's design, and the words for a row and for a subject."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QFormLayout, QLabel, QLineEdit, QWidget

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.widgets.controls import SMALL, caption, combo_box, label, scaled, squeezable
from outcrop.gui.widgets.layouts import column, row
from outcrop.gui.widgets.messages import CAUTION, HINT, Message
from outcrop.gui.widgets.preview_dialog import PreviewDialog
from outcrop.gui.widgets.text import tooltip
from outcrop.project.document import Document
from outcrop.project.edits import SetDesign
from outcrop.project.project import Project
from outcrop.runtime.progress import Progress
from outcrop.sampling import Sampling, wording
from outcrop.sampling.detection import known_sampling_of, sampling_of
from outcrop.table import Table
from outcrop.table.design import SUITABLE_KINDS, Design, DesignPart
from outcrop.table.pixels import PixelColumn
from outcrop.table.vocabulary import RowNoun

Mode = Literal["detected", "declared", "independent"]

_MODES: dict[Mode, str] = {
    "detected": "As Outcrop detects",
    "declared": "As I choose below",
    "independent": "Not at all: each is a separate case",
}
_TIPS: dict[DesignPart, str] = {
    "subject": "Rows with the same value in this column are of one person, site or sample.",
    "time": "It puts the rows of a series, or of each subject, in order.",
    "place": "Two coordinates, such as longitude and latitude.",
    "case_weights": "Sampling weights, of which only the ratios matter. They are not counts.",
}


@dataclass(frozen=True, eq=False)
class DesignAnswer:
    """The document under the chosen design, and how its rows then depend on one another."""

    document: Document
    sampling: Sampling
    detected: Sampling
    """What is found if nothing but the weights is declared."""


class DesignDialog(PreviewDialog[DesignAnswer]):
    """Lets the user keep, change or overrule the detected design, and previews the status line."""

    def __init__(self, project: Project, jobs: Jobs, parent: QWidget) -> None:
        super().__init__("What a row is", "OK", jobs, parent)
        self._project = project
        design = project.table.design
        self.mode = combo_box(_MODES)
        self.subject = self._chooser("subject", "Subject")
        self.time = self._chooser("time", "Time")
        self.east = self._chooser("place", "Place, across")
        self.north = self._chooser("place", "Place, up")
        self.weights = self._chooser("case_weights", "Case weights")
        self.row_noun = _NounFields("row", "visit, cell…", project.row_noun)
        self.subject_noun = _NounFields("subject", "patient, site…", project.subject_noun)
        self.grounds = Message(HINT)
        self.caution = Message(CAUTION)
        self.effect = squeezable(label(faint=True, scale=SMALL))
        self.summary.setFont(scaled(self.summary.font(), 1, bold=True))
        _select(self.mode, _mode_of(design))
        _select(self.weights, design.case_weights)
        known = known_sampling_of(project.table)
        self._show_columns(known.design if known and design.says_how_rows_depend else design)

        self.lay_out(
            column(self._form(), None), self.effect, self.caution, self.grounds, settings_width=380
        )
        self.resize(920, 480)
        self.mode.currentIndexChanged.connect(self._follow_mode)
        self.weights.currentIndexChanged.connect(self.refresh)
        for chooser in (self.subject, self.time, self.east, self.north):
            chooser.currentIndexChanged.connect(self._declare)
        for field in (*self.row_noun.fields, *self.subject_noun.fields):
            field.textChanged.connect(self._show_words)
        self.mode.setFocus()
        self.refresh()

    def project_with(self, answer: DesignAnswer) -> Project:
        """Return the project with an answer's design, and the words that are typed."""
        return replace(
            self._project.with_document(answer.document),
            row_noun=self.row_noun.noun,
            subject_noun=self.subject_noun.noun,
        )

    def work(self) -> Callable[[Progress], DesignAnswer]:
        edit = self._edit()
        before = self._project.document

        def try_design(progress: Progress) -> DesignAnswer:
            after = before.edited([edit], progress)
            if _declare_the_same(before.table, after.table):
                after = before
            undeclared = after.table
            if undeclared.design.says_how_rows_depend:
                undeclared = undeclared.with_design(case_weights=edit.case_weights)
            return DesignAnswer(after, sampling_of(after.table), sampling_of(undeclared))

        return try_design

    def present(self, answer: DesignAnswer) -> None:
        """Show the line, its grounds, and the table with the design's columns first."""
        table = answer.document.table
        design = answer.sampling.design
        if self.mode.currentData() == "detected":
            self._show_columns(design)
        rest = (own for own in table.columns if own.name not in design.columns)
        self.grid.show_table(table.with_columns([*(table[own] for own in design.columns), *rest]))
        self._show_words()

    def _form(self) -> QFormLayout:
        form = QFormLayout()
        form.addRow(caption("How the rows depend on one another"))
        form.addRow(self.mode)
        self.mode.setAccessibleName("How the rows depend on one another")
        form.addRow("&Subject", self.subject)
        form.addRow("&Time", self.time)
        form.addRow("Place", column(self.east, self.north))
        form.addRow(_heading("How much each counts"))
        form.addRow("Case &weights", self.weights)
        form.addRow(_heading("Your words, for one and for several"))
        form.addRow("Row", row(*self.row_noun.fields))
        form.addRow("Subject", row(*self.subject_noun.fields))
        return form

    def _chooser(self, part: DesignPart, name: str) -> QComboBox:
        names = [
            own.name
            for own in self._project.table.columns
            if own.kind in SUITABLE_KINDS[part] and not isinstance(own, PixelColumn)
        ]
        chooser = combo_box({None: "None", **{own: own for own in names}})
        chooser.setAccessibleName(name)
        chooser.setToolTip(tooltip(_TIPS[part]))
        return chooser

    def _edit(self) -> SetDesign:
        weights = self.weights.currentData()
        if self.mode.currentData() != "declared":
            is_independent = self.mode.currentData() == "independent"
            return SetDesign(case_weights=weights, independent=is_independent)
        subject = self.subject.currentData()
        time = self.time.currentData()
        place = [own.currentData() for own in (self.east, self.north) if own.currentIndex()]
        if len(place) == 1:
            raise OutcropError("A place needs two columns, such as longitude and latitude.")
        if not (subject or time or place):
            raise OutcropError(
                "Choose a subject, a time or a place, or say that each row is a separate case."
            )
        return SetDesign(subject, time, place or None, weights, detect=False)

    def _show_columns(self, design: Design) -> None:
        names = [design.subject, design.time, *(design.place or (None, None))]
        choosers = [self.subject, self.time, self.east, self.north]
        for chooser, name in zip(choosers, names, strict=True):
            _select(chooser, name)

    def _declare(self) -> None:
        _select(self.mode, "declared")
        self.refresh()

    def _follow_mode(self) -> None:
        if self.mode.currentData() == "independent":
            self._show_columns(Design())
        self.refresh()

    def _show_words(self) -> None:
        if (answer := self.answer) is None:
            return
        project = self.project_with(answer)
        table = project.table
        say = project.vocabulary.sentence
        sampling = project.worded_sampling(answer.sampling)
        detected = project.worded_sampling(answer.detected)
        self.summary.setText(say(wording.status_of(sampling)))
        self.effect.setText(say(" ".join(wording.consequences_of(sampling, table))))
        self.caution.show_text(say(" ".join(wording.cautions_on(sampling, detected))))
        grounds = say(wording.grounds_for(detected, table))
        if offered := answer.document.offered_weights:
            grounds += f" {phrases.quoted(offered)} looks like the file's case weights."
        self.grounds.show_text(grounds)

    def _fail(self, message: str) -> None:
        super()._fail(message)
        self.effect.clear()
        self.caution.show_text("")


class _NounFields:
    """A word and its plural, which is guessed as the word is typed."""

    def __init__(self, thing: str, examples: str, noun: RowNoun | None) -> None:
        self.singular = QLineEdit(noun.singular if noun else "", placeholderText=examples)
        self.plural = QLineEdit(noun.plural if noun else "", placeholderText="plural")
        self.singular.setAccessibleName(f"Word for a {thing}")
        self.plural.setAccessibleName(f"Word for several {thing}s")
        self.singular.textEdited.connect(
            lambda word: self.plural.setText(phrases.plural_of(word.strip()))
        )
        self.fields = (self.singular, self.plural)

    @property
    def noun(self) -> RowNoun | None:
        """What is typed. An empty word stands for the usual one."""
        word = self.singular.text().strip()
        return (
            RowNoun(word, self.plural.text().strip() or phrases.plural_of(word)) if word else None
        )


def _heading(text: str) -> QLabel:
    heading = caption(text)
    heading.setContentsMargins(0, 12, 0, 0)
    return heading


def _declare_the_same(before: Table, after: Table) -> bool:
    """Say whether two tables have one design, counting what was detected beside declared parts."""
    if _mode_of(before.design) == _mode_of(after.design) == "declared":
        return sampling_of(before).design.parts == after.design.parts
    return SetDesign.of(before.design) == SetDesign.of(after.design)


def _mode_of(design: Design) -> Mode:
    if design.independent:
        return "independent"
    return "declared" if design.says_how_rows_depend else "detected"


def _select(box: QComboBox, value: str | None) -> None:
    """Choose an item without a signal."""
    with QSignalBlocker(box):
        box.setCurrentIndex(max(box.findData(value), 0))
