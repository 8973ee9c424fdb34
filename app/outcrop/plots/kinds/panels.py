"""A few small sets of bars, each bar with a tick for comparison."""

import math

from PySide6.QtCore import QPointF, QRectF

from outcrop import phrases
from outcrop.figures import Panel, Panels
from outcrop.plots.painting import frame
from outcrop.plots.painting.canvas import BADGE, Canvas, TextStyle, with_opacity
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.view import View

_HIGHEST_LINE = 26


def draw_panels(canvas: Canvas, figure: Panels, view: View) -> Drawn:
    """Draw small bar charts two abreast, with the marked bars in the finding's colour."""
    room = frame.draw_title_and_caption(canvas, figure.title, [figure.caption])
    panel_rows = [figure.panels[first : first + 2] for first in range(0, len(figure.panels), 2)]
    n_lines = [max(len(panel.names) for panel in panel_row) for panel_row in panel_rows]
    heading = BADGE.line_height + frame.GAP
    line_height = min(
        max(room.height() - len(panel_rows) * heading, 1) / sum(n_lines), _HIGHEST_LINE
    )
    top = room.top()
    width = room.width() / 2 - frame.GAP
    for panel_row, count in zip(panel_rows, n_lines, strict=True):
        for panel, left in zip(panel_row, (room.left(), room.right() - width), strict=False):
            canvas.draw_text(
                canvas.wrap_name(canvas.vocabulary.title(panel.title), BADGE, width, most_lines=1),
                QPointF(left, top),
                BADGE,
            )
            area = QRectF(left, top + BADGE.line_height, width, line_height * len(panel.names))
            _draw_bars(canvas, panel, area, canvas.theme.colour_of(figure.finding))
        top += heading + count * line_height
    return Drawn(room)


def _draw_bars(canvas: Canvas, panel: Panel, area: QRectF, colour: str) -> None:
    line_height = area.height() / len(panel.names)
    theme = canvas.theme
    lettering = TextStyle(max(min(math.floor(line_height / 1.1), 11), 1))
    name_width = min(max(map(lettering.width_of, panel.names)) + 1, area.width() / 2)
    texts = [phrases.percent(value / 100).replace("under ", "<") for value in panel.values]
    left = area.left() + name_width + max(map(lettering.width_of, texts)) + 2 * frame.GAP
    scale = (area.right() - left) / max(panel.values.max(), panel.references.max())
    for index, name in enumerate(panel.names):
        middle = area.top() + (index + 0.5) * line_height
        end = left + scale * panel.values[index]
        tick = left + scale * panel.references[index]
        name_lines = lettering.wrap(name, name_width, most_lines=1, among=panel.names)
        canvas.draw_text(
            name_lines, QPointF(area.left() + name_width, middle), lettering, anchor=(1, 0.5)
        )
        fill = (
            with_opacity(colour, 0.85)
            if panel.is_marked[index]
            else with_opacity(theme.muted_foreground, 0.35)
        )
        canvas.style(fill=fill).drawRect(
            QRectF(left, middle - 0.35 * line_height, end - left, 0.7 * line_height)
        )
        half_tick = 0.42 * line_height
        canvas.draw_line(
            QPointF(tick, middle - half_tick),
            QPointF(tick, middle + half_tick),
            theme.foreground,
            width=1.3,
        )
        canvas.draw_text(
            [texts[index]],
            QPointF(left - 4, middle),
            lettering,
            anchor=(1, 0.5),
            colour=theme.muted_foreground,
        )
