"""Named values as bars."""

from PySide6.QtCore import QRectF

from outcrop.figures import Bars
from outcrop.plots.painting import frame, list_layout
from outcrop.plots.painting.canvas import Canvas, with_opacity
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.view import View

_THICKNESS = 0.7
"""The thickness of a bar, as a share of its line's height."""
_THICKEST = 24


def draw_bars(canvas: Canvas, figure: Bars, view: View) -> Drawn:
    """Draw a horizontal bar chart, as a list that can be scrolled."""
    names, caption = list_layout.without_common_ending(canvas, figure.names)
    layout = list_layout.lay_out(
        canvas,
        view,
        figure.title,
        caption,
        n_lines=len(figure.names),
        below=list_layout.SCALE_HEIGHT,
        heights=list_layout.heights_for(canvas, names),
    )
    area = layout.write_names(canvas, names).adjusted(0, 0, -12, 0)
    theme = canvas.theme
    scale = frame.Scale(figure.label, (0, float(figure.values.max()) or 1), key="value")
    scale = scale.as_shared(canvas)
    list_layout.draw_scale(canvas, area, scale)
    thickness = min(_THICKNESS * layout.height, _THICKEST)
    for line in layout.lines:
        length = area.width() * scale.place(figure.values[line])
        bar = QRectF(area.left(), layout.middle(line) - thickness / 2, length, thickness)
        canvas.style(fill=with_opacity(theme.colour_of(figure.finding), 0.85)).drawRect(bar)
    canvas.draw_line(area.topLeft(), area.bottomLeft(), theme.muted_foreground, width=0.8)
    return Drawn(area, lines=layout.lines)
