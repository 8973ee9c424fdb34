"""A line for each finding, running down through named values."""

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPolygonF

from outcrop.figures import Profiles
from outcrop.plots.painting import frame, list_layout, marks
from outcrop.plots.painting.boxes import BADGE_RADIUS
from outcrop.plots.painting.canvas import Canvas, with_opacity
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.view import View

_BADGES_HEIGHT = 2.6 * BADGE_RADIUS
_FARTHEST = 6  # a cluster of outliers must not squeeze the others together


def draw_profiles(canvas: Canvas, figure: Profiles, view: View) -> Drawn:
    """Draw a line down through the named values for each finding, as a list that scrolls."""
    values = np.clip(figure.values, -_FARTHEST, _FARTHEST)
    caption = (
        f"Values beyond ±{_FARTHEST} are drawn at that limit."
        if (values != figure.values).any()
        else ""
    )
    names, on_names = list_layout.without_common_ending(canvas, figure.rows)
    layout = list_layout.lay_out(
        canvas,
        view,
        figure.title,
        f"{on_names} {caption}".strip(),
        n_lines=len(figure.rows),
        above=_BADGES_HEIGHT,
        below=list_layout.SCALE_HEIGHT,
        heights=list_layout.heights_for(canvas, names),
    )
    area = layout.write_names(canvas, names).adjusted(0, 0, -12, 0)
    margin = 0.06 * np.ptp(values) + 0.05
    scale = frame.Scale(
        figure.label, (min(values.min(), 0) - margin, max(values.max(), 0) + margin), key="value"
    ).as_shared(canvas)
    plot = frame.Frame(area.adjusted(0, -_BADGES_HEIGHT, 0, 0), scale, scale)
    list_layout.draw_scale(canvas, area, scale)
    canvas.draw_line(
        QPointF(plot.x(0), area.top()),
        QPointF(plot.x(0), area.bottom()),
        canvas.theme.muted_foreground,
    )

    ys = [layout.middle(line) for line in layout.lines]
    badge_places = {}
    for finding, xs in enumerate(plot.x(values[layout.lines]).T):
        is_faded = view.selected_finding not in (None, finding)
        colour = with_opacity(canvas.theme.colour_of(finding), 0.25 if is_faded else 0.9)
        dots = list(map(QPointF, xs, ys))
        canvas.style(edge=colour, width=1.3).drawPolyline(QPolygonF(dots))
        for dot in dots:
            canvas.style(fill=colour).drawEllipse(dot, 3, 3)
        badge_places[finding] = np.array([xs[0], area.top() - BADGE_RADIUS])
    marks.draw_badges(canvas, plot.area, badge_places)
    return Drawn(area, lines=layout.lines)
