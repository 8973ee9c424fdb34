"""Small scatters in rows and columns, each with a line through it."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor

from outcrop.figures import Trellis
from outcrop.plots.painting import frame, listing, marks, points
from outcrop.plots.painting.canvas import SMALL, Canvas
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.framing import Framing
from outcrop.plots.painting.view import View

_HEIGHTS = 52, 170


def draw_trellis(canvas: Canvas, figure: Trellis, view: View) -> Drawn:
    theme, foot = canvas.theme, 2 * SMALL.line_height + frame.GAP
    _, beyond = Framing([*figure.across, *figure.up], is_pairwise=True).apply(canvas, view)
    caption = " ".join([figure.caption, *beyond])
    lines = listing.lay_out(
        canvas, view, figure.title, caption, len(figure.up), below=foot, heights=_HEIGHTS
    )
    area = lines.write_names(
        canvas, [canvas.reworded(f"axis:{axis.key}", axis.label) for axis in figure.up]
    )
    ups = {line: frame.Scale("", view.span(figure.up[line])) for line in lines.lines}
    ticks = {line: scale.ticks(min(lines.height / 16, 5)) for line, scale in ups.items()}
    area.adjust(max(map(frame.label_width, ticks.values())) + frame.GAP, 0, 0, 0)
    width = area.width() / len(figure.across)
    is_selected = np.isin(figure.rows, [] if view.selected_rows is None else view.selected_rows)

    for place, axis in enumerate(figure.across):
        across, left = frame.Scale("", view.span(axis)), area.left() + place * width
        for line, up in ups.items():
            top = lines.middle(line) - lines.height / 2
            plot = frame.Frame(
                QRectF(left, top + 4, width - frame.GAP, lines.height - 8), across, up
            )
            x, y = axis.values, figure.up[line].values
            points.draw_points(canvas, plot, x, y, theme.points, 1.2, 0.35, as_image=True)
            points.draw_points(canvas, plot, x[is_selected], y[is_selected], theme.ink, 1.6, 0.9)
            canvas.fields.append(plot.field(x, y, figure.rows))
            curve = np.c_[plot.x(figure.x[place]), plot.y(figure.y[place, :, line])]
            marks.draw_outline(canvas, plot, curve, QColor(theme.part(place)), 1.8)
            canvas.style(edge=theme.faint_ink, width=0.6).drawRect(plot.area)
            if place == 0:
                frame.draw_ticks_up(canvas, left, [(plot.y(v), text) for v, text in ticks[line]])
        for value, text in across.ticks_across(plot.area.width()):
            if 0.05 < across.place(value) < 0.95:
                canvas.write([text], QPointF(plot.x(value), area.bottom()), SMALL, (0.5, 0))
        at = QPointF(plot.area.center().x(), area.bottom() + SMALL.line_height)
        canvas.write(
            SMALL.wrap(canvas.reworded(f"axis:{axis.key}", axis.label), width, most_lines=1),
            at,
            SMALL,
            (0.5, 0),
        )
    return Drawn(area, lines=lines.lines)
