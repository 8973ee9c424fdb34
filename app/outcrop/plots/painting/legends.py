"""Legends and colour bars, which are the two kinds of key to a figure's colours."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QLinearGradient

from outcrop.figures import Boxes, Owners, Span
from outcrop.plots.painting.canvas import BADGE, LABEL, SMALL, Canvas
from outcrop.plots.painting.frame import GAP, TICK_LENGTH, Scale, label_width
from outcrop.plots.painting.picking import ClickTarget
from outcrop.plots.painting.ticks import Ticks, ratio_ticks
from outcrop.table.arrays import Floats, Integers

_BAR_WIDTH = 10
_TALLEST_BAR = 240
_SWATCH_SIDE = 9
CHANGE_BAR_ROOM = 74
_ROUND_CHANGES = [
    (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10),
    (-0.01, -0.02, -0.05, -0.1, -0.2, -0.5, -0.75, -0.9),
]


@dataclass(frozen=True)
class RatioScale:
    """This is a logarithmic scale of ratios, along which shades are chosen."""

    span: Span
    label: str

    @classmethod
    def of(cls, boxes: Boxes) -> "RatioScale":
        """Make the scale that covers the boxes' strengths, and at least the ratios from 1 to 2."""
        span = min(float(boxes.strength.min()), 1), max(float(boxes.strength.max()), 2)
        return cls(span, boxes.strength_label)

    def places(self, values: Floats) -> Floats:
        """Map ratios to places from 0 to 1, in an array of the same shape. The ends are clipped."""
        low, high = np.log(self.span)
        return np.asarray((np.log(np.clip(values, *self.span)) - low) / (high - low))


def draw_key(canvas: Canvas, boxes: Boxes, room: QRectF) -> QRectF:
    """Draw a legend of the boxes' owners, or else a colour bar of their strengths.

    Like the other functions that draw here, it returns the room that is left.
    """
    if boxes.owners:
        return draw_owners_legend(canvas, boxes.owners, room)
    return draw_ratio_bar(canvas, RatioScale.of(boxes), room) if len(boxes) else room


def draw_owners_legend(canvas: Canvas, owners: Owners, room: QRectF) -> QRectF:
    """Draw a legend of the groups that own some boxes, and return the room below."""
    return draw_legend(canvas, owners.names, room, rows_of=owners.rows.__getitem__)


def draw_legend(
    canvas: Canvas,
    names: list[str],
    room: QRectF,
    colours: Sequence[str] = (),
    title: str = "",
    rows_of: Callable[[int], Integers] | None = None,
) -> QRectF:
    """Draw a swatch for each name at the top of the room, and return the room below.

    Without `colours`, the theme's palette is used. With `rows_of`, a click on an entry selects the
    rows that it returns for the entry's index.
    """
    at = QPointF(room.left(), room.top() + SMALL.line_height / 2)
    if title:
        lines = BADGE.wrap(
            canvas.reworded(f"legend:{title}", title), room.width() / 3, most_lines=1
        )
        canvas.draw_text(lines, at, BADGE, anchor=(0, 0.5))
        at += QPointF(BADGE.width_of(lines[0]) + 2 * GAP, 0)
    for index, name in enumerate(names):
        lines = SMALL.wrap(name, room.width() / 3, most_lines=1)
        width = _SWATCH_SIDE + 4 + SMALL.width_of(lines[0])
        if index and at.x() + width > room.right():
            at = QPointF(room.left(), at.y() + SMALL.line_height)
        swatch = QRectF(at.x(), at.y() - _SWATCH_SIDE / 2, _SWATCH_SIDE, _SWATCH_SIDE)
        canvas.style(
            fill=colours[index] if colours else canvas.theme.categorical_colour(index)
        ).drawRect(swatch)
        canvas.draw_text(lines, at + QPointF(_SWATCH_SIDE + 4, 0), SMALL, anchor=(0, 0.5))
        if rows_of:
            entry = QRectF(at.x(), at.y() - SMALL.line_height / 2, width, SMALL.line_height)
            canvas.targets.append(ClickTarget.for_rows(entry, partial(rows_of, index)))
        at += QPointF(width + 2 * GAP, 0)
    return QRectF(QPointF(room.left(), at.y() + SMALL.line_height / 2), room.bottomRight())


def draw_ratio_bar(canvas: Canvas, ramp: RatioScale, room: QRectF) -> QRectF:
    """Draw a colour bar of ratios at the right of the room, and return the room that is left."""
    ticks = ratio_ticks(ramp.span, _most_ticks(room))
    placed = [(float(ramp.places(np.array(value))), text) for value, text in ticks]
    return _draw_bar(canvas, canvas.theme.ramp, placed, ramp.label, room)


def draw_scale_bar(canvas: Canvas, scale: Scale, room: QRectF) -> QRectF:
    """Draw a sequential colour bar at the right of the room, and return the room that is left."""
    placed = [(float(scale.place(value)), text) for value, text in scale.ticks(_most_ticks(room))]
    return _draw_bar(canvas, canvas.theme.sequential, placed, scale.label, room)


def draw_change_bar(canvas: Canvas, strongest: float, room: QRectF) -> QRectF:
    """Draw a diverging colour bar of relative changes, and return the room that is left.

    A change c has the strength c / (c + 2), and the bar runs to `strongest` either way.
    """
    ticks = [(0.5, "0%")]
    for changes in _ROUND_CHANGES:
        last = 0.5
        for change in changes:
            place = 0.5 + change / (change + 2) / strongest / 2
            if 0 <= place <= 1 and abs(place - last) * _bar_height(room) > 2 * SMALL.line_height:
                ticks.append((place, signed_percent(change)))
                last = place
    theme = canvas.theme
    return _draw_bar(canvas, (theme.below, theme.background, theme.above), ticks, "", room)


def signed_percent(change: float) -> str:
    """Format a relative change as a whole percentage with its sign, such as "+25%"."""
    return "0%" if abs(change) < 0.005 else f"{change:+,.0%}".replace("-", "−")


def _bar_height(room: QRectF) -> float:
    return min(room.height() - 3 * LABEL.line_height, _TALLEST_BAR)


def _most_ticks(room: QRectF) -> int:
    return max(int(_bar_height(room) / 28), 3)


def _draw_bar(
    canvas: Canvas, colours: Sequence[str], ticks: Ticks, title: str, room: QRectF
) -> QRectF:
    """Draw a colour bar whose `ticks` are placed from 0 at the foot to 1 at the top."""
    height = _bar_height(room)
    label = SMALL.wrap(canvas.reworded(f"colour-bar:{title}", title), height) if title else []
    width = _BAR_WIDTH + 2 * TICK_LENGTH + label_width(ticks) + len(label) * SMALL.line_height
    bar = QRectF(room.right() - width - 2, room.top() + GAP, _BAR_WIDTH, height)

    gradient = QLinearGradient(bar.bottomLeft(), bar.topLeft())
    for index, colour in enumerate(colours):
        gradient.setColorAt(index / (len(colours) - 1), QColor(colour))
    canvas.painter.fillRect(bar, gradient)
    canvas.style(edge=canvas.theme.muted_foreground, width=0.5).drawRect(bar)
    for place, text in ticks:
        y = bar.bottom() - height * place
        end = QPointF(bar.right() + TICK_LENGTH - 1, y)
        canvas.draw_line(QPointF(bar.right(), y), end, canvas.theme.muted_foreground, width=0.8)
        canvas.draw_text(text.splitlines(), end + QPointF(2, 0), SMALL, anchor=(0, 0.5))
    canvas.draw_text(
        label, QPointF(room.right(), bar.center().y()), SMALL, anchor=(0.5, 1), upwards=True
    )
    return QRectF(room.topLeft(), QPointF(bar.left() - GAP, room.bottom()))
