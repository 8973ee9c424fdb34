"""A shaded table, with a column for each finding."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.figures import HeatMap
from outcrop.plots.painting import listing
from outcrop.plots.painting.boxes import BADGE_RADIUS, Rectangles, draw_badge
from outcrop.plots.painting.canvas import SMALL, Canvas, Lettering, tinted
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.view import View

_WIDEST_CELL = 110
_HEADING = 2 * BADGE_RADIUS + SMALL.line_height + 5
_LETTERINGS = [SMALL, Lettering(9)]


def draw_heat_map(canvas: Canvas, figure: HeatMap, view: View) -> Drawn:
    lines = listing.lay_out(canvas, view, figure.title, figure.caption, len(figure.rows), _HEADING)
    area, n_columns, theme = (
        lines.write_names(canvas, figure.rows),
        len(figure.columns),
        canvas.theme,
    )
    width = min(area.width() / n_columns, _WIDEST_CELL)
    lefts = area.left() + width * np.arange(n_columns)

    def write_if_they_fit(texts: list[str], y: float, colour: str) -> None:
        for lettering in _LETTERINGS:
            if max(map(lettering.width_of, texts)) < width - 2:
                for left, text in zip(lefts, texts, strict=True):
                    canvas.write(
                        [text], QPointF(left + width / 2, y), lettering, (0.5, 0.5), colour
                    )
                return

    for line in lines.lines:
        top = lines.middle(line) - lines.height / 2
        for left, value in zip(lefts, figure.values[line].tolist(), strict=True):
            if not math.isnan(value):
                cell = QRectF(left + 0.5, top + 0.5, width - 1, lines.height - 1)
                shade = tinted(theme.above if value > 0 else theme.below, abs(value))
                canvas.style(shade, theme.grid, 0.5).drawRect(cell)
        write_if_they_fit(figure.texts[line], lines.middle(line), theme.ink)

    top = area.top() - _HEADING
    write_if_they_fit(figure.columns, area.top() - SMALL.line_height / 2 - 2, theme.faint_ink)
    is_crowded = width < 2.6 * BADGE_RADIUS
    for finding, left in enumerate(lefts):
        stagger = 2 * BADGE_RADIUS * (is_crowded and finding % 2)
        draw_badge(canvas, QPointF(left + width / 2, top + BADGE_RADIUS + stagger), finding)
    if (chosen := view.selected_finding) is not None:
        outline = QRectF(lefts[chosen], area.top(), width, area.height())
        canvas.style(edge=theme.colour_of(chosen), width=2).drawRect(outline)
    edges = np.array([[left, top, left + width, area.bottom()] for left in lefts])
    return Drawn(area, Rectangles(np.arange(n_columns), edges), lines=lines.lines)
