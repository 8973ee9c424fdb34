"""What the colours mean: a bar for shades, or a legend for groups."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QLinearGradient

from outcrop.plots.canvas import LABEL, SMALL, Canvas
from outcrop.plots.frame import GAP, TICK_LENGTH, label_width
from outcrop.plots.ticks import ratio_ticks
from outcrop.results.figures import Boxes, Span
from outcrop.table.arrays import Floats

_BAR_WIDTH = 10
_TALLEST_BAR = 240
_SWATCH = 9


@dataclass(frozen=True)
class Ramp:
    """Of ratios, on a logarithmic scale."""

    span: Span
    label: str

    @classmethod
    def of(cls, boxes: Boxes) -> "Ramp":
        span = min(float(boxes.strength.min()), 1), max(float(boxes.strength.max()), 2)
        return cls(span, boxes.strength_label)

    def places(self, values: Floats) -> Floats:
        low, high = np.log(self.span)
        return np.asarray((np.log(np.clip(values, *self.span)) - low) / (high - low))


def draw_key(canvas: Canvas, boxes: Boxes, room: QRectF) -> QRectF:
    """Returns the room that is left, as do the two below."""
    if boxes.owners:
        return draw_legend(canvas, boxes.owners.names, room)
    return draw_colour_bar(canvas, Ramp.of(boxes), room) if len(boxes) else room


def draw_legend(canvas: Canvas, names: list[str], room: QRectF) -> QRectF:
    at = QPointF(room.left(), room.top() + SMALL.line_height / 2)
    for place, name in enumerate(names):
        lines = SMALL.wrap(name, room.width() / 3, most_lines=1)
        width = _SWATCH + 4 + SMALL.width_of(lines[0])
        if place and at.x() + width > room.right():
            at = QPointF(room.left(), at.y() + SMALL.line_height)
        swatch = QRectF(at.x(), at.y() - _SWATCH / 2, _SWATCH, _SWATCH)
        canvas.style(fill=canvas.theme.part(place)).drawRect(swatch)
        canvas.write(lines, at + QPointF(_SWATCH + 4, 0), SMALL, (0, 0.5))
        at += QPointF(width + 2 * GAP, 0)
    return QRectF(QPointF(room.left(), at.y() + SMALL.line_height / 2), room.bottomRight())


def draw_colour_bar(canvas: Canvas, ramp: Ramp, room: QRectF) -> QRectF:
    height = min(room.height() - 3 * LABEL.line_height, _TALLEST_BAR)
    ticks = ratio_ticks(ramp.span, max(int(height / 28), 3))
    label = SMALL.wrap(ramp.label, height)
    width = _BAR_WIDTH + 2 * TICK_LENGTH + label_width(ticks) + len(label) * SMALL.line_height
    bar = QRectF(room.right() - width - 2, room.top() + GAP, _BAR_WIDTH, height)

    gradient = QLinearGradient(bar.bottomLeft(), bar.topLeft())
    for index, colour in enumerate(canvas.theme.ramp):
        gradient.setColorAt(index / (len(canvas.theme.ramp) - 1), QColor(colour))
    canvas.painter.fillRect(bar, gradient)
    canvas.style(edge=canvas.theme.faint_ink, width=0.5).drawRect(bar)
    for value, text in ticks:
        y = bar.bottom() - height * float(ramp.places(np.array(value)))
        end = QPointF(bar.right() + TICK_LENGTH - 1, y)
        canvas.line(QPointF(bar.right(), y), end, canvas.theme.faint_ink, 0.8)
        canvas.write([text], end + QPointF(2, 0), SMALL, (0, 0.5))
    canvas.write(label, QPointF(room.right(), bar.center().y()), SMALL, (0.5, 1), upwards=True)
    return QRectF(room.topLeft(), QPointF(bar.left() - GAP, room.bottom()))
