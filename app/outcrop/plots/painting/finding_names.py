"""The names that the analyst has given to findings, as a key at the foot of a figure."""

from collections.abc import Mapping

from PySide6.QtCore import QPointF

from outcrop.plots.painting.boxes import BADGE_RADIUS, draw_badge
from outcrop.plots.painting.canvas import LABEL, Canvas
from outcrop.plots.painting.frame import GAP, PAGE_MARGIN

_LINE_HEIGHT = 2 * BADGE_RADIUS + 3
_MOST_LINES = 4


def draw_finding_names(canvas: Canvas, names: Mapping[int, str]) -> None:
    """Draw each named finding's badge and name at the foot, and shorten the canvas by as much."""
    width = canvas.area.width() - 2 * PAGE_MARGIN
    x = 0.0
    line = 0
    placed = []
    for finding, name in names.items():
        [text] = LABEL.wrap(name, width / 2 - 2 * _LINE_HEIGHT, most_lines=1)
        length = _LINE_HEIGHT + 4 + LABEL.width_of(text)
        if x and x + length > width:
            x = 0
            line += 1
        if line < _MOST_LINES:
            placed.append((finding, text, x, line))
        x += length + 2 * GAP
    *_, last_line = placed[-1]
    canvas.area.setBottom(canvas.area.bottom() - _LINE_HEIGHT * (last_line + 1) - GAP / 2)
    for finding, text, x, line in placed:
        at = QPointF(
            PAGE_MARGIN + x + BADGE_RADIUS + 1,
            canvas.area.bottom() + _LINE_HEIGHT * (line + 0.5) - GAP / 2,
        )
        draw_badge(canvas, at, finding)
        canvas.draw_text([text], at + QPointF(BADGE_RADIUS + 5, 0), LABEL, anchor=(0, 0.5))
