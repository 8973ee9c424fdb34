"""Named values as bars."""

from PySide6.QtCore import QPointF, QRectF

from outcrop.figures import Bars
from outcrop.plots.painting import frame, listing
from outcrop.plots.painting.canvas import LABEL, SMALL, Canvas, tinted
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.view import View

_THICKNESS = 0.7


BELOW = SMALL.line_height + LABEL.line_height + frame.GAP
"""The room that a scale needs."""


def draw_bars(canvas: Canvas, figure: Bars, view: View) -> Drawn:
    lines = listing.lay_out(canvas, view, figure.title, "", len(figure.names), below=BELOW)
    area, theme = lines.write_names(canvas, figure.names).adjusted(0, 0, -12, 0), canvas.theme
    scale = frame.Scale(figure.label, (0, float(figure.values.max()) or 1), key="value")
    draw_scale(canvas, area, scale)
    thickness = _THICKNESS * lines.height
    for line in lines.lines:
        length = area.width() * scale.place(figure.values[line])
        bar = QRectF(area.left(), lines.middle(line) - thickness / 2, length, thickness)
        canvas.style(fill=tinted(theme.colour_of(0), 0.85)).drawRect(bar)
    canvas.line(area.topLeft(), area.bottomLeft(), theme.faint_ink, 0.8)
    return Drawn(area, lines=lines.lines)


def draw_scale(canvas: Canvas, area: QRectF, scale: frame.Scale) -> None:
    for value, text in scale.ticks_across(area.width()):
        foot = QPointF(area.left() + area.width() * scale.place(value), area.bottom())
        canvas.line(QPointF(foot.x(), area.top()), foot, canvas.theme.grid, 0.8)
        canvas.write([text], foot + QPointF(0, 2), SMALL, (0.5, 0))
    label = LABEL.wrap(canvas.reworded(scale.key, scale.label), area.width(), most_lines=1)
    canvas.write(label, QPointF(area.center().x(), area.bottom() + BELOW), LABEL, (0.5, 1))
