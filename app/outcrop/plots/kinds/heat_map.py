"""A shaded table, with a column for each finding."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.figures import HeatMap
from outcrop.plots.painting import list_layout
from outcrop.plots.painting.boxes import BADGE_RADIUS, FindingRectangles, draw_badge
from outcrop.plots.painting.canvas import SMALL, Canvas, TextStyle, with_opacity
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.view import View

_WIDEST_CELL = 110
_HEADING_HEIGHT = 2 * BADGE_RADIUS + SMALL.line_height + 5
_LETTERINGS = [SMALL, TextStyle(9)]


def draw_heat_map(canvas: Canvas, figure: HeatMap, view: View) -> Drawn:
    """Draw a heat map in diverging colours, under a badge for each finding. It can be scrolled."""
    names, on_names = list_layout.without_common_ending(canvas, figure.rows)
    layout = list_layout.lay_out(
        canvas,
        view,
        figure.title,
        f"{figure.caption} {on_names}".strip(),
        n_lines=len(figure.rows),
        above=_HEADING_HEIGHT,
        heights=list_layout.heights_for(canvas, names),
    )
    area = layout.write_names(canvas, names)
    n_columns = len(figure.columns)
    theme = canvas.theme
    width = min(area.width() / n_columns, _WIDEST_CELL)
    lefts = area.left() + width * np.arange(n_columns)

    def write_if_they_fit(texts: list[str], y: float, colour: str) -> None:
        for lettering in _LETTERINGS:
            if max(map(lettering.width_of, texts)) < width - 2:
                for left, text in zip(lefts, texts, strict=True):
                    canvas.draw_text(
                        [text],
                        QPointF(left + width / 2, y),
                        lettering,
                        anchor=(0.5, 0.5),
                        colour=colour,
                    )
                return

    for line in layout.lines:
        top = layout.middle(line) - layout.height / 2
        for left, value in zip(lefts, figure.values[line].tolist(), strict=True):
            if not math.isnan(value):
                cell = QRectF(left + 0.5, top + 0.5, width - 1, layout.height - 1)
                shade = with_opacity(theme.above if value > 0 else theme.below, abs(value))
                canvas.style(fill=shade, edge=theme.grid, width=0.5).drawRect(cell)
        write_if_they_fit(figure.texts[line], layout.middle(line), theme.foreground)

    top = area.top() - _HEADING_HEIGHT
    write_if_they_fit(
        list(map(canvas.vocabulary.sentence, figure.columns)),
        area.top() - SMALL.line_height / 2 - 2,
        theme.muted_foreground,
    )
    is_crowded = width < 2.6 * BADGE_RADIUS
    for finding, left in enumerate(lefts):
        stagger = 2 * BADGE_RADIUS if is_crowded and finding % 2 else 0
        draw_badge(canvas, QPointF(left + width / 2, top + BADGE_RADIUS + stagger), finding)
    if (selected := view.selected_finding) is not None:
        outline = QRectF(lefts[selected], area.top(), width, area.height())
        canvas.style(edge=theme.colour_of(selected), width=2).drawRect(outline)
    edges = np.array([[left, top, left + width, area.bottom()] for left in lefts])
    return Drawn(area, FindingRectangles(np.arange(n_columns), edges), lines=layout.lines)
