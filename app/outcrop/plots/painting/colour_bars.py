"""Colour bars. One that is clipped has a pointed end, and says how far the values reach."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QLinearGradient, QPolygonF

from outcrop.plots.painting.canvas import LABEL, SMALL, Canvas, Key
from outcrop.plots.painting.frame import GAP, TICK_LENGTH, label_width
from outcrop.plots.painting.missing import MISSING
from outcrop.plots.painting.ticks import Ticks
from outcrop.plots.painting.value_scales import ValueScale

_WIDTH = 10
_TALLEST = 240
_POINT = 8
_NOTE_HEIGHT = _POINT + SMALL.line_height + 2
_KINDS = {"linear": "", "log": " (log scale)", "percentile": " (by percentile)"}


@dataclass(frozen=True)
class ClippedEnd:
    """This end of a bar stands for all the values beyond it too."""

    limit: str
    """The label of its tick, such as "≥ 35"."""
    extreme: str = ""
    """The note beyond its point, such as "max 830"."""


@dataclass(frozen=True)
class ColourBar:
    """A colour bar stands at the right of a figure. Its `ticks` are placed from 0 up to 1."""

    colours: Sequence[str]
    ticks: Ticks
    title: str = ""
    remark: str = ""
    """What follows the title, such as the kind of scale."""
    foot: ClippedEnd | None = None
    top: ClippedEnd | None = None
    has_missing: bool = False
    """Whether the colour of a missing value is shown below it."""

    @classmethod
    def of(
        cls,
        scale: ValueScale,
        colours: Sequence[str],
        room: QRectF,
        *,
        names_its_kind: bool = False,
        has_missing: bool = False,
    ) -> "ColourBar":
        """Make the bar of a scale, with as many ticks as suit the room."""
        ticks = scale.ticks(max(int(height_in(room) / 28), 3))
        return cls(
            colours,
            [(float(scale.places(np.array(value))), text) for value, text in ticks],
            title=scale.label,
            remark=_KINDS[scale.kind] if names_its_kind else "",
            foot=_clipped_end(scale, 0, "≤", "min"),
            top=_clipped_end(scale, 1, "≥", "max"),
            has_missing=has_missing,
        )

    def draw(self, canvas: Canvas, room: QRectF) -> QRectF:
        """Draw it, and return the room that is left."""
        look = tuple(self.colours), tuple(self.ticks), self.foot, self.top
        return canvas.draw_key(Key((self.title,), look, self._draw), room)

    def _draw(self, canvas: Canvas, room: QRectF) -> QRectF:
        above = _NOTE_HEIGHT if self.top else 0
        below = (_NOTE_HEIGHT if self.foot else 0) + (_NOTE_HEIGHT if self.has_missing else 0)
        height = max(height_in(room.adjusted(0, above, 0, -below)), 2 * _POINT)
        ticks = self._clear_ticks(height)
        title = canvas.reworded(
            f"colour-bar:{self.title}", canvas.vocabulary.heading(self.title) + self.remark
        )
        lines = canvas.wrap_name(title, SMALL, height) if title else []
        notes = [end.extreme for end in (self.foot, self.top) if end]
        notes_width = max(map(SMALL.width_of, notes), default=0)
        width = _WIDTH + 2 * TICK_LENGTH + label_width(ticks) + len(lines) * SMALL.line_height
        missing_width = 1.5 * _WIDTH + SMALL.width_of(MISSING) if self.has_missing else 0
        width = max(width, notes_width, missing_width)
        bar = QRectF(room.right() - width - 2, room.top() + GAP + above, _WIDTH, height)

        self._draw_body(canvas, bar)
        muted = canvas.theme.muted_foreground
        for place, text in ticks:
            y = bar.bottom() - height * place
            end = QPointF(bar.right() + TICK_LENGTH - 1, y)
            canvas.draw_line(QPointF(bar.right(), y), end, muted, width=0.8)
            canvas.draw_text(text.splitlines(), end + QPointF(2, 0), SMALL, anchor=(0, 0.5))
        if self.has_missing:
            centre = QPointF(bar.center().x(), bar.bottom() + below - _POINT)
            canvas.style(fill=canvas.theme.unknown).drawEllipse(centre, 4, 4)
            canvas.draw_text([MISSING], centre + QPointF(_WIDTH, 0), SMALL, anchor=(0, 0.5))
        middle = QPointF(room.right(), bar.center().y())
        canvas.draw_text(lines, middle, SMALL, anchor=(0.5, 1), upwards=True)
        return QRectF(room.topLeft(), QPointF(bar.left() - GAP, room.bottom()))

    def _clear_ticks(self, height: float) -> Ticks:
        """Return the clipped ends' ticks, and the others that do not run into one before them."""
        ticks = [(place, end.limit) for place, end in [(0.0, self.foot), (1.0, self.top)] if end]
        for place, text in self.ticks:
            if all(abs(place - other) * height > SMALL.size + 1 for other, _ in ticks):
                ticks.append((place, text))
        return ticks

    def _draw_body(self, canvas: Canvas, bar: QRectF) -> None:
        gradient = QLinearGradient(bar.bottomLeft(), bar.topLeft())
        for index, colour in enumerate(self.colours):
            gradient.setColorAt(index / (len(self.colours) - 1), QColor(colour))
        canvas.painter.fillRect(bar, gradient)
        muted = canvas.theme.muted_foreground
        canvas.style(edge=muted, width=0.5).drawRect(bar)
        for end, y, colour, way in [
            (self.foot, bar.bottom(), self.colours[0], 1),
            (self.top, bar.top(), self.colours[-1], -1),
        ]:
            if end:
                tip = QPointF(bar.center().x(), y + way * _POINT)
                corners = [QPointF(bar.left(), y), tip, QPointF(bar.right(), y)]
                canvas.style(fill=colour, edge=muted, width=0.5).drawPolygon(QPolygonF(corners))
                at = QPointF(bar.left(), tip.y() + way * 2)
                notes = [end.extreme] if end.extreme else []
                canvas.draw_text(notes, at, SMALL, anchor=(0, (1 - way) / 2), colour=muted)


def height_in(room: QRectF) -> float:
    """Return the height of a bar with square ends in this room."""
    return min(room.height() - 3 * LABEL.line_height, _TALLEST)


def _clipped_end(scale: ValueScale, side: int, sign: str, word: str) -> ClippedEnd | None:
    if not scale.is_clipped[side]:
        return None
    extreme = scale.extent[side]
    note = f"{word} {scale.format(extreme)}" if math.isfinite(extreme) else ""
    return ClippedEnd(f"{sign} {scale.format(scale.span[side])}", note)
