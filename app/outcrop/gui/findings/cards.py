"""Findings as cards. A click selects a card's rows, and its button opens the full analysis."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QImage,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QPixmap,
)
from PySide6.QtWidgets import QFrame, QLabel, QScrollArea, QWidget
from shiboken6 import isValid

from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.controls import button, label, squeezable
from outcrop.gui.widgets.layouts import as_widget, column, row
from outcrop.plots.painting.canvas import with_opacity
from outcrop.plots.painting.picking import Pick
from outcrop.plots.painting.view import View
from outcrop.plots.render.drawing import draw_image
from outcrop.plots.scene.desktop import adds_to_selection, theme_of
from outcrop.project.annotations import Annotations
from outcrop.results.finding import Finding
from outcrop.results.result import Result
from outcrop.runtime.progress import Progress

_PICTURE_SIZE = (236, 152)
_PICTURE_SCALE = 0.78


class CardsTab(QScrollArea):
    """A scrolling list of cards, grouped under a heading for each section."""

    open_requested = Signal(Finding)

    def __init__(self, workspace: Workspace, result: Result | None) -> None:
        """Without a result, the cards are those found so far, and can only be read."""
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._workspace = workspace
        self._result = result
        self._annotations = Annotations()
        self.cards: list[CardWidget] = []
        if result:
            self._annotations = workspace.project.annotations_of(result)
            self.show_cards([*result.findings, *result.problems])
            workspace.changed.connect(self._follow_annotations)
            workspace.selection_changed.connect(self._follow_selection)

    def show_cards(self, findings: Sequence[Finding]) -> None:
        """Show findings and then any problems, and draw their pictures in the background."""
        layout = column(margin=8)
        section = None
        scroll_position = self.verticalScrollBar().value()
        self.cards = [
            CardWidget(finding, None if finding.kind == "problem" else index, self._annotations)
            for index, finding in enumerate(findings)
        ]
        for card in self.cards:
            finding = card.finding
            if finding.section != section:
                section = finding.section
                layout.addWidget(label(section, bold=True))
            layout.addWidget(card)
            card.picked.connect(partial(self._pick, finding, card.index))
            card.open_requested.connect(partial(self.open_requested.emit, finding))
            card.drill_down.setVisible(self._result is not None and finding.drill_down is not None)
        layout.addStretch(1)
        self.setWidget(as_widget(layout))
        self.verticalScrollBar().setValue(scroll_position)
        self._draw_pictures()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.DevicePixelRatioChange):
            self._draw_pictures()

    def _draw_pictures(self) -> None:
        widgets = self.cards
        ratio = self.devicePixelRatioF()
        theme = theme_of(self)
        figures = [widget.finding.figure for widget in widgets]
        view = replace(View(is_bare=True), own_colours=self._annotations.colours)
        size = round(_PICTURE_SIZE[0] * ratio), round(_PICTURE_SIZE[1] * ratio)

        def draw(progress: Progress) -> list[QImage | None]:
            images = []
            for figure in figures:
                progress.check()
                scale = _PICTURE_SCALE * ratio
                images.append(draw_image(figure, view, theme, size, scale)[0] if figure else None)
            return images

        def show(images: list[QImage | None]) -> None:
            for widget, image in zip(widgets, images, strict=True):
                if image and isValid(widget):
                    image.setDevicePixelRatio(ratio)
                    widget.picture.setPixmap(QPixmap.fromImage(image))

        self._workspace.background.start(f"cards {id(self)}", "", draw, show, lambda _: None)

    def _pick(self, finding: Finding, index: int | None, adds: bool) -> None:
        if self._result in self._workspace.results and self._result:
            pick = Pick(rows=finding.rows) if index is None else Pick([index])
            self._workspace.pick(self._result, pick, adds)

    def _follow_annotations(self) -> None:
        if self._result is None or self._result not in self._workspace.results:
            return
        annotations = self._workspace.project.annotations_of(self._result)
        if annotations != self._annotations:
            self._annotations = annotations
            self.show_cards([card.finding for card in self.cards])

    def _follow_selection(self) -> None:
        selection = self._workspace.selection
        for widget in self.cards:
            widget.is_selected = selection is not None and selection.rows is widget.finding.rows
            widget.update()


class CardWidget(QWidget):
    """One card: a small picture, the finding in words, and a button to drill down."""

    picked = Signal(bool)
    open_requested = Signal()

    def __init__(self, finding: Finding, index: int | None, annotations: Annotations) -> None:
        """`index` is the finding's place in its result, or None for a problem."""
        super().__init__()
        self.finding = finding
        self.index = index
        self._annotations = annotations
        self.is_selected = False
        headline = finding.headline
        if index is not None:
            headline = f"({index + 1}) {annotations.named(index, finding).headline}"
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(f"{headline}. {finding.at_a_glance}. {finding.details}")
        self.picture = QLabel()
        self.picture.setFixedSize(*(_PICTURE_SIZE if finding.figure else (0, 0)))
        self.headline = squeezable(label(headline, bold=True))
        self.at_a_glance = squeezable(label(finding.at_a_glance, faint=True))
        self.details = squeezable(label(finding.details))
        analysis = finding.drill_down.analysis.capitalize() if finding.drill_down else ""
        self.drill_down = button(f"Open in {analysis}", self.open_requested.emit)
        words = column(
            self.headline, self.at_a_glance, self.details, None, row(None, self.drill_down)
        )
        layout = row(self.picture, words)
        layout.setContentsMargins(10, 6, 8, 6)
        layout.setSpacing(10)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.picked.emit(adds_to_selection(event))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self.picked.emit(adds_to_selection(event))
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = theme_of(self)
        finding = self.index
        colour = (
            theme.muted_foreground
            if finding is None
            else self._annotations.colours.get(finding, theme.categorical_colour(finding))
        )
        outline = QRectF(self.rect()).adjusted(1, 1, -1, -1)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setBrush(QColor(theme.background))
            is_marked = self.is_selected or self.hasFocus()
            border = QColor(colour) if is_marked else with_opacity(theme.muted_foreground, 0.35)
            painter.setPen(QPen(border, 2 if self.is_selected else 1))
            painter.drawRoundedRect(outline, 4, 4)
            painter.fillRect(QRectF(1, 2, 4, outline.height() - 2), QColor(colour))
