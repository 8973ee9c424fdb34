"""The names that the analyst has given to findings, as a key at the foot of a figure."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import QPointF, QRectF

from outcrop.plots.painting.boxes import BADGE_RADIUS, draw_badge
from outcrop.plots.painting.canvas import LABEL, Canvas, Key
from outcrop.plots.painting.frame import GAP, PAGE_MARGIN
from outcrop.plots.painting.theme import Theme

_LINE_HEIGHT = 2 * BADGE_RADIUS + 3
_USUAL_LINES = 4
_MOST_SHARE = 1 / 3  # of the height, if that is more


def draw_finding_names(canvas: Canvas, names: Mapping[int, str]) -> None:
    """Draw each named finding's badge and name at the foot, and shorten the canvas by as much."""
    look = tuple((finding, canvas.theme.colour_of(finding)) for finding in names)
    key = Key(tuple(names.values()), look, partial(_draw_names, names=names, theme=canvas.theme))
    room = canvas.draw_key(key, canvas.area.adjusted(PAGE_MARGIN, 0, -PAGE_MARGIN, 0))
    canvas.area.setBottom(room.bottom())


def _draw_names(canvas: Canvas, room: QRectF, *, names: Mapping[int, str], theme: Theme) -> QRectF:
    """Draw them in the colours of `theme`, which a canvas of several panels does not have."""
    width = room.width()
    most_lines = max(_USUAL_LINES, int(_MOST_SHARE * room.height() / _LINE_HEIGHT))
    longest = (width if len(names) <= most_lines else width / 2) - 2 * _LINE_HEIGHT
    x = 0.0
    line = 0
    placed = []
    for finding, name in names.items():
        [text] = LABEL.wrap(name, longest, most_lines=1, among=names.values())
        length = _LINE_HEIGHT + 4 + LABEL.width_of(text)
        if x and x + length > width:
            x = 0
            line += 1
        if line < most_lines:
            placed.append((finding, text, x, line))
        x += length + 2 * GAP
    *_, last_line = placed[-1]
    above = room.adjusted(0, 0, 0, -_LINE_HEIGHT * (last_line + 1) - GAP / 2)
    own_theme = canvas.theme
    canvas.theme = theme
    for finding, text, x, line in placed:
        at = QPointF(
            room.left() + x + BADGE_RADIUS + 1,
            above.bottom() + _LINE_HEIGHT * (line + 0.5) - GAP / 2,
        )
        draw_badge(canvas, at, finding)
        canvas.draw_text([text], at + QPointF(BADGE_RADIUS + 5, 0), LABEL, anchor=(0, 0.5))
    canvas.theme = own_theme
    return above
