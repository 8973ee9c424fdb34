"""The names that the analyst has given to findings, as a key at the foot of a figure."""

from collections.abc import Mapping

from PySide6.QtCore import QPointF

from outcrop.plots.painting.boxes import BADGE_RADIUS, draw_badge
from outcrop.plots.painting.canvas import LABEL, Canvas
from outcrop.plots.painting.frame import GAP, PAGE_MARGIN

_LINE = 2 * BADGE_RADIUS + 3
_MOST_LINES = 4


def draw_names(canvas: Canvas, names: Mapping[int, str]) -> None:
    """Takes its room from the canvas."""
    width, x, line, placed = canvas.area.width() - 2 * PAGE_MARGIN, 0.0, 0, []
    for finding, name in names.items():
        [text] = LABEL.wrap(name, width / 2 - 2 * _LINE, most_lines=1)
        length = _LINE + 4 + LABEL.width_of(text)
        if x and x + length > width:
            x, line = 0, line + 1
        if line < _MOST_LINES:
            placed.append((finding, text, x, line))
        x += length + 2 * GAP
    canvas.area.setBottom(canvas.area.bottom() - _LINE * (placed[-1][3] + 1) - GAP / 2)
    for finding, text, x, line in placed:
        at = QPointF(
            PAGE_MARGIN + x + BADGE_RADIUS + 1,
            canvas.area.bottom() + _LINE * (line + 0.5) - GAP / 2,
        )
        draw_badge(canvas, at, finding)
        canvas.write([text], at + QPointF(BADGE_RADIUS + 5, 0), LABEL, (0, 0.5))
