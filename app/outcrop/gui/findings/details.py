"""What an opened card shows: its rows against the rest, its evidence, cautions and rule."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QLabel, QPushButton, QWidget
from shiboken6 import isValid

from outcrop.figures import Figure
from outcrop.gui.findings.comparison_bars import ComparisonBars
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.controls import SMALL, label, squeezable
from outcrop.gui.widgets.layouts import column, row
from outcrop.gui.widgets.messages import CAUTION, Message
from outcrop.gui.widgets.text import with_unbroken_figures
from outcrop.plots.painting.view import View
from outcrop.plots.scene.desktop import theme_of
from outcrop.results.finding import Finding
from outcrop.statistics.against_the_rest import ColumnComparison, compare_with_the_rest

if TYPE_CHECKING:  # it loads the readers
    from outcrop.project.entry import Entry

_MOST_COLUMNS_COMPARED = 3
_LONGEST_PAIRED_BUTTON = 24  # characters
_PICTURE_SIZE = (260, 170)
_PICTURE_SCALE = 0.8
_JOB_KEY = "details of a finding"


class FindingDetails(QWidget):
    """The rest of a finding, with the buttons for what can be done with it.

    `entry` holds the result that it belongs to. Slow parts are added once they are ready.
    `buttons_above` stay in view however long the rest is.
    """

    def __init__(
        self,
        finding: Finding,
        entry: "Entry",
        colour: str,
        workspace: Workspace,
        *,
        buttons_above: list[QPushButton],
        buttons_below: list[QPushButton],
    ) -> None:
        super().__init__()
        self._colour = colour
        self._jobs = workspace.background
        self._layout = column(spacing=8)
        self.setLayout(self._layout)
        self._add_buttons(buttons_above)
        self.statement = _paragraph(finding.explanation)
        self._layout.addWidget(self.statement)
        self.statement.setVisible(bool(finding.explanation))
        for text in finding.cautions:
            caution = Message(CAUTION)
            self._layout.addWidget(caution)
            caution.show_text(text)
        if finding.rule:
            rule = _paragraph(finding.rule)
            rule.setObjectName("inset")
            self._layout.addWidget(rule)
        self._add_buttons(buttons_below)
        if finding.kind == "problem" and finding.figure:
            self._draw_picture(finding.figure)
        # A burst has more rows than expected, and its median place or time would say nothing.
        elif finding.is_about_its_rows and not finding.n_objects and finding.kind != "burst":
            self._compare(finding, entry)

    def _add_buttons(self, buttons: list[QPushButton]) -> None:
        for line in _in_lines(buttons):
            self._layout.addLayout(row(*line, None))

    def _add_above_the_statement(self, widget: QWidget) -> None:
        self._layout.insertWidget(self._layout.indexOf(self.statement), widget)

    def _compare(self, finding: Finding, entry: "Entry") -> None:
        table = entry.table
        names = [name for name in finding.columns if name in table][:_MOST_COLUMNS_COMPARED]
        title = "Covered" if finding.kind == "rule" else "These"

        def show(comparisons: list[ColumnComparison]) -> None:
            if comparisons and isValid(self):
                self._add_above_the_statement(ComparisonBars(comparisons, self._colour, title))

        def compare(_: object) -> list[ColumnComparison]:
            return compare_with_the_rest(
                table, finding.rows, names, entry.case_weights, entry.result.rows_left_out
            )

        self._jobs.start(_JOB_KEY, "", compare, show, _ignore)

    def _draw_picture(self, figure: Figure) -> None:
        from outcrop.plots.render.drawing import draw_image  # it loads every figure's drawer

        ratio = self.devicePixelRatioF()
        size = (round(_PICTURE_SIZE[0] * ratio), round(_PICTURE_SIZE[1] * ratio))
        theme = theme_of(self)

        def draw(_: object) -> QImage:
            return draw_image(figure, View(is_bare=True), theme, size, _PICTURE_SCALE * ratio)[0]

        def show(image: QImage) -> None:
            if isValid(self):
                image.setDevicePixelRatio(ratio)
                picture = QLabel()
                picture.setPixmap(QPixmap.fromImage(image))
                self._add_above_the_statement(picture)

        self._jobs.start(_JOB_KEY, "", draw, show, _ignore)


def _in_lines(buttons: list[QPushButton]) -> list[list[QPushButton]]:
    """Put the buttons in pairs, but each long one on a line of its own."""
    short = [own for own in buttons if len(own.text()) <= _LONGEST_PAIRED_BUTTON]
    pairs = [short[first : first + 2] for first in range(0, len(short), 2)]
    return [*pairs, *([own] for own in buttons if own not in short)]


def _ignore(_problem: str) -> None:
    """The card's words say all that the missing picture would."""


def _paragraph(text: str) -> QLabel:
    paragraph = squeezable(label(with_unbroken_figures(text), scale=SMALL))
    paragraph.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return paragraph
