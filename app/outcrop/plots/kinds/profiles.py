"""A line for each finding, running down through named values."""

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPolygonF

from outcrop.figures import Profiles
from outcrop.plots.kinds.bars import BELOW, draw_scale
from outcrop.plots.painting import frame, listing, marks
from outcrop.plots.painting.boxes import BADGE_RADIUS
from outcrop.plots.painting.canvas import Canvas, tinted
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.view import View

_ABOVE = 2.6 * BADGE_RADIUS
_FARTHEST = 6  # a cluster of outliers must not squeeze the others together


def draw_profiles(canvas: Canvas, figure: Profiles, view: View) -> Drawn:
    values = np.clip(figure.values, -_FARTHEST, _FARTHEST)
    caption = (
        f"Values beyond ±{_FARTHEST} are drawn there." if (values != figure.values).any() else ""
    )
    lines = listing.lay_out(canvas, view, figure.title, caption, len(figure.rows), _ABOVE, BELOW)
    area = lines.write_names(canvas, figure.rows).adjusted(0, 0, -12, 0)
    margin = 0.06 * np.ptp(values) + 0.05
    scale = frame.Scale(
        figure.label, (min(values.min(), 0) - margin, max(values.max(), 0) + margin), key="value"
    )
    plot = frame.Frame(area.adjusted(0, -_ABOVE, 0, 0), scale, scale)
    draw_scale(canvas, area, scale)
    canvas.line(
        QPointF(plot.x(0), area.top()), QPointF(plot.x(0), area.bottom()), canvas.theme.faint_ink
    )

    ys, heads = [lines.middle(line) for line in lines.lines], {}
    for finding, xs in enumerate(plot.x(values[lines.lines]).T):
        is_faded = view.selected_finding not in (None, finding)
        colour, dots = (
            tinted(canvas.theme.colour_of(finding), 0.25 if is_faded else 0.9),
            list(map(QPointF, xs, ys)),
        )
        canvas.style(edge=colour, width=1.3).drawPolyline(QPolygonF(dots))
        for dot in dots:
            canvas.style(fill=colour).drawEllipse(dot, 3, 3)
        heads[finding] = np.array([xs[0], area.top() - BADGE_RADIUS])
    marks.draw_badges(canvas, plot.area, heads)
    return Drawn(area, lines=lines.lines)
