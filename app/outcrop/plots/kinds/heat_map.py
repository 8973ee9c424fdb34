"""A shaded table, with a column for each finding."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.figures import HeatMap
from outcrop.plots.painting import list_layout
from outcrop.plots.painting.boxes import BADGE_RADIUS, FindingRectangles, draw_badge
from outcrop.plots.painting.canvas import SMALL, TINY, Canvas, TextStyle, with_opacity
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.view import View

_WIDEST_CELL = 110
_HEADING_HEIGHT = 2 * BADGE_RADIUS + SMALL.line_height + 5
_LETTERINGS = [SMALL, TINY, TextStyle(8)]
_SHARES_FOR_NAMES = list_layout.SHARE_FOR_NAMES, 0.3
_MOST_LINES_IN_A_CELL = 4
_TOO_NARROW = "Where a cell is too narrow for its text, see the result's tables."


def draw_heat_map(canvas: Canvas, figure: HeatMap, view: View) -> Drawn:
    """Draw a heat map in diverging colours, under a badge for each finding. It can be scrolled."""
    names, on_names = list_layout.without_common_ending(canvas, figure.rows)
    n_columns = len(figure.columns)
    for share in _SHARES_FOR_NAMES:
        width = min(list_layout.width_beside(canvas, names, share) / n_columns, _WIDEST_CELL)
        lettering, cells = _wrapped_cells(figure.texts, width)
        are_all_written = sum(map(any, cells)) == sum(map(any, figure.texts))
        if are_all_written:
            break
    least, greatest = list_layout.heights_for(canvas, names, share)
    least = max(least, max(len(own) for line in cells for own in line) * lettering.line_height + 1)
    layout = list_layout.lay_out(
        canvas,
        view,
        figure.title,
        " ".join(filter(None, [figure.caption, on_names, "" if are_all_written else _TOO_NARROW])),
        n_lines=len(figure.rows),
        above=_HEADING_HEIGHT,
        heights=(least, max(least, greatest)),
    )
    area = layout.write_names(canvas, names, share)
    theme = canvas.theme
    lefts = area.left() + width * np.arange(n_columns)

    def write(texts: list[list[str]], y: float, style: TextStyle, colour: str) -> None:
        for left, lines in zip(lefts, texts, strict=True):
            canvas.draw_text(lines, QPointF(left + width / 2, y), style, (0.5, 0.5), colour=colour)

    for line in layout.lines:
        top = layout.middle(line) - layout.height / 2
        for left, value in zip(lefts, figure.values[line].tolist(), strict=True):
            if not math.isnan(value):
                cell = QRectF(left + 0.5, top + 0.5, width - 1, layout.height - 1)
                shade = with_opacity(theme.above if value > 0 else theme.below, abs(value))
                canvas.style(fill=shade, edge=theme.grid, width=0.5).drawRect(cell)
        write(cells[line], layout.middle(line), lettering, theme.foreground)

    top = area.top() - _HEADING_HEIGHT
    sizes = list(map(canvas.vocabulary.sentence, figure.columns))
    style, [headings] = _wrapped_cells([sizes], width, most_lines=1)
    write(headings, area.top() - SMALL.line_height / 2 - 2, style, theme.muted_foreground)
    is_crowded = width < 2.6 * BADGE_RADIUS
    for finding, left in enumerate(lefts):
        stagger = 2 * BADGE_RADIUS if is_crowded and finding % 2 else 0
        draw_badge(canvas, QPointF(left + width / 2, top + BADGE_RADIUS + stagger), finding)
    if (selected := view.selected_finding) is not None:
        outline = QRectF(lefts[selected], area.top(), width, area.height())
        canvas.style(edge=theme.colour_of(selected), width=2).drawRect(outline)
    edges = np.array([[left, top, left + width, area.bottom()] for left in lefts])
    return Drawn(area, FindingRectangles(np.arange(n_columns), edges), lines=layout.lines)


def _wrapped_cells(
    texts: list[list[str]], width: float, most_lines: int = _MOST_LINES_IN_A_CELL
) -> tuple[TextStyle, list[list[list[str]]]]:
    """Return the largest lettering in which the fewest rows are blank, and each cell's lines.

    A row is blank if one of its cells would have to break a word or a number.
    """

    def lines_in(row: list[str], lettering: TextStyle) -> list[list[str]]:
        cells = [lettering.wrap(text, width - 3, most_lines) for text in row]
        is_whole = " ".join(map(" ".join, cells)).split() == " ".join(row).split()
        return cells if is_whole else [[] for _ in row]

    tries = []
    for lettering in _LETTERINGS:
        tries.append((lettering, [lines_in(row, lettering) for row in texts]))
        if all(map(any, tries[-1][1])):
            break
    return max(tries, key=lambda own: sum(map(any, own[1])))
