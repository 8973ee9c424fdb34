"""Findings as cards that can be scanned: a headline, a line of figures, and a standing."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QFrame, QLabel, QWidget

from outcrop.gui.widgets.controls import SMALL, caption, label, scaled, squeezable
from outcrop.gui.widgets.layouts import column, discard, row
from outcrop.gui.widgets.text import tooltip, with_unbroken_figures
from outcrop.plots.scene.desktop import adds_to_selection, theme_of
from outcrop.results.appraisal import STABILITY_MEANING, grade_of
from outcrop.results.evidence import STANDING_MEANINGS
from outcrop.results.finding import Finding

_BADGE_SIDE = 22
_STEPS: dict[int, int] = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}


class FindingCard(QFrame):
    """One finding, under a badge with its mark. Once it is opened, it shows its details too."""

    picked = Signal(bool)
    """Carries whether its rows are to be added to the selection."""
    stepped = Signal(int)
    """Carries -1 or 1 when an arrow key asks for the card above or below."""

    def __init__(self, finding: Finding, mark: str, colour: str) -> None:
        super().__init__()
        self.finding = finding
        self.colour = colour
        self.details: QWidget | None = None
        self._is_selected = False
        self.setObjectName("card")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleDescription(finding.details)
        self.headline = squeezable(label(finding.headline, bold=True))
        self.size_line = label(with_unbroken_figures(finding.size), faint=True, scale=SMALL)
        words = column(self.headline, squeezable(self.size_line), spacing=4)
        self.stability = _chip("", STABILITY_MEANING)
        if finding.standing_name:
            standing = finding.evidence.standing
            chips = [_chip(finding.standing_name, STANDING_MEANINGS[standing]), self.stability]
            chips[0].setProperty("standing", standing)
            # A segment has no gap to confirm, so what matters most is whether it would recur.
            words.addLayout(row(*(chips[::-1] if finding.is_segment else chips), None, spacing=4))
        top = row(column(_Badge(mark, colour), None), words)
        self._layout = column(top, margin=12, spacing=12)
        self.setLayout(self._layout)
        self.show_stability(finding.stability)

    def show_stability(self, stability: float | None) -> None:
        """Add the stability, which may be measured after the card is shown."""
        self.finding = finding = replace(self.finding, stability=stability)
        self.setAccessibleName(f"{finding.headline}. {finding.at_a_glance}")
        chip = self.stability
        chip.setHidden(stability is None)
        if stability is not None:
            chip.setText(finding.stability_name)
            chip.setProperty("grade", grade_of(stability))
            chip.style().polish(chip)

    def show_details(self, details: QWidget | None) -> None:
        """Open the card on these details, or close it."""
        if self.details:
            discard(self.details)
        self.details = details
        if details:
            self._layout.addWidget(details)

    def mark_selected(self, is_selected: bool) -> None:
        """Outline the card in its colour while its rows are the selection."""
        self._is_selected = is_selected
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.picked.emit(adds_to_selection(event))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return):
            self.picked.emit(adds_to_selection(event))
        elif event.key() in _STEPS:
            self.stepped.emit(_STEPS[event.key()])
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._is_selected:
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(QPen(QColor(self.colour), 2))
                painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, -1), 7, 7)


class CardStack(QWidget):
    """Cards one below another, with any problems under a caption of their own."""

    def __init__(self) -> None:
        super().__init__()
        self.cards: list[FindingCard] = []
        self._widgets: list[QWidget] = []
        self._layout = column(spacing=8)
        self.setLayout(self._layout)

    def show_cards(self, cards: Sequence[FindingCard], has_sections: bool = False) -> None:
        """Replace the cards. In sections, expected findings and what follows get captions too."""
        for widget in self._widgets:
            discard(widget)
        self.cards = list(cards)
        self._widgets = []
        is_below_a_caption = False
        for title, section in groupby(cards, key=lambda card: card.finding.section):
            first, *others = section
            is_below_a_caption |= has_sections and first.finding.expected
            if is_below_a_caption or first.finding.kind == "problem":
                heading = squeezable(caption(title))
                heading.setWordWrap(True)
                self._widgets.append(heading)
            self._widgets += [first, *others]
        for widget in self._widgets:
            self._layout.addWidget(widget)
        for card in cards:
            card.stepped.connect(self._step)

    def _step(self, step: int) -> None:
        place = [card.hasFocus() for card in self.cards].index(True) + step
        if 0 <= place < len(self.cards):
            self.cards[place].setFocus()
            self.cards[place].picked.emit(False)


class _Badge(QWidget):
    """A finding's number or letter, on a disc of its colour."""

    def __init__(self, mark: str, colour: str) -> None:
        super().__init__()
        self._mark = mark
        self._colour = colour
        self.setFont(scaled(self.font(), SMALL, bold=True))
        width = max(_BADGE_SIDE, self.fontMetrics().horizontalAdvance(mark) + 8)
        self.setFixedSize(width, _BADGE_SIDE)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(self._colour))
            painter.drawRoundedRect(self.rect(), _BADGE_SIDE / 2, _BADGE_SIDE / 2)
            painter.setPen(QColor(theme_of(self).background))
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self._mark)


def _chip(text: str, meaning: str) -> QLabel:
    chip = label(text, bold=True, scale=SMALL)
    chip.setWordWrap(False)
    chip.setObjectName("chip")
    chip.setToolTip(tooltip(meaning))
    return chip
